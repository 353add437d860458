"""Which column of a table holds which key, and in what unit."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from recovery_cli.core.wording import listed, nearest, quoted
from recovery_cli.reading.files.document import Place
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import Sheet, cell_name
from recovery_cli.reading.tables.columns.heading import Heading
from recovery_cli.reading.tables.columns.titles import Title, Titles
from recovery_cli.reading.tables.columns.unread import consequences
from recovery_cli.reading.tables.columns.vocabulary import PRODUCTS, SIDE_KEYS, squashed
from recovery_cli.reading.values.dates import looks_like_date

_NEAR = 0.82
_ORDINARY_WORDS = ("stock", "min_lot", "lot_multiple", "also_on", "one_tool", "rework")
"""Product keys with which other titles begin too, such as `Stock value`."""
_SUPPLIED_BY = {
    "production_rate": "time_per_unit",
    "quantity": "open",
    "price": "markup",
    "reliability": "scrap",
}


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    title: str
    meaning: Title

    @property
    def key(self) -> str:
        return self.meaning.key

    @property
    def unit(self) -> str:
        return self.meaning.unit


class Header:
    """Reports what is wrong with a header row. `columns` holds the usable ones, by key."""

    def __init__(self, sheet: Sheet, heading: Heading, titles: Titles, findings: Findings) -> None:
        self.sheet, self.heading, self.titles, self.findings = sheet, heading, titles, findings
        self.kind = titles.kind
        self.columns: dict[str, Column] = {}
        self.refused: set[str] = set()
        """Keys whose column is in error, so that no row need repeat it."""
        self.rivals: list[Column] = []
        """Columns that could have given a key, had no better title been there."""
        self.extra: dict[int, str] = {}
        doubtful, others = [], []
        for index, title in enumerate(heading.titles):
            meaning = titles.read(title)
            # In a log, `Time` over `8:00` is the time of day.
            if not meaning.key and self.kind.naming:
                meaning = titles.read_over(title, heading.first_cell(index))
            column = Column(index, title, meaning)
            if column.meaning.rank or column.key.endswith(".unit"):
                others.append(column)
            elif not column.key:
                self.extra |= {index: title} if title else {}
            elif cause := titles.unit_fault(column.meaning):
                doubtful.append((column, cause))
            else:
                self._add(column)
        for column, cause in doubtful:
            self._judge(column, cause)
        for column in sorted(others, key=self._precedence):
            self._stand_in(column)
        self._drop_idle_side_columns()

    def cell(self, cells: list[str], key: str) -> str:
        column = self.columns.get(key)
        return cells[column.index] if column and column.index < len(cells) else ""

    def place(self, index: int, row: int | None = None) -> Place:
        return self.sheet.file, self.sheet.place(row or self.heading.row, index)

    def use(self, column: Column, key: str) -> None:
        """Reads a column as another key than its title said, in place of any other."""
        self.ignore(key)
        if self.columns.get(column.key) is column:
            del self.columns[column.key]
        self.extra.pop(column.index, None)
        self.rivals = [rival for rival in self.rivals if rival is not column]
        self.columns[key] = replace(column, meaning=replace(column.meaning, key=key))

    def ignore(self, key: str) -> None:
        if column := self.columns.pop(key, None):
            self.extra[column.index] = column.title

    def _precedence(self, column: Column) -> tuple[bool, int]:
        # Of the products' other titles the leftmost counts, unless one says plainly that it is the name.
        if self.kind is PRODUCTS and column.key == "name" and not _says_product(column):
            return False, 50 + (column.meaning.rank > 10)
        return column.key.endswith(".unit"), column.meaning.rank

    def _stand_in(self, column: Column) -> None:
        base = column.key.removesuffix(".unit")
        if base != column.key and base not in self.columns:
            column = replace(column, meaning=self._without_its_column(column, base))
        if not column.key or self.titles.unit_fault(column.meaning) or column.key in self.refused:
            self.extra[column.index] = column.title
        elif column.key in self.columns:
            self.extra[column.index] = column.title
            self.rivals.append(column)
        else:
            self._add(column)

    def _without_its_column(self, column: Column, base: str) -> Title:
        """What a column of units means where the column that it would be about is missing."""
        title = column.title.lower()
        if base == "price" and title != "price_unit":  # That is Odoo's name for the unit price.
            return Title("unit_cost.unit", rank=1) if "unit_cost" in self.columns else Title()
        return Title(base, rank=1) if title.endswith("unit") else Title()

    def _drop_idle_side_columns(self) -> None:
        if "production_rate" in self.columns:
            self.ignore("time_per_unit")
        timed = self.columns.get("time_per_unit")
        if not (timed and "cycle" in timed.title.lower()):
            self.ignore("cavities")

    def _error(self, index: int, cause: str) -> None:
        self.findings.error(self.place(index), self.kind.section, cause)

    def _add(self, column: Column) -> None:
        first = self.columns.setdefault(column.key, column)
        if first is not column:
            cells = " and ".join(cell_name(self.heading.row, twin.index) for twin in (first, column))
            self._error(column.index, f"two columns give {column.key}, in {cells}")

    def _is_strict(self, key: str) -> bool:
        """Whether a title that begins like the key can hardly mean anything else."""
        return self.kind is PRODUCTS and not key.startswith(_ORDINARY_WORDS)

    def _judge(self, column: Column, cause: str) -> None:
        """`Price (last year)` beside `Price` is an extra column; alone, it is a price that cannot be read."""
        is_amount = self.titles.measure(column.key) is not None
        goes_on = column.unit[0].isalpha() and not column.unit.lower().startswith(("per ", "in "))
        if (
            column.key in self.columns
            or (goes_on and not (is_amount and self._is_strict(column.key)))
            or (not is_amount and self.kind is not PRODUCTS)
        ):
            self.extra[column.index] = column.title
        else:
            self._error(column.index, f"column {quoted(column.title)}: {cause}")
            self.refused.add(column.key)

    def report(self, required: Collection[str], supplied: Collection[str]) -> None:
        """Reports other titles, and missing and extra columns. `supplied` are the keys of `defaults`."""
        self._report_other_titles()
        ignored = self._report_misspellings(required)
        present = {*self.columns, *self.refused, *supplied}
        for key in dict.fromkeys([*required, *["price"] * (self.kind is PRODUCTS)]):
            if not present & {key, _SUPPLIED_BY.get(key)}:
                wanted = '"price" or "markup"' if key == "price" else quoted(key)
                default = ", and no default for it" if self.kind is PRODUCTS else ""
                others = f" (columns not used: {listed(ignored)})" if ignored else ""
                self._error(0, f"no column {wanted}{default}{others}{self._unit_hint(key)}")
                self.refused.add(key)
        if ignored:
            cause = f"extra columns are ignored: {listed(ignored, most=50)}"
            self.findings.warn(self.place(min(self.extra)), "", cause)
        self._warn_of_what_may_matter(supplied)

    def _warn_of_what_may_matter(self, defaults: Collection[str]) -> None:
        given = {*self.columns, *self.refused}
        dated = [
            index
            for index, title in sorted(self.extra.items())
            if "date" in title.lower() or looks_like_date(self.heading.first_cell(index))
        ]
        if dated and "due" in self.titles.keys and "due" not in given:
            cause = f'no column gives the due dates; if {quoted(self.extra[dated[0]])} does, call it "Due"'
            self.findings.warn(self.place(dated[0]), "", cause)
        missing = [key for key in self.titles.keys if not given & {key, _SUPPLIED_BY.get(key)}]
        for index, title in sorted(self.extra.items()):
            for cause in consequences(title, self.kind.section, missing, defaults):
                self.findings.warn(self.place(index), "", cause, "columns have no effect")

    def _unit_hint(self, key: str) -> str:
        for title in self.extra.values() if key == "production_rate" else ():
            for unit in ("s", "pcs/h"):
                if self.titles.read_over(title, f"1 {unit}").key in (key, _SUPPLIED_BY[key]):
                    return f"; if {quoted(title)} gives it, add its unit, as in {quoted(f'{title} ({unit})')}"
        return ""

    def _report_other_titles(self) -> None:
        for key, column in sorted(self.columns.items(), key=lambda item: item[1].index):
            rivals = [quoted(rival.title) for rival in self.rivals if rival.key == key]
            cause = f"column {quoted(column.title)} is read as {key}"
            if self.kind is PRODUCTS and not (rivals and key == "scrap"):
                if key == "time_per_unit":
                    cause = (
                        f"column {quoted(column.title)} is read as the time for a unit, "
                        "which gives production_rate"
                    )
                elif key in SIDE_KEYS or key.endswith(".unit") or _says_product(column):
                    continue
                if column.meaning.rank:
                    self.findings.warn(self.place(column.index), "", cause)
            elif rivals and column.meaning.rank and key in (*self.titles.keys, "scrap") and key != "product":
                cause += f", and not {listed(rivals, 'or')}; to choose another, delete or rename this one"
                self.findings.warn(self.place(column.index), "", cause)

    def _report_misspellings(self, required: Collection[str]) -> list[str]:
        """Returns the other extra titles."""
        missing = {
            squashed(key): key for key in self.titles.keys if key not in {*self.columns, *self.refused}
        }
        ignored = []
        for index, title in sorted(self.extra.items()):
            stem = squashed(re.split(r"(?i)[(\[/]| per ", title, maxsplit=1)[0])
            key = missing.get(nearest(stem, missing, _NEAR) or "")
            if key and (key in required or self._is_strict(key)):
                self._error(index, f"unknown column {quoted(title)}; did you mean {quoted(key)}?")
                self.refused.add(key)
                continue
            if key and not self.titles.keys_named([title]):
                cause = f"column {quoted(title)} is not read; if it gives {key}, call it {quoted(key)}"
                self.findings.warn(self.place(index), "", cause)
            ignored.append(quoted(title))
        return ignored


def _says_product(column: Column) -> bool:
    """So plainly the name that it needs no warning, and wins over `SKU` or `Item`."""
    return squashed(column.title) in ("product", "products", "productname")
