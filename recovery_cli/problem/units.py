"""The words and signs that may stand around a number, or in a table's header."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from recovery_cli.problem.numbers import NUMBER, DecimalMark, parse_number, tidy
from recovery_cli.problem.wording import quoted


def _spellings(**words: str) -> dict[str, str]:
    return {spelling: word for word, spellings in words.items() for spelling in spellings.split()}


TIME_WORDS = _spellings(
    year="y yr yrs year years annum",
    month="mo mos mth mths month months",
    week="w wk wks week weeks",
    day="d day days workday workdays",
    shift="shift shifts",
    hour="h hr hrs hour hours",
    minute="min mins minute minutes",
    second="s sec secs second seconds",
)
PERIOD_WORDS = _spellings(
    year="yearly annual annually pa", month="monthly", week="weekly", day="daily", hour="hourly"
)
_COUNT_WORDS = _spellings(unit="unit units u pc pcs piece pieces item items part parts ea each")
_BATCH_WORDS = _spellings(setup="setup setups changeover lot batch run")
_SPACE_WORDS = _spellings(m2="m2 sqm", m3="m3 cbm", ft2="ft2 sqft", ft3="ft3 cuft", pallets="pallet pallets")
_CURRENCY_WORDS = _spellings(
    money="usd eur gbp chf jpy cny rmb inr krw cad aud nzd sek nok dkk pln czk huf ron brl mxn zar sgd "
    "hkd twd thb try aed sar ils idr myr php vnd pkr kr zł kč fr rs 元 円"
)
_SYMBOLS = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "jpy": "¥", "inr": "₹"}
_CURRENCY_NAMES = _spellings(usd="dollar dollars", eur="euro euros")

_DIVIDER = re.compile(r"/|\b(?:per|an?|and|every)\b|[*·-]")
_PERIOD = re.compile(rf"({NUMBER})? ?([^0-9]+)")
AMBIGUOUS_M = '"m" is ambiguous: write "min" for minutes or "month"'


@dataclass(frozen=True, slots=True)
class Unit:
    """Everything that `%`, `$/unit/day` or `pcs per 8 h` says."""

    percent: bool = False
    times: bool = False
    count: bool = False
    currency: str = ""
    space: str = ""
    time: str = ""
    period: tuple[float, str] | None = None
    per_item: bool = False
    per_setup: bool = False


@lru_cache(maxsize=1024)
def parse_unit(text: str, decimal: DecimalMark = "unknown", currency: str = "") -> Unit:
    """`currency` is the problem's own label, which counts as money whatever it is."""
    text = re.sub(r"(?i)\bp\. ?a\b\.?", "pa", tidy(text))
    text = re.sub(r"(?i)\b(?:working|good|in(?= \S))\b|[()\[\]^]", "", text).replace("%", " % ")
    head, *tails = _DIVIDER.split(text.lower())
    unit = Unit()
    for word in head.split():
        unit = _with_word(unit, word.rstrip("."), currency)
    for tail in tails:
        unit = _with_divisor(unit, tail.strip().rstrip("."), decimal)
    return unit


def currency_sign(word: str) -> str:
    """One spelling for one currency."""
    word = _CURRENCY_NAMES.get(word.lower(), word.lower())
    return _SYMBOLS.get(word, word.upper() if len(word) == 3 or not word.isalpha() else word)


def _with_word(unit: Unit, word: str, currency: str) -> Unit:
    if word in ("%", "percent", "pct") and not unit.percent:
        return replace(unit, percent=True)
    if word in ("x", "×"):
        return replace(unit, times=True)
    if word in ("ea", "each"):
        return replace(unit, per_item=True)
    if word in _COUNT_WORDS:
        return replace(unit, count=True)
    if word in _SPACE_WORDS and not unit.space:
        return replace(unit, space=_SPACE_WORDS[word])
    if word in TIME_WORDS and not unit.time:
        return replace(unit, time=TIME_WORDS[word])
    if word in PERIOD_WORDS and not unit.period:
        return replace(unit, period=(1, PERIOD_WORDS[word]))
    if _is_currency(word) or (word and word == currency.lower()):
        return replace(unit, currency=currency_sign(word))
    raise unknown_unit(word)


def _is_currency(word: str) -> bool:
    if word in _CURRENCY_WORDS or word in _CURRENCY_NAMES:
        return True
    # A cent sign is a hundredth, and `k$` a thousand, so neither may pass as a mere label.
    if re.fullmatch(r"(?:us|ca?|au?|nz|hk|r|s|nt|mx)\$", word):
        return True
    return len(word) == 1 and word != "¢" and unicodedata.category(word) == "Sc"


def _with_divisor(unit: Unit, text: str, decimal: DecimalMark) -> Unit:
    if text in _COUNT_WORDS:
        return replace(unit, per_item=True)
    if text in _BATCH_WORDS:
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


def unknown_unit(word: str) -> ValueError:
    if word == "m":
        return ValueError(AMBIGUOUS_M)
    return ValueError(f"unknown unit {quoted(word)}" if word else "the unit is incomplete")
