"""Numbers as people type them. Every function raises ValueError with a cause fit to show."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.core.wording import quoted

DecimalMark = Literal[".", ",", "unknown", "mixed", "declared ."]
"""What a file shows of its decimal mark. It settles `1,500` and `1.500`, and nothing else, except
that a file which declares a point may not hold a decimal comma. `unknown` takes a point as usual."""

NUMBER = r"(?:[0-9]+(?:[.,_'][0-9]+| [0-9]{3}(?![0-9]))*(?:\.(?![.,0-9]))?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
"""Matches, without its sign, whatever may be a number; `parse_number` judges the separators."""

# The usual case, which reads the same whatever the decimal mark: no three digits after the point.
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.(?![0-9]{3}$)[0-9]{1,20})?")
_SIGNED = re.compile(rf"([-+]?) ?({NUMBER})")
_ANY_NUMBER = re.compile(NUMBER)
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_COMMA_OR_TWO_POINTS = re.compile(r",|\.[0-9]{3}\.")
# Groups of three, or the Indian groups of two before the last three.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., _'])(?:[0-9]{3}\1)*[0-9]{3}|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")
_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None, "\u200f": None, "\ufeff": None}
)
# Normalising would turn 10² into 102 and 1½ into 11⁄2.
_RAISED_DIGITS = re.compile(r"(?<![A-Za-z])[²³¹⁰-₉¼-¾⅐-⅞]")


def tidy(text: str) -> str:
    """The text with plain spaces, signs and digits in place of typographic ones."""
    if len(text) > MAX_VALUE_LENGTH:
        raise ValueError(f"{quoted(text)} is longer than the limit of {MAX_VALUE_LENGTH} characters a value")
    if not text.isascii() and not _RAISED_DIGITS.search(text):
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.split())


def parse_number(text: str, decimal: DecimalMark = "unknown") -> float:
    """A finite number with no unit."""
    if _PLAIN.fullmatch(text):
        return float(text)
    match = _SIGNED.fullmatch(tidy(text))
    if not match:
        raise ValueError(f"{quoted(text)} is not a number")
    sign, number = match.groups()
    digits, _, exponent = number.lower().partition("e")
    mark = _settle(digits, decimal) if not exponent and _TWO_READINGS.fullmatch(digits) else _mark_of(digits)
    if mark == "," and decimal == "declared .":
        raise ValueError(f'{quoted(text)} has a decimal comma, but the file says decimal: "."')
    whole, _, fraction = digits.partition(mark)
    if not (whole.isdigit() or not whole or _GROUPED.fullmatch(whole)) or not (fraction or "0").isdigit():
        raise ValueError(f"{quoted(text)} is not a number: its separators do not mark thousands")
    plain = f"{re.sub('[^0-9]', '', whole)}.{fraction}"
    value = float(f"{sign}{plain}e{exponent or 0}")
    if not math.isfinite(value) or (value == 0 and plain.strip("0.")):
        raise ValueError(f"{quoted(text)} is too {'large' if value else 'small'} to compute with")
    return value + 0.0  # Turns -0.0 into 0.0.


def _settle(digits: str, decimal: DecimalMark) -> str:
    if decimal == "mixed" or (decimal == "unknown" and "," in digits):
        whole, fraction = digits[:-4], digits[-3:]
        raise ValueError(
            f"{quoted(digits)} is ambiguous: {whole}{fraction} or {float(f'{whole}.{fraction}'):g}? "
            'Leave out the thousands separator, or set decimal: "." or decimal: "," in the problem file'
        )
    return "," if decimal == "," else "."


def _mark_of(digits: str) -> str:
    """The decimal mark of a number that has only one reading."""
    last = "," if digits.rfind(",") > digits.rfind(".") else "."
    if digits.count(last) > 1:
        return "." if last == "," else ","
    return last


def infer_decimal(texts: Iterable[str], *, commas_likely: bool = False) -> DecimalMark:
    """The decimal mark that a file's numbers show, with or without units around them.

    `commas_likely` is for a table with semicolons, where a lone `1.500` cannot be taken on trust.
    """
    joined = "\n".join(
        text for text in texts if len(text) <= MAX_VALUE_LENGTH and ("," in text or "." in text)
    )
    suspect = commas_likely or _COMMA_OR_TWO_POINTS.search(joined)
    marks: set[str] = set()
    for match in _ANY_NUMBER.finditer(joined):
        number = match[0].lower()
        if ("," in number or "." in number) and not _TWO_READINGS.fullmatch(number):
            marks.add(_mark_of(number.partition("e")[0]))
            if len(marks) == 2 or not suspect:
                break
    if len(marks) == 1:
        return "," if "," in marks else "."
    return "mixed" if marks or commas_likely else "unknown"


class TableText(str):
    """A value from a table, which has its own decimal mark and may take a unit from its header."""

    __slots__ = ("__dict__", "decimal", "unit")
    decimal: DecimalMark
    unit: str
    goods: str = ""
    """What the row's unit-of-measure column says."""
    currency: str = ""
    """What the row's currency column says."""

    @classmethod
    def of(cls, text: str, decimal: DecimalMark, unit: str = "") -> "TableText":
        marked = cls(text)
        marked.decimal, marked.unit = decimal, unit
        return marked
