"""The keys of the problem file's `calendar`."""

from dataclasses import dataclass
from typing import Any

from pydantic_core import CoreSchema
from pydantic_core import core_schema as core

from recovery_cli.core.wording import quoted
from recovery_cli.core.work_calendar import Span
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.schema.kinds import Amount, Kind, Parsed, Several
from recovery_cli.reading.schema.sections import Key, Section
from recovery_cli.reading.values import dates
from recovery_cli.reading.values.quantities import DAYS, Reading

_WEEKDAYS = Several(dates.parse_weekdays, "[,;/&]| and ")
_SPANS = Several(dates.parse_shift)
# Inside [ ], a comma cuts off the year of `Dec 24, 2026` and the second span of a day's hours.
_DATES = Several(
    dates.parse_dated_hours, continued_by=r" ?[0-9]{4}(?: .*)?| ?[0-9]{1,2}(?::[0-9]{2}| ?[ap]m) ?[-–].*"
)
_CLOSED = ("closed", "off", "-")


@dataclass(frozen=True)
class Shifts(Kind):
    """A list of shifts, or a mapping from weekdays to such lists."""

    def read(self, value: Any, reading: Reading) -> list[Span] | dict[int, list[Span]]:
        if isinstance(value, Items) and value and all(isinstance(item, Entry) for item in value):
            pairs = [pair for item in value for pair in item.items()]
        elif isinstance(value, Entry):
            pairs = list(value.items())
        else:
            return _SPANS.read(value, reading)
        by_weekday: dict[int, list[Span]] = {}
        for days, shifts in pairs:
            if shifts is None:  # As for Sat in `{Sat, Sun: [...]}`, where a comma cuts the key in two.
                raise ValueError(f"{quoted(days)} has no shifts; list them, or write [] for a day off")
            is_closed = isinstance(shifts, str) and shifts.lower() in _CLOSED
            for weekday in _WEEKDAYS.read(days, reading):
                if weekday in by_weekday:
                    raise ValueError(f"{dates.WEEKDAYS[weekday].title()} is given twice")
                by_weekday[weekday] = [] if is_closed else _SPANS.read(shifts, reading)
        return by_weekday

    def written_as(self) -> CoreSchema:
        by_weekday = core.dict_schema(core.str_schema(), _SPANS.written_as())
        return core.union_schema([_SPANS.written_as(), by_weekday])


CALENDAR = Section(
    days=Key(_WEEKDAYS, "Working days, such as [Mon-Fri]. Default: every day that has shifts."),
    shifts=Key(
        Shifts(), "Such as [06:00-14:00, 22:00-06:00], or {Mon-Thu: [...], Fri: [...]}. Default: all day."
    ),
    breaks=Key(_SPANS, "Times of day that are taken out of every shift, such as [10:00-10:30]."),
    holidays=Key(
        _DATES, "Days off, ranges or hours off: 2026-12-25, 2026-12-27 to 2026-12-31, 2026-12-24 10:00-14:00."
    ),
    extra_days=Key(
        _DATES, "Further dates that are worked, in the usual shifts or as in 2027-01-16 06:00-12:00."
    ),
    timezone=Key(Parsed(dates.parse_zone), "Such as Europe/Berlin, so that clock changes count."),
    days_per_year=Key(Amount(DAYS, positive=True, most=366), "Default: 365 * working days / 7."),
)
