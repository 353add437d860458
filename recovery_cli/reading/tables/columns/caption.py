"""What the words around a from-to matrix say: which way it runs, and what its cells are."""

import re
from contextlib import suppress

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.reading.values.quantities import DURATION, MONEY
from recovery_cli.reading.values.units import parse_unit

_MONEY_SIGN = re.compile("[$€£¥₹]")
_MAY_BE_A_UNIT = re.compile(
    r"(?i)h?h:mm|mm:ss|[^\W\d_]{3,}|(?<=[(\[])(?:[hsdm]|hr)(?=[)\]])|(?<=in )hr?\b|^(?:[hsd]|hr)$|[$€£¥₹]"
)
_TO = r"(?:to|next|following|successor)\b"
_FROM = r"(?:from|previous|preceding|predecessor)\b"
_PLAIN_WORD = re.compile(
    rf"(?i){_TO}|{_FROM}|(?:product|item|part|material|sku|name|article|row|col|column|time|duration|cost|"
    r"set ?up|change ?over|line|machine)s?|family|matrix|current|in|of|per|are|hh|mm|ss"
)
_SAYS_ROWS_ARE_TO = re.compile(
    rf"(?i)\brows?\W+(?:are )?{_TO}|\bcolumns?\W+(?:are )?{_FROM}|"
    rf"\b{_TO} ?(?:\(rows?\)|↓)|\b{_FROM} ?\(col"
)


def rows_are_to(corner: str, beside: list[str], caption: str) -> bool:
    """Whether the rows name the product that starts. `beside` are the cells left of their names."""
    if re.search(rf"(?i)\b{_FROM} ?↓|\b{_TO} ?→", corner):
        return False
    return bool(
        re.match(rf"(?i)\W*{_TO}", corner)
        or any(re.fullmatch(rf"(?i){_TO}(?: product| item)?\W*", cell) for cell in beside)
        or _SAYS_ROWS_ARE_TO.search(caption[:MAX_VALUE_LENGTH])
    )


def unknown_words(corner: str, currency: str) -> list[str]:
    """Those that might turn the matrix round or give its unit, for all that is known of them."""
    words = re.findall(r"[^\W\d_]{2,}", corner[:MAX_VALUE_LENGTH])
    return [
        w for w in words if not (_PLAIN_WORD.fullmatch(w) or cells_meaning([w, f"({w})"], [], currency)[1])
    ]


def cells_meaning(captions: list[str], body: list[str], currency: str) -> tuple[str, str]:
    """Whether the cells are times or costs, and their unit. The first caption that says so counts."""
    key = unit = ""
    for text in (caption[:MAX_VALUE_LENGTH] for caption in captions):
        if said := re.search(r"(?i)\b(?:(costs?)|times?|durations?)\b", text):
            key = key or ("cost" if said[1] else "time")
        for word in _MAY_BE_A_UNIT.findall(text) if not unit else ():
            with suppress(ValueError):
                # No changeover takes months.
                word = "h" if word.lower().endswith("h:mm") else "min" if word == "m" else word
                parsed = parse_unit(word, "unknown", currency)
                if not unit and parsed.time and DURATION.takes(parsed) and key != "cost":
                    key, unit = "time", word
                elif not unit and parsed.currency and MONEY.takes(parsed) and key != "time":
                    key, unit = "cost", word
    is_money = any(_MONEY_SIGN.search(getattr(cell, "exact", cell)) for cell in body)
    return key or ("cost" if is_money else "time"), unit
