"""Small helpers for writing messages."""

import math
import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from recovery_cli.core.tolerances import ROUND_OFF

_LONGEST_QUOTE = 60
_MOST_CANDIDATES = 200  # Matching is slow, and a file may hold hundreds of unknown names.


def quoted(text: str) -> str:
    """A user's text, short and with nothing in it that a terminal would act on."""
    return f'"{printable(text)}"'


def printable(text: str) -> str:
    """The text with escapes in place of the characters that a terminal would not show."""
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def figure(value: float, digits: int = 6) -> str:
    """Such as `1,234.5`, to so many significant digits."""
    if 10**digits <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def two_figures(first: float, second: float) -> tuple[str, str]:
    """Both, with as many digits as it takes to tell them apart."""
    digits = next((n for n in range(6, 16) if figure(first, n) != figure(second, n)), 6)
    return figure(first, digits), figure(second, digits)


def listed(items: Sequence[str], joint: str = "and", most: int = 12) -> str:
    """Such as `a, b and c`. Past `most` items, the rest are only counted."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else "".join(items)


def nearest(word: str, choices: Collection[str], cutoff: float = 0.6) -> str | None:
    """The choice most like the word, in any letter case. None if none is close, or there are too many.

    One with other numbers in it is never close: SO-4107 is no slip for SO-4102, but another order.
    """
    if len(choices) > _MOST_CANDIDATES:
        return None
    return _nearest(word, tuple(choices), cutoff)


@lru_cache(maxsize=256)
def _nearest(word: str, choices: tuple[str, ...], cutoff: float) -> str | None:
    import difflib

    numbers = _numbers_in(word)
    by_folded = {each[:_LONGEST_QUOTE].casefold(): each for each in choices if _numbers_in(each) == numbers}
    matches = difflib.get_close_matches(word[:_LONGEST_QUOTE].casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def _numbers_in(name: str) -> list[str]:
    """A spreadsheet drops leading zeros, but those after a decimal point count."""
    return [number.lstrip("0") for number in re.findall(r"\d+(?:[.,]\d+)*", name)]


def suggestion(word: str, choices: Collection[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or all if there are few."""
    if match := nearest(word, choices):
        return f"; did you mean {quoted(match)}?"
    if 0 < len(choices) <= 20:
        return f"; expected {listed([printable(choice) for choice in choices], 'or', most=20)}"
    return ""


def at_least(amount: float) -> str:
    """Rounded up, so that the figure shown is itself enough."""
    decimals = 2 if amount >= 1 else 5
    rounded = math.ceil(amount * 10**decimals * (1 - 10 * ROUND_OFF)) / 10**decimals
    return f"{rounded:,.{decimals}f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    """Such as `1 lot` or `1,200 lots`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
