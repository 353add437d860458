"""Makes the `Clock` from a file's time unit, calendar and date."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby, pairwise

from recovery_cli.core.clock import Clock
from recovery_cli.core.wording import listed
from recovery_cli.core.work_calendar import ALL_DAY, DAY, Calendar, Hours, Span, moved, without
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.dates import WEEKDAYS, in_zone

_LONGEST_BREAK = 90 * 60
_LONGEST_SHIFT = 12 * 3600
_EARLIEST_DAY_SHIFT = 5 * 3600
_MOST_SPANS = 48
_SHIFT_AS_UNIT = re.compile(r"(?i)(?:[0-9/(\[]|\b(?:per|an?|in)) ?shifts?\b")
_NEVER = "so the plant would never work"


class _CalendarError(Exception):
    """Its arguments are the key and the cause."""


def build_clock(top: Values, written: Values, findings: Findings) -> Clock | None:
    """None if anything that it rests on is in error."""
    try:
        calendar = _with_dates(_usual_week(written, findings), written, findings)
    except _CalendarError as error:
        findings.error(*written.at(error.args[0]), error.args[1])
        calendar = None
    stopped_at = top.get("stopped_at")
    if stopped_at:
        try:
            stopped_at = in_zone(stopped_at, written.get("timezone"))
        except ValueError as error:
            findings.error(*top.at("stopped_at"), str(error))
            return None
    elif not top.given("stopped_at"):
        for key in filter(written.get, ("holidays", "extra_days")):
            findings.warn(*written.at(key), "have no effect without stopped_at")
    if calendar is None or written.failed or top.failed & {"time_unit", "calendar", "stopped_at"}:
        return None
    _warn_of_halves(calendar, top, written, findings)
    return Clock(top["time_unit"], calendar, stopped_at)


def working_hours(calendar: Calendar) -> list[str]:
    """The calendar in words, a line for each run of like weekdays and for each kind of unusual date."""
    lines = []
    for hours, weekdays in groupby(range(7), key=calendar.usual_hours):
        first, *others = (WEEKDAYS[weekday][:3].title() for weekday in weekdays)
        lines.append(f"{'-'.join([first, *others[-1:]])}: {_shown(hours) or 'closed'}")
    unusual = dict(calendar.dated_hours)
    if holidays := sorted(calendar.holidays - unusual.keys()):
        lines.append(f"Holidays: {listed([str(day) for day in holidays])}")
    if unusual:
        days = [f"{day} ({_shown(hours) or 'closed'})" for day, hours in unusual.items()]
        lines.append(f"Other hours: {listed(days)}")
    return lines


def _usual_week(written: Values, findings: Findings) -> Calendar:
    for key in ("days", "shifts"):
        if key in written and not written[key]:
            raise _CalendarError(key, f"is empty, {_NEVER}")
    given = written.get("shifts", ALL_DAY)
    lists = given if isinstance(given, dict) else dict.fromkeys(range(7), given)
    for key, spans in (
        ("breaks", written.get("breaks", ())),
        *(("shifts", spans) for spans in lists.values()),
    ):
        if len(spans) > _MOST_SPANS:
            raise _CalendarError(key, f"more than the limit of {_MOST_SPANS} a day")
    as_written = {weekday: tuple(sorted(spans)) for weekday, spans in lists.items() if spans}
    nights = {
        spans: with_whole_night(spans, written, findings) for spans in dict.fromkeys(as_written.values())
    }
    shifts = {weekday: nights[spans] for weekday, spans in as_written.items()}
    days = _working_days(shifts, written, findings)
    for weekday, today in shifts.items():
        for earlier, later in pairwise([*today, *moved(shifts.get((weekday + 1) % 7, ())[:1], 1)]):
            if later[0] < earlier[1]:
                raise _CalendarError("shifts", f"{_shown([earlier, later])} overlap")
    usual = Counter(shifts[weekday] for weekday in sorted(days)).most_common(1)[0][0]
    calendar = Calendar(
        days=days,
        shifts=usual,
        weekday_shifts=tuple(sorted(day for day in shifts.items() if day[1] != usual)),
        breaks=tuple(sorted(written.get("breaks", ()))),
        days_per_year=written.get("days_per_year"),
    )
    if not all(map(calendar.usual_hours, days)):
        raise _CalendarError("breaks", "leave no working time in a day")
    for pause in calendar.breaks:
        if all(replace(calendar, breaks=(pause,)).less_breaks(hours) == hours for hours in shifts.values()):
            findings.warn(*written.at("breaks"), f"{_shown([pause])} lies in no shift, and has no effect")
    return calendar


def _working_days(shifts: dict[int, Hours], written: Values, findings: Findings) -> frozenset[int]:
    days = frozenset(written.get("days", shifts))
    if lacking := sorted(days - shifts.keys()):
        raise _CalendarError("shifts", f"gives none for {WEEKDAYS[lacking[0]].title()}, which days lists")
    if not days:
        raise _CalendarError("shifts", f"is empty, {_NEVER}")
    idle = shifts.keys() - days - {day.weekday() for day, _ in written.get("extra_days", ())}
    if idle and isinstance(written.get("shifts"), dict):
        names = listed([WEEKDAYS[weekday].title() for weekday in sorted(idle)])
        findings.warn(
            *written.at("shifts"), f"those of {names} are not worked; to work them, add that to days"
        )
    return days


def _is_break(earlier: Span, later: Span, start: int) -> bool:
    """Whether two spans look like parts of one shift that begins at `start`."""
    return 0 < later[0] - earlier[1] <= _LONGEST_BREAK and later[1] - start <= _LONGEST_SHIFT


def with_whole_night(shifts: Hours, written: Values, findings: Findings) -> Hours:
    """What follows a break after midnight belongs to the day on which the night began."""
    morning, night = list(shifts[:-1]), [shifts[-1]]
    while morning and _is_break(night[-1], part := moved(morning[:1], 1)[0], night[0][0]):
        if len(night) > 1 and morning[0][0] >= _EARLIEST_DAY_SHIFT:
            break
        night.append(part)
        del morning[0]
    if len(night) > 1:
        pauses = ", ".join(_shown([(first[1], second[0])]) for first, second in pairwise(night))
        cause = (
            f"{_shown(night)} are read as one night, which belongs to the day on which it starts; "
            "to settle it, "
            f"write {_shown([(night[0][0], night[-1][1])])} with breaks: [{pauses}]"
        )
        findings.warn(*written.at("shifts"), cause)
    return (*morning, *night)


def _with_dates(calendar: Calendar, written: Values, findings: Findings) -> Calendar:
    holidays = written.get("holidays", ())
    calendar = replace(calendar, holidays=frozenset(day for day, hours in holidays if not hours))
    usual = [calendar.usual_hours(weekday) for weekday in range(7)]
    dated: dict[date, Hours] = {}

    def hours_on(day: date) -> Hours:
        return dated.get(day, () if day in calendar.holidays else usual[day.weekday()])

    for day, hours in written.get("extra_days", ()):
        added = calendar.less_breaks(hours or calendar.shifts_on(day.weekday()))
        before = hours_on(day)
        for span in added:
            worked = [pause for days in (-1, 0, 1) for pause in moved(hours_on(day + timedelta(days)), days)]
            dated[day] = _few(sorted([*hours_on(day), *without([span], worked)]), "extra_days")
        if hours_on(day) == before:
            cause = f"{day} adds no working time; to shorten a day, list the hours off under holidays"
            findings.warn(*written.at("extra_days"), cause, "extra days add no working time")
    for day, hours in holidays:
        # The hours are those of the clock, so they may cut the night that began the day before.
        for days in (-1, 0, 1) if hours else ():
            other = day + timedelta(days)
            if (left := without(hours_on(other), moved(hours, -days))) != hours_on(other):
                dated[other] = _few(left, "holidays")
    unusual = sorted((day, hours) for day, hours in dated.items() if hours != calendar.hours_on(day))
    return replace(calendar, dated_hours=tuple(unusual))


def _few(hours: Sequence[Span], key: str) -> Hours:
    if len(hours) > 2 * _MOST_SPANS:
        raise _CalendarError(key, f"cut a day into more than the limit of {2 * _MOST_SPANS} parts")
    return tuple(hours)


def _warn_of_halves(calendar: Calendar, top: Values, written: Values, findings: Findings) -> None:
    halves = next((pair for pair in pairwise(calendar.shifts) if _is_break(*pair, pair[0][0])), None)
    if halves and calendar.seconds_a_shift and _counts_in_shifts(top.entry):
        (start, pause), (resumption, end) = halves
        cause = (
            f"{_shown(halves)} count as two shifts, so 1 shift is {calendar.seconds_a_shift / 3600:g} h; "
            f"if they are one, write {_shown([(start, end)])} with breaks: [{_shown([(pause, resumption)])}]"
        )
        findings.warn(*written.at("shifts"), cause)


def _counts_in_shifts(value: object) -> bool:
    """Whether any amount in this part of the file has the shift for its unit."""
    if isinstance(value, dict):
        return any(_counts_in_shifts(part) for key, part in value.items() if key != "name")
    if isinstance(value, list):
        return any(map(_counts_in_shifts, value))
    return isinstance(value, str) and bool(_SHIFT_AS_UNIT.search(f"{value} {getattr(value, 'unit', '')}"))


def _shown(hours: Iterable[Span]) -> str:
    def clock_time(second: int) -> str:
        return f"{second % DAY // 3600:02}:{second % 3600 // 60:02}"

    return listed(
        [f"{clock_time(start)}-{'24:00' if end == DAY else clock_time(end)}" for start, end in hours]
    )
