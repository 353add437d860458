"""Sheets that are held in memory, for the formats that keep all their sheets in one stream."""

from recovery_cli.reading.files.sheet import Row, Sheet
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.merges import Merges

MAX_LOADED_CELLS = 1_000_000
TOO_MANY_LOADED_CELLS = (
    f"more than the limit of {MAX_LOADED_CELLS:,} cells for this format; save it as .xlsx or .csv"
)
_CELLS_FOR_A_ROW = 4
"""A row takes about as much memory as this many cells, however short it is."""


class LoadedSheets:
    def __init__(self, file: str) -> None:
        self._file = file
        self.sheets: list[Sheet] = []
        self._rows: list[Row] = []
        self._held = self._seen = 0
        self.merges: Merges

    def start(self, name: str, *, hidden: bool = False) -> None:
        if len(self.sheets) == damage.MAX_SHEETS:
            raise damage.TooLargeError(damage.TOO_MANY_SHEETS)
        rows = self._rows = []
        sheet = Sheet(
            self._file, name, lambda: ((number, list(cells)) for number, cells in rows), hidden=hidden
        )
        self.sheets.append(sheet)
        self.merges = Merges(sheet)

    def add(self, number: int, cells: list[str], *, hidden: bool = False) -> None:
        if not any(cells):
            return
        self._rows.append((number, self.merges.fill(number, cells)))
        self._held += max(len(cells), _CELLS_FOR_A_ROW)
        if self._held > MAX_LOADED_CELLS:
            raise damage.TooLargeError(TOO_MANY_LOADED_CELLS)
        if hidden:
            self.sheets[-1].hidden_rows.add(number)

    def count(self, cells: int) -> None:
        """Of a row that is about to be read. Empty cells take no memory, but they take time."""
        self._seen += max(cells, 1)
        if self._seen > MAX_LOADED_CELLS:
            raise damage.TooLargeError(TOO_MANY_LOADED_CELLS)
