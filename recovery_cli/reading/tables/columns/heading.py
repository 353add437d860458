"""A table's header row, with what the rows just above and below it add to the titles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from recovery_cli.core.size_limits import MAX_KEYS, MAX_VALUE_LENGTH
from recovery_cli.reading.files.sheet import Row, Sheet
from recovery_cli.reading.tables.columns.titles import Titles
from recovery_cli.reading.values.units import Unit, parse_unit

ROWS_ABOVE_HEADER = 50
ROWS_BELOW_HEADER = 6
_WORDS = re.compile(r"[^\W\d]{2}[^0-9]{2}")
ABOUT_A_FIELD = re.compile(
    r"(?i)(?:required|optional|mandatory|text|string|str|decimal|number|numeric|integer|int|bigint|float|double|"
    r"real|money|currency|percent|percentage|date|datetime|timestamp|time|duration|boolean|bool|list|key|"
    r"n?(?:var)?char|not null|null|yes|no)\b[ (),0-9]*"
)


@dataclass(slots=True)
class Heading:
    row: int
    """The row of the titles."""
    last_row: int
    """The entries start below this one."""
    as_written: list[str]
    titles: list[str]
    above: list[Row] = field(default_factory=list)
    """The rows above the titles, without the cells that went into them."""
    descriptions: list[Row] = field(default_factory=list)
    """Rows below the titles that hold words in place of figures."""
    first_entries: list[Row] = field(default_factory=list)

    def first_cell(self, index: int) -> str:
        """Of a column, below the header."""
        return next(iter(self.first_cells(index)), "")

    def first_cells(self, index: int) -> list[str]:
        """Those of a column's first entries that are not empty."""
        return [cells[index] for _, cells in self.first_entries if any(cells[index : index + 1])]


def header_row(top: list[Row], titles: Titles) -> tuple[Row, set[str]] | None:
    """Of a sheet's first rows, the one that names the most keys, and those keys."""
    named = ((row, titles.keys_named(row[1][:MAX_KEYS])) for row in top[:ROWS_ABOVE_HEADER])
    row, keys = max(named, key=lambda found: len(found[1]), default=((0, []), set()))
    alone_suffices = "downtime" in keys or len(row[1]) == 1 or bool(titles.said)
    if len(keys) >= 2 or (keys and alone_suffices):
        return row, keys
    for upper, lower in pairwise(top[:ROWS_ABOVE_HEADER]):
        above, own = titles.keys_named(upper[1]), titles.keys_named(lower[1])
        if lower[0] == upper[0] + 1 and above and own - above:
            return lower, above | own
    # A list of repair times needs no title.
    if (
        "downtime" in titles.keys
        and top
        and all(len(cells) == 1 for _, cells in top)
        and top[0][1][0][0].isdigit()
    ):
        return (0, ["Duration"]), {"downtime"}
    return None


