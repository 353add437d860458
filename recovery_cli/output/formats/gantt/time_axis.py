"""The chart's time: working time, with room made for the extra shifts, in which that stands still."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from itertools import accumulate
from math import ceil, isnan

from matplotlib.ticker import MaxNLocator

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Shift
from recovery_cli.output.figures import quantity

_MOST_TICKS = 14
_MOST_DAYS_WALKED = 400


def room_for(shifts: Iterable[Shift]) -> dict[float, float]:
    """For lines that each keep their own time in extra shifts."""
    worked: dict[float, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for shift in shifts:
        worked[shift.at][shift.line] += shift.length
    return {at: max(worked[at].values()) for at in sorted(worked)}


class TimeAxis:
    def __init__(self, clock: Clock, gaps: dict[float, float]) -> None:
        self._clock, self._second = clock, clock.convert(1, "second")
        self.gaps = gaps
        """The room made at each working time, in order."""
        self._times, self._added = list(self.gaps), [0.0, *accumulate(self.gaps.values())]

    def before(self, moment: float) -> float:
        """The place of a working time, to the left of any extra shifts at it."""
        return moment + self._added[bisect_left(self._times, moment - self._second / 2)]

    def after(self, moment: float) -> float:
        return moment + self._added[bisect_right(self._times, moment + self._second / 2)]

    def place(self, moment: float, into_shift: float, *, ending: bool) -> float:
        """For a run's time and its entry of `TimedRuns.in_shifts`."""
        if isnan(into_shift):
            return self.before(moment) if ending else self.after(moment)
        return self.before(moment) + into_shift

    def ticks(self, first: float, last: float, origin: str) -> tuple[dict[float, str], str]:
        """The label at each place between two working times, and the axis's title."""
        clock = self._clock
        if last - first >= 2 * clock.day and (days := self._working_days(first, last)):
            return days, "Working days, each marked at its start"
        units = (("days", clock.day), ("hours", clock.hour), ("minutes", clock.hour / 60))
        unit, size = next((each for each in units if last - first >= 3 * each[1]), units[-1])
        steps = MaxNLocator(11, steps=[1, 2, 5, 10], integer=True).tick_values(first / size, last / size)
        labels = {}
        for step in (float(step) for step in steps if first <= step * size <= last):
            moment = clock.moment(step * size)
            date = f"\n{moment:%a %d %b}\n{moment:%H:%M}" if moment else ""
            labels[self.after(step * size)] = quantity(step) + date
        return labels, f"Working {unit} since the {origin}"

    def _working_days(self, first: float, last: float) -> dict[float, str]:
        clock = self._clock
        start, end = clock.moment(first), clock.moment(last)
        if not (start and end) or (end - start).days > _MOST_DAYS_WALKED or end.year == datetime.max.year:
            return {}
        dates = [start.date() + timedelta(days) for days in range((end - start).days + 2)]
        # Days off begin at the same working time as the next working day, which comes last.
        begins = {clock.time_of(datetime.combine(date, time(), start.tzinfo)): date for date in dates}
        days = [(at, clock.moment(at)) for at in begins if first <= at <= last]
        kept = days[:: ceil(len(days) / _MOST_TICKS) or 1]
        return {self.after(at): f"{moment:%a}\n{moment:%d %b}" for at, moment in kept if moment}
