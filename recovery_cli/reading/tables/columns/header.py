"""Which column of a table holds which key, and in what unit."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.reading.files.document import Place
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import Sheet, cell_name
from recovery_cli.reading.schema.table_kinds import IGNORE, Condition
from recovery_cli.reading.tables.columns.heading import Heading
from recovery_cli.reading.tables.columns.names import ColumnNames
from recovery_cli.reading.tables.columns.titles import Title, Titles
from recovery_cli.reading.tables.columns.vocabulary import OF_EVERY_KIND, PRODUCTS, squashed
from recovery_cli.reading.tables.source import Source
from recovery_cli.reading.values.unit_words import TIME_WORDS

MOST_VALUES = 30
"""Of one column, that a message lists."""
_OF_STEPS = ("family", "time", "batch", "wait", "max_wait", "tool", "crew", "setup_crew", "uses")
_ORDINARY_WORDS = ("stock", "min_lot", "lot_multiple", "also_on", "one_tool", "rework", *_OF_STEPS)
"""Product keys with which other titles begin too, such as `Stock value`."""
SUPPLIED_BY = {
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
    """`columns` holds the usable ones, by key."""

    def __init__(
        self, sheet: Sheet, heading: Heading, titles: Titles, source: Source, findings: Findings
    ) -> None:
        self.source = source
        self.sheet, self.heading, self.titles, self.findings = sheet, heading, titles, findings
        self.kind = titles.kind
        self.columns: dict[str, Column] = {}
        self.refused: set[str] = set()
        """Keys whose column is in error, so that no row need repeat it."""
        self.rivals: list[Column] = []
        """Columns that could have given a key, had no better title been there."""
        self.extra: dict[int, str] = {}
        self.marks: list[Column] = []
        """Every column of statuses or flags, of which `columns` has the first."""
        self.meant: dict[int, str] = {}
        """For a column that cannot be read as it is, the key that it likely gives."""
        self.explained: set[int] = set()
        """Extra columns of which a warning has said enough."""
        self.doubted: dict[int, Condition] = {}
        """For a column that may say which rows count, the values that do so far."""
        self.names = ColumnNames(heading)
        self.said = self._columns_said()
        taken = {meaning.key for meaning in self.said.values()} - OF_EVERY_KIND.keys()
        doubtful, others = [], []
        for index, title in enumerate(self.names.titles):
            meaning = self.said.get(index) or titles.read(title)
            # In a log, `Time` over `8:00` is the time of day.
            if not meaning.key and not meaning.is_said and self.kind.naming:
                meaning = titles.read_over(title, heading.first_cell(index))
            column = Column(index, title, meaning)
            if column.key in OF_EVERY_KIND and not column.unit:
                self.marks.append(column)
                self.columns.setdefault(column.key, column)
            elif column.key and meaning.is_said:
                self._add(column)
            elif column.key in taken:
                self.extra[index] = title
            elif column.meaning.rank or column.key.endswith(".unit"):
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
        self._tell_unit_columns_apart()

    def cell(self, cells: list[str], key: str) -> str:
        column = self.columns.get(key)
        return cells[column.index] if column and column.index < len(cells) else ""

    def index_of(self, name: str) -> int | None:
        """The column that the problem file calls so: by its title, its letter, or its key."""
        index = self.names.index_of(name)
        return self.columns[name].index if index is None and name in self.columns else index

    def reading_as(self, index: int, key: str) -> str:
        """The end of a message: the line that has a column read as a key."""
        return f"write {self.source.adding(columns={self.names.name_of(index): key}).line()}"

    def choosing(self, index: int, values: Collection[str]) -> str:
        """The end of a message: the line that keeps the rows with these values in a column."""
        if len(values) > MOST_VALUES:
            line = self.source.adding(where={self.names.name_of(index): Condition((), keeps=False)}).line()
            return f"to choose, write this with the values to leave out: {line}"
        self.doubted[index] = Condition(tuple(values))
        line = self.source.adding(where={self.names.name_of(index): self.doubted[index]}).line()
        return f"to choose, write this with only the values that count: {line}"

    def refuse_unknown(self, name: str, under: str) -> None:
        known = [title for title in self.heading.titles if title]
        cause = f"{self.source.written} has no column {quoted(name)}{suggestion(name, known)}"
        self.findings.error(self.source.place, f"{self.source.key}.{under}", cause)

    def _columns_said(self) -> dict[int, Title]:
        said = {}
        for name, key in self.source.columns.items():
            if (index := self.index_of(name)) is not None:
                said[index] = self.titles.as_said(self.names.titles[index], key)
                self._warn_of_lost_unit(index, said[index], key)
            elif key.lower() != IGNORE:
                self.refuse_unknown(name, "columns")
                self.refused.add(self.titles.key_said(key).key)
        return said

    def _warn_of_lost_unit(self, index: int, meaning: Title, key: str) -> None:
        remark = re.search(r"[(\[].+[)\]]|(?i:\b(?:in|per|pro|je|par|por) .+)|/.+", self.names.titles[index])
        is_bare = not (
            meaning.unit or meaning.zone or meaning.layout or meaning.day_first is not None or " " in key
        )
        own = self.titles.as_meant(self.names.titles[index])
        is_understood = own.key == meaning.key and not own.unit
        if remark and is_bare and not is_understood and self.titles.measure(meaning.key):
            cause = (
                f"{quoted(remark[0])} is no unit that is known, so the figures count as bare numbers; "
                f'under columns, put the unit after the key, as in "{key} (UNIT)"'
            )
            self.findings.warn(self.place(index), "", cause)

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

    def is_said(self, key: str) -> bool:
        return key in self.columns and self.columns[key].meaning.is_said

    def all_read(self) -> list[Column]:
        """From left to right."""
        return sorted({*self.columns.values(), *self.marks}, key=lambda column: column.index)

    def is_passed_over(self, index: int) -> bool:
        """Whether an extra column has a known title, and only lost to a better one."""
        meaning = self.titles.read(self.extra[index])
        return bool(meaning.key) and not self.titles.unit_fault(meaning)

    def chosen_by(self) -> dict[int, Condition]:
        """The conditions of `where`, by their columns."""
        indexes = {name: self.index_of(name) for name in self.source.where}
        return {index: self.source.where[name] for name, index in indexes.items() if index is not None}

    def unread(self) -> dict[int, str]:
        """The extra columns of which the problem file says nothing."""
        known = {*self.said, *self.chosen_by()}
        return {index: title for index, title in sorted(self.extra.items()) if index not in known}

    def _precedence(self, column: Column) -> tuple[bool, int]:
        # Of the products' other titles the leftmost counts, unless one says plainly that it is the name.
        if self.kind is PRODUCTS and column.key == "name" and not says_product(column):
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

    def _tell_unit_columns_apart(self) -> None:
        """`Unit` over `MIN` is that of the times, and not of the goods."""
        column = self.columns.get("uom")
        is_free = "time_unit" in self.titles.sayable and "time_unit" not in self.columns
        if column and is_free and not column.meaning.is_said:
            units = {cell.lower() for cell in self.heading.first_cells(column.index)}
            if units and units <= TIME_WORDS.keys():
                self.use(column, "time_unit")

    def error(self, index: int, cause: str) -> None:
        self.findings.error(self.place(index), self.kind.section, cause)

    def _add(self, column: Column) -> None:
        first = self.columns.setdefault(column.key, column)
        if first is not column:
            cells = " and ".join(cell_name(self.heading.row, twin.index) for twin in (first, column))
            self.error(column.index, f"two columns give {column.key}, in {cells}")

    def is_strict(self, key: str) -> bool:
        """Whether a title that begins like the key can hardly mean anything else."""
        return self.kind is PRODUCTS and not key.startswith(_ORDINARY_WORDS)

    def _judge(self, column: Column, cause: str) -> None:
        """`Price (last year)` beside `Price` is an extra column; alone, it is a price that cannot be read."""
        is_amount = self.titles.measure(column.key) is not None
        goes_on = column.unit[0].isalpha() and not column.unit.lower().startswith(("per ", "in "))
        if (
            column.key in self.columns
            or (goes_on and not (is_amount and self.is_strict(column.key)))
            or (not is_amount and self.kind is not PRODUCTS)
            or (self.kind is PRODUCTS and column.key in _OF_STEPS and not is_amount)
        ):
            self.extra[column.index] = column.title
        else:
            self.error(column.index, f"column {quoted(column.title)}: {cause}")
            self.refused.add(column.key)
            self.meant[column.index] = column.key

    def missing(self) -> list[str]:
        """The keys of the section that no column gives."""
        given = {*self.columns, *self.refused}
        return [key for key in self.titles.keys if not given & {key, SUPPLIED_BY.get(key)}]


def says_product(column: Column) -> bool:
    """So plainly the name that it needs no warning, and wins over `SKU` or `Item`."""
    return squashed(column.title) in ("product", "products", "productname")
