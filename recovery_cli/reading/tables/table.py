"""The tables of CSV files and workbooks, as entries like those of the problem file."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import list_limit
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.schema.hints import key_hint
from recovery_cli.reading.schema.sections import Section
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables import repairs
from recovery_cli.reading.tables.book import Book, Found
from recovery_cli.reading.tables.columns.advice import advice
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.heading import read_heading
from recovery_cli.reading.tables.columns.kinds import KINDS
from recovery_cli.reading.tables.columns.report import report_columns
from recovery_cli.reading.tables.columns.titles import Titles
from recovery_cli.reading.tables.columns.vocabulary import REPAIRS, SIDE_KEYS
from recovery_cli.reading.tables.listing import Needs, read_listing
from recovery_cli.reading.tables.matrix import Matrices
from recovery_cli.reading.tables.record import TableRecord
from recovery_cli.reading.tables.source import Source
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.numbers import DecimalMark
from recovery_cli.reading.values.quantities import COUNT, DURATION, RATE, Measure, Reading

_TELLTALE_MEASURES = {"demand": RATE, "production_rate": RATE, "quantity": COUNT, "downtime": DURATION}


@dataclass(slots=True)
class _Attempt:
    """At one table, as far as it got."""

    source: Source
    titles: Titles
    needs: Needs
    header: Header | None = None
    is_found: bool = False


class Tables:
    """Reads the tables of one problem."""

    def __init__(
        self,
        findings: Findings,
        *,
        decimal: DecimalMark | None = None,
        currency: str = "",
        stopped: date | None = None,
    ) -> None:
        self._stopped = stopped
        self._findings, self._decimal, self._currency = findings, decimal, currency
        self._books: dict[str, Book] = {}
        self._files: dict[str, None] = {}
        self._titles: dict[str, Titles] = {}
        self._records: list[TableRecord] = []
        self._products: set[str] = set()
        self._attempts: list[_Attempt] = []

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
        source: Source,
        keys: Section,
        required: Collection[str] | None = None,
        defaults: Collection[str] = (),
        products: Iterable[str] = (),
    ) -> Items:
        """The entries of a section such as `orders`, still to be validated. Empty cells are None.

        `required` are the keys that need a column, unless they are among `defaults`. The names of the
        `products` tell which of two columns of an order book holds them. Raises InputError if there
        is no table to read; other faults go to the findings.
        """
        section = source.key
        measures = {name: getattr(key.kind, "measure", None) for name, key in keys.keys.items()}
        titles = self._titles[section] = Titles(KINDS[section], measures, self._currency, source.columns)
        needs = Needs(
            limit=list_limit("routings" if section == "steps" else section),
            decimal=self._decimal,
            required=keys.required if required is None else required,
            defaults=defaults,
            products=self._products | set(products),
            stopped=self._stopped,
        )
        entries = self._entries(_Attempt(source, titles, needs))
        items = Items()
        for entry in entries:
            items.add(entry, entry.line)
        if section == "products":
            self._products = {entry["name"] for entry in entries if entry.get("name")}
        return items

    def repairs(self, source: Source, reading: Reading) -> list[float] | None:
        """The working time that each finished repair took, in the time unit. None if all are in error."""
        titles = Titles(REPAIRS, repairs.MEASURES, self._currency, source.columns)
        attempt = _Attempt(source, titles, Needs(limit=list_limit("samples"), decimal=self._decimal))
        header = self._header(self._find(attempt)[0], attempt, self._findings)
        self._titles[REPAIRS.section] = titles
        times, record = repairs.read_repairs(header, attempt.needs, reading)
        self._records += [record] * (record not in self._records)
        return times or None

    def finish(self) -> None:
        """Warns of the sheets that seem to hold a table, and that nothing read."""
        for book in self._books.values():
            if book.kinds_read and book.unread():
                book.warn_of_unread([self._titles_of(section) for section in KINDS], self._findings)

    def advice(self, errors: Sequence[Diagnostic]) -> Iterator[str]:
        """For each table that is in error, the line with which the planner can say how to read it."""
        for attempt in self._attempts:
            needs, (file, sheet) = attempt.needs, _file_and_sheet(attempt.source.path)
            # No columns mend a file that cannot be parsed, or a header that stands too low.
            has_place = any(error.file == file and not error.key for error in errors)
            if not attempt.is_found and file in self._books and not has_place:
                with suppress(InputError):
                    for table in self._books[file].untitled(sheet):
                        header = self._header(table, attempt, Findings(file))
                        report_columns(header, needs.required, needs.defaults)
            if (shown := attempt.header) and (
                not attempt.is_found or any(_is_about(error, shown) for error in errors)
            ):
                needed = [key for key in needs.required if key not in needs.defaults]
                yield advice(shown, needed, needs.products)

    def _titles_of(self, section: str) -> Titles:
        kind = KINDS[section]
        measures: dict[str, Measure | None] = {
            key: _TELLTALE_MEASURES.get(key) for key in kind.titles if key not in SIDE_KEYS and "." not in key
        }
        return self._titles.get(section) or Titles(kind, measures, self._currency)

    def _find(self, attempt: _Attempt) -> list[Found]:
        file, sheet = _file_and_sheet(attempt.source.path)
        self._files[file] = None
        _refuse_unknown_keys(attempt.source, attempt.titles)
        self._attempts.append(attempt)
        if file not in self._books:
            self._books[file] = Book(file)
        tables = self._books[file].find(attempt.titles, sheet)
        attempt.is_found = True
        return tables

    def _header(self, table: Found, attempt: _Attempt, findings: Findings) -> Header:
        heading = read_heading(table.sheet, table.top, table.header, attempt.titles)
        attempt.header = Header(table.sheet, heading, attempt.titles, attempt.source, findings)
        return attempt.header

    def _entries(self, attempt: _Attempt) -> list[TableRow]:
        matrices = Matrices(attempt.needs, attempt.source, self._currency, self._findings)
        records: list[TableRecord] = []
        for table in self._find(attempt):
            if table.corner is None:
                entries, record = read_listing(self._header(table, attempt, self._findings), attempt.needs)
                self._records.append(record)
                return entries
            records += matrices.read(table.sheet, table.header, table.corner)
        # What is said of a corner would hold for the times and the costs alike.
        self._records += [replace(record, paste="") if records[1:] else record for record in records]
        return matrices.entries


def _refuse_unknown_keys(source: Source, titles: Titles) -> None:
    faults = []
    for title, said in source.columns.items():
        meaning = titles.key_said(said)
        if said.lower() == IGNORE or (meaning.key and not titles.unit_fault(meaning)):
            continue
        if meaning.key:
            cause = f"{quoted(said)}: {titles.unit_fault(meaning)}"
        elif titles.key_said(title).key:
            cause = f"unknown key {quoted(said)}; the table's title comes first, and then the key"
        else:
            cause = f"unknown key {quoted(said)}{key_hint(said, [*titles.sayable, IGNORE])}"
        faults.append(Diagnostic(cause, *source.place, f"{source.key}.columns"))
    if faults:
        raise InputError(faults)


def _is_about(error: Diagnostic, header: Header) -> bool:
    sheet = header.sheet
    is_in_table = error.file == sheet.file and error.place.rpartition("!")[0] == sheet.name
    return is_in_table or error.key in (f"{header.source.key}.columns", f"{header.source.key}.where")


def _file_and_sheet(path: str) -> tuple[str, str]:
    file, sign, sheet = path.rpartition("#")
    return (file, sheet.strip()) if sign and _is_file(file) and not _is_file(path) else (path, "")


def _is_file(path: str) -> bool:
    try:
        return Path(path).is_file()
    except (OSError, ValueError):
        return False
