"""The tables of CSV files and workbooks, as entries like those of the problem file."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from recovery_cli.core.size_limits import list_limit
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.schema.sections import Section
from recovery_cli.reading.tables import repairs
from recovery_cli.reading.tables.book import Book, Found
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.heading import read_heading
from recovery_cli.reading.tables.columns.titles import Titles
from recovery_cli.reading.tables.columns.vocabulary import KINDS, REPAIRS, SIDE_KEYS
from recovery_cli.reading.tables.listing import Needs, read_listing
from recovery_cli.reading.tables.matrix import Matrices
from recovery_cli.reading.tables.record import TableRecord
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.numbers import DecimalMark
from recovery_cli.reading.values.quantities import COUNT, DURATION, RATE, Measure, Reading

_TELLTALE_MEASURES = {"demand": RATE, "production_rate": RATE, "quantity": COUNT, "downtime": DURATION}


class Tables:
    """Reads the tables of one problem. A path may end in `#` and the name of a sheet."""

    def __init__(self, findings: Findings, *, decimal: DecimalMark | None = None, currency: str = "") -> None:
        self._findings, self._decimal, self._currency = findings, decimal, currency
        self._books: dict[str, Book] = {}
        self._files: dict[str, None] = {}
        self._titles: dict[str, Titles] = {}
        self._records: list[TableRecord] = []
        self._products: set[str] = set()

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(self._files)

    @property
    def records(self) -> list[TableRecord]:
        return [
            replace(record, ignored_sheets=tuple(sheet.name for sheet in self._books[record.file].unread()))
            for record in self._records
        ]

    def read(
        self,
        section: str,
        path: str,
        keys: Section,
        required: Collection[str] | None = None,
        defaults: Collection[str] = (),
        products: Iterable[str] = (),
    ) -> Items:
        """The entries of `products`, `orders` or `changeovers`, still to be validated. Empty cells are None.

        `required` are the keys that need a column, unless they are among `defaults`. The names of the
        `products` tell which of two columns of an order book holds them. Raises InputError if there
        is no table to read; other faults go to the findings.
        """
        measures = {name: getattr(key.kind, "measure", None) for name, key in keys.keys.items()}
        titles = self._titles[section] = Titles(KINDS[section], measures, self._currency)
        needs = Needs(
            limit=list_limit(section),
            decimal=self._decimal,
            required=keys.required if required is None else required,
            defaults=defaults,
            products=self._products | set(products),
        )
        entries = self._entries(self._find(path, titles), titles, needs)
        items = Items()
        for entry in entries:
            items.add(entry, entry.line)
        if section == "products":
            self._products = {entry["name"] for entry in entries if entry.get("name")}
        return items

    def repairs(self, path: str, reading: Reading) -> list[float] | None:
        """The working time that each finished repair took, in the time unit. None if all are in error."""
        titles = Titles(REPAIRS, repairs.MEASURES, self._currency)
        limit = list_limit("samples")
        header = self._header(self._find(path, titles)[0], titles)
        self._titles[REPAIRS.section] = titles
        times, record = repairs.read_repairs(header, Needs(limit=limit, decimal=self._decimal), reading)
        self._records += [record] * (record not in self._records)
        return times or None

    def finish(self) -> None:
        """Warns of the sheets that seem to hold a table, and that nothing read."""
        for book in self._books.values():
            if book.kinds_read and book.unread():
                book.warn_of_unread([self._titles_of(section) for section in KINDS], self._findings)

    def _titles_of(self, section: str) -> Titles:
        kind = KINDS[section]
        measures: dict[str, Measure | None] = {
            key: _TELLTALE_MEASURES.get(key) for key in kind.titles if key not in SIDE_KEYS and "." not in key
        }
        return self._titles.get(section) or Titles(kind, measures, self._currency)

    def _find(self, path: str, titles: Titles) -> list[Found]:
        file, sign, sheet = path.rpartition("#")
        if not sign or not _is_file(file) or _is_file(path):
            file, sheet = path, ""
        self._files[file] = None
        if file not in self._books:
            self._books[file] = Book(file)
        return self._books[file].find(titles, sheet.strip())

    def _header(self, table: Found, titles: Titles) -> Header:
        heading = read_heading(table.sheet, table.top, table.header, titles)
        return Header(table.sheet, heading, titles, self._findings)

    def _entries(self, tables: list[Found], titles: Titles, needs: Needs) -> list[TableRow]:
        matrices = Matrices(needs, self._currency, self._findings)
        for table in tables:
            if table.corner is None:
                entries, record = read_listing(self._header(table, titles), needs)
                self._records.append(record)
                return entries
            self._records += matrices.read(table.sheet, table.header, table.corner)
        return matrices.entries


def _is_file(path: str) -> bool:
    try:
        return Path(path).is_file()
    except (OSError, ValueError):
        return False
