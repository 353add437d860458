"""The dates of a table, which between them may show whether the day or the month comes first."""

import re
from datetime import date, timedelta

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import FaultyCell, TimeCell
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.dates import looks_like_date

_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})([-/])([0-9]{1,2})\2([0-9]{4}|(?<=/)[0-9]{2})\b(.*)")
_SHORT_YEAR = re.compile(r"([0-9]{1,2}[- ][A-Za-z]{3}[- ]|[0-9]{1,2}\.[0-9]{1,2}\.)([0-9]{2})((?: .*)?)")
_NO_DATE = re.compile(r"00[./-]00[./-]0000|0000-00-00.*|0{8}")
_PLACEHOLDER = re.compile(r"(?<![0-9])(?:0001|1753|1899|1900|2999|9999)(?![0-9])|^99991231$|^1970-01-01")
_SERIAL = re.compile(r"[3-7][0-9]{4}(?:[.,][0-9]+)?")
_COMPACT = re.compile(r"(20[0-9]{2})([01][0-9])([0-3][0-9])")
_MIDNIGHT = re.compile(r"(?i)(?<=[0-9])[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)$")
TIME_OF_DAY = re.compile(r"(?i)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?")


def settle_dates(entries: list[TableRow], header: Header) -> None:
    """Rewrites the dates that the table settles, and adds the times that have a column of their own."""
    keys = [key for key in header.columns if key in header.kind.dated]
    cells = [(entry, key) for entry in entries for key in keys if _is_readable(entry.get(key))]
    matches = [match for entry, key in cells if (match := _DAY_AND_MONTH.match(entry[key]))]
    orders = {int(match[1]) > 12 for match in matches if (int(match[1]) > 12) != (int(match[3]) > 12)}
    shown = orders.pop() if len(orders) == 1 else None
    for entry, key in cells:
        column, cell = header.columns[key], entry[key]
        day_first = shown if column.meaning.day_first is None else column.meaning.day_first
        says_date = not column.unit and (key not in ("due", "release") or "date" in column.title.lower())
        if _NO_DATE.fullmatch(cell):
            entry[key] = None
        elif _PLACEHOLDER.search(cell) and (looks_like_date(cell) or cell == "99991231"):
            entry[key] = None
            cause = f"{quoted(cell)} is a database's way to say that there is no date, and counts as empty"
            header.findings.warn(entry.where(key), key, cause, "dates count as empty")
        elif (match := _DAY_AND_MONTH.match(cell)) and day_first is not None:
            day, month = (match[1], match[3]) if day_first else (match[3], match[1])
            year = match[4] if len(match[4]) == 4 else _full_year(match[4], entry, key, header)
            entry[key] = f"{year}-{month:0>2}-{day:0>2}{match[5]}"
        elif match := _SHORT_YEAR.fullmatch(cell):
            entry[key] = f"{match[1]}{_full_year(match[2], entry, key, header)}{match[3]}"
        elif not column.unit and (match := _COMPACT.fullmatch(cell)):
            entry[key] = "-".join(match.groups())
        elif says_date and _SERIAL.fullmatch(cell):
            meant = date(1899, 12, 30) + timedelta(int(cell[:5]))
            cause = f"{cell} looks like a spreadsheet's number for {meant}; format the column as dates"
            entry[key] = FaultyCell.of(cell, cause)
    for key in keys:
        if f"{key}_time" in header.columns:
            for entry in entries:
                entry[key] = with_time(entry.get(key), entry.pop(f"{key}_time", None))
    if "due" in keys:
        _drop_idle_midnights(entries, header)
    for key in {"due", "release"} & {*keys}:
        _warn_of_calendar_numbers(header.columns[key], header)


def _full_year(digits: str, entry: TableRow, key: str, header: Header) -> str:
    cause = f"{quoted(entry[key])} is read as a date in 20{digits}; write the year in full to settle it"
    header.findings.warn(entry.where(key), key, cause, "years have two digits")
    return f"20{digits}"


def _warn_of_calendar_numbers(column: Column, header: Header) -> None:
    """Under `Due week`, 12 is likelier the twelfth week of the year than twelve weeks from now."""
    if (period := column.unit.lower()) in ("week", "wk", "month"):
        cause = (
            f"column {quoted(column.title)} is read as the time since the stop, and not as a {period} of the "
            f'year; write dates, or put the unit in brackets, as in "Due ({period}s)"'
        )
        header.findings.warn(header.place(column.index), "", cause)


def _drop_idle_midnights(entries: list[TableRow], header: Header) -> None:
    """Databases add 00:00 to a plain date, which would make every order due a day earlier."""
    dated = [entry for entry in entries if _is_readable(entry.get("due"))]
    if len(dated) > 1 and all(_MIDNIGHT.search(entry["due"]) for entry in dated):
        for entry in dated:
            entry["due"] = _MIDNIGHT.sub("", entry["due"])
        cause = (
            "every time is 00:00, so the dates count alone, and each order is on time all through its day; "
            "leave out the times, or write 23:59 of the day before"
        )
        header.findings.warn(dated[0].where("due"), "due", cause)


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
