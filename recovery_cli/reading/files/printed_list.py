"""A table that was laid out for reading: between bars and rules, as Markdown, or in columns of spaces."""

import re
from collections.abc import Iterator
from itertools import islice

from recovery_cli.reading.files.sheet import Row, Sheet

_LINE = re.compile(r".*\n|.+")
_BAR = re.compile(r"(?<!\\)[|│┃║]")
_RULE = re.compile(r"(?=.*[-=_─━═]{2})[-=_+|:\s\u2500-\u257f]+|[|\s]*(?::?-:?[|\s]+){2,}")
_GAP = re.compile(r"\S {2,}(?=\S)")
_EMPHASIS = re.compile(r"(\*\*|`)([^*`]+)\1")
_SAMPLE_LINES = 60
_WIDEST_LINE = 4_000


def is_rule(line: str) -> bool:
    return len(line) <= _WIDEST_LINE and bool(_RULE.fullmatch(line))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, match in enumerate(_LINE.finditer(text), start=1):
        if line := match[0].replace("\f", "").rstrip():
            yield number, line


def read_framed_list(text: str, file: str) -> Sheet | None:
    """None unless the table's lines have bars, and a rule or a frame shows that they are not plain CSV."""
    sample = [line for _, line in islice(_lines(text), _SAMPLE_LINES)]
    barred = [line for line in sample if _BAR.search(line) and not is_rule(line)]
    is_framed = sum(bool(_BAR.match(line.lstrip())) and bool(_BAR.match(line[-1])) for line in barred) >= 2
    if len(barred) < 2 or not (
        is_framed or any(is_rule(line) and re.search("[|+┼]", line) for line in sample)
    ):
        return None
    return Sheet(file, "", lambda: _barred_rows(text, is_framed), "|")


def _barred_rows(text: str, is_framed: bool) -> Iterator[Row]:
    has_begun = False
    for number, line in _lines(text):
        if is_rule(line):
            continue
        cells = [_plain(cell) for cell in _BAR.split(line)]
        if is_framed and len(cells) > 1:
            cells = cells[not cells[0] : -1 if not cells[-1] else None]
        elif has_begun and len(cells) == 1:
            cells = [f"# {cells[0]}"]  # A page's heading, or a line such as `(4 rows)`.
        if any(cells):
            has_begun |= len(cells) > 1
            yield number, cells


def _plain(cell: str) -> str:
    cell = cell.strip().replace("\\|", "|")
    return match[2].strip() if cell[:1] in "*`" and (match := _EMPHASIS.fullmatch(cell)) else cell


def read_spaced_list(text: str, file: str) -> Sheet | None:
    """None unless some lines have columns of spaces in common. Lines that break them count as one cell."""
    sample = [line for _, line in islice(_lines(text), _SAMPLE_LINES) if len(line) <= _WIDEST_LINE]
    if any("\t" in line for line in sample):
        return None
    rule = next((line for line in sample if is_rule(line) and " " in line.strip()), None)
    gaps = [len(_GAP.findall(line)) for line in sample]
    table = (
        [rule] if rule else [line for line, n in zip(sample, gaps, strict=True) if n and 2 * n > max(gaps)]
    )
    if not rule and len(table) < 2:
        return None
    width = max(map(len, table))
    inked = "".join(
        " " if all(line[at : at + 1] in ("", " ") for line in table) else "x" for at in range(width)
    )
    cuts = [gap.end() - 1 for gap in re.finditer(r"(?<=x) +(?=x)" if rule else r"(?<=x) {2,}(?=x)", inked)]
    return Sheet(file, "", lambda: _spaced_rows(text, cuts)) if cuts else None


def _spaced_rows(text: str, cuts: list[int]) -> Iterator[Row]:
    for number, line in _lines(text):
        if is_rule(line):
            continue
        edges = [0]
        for cut in cuts:
            # A figure further down may be wider than any that the sample showed.
            edges.append(cut if line[cut : cut + 1] in ("", " ") else line.rfind(" ", edges[-1], cut))
        if -1 in edges or any(
            line[cut : cut + 1].strip() and line[edge - 1 : edge] != " "
            for cut, edge in zip(cuts, edges[1:], strict=True)
        ):
            yield number, [line.strip()]
        else:
            yield (
                number,
                [line[start:end].strip() for start, end in zip(edges, [*edges[1:], None], strict=True)],
            )
