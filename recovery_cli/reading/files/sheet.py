"""A grid of cells, as a CSV file or a workbook's sheet gives it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from recovery_cli.reading.values.numbers import DecimalMark, parse_number

Row = tuple[int, list[str]]
"""A row's number from 1, and its trimmed cells. An empty cell is an empty string."""

ERROR_TEXT = re.compile(r"#[¡¿]?[^\W\d_]{2,}(?:/0)?[!?]|#[NН]/?[ABDVД]|Err:[0-9]{3}")
"""How spreadsheet programs show an error, in any language: `#REF!`, `#WERT!`, `#N/A`."""


class NumberCell(str):
    """A workbook's number. The string is what the sheet shows, such as `007`."""

    __slots__ = ("exact",)
    exact: str
    """With all its digits, a decimal point, and the unit that its format shows: `95.25%`, `45 min`."""


class TimeCell(NumberCell):
    """A workbook's duration or time of day, such as `1:30`. `exact` is in seconds."""

    __slots__ = ("seconds", "shows_date", "shows_hours")
    seconds: float
    shows_hours: bool
    """False for a format such as `mm:ss`."""
    shows_date: bool
    """True if it shows as a day around 1900, as both a long duration and a missing date do."""


class Midnight(str):
    """A workbook's date that shows the time 00:00, which may or may not be meant. The string is the date."""

    __slots__ = ()


class FineDate(str):
    """A workbook's date that lies between two seconds. The string has the nearer one."""

    __slots__ = ("seconds_more",)
    seconds_more: float


class UnsureZero(NumberCell):
    """A formula's saved result of 0, in a workbook that may never have been calculated."""

    __slots__ = ()


class FaultyCell(str):
    """A workbook's cell that holds no value to use."""

    cause: str

    @classmethod
    def of(cls, text: str, cause: str) -> "FaultyCell":
        cell = cls(text)
        cell.cause = cause
        return cell


@dataclass(frozen=True, slots=True)
class Sheet:
    file: str
    name: str
    """Empty for a CSV file."""
    rows: Callable[[], Iterator[Row]]
    """Reads the rows that are not empty, afresh on each call and only as far as they are used."""
    separator: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    """Hidden or filtered out. This and `merged_across` are filled as the rows are read."""
    merged_across: dict[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each cell that spans several, by its row and first column."""

    def place(self, row: int, column: int) -> str:
        """For a `Diagnostic`: a line of a CSV file, or a cell such as `Products!C4`."""
        return f"{self.name}!{cell_name(row, column)}" if self.name else str(row)


def cell_name(row: int, column: int) -> str:
    """Columns count from 0."""
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row}"


def cell_number(cell: str, decimal: DecimalMark) -> float:
    """The number, with no unit, in a cell of either kind of file. Raises ValueError with the cause."""
    if isinstance(cell, FaultyCell):
        raise ValueError(cell.cause)
    if isinstance(cell, NumberCell):
        return parse_number(cell.exact.partition(" ")[0], ".")
    return parse_number(cell, decimal)
