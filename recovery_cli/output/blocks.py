"""Paragraphs and tables of plain text, which the terminal and the HTML report each lay out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

GAP = 2
"""Characters between two columns."""

Tone = Literal["plain", "strong", "quiet", "good", "caution", "bad"]


@dataclass(frozen=True, slots=True)
class Toned:
    """A cell that stands out. Its text must say why as well, for pipes and printers."""

    text: str
    tone: Tone
    remark: str = ""
    """A word or two under the text."""

    def __str__(self) -> str:
        return self.text


class Lead(Toned):
    """A row's first cell, on a line of its own above the rest."""


class _Tucked(Toned):
    """A row's cells that stand on a line of their own under it."""


Cell = str | Toned


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    kind: Literal["number", "label", "prose"] = "number"
    """Numbers align right and never wrap. Labels, such as dates, align left and never wrap.
    Prose, which includes names, wraps when the table is too wide."""
    tucks: bool = False
    """Where room is short, each of its texts goes on a line of its own: under its row, or above it
    if this is the first column."""


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    key_columns: int = 1
    """How many leading columns are repeated when a wide table is split into parts."""
    asides: Mapping[int, Sequence[Toned]] = field(default_factory=dict)
    """Lines across the table, by the number of rows above them."""
    page_note: str = ""
    """If given, the table is printed on a page of its own, with this to say whose and of when it is."""


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True, slots=True)
class Bullets:
    title: str
    items: Sequence[str]
    note: str = ""


Block = Table | Paragraph | Bullets


def tucked(table: Table, index: int) -> Table:
    """With this column's texts on lines of their own; see `Column.tucks`."""
    asides = {row: list(own) for row, own in table.asides.items()}
    for row, cells in enumerate(table.rows):
        if not index:
            asides.setdefault(row, []).append(Lead(str(cells[index]), "plain"))
        elif cells[index]:
            below = asides.setdefault(row + 1, [])
            earlier = [below.pop(0).text] if below and isinstance(below[0], _Tucked) else []
            below.insert(0, _Tucked(": ".join([str(cells[index]), *earlier]), "plain"))
    return replace(
        table,
        columns=[*table.columns[:index], *table.columns[index + 1 :]],
        rows=[[*cells[:index], *cells[index + 1 :]] for cells in table.rows],
        key_columns=table.key_columns - (index < table.key_columns),
        asides=asides,
    )


def split_columns(widths: Sequence[int], key_columns: int, room: int) -> Iterator[list[int]]:
    """Groups of columns that fit the room, each led by the key columns."""
    keys = list(range(min(key_columns, len(widths))))
    part = list(keys)
    for index in range(len(keys), len(widths)):
        if len(part) > len(keys) and sum(widths[i] + GAP for i in part) + widths[index] > room:
            yield part
            part = list(keys)
        part.append(index)
    yield part
