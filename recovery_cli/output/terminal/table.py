"""Fits a table to the screen. Nothing is cut short: words wrap, and a wide table is split into parts."""

import io
from collections.abc import Iterator, Sequence
from typing import Literal

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from recovery_cli.output.blocks import GAP, Cell, Table, Toned, split_columns
from recovery_cli.output.terminal.screen import STYLES, Screen

_NARROWEST_PROSE = 14


class _Column:
    """A column's texts, and the width that it has been given so far: at first the least that will do."""

    def __init__(self, table: Table, index: int, screen: Screen, *, may_wrap: bool) -> None:
        column = table.columns[index]
        self.cells: list[Cell] = [row[index] for row in table.rows]
        self.texts = list(map(str, self.cells))
        joined = "".join(self.texts)
        is_ascii = joined.isascii() and joined.isprintable()
        if not is_ascii:
            self.texts = list(map(screen.show, self.texts))
        self.justify: Literal["left", "right"] = "right" if column.kind == "number" else "left"
        self.widest = self.width = max(map(len if is_ascii else cell_len, self.texts), default=0)
        if may_wrap and column.kind == "prose":
            words = (word for text in self.texts for word in text.split())
            self.width = max([min(self.widest, _NARROWEST_PROSE), *map(cell_len, words)])

        words_of_heading = screen.show(column.heading).split()
        halves = [
            [" ".join(words_of_heading[:cut]), " ".join(words_of_heading[cut:])]
            for cut in range(1, len(words_of_heading))
        ]
        self.one_line = [" ".join(words_of_heading)]
        self.two_lines = min(halves, key=_widest, default=self.one_line)
        self._word_by_word = words_of_heading
        self.width = max(1, self.width, _widest(words_of_heading))

    @property
    def heading(self) -> list[str]:
        forms = (self.one_line, self.two_lines, self._word_by_word)
        return next(lines for lines in forms if _widest(lines) <= self.width)

    def padded(self, texts: Sequence[str]) -> list[str]:
        pad, width = str.rjust if self.justify == "right" else str.ljust, self.width
        return [pad(text, width if text.isascii() else width + len(text) - cell_len(text)) for text in texts]


def table_parts(table: Table, screen: Screen, *, styled: bool) -> Iterator[str]:
    """Without `styled` there is no colour and only headings wrap, which is many times faster."""
    columns = [_Column(table, index, screen, may_wrap=styled) for index in range(len(table.columns))]
    least, gaps = sum(column.width for column in columns), len(columns) - 1
    # Thin dividers in place of the gaps may just save the table from being split.
    gap = 1 if least + gaps <= screen.width < least + GAP * gaps else GAP
    if least + gaps > screen.width:
        # It takes several parts anyway, so there is little to gain from cramped headings.
        for column in columns:
            column.width = max(column.width, _widest(column.one_line))
    widths = [column.width for column in columns]
    for part in split_columns(widths, table.key_columns, screen.width, gap):
        chosen = [columns[index] for index in part]
        for index in part:
            columns[index].width = widths[index]
        _share(chosen, screen.width - gap * (len(part) - 1))
        # With nothing to colour or wrap, the two give the same text.
        needs_rich = (styled and screen.colour) or any(column.width < column.widest for column in chosen)
        yield (_styled if needs_rich else _padded)(chosen, gap, screen)


def _widest(lines: Sequence[str]) -> int:
    return max(map(cell_len, lines), default=0)


def _share(columns: Sequence[_Column], room: int) -> None:
    """Spare room goes first to tall headings, then to prose, and last to headings of two lines."""
    spare = room - sum(column.width for column in columns)
    for wanted, any_helps in (
        ([_widest(column.two_lines) for column in columns], False),
        ([column.widest for column in columns], True),
        ([_widest(column.one_line) for column in columns], False),
    ):
        needs = [(width - column.width, column) for width, column in zip(wanted, columns, strict=True)]
        for need, column in sorted(needs, key=lambda pair: pair[0]):
            if need > 0 and (need <= spare or (any_helps and spare > 0)):
                column.width += min(need, spare)
                spare -= min(need, spare)


def _styled(columns: Sequence[_Column], gap: int, screen: Screen) -> str:
    def texts(column: _Column) -> Iterator[Text]:
        # Rich would drop the trailing spaces that keep digits in line beside a mark.
        shown = column.padded(column.texts) if column.justify == "right" else column.texts
        for text, cell in zip(shown, column.cells, strict=True):
            yield Text(text, STYLES[cell.tone] if isinstance(cell, Toned) else "", justify="left")

    # The box's one-character divider and the padding on the left make up the gap.
    across, down, crossing = screen.rules
    cells, rule = (f"  {down} ", f" {across}{crossing} ") if gap == 1 else ("    ", f" {across * 2} ")
    ruled = box.Box("\n".join([cells, cells, rule, *[cells] * 5]))
    grid = RichTable(box=ruled, show_edge=False, padding=(0, 0, 0, gap - 1), header_style="")
    for column in columns:
        heading = Text("\n".join(column.heading))
        grid.add_column(heading, justify=column.justify, width=column.width, overflow="fold")
    for row in zip(*map(texts, columns), strict=True):
        grid.add_row(*row)
    page = io.StringIO()
    Console(
        file=page,
        width=sum(column.width + GAP + 1 for column in columns),
        height=25,
        color_system="standard" if screen.colour else None,
        force_terminal=screen.colour,
        no_color=not screen.colour,
        force_jupyter=False,
        legacy_windows=False,
    ).print(grid)
    # Rich's own way to leave out the first column's padding widens that column in older versions.
    return "".join(f"{line[gap - 1 :].rstrip()}\n" for line in page.getvalue().splitlines())


def _padded(columns: Sequence[_Column], gap: int, screen: Screen) -> str:
    across, down, crossing = screen.rules
    divider, joint = (down, crossing) if gap == 1 else (" " * gap, across * gap)
    headings = [column.heading for column in columns]
    height = max(map(len, headings))
    padded = [
        column.padded([*[""] * (height - len(heading)), *heading, *column.texts])
        for column, heading in zip(columns, headings, strict=True)
    ]
    lines = [divider.join(row).rstrip() for row in zip(*padded, strict=True)]
    lines.insert(height, joint.join(across * column.width for column in columns))
    return "\n".join([*lines, ""])
