"""Numbers and names as people read them."""

import math
import re

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_DURATION = re.compile(r"(?<=\d) (?:h(?: \d+ min)?|min|s)\b")


def printable(text: str) -> str:
    """Spells out the characters that would steer a terminal, or that XML cannot hold."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def unbroken(text: str, glue: str) -> str:
    """Puts `glue` for the spaces of each duration, so that no line ends in the middle of one."""
    return _DURATION.sub(lambda found: found[0].replace(" ", glue), text)


def fixed(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """`1,234.50`. What rounds to zero has no sign."""
    sign = "+" if signed and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}"


def decimals_for(value: float, digits: int = 3, *, least: int = 0) -> int:
    """How many decimals show that many significant digits."""
    if not 1e-9 <= abs(value) < math.inf:
        return least
    return max(least, digits - 1 - math.floor(math.log10(abs(value))))


def quantity(value: float) -> str:
    """`1,200`, `1,200.25` or `0.00125`: no trailing zeros, and small amounts keep their digits."""
    if value % 1 == 0:
        return f"{int(value):,}"
    return fixed(value, decimals_for(value, least=2)).rstrip("0").rstrip(".")


def money(value: float, currency: str, decimals: int = 2) -> str:
    """`-$1,234.50`, or `1,234.50 EUR` where the currency is a word."""
    amount = fixed(value, decimals)
    if currency[-1:].isalpha() or currency.endswith("."):
        return f"{amount} {currency}"
    return f"-{currency}{amount[1:]}" if amount.startswith("-") else f"{currency}{amount}"


def percent(value: float, digits: int = 2) -> str:
    """A figure that is already in percent, to at least that many significant digits."""
    text = fixed(value, decimals_for(value, digits))
    return f"{text.rstrip('0').rstrip('.') if '.' in text else text}%"
