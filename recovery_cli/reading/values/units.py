"""The unit that stands around a number, or in a table's header."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from recovery_cli.core.wording import quoted
from recovery_cli.reading.values.numbers import NUMBER, DecimalMark, parse_number, tidy
from recovery_cli.reading.values.unit_words import (
    BATCH_WORDS,
    COUNT_WORDS,
    CURRENCY_NAMES,
    CURRENCY_WORDS,
    ERP_CODES,
    GOODS_WORDS,
    MANY,
    MULTIPLIERS,
    PERIOD_WORDS,
    PIECE_WORDS,
    SIZES,
    SPACE_WORDS,
    SYMBOLS,
    TIME_WORDS,
)

# In this order, on lower-case text.
_REWRITES = (
    (r"\[?\b(?:m?m|min)\]?:(?:ss|sec)\b", "mm:ss"),
    (r"\bp\. ?a\b\.?", "pa"),
    (r"\b(?:working|business|good|in(?= \S)|of (?:the )?(?:unit )?cost)\b|[()\[\]^]", ""),
    (r"^ ?1 ?/(?= ?[a-z])", "/"),
    (r"/ ?a ?$", "/year"),
    (r"/- ?$", ""),
    (r"\b(?:sq\.?|square) ?(?:m|met(?:re|er)s?)\b", "m2"),
    (r"\b(?:cu\.?|cubic) ?(?:m|met(?:re|er)s?)\b", "m3"),
    (r"\b(?:sq\.?|square) ?(?:ft|feet|foot)\b", "ft2"),
    (r"\b(?:cu\.?|cubic) ?(?:ft|feet|foot)\b", "ft3"),
    (r"((?:/|per) ?unit)[ .](?=(?:year|month|week|day|hour)\b)", r"\1/"),
    ("%", " % "),
)
# `per day ($)` is two phrases, but `$/(unit·day)` is one.
_NEXT_PHRASE = re.compile(r"(?<!/)(?<!/ )(?<!per )[(\[]|, (?![0-9])")
_DIVIDER = re.compile(r"(/|\b(?:per|an?|and|every)\b|[*·-])")
_PERIOD = re.compile(rf"({NUMBER})? ?([^0-9]+)")
AMBIGUOUS_M = '"m" is ambiguous: write "min" or "month"'


@dataclass(frozen=True, slots=True)
class Unit:
    """Everything that `%`, `$/unit/day` or `pcs per 8 h` says."""

    percent: bool = False
    times: bool = False
    count: bool = False
    pieces: bool = False
    """Says `pcs`, where `units` could as well be cases."""
    goods: str = ""
    """A pack, or a measure of weight, volume or length, that stands for one unit."""
    currency: str = ""
    space: str = ""
    time: str = ""
    with_seconds: bool = False
    """Says `mm:ss`."""
    period: tuple[float, str] | None = None
    per_item: float = 0
    """For how many units the amount is: 100 in `per 100`."""
    per_setup: bool = False


@lru_cache(maxsize=1024)
def parse_unit(text: str, decimal: DecimalMark = "unknown", currency: str = "") -> Unit:
    """`currency` is the problem's own label, which counts as money whatever it is."""
    unit = Unit()
    for phrase in filter(None, _NEXT_PHRASE.split(tidy(text).lower())):
        unit = _joined(unit, _phrase(phrase, decimal, currency))
    return unit


def _phrase(text: str, decimal: DecimalMark, currency: str) -> Unit:
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    head, *tails = _DIVIDER.split(text)
    unit = Unit()
    for word in head.split():
        unit = _with_word(unit, word.rstrip("."), currency)
    for divider, tail in zip(tails[::2], tails[1::2], strict=True):
        unit = _with_divisor(unit, tail.strip().rstrip("."), decimal, may_be_many=divider in ("/", "per"))
    if unit.space == "pallets" and unit.period:  # Pallets are a measure of space, except in a rate.
        return replace(unit, space="", count=True, goods="pallets")
    return unit


def _joined(first: Unit, second: Unit) -> Unit:
    """`per week (pcs/week)` says one thing twice; `per week (pcs/day)` contradicts itself."""
    parts = {part: value for part in Unit.__slots__ if (value := getattr(second, part))}
    if any(getattr(first, part) and getattr(first, part) != value for part, value in parts.items()):
        raise ValueError("its units contradict each other")
    return replace(first, **parts)


def currency_sign(word: str) -> str:
    """One spelling for one currency."""
    word = word.lower().rstrip(".")
    word = CURRENCY_NAMES.get(word, word)
    return SYMBOLS.get(word, word.upper() if len(word) == 3 or not word.isalpha() else word)


