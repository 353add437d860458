"""What is assumed in place of a column that is not read, where its title suggests that it matters."""

import re
from collections.abc import Collection, Iterator

from recovery_cli.core.wording import listed, quoted

_SETUP = r"set ?up|change ?over|tool change|clean|wash|rüst"
_MAY_GIVE = {
    "reliability": (
        r"\b(?:scrap|reject|defect|waste|loss|yield|fallout|nok\b|ausschuss)",
        "a reliability of 100% is taken",
    ),
    "production_rate": (r"\b(?:takt|cycle|speed|capacity|output|throughput|(?:hours|minutes) per)\b", ""),
    "setup_time": (rf"\b(?:{_SETUP})(?!.*cost)", "a setup time of 0 is taken"),
    "backorder_cost": (r"\b(?:penalt|back ?order|lateness|tardiness)", "it adds no cost of lateness"),
    "partial": (r"\b(?:all or nothing|complete deliver|ship complete|in full)", "orders may be made in part"),
    "release": (r"\b(?:start|release|earliest)", "orders may start at any time"),
}
"""Keys that other words may stand for, and what is taken without a column or a default."""
_NOT_CONVERTED = {
    r"\b(?:measure|basis|währung|einheit|mengeneinheit)\b|"
    r"\b(?:uom|currency|base (?:quantity|qty)|pack size|exchange rate)\b|"
    r"\b(?:units|pcs|pieces) per (?:case|box|carton|pack)\b": "no figure is converted by it"
}
_OF_JOBS = _NOT_CONVERTED | {
    r"\b(?:discount|rebate|surcharge)\b": "the price is taken as it stands",
    r"\b(?:active|inactive|obsolete|discontinued|blocked|deleted|include|exclude)\b": "every row is planned",
    r"\b(?:priority|sequence|seq|rank)\b": "the order of the rows counts as the running order",
    r"\b(?:on hand|inventory|unrestricted)\b": "no stock is counted unless a product has a column Stock",
    r"\b(?:oee|efficiency|utili[sz]ation|availability|uptime|cavities)\b": (
        "the production rate is taken as it stands"
    ),
}
_MAY_MATTER = {
    "products": _OF_JOBS,
    "orders": _OF_JOBS | {r"\b(?:scrap|reject|yield)": "each product's own reliability is taken"},
    "changeovers": _NOT_CONVERTED
    | {
        r"\b(?:both|symmetric|reverse|return|direction)": "each row holds for one way only",
        rf"\b(?:{_SETUP}|scrap|waste|purge)": "only Time and Cost count",
    },
}


def consequences(
    title: str, section: str, missing: Collection[str], defaults: Collection[str]
) -> Iterator[str]:
    """The warnings for an unread column. `missing` are the section's keys that no column gives."""
    words = title.lower().replace("_", " ").replace("-", " ")
    for key, (pattern, usual) in _MAY_GIVE.items():
        taken = "the value under defaults is taken" if key in defaults else usual
        if taken and key in missing and re.search(pattern, words):
            titles = [key, "scrap"] if key == "reliability" else [key]
            names = listed([*map(quoted, titles)], "or")
            yield f"column {quoted(title)} is not read, so {taken}; to use it, call it {names}"
    for pattern, assumed in _MAY_MATTER.get(section, {}).items():
        if re.search(pattern, words):
            yield f"column {quoted(title)} has no effect: {assumed}; change the table if that is wrong"
