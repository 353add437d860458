"""Warns of what a table leaves open: gaps in a column, and a note beside it that names a unit."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from recovery_cli.core.size_limits import MAX_NAME_LENGTH, MAX_VALUE_LENGTH
from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.sheet import Row
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.heading import ABOUT_A_FIELD
from recovery_cli.reading.tables.rows.sums import entry_name
from recovery_cli.reading.values.quantities import DURATION, RATE
from recovery_cli.reading.values.unit_words import TIME_WORDS
from recovery_cli.reading.values.units import parse_unit

_ROWS_OF_A_HEADER = 4
_OWN = "the product's own"
_TITLES_UNIT = "the unit of the title or the file"
_TAKEN_FOR_ANY_GAP = {
    "products": {
        "line": "a line of its own",
        "reliability": "100%",
        "scrap": "0%",
        "cavities": "1",
        **dict.fromkeys(("demand", "setup_time", "setup_cost", "holding_cost", "inspection_cost"), "0"),
        **dict.fromkeys(("rejection_cost", "backorder_cost", "lost_sale_cost", "unit_space"), "0"),
    },
    "orders": {"due": "the time at which it ends in the listed order"},
    "changeovers": {},
}
_TAKEN_FOR_A_RARE_GAP = {
    "products": {
        "stock": "no store",
        **dict.fromkeys(("min_lot", "min_fill_rate", "rework_share", "rework_cost"), "0"),
        "lot_multiple": "any lot size",
        "lot_size": "the economic lot",
        "rework_rate": "no time for rework",
        "one_tool": "no",
    },
    "orders": {
        "release": "a start at any time",
        "partial": "yes",
        **dict.fromkeys(("line", "price", "backorder_cost", "lost_sale_cost", "min_fill_rate"), _OWN),
    },
    "changeovers": {"time": f"{_OWN} setup time", "cost": f"{_OWN} setup cost", "line": "every line"},
}
"""Columns that only some rows need. A gap in one is a likely slip only if nearly all rows are filled."""
_UNIT_IN_A_NOTE = (
    (r"\bin (?:sec(?:ond)?s?|min(?:ute)?s?|hours|days|weeks)\b", "time"),
    (r"(?:^|[(\[]|: ?)(?:sec(?:ond)?s?|min(?:ute)?s?|hours|hrs)\.?(?:$|[)\]])", "time"),
    (r"\bper (?:hour|shift|day|week|month|year)\b", "period"),
    (r"\bper 1,?00+\b|(?:^|\bin |\()(?:thousands?|millions?|'?000s?)\b|\b[kt](?:€|eur|usd)", "scale"),
)
_LIKE_A_UNIT = re.compile(
    r"(?i)[(\[].{1,20}[)\]]|[^\W\d]{1,8}\.? ?/ ?[^\W\d]{1,8}\.?|[x×*] ?1[,. ]?00+|"
    r"(?:minut|sekund|segund|stund|heure|hora|tag|jour)[a-z]{0,2}"
)


def warn_of_gaps(
    header: Header, rows: list[Row], required: Collection[str], defaults: Collection[str]
) -> None:
    """An empty cell of a `required` key is an error, and one of the `defaults` is meant."""
    section = header.kind.section
    usual, rare = _TAKEN_FOR_ANY_GAP.get(section, {}), _TAKEN_FOR_A_RARE_GAP.get(section, {})
    for key, column in header.columns.items():
        partner = {"scrap": "reliability", "reliability": "scrap"}.get(key, key)
        taken = usual.get(key) or rare.get(key) or (_TITLES_UNIT if key.endswith("unit") else "")
        lines = [header.cell(cells, key) for _, cells in rows] if key == "line" else []
        is_outline = _is_outline(lines, least=2 if key in defaults else 1)
        if not taken or key in required or key == "time_per_unit":
            continue
        if key in defaults or partner in defaults:
            if not is_outline:
                continue
            taken = "the line under defaults"
        gaps = [row for row in rows if not (header.cell(row[1], key) or header.cell(row[1], partner))]
        most = rare_gaps(len(rows)) if key in rare and not is_outline else len(rows) - 1
        gaps = _without_shared_lines(header, rows, gaps) if key == "lot_size" else gaps
        if not gaps or len(gaps) > most:
            continue
        names = listed([entry_name(header, cells) for _, cells in gaps], most=8)
        cause = f"is empty for {names}, so {taken} is taken{' for each' * (len(gaps) > 1)}; "
        cause += "fill in every row" if key == "line" else "write the value"
        header.findings.warn(
            header.place(column.index, gaps[0][0]), key, f"{cause}, or a dash if that is meant"
        )


def rare_gaps(cells: int) -> float:
    """How many of so many cells may be empty in a column that still looks filled."""
    return max(cells / 4, cells > 2)


def _is_outline(column: list[str], least: int) -> bool:
    """Whether each value stands only on the first of its rows."""
    filled = [cell for cell in column if cell]
    return (
        len(filled) >= least and bool(column[0]) and all(above != below for above, below in pairwise(filled))
    )


def _without_shared_lines(header: Header, rows: list[Row], gaps: list[Row]) -> list[Row]:
    """A product that shares its line cannot have a lot size."""
    lines = Counter(header.cell(cells, "line") for _, cells in rows)
    return [row for row in gaps if not (line := header.cell(row[1], "line")) or lines[line] == 1]


def units_named(note: str) -> set[str]:
    """Which of `time`, `period` and `scale` a note may be about."""
    return {part for form, part in _UNIT_IN_A_NOTE if re.search(form, note[:MAX_NAME_LENGTH].lower())}


def _may_scale(cell: str) -> bool:
    """Whether the cell is, or looks like, a unit that would change the figures below it."""
    try:
        unit = parse_unit(cell[:MAX_VALUE_LENGTH])
    except ValueError:
        return bool(_LIKE_A_UNIT.fullmatch(cell)) and not ABOUT_A_FIELD.fullmatch(cell.strip("()[]"))
    return bool(unit.time or unit.period or unit.percent or unit.per_item > 1)


def not_applied(note: str, remedy: str) -> str:
    return (
        f"the note {quoted(note.removeprefix('# '))} is not applied: a bare number is for one unit, "
        f"and in or per the file's time_unit; put the unit in {remedy}"
    )


def warn_of_unit_notes(header: Header, below: list[Row]) -> None:
    """`All times in minutes` above or below the table does not say surely which columns it is about."""
    bare = {key: header.titles.measure(key) for key, column in header.columns.items() if not column.unit}
    concerned = {
        "time": [
            key for key, measure in bare.items() if measure is DURATION and key not in header.kind.dated
        ],
        "period": [key for key, measure in bare.items() if measure is RATE],
        "scale": [key for key, measure in bare.items() if measure],
    }
    titled = {column.index: column for column in header.columns.values() if column.unit}
    untitled = {column.index for key, column in header.columns.items() if bare.get(key)}
    for number, cells in [*header.heading.above, *below]:
        is_near = 0 < header.heading.row - number <= _ROWS_OF_A_HEADER
        for index, cell in enumerate(cells):
            is_above_figures = is_near and index in untitled and _may_scale(cell)
            if is_above_figures or any(concerned[part] for part in units_named(cell)):
                cause = not_applied(cell, "each column's title")
            elif index in titled and number == header.heading.row - 1 and cell.lower() in TIME_WORDS:
                cause = f"{quoted(cell)} above {quoted(titled[index].title)} is not applied; keep one unit"
            else:
                continue
            header.findings.warn(header.place(index, number), "", cause, "notes are not applied")
