"""Turns a line's own shifts into closures for the rest of the week."""

from collections.abc import Iterator

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import WeeklyHours
from recovery_cli.core.weekly_hours import WEEK, around, meet, time_text, working_week
from recovery_cli.core.work_calendar import DAY, Span, moved, without
from recovery_cli.reading.schema.moments import NEEDS_STOPPED_AT

_LONGEST_BREAK = 90 * 60


def outside_own_shifts(written: list[Span] | dict[int, list[Span]], clock: Clock) -> Iterator[WeeklyHours]:
    """`written` holds the shifts of every day, or those of each weekday. Raises ValueError with the cause."""
    if clock.stopped_at is None:
        raise ValueError(NEEDS_STOPPED_AT)
    by_day = written if isinstance(written, dict) else dict.fromkeys(range(7), written)
    if not any(by_day.values()):
        raise ValueError("is empty, so the line would never work")
    working = around(working_week(clock.calendar))
    for shift in dict.fromkeys(shift for shifts in by_day.values() for shift in shifts):
        days = (day for day, shifts in by_day.items() if shift in shifts)
        if not any(_is_within(moved([shift], day)[0], working) for day in days):
            raise ValueError(
                f"{time_text(shift[0])}-{time_text(shift[1])} is not within the plant's shifts; "
                "widen calendar.shifts, or offer the other hours as overtime"
            )
    own = around(span for day, shifts in by_day.items() for span in moved(shifts, day))
    for start, end in without([(0, WEEK)], own):
        # An extra working day may fall on any weekday.
        if clock.calendar.dated_hours or meet([(start, end)], working):
            yield WeeklyHours(weekday=start // DAY, start=start % DAY, end=end - start // DAY * DAY)


def _is_within(span: Span, working: list[Span]) -> bool:
    """It may hold the plant's breaks."""
    gaps = without([span], working)
    return all(span[0] < start and end < span[1] and end - start <= _LONGEST_BREAK for start, end in gaps)
