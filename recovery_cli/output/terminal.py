"""Lays blocks out for a terminal or a pipe. Nothing is cut short: a wide table is split into parts."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.style import Style
from rich.table import Table as RichTable
from rich.text import Text

from recovery_cli.output.blocks import (
    GAP,
    Block,
    Bullets,
    Cell,
    Column,
    Paragraph,
    Table,
    Tone,
    Toned,
    split_columns,
)
from recovery_cli.output.figures import printable

_STYLES: dict[Tone, str] = {
    "plain": "none",
    "strong": "bold",
    "quiet": "dim",
    "good": "green",
    "caution": "yellow",
    "bad": "red",
}
_NARROWEST_PROSE = 14
_WIDEST_TEXT = 110
# Rich takes a fifth of a millisecond a cell, so longer tables are padded directly, without colour.
_MOST_STYLED_CELLS = 3000


@dataclass(frozen=True, slots=True)
class Screen:
    """What the reader's terminal can do. Worker processes get this in place of the terminal."""

    width: int = 80
    colour: bool = False
    encoding: str = "utf-8"

    @classmethod
    def of(cls, stream: TextIO) -> "Screen":
        console = Console(file=stream)
        colour = console.color_system is not None and not console.legacy_windows and not console.no_color
        return cls(max(console.width, 20), colour, console.encoding)

    def show(self, text: str) -> str:
        """The text with whatever this screen cannot print spelled out."""
        if text.isascii() and text.isprintable():
            return text
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)


def render(blocks: Iterable[Block], screen: Screen) -> str:
    """The blocks as text, with a blank line between them."""
    return "\n".join(_render_block(block, screen) for block in blocks)


def _render_block(block: Block, screen: Screen) -> str:
    if isinstance(block, Paragraph):
        return _wrap(block.text, screen, block.tone)
    title = _wrap(block.title, screen, "strong")
    if isinstance(block, Bullets):
        return title + "".join(_wrap(item, screen, bullet="- ") for item in block.items)
    return title + "\n".join(_table_parts(block, screen)) + _wrap(block.note, screen, "quiet")


def _wrap(text: str, screen: Screen, tone: Tone = "plain", bullet: str = "") -> str:
    """Breaks between words only, so that a figure stays in one piece."""
    width = min(screen.width, _WIDEST_TEXT) - len(bullet)
    lines = [
        line
        for part in text.splitlines()
        for line in textwrap.wrap(screen.show(part), width, break_long_words=False, break_on_hyphens=False)
    ]
    style = Style.parse(_STYLES[tone] if screen.colour else "none")
    return "".join(
        f"{' ' * len(bullet) if number else bullet}{style.render(line)}\n"
        for number, line in enumerate(lines)
    )


def _table_parts(table: Table, screen: Screen) -> Iterator[str]:
    columns = table.columns
    texts = [
        [screen.show(column.heading), *(screen.show(str(row[index])) for row in table.rows)]
        for index, column in enumerate(columns)
    ]
    full = [max(map(_width, cells)) for cells in texts]
    if len(table.rows) * len(columns) > _MOST_STYLED_CELLS:
        for part in split_columns(full, table.key_columns, screen.width):
            yield _padded([(columns[index], texts[index], full[index]) for index in part], screen)
        return
    least = [_least_width(column, cells) for column, cells in zip(columns, texts, strict=True)]
    # Thin dividers in place of the gaps may just save the table from being split.
    gap = 1 if sum(least) + len(least) - 1 <= screen.width < sum(least) + GAP * (len(least) - 1) else GAP
    for part in split_columns(least, table.key_columns, screen.width, gap):
        room = screen.width - gap * (len(part) - 1)
        widths = _share([least[index] for index in part], [full[index] for index in part], room)
        yield _styled(table, dict(zip(part, widths, strict=True)), gap, screen)


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def _least_width(column: Column, texts: Sequence[str]) -> int:
    """Headings and prose may wrap between words; prose, not so tightly that it is hard to read."""
    heading, *cells = texts
    widest = max(map(_width, cells), default=0)
    words = heading.split()
    if column.kind == "prose":
        widest = min(widest, _NARROWEST_PROSE)
        words += [word for cell in cells for word in cell.split()]
    return max(1, widest, *map(_width, words))


def _share(least: list[int], full: list[int], room: int) -> list[int]:
    """Gives the spare room to the columns that need the least of it to stop wrapping."""
    widths = list(least)
    spare = max(0, room - sum(least))
    for index in sorted(range(len(least)), key=lambda i: full[i] - least[i]):
        extra = min(spare, max(0, full[index] - least[index]))
        widths[index] += extra
        spare -= extra
    return widths


def _rules(screen: Screen) -> tuple[str, str, str]:
    """The characters for a line across, a line down, and their crossing."""
    return ("─", "│", "┼") if screen.encoding.lower().startswith("utf") else ("-", "|", "+")


def _styled(table: Table, widths: dict[int, int], gap: int, screen: Screen) -> str:
    def text(cell: Cell, index: int) -> Text:
        shown = screen.show(str(cell))
        # Rich would drop the trailing spaces that keep digits in line beside a mark.
        indent = " " * (widths[index] - _width(shown)) * (table.columns[index].kind == "number")
        style = _STYLES[cell.tone] if isinstance(cell, Toned) else ""
        return Text(indent + shown, style, justify="left")

    # The box's one-character divider and the padding on the left make up the gap.
    across, down, crossing = _rules(screen)
    cells, rule = (f"  {down} ", f" {across}{crossing} ") if gap == 1 else ("    ", f" {across * 2} ")
    ruled = box.Box("\n".join([cells, cells, rule, *[cells] * 5]))
    grid = RichTable(box=ruled, show_edge=False, pad_edge=False, padding=(0, 0, 0, gap - 1), header_style="")
    for index, width in widths.items():
        column = table.columns[index]
        grid.add_column(
            Text(screen.show(column.heading)),
            justify="right" if column.kind == "number" else "left",
            width=width,
            overflow="fold",
        )
    for row in table.rows:
        grid.add_row(*(text(row[index], index) for index in widths))
    page = io.StringIO()
    Console(
        file=page,
        width=sum(widths.values()) + (GAP + 1) * len(widths),
        height=25,
        color_system="standard" if screen.colour else None,
        force_terminal=screen.colour,
        force_jupyter=False,
        legacy_windows=False,
    ).print(grid)
    return "".join(f"{line.rstrip()}\n" for line in page.getvalue().splitlines())


def _padded(columns: Sequence[tuple[Column, Sequence[str], int]], screen: Screen) -> str:
    padded = []
    for column, texts, width in columns:
        pad = str.rjust if column.kind == "number" else str.ljust
        padded.append([pad(text, width + len(text) - _width(text)) for text in texts])
    heading, *rows = ((" " * GAP).join(row).rstrip() for row in zip(*padded, strict=True))
    rule = _rules(screen)[0] * (sum(width + GAP for _, _, width in columns) - GAP)
    return "\n".join([heading, rule, *rows, ""])
