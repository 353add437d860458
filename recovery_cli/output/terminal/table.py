"""Fits a table to the screen. Nothing is cut short: words wrap, and a wide table is split into parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from recovery_cli.output.blocks import GAP, Table, Tone, Toned, split_columns
from recovery_cli.output.terminal.screen import Screen, width_of, wrapped

_NARROWEST_PROSE = 10
_MOST_WRAPPING = 1.5
_INDENT = "  "


class _Lead(Toned):
    """A row's first cell, on a line of its own above the rest."""


class _Column:
    """A column's texts, and the width that it has been given so far: at first the least that will do."""

    def __init__(self, table: Table, index: int, screen: Screen) -> None:
        column, cells = table.columns[index], [row[index] for row in table.rows]
        self.screen, self.is_number, self.is_prose = screen, column.kind == "number", column.kind == "prose"
        self.texts = list(map(str, cells))
        joined = "".join(self.texts)
        if not (joined.isascii() and joined.isprintable()):
            self.texts = list(map(screen.show, self.texts))
        toned = [(row, cell) for row, cell in enumerate(cells) if isinstance(cell, Toned)]
        self.tones: dict[int, Tone] = {row: cell.tone for row, cell in toned}
        self.remarks = {row: screen.show(cell.remark) for row, cell in toned if cell.remark}
        distinct = {*self.texts, *self.remarks.values()}
        self.widest = self.width = max(map(width_of, distinct), default=0)
        if self.is_prose and self.widest > _NARROWEST_PROSE:
            words = (word for text in distinct for word in wrapped(text, 1))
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

    def padded(self, text: str, tone: Tone = "plain") -> str:
        room, text = " " * (self.width - width_of(text)), self.screen.paint(text, tone)
        return room + text if self.is_number else text + room

    def body(self) -> tuple[list[str], dict[int, list[str]]]:
        """The first line of each cell, and by row the further lines of those that have any."""
        texts, further = self.texts, {row: wrapped(text, self.width) for row, text in self.remarks.items()}
        if self.width < self.widest:
            cells = [wrapped(text, self.width) for text in texts]
            texts = [lines[0] for lines in cells]
            further |= {row: lines[1:] + further.get(row, []) for row, lines in enumerate(cells) if lines[1:]}
        plain = {text: self.padded(text) for text in set(texts)}
        first = [plain[text] for text in texts]
        for row, tone in self.tones.items() if self.screen.colour else ():
            first[row] = self.padded(texts[row], tone)
        return first, {
            row: [self.padded(line, self.tones.get(row, "plain")) for line in lines]
            for row, lines in further.items()
        }


def table_parts(table: Table, screen: Screen) -> Iterator[str]:
    columns = [_Column(table, index, screen) for index in range(len(table.columns))]
    spare = screen.width + GAP - sum(column.width + GAP for column in columns)
    for index, column in enumerate(columns):
        # A table that is split anyway repeats its first column in each part.
        helps = index > 0 or spare + column.width + GAP >= 0
        cramped = spare < 0 or column.widest > _MOST_WRAPPING * (column.width + spare)
        if table.columns[index].tucks and cramped and helps:
            yield from table_parts(_tucked(table, index), screen)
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
        yield _text(chosen, replace(table, asides={}) if number else table, screen)


def _tucked(table: Table, index: int) -> Table:
    asides = {row: list(own) for row, own in table.asides.items()}
    for row, cells in enumerate(table.rows):
        if not index:
            asides.setdefault(row, []).append(_Lead(str(cells[index]), "plain"))
        elif cells[index]:
            asides.setdefault(row + 1, []).insert(0, Toned(str(cells[index]), "plain"))
    return replace(
        table,
        columns=[*table.columns[:index], *table.columns[index + 1 :]],
        rows=[[*cells[:index], *cells[index + 1 :]] for cells in table.rows],
        key_columns=table.key_columns - (index < table.key_columns),
        asides=asides,
    )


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


def _text(columns: Sequence[_Column], table: Table, screen: Screen) -> str:
    gap, blanks = " " * GAP, [" " * column.width for column in columns]

    def lines_of(cells: Sequence[Sequence[str]]) -> list[str]:
        return [
            gap.join(text or blank for text, blank in zip(line, blanks, strict=True)).rstrip()
            for line in zip_longest(*cells)
        ]

    headings = [column.heading for column in columns]
    height = max(map(len, headings))
    lines = lines_of(
        [
            list(map(column.padded, [*[""] * (height - len(heading)), *heading]))
            for column, heading in zip(columns, headings, strict=True)
        ]
    )
    lines.append(screen.rule * len(gap.join(blanks)))
    first, further = zip(*(column.body() for column in columns), strict=True)
    rows = [f"{gap.join(cells).rstrip()}\n" for cells in zip(*first, strict=True)] + [""]
    for row in set().union(*further):
        rows[row] += "".join(f"{line}\n" for line in lines_of([each.get(row, ()) for each in further]))
    for row, asides in table.asides.items():
        above = [
            f"{_INDENT * (not isinstance(aside, _Lead))}{screen.paint(line, aside.tone)}\n"
            for aside in asides
            for line in wrapped(screen.show(aside.text), screen.width - len(_INDENT))
        ]
        rows[row] = "".join([*above, rows[row]])
    return "\n".join([*lines, "".join(rows)])
