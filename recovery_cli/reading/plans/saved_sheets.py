"""The tables in a saved CSV file or workbook. They are known by their headings, not by their place."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from itertools import islice
from typing import Literal, Self

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.files.sheet import FaultyCell, Row, Sheet, cell_name, cell_number
from recovery_cli.reading.plans.contents import (
    HISTORY_SHEET,
    ORIGINAL_SHEET,
    OVERRIDES_LABEL,
    VERSION_LABEL,
    Contents,
    LotEntries,
    check_version,
    overrides_in,
)
from recovery_cli.reading.plans.entries import Entries, Remarks
from recovery_cli.reading.plans.remit import Remit
from recovery_cli.reading.plans.saved_lots import no_such_cycle
from recovery_cli.reading.values.numbers import DecimalMark, infer_decimal

Kind = Literal["schedule", "lots", "overtime", "orders"]

_HEADING_ROWS = 30
_CYCLE_FIELD = re.compile(r"cycle_?([0-9]{1,9})")
_FIELDS_READ = (
    "line",
    "position",
    "product",
    "cycle",
    "order",
    "quantity",
    "kind",
    "at",
    "starts_at",
    "worked",
    "step",
    "priority",
    "not_before",
)
_NUMERIC_FIELDS = (
    "quantity",
    "units_to_start",
    "start",
    "end",
    "delay",
    "setup_start",
    "ideal_lot",
    "position",
    "priority",
)
_TOTALS = ("", "total", "totals", "sum", "grand_total")
_HEADINGS_WANTED = {
    "schedule": "product, cycle and quantity",
    "lots": "product and cycle 1",
    "overtime": "line, worked, and at or starts_at",
}


def sheet_contents(sheets: Sequence[Sheet], remit: Remit, remarks: Remarks) -> Contents:
    contents = Contents()
    wanted = _HEADINGS_WANTED | ({"schedule": "order and quantity"} if remit.problem.orders else {})
    for sheet in sheets:
        if sheet.name.casefold() == "summary":
            _read_summary(sheet, contents)
    for sheet in sheets:
        if sheet.name == ORIGINAL_SHEET:
            with suppress(InputError):
                kind, table = _table(sheet, remit, Remarks(sheet.file))
                contents.original = table.lots(remit) if table and kind == "lots" else None
            continue
        kind, table = _table(sheet, remit, remarks)
        if table is None:
            # Passing over a sheet whose heading was damaged would drop its edits in silence.
            if (name := sheet.name.casefold()) in wanted and next(sheet.rows(), None):
                raise InputError(
                    Diagnostic(f"the headings {wanted[name]} are missing", sheet.file, key=sheet.name)
                )
        elif sheet.name == HISTORY_SHEET and table.values("stop"):
            contents.stops = _stops(table)
        elif kind == "orders":
            contents.orders = contents.orders or table
        elif kind == "lots":
            contents.lots.append(table.lots(remit))
        elif kind == "overtime":
            contents.shifts.append(table)
        else:
            _read_schedule(table, remit, contents)
    if not (contents.schedules or contents.lots):
        either = "" if remit.problem.orders else f", or {wanted['lots']}"
        cause = f"holds no plan: expected the headings {wanted['schedule']}{either}"
        raise InputError(Diagnostic(cause, remarks.file))
    return contents


def _stops(table: "_Table") -> list[tuple[float, Entries, Entries | None]]:
    rows: dict[tuple[float | None, str], list[int]] = {}
    for row in table:
        rows.setdefault((table.any_number(row, "stop"), table.cell(row, "kind")), []).append(row)
    return [
        (at, table.only(rows.get((at, "run"), ())), table.only(rows.get((at, "overtime"), ())))
        for at in sorted(at for at, kind in rows if kind == "stop" and at is not None)
    ]


def _read_summary(sheet: Sheet, contents: Contents) -> None:
    for number, cells in islice(sheet.rows(), _HEADING_ROWS):
        if len(cells) > 1 and _field(cells[0]) == _field(VERSION_LABEL):
            version: object = cells[1]
            with suppress(ValueError):
                version = cell_number(cells[1], ".")
            check_version(version, sheet.file, sheet.place(number, 1))
        elif len(cells) > 1 and _field(cells[0]) == _field(OVERRIDES_LABEL):
            contents.overrides = overrides_in(cells[1])


def _field(heading: str) -> str:
    return "_".join(re.sub("[_-]", " ", heading).casefold().split())


def _table(sheet: Sheet, remit: Remit, remarks: Remarks) -> tuple[Kind | None, "_Table | None"]:
    rows = sheet.rows()
    for number, cells in islice(rows, _HEADING_ROWS):
        fields = [_field(cell) for cell in cells]
        if kind := _kind(set(fields), sheet, remit):
            # The sheet for the sales desk is not the plan, so a planner may do with it as they like.
            return kind, _Table(sheet, (number, fields), rows, Remarks("") if kind == "orders" else remarks)
    return None, None


def _kind(fields: set[str], sheet: Sheet, remit: Remit) -> Kind | None:
    # The sheet for the sales desk lists orders and quantities too.
    if fields >= ({"order", "quantity"} if remit.problem.orders else {"product", "cycle", "quantity"}):
        return "orders" if "short_by" in fields else "schedule"
    if "product" in fields and any(map(_CYCLE_FIELD.fullmatch, fields)):
        return "lots"
    lists_shifts = "worked" in fields or sheet.name.casefold() == "overtime"
    return "overtime" if lists_shifts and "line" in fields and fields & {"at", "starts_at"} else None


def _read_schedule(table: "_Table", remit: Remit, contents: Contents) -> None:
    """A CSV file holds the extra shifts too, as rows of another kind."""
    if len(table.values("file") - {""}) > 1:
        cause = "holds the plans of several files; keep only the rows of the plan to score"
        raise InputError(Diagnostic(cause, table.remarks.file))
    if options := table.values("overrides"):
        contents.overrides = overrides_in(max(options))
    kinds = {row: table.cell(row, "kind").casefold() or "run" for row in table}
    for row, kind in kinds.items():
        if kind not in ("run", "overtime"):
            table.fault(row, "kind", f"expected run or overtime, not {quoted(kind)}")
    contents.shifts.append(table.only(row for row, kind in kinds.items() if kind == "overtime"))
    runs = table.only(row for row, kind in kinds.items() if kind == "run")
    if remit.problem.orders:
        contents.schedules.append(runs.without_sums("order", remit, ("position", "product")))
    else:
        contents.schedules.append(runs.without_sums("product", remit, ("position", "cycle")))


class _Table(Entries):
    for_people = True

    def __init__(self, sheet: Sheet, heading: Row, rows: Iterable[Row], remarks: Remarks) -> None:
        super().__init__(printable(sheet.name), remarks)
        self.from_csv = not sheet.name
        self._heading_row, self._fields = heading
        self._columns: dict[str, int] = {}
        for column, field in enumerate(self._fields):
            is_read = field in _FIELDS_READ or _CYCLE_FIELD.fullmatch(field)
            if self._columns.setdefault(field, column) != column and is_read:
                cause = f"a second column {quoted(field.replace('_', ' '))}"
                remarks.fault(self._cell_place(self._heading_row, column), cause)
        width = len(self._fields)
        self._rows: dict[int, list[str]] = {}
        for number, cells in rows:
            # An unquoted `1,200` shifts the rest of its row, whose last cell may well be empty.
            if sheet.separator == "," and len(cells) > width:
                cause = "this row has more cells than headings; did a comma split a number?"
                remarks.fault(self._cell_place(number, width), cause)
            else:
                self._rows[number] = cells if len(cells) >= width else cells + [""] * (width - len(cells))
        # A workbook stores numbers the same in every language, so they say nothing of typed text.
        self._decimal = self._decimal_mark(sheet.separator) if self.from_csv else "mixed"

    def __iter__(self) -> Iterator[int]:
        return iter(self._rows)

    def place(self, row: int, field: str) -> str:
        if field in self._columns:
            return self._cell_place(row, self._columns[field])
        return f"{self.title} row {row}".lstrip()

    def cell(self, row: int, field: str) -> str:
        return self._rows[row][self._columns[field]] if field in self._columns else ""

    def has(self, row: int, field: str) -> bool:
        return field in self._columns

    def filled(self, row: int, field: str) -> bool:
        return self.cell(row, field) != ""

    def text(self, row: int, field: str) -> str:
        if isinstance(cell := self.cell(row, field), FaultyCell) and field not in (
            "product",
            "order",
            "line",
            "step",
        ):
            raise ValueError(cell.cause)
        return cell

    def _number(self, row: int, field: str) -> float:
        if not (cell := self.cell(row, field)):
            raise ValueError("the cell is empty; it needs a number")
        try:
            return cell_number(cell, self._decimal)
        except ValueError as error:
            # The problem file's `decimal` key has no say in a plan.
            raise ValueError(str(error).partition(", or set decimal")[0]) from None

    def values(self, field: str) -> set[str]:
        return {self.cell(row, field) for row in self} if field in self._columns else set()

    def only(self, rows: Iterable[int]) -> Self:
        part = copy(self)
        part._rows = {row: self._rows[row] for row in rows}
        return part

    def without_sums(self, field: str, remit: Remit, marks_of_a_run: Sequence[str] = ()) -> Self:
        """Leaves out rows of totals and remarks. A run whose name is lost stays, to be reported."""
        names = remit.orders if field == "order" else remit.products
        sums = {
            text
            for text in self.values(field)
            if _field(text).rstrip(":") in _TOTALS and not names.find(text)
        }
        skipped = {
            row
            for row in (self if sums else ())
            if self.cell(row, field) in sums and not any(self.filled(row, mark) for mark in marks_of_a_run)
        }
        for row in sorted(skipped):
            self.remarks.note("row", f"{self.place(row, field)}: this row names no {field}; skipped")
        return self.only(row for row in self if row not in skipped)

    def lots(self, remit: Remit) -> LotEntries:
        fields = []
        for field in self._columns:
            if match := _CYCLE_FIELD.fullmatch(field):
                if cause := no_such_cycle(int(match[1]), remit):
                    self.fault(self._heading_row, field, cause)
                else:
                    fields.append((int(match[1]), field))
        # With a row for each product there is no room for a sum, so a row without a name has lost it.
        has_sums = len(self._rows) > len(remit.product)
        table = self.without_sums("product", remit) if has_sums else self
        return LotEntries(table, "product", dict.fromkeys(table, fields))

    def _cell_place(self, row: int, column: int) -> str:
        return f"{self.title}!{cell_name(row, column)}" if self.title else f"cell {cell_name(row, column)}"

    def _decimal_mark(self, separator: str) -> DecimalMark:
        columns = [
            column
            for field, column in self._columns.items()
            if field in _NUMERIC_FIELDS or _CYCLE_FIELD.fullmatch(field)
        ]
        texts = (cells[column] for cells in self._rows.values() for column in columns)
        return infer_decimal(texts, commas_likely=separator == ";")
