"""Cells that span several rows or columns."""

from recovery_cli.reading.files.sheet import Sheet
from recovery_cli.reading.files.workbooks.damage import LAST_COLUMN


class Merges:
    """A cell merged downwards, such as one line's name beside its products, holds for every row."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._starting: dict[int, list[tuple[int, int]]] = {}
        self._open: dict[int, tuple[int, str]] = {}

    def add(self, row: int, column: int, last_row: int, last_column: int) -> None:
        if last_row > row:
            self._starting.setdefault(row, []).append((column, last_row))
        # Only a heading's width matters.
        if last_column > column and len(self._sheet.merged_across) < LAST_COLUMN:
            self._sheet.merged_across[row, column] = last_column

    def covers(self, row: int, column: int) -> bool:
        return column in self._open and self._open[column][0] >= row

    def fill(self, row: int, cells: list[str]) -> list[str]:
        """To be called for each row that is not empty, in order."""
        if not (self._open or row in self._starting):
            return cells
        self._open = {column: merge for column, merge in self._open.items() if merge[0] >= row}
        for column, last_row in self._starting.pop(row, ()):
            self._open[column] = last_row, cells[column] if column < len(cells) else ""
        for column, (_, text) in self._open.items():
            if text:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        return cells
