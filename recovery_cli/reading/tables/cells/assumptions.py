"""Warns of what a table leaves open: gaps in a column, and a note above it that names a unit."""

import re
from collections.abc import Collection

from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.sheet import Row
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.rows.sums import label_of
from recovery_cli.reading.values.quantities import DURATION, RATE
from recovery_cli.reading.values.unit_words import TIME_WORDS

_OWN = "the product's own"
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
    },
    "orders": {
        "release": "a start at any time",
        "partial": "yes",
        **dict.fromkeys(("line", "price", "backorder_cost", "lost_sale_cost", "min_fill_rate"), _OWN),
    },
    "changeovers": {"time": f"{_OWN} setup time", "cost": f"{_OWN} setup cost", "line": "every line"},
}
"""Columns that only some rows need. A gap in one is a likely slip only if nearly all rows are filled."""
RARE = 0.25
_UNIT_IN_A_NOTE = (
    (r"\bin (?:sec(?:ond)?s?|min(?:ute)?s?|hours|days|weeks)\b", "time"),
    (r"\bper (?:hour|shift|day|week|month|year)\b", "period"),
    (r"\bper 1,?00+\b|(?:^|\bin |\()(?:thousands?|millions?|'?000s?)\b|\b[kt](?:€|eur|usd)", "scale"),
)


def warn_of_gaps(header: Header, rows: list[Row], not_optional: Collection[str]) -> None:
    """`not_optional` are the keys whose empty cell is an error, or takes the value under `defaults`."""
    section = header.kind.section
    usual, rare = _TAKEN_FOR_ANY_GAP.get(section, {}), _TAKEN_FOR_A_RARE_GAP.get(section, {})
    for key, column in header.columns.items():
        partner = {"scrap": "reliability", "reliability": "scrap"}.get(key, key)
        taken = usual.get(key) or rare.get(key) or ("the title's unit" if key.endswith(".unit") else "")
        if not taken or key in not_optional or partner in not_optional:
            continue
        gaps = [row for row in rows if not (header.cell(row[1], key) or header.cell(row[1], partner))]
        if not gaps or len(gaps) > (RARE * len(rows) if key in rare else len(rows) - 1):
            continue
        names = listed([quoted(label_of(header, cells)) for _, cells in gaps], most=8)
        cause = f"is empty for {names}, so {taken} is taken{' for each' * (len(gaps) > 1)}; "
        cause += "fill in every row" if key == "line" else "write the value"
        header.findings.warn(
            header.place(column.index, gaps[0][0]), key, f"{cause}, or a dash if that is meant"
        )


def warn_of_unit_notes(header: Header) -> None:
    """`All times in minutes` above the table does not say surely which columns it is about."""
    bare = {key: header.titles.measure(key) for key, column in header.columns.items() if not column.unit}
    concerned = {
        "time": [
            key for key, measure in bare.items() if measure is DURATION and key not in header.kind.dated
        ],
        "period": [key for key, measure in bare.items() if measure is RATE],
        "scale": [key for key, measure in bare.items() if measure],
    }
    for number, cells in header.heading.above:
        for index, cell in enumerate(cells):
            is_unit = TIME_WORDS.get(cell.lower().strip("()[]")) == "minute" and concerned["time"]
            if is_unit or any(
                concerned[part] and re.search(form, cell.lower()) for form, part in _UNIT_IN_A_NOTE
            ):
                cause = (
                    f"the note {quoted(cell)} is not applied: a bare number is for one unit, "
                    "and in or per the "
                    "file's time_unit; put the unit in each column's title"
                )
                header.findings.warn(header.place(index, number), "", cause, "notes are not applied")
