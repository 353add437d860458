"""Dates, times of day, weekdays and time zones as people write them.

General date parsers guess at `03/04/2027` and fill in a missing year; these refuse to.
Every function raises ValueError with a cause fit to show.
"""

import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo

from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.core.work_calendar import DAY, Span
from recovery_cli.reading.values.numbers import tidy

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_FIRST_YEAR, _LAST_YEAR = 1900, 9000
_LONGEST_HOLIDAY = 366
_DAY_GROUPS = {
    **dict.fromkeys(["weekdays", "weekday"], "mon-fri"),
    **dict.fromkeys(["weekends", "weekend"], "sat-sun"),
    **dict.fromkeys(["all", "daily", "every day"], "mon-sun"),
    "m-f": "mon-fri",
}

# Patterns are compiled on first use, which spares the files that have no dates.
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH_NAME = r"(?P<month>[a-z]{3,9})\.?"
_YEAR = r"(?P<year>[0-9]{4})"
_DATES = (
    rf"{_YEAR}[-/.](?P<month>[0-9]{{1,2}})[-/.]{_DAY}\.?",
    rf"{_YEAR}[年년] ?(?P<month>[0-9]{{1,2}})[月월] ?{_DAY}[日일]",
    rf"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})",
    rf"{_DAY}\. ?(?P<month>[0-9]{{1,2}})\. ?{_YEAR}",
    rf"(?P<first>[0-9]{{1,2}})[-/](?P<second>[0-9]{{1,2}})[-/]{_YEAR}",
    rf"{_DAY}\.?[-/ ]?(?:of )?{_MONTH_NAME},?[-/ ]?{_YEAR}",
    rf"{_MONTH_NAME}[-/ ]{_DAY},?[-/ ]{_YEAR}",
    rf"{_YEAR}[-/ ]{_MONTH_NAME}[-/ ]{_DAY}",
)
_WEEK_WORD = r"(?:w|wk|week|cw|kw|woche|sem|semaine|semana|uke|vecka)\.? ?"
_WEEKS = (
    rf"{_YEAR}[-/. ]?{_WEEK_WORD}(?P<week>[0-9]{{1,2}})",
    rf"{_WEEK_WORD}(?P<week>[0-9]{{1,2}})(?:[-/.]|,? (?:of )?){_YEAR}",
)
_WEEKDAY_FIRST = r"(?:(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\.?,? )?"
_REST = r"(?:(?:[t_]|,? (?:at |[-@] )?)(?P<rest>.+))?"
_TIME_FIRST = r"^([0-9]{1,2}(?::[0-9]{2}){1,2}(?: ?[ap]m)?|[0-9]{1,2} ?[ap]m),? (?:on )?(.+)"
_TIME = r"([0-9]{1,2})(?:[:.h]?([0-9]{2})(?::?([0-9]{2})(?:[.,][0-9]+)?)?)? ?(?:([ap])\.?m\.?|h|hrs?|uhr)?"
_OFFSET = r"(?:z|utc|gmt|(?:utc|gmt)?(?P<sign>[-+])(?P<hours>[0-9]{1,2})(?::?(?P<minutes>[0-5][0-9]))?)"
_RANGE = r" ?(?:-|—|\.\.|\b(?:to|through|thru|until)\b) ?"
_DATE_RANGE = r"(?i) (?:-|to|through|thru|until) | ?(?:—|\.\.) ?"
_CLOCK_TIME = r"(?:[0-9]{1,2}[:.h][0-9]{2}(?: ?[ap]m)?|[0-9]{1,2} ?[ap]m|noon|midnight)"
_ENDS_IN_HOURS = rf"(?i)(.*?[0-9m])(?:,? (?:from |and )?|,|t)({_CLOCK_TIME}{_RANGE}{_CLOCK_TIME})"


def parse_dates(text: str) -> list[date]:
    """One date, or each of a range such as `2026-12-24 to 2026-12-31`."""
    days = []
    for edge in re.split(_DATE_RANGE, tidy(text.replace("–", " - ")), maxsplit=1):
        day, rest = _leading_date(edge)
        if rest and not re.fullmatch(r"0?0:00(:00)?", rest):
            raise ValueError(f"{quoted(text)} must be a date, alone or with hours such as 10:00-14:00")
        days.append(day)
    length = (days[-1] - days[0]).days
    if not 0 <= length <= _LONGEST_HOLIDAY:
        raise ValueError(f"{quoted(text)} must end after it starts, and within a year")
    return [days[0] + timedelta(step) for step in range(length + 1)]