def likeliest_header(top: list[Row]) -> Row | None:
    """Where no title is known: the first row that is all words, and about as wide as the table."""
    widths = sorted(len(cells) - cells.count("") for _, cells in top)
    for number, cells in top[: min(ROWS_ABOVE_HEADER, len(top) - 1)]:
        if is_all_words(cells) and len(cells) - cells.count("") >= widths[len(widths) // 2]:
            return number, cells
    return None


def is_all_words(cells: list[str]) -> bool:
    return not any(cell[:1].isdigit() for cell in cells)


def read_heading(sheet: Sheet, top: list[Row], header: Row, titles: Titles) -> Heading:
    number, cells = header
    above = [(row, list(texts)) for row, texts in top if row < number]
    heading = Heading(number, number, cells, cells[:MAX_KEYS], above)
    if above and above[-1][0] >= number - 2:
        _add_row_above(heading, sheet, above[-1], titles)
    for row in [row for row in top if row[0] > number][:ROWS_BELOW_HEADER]:
        if row[0] > heading.last_row + 1 + (row[0] == number + 2) or not _add_row_below(heading, row, titles):
            break
        heading.last_row = row[0]
    heading.first_entries = [row for row in top if row[0] > heading.last_row]
    return heading


def _add_row_above(heading: Heading, sheet: Sheet, above: Row, titles: Titles) -> None:
    """It may give a unit, the first word of a title (`Setup` over `Time` and `Cost`), or the whole title."""
    number, cells = above
    written, source = list(cells), None
    heading.titles += [""] * (min(len(cells), MAX_KEYS) - len(heading.titles))
    is_banner = sum(map(bool, cells)) == 1 and bool(cells[0])
    for index, title in enumerate(heading.titles):
        source = index if index < len(written) and written[index] else source
        if source is None or len(cell := written[source]) > MAX_VALUE_LENGTH or cell == title:
            continue
        covers = index <= sheet.merged_across.get((number, source), source)
        own, joined = titles.read(title), titles.read(f"{cell} {title}")
        is_key = own.key in titles.keys and not own.rank
        # `Setup` over `Cost` makes another key of the title, but `Product` over `Item` does not.
        says_more = not own.key or not joined.rank or joined.key != titles.read(cell).key
        joins = joined.key and says_more and not (is_key or is_banner or titles.unit_fault(joined))
        if joins and (title or covers):
            heading.titles[index], cells[source] = f"{cell} {title}".strip(), ""
            continue
        if not covers or not title:
            continue
        for unit in _units_in(cell):
            meaning = titles.read(f"{title} ({unit})")
            if titles.measure(meaning.key) and _unit(unit, titles) and not titles.unit_fault(meaning):
                heading.titles[index], cells[source] = f"{title} ({unit})", ""
                break


def _units_in(cell: str) -> Iterator[str]:
    """What may be a unit in `minutes`, `Times in minutes`, `Unit: min` or `Volumes (per week)`."""
    yield cell
    if part := re.search(r"(?i)[(\[](.+)[)\]]|(?:\bin |^[\w ]+: ?)(.+)|\b(per .+)", cell):
        yield part[1] or part[2] or part[3]


def _unit(text: str, titles: Titles) -> Unit | None:
    try:
        unit = parse_unit(text, "unknown", titles.currency)
    except ValueError:
        return None
    return unit if unit != Unit() else None


def _add_row_below(heading: Heading, row: Row, titles: Titles) -> bool:
    """Whether the row belongs to the header, and is no entry."""
    cells = row[1][:MAX_KEYS]
    if merged := _with_units(heading.titles, cells, titles):
        heading.titles = merged
        return True
    figures = [
        cell
        for title, cell in zip(heading.titles, cells, strict=False)
        if titles.measure(titles.read(title).key) and cell.strip("-–")
    ]
    if figures and all(ABOUT_A_FIELD.fullmatch(cell) or titles.keys_named([cell]) for cell in figures):
        return True
    # A row of formulas in error, or of `n/a`, is an entry to complain of.
    words = [cell for cell in figures if type(cell) is str and _WORDS.match(cell)]
    is_prose = all(" " in cell and not re.search("[0-9]", cell) for cell in cells if cell)
    is_example = bool(figures) and all(cell.lower().startswith("e.g.") for cell in figures)
    if is_example or (len(words) == len(figures) > 0 and (len(set(words)) > 1 or is_prose)):
        heading.descriptions.append(row)
        return True
    return False


def _with_units(written: list[str], below: list[str], titles: Titles) -> list[str] | None:
    """The titles with the row below them, if that row holds units or the titles' second halves."""
    merged = list(written)
    group = ""
    for index, cell in enumerate(below):
        title = written[index] if index < len(written) else ""
        group = title or group
        # A title merged over both rows shows in both, and under the names may stand a label.
        if cell == title or not cell.strip("-–"):
            continue
        key, joined = titles.read(title).key, titles.read(f"{group} {cell}")
        if (
            titles.measure(joined.key)
            and joined.key != key
            and not titles.unit_fault(joined)
            and not cell[0].isdigit()
        ):
            if title or joined.key != titles.read(group).key:
                merged += [""] * (index + 1 - len(merged))
                merged[index] = f"{group} {cell}"
        elif titles.measure(key) and cell.lower() != "likely":
            cell = re.sub(r"(?i)^\[?h?h\]?:mm(?::ss)?$", "h", cell)
            try:
                parse_unit(cell, "unknown", titles.currency)
            except ValueError:
                return None
            merged[index] = f"{title} ({cell})"
    return merged if merged != written else None
