"""Working time: its units, and where it falls on the calendar."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from recovery_cli.core.work_calendar import Calendar, WorkingTime

TIME_UNITS = ("minute", "hour", "day", "week", "month", "year")


class Moment(NamedTuple):
    """A real moment. Without a date, one at a break between working hours is the break's start."""

    time: float
    """Working time since the first stop."""
    date: datetime | None = None
    """Set where the file gave it so, as it may lie between working hours."""


@dataclass(frozen=True)
class Clock:
    time_unit: str
    calendar: Calendar = field(default_factory=Calendar)
    stopped_at: datetime | None = None
    """The clock time of time 0. Its time zone, if it has one, is the plant's."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves the caches behind."""
        return Clock, (self.time_unit, self.calendar, self.stopped_at)

    @property
    def hour(self) -> float:
        """One working hour, in the time unit."""
        return self.convert(1, "hour")

    @property
    def day(self) -> float:
        """One working day, in the time unit."""
        return self.convert(1, "day")

    def convert(self, amount: float, unit: str) -> float:
        """So many of a time unit, `second`, `shift` or `quarter`, in the problem's time unit."""
        if unit == self.time_unit:
            return amount
        if unit not in self._seconds:
            raise ValueError("a shift is a unit only where calendar.shifts lists shifts of one length")
        return amount * self._seconds[unit] / self._seconds[self.time_unit]

    def moment(self, t: float, *, ending: bool = False) -> datetime | None:
        """The clock time, to the second, after `t` of working time. None without a date, or past 9999.

        Between two shifts this is the start of the next, or with `ending` the end of the last.
        """
        if self.stopped_at is None:
            return None
        working_time, origin = self._working_time
        try:
            return working_time.moment_at(round(origin + t * self._seconds[self.time_unit]), ending=ending)
        except (OverflowError, ValueError):
            return None

    def time_of(self, moment: datetime) -> float:
        """The working time from the first stop to a clock time. It needs `stopped_at`."""
        working_time, origin = self._working_time
        return (working_time.worked_by(moment) - origin) / self._seconds[self.time_unit]

    def worked_between(self, start: datetime, end: datetime) -> float:
        """The working time in a span of clock time, in the time unit. It needs no `stopped_at`."""
        working_time = self._working_time[0] if self.stopped_at else WorkingTime(self.calendar, start)
        return (working_time.worked_by(end) - working_time.worked_by(start)) / self._seconds[self.time_unit]

    def duration(self, t: float) -> str:
        """Such as `3 h 20 min`. Hours are working hours, and never become days, whose length varies."""
        seconds = abs(t) * self._seconds[self.time_unit]
        if round(seconds, 3) == 0:
            return "0 min"
        if seconds < 59.5:
            text = f"{seconds:.2g} s"
        else:
            hours, minutes = divmod(round(seconds / 60), 60)
            text = " ".join([f"{hours:,} h"] * (hours > 0) + [f"{minutes} min"] * (minutes > 0))
        return f"-{text}" if t < 0 else text

    @cached_property
    def _seconds(self) -> dict[str, float]:
        calendar = self.calendar
        day = calendar.seconds_a_day
        year = day * (calendar.days_per_year or 365 * len(calendar.days) / 7)
        seconds = dict(
            zip(TIME_UNITS, (60, 3600, day, day * len(calendar.days), year / 12, year), strict=True)
        )
        if calendar.seconds_a_shift:
            seconds["shift"] = calendar.seconds_a_shift
        return {"second": 1, "quarter": year / 4, **seconds}

    @cached_property
    def _working_time(self) -> tuple[WorkingTime, float]:
        if self.stopped_at is None:
            raise ValueError("a date needs stopped_at, the date and time of the first stop")
        working_time = WorkingTime(self.calendar, self.stopped_at)
        return working_time, working_time.worked_by(self.stopped_at)