def parse_dated_hours(text: str) -> list[tuple[date, tuple[Span, ...]]]:
    """As `parse_dates`, each with the hours that follow, if any: `2027-12-24 10:00-14:00`."""
    rest = tidy(text)
    hours: list[Span] = []
    while match := re.fullmatch(_ENDS_IN_HOURS, rest):
        rest = match[1]
        hours.insert(0, parse_shift(match[2]))
    return [(day, tuple(hours)) for day in parse_dates(rest if hours else text)]


def looks_like_date(text: str) -> bool:
    """Tells a date, even a faulty one, from a duration."""
    pattern = r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]|[0-9]\. ?[0-9]{1,2}\. ?[0-9]{2}|[0-9]{8}[t ][0-9]|"
    pattern += rf"^(?:[0-9]{{4}}[-/. ]?)?{_WEEK_WORD}[0-9]|"
    return bool(re.search(pattern + "|".join(month[:3] for month in _MONTHS), text[:50].lower()))


def parse_week(text: str) -> date | None:
    """The Monday of a calendar week as ISO 8601 counts them, such as `2027-W09`. None for any other text."""
    lowered = tidy(text).lower()
    if re.fullmatch(_WEEK_WORD + "[0-9]{1,2}(?:[-/. ][0-9]{2})?", lowered):
        raise ValueError(f"the week {quoted(text)} needs its year in full, as in 2027-W09")
    match = next(filter(None, (re.fullmatch(form, lowered) for form in _WEEKS)), None)
    if match and not _FIRST_YEAR <= int(match["year"]) <= _LAST_YEAR:
        raise ValueError(f"{quoted(text)}: the year must be from {_FIRST_YEAR} to {_LAST_YEAR}")
    try:
        return date.fromisocalendar(int(match["year"]), int(match["week"]), 1) if match else None
    except ValueError:
        raise ValueError(f"{quoted(text)}: there is no such week") from None


def parse_moment(text: str) -> datetime:
    """A date alone means its first moment. The result has a time zone only if the text has an offset."""
    day, rest = _leading_date(text)
    zone = None
    if match := re.fullmatch(f"(.+?) ?{_OFFSET}", rest):
        rest, zone = match[1], _fixed_zone(match, text)
    elif named := re.fullmatch(r".*[0-9m] ([a-z]{2,4}t|[a-z]+/[a-z_]+)", rest):
        raise ValueError(f"leave out {quoted(named[1])}; the time zone goes in calendar.timezone")
    if rest == "midnight":
        raise ValueError(f"{quoted(text)} is ambiguous; write 00:00 for the day's start or 24:00 for its end")
    return datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(seconds=time_of_day(rest or "0"))


def in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """A moment as written, on the plant's clocks."""
    if zone is None:
        return moment
    if moment.tzinfo:
        return moment.astimezone(zone)
    local = moment.replace(tzinfo=zone)
    if local.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != moment:
        raise ValueError(f"{moment:%Y-%m-%d %H:%M} does not exist in {zone}: the clocks skip that hour")
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValueError(
            f"{moment:%Y-%m-%d %H:%M} is ambiguous in {zone}: the clocks repeat that hour; "
            f"add the offset, {local:%z} or {local.replace(fold=1):%z}"
        )
    return local


def _leading_date(text: str) -> tuple[date, str]:
    lowered = re.sub(_TIME_FIRST, r"\2 \1", tidy(text).lower())
    lowered = re.sub("^([0-9]{8})([0-9]{4}|[0-9]{6})$", r"\1t\2", lowered)
    lowered = re.sub(
        r"-([0-9]{2})\.([0-9]{2})\.([0-9]{2}(?:\.[0-9]+)?)$", r" \1:\2:\3", lowered
    )  # As in Db2.
    match = next(
        filter(None, (re.fullmatch(_WEEKDAY_FIRST + form + _REST, lowered) for form in _DATES)), None
    )
    if match is None:
        raise ValueError(f"{quoted(text)} is not a date with a four-digit year, such as 2026-12-21 09:30")
    parts, year = match.groupdict(), int(match["year"])
    if "first" in parts:
        month, day = _settle_order(text, int(parts["first"]), int(parts["second"]), year)
    else:
        written = parts["month"]
        month, day = int(written) if written.isdigit() else 1 + _index(written, _MONTHS), int(parts["day"])
    if not _FIRST_YEAR <= year <= _LAST_YEAR:
        raise ValueError(f"{quoted(text)}: the year must be from {_FIRST_YEAR} to {_LAST_YEAR}")
    try:
        found = date(year, month, day)
    except ValueError:
        raise ValueError(f"{quoted(text)}: there is no such date") from None
    if parts["weekday"] and _index(parts["weekday"], WEEKDAYS) != found.weekday():
        raise ValueError(f"{quoted(text)}: that date is a {WEEKDAYS[found.weekday()].title()}")
    return found, parts["rest"] or ""


