"""The lots in a saved CSV file or workbook. Tables are known by their headings, not by their place."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.files.sheet import Row, Sheet, cell_name, cell_number
from recovery_cli.reading.plans.saved_lots import Listing, Stated, check_version
from recovery_cli.reading.values.numbers import DecimalMark, infer_decimal

ORIGINAL_SHEET = "As written"
"""A hidden copy of the lots, which shows what a planner has changed since."""
VERSION_LABEL = "format version"

_HEADING_ROWS = 30
_CYCLE_HEADING = re.compile(r"cycle ?([0-9]{1,9})")
_NUMERIC_HEADINGS = ("quantity", "units to start", "start", "end", "delay", "setup start", "ideal lot")
_TOTALS = ("", "total", "totals", "sum", "grand total")


def sheet_listings(sheets: Sequence[Sheet], problem: Problem) -> tuple[list[Listing], Listing | None]:
    """Every table of lots, and the hidden original if it is intact."""
    for sheet in sheets:
        if sheet.name.casefold() == "summary":
            _check_version(sheet)
    listings, original = [], None
    faults: list[Diagnostic] = []
    for sheet in sheets:
        try:
            listing = _read(sheet, problem)
        except InputError as error:
            faults += [] if sheet.name == ORIGINAL_SHEET else error.diagnostics
            continue
        if sheet.name == ORIGINAL_SHEET:
            original = listing
        elif listing:
            listings.append(listing)
    if faults:
        raise InputError(faults)
    if not listings:
        cause = "holds no plan: expected the headings product, cycle and quantity, or product and cycle 1"
        raise InputError(Diagnostic(cause, sheets[0].file if sheets else ""))
    return listings, original


def _check_version(sheet: Sheet) -> None:
    for number, cells in islice(sheet.rows(), _HEADING_ROWS):
        if len(cells) > 1 and _heading(cells[0]) == VERSION_LABEL:
            version: object = cells[1]
            with suppress(ValueError):
                version = cell_number(cells[1], ".")
            check_version(version, sheet.file, sheet.place(number, 1))


def _heading(cell: str) -> str:
    return " ".join(re.sub("[_-]", " ", cell).casefold().split())


def _read(sheet: Sheet, problem: Problem) -> Listing | None:
    rows = sheet.rows()
    for number, cells in islice(rows, _HEADING_ROWS):
        headings = [_heading(cell) for cell in cells]
        long = {"product", "cycle", "quantity"} <= set(headings)
        if long or ("product" in headings and any(map(_CYCLE_HEADING.fullmatch, headings))):
            table = _Table(sheet, problem, (number, headings), list(rows))
            return table.read_schedule() if long else table.read_lots()
    # Passing over a sheet whose heading was damaged would drop its edits in silence.
    if sheet.name.casefold() in ("lots", "schedule") and next(sheet.rows(), None):
        wanted = "product and cycle 1" if sheet.name.casefold() == "lots" else "product, cycle and quantity"
        raise InputError(Diagnostic(f"the headings {wanted} are missing", sheet.file, key=sheet.name))
    return None


class _Table:
    def __init__(self, sheet: Sheet, problem: Problem, heading: Row, rows: list[Row]) -> None:
        self._sheet, self._rows = sheet, rows
        self._heading_row, self._headings = heading
        self._listing = Listing(problem, sheet.file, printable(sheet.name), from_csv=not sheet.name)
        for _, cells in rows:
            cells += [""] * (len(self._headings) - len(cells))
        self._decimal = self._decimal_mark()

    def read_lots(self) -> Listing:
        """A row for each product, and a column for each cycle."""
        listing, columns = self._listing, {}
        for column, heading in enumerate(self._headings):
            if match := _CYCLE_HEADING.fullmatch(heading):
                columns[column] = listing.cycle(int(match[1]), self._place(self._heading_row, column))
        for number, cells, row in self._products():
            for column, cycle in columns.items():
                if cycle is not None:
                    listing.add(row, cycle, self._number(number, cells, column), self._place(number, column))
        return listing.checked()

    def read_schedule(self) -> Listing:
        """A row for each lot."""
        listing = self._listing
        self._refuse_several_plans()
        cycle_column, lot_column = self._column("cycle"), self._column("quantity")
        start_column = self._column("units to start") if "units to start" in self._headings else None
        for number, cells, row in self._products():
            stated = self._number(number, cells, cycle_column)
            cycle = None if stated is None else listing.cycle(stated, self._place(number, cycle_column))
            if cycle is None:
                continue
            listing.add(row, cycle, self._number(number, cells, lot_column), self._place(number, lot_column))
            if start_column is not None:
                with suppress(ValueError):
                    units = cell_number(cells[start_column], self._decimal)
                    listing.units_to_start[row, cycle] = Stated(units, self._place(number, start_column))
        return listing.checked()

    def _refuse_several_plans(self) -> None:
        if "file" in self._headings:
            column = self._column("file")
            if len({cells[column] for _, cells in self._rows} - {""}) > 1:
                cause = "holds the plans of several files; keep only the rows of the plan to score"
                raise InputError(Diagnostic(cause, self._sheet.file))

    def _column(self, heading: str) -> int:
        first, *others = (column for column, text in enumerate(self._headings) if text == heading)
        for column in others:
            self._listing.fault(self._place(self._heading_row, column), f"a second column {quoted(heading)}")
        return first

    def _products(self) -> Iterator[tuple[int, list[str], int]]:
        listing, column = self._listing, self._column("product")
        for number, cells in self._rows:
            name, place = cells[column], self._place(number, column)
            if _heading(name).rstrip(":") in _TOTALS and listing.find(name) is None:
                # Safe to skip: a lot that was on this row is reported as missing.
                listing.warnings.append(f"{self._sheet.file}: {place}: this row names no product; skipped")
            elif (row := listing.product(name, place)) is not None:
                # An unquoted `1,200` shifts the rest of its row, whose last cell may well be empty.
                if self._sheet.separator == "," and len(cells) > len(self._headings):
                    listing.fault(place, "this row has more cells than headings; did a comma split a number?")
                yield number, cells, row

    def _number(self, number: int, cells: list[str], column: int) -> float | None:
        try:
            if cells[column]:
                return cell_number(cells[column], self._decimal)
            cause = "the cell is empty; it needs a number"
        except ValueError as error:
            # The problem file's `decimal` key has no say in a plan.
            cause = str(error).partition(", or set decimal")[0]
        self._listing.fault(self._place(number, column), cause)
        return None

    def _place(self, number: int, column: int) -> str:
        name = self._sheet.name
        return (
            f"{printable(name)}!{cell_name(number, column)}" if name else f"cell {cell_name(number, column)}"
        )

    def _decimal_mark(self) -> DecimalMark:
        if self._sheet.name:
            # A workbook stores numbers the same in every language, so they say nothing of typed text.
            return "mixed"
        columns = [
            column
            for column, heading in enumerate(self._headings)
            if heading in _NUMERIC_HEADINGS or _CYCLE_HEADING.fullmatch(heading)
        ]
        texts = (cells[column] for _, cells in self._rows for column in columns)
        return infer_decimal(texts, commas_likely=self._sheet.separator == ";")
