"""Dates stored as bare numbers, such as `270302` or `09.2027`, and the layouts that they may have."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

SERIAL, UNIX = "serial", "unix"
PLAIN_LAYOUTS = ("yyyymmdd", "yyyymmddhhmm", "yyyymmddhhmmss")
"""Nothing else looks like these."""
LAYOUTS = (
    *PLAIN_LAYOUTS,
    *("yyyymmddhh", "ddmmyyyy", "mmddyyyy", "yymmdd", "ddmmyy", "mmddyy", "cyymmdd"),
    *("yyyyddd", "cyyddd", "yyddd", "yyyyww", "wwyyyy", "yyww", "ww.yyyy", "yyyy.ww"),
    *("yyyymm", "mmyyyy", "mm.yyyy", "yyyy.mm", SERIAL, UNIX),
)
"""`c` counts centuries from 1900, as IBM's systems do; `ddd` is the day of the year, and `ww` the week."""
PACKED = re.compile(r"[0-9]{4,14}|[0-9]{1,2}[./-]20[0-9]{2}|20[0-9]{2}[./-][0-9]{1,2}|[0-9]{5}[.,][0-9]+")
_PART = re.compile(r"(?<=hh)mm|yyyy|yy|ddd|dd|mm|ww|hh|ss|c|\.")
_NEAR = timedelta(730)
_FIRST_YEAR, _LAST_YEAR = 2000, 2098


def readings(text: str, near: date | None) -> dict[str, str]:
    """By layout, each date that the text may be, within two years of `near` or else in this century."""
    unpacked = ((layout, _unpack(text, layout)) for layout in (LAYOUTS if PACKED.fullmatch(text) else ()))
    return {
        layout: found[1]
        for layout, found in unpacked
        if found and (abs(found[0] - near) <= _NEAR if near else _FIRST_YEAR <= found[0].year <= _LAST_YEAR)
    }


def unpack(text: str, layout: str) -> str | None:
    """As ISO 8601 writes that moment, day, week or month. None if the text does not have the layout."""
    found = _unpack(text, layout)
    return found[1] if found else None


def in_words(unpacked: dict[str, str]) -> list[str]:
    """Such as `the week 2027-W09 (ww.yyyy)`, for each reading."""
    return [f"{_noun(layout)} {iso} ({layout})" for layout, iso in unpacked.items()]


def _noun(layout: str) -> str:
    if layout == SERIAL:
        return "a spreadsheet's number for"
    return "the week" if "ww" in layout else "the date" if "dd" in layout or layout == UNIX else "the month"


def _unpack(text: str, layout: str) -> tuple[date, str] | None:
    with suppress(ValueError, OverflowError):
        if layout == SERIAL and re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text):
            seconds = round(float(text.replace(",", ".")) * 86_400)
            moment = datetime(1899, 12, 30) + timedelta(seconds=seconds)
            return moment.date(), str(moment).removesuffix(" 00:00:00")
        if layout == UNIX and re.fullmatch("[0-9]{10}(?:[0-9]{3})?", text):
            moment = datetime.fromtimestamp(int(text[:10]), UTC)
            return moment.date(), str(moment)
        if layout not in (SERIAL, UNIX) and (match := _pattern(layout).fullmatch(text)):
            return _from_parts({name: int(digits) for name, digits in match.groupdict().items()})
    return None


@lru_cache
def _pattern(layout: str) -> re.Pattern[str]:
    def group(part: re.Match[str]) -> str:
        name = "minute" if layout[: part.start()].endswith("hh") else part[0]
        # A number loses its leading zero.
        least = 1 if part.start() == 0 and name in ("dd", "mm", "ww") else len(part[0])
        return "[./-]" if name == "." else f"(?P<{name}>[0-9]{{{least},{len(part[0])}}})"

    return re.compile(_PART.sub(group, layout))


def _from_parts(parts: dict[str, int]) -> tuple[date, str]:
    year = parts["yyyy"] if "yyyy" in parts else 1900 + 100 * parts.get("c", 1) + parts["yy"]
    if "ww" in parts:
        return date.fromisocalendar(year, parts["ww"], 1), f"{year}-W{parts['ww']:02}"
    if "ddd" in parts:
        day = date(year, 1, 1) + timedelta(parts["ddd"] - 1)
        if day.year != year:
            raise ValueError("the year has no such day")
        return day, str(day)
    clock = (parts.get(name, 0) for name in ("hh", "minute", "ss"))
    moment = datetime(year, parts["mm"], parts.get("dd", 1), *clock)  # type: ignore[arg-type]
    return moment.date(), str(moment)[: 19 if "hh" in parts else 10 if "dd" in parts else 7]
