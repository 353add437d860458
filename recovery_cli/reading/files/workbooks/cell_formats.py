"""What a cell means, whichever kind of workbook stored it: a share, a date, a duration, an amount, an error.

The reader of each kind only finds a cell's value and its format code.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from recovery_cli.core.wording import printable
from recovery_cli.reading.files.sheet import FaultyCell, FineDate, Midnight, NumberCell, TimeCell, UnsureZero
from recovery_cli.reading.values.numbers import NUMBER, parse_number
from recovery_cli.reading.values.units import parse_unit

_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|([$€£¥₹])|\[(?![hms]+\])[^\]]*\]|[_*].', re.I
)
_SCALE_WORD = re.compile(r"(?i)^(?:k|m|mm|mn|bn|t|tsd|mio|thousands?|millions?)\b\.?|^[kmt](?=eur|usd)|[km]$")
_LOCAL_MONEY = re.compile(r"\[\$([^-\]]+)-[^\]]+\]")
_PADDED = re.compile(r"0+(\.0+)?")
_SHOWN_NUMBER = re.compile(rf"[-−(]?([^-0-9]*?)[-−(]?({NUMBER})\)?([^0-9]*)")
_ISO_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_DAY = 86_400
_DATE_NOISE = 1e-5  # In seconds: a date that is kept to 15 digits is no surer.
_FIRST_DAY, _LAST_DAY = -693_595, 2_958_465
"""The years 1 to 9999."""
DAY_ZERO = datetime(1899, 12, 30)
_NAMED = {
    "Percent": "0%",
    "Fixed": "0.00",
    "Euro Currency": "0 €",
    "General Date": "yyyy-mm-dd h:mm",
    **{f"{length} Date": "yyyy-mm-dd" for length in ("Short", "Medium", "Long")},
    **{f"{length} Time": "h:mm" for length in ("Short", "Medium", "Long")},
}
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

    @property
    def shows_clock(self) -> bool:
        return self.shows_time and bool(re.search("[hs]", self.digits))


PLAIN = NumberFormat()


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    if code.replace(" ", "").isalpha() and code.istitle():  # A name, such as `Standard`, in any language.
        code = _NAMED.get(code, "")
    positive = _LOCAL_MONEY.sub(_known_money, code[:255].partition(";")[0])
    unit = "".join("".join(groups) for groups in _FORMAT_PART.findall(positive)).strip()
    digits = re.sub("general|standard|am/pm|a/p", "", _FORMAT_PART.sub("", positive).strip().lower())
    if re.search("[dmyhs]", digits):
        shows_date = bool(re.search("[dy]|mmm", digits)) or not re.search(r"[hs]|\[m", digits)
        return NumberFormat(digits, shows_date=shows_date, shows_time=True)
    if re.search("[0#],+ *$", digits):  # Each comma shows the number in thousands, which `k` then names.
        unit = _without_scale(unit)
    is_padded = digits != "0" and _PADDED.fullmatch(digits)
    return NumberFormat(digits, unit) if unit or is_padded or "%" in digits else PLAIN


def _known_money(money: re.Match[str]) -> str:
    """A country's currency is only a label, so one that is not known here is left off."""
    try:
        parse_unit(money[1])
    except ValueError:
        return ""
    return money[0]


def _without_scale(unit: str) -> str:
    return _SCALE_WORD.sub("", unit, count=1).strip()


def format_shown(value: float, shown: str) -> NumberFormat | None:
    """The format that a cell's text reveals, for a cell that names none. None if the text is no number."""
    match = _SHOWN_NUMBER.fullmatch(" ".join(shown[:100].split()))
    if not match:
        return None
    before, digits, after = match.groups()
    unit = f"{before} {after}".strip()
    if unit and value and not _shows(digits, abs(value)):
        return NumberFormat("%") if unit == "%" else NumberFormat(unit=_without_scale(unit))
    return NumberFormat("" if unit else re.sub("[0-9]", "0", digits), unit)


def _shows(digits: str, value: float) -> bool:
    """False for a number that is shown in thousands, or in hundredths."""
    for mark in (".", ","):
        with suppress(ValueError):
            shown = parse_number(digits, "." if mark == "." else ",")
            if math.isclose(shown, value, abs_tol=0.5) and abs(shown - value) <= abs(shown - 100 * value):
                return True
    return False


def error_cell(text: str) -> FaultyCell:
    return FaultyCell.of(text or "#ERROR", f"holds the error {printable(text or '#ERROR')}")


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
    if not _FIRST_DAY <= days <= _LAST_DAY + 1:
        return FaultyCell.of(f"{days:g}", "holds a number that is too large for its date format")
    if _is_duration(days, form):
        return _time_cell(days * _DAY, form)
    # Excel counts a 29 February 1900.
    days += 1_462 if from_1904 else 0 < days < 60
    seconds = min(max(days, _FIRST_DAY + 2), _LAST_DAY) * _DAY
    return _date_cell(DAY_ZERO + timedelta(seconds=round(seconds)), seconds - round(seconds), form)


def _is_duration(days: float, form: NumberFormat) -> bool:
    """One of a day or more shows as a date in 1900, unless its format is [h]:mm."""
    if form.shows_date:
        return -1 < days < (366 if form.shows_clock else 1)
    return "[" in form.digits or days < 10_000


def _time_cell(seconds: float, form: NumberFormat) -> TimeCell:
    seconds = round(seconds, 3)
    cell = TimeCell(f"{seconds // 3600:.0f}:{seconds % 3600 // 60:02.0f}")
    cell.exact, cell.seconds = f"{seconds!r} s", seconds
    cell.shows_hours = "h" in form.digits or form.shows_date
    cell.shows_date = form.shows_date and ("y" in form.digits or not form.shows_clock)
    return cell


def _date_cell(moment: datetime, seconds_more: float, form: NumberFormat) -> str:
    text = str(moment)
    day = text.removesuffix(" 00:00:00")
    if abs(seconds_more) >= _DATE_NOISE:
        cell = FineDate(text if form.shows_clock else day)
        cell.seconds_more = seconds_more
        return cell
    return Midnight(day) if day != text and form.shows_clock else day


def iso_cell(text: str, form: NumberFormat | None, day_zero: datetime = DAY_ZERO) -> str:
    """A date, a time of day or a duration as ISO 8601 writes it. A duration may count from `day_zero`."""
    span, is_time = _ISO_DURATION.fullmatch(text), bool(re.match("T?[0-9]{2}:", text))
    if not (form and form.shows_time):
        form = number_format("[h]:mm" if span or is_time else "yyyy-mm-dd" + " h:mm" * ("T" in text))
    if span:
        sizes = zip(span.groups()[1:], (_DAY, 3600, 60, 1), strict=True)
        seconds = sum(float(part or 0) * size for part, size in sizes)
        return _date_or_time((-seconds if span[1] else seconds) / _DAY, form, from_1904=False)
    moment = datetime.fromisoformat(f"{day_zero:%Y-%m-%d}T{text.lstrip('T')}" if is_time else text)
    days = (moment.replace(tzinfo=None) - day_zero) / timedelta(1)
    if _is_duration(days, form) and days > -366:
        return _time_cell(days * _DAY, form)
    rounds_up = moment.microsecond >= 500_000 and days < _LAST_DAY - 1_462
    nearest = moment.replace(microsecond=0) + timedelta(seconds=rounds_up)
    return _date_cell(nearest, (moment - nearest).total_seconds(), form)
