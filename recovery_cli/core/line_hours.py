"""A line's extra shifts and closures, one by one."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Closure, Line, Shift, WeeklyHours
from recovery_cli.core.size_limits import MAX_WEEKS_AHEAD


def extra_shifts(line: Line, clock: Clock, horizon: float) -> list[Shift]:
    """In order of time: every dated one, and the weekly ones up to `horizon` of working time.

    A weekly one is not on offer on a holiday, on an extra working day that covers it, or in a dated closure.
    """
    shifts = list(line.overtime)
    for rule, start, end in occurrences(line.weekly_overtime, clock, horizon):
        if (
            clock.stopped_at is not None
            and start >= clock.stopped_at
            and start.date() not in clock.calendar.holidays
            and not clock.worked_between(start, end)
            and not any(overlaps(closure, start, end) for closure in line.closed)
        ):
            shifts.append(shift_between(line.name, start, end, rule.cost or 0.0, clock))
    return sorted(shifts, key=lambda shift: (shift.at, str(shift.starts_at)))


def closures(line: Line, clock: Clock, horizon: float) -> list[Closure]:
    """As for `extra_shifts`, without those that take no working time. They may overlap."""
    # Each later stop asks for a little more, so more is laid out than is asked for.
    ahead, zone = 2.0 ** math.frexp(horizon)[1], clock.stopped_at and clock.stopped_at.tzinfo
    laid_out = _weekly_closures(line.weekly_closed, clock, max(ahead, horizon), zone)
    weekly = (closure for closure in laid_out if closure.at <= horizon)
    return sorted((c for c in (*line.closed, *weekly) if c.length > 0), key=lambda closure: closure.at)


@lru_cache(maxsize=32)
def _weekly_closures(
    rules: tuple[WeeklyHours, ...], clock: Clock, horizon: float, _zone: object
) -> list[Closure]:
    """The zone is part of the key, as two dates in different zones are equal if they are the same instant."""
    return [closure_between(start, end, clock) for _, start, end in occurrences(rules, clock, horizon)]


def shift_between(line: str, start: datetime, end: datetime, cost: float, clock: Clock) -> Shift:
    """The extra shift, with its place in working time and its real length, both in the time unit."""
    seconds = end.timestamp() - start.timestamp() if start.tzinfo else (end - start).total_seconds()
    length = clock.convert(seconds, "second")
    return Shift(line=line, at=clock.time_of(start), length=length, cost=cost, starts_at=start, ends_at=end)


def closure_between(start: datetime, end: datetime, clock: Clock) -> Closure:
    """Only what lies after the first stop counts."""
    at = max(0.0, clock.time_of(start))
    return Closure(at=at, length=max(0.0, clock.time_of(end) - at), starts_at=start, ends_at=end)


def overlaps(period: Shift | Closure, start: datetime, end: datetime) -> bool:
    """By the clock on the wall, so never for a period that was given without a date."""
    if period.starts_at is None or period.ends_at is None:
        return False
    return period.starts_at < end and start < period.ends_at


def on_the_day(day: date, seconds: int, clock: Clock) -> datetime:
    """So long after that day's midnight, on the plant's clocks."""
    zone = clock.stopped_at.tzinfo if clock.stopped_at else None
    return datetime.combine(day, time(), zone) + timedelta(seconds=seconds)


def occurrences(
    rules: Sequence[WeeklyHours], clock: Clock, horizon: float
) -> Iterator[tuple[WeeklyHours, datetime, datetime]]:
    """Each rule's start and end, from the week before the stop until `horizon`."""
    if not rules or clock.stopped_at is None:
        return
    monday = clock.stopped_at.date() - timedelta(clock.stopped_at.weekday())
    for week in range(-1, MAX_WEEKS_AHEAD):
        if clock.time_of(on_the_day(monday + timedelta(weeks=week), 0, clock)) > horizon:
            return
        for rule in rules:
            day = monday + timedelta(rule.weekday, weeks=week)
            start = on_the_day(day, rule.start, clock)
            if clock.time_of(start) <= horizon:
                yield rule, start, on_the_day(day, rule.end, clock)
