"""Real moments as a result tells them: in working time, as dates, and on a chart's axis."""

from datetime import datetime
from typing import NamedTuple

from recovery_cli.core.arrays import Flags
from recovery_cli.core.real_time import Hours, Period
from recovery_cli.model.placing.timetable import Timetable


class When(NamedTuple):
    time: float
    """Working time since the first stop."""
    date: datetime | None
    open_time: float
    """The same, but it goes on while any line works an extra shift."""


class Moments:
    def __init__(self, timetable: Timetable, worked: Flags) -> None:
        self._time = time = timetable.time
        self._shifts = [shift for shift, works in zip(timetable.shifts, worked, strict=True) if works]
        self.open = time.hours
        """The plant's working hours, and the extra shifts that are worked."""
        if self._shifts:
            periods: list[Period] = []
            for start, end in sorted([*time.hours.after(0.0), *self._shifts]):
                if periods and start <= periods[-1][1]:
                    periods[-1] = periods[-1][0], max(end, periods[-1][1])
                elif end > 0:
                    periods.append((max(start, 0.0), end))
            self.open = Hours(periods, time.instant)

    def when(self, moment: float) -> When:
        return When(self._time.working(moment), self._time.date(moment), self.open.passed_by(moment))

    def span(self, period: Period) -> Period:
        """In open time."""
        return self.open.passed_by(period[0]), self.open.passed_by(period[1])

    def spans(self, periods: list[Period]) -> tuple[Period, ...]:
        """Those that only a night or a weekend parts are one."""
        joined: list[Period] = []
        for start, end in map(self.span, periods):
            if joined and start <= joined[-1][1] + self._time.instant:
                start = joined.pop()[0]
            joined.append((start, end))
        return tuple(joined)

    def extra_time(self) -> tuple[tuple[float, float], ...]:
        """Each working time at which open time goes on, and for how long."""
        time, extra = self._time, {}
        for at in sorted({time.working(edge) for shift in self._shifts for edge in shift}):
            start, end = self.span((time.hours.ending(at) * (at > 0), time.hours.resuming(at)))
            if end > start + time.instant:
                extra[start] = at, end - start
        return tuple(extra.values())
