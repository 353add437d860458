"""Makes a line's extra shifts and closures, and holds them against the plant's working hours."""

import math
from datetime import date, datetime, timedelta

from recovery_cli.core.clock import Clock
from recovery_cli.core.line_hours import (
    closure_between,
    on_the_day,
    overlaps,
    shift_between,
)
from recovery_cli.core.problem import Closure, Shift, WeeklyHours
from recovery_cli.core.size_limits import MAX_LINE_PERIODS, list_limit
from recovery_cli.core.weekly_hours import WEEK, in_week, meet, weekly_text, working_week
from recovery_cli.core.work_calendar import ALL_DAY, DAY, Calendar, Span, moved
from recovery_cli.reading.problem.calendar import with_whole_night
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.own_shifts import outside_own_shifts
from recovery_cli.reading.schema.keys import CLOSURE, EXTRA_SHIFT
from recovery_cli.reading.schema.moments import (
    NEEDS_STOPPED_AT,
    Between,
    Dated,
    EveryWeek,
    Period,
    WholeDays,
    on_plant_clocks,
)
from recovery_cli.reading.schema.sections import Section, Values


class LineHours:
    def __init__(self, draft: Draft, line: Values) -> None:
        self._draft, self._name = draft, line["name"]
        self.overtime: list[Shift] = []
        self.closed: list[Closure] = []
        self.weekly_overtime: list[WeeklyHours] = []
        self.weekly_closed: list[WeeklyHours] = []
        # Closures come first, because no extra shift may lie in one.
        for key, section in (("closed", CLOSURE), ("overtime", EXTRA_SHIFT)):
            for values in draft.entries(key, section, within=line):
                self._read(values, section)
                if len(getattr(self, key)) + len(getattr(self, f"weekly_{key}")) > MAX_LINE_PERIODS:
                    draft.findings.error(*line.at(key), f"{list_limit(key)[1]}, ranges expanded")
                    break
        if "shifts" in line and draft.reading.clock:
            shifts = line["shifts"]
            if isinstance(shifts, dict):
                days = {day: tuple(sorted(spans)) for day, spans in shifts.items() if spans}
                nights = {
                    spans: with_whole_night(spans, line, draft.findings)
                    for spans in dict.fromkeys(days.values())
                }
                shifts = {day: list(nights[spans]) for day, spans in days.items()}
            try:
                self.weekly_closed += outside_own_shifts(shifts, draft.reading.clock)
            except ValueError as error:
                draft.findings.error(*line.at("shifts"), str(error))

    def _read(self, values: Values, section: Section) -> None:
        draft, clock = self._draft, self._draft.reading.clock
        section.report_missing(values, draft.findings)
        key = "when" if values.given("when") else "at"
        for part in ("at", "length"):
            if key == "when" and part in values:
                draft.findings.error(*values.at(part), "give when, or at and length, not both")
            elif key == "at" and not values.given(part):
                draft.findings.error(
                    *values.at(part), f"{values.entry.blank(part)}; give at and length, or when"
                )
                values.failed |= {part}
        if values.failed or clock is None:
            return
        draft.warn_of_time_of_day(values, "at")
        try:
            if section is CLOSURE:
                self._add_closure(values, clock)
            else:
                self._add_overtime(values, clock)
        except OverflowError:
            draft.findings.error(*values.at(key), "ends after the year 9999")
        except ValueError as error:
            draft.findings.error(*values.at(key), str(error))

    def _add_closure(self, values: Values, clock: Clock) -> None:
        if "when" not in values:
            # A closure that began before the stop counts from the stop.
            at, end = max(0.0, float(values["at"])), values["at"] + values["length"]
            if end > at:
                length = values["length"] if at == values["at"] else end
                self.closed.append(self._draft.traced(Closure(at=at, length=length), values))
            else:
                self._warn(values, "at", "ends before stopped_at, so it has no effect")
            return
        for period in values["when"]:
            if isinstance(period, EveryWeek):
                self.weekly_closed.append(weekly_hours(period, clock))
            else:
                self.closed.append(
                    self._draft.traced(closure_between(*period_edges(period, clock), clock), values)
                )
        if not any(_takes_working_time(period, clock) for period in values["when"]):
            self._warn(values, "when", "takes no working time after stopped_at")

    def _add_overtime(self, values: Values, clock: Clock) -> None:
        periods: list[Period] = values.get("when", [])
        if isinstance(values.get("at"), Dated):
            start = values["at"].moment
            periods = [Between(start, start + timedelta(hours=values["length"] / clock.hour))]
        elif "at" in values:
            shift = Shift(line=self._name, at=values["at"], length=values["length"], cost=values["cost"])
            self.overtime.append(self._draft.traced(shift, values))
            self._warn_if_mid_shift(shift.at, values, clock)
        for period in periods:
            if isinstance(period, Between):
                self._add_dated_shift(*period_edges(period, clock), values, clock)
            elif isinstance(period, EveryWeek) and period.hours:
                start, end = period.hours
                rule = WeeklyHours(weekday=period.weekday, start=start, end=end, cost=values["cost"])
                self._add_weekly_shift(rule, clock.calendar)
            else:
                raise ValueError("an extra shift needs its hours, such as Sat 06:00-14:00")

    def _warn_if_mid_shift(self, at: float, values: Values, clock: Clock) -> None:
        moment = clock.moment(at)
        if moment and moment == clock.moment(at, ending=True) and clock.calendar.seconds_a_week < WEEK:
            cause = (
                f"is {moment:%a %Y-%m-%d %H:%M}, inside working hours, and the shift's time is added there; "
                "give its real hours with when"
            )
            self._draft.findings.warn(*values.at("at"), cause, "extra shifts are put inside working hours")

    def _add_dated_shift(self, start: datetime, end: datetime, values: Values, clock: Clock) -> None:
        shown = f"{start:%a %Y-%m-%d %H:%M}-{end:%H:%M}"
        if clock.stopped_at and start < clock.stopped_at:
            self._warn(values, "", f"{shown} starts before stopped_at, so it is not on offer")
            return
        if clock.worked_between(start, end) > 0:
            raise ValueError(_in_working_hours(shown, clock.calendar))
        if any(overlaps(closure, start, end) for closure in self.closed):
            raise ValueError(f"{shown} lies in a time when the line is closed")
        if any(overlaps(other, start, end) for other in self.overtime) or meet(
            [_span_in_week(start, end)], map(in_week, self.weekly_overtime)
        ):
            raise ValueError(f"{shown} overlaps another extra shift of this line")
        shift = shift_between(self._name, start, end, values["cost"], clock)
        self.overtime.append(self._draft.traced(shift, values))

    def _add_weekly_shift(self, rule: WeeklyHours, calendar: Calendar) -> None:
        shown, span = weekly_text(rule), [in_week(rule)]
        dated = (_span_in_week(s.starts_at, s.ends_at) for s in self.overtime if s.starts_at and s.ends_at)
        if meet(span, working_week(calendar)):
            raise ValueError(_in_working_hours(shown, calendar))
        if meet(span, map(in_week, self.weekly_closed)):
            raise ValueError(f"{shown} lies in a time when the line is closed")
        if meet(span, [*map(in_week, self.weekly_overtime), *dated]):
            raise ValueError(f"{shown} overlaps another extra shift of this line")
        self.weekly_overtime.append(rule)

    def _warn(self, values: Values, key: str, cause: str) -> None:
        self._draft.findings.warn(*values.at(key), cause, "extra shifts and closures have no effect")