def _settle_order(text: str, first: int, second: int, year: int) -> tuple[int, int]:
    """The month and the day of a date with slashes or hyphens."""
    if first != second and 0 < first <= 12 and 0 < second <= 12:
        readings = f"{year}-{second:02}-{first:02} or {year}-{first:02}-{second:02}"
        raise ValueError(f"{quoted(text)} is ambiguous; write {readings}")
    return min(first, second), max(first, second)


def _index(word: str, names: tuple[str, ...]) -> int:
    matches = [index for index, name in enumerate(names) if len(word) > 1 and name.startswith(word)]
    if len(matches) != 1:
        kind = "day" if names is WEEKDAYS else "month"
        raise ValueError(f"unknown {kind} {quoted(word)}{suggestion(word, [name.title() for name in names])}")
    return matches[0]


def time_of_day(text: str) -> int:
    """In seconds after midnight, up to and including 24:00."""
    match = re.fullmatch(_TIME, {"noon": "12"}.get(text, text))
    if match:
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        on_the_dial = not match[4] or 1 <= hour <= 12
        if match[4]:
            hour = hour % 12 + (12 if match[4] == "p" else 0)
        seconds = hour * 3600 + minute * 60 + second
        if on_the_dial and minute < 60 and second < 60 and seconds <= DAY:
            return seconds
    raise ValueError(f"{quoted(text)} is not a time of day, such as 09:30 or 2:15 pm")


def parse_shift(text: str) -> tuple[int, int]:
    """Start and end in seconds after midnight. An end at or before the start is on the next day."""
    edges = re.split(_RANGE, tidy(text).lower().replace("noon", "12pm").replace("midnight", "12am"))
    if len(edges) != 2:
        raise ValueError(f"{quoted(text)} is not a shift, such as 06:00-14:00")
    start, end = time_of_day(edges[0]) % DAY, time_of_day(edges[1])
    # `9-5` and `2-10 pm` mean eight hours to their writer, and twenty on a 24-hour clock.
    first, second = (bool(re.search("[ap]", edge)) for edge in edges)
    casual = edges[0][0] != "0" and edges[1][0] != "0" and end < start <= DAY / 2
    if (second and not first and start < DAY / 2) or (first and not second) or (casual and not second):
        raise ValueError(f"{quoted(text)} is ambiguous; write both times on a 24-hour clock, as 09:00-17:00")
    return start, end if end > start else end + DAY


def parse_weekdays(text: str) -> list[int]:
    """Days and ranges with spaces between, such as `Mon-Thu Sat`. Monday is 0."""
    lowered = re.sub(_RANGE, "-", tidy(text).lower())
    days: list[int] = []
    for span in _DAY_GROUPS.get(lowered, lowered).split() or [""]:
        # The final s is that of Mondays, Weds and Thurs.
        edges = [_index(re.sub(r"(?<=...)s?\.?$|\.$", "", edge), WEEKDAYS) for edge in span.split("-")]
        if len(edges) == 2:
            edges = [(edges[0] + step) % 7 for step in range((edges[1] - edges[0]) % 7 + 1)]
        days += edges
    return days


def parse_zone(text: str) -> tzinfo:
    """A name of the IANA database in any letter case, or a fixed offset such as `UTC+1`."""
    import difflib
    import zoneinfo

    if offset := re.fullmatch(_OFFSET, tidy(text).lower().replace(" ", "")):
        return _fixed_zone(offset, text)
    name = tidy(text).replace(" ", "_")
    if re.fullmatch(r"[A-Za-z][\w+-]*(/[\w+-]+)*", name, re.ASCII):
        try:
            return zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, OSError, ValueError):
            pass
    known = {zone.lower(): zone for zone in sorted(zoneinfo.available_timezones())}
    if name.lower() in known:
        return zoneinfo.ZoneInfo(known[name.lower()])
    known |= {lowered.rpartition("/")[2]: zone for lowered, zone in known.items()}
    near = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.8)
    hint = f"did you mean {quoted(known[near[0]])}?" if near else "expected a name such as Europe/Berlin"
    raise ValueError(f"unknown time zone {quoted(text)}; {hint}")


def _fixed_zone(match: re.Match[str], text: str) -> tzinfo:
    offset = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    if offset > timedelta(hours=14):
        raise ValueError(f"{quoted(text)} has an offset of more than 14 hours")
    return timezone(-offset if match["sign"] == "-" else offset)
