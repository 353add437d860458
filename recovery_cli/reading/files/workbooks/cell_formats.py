"""A stored number as its format shows it: a percentage, a date, a duration, or an amount with a unit."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from recovery_cli.reading.files.sheet import FaultyCell, FineDate, NumberCell, TimeCell, UnsureZero
from recovery_cli.reading.values.units import parse_unit

_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|([$€£¥₹])|\[(?![hms]+\])[^\]]*\]|[_*].', re.I
)
_SCALE_WORD = re.compile(r"(?i)^(?:k|m|mm|mn|bn|t|tsd|mio|thousands?|millions?)\b\.?|^[kmt](?=eur|usd)|[km]$")
_LOCAL_MONEY = re.compile(r"\[\$([^-\]]+)-[^\]]+\]")
_PADDED = re.compile(r"0+(\.0+)?")
_DAY = 86_400
_DATE_NOISE = 1e-5  # In seconds: a date that is kept to 15 digits is no surer.
BUILT_IN = {
    **{
        2: "0.00",
        9: "0%",
        10: "0.00%",
        22: "yyyy-mm-dd h:mm",
        45: "mm:ss",
        46: "[h]:mm:ss",
        47: "mm:ss",
    },
    **dict.fromkeys([*range(18, 22), 32, 33], "h:mm"),
    **dict.fromkeys([*range(14, 18), *range(27, 32), *range(34, 37), *range(50, 59)], "yyyy-mm-dd"),
}
"""The formats that a workbook gives only by number, as far as they bear on what a cell means."""


@dataclass(frozen=True, slots=True)
class NumberFormat:
    digits: str = ""
    """Its placeholders, such as `0.0%`."""
    unit: str = ""
    """Its literal text, such as `min`."""
    shows_date: bool = False
    shows_time: bool = False


PLAIN = NumberFormat()


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    positive = _LOCAL_MONEY.sub(_known_money, code[:255].partition(";")[0])
    unit = "".join("".join(groups) for groups in _FORMAT_PART.findall(positive)).strip()
    digits = re.sub("general|standard|am/pm|a/p", "", _FORMAT_PART.sub("", positive).strip().lower())
    if re.search("[dmyhs]", digits):
        shows_date = bool(re.search("[dy]|mmm", digits)) or not re.search(r"[hs]|\[m", digits)
        return NumberFormat(digits, shows_date=shows_date, shows_time=True)
    if re.search("[0#],+ *$", digits):  # Each comma shows the number in thousands, which `k` then names.
        unit = without_scale(unit)
    is_padded = digits != "0" and _PADDED.fullmatch(digits)
    return NumberFormat(digits, unit) if unit or is_padded or "%" in digits else PLAIN


def _known_money(money: re.Match[str]) -> str:
    """A country's currency is only a label, so one that is not known here is left off."""
    try:
        parse_unit(money[1])
    except ValueError:
        return ""
    return money[0]


def without_scale(unit: str) -> str:
    return _SCALE_WORD.sub("", unit, count=1).strip()


def number_cell(shown: str, exact: str) -> NumberCell:
    cell = NumberCell(shown)
    cell.exact = exact
    return cell


def unsure_zero() -> NumberCell:
    cell = UnsureZero("0")
    cell.exact = "0"
    return cell


def formatted(value: float, form: NumberFormat, *, from_1904: bool = False) -> str:
    if form.shows_time:
        return _date_or_time(value, form, from_1904)
    if "%" in form.digits:
        percent = f"{value * 100:.15g}%"
        return number_cell(percent, f"{percent} {form.unit}".strip())
    shown = f"{value:.15g}"
    if _PADDED.fullmatch(form.digits):
        padded = f"{value:0{len(form.digits)}.{len(form.digits.partition('.')[2])}f}"
        shown = padded if float(padded) == value else shown
    return number_cell(shown, f"{repr(value).removesuffix('.0')} {form.unit}".strip())


def _date_or_time(days: float, form: NumberFormat, from_1904: bool) -> str:
    if not abs(days) < 2_900_000:
        return FaultyCell.of(f"{days:g}", "holds a number that is too large for its date format")
    # A duration of a day or more shows as a date in 1900 unless its format is [h]:mm.
    is_duration = days < 366 and (days < 1 or bool(re.search("[hs]", form.digits)))
    if is_duration or (not form.shows_date and ("[" in form.digits or days < 10_000)):
        return time_cell(days * _DAY, shows_hours="h" in form.digits or form.shows_date)
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (days < 60))
    text = date_cell(epoch + timedelta(seconds=round(days * _DAY)))
    if abs(rest := days * _DAY - round(days * _DAY)) < _DATE_NOISE:
        return text
    cell = FineDate(text)
    cell.seconds_more = rest
    return cell


def time_cell(seconds: float, *, shows_hours: bool = True) -> TimeCell:
    seconds = round(seconds, 3)
    cell = TimeCell(f"{seconds // 3600:.0f}:{seconds % 3600 // 60:02.0f}")
    cell.exact, cell.seconds, cell.shows_hours = f"{seconds!r} s", seconds, shows_hours
    return cell


def date_cell(moment: datetime) -> str:
    return str(moment.replace(microsecond=0)).removesuffix(" 00:00:00")


def iso_cell(text: str) -> str:
    """A date, a time of day or a duration as ISO 8601 writes it."""
    if span := re.fullmatch(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?", text):
        seconds = sum(
            float(part or 0) * size for part, size in zip(span.groups()[1:], (_DAY, 3600, 60, 1), strict=True)
        )
        return time_cell(-seconds if span[1] else seconds)
    is_time = bool(re.match("T?[0-9]{2}:", text))
    moment = datetime.fromisoformat(f"1899-12-30T{text.lstrip('T')}" if is_time else text).replace(
        tzinfo=None
    )
    if moment.year > 1900:
        return date_cell(moment)
    start = datetime(1899, 12, 30 if moment < datetime(1899, 12, 31) else 31)
    return time_cell((moment - start).total_seconds())
