"""The dates of a table, which between them may show whether the day or the month comes first."""

import re
from datetime import date

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.core.wording import quoted
from recovery_cli.core.work_calendar import DAY
from recovery_cli.reading.files.sheet import FaultyCell, Midnight, TimeCell
from recovery_cli.reading.tables.cells.numbered_dates import NO_DATE, settle_numbers
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.dates import in_zone, looks_like_date, parse_moment, parse_zone

_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})([-/])([0-9]{1,2})\2([0-9]{4}|(?<=/)[0-9]{2})\b(.*)")
_SHORT_YEAR = re.compile(r"([0-9]{1,2}[- ][A-Za-z]{3}[- ]|[0-9]{1,2}\.[0-9]{1,2}\.)([0-9]{2})((?: .*)?)")
_NO_DATE = re.compile(r"00[./-]00[./-]0000|0000-00-00.*|0{8}")
_PLACEHOLDER = re.compile(r"(?:19000101|(?:2099|[3-9]999)1231)[0-9]*|9{6,}")
_REAL_YEARS = range(1971, 2099)
_MIDNIGHT = re.compile(
    r"(?i)(?<=[0-9])[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)(?:Z|[-+][0-9:]{4,5})?$"
)
TIME_OF_DAY = re.compile(r"(?i)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?")


def settle_dates(entries: list[TableRow], header: Header, stopped: date | None) -> None:
    """Rewrites the dates that the table settles, and adds the times that have a column of their own.

    `stopped` is the day of the first stop.
    """
    keys = [key for key in header.columns if key in header.kind.dated]
    for key in keys:
        _drop_placeholders(entries, key, header)
        settle_numbers([e for e in entries if _is_readable(e.get(key))], header.columns[key], header, stopped)
    cells = [(entry, key) for entry in entries for key in keys if _is_readable(entry.get(key))]
    matches = [match for entry, key in cells if (match := _DAY_AND_MONTH.match(entry[key]))]
    orders = {int(match[1]) > 12 for match in matches if (int(match[1]) > 12) != (int(match[3]) > 12)}
    shown = orders.pop() if len(orders) == 1 else None
    for entry, key in cells:
        column, cell = header.columns[key], entry[key]
        day_first = shown if column.meaning.day_first is None else column.meaning.day_first
        if (match := _DAY_AND_MONTH.match(cell)) and day_first is not None:
            day, month = (match[1], match[3]) if day_first else (match[3], match[1])
            year = match[4] if len(match[4]) == 4 else _full_year(match[4], entry, key, header)
            entry[key] = f"{year}-{month:0>2}-{day:0>2}{match[5]}"
        elif match := _SHORT_YEAR.fullmatch(cell):
            entry[key] = f"{match[1]}{_full_year(match[2], entry, key, header)}{match[3]}"
    for key in keys:
        if f"{key}_time" in header.columns:
            for entry in entries:
                entry[key] = with_time(entry.get(key), entry.pop(f"{key}_time", None))
        dated = [entry for entry in entries if _is_readable(entry.get(key))]
        _settle_midnights(dated, key, header)
        _apply_zone(dated, header.columns[key])


def _drop_placeholders(entries: list[TableRow], key: str, header: Header) -> None:
    for entry in (entry for entry in entries if _is_readable(entry.get(key))):
        cell = entry[key]
        if _NO_DATE.fullmatch(cell):
            entry[key] = None
        elif _is_placeholder(cell, has_day="day" in header.columns):
            entry[key] = None
            subject = "the date, around 1900," if isinstance(cell, TimeCell) else quoted(cell)
            header.findings.warn(entry.where(key), key, f"{subject} {NO_DATE}", "dates count as empty")


def _is_placeholder(cell: str, *, has_day: bool) -> bool:
    """`has_day` is for a table in which a time of day may stand alone."""
    if isinstance(cell, TimeCell):
        return cell.shows_date and not (has_day and cell.seconds < DAY)
    year = re.search("(?<![0-9])[0-9]{4}(?![0-9])", re.sub("[0-9]+:.*", "", cell[:MAX_VALUE_LENGTH]))
    is_unreal = year and int(year[0]) not in _REAL_YEARS and looks_like_date(cell)
    return bool(is_unreal or _PLACEHOLDER.fullmatch(cell))


def _apply_zone(entries: list[TableRow], column: Column) -> None:
    """A date alone stays the plant's own day."""
    for entry in entries if column.meaning.zone else ():
        cell = entry[column.key]
        try:
            if ":" in cell and looks_like_date(cell) and not (moment := parse_moment(cell)).tzinfo:
                entry[column.key] = str(in_zone(moment, parse_zone(column.meaning.zone)))
        except ValueError as error:
            entry[column.key] = FaultyCell.of(cell, str(error))


def _full_year(digits: str, entry: TableRow, key: str, header: Header) -> str:
    cause = f"{quoted(entry[key])} is read as a date in 20{digits}; write the year in full to settle it"
    header.findings.warn(entry.where(key), key, cause, "years have two digits")
    return f"20{digits}"


def _settle_midnights(dated: list[TableRow], key: str, header: Header) -> None:
    """Databases add 00:00 to a plain date, which would make every order due a day earlier."""
    shown = [entry for entry in dated if isinstance(entry[key], Midnight)]
    typed = [entry for entry in dated if _MIDNIGHT.search(entry[key])]
    if shown and sum(":" in entry[key] for entry in dated) > len(typed):
        for entry in shown:
            entry[key] += " 00:00"
        if key == "due":
            cause = "shows 00:00 among other times, so it is the start of that day; for its end, write 23:59"
            header.findings.warn(shown[0].where(key), key, cause)
    elif key == "due" and len(typed) > 1 and len(typed) + len(shown) == len(dated):
        for entry in typed:
            entry[key] = _MIDNIGHT.sub("", entry[key])
        cause = (
            "every time is 00:00, so the dates count alone, and each order is on time all through its day; "
            "leave out the times, or write 23:59 of the day before"
        )
        header.findings.warn(typed[0].where(key), key, cause)


def with_time(day: str | None, time: str | None) -> str | None:
    if not (day and time and _is_readable(day)) or ":" in day:
        return day
    return time if isinstance(time, FaultyCell) else f"{day} {time_of_day(time)}"


def time_of_day(cell: str) -> str:
    if not isinstance(cell, TimeCell):
        return cell
    minutes, seconds = divmod(round(cell.seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _is_readable(cell: str | None) -> bool:
    return cell is not None and not isinstance(cell, FaultyCell)