def goods_of(code: str) -> str:
    """One spelling for what a unit-of-measure column says: `KGM` is `kg`. Empty for plain `units`."""
    word = re.sub(r"\(s\)$|\.$", "", code.lower())
    known = ERP_CODES.get(word) or GOODS_WORDS.get(word) or COUNT_WORDS.get(word, word)
    return "" if known == "unit" else known


def size_in(goods: str, other: str) -> float | None:
    """How many of `other` make one of `goods`, if both are weights or both are volumes."""
    return next((sizes[goods] / sizes[other] for sizes in SIZES if goods in sizes and other in sizes), None)


def _with_word(unit: Unit, word: str, currency: str) -> Unit:
    if word in ("%", "percent", "percentage", "pct") and not unit.percent:
        return replace(unit, percent=True)
    if word in ("x", "×"):
        return replace(unit, times=True)
    if word in ("ea", "each"):  # A count in `400 ea/day`, and a divisor in `$5 each`.
        return replace(unit, per_item=1) if unit.time else unit
    if word in GOODS_WORDS and not unit.goods:
        return replace(unit, count=True, goods=GOODS_WORDS[word])
    if word in COUNT_WORDS:
        return replace(unit, count=True, pieces=word in PIECE_WORDS)
    if word == "mm:ss" and not unit.time:
        return replace(unit, time="minute", with_seconds=True)
    if word in SPACE_WORDS and not unit.space:
        return replace(unit, space=SPACE_WORDS[word])
    if word in TIME_WORDS and not unit.time:
        return replace(unit, time=TIME_WORDS[word])
    if word in PERIOD_WORDS and not unit.period:
        return replace(unit, period=(1, PERIOD_WORDS[word]))
    if _is_currency(word) or (word and word == currency.lower()):
        return replace(unit, currency=currency_sign(word))
    if word in MULTIPLIERS or (word == "m" and unit.currency):
        raise ValueError(f"unknown unit {quoted(word)}; write the number out in full")
    raise unknown_unit(word)


def _is_currency(word: str) -> bool:
    if word in CURRENCY_WORDS or word in CURRENCY_NAMES:
        return True
    # A cent sign is a hundredth, and `k$` a thousand, so neither may pass as a mere label.
    if re.fullmatch(r"(?:us|ca?|au?|nz|hk|r|s|nt|mx)\$", word):
        return True
    return len(word) == 1 and word != "¢" and unicodedata.category(word) == "Sc"


def _with_divisor(unit: Unit, text: str, decimal: DecimalMark, *, may_be_many: bool) -> Unit:
    many, word = _how_many(text, decimal) if may_be_many else (1, text)
    if word in COUNT_WORDS or (text and not word):
        return replace(unit, per_item=many, pieces=word in PIECE_WORDS or text == "dozen")
    if word == "pallet" and not (unit.goods or unit.space):
        return replace(unit, per_item=many, goods="pallets")
    if word in GOODS_WORDS and not unit.goods:
        return replace(unit, per_item=many, goods=GOODS_WORDS[word])
    if text in BATCH_WORDS:
        return replace(unit, per_setup=True)
    match = _PERIOD.fullmatch(text)
    if not match or match[2] not in TIME_WORDS:
        raise unknown_unit(text)
    if unit.period:
        raise ValueError("has two periods")
    length = parse_number(match[1], decimal) if match[1] else 1.0
    if not 1e-9 < length < 1e9:
        raise ValueError(f"a period cannot be {quoted(text)}")
    return replace(unit, period=(length, TIME_WORDS[match[2]]))


def _how_many(text: str, decimal: DecimalMark) -> tuple[float, str]:
    """The number before a word, or 1, and the word: `100 kg`."""
    first, _, rest = text.partition(" ")
    if first in MANY:
        return MANY[first], rest
    match = re.fullmatch(rf"({NUMBER}) ?([^0-9]*)", text)
    if not match or match[2] in TIME_WORDS:
        return 1, text
    # Nothing is priced per 1.000 of a piece, so this one has a single reading.
    many = (
        1000
        if re.fullmatch("1[.,]000", match[1]) and match[2] not in GOODS_WORDS
        else parse_number(match[1], decimal)
    )
    if not 1e-9 < many < 1e9:
        raise ValueError(f"an amount cannot be per {quoted(text)}")
    return many, match[2]


def unknown_unit(word: str) -> ValueError:
    if word == "m":
        return ValueError(f"{AMBIGUOUS_M}, and millions or metres in full")
    return ValueError(f"unknown unit {quoted(word)}" if word else "the unit is incomplete")
