"""Takes off a saved schedule what planners and their programs add to any table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import Row, Sheet
from recovery_cli.reading.files.xlsx_escape import unescape
from recovery_cli.reading.tables.cells.assumptions import units_named
from recovery_cli.reading.tables.columns.heading import ABOUT_A_FIELD, ROWS_ABOVE_HEADER
from recovery_cli.reading.tables.rows.selection import numbered
from recovery_cli.reading.tables.rows.sums import is_named_as_a_sum

_PIECES = r"(?:pcs?|pieces?|units?|ea)\.?"
_QUANTITY = re.compile(rf"(?:quantity|qty\.?)(?: ?[(\[]{_PIECES}[)\]])?")
_IN_PIECES = re.compile(rf"(?i)(?<=[0-9]) ?{_PIECES}$")
_ABOUT_QUANTITY = re.compile(r".*\b(?:quantity|qty)\b.*|uom|unit|unit of measure")

Note = Callable[[str, str], None]
"""Takes the kind of a warning, and its text."""


def plain_schedule(sheet: Sheet, note: Note) -> Sheet:
    """A sheet that holds no schedule stays as it is."""
    return replace(sheet, rows=_Schedule(sheet, note).rows)


class _Schedule:
    def __init__(self, sheet: Sheet, note: Note) -> None:
        self._sheet, self._note = sheet, note

    def rows(self) -> Iterator[Row]:
        rows = self._sheet.rows()
        above: list[Row] = []
        for number, cells in islice(rows, ROWS_ABOVE_HEADER):
            titles = _titles(cells)
            # The sheet for the sales desk lists orders and quantities too.
            if "quantity" in titles and {"product", "order"} & {*titles} and "short by" not in titles:
                self._warn_of_units(above, (number, cells), titles)
                yield number, titles
                yield from self._body(rows, cells, titles)
                return
            above.append((number, cells))
            yield number, cells
        yield from rows

    def _warn(self, row: int, column: int, kind: str, cause: str) -> None:
        place = self._sheet.place(row, column)
        self._note(kind, f"{place if self._sheet.name else f'row {row}'}: {cause}")

    def _warn_of_units(self, above: list[Row], header: Row, titles: list[str]) -> None:
        remedy = "the column Quantity counts as it stands, in each product's own unit"
        for number, cells in above:
            for index, cell in enumerate(cells):
                if "scale" in units_named(cell):
                    self._warn(number, index, "unit", f"the note {quoted(cell)} is not applied; {remedy}")
        for index, title in enumerate(titles):
            if title != "quantity" and _ABOUT_QUANTITY.fullmatch(title):
                self._warn(
                    header[0], index, "unit", f"column {quoted(header[1][index])} is not read; {remedy}"
                )

    def _body(self, rows: Iterator[Row], header: list[str], titles: list[str]) -> Iterator[Row]:
        quantity = titles.index("quantity")
        names, marks, line = (
            [index for index, title in enumerate(titles) if title in wanted]
            for wanted in (("product", "order"), ("cycle", "position"), ("line",))
        )
        runs: list[int] = []
        without_line: list[int] = []
        for number, cells in rows:
            amount = cells[quantity] if quantity < len(cells) else ""
            if cells == header or (not runs and ABOUT_A_FIELD.fullmatch(amount)):
                continue
            if amount[-1:].isalpha() and type(amount) is str:
                cells[quantity] = _IN_PIECES.sub("", amount)
            name = _first(cells, names)
            label = name or next(filter(None, cells), "")
            # A row of totals may add up the cycles too, but then it has no name.
            has_marks = _first(cells, marks) and (name or not label.lower().startswith("total"))
            if marks and not has_marks and is_named_as_a_sum(label):
                self._warn(number, names[0], "row", f"the totals row {quoted(label)} is skipped")
                continue
            if name:
                runs.append(number)
                without_line += [number] if line and not _first(cells, line) else []
            yield number, cells
        self._warn_of_rows(runs, without_line)

    def _warn_of_rows(self, runs: list[int], without_line: list[int]) -> None:
        if hidden := [number for number in runs if number in self._sheet.hidden_rows]:
            cause = f"hidden or filtered out, and read all the same: {numbered(hidden)}"
            self._warn(hidden[0], 0, "hidden", f"{cause}; delete what is not to count")
        if len(runs) / 2 <= len(without_line) < len(runs):
            cause = f"the line is empty in {numbered(without_line)}, so each job's own is taken"
            self._warn(without_line[0], 0, "line", f"{cause}; fill in every row")


def _first(cells: list[str], columns: list[int]) -> str:
    return next((cells[index] for index in columns if index < len(cells) and cells[index]), "")


def _titles(cells: list[str]) -> list[str]:
    titles = [
        " ".join(unescape(cell[:MAX_VALUE_LENGTH]).replace("_", " ").casefold().split()) for cell in cells
    ]
    others = [index for index, title in enumerate(titles) if _QUANTITY.fullmatch(title)]
    if len(others) == 1:
        titles[others[0]] = "quantity"
    return titles
