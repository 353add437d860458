"""Fits a table to the screen for Rich to draw. Nothing is cut: words wrap, and a wide table is split."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import rich.table
from rich.box import Box
from rich.console import JustifyMethod, RenderableType
from rich.text import Text

from recovery_cli.output.blocks import GAP, Cell, Lead, Table, Toned, split_columns, tucked
from recovery_cli.output.terminal.screen import GLUE, STYLES, Screen, glued, width_of, wrapped

_NARROWEST_PROSE = 10
_MOST_WRAPPING = 1.5
_INDENT = "  "


class _Column:
    """A column's cells, and the width that it has been given so far: at first the least that will do."""

    def __init__(self, table: Table, index: int, screen: Screen) -> None:
        column = table.columns[index]
        self.is_number = column.kind == "number"
        self.cells = [_cell(row[index], screen) for row in table.rows]
        lines = {line for cell in self.cells for line in cell.plain.split("\n")}
        self.widest = self.width = max(map(width_of, lines), default=0)
        if column.kind == "prose" and self.widest > _NARROWEST_PROSE:
            words = (word for line in lines for word in line.split(" "))
            self.width = max([_NARROWEST_PROSE, *map(width_of, words)])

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


def _cell(cell: Cell, screen: Screen) -> Text:
    """Rich looks for markup in a string, but never in a `Text`."""
    text = glued(screen.show(str(cell)))
    # A space after a figure lines it up with those that have a mark there, and Rich would drop it.
    text = text.rstrip(" ").ljust(len(text), GLUE)
    if not isinstance(cell, Toned):
        return Text(text)
    remark = f"\n{glued(screen.show(cell.remark))}" if cell.remark else ""
    return Text.assemble((text + remark, STYLES[cell.tone]))


def table_parts(table: Table, screen: Screen) -> Iterator[str]:
    """The table as text: in one part, or in several if it is too wide."""
    columns = [_Column(table, index, screen) for index in range(len(table.columns))]
    spare = screen.width + GAP - sum(column.width + GAP for column in columns)
    for index, column in reversed(list(enumerate(columns))):
        # A table that is split anyway repeats its first column in each part.
        helps = index > 0 or spare + column.width + GAP >= 0
        cramped = spare < 0 or column.widest > _MOST_WRAPPING * (column.width + spare)
        if table.columns[index].tucks and cramped and helps:
            yield from table_parts(tucked(table, index), screen)
            return
    if spare < 0:
        # It takes several parts anyway, so there is little to gain from cramped headings.
        room = screen.width - sum(column.width + GAP for column in columns[: table.key_columns])
        for column in columns[table.key_columns :]:
            if _widest(column.one_line) <= room:
                column.width = max(column.width, _widest(column.one_line))
    widths = [column.width for column in columns]
    for number, part in enumerate(split_columns(widths, table.key_columns, screen.width)):
        for index in part:
            columns[index].width = widths[index]
        chosen = [columns[index] for index in part]
        _share(chosen, screen.width - GAP * (len(part) - 1))
        pieces = _pieces(chosen, replace(table, asides={}) if number else table, screen)
        # Rich would squeeze a part that even alone is wider than the screen.
        yield screen.draw(pieces, sum(column.width + GAP for column in chosen))


def _widest(lines: Sequence[str]) -> int:
    return max(map(width_of, lines), default=0)


def _share(columns: Sequence[_Column], room: int) -> None:
    """Spare room goes first to prose, which would wrap in every row, and then to headings."""
    spare = room - sum(column.width for column in columns)
    for wanted, any_helps in (
        ([column.widest for column in columns], False),
        ([_widest(column.two_lines) for column in columns], False),
        ([column.widest for column in columns], True),
        ([_widest(column.one_line) for column in columns], False),
    ):
        needs = [(width - column.width, column) for width, column in zip(wanted, columns, strict=True)]
        for need, column in sorted(needs, key=lambda pair: pair[0]):
            if need > 0 and (need <= spare or (any_helps and spare > 0)):
                column.width += min(need, spare)
                spare -= min(need, spare)


def _pieces(columns: Sequence[_Column], table: Table, screen: Screen) -> Iterator[RenderableType]:
    """No cell of a Rich table spans columns, so an aside ends one table and the next has no headings."""
    rows = list(zip(*(column.cells for column in columns), strict=True))
    for number, (start, end) in enumerate(pairwise([0, *sorted(table.asides), len(rows)])):
        for aside in table.asides[start] if number else ():
            indent = "" if isinstance(aside, Lead) else _INDENT
            for line in wrapped(screen.show(aside.text), screen.width - len(_INDENT)):
                yield Text.assemble(indent, (line, STYLES[aside.tone]), overflow="ignore", no_wrap=True)
        yield _rich_table(columns, rows[start:end], screen, headed=not number)


def _rich_table(
    columns: Sequence[_Column], rows: Sequence[Sequence[Text]], screen: Screen, *, headed: bool
) -> rich.table.Table:
    blank = " " * 4
    rule_under_headings = Box("\n".join([blank, blank, screen.rule * 4, *[blank] * 5]))
    drawn = rich.table.Table(
        box=rule_under_headings,
        padding=(0, GAP - 1, 0, 0),  # The box puts one more space between columns.
        pad_edge=False,
        show_edge=False,
        show_header=headed,
        header_style=None,
    )
    for column in columns:
        justify: JustifyMethod = "right" if column.is_number else "left"
        drawn.add_column(
            Text("\n".join(column.heading)), justify=justify, width=column.width, overflow="fold"
        )
    for row in rows:
        drawn.add_row(*row)
    return drawn
