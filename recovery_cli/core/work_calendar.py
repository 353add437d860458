"""When a plant works, and the map between clock time and working time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import accumulate

DAY = 86_400
_EPOCH = datetime(1970, 1, 1)
_WEEKS_KEPT = 4_096

Span = tuple[int, int]
"""Start and end in seconds after a day's midnight. Those of a night lie after `DAY`."""
Hours = tuple[Span, ...]
"""In order and apart."""
ALL_DAY: Hours = ((0, DAY),)


def without(hours: Iterable[Span], pauses: Iterable[Span]) -> Hours:
    """What is left of the hours."""
    left = list(hours)
    for pause_start, pause_end in pauses:
        parts = (
            part
            for start, end in left
            for part in ((start, min(end, pause_start)), (max(start, pause_end), end))
        )
        left = [(start, end) for start, end in parts if start < end]
    return tuple(left)


def moved(hours: Iterable[Span], days: int) -> Hours:
    """The same hours so many days later, in seconds."""
    return tuple((start + days * DAY, end + days * DAY) for start, end in hours)


def _seconds(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


@dataclass(frozen=True, slots=True, kw_only=True)
class Calendar:
    days: frozenset[int] = frozenset(range(7))
    """Monday is 0. A shift belongs to the day on which it starts, for holidays too."""
    shifts: Hours = ALL_DAY
    """Of the usual working day, breaks included."""
    holidays: frozenset[date] = frozenset()
    days_per_year: float | None = None
    breaks: Hours = ()
    """Times of day, which recur every day."""
    weekday_shifts: tuple[tuple[int, Hours], ...] = ()
    """The weekdays whose shifts are not the usual ones."""
    dated_hours: tuple[tuple[date, Hours], ...] = ()
    """The hours worked on half holidays and extra days, without breaks, in order of date."""

    @property
    def seconds_a_day(self) -> float:
        """Of the mean working day."""
        return self.seconds_a_week / len(self.days)

    @property
    def seconds_a_week(self) -> int:
        return sum(_seconds(self.usual_hours(weekday)) for weekday in self.days)

    @property
    def seconds_a_shift(self) -> int | None:
        """Without its breaks. None unless the usual day has shifts, all equally long."""
        lengths = {_seconds(self.less_breaks((shift,))) for shift in self.shifts}
        return lengths.pop() if len(lengths) == 1 and self.shifts != ALL_DAY else None

    def shifts_on(self, weekday: int) -> Hours:
        """The shifts of that weekday if it is worked, breaks included."""
        return next((shifts for day, shifts in self.weekday_shifts if day == weekday), self.shifts)

    def usual_hours(self, weekday: int) -> Hours:
        """The hours worked on that weekday in a week with no holiday."""
        return self.less_breaks(self.shifts_on(weekday)) if weekday in self.days else ()

    def hours_on(self, day: date) -> Hours:
        """The hours worked that belong to a date."""
        index = bisect_left(self.dated_hours, (day,))
        if index < len(self.dated_hours) and self.dated_hours[index][0] == day:
            return self.dated_hours[index][1]
        return () if day in self.holidays else self.usual_hours(day.weekday())

    def less_breaks(self, shifts: Hours) -> Hours:
        return without(shifts, (pause for days in (-1, 0, 1) for pause in moved(self.breaks, days)))


@dataclass(frozen=True, slots=True)
class _Week:
    starts: list[float]
    """Of each shift, as timestamps."""
    worked: list[float]
    """Seconds worked in this week before each shift, and last of all in the whole week."""


class WorkingTime:
    """Counts working seconds from the Monday of the week of `origin`.

    A week without a holiday, an extra day or a clock change has the usual length, so only the others are laid
    out shift by shift. Methods raise OverflowError or ValueError outside the years 1 to 9999.
    """

    def __init__(self, calendar: Calendar, origin: datetime) -> None:
        self._calendar = calendar
        self._zone: tzinfo | None = origin.tzinfo
        self._monday = datetime.fromordinal(origin.toordinal() - origin.weekday())
        self._usual_week = calendar.seconds_a_week
        unusual_days = (*calendar.holidays, *(day for day, _ in calendar.dated_hours))
        self._unusual_weeks = {self._week_of(day) for day in unusual_days}
        self._weeks: dict[int, _Week] = {}
        self._ahead = [0.0]
        self._behind = [0.0]

    def worked_by(self, moment: datetime) -> float:
        stamp = self._timestamp(moment)
        # A Sunday night shift belongs to the week before.
        first = self._week_of(moment.astimezone(self._zone) if moment.tzinfo else moment) - 1
        total = self._before(first)
        for week in map(self._week, (first, first + 1)):
            for start, before, after in zip(week.starts, week.worked, week.worked[1:], strict=False):
                total += min(max(stamp - start, 0), after - before)
        return total

    def moment_at(self, worked: float, *, ending: bool) -> datetime:
        # Shifts change on whole seconds, so half a second back lies in the shift that just ended.
        inside = worked - 0.5 if ending else worked
        number = int(inside // self._usual_week)
        self._monday + timedelta(weeks=number)  # Fails at once for a time beyond the calendar.
        while (short := inside - self._before(number + 1)) >= 0:
            number += 1 + int(short // self._usual_week)
        while inside < self._before(number):
            number -= 1
        week, into_week = self._week(number), worked - self._before(number)
        shift = (bisect_left if ending else bisect_right)(week.worked, into_week) - 1
        moment = _EPOCH + timedelta(seconds=week.starts[shift] + into_week - week.worked[shift])
        return moment.replace(tzinfo=UTC).astimezone(self._zone) if self._zone else moment

    def _week_of(self, day: date) -> int:
        return (day.toordinal() - self._monday.toordinal()) // 7

    def _timestamp(self, moment: datetime) -> float:
        if self._zone is None:
            return (moment - _EPOCH).total_seconds()
        return (moment if moment.tzinfo else moment.replace(tzinfo=self._zone)).timestamp()

    def _before(self, week: int) -> float:
        while len(self._ahead) <= week:
            self._ahead.append(self._ahead[-1] + self._length(len(self._ahead) - 1))
        while len(self._behind) <= -week:
            self._behind.append(self._behind[-1] - self._length(-len(self._behind)))
        return self._ahead[week] if week >= 0 else self._behind[-week]

    def _length(self, week: int) -> float:
        if week in self._unusual_weeks or self._clocks_change(week):
            return self._week(week).worked[-1]
        return self._usual_week

    def _clocks_change(self, week: int) -> bool:
        if self._zone is None:
            return False
        monday = self._monday + timedelta(weeks=week)
        return self._zone.utcoffset(monday - timedelta(1)) != self._zone.utcoffset(monday + timedelta(8))

    def _week(self, number: int) -> _Week:
        if number not in self._weeks:
            if len(self._weeks) >= _WEEKS_KEPT:
                self._weeks.clear()
            self._weeks[number] = self._lay_out(number)
        return self._weeks[number]

    def _lay_out(self, number: int) -> _Week:
        starts: list[float] = []
        lengths: list[float] = []
        for weekday in range(7):
            midnight = self._monday + timedelta(days=7 * number + weekday)
            for shift in self._calendar.hours_on(midnight.date()):
                start, end = (self._timestamp(midnight + timedelta(seconds=edge)) for edge in shift)
                # A shift that starts or ends in an hour that the clocks skip must not overlap the next.
                start = max(start, starts[-1] + lengths[-1]) if starts else start
                if end > start:
                    starts.append(start)
                    lengths.append(end - start)
        return _Week(starts, list(accumulate(lengths, initial=0.0)))
