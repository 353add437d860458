"""One axis of real time, on which nights and weekends have their length.

A real moment counts from the first stop, in the problem's time unit.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from recovery_cli.core.clock import Clock, Moment
from recovery_cli.core.line_hours import on_the_day
from recovery_cli.core.problem import Problem
from recovery_cli.core.size_limits import MAX_WEEKS_AHEAD
from recovery_cli.core.weekly_hours import WEEK

Period = tuple[float, float]
"""A start and an end."""


class Hours:
    """Periods in order and apart, and the time that passes in them. The last one has no end."""

    def __init__(self, periods: list[Period], instant: float) -> None:
        self.starts, self.ends = [start for start, _ in periods], [end for _, end in periods]
        self.passed = [0.0]
        """As each period starts."""
        for start, end in periods[:-1]:
            self.passed.append(self.passed[-1] + (end - start))
        self.instant = instant
        """Float error. Work that fills a period must not be put after the break by it."""

    def passed_by(self, moment: float) -> float:
        period = bisect_right(self.starts, moment) - 1
        if period < 0:
            return 0.0
        return self.passed[period] + min(moment, self.ends[period]) - self.starts[period]

    def ending(self, passed: float) -> float:
        """The first moment by which so much time has passed: at a break, the break's start."""
        period = max(bisect_left(self.passed, passed - self.instant) - 1, 0)
        return min(self.starts[period] + passed - self.passed[period], self.ends[period])

    def resuming(self, passed: float) -> float:
        """The last such moment: at a break, the break's end."""
        period = max(bisect_right(self.passed, passed + self.instant) - 1, 0)
        return self.starts[period] + max(passed - self.passed[period], 0.0)

    def next_open(self, moment: float) -> float:
        return max(moment, self.starts[bisect_right(self.ends, moment + self.instant)])

    def after(self, moment: float) -> Iterator[Period]:
        """What is left of the periods."""
        for period in range(bisect_right(self.ends, moment + self.instant), len(self.ends)):
            yield max(moment, self.starts[period]), self.ends[period]


class RealTime:
    """Converts between working time, real moments and dates. After `MAX_WEEKS_AHEAD` there are no breaks."""

    def __init__(self, clock: Clock, undated_shifts: tuple[Period, ...]) -> None:
        """An extra shift without a date, given by its `at` and length, makes a break that holds it."""
        self._clock, self._second = clock, clock.convert(1, "second")
        self.instant = 1e-8 * clock.hour
        self.week = WEEK * self._second
        self.hours = Hours(self._working_hours(), self.instant)
        """The plant's."""
        for at, length in undated_shifts:
            self._make_room(at, length)

    def at(self, working: float) -> float:
        """The real moment after so much working time: at a break, the break's start."""
        if working > self.instant:
            return self.hours.ending(working)
        past = self._clock.moment(working, ending=True) if working < -self.instant else None
        return min(working, 0.0) if past is None else self._since_stop(past)

    def working(self, moment: float) -> float:
        """The working time up to a real moment that is not before the first stop."""
        return self.hours.passed_by(moment)

    def of(self, moment: Moment) -> float:
        if moment.date is None:
            return self.at(moment.time)
        since_stop = self._since_stop(moment.date)
        if moment.time <= 0 or (last_worked := self._clock.moment(moment.time, ending=True)) is None:
            return since_stop
        into_break, at = since_stop - self._since_stop(last_worked), self.at(moment.time)
        is_break = self.hours.resuming(moment.time) > at + self._second / 2
        return at + (into_break if is_break and into_break >= self._second / 2 else 0.0)

    def of_date(self, date: datetime) -> float:
        return self.of(Moment(self._clock.time_of(date), date))

    def date(self, moment: float) -> datetime | None:
        """To the second. None without `stopped_at`, or past the year 9999."""
        working = self.working(moment)
        start = self._clock.moment(working, ending=True) if working > self.instant else self._clock.stopped_at
        if start is None:
            return None
        return _later(start, round((moment - self.at(working)) / self._second))

    def exact_date(self, moment: float) -> datetime | None:
        """With the fraction of a second that `of_date` needs to give the moment again."""
        if (date := self.date(moment)) is None:
            return None
        return _later(date, round((moment - self.of_date(date)) / self._second, 5))

    def weekly(self, start: int, until: float) -> Iterator[float]:
        """Each time that it is so many seconds after a Monday's midnight, from two weeks before the stop."""
        assert self._clock.stopped_at is not None
        monday = self._clock.stopped_at.date() - timedelta(self._clock.stopped_at.weekday())
        for week in range(-2, math.ceil(until / self.week) + 2):
            yield self.of_date(on_the_day(monday + timedelta(weeks=week), start, self._clock))

    def _since_stop(self, date: datetime) -> float:
        origin = self._clock.stopped_at
        assert origin is not None
        if origin.tzinfo is None:
            return (date - origin).total_seconds() * self._second
        zoned = date if date.tzinfo else date.replace(tzinfo=origin.tzinfo)
        return (zoned.timestamp() - origin.timestamp()) * self._second

    def _working_hours(self) -> list[Period]:
        clock, periods = self._clock, list[Period]()
        calendar = clock.calendar
        unbroken = calendar.seconds_a_week == WEEK and not (calendar.holidays or calendar.dated_hours)
        if clock.stopped_at is None or unbroken:
            return [(0.0, math.inf)]
        first = clock.stopped_at.date() - timedelta(1)
        for day in (first + timedelta(days) for days in range(7 * MAX_WEEKS_AHEAD)):
            for shift in calendar.hours_on(day):
                start, end = (self._since_stop(on_the_day(day, edge, clock)) for edge in shift)
                if periods and start <= periods[-1][1]:
                    periods[-1] = periods[-1][0], max(end, periods[-1][1])
                elif end > 0:
                    periods.append((max(start, 0.0), end))
        return [*periods[:-1], (periods[-1][0] if periods else 0.0, math.inf)]

    def _make_room(self, at: float, length: float) -> None:
        hours, start = self.hours, self.at(at)
        if (lacking := start + length - hours.resuming(at)) > self.instant:
            before = [(a, min(b, start)) for a, b in zip(hours.starts, hours.ends, strict=True) if a < start]
            self.hours = Hours(
                before + [(a + lacking, b + lacking) for a, b in hours.after(start)], self.instant
            )


def _later(date: datetime, seconds: float) -> datetime:
    since = timedelta(seconds=seconds)
    return (date.astimezone(UTC) + since).astimezone(date.tzinfo) if date.tzinfo else date + since


def real_time(problem: Problem) -> RealTime:
    shifts = {(s.at, s.length) for line in problem.lines for s in line.overtime if s.starts_at is None}
    return _laid_out(
        problem.clock, tuple(sorted(shifts)), problem.clock.stopped_at and problem.clock.stopped_at.tzinfo
    )


@lru_cache(maxsize=8)
def _laid_out(clock: Clock, undated_shifts: tuple[Period, ...], _zone: object) -> RealTime:
    """The zone is part of the key, as two dates in different zones are equal if they are the same instant."""
    return RealTime(clock, undated_shifts)
