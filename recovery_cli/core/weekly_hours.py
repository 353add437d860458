"""Hours that come every week, as spans of seconds after Monday's midnight."""

from collections.abc import Iterable

from recovery_cli.core.problem import Line, WeeklyHours
from recovery_cli.core.work_calendar import DAY, Calendar, Span, moved, without

WEEK = 7 * DAY
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def open_share(line: Line, calendar: Calendar) -> float:
    """The share of a usual week's working time that the line's weekly closures leave."""
    if not line.weekly_closed:
        return 1.0
    left = without(working_week(calendar), around(map(in_week, line.weekly_closed)))
    return sum(end - start for start, end in left) / calendar.seconds_a_week


def working_week(calendar: Calendar) -> list[Span]:
    """The hours of a usual week, in seconds since Monday 00:00."""
    return [span for day in calendar.days for span in moved(calendar.usual_hours(day), day)]


def in_week(rule: WeeklyHours) -> Span:
    """Its start and end, in seconds since Monday 00:00."""
    return moved([(rule.start, rule.end)], rule.weekday)[0]


def around(spans: Iterable[Span]) -> list[Span]:
    """With those of the week before and the week after, into which a night may reach."""
    return [copy for span in spans for days in (-7, 0, 7) for copy in moved([span], days)]


def weekly_text(rule: WeeklyHours) -> str:
    """Such as `Sat 06:00-14:00`, or `Fri 22:00-Mon 06:00`."""
    first, last = (_WEEKDAYS[(rule.weekday + edge // DAY) % 7] for edge in (rule.start, rule.end))
    between = f"-{last} " if rule.end - rule.start > DAY else "-"
    return f"{first} {time_text(rule.start)}{between}{time_text(rule.end)}"


def departure_text(seconds: int) -> str:
    """Such as `Tue 14:00`, so many seconds after Monday's midnight."""
    return f"{_WEEKDAYS[seconds // DAY % 7]} {time_text(seconds)}"


def by_days(weekly: Iterable[WeeklyHours]) -> list[str]:
    """Such as `Mon Wed 14:00-22:00`, or `Mon-Fri 14:00-22:00`."""
    days: dict[str, list[str]] = {}
    for hours in weekly:
        day, _, times = weekly_text(hours).partition(" ")
        days.setdefault(times, []).append(day)
    return [f"{_days_text(names)} {times}" for times, names in days.items()]


def _days_text(names: list[str]) -> str:
    in_a_row = len(names) > 2 and " ".join(names) in " ".join(_WEEKDAYS)
    return f"{names[0]}-{names[-1]}" if in_a_row else " ".join(names)


def time_text(seconds: int) -> str:
    """The time of day, such as `06:00`, so many seconds after a midnight."""
    return f"{seconds % DAY // 3600:02}:{seconds % 3600 // 60:02}"


def meet(some: Iterable[Span], others: Iterable[Span]) -> bool:
    """Whether any of these weekly hours overlap any of the others."""
    near = around(others)
    return any(start < last and first < end for start, end in some for first, last in near)
