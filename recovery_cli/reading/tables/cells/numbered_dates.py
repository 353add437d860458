"""The bare numbers in a column of dates: read as the dates that they plainly are, or refused."""

import calendar
import re
from datetime import date

from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.dates import looks_like_date
from recovery_cli.reading.values.packed_dates import PACKED, PLAIN_LAYOUTS, SERIAL, in_words, readings, unpack

NO_DATE = "is a database's way to say that there is no date, and counts as empty"
_PERIODS = {"week": "ww", "wk": "ww", "month": "mm"}
_BARE = re.compile("[0-9]+(?:[.,][0-9]+)?")
_SAYS_DATE = re.compile(r"(?i)dat[aeu]|termin|fecha|deadline")


def settle_numbers(entries: list[TableRow], column: Column, header: Header, stopped: date | None) -> None:
    """`entries` are those with a value in the column, and `stopped` is the day of the first stop."""
    key, layout = column.key, column.meaning.layout
    period = _PERIODS.get(column.unit.lower().strip("()[]"), "")
    if column.unit and not period:
        return
    numbers = dict.fromkeys(entry[key] for entry in entries if PACKED.fullmatch(entry[key]))
    may_be_duration = header.titles.measure(key) is not None
    has_dates = any(looks_like_date(entry[key]) for entry in entries)
    says_date = has_dates or not may_be_duration or bool(_SAYS_DATE.search(column.title))
    # A log may reach back many years.
    found = {number: readings(number, stopped if may_be_duration else None) for number in numbers}
    shared = [name for name in next(iter(found.values()), ()) if all(name in each for each in found.values())]
    fitting = [name for name in shared if name in PLAIN_LAYOUTS] or [
        name for name in shared if not period or (period in name and "dd" not in name)
    ]
    is_meant = bool(
        fitting
        and (stopped or not may_be_duration)
        and (says_date or period or fitting[0] in PLAIN_LAYOUTS or _are_no_durations(list(numbers)))
    )
    if not layout and is_meant and len(fitting) == 1 and fitting != [SERIAL]:
        layout = fitting[0]
        if layout not in PLAIN_LAYOUTS:
            _warn_of_layout(next(iter(numbers)), layout, column, header)
    for entry in entries:
        cell = entry[key]
        # A system that keeps dates as numbers writes 0 where it has none.
        if cell == "0" and (layout or has_dates):
            entry[key] = None
            header.findings.warn(entry.where(key), key, f'"0" {NO_DATE}', "dates count as empty")
        elif cell in numbers and layout:
            unpacked = unpack(cell, layout)
            fault = FaultyCell.of(cell, f"{quoted(cell)} is no date of the form {layout}")
            entry[key] = _a_day_of(unpacked, is_last=key == "due") if unpacked else fault
        elif cell in numbers and (is_meant or (says_date and SERIAL in readings(cell, None))):
            meant = {name: found[cell][name] for name in fitting} if is_meant else readings(cell, None)
            entry[key] = FaultyCell.of(cell, _ambiguity(cell, meant, column, header))
    bare = [
        entry for entry in entries if type(entry[key]) is not FaultyCell and _BARE.fullmatch(entry[key] or "")
    ]
    if bare and says_date and stopped and may_be_duration and not period:
        cause = (
            f"{bare[0][key]} is no date, and is read as so much time since the stop; if that is meant, "
            f'put its unit after the key under columns, as in "{key} (h)"'
        )
        header.findings.warn(bare[0].where(key), key, cause)
    if period and not is_meant and not layout and column.unit[0] not in "([":
        cause = (
            f"column {quoted(column.title)} is read as the time since the stop, and not as a "
            f"{column.unit.lower()} of the year; write dates such as 2027-W09, or put the unit in brackets"
        )
        header.findings.warn(header.place(column.index), "", cause)


def _are_no_durations(numbers: list[str]) -> bool:
    """`09.2027` is none, nor is a whole column of such numbers."""
    with_year = [number for number in numbers if not number.isdecimal() and "20" in number]
    return len(with_year) > 1 or any(n[0] == "0" or re.search("[/-]", n) for n in numbers)


def _a_day_of(unpacked: str, *, is_last: bool) -> str:
    """A month becomes its first or last day."""
    if not re.fullmatch("[0-9]{4}-[0-9]{2}", unpacked):
        return unpacked
    return f"{unpacked}-{calendar.monthrange(*map(int, unpacked.split('-')))[1] if is_last else 1:02}"


def _warn_of_layout(number: str, layout: str, column: Column, header: Header) -> None:
    (meant,) = in_words({layout: unpack(number, layout) or ""})
    cause = (
        f"{number} is read as {meant}, and so are the other numbers under {quoted(column.title)}; "
        f"to settle it, {header.reading_as(column.index, f'{column.key} ({layout})')}"
    )
    header.findings.warn(header.place(column.index), "", cause)


def _ambiguity(cell: str, meant: dict[str, str], column: Column, header: Header) -> str:
    header.meant[column.index] = f"{column.key} ({next(iter(meant))})"
    others = ["so much time since the stop"] * (header.titles.measure(column.key) is not None)
    return (
        f"{cell} may be {listed([*in_words(meant), *others], 'or')}; "
        "under columns, put the form or a unit after the key"
    )