def _in_working_hours(shown: str, calendar: Calendar) -> str:
    always = calendar.seconds_a_week == WEEK
    remedy = (
        "the plant never stops, so give its hours under calendar" if always else "it must lie between them"
    )
    return f"{shown} is inside the plant's working hours; {remedy}"


def weekly_hours(period: EveryWeek, clock: Clock) -> WeeklyHours:
    """A whole day runs from the start of its first shift to the end of its last."""
    shifts = clock.calendar.shifts_on(period.weekday)
    start, end = period.hours or (shifts[0][0], shifts[-1][1])
    return WeeklyHours(weekday=period.weekday, start=start, end=end)


def period_edges(period: Between | WholeDays, clock: Clock) -> tuple[datetime, datetime]:
    """A whole day is the shifts that start on it, as for a holiday."""

    def day_hours(day: date) -> tuple[Span, ...]:
        return clock.calendar.hours_on(day) or ALL_DAY

    if isinstance(period, WholeDays):
        start = on_the_day(period.first, day_hours(period.first)[0][0], clock)
        end = on_the_day(period.last, day_hours(period.last)[-1][1], clock)
    elif clock.stopped_at is None:
        raise ValueError(NEEDS_STOPPED_AT)
    else:
        start, end = (
            on_plant_clocks(edge, clock.stopped_at, str(edge)) for edge in (period.start, period.end)
        )
    if end <= start:
        raise ValueError("must end after it starts")
    return start, end


def _takes_working_time(period: Period, clock: Clock) -> bool:
    if not isinstance(period, EveryWeek):
        return closure_between(*period_edges(period, clock), clock).length > 0
    if period.hours is None:
        return period.weekday in clock.calendar.days
    return meet(moved([period.hours], period.weekday), working_week(clock.calendar))


def _span_in_week(start: datetime, end: datetime) -> Span:
    first = start.weekday() * DAY + start.hour * 3600 + start.minute * 60 + start.second
    return first, first + math.ceil((end - start).total_seconds())
