"""The kinds of value that place something in time: a moment, and a period that is dated or weekly."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any

from pydantic_core import CoreSchema
from pydantic_core import core_schema as core

from recovery_cli.core.clock import Clock
from recovery_cli.core.size_limits import MAX_LINE_PERIODS, MAX_VALUE_LENGTH
from recovery_cli.core.wording import quoted
from recovery_cli.core.work_calendar import DAY, Span
from recovery_cli.reading.schema.kinds import Amount, Kind, Parsed, shape
from recovery_cli.reading.values import dates
from recovery_cli.reading.values.numbers import tidy
from recovery_cli.reading.values.quantities import DURATION, Measure, Reading

NEEDS_STOPPED_AT = "needs stopped_at, the date and time of the first stop"

_COMPACT_DATE = "(?:19|20)[0-9]{2}[01][0-9][0-3][0-9](?:[0-9]{4}|[0-9]{6})?"
_TO = r" ?(?:-|–|—|\.\.|\b(?:to|until|till)\b) ?"
_TIME = r"(?:[0-9]{1,2}(?:[:.h]?[0-9]{2}){0,2} ?(?:[ap]\.?m\.?|h|uhr)?|noon|midnight)"
_DAYS_AND_HOURS = rf"(.+?)(?:,? (?:from )?|(?<=[0-9])t)({_TIME}{_TO}{_TIME})"
_WEEKDAY_TO_WEEKDAY = rf"([a-z]+)\.? ({_TIME}){_TO}([a-z]+)\.? ({_TIME})"
# A long order book repeats a few dates.
_parse_moment = lru_cache(maxsize=4096)(dates.parse_moment)
_parse_week = lru_cache(maxsize=4096)(dates.parse_week)


class Dated(float):
    """Working time since the first stop, which was written as a date."""

    moment: datetime


@dataclass(frozen=True)
class Moment(Kind):
    """A date and time, as the working time since the first stop."""

    may_be_past: bool = False
    day_ends: bool = False
    """Whether a date alone means the end of that day."""

    def parse(self, text: str, reading: Reading) -> float:
        monday = _parse_week(text)
        moment = datetime(monday.year, monday.month, monday.day) if monday else _parse_moment(text)
        if reading.clock is None:
            return math.nan
        if self.day_ends and is_date_alone(text):
            moment += timedelta(days=_days_worked(moment, reading.clock) if monday else 1)
        stopped_at = reading.clock.stopped_at
        if stopped_at is None:
            raise ValueError(f"a date {NEEDS_STOPPED_AT}")
        moment = on_plant_clocks(moment, stopped_at, text)
        past = moment.timestamp() < stopped_at.timestamp() if moment.tzinfo else moment < stopped_at
        if past and not self.may_be_past:
            raise ValueError(f"{quoted(text)} is before stopped_at, {stopped_at:%Y-%m-%d %H:%M}")
        time = Dated(reading.clock.time_of(moment))
        time.moment = moment
        return time


def _days_worked(monday: datetime, clock: Clock) -> int:
    """From the start of a week to the end of its last working day."""
    zone = clock.stopped_at.tzinfo if clock.stopped_at else None
    edges = [monday.replace(tzinfo=zone) + timedelta(days) for days in range(8)]
    return next((days for days in range(7, 0, -1) if clock.worked_between(edges[days - 1], edges[days])), 7)


def on_plant_clocks(moment: datetime, stopped_at: datetime, text: str) -> datetime:
    if moment.tzinfo and not stopped_at.tzinfo:
        raise ValueError(f"{quoted(text)} has an offset but stopped_at has none; set calendar.timezone")
    return dates.in_zone(moment, stopped_at.tzinfo)


@lru_cache(maxsize=4096)
def is_date_alone(text: str) -> bool:
    with suppress(ValueError):
        return ":" not in text and bool(_parse_week(text) or len(dates.parse_dates(text)) == 1)
    return False


@dataclass(frozen=True)
class DurationOrMoment(Amount):
    measure: Measure = DURATION
    moment: Moment = Moment()

    def read(self, value: Any, reading: Reading) -> Any:
        if isinstance(value, str) and len(value) in (8, 12, 14) and self.is_date(value):
            return Kind.read(self, value, reading)
        return super().read(value, reading)

    def is_date(self, text: str) -> bool:
        # ERP systems write 20270114, and no plan looks twenty million time units ahead.
        return dates.looks_like_date(text) or bool(re.fullmatch(_COMPACT_DATE, text))

    def parse(self, text: str, reading: Reading) -> float:
        if self.is_date(text):
            return self.moment.parse(text, reading)
        try:
            return super().parse(text, reading)
        except ValueError:
            if text[:1].isalpha():
                cause = f"{quoted(text)} is neither a date, such as 2027-01-15, nor {DURATION.expected}"
                raise ValueError(cause) from None
            raise


ANY_TIME = DurationOrMoment(signed=True, moment=Moment(may_be_past=True))


class WallClock(Amount):
    """A duration in which a day is 24 h, whatever the plant's hours."""

    def read(self, value: Any, reading: Reading) -> Any:
        if reading.clock is None:
            return super().read(value, reading)
        if isinstance(value, str) and re.search("(?i)working|business|shift", value):
            raise ValueError(f"{quoted(value)}: this passes on the wall clock, so give hours or whole days")
        wall = _wall_clock(reading.clock.time_unit)
        return super().read(value, replace(reading, clock=wall)) * (reading.clock.hour / wall.hour)


_wall_clock = lru_cache(Clock)


class Departures(Kind):
    """A list of moments. A weekly one comes back as an `int`, the seconds after Monday's midnight."""

    def read(self, value: Any, reading: Reading) -> list[int | float]:
        if isinstance(value, str):
            value = re.split(r"[;|\n]|(?<=:[0-9]{2}),|(?<=[apAP][mM]),|(?<=h),", value)
        if not isinstance(value, list):
            raise ValueError(f"must be a list such as [Tue 14:00, Fri 14:00], not {shape(value)}")
        departures: list[int | float] = []
        for text in filter(None, value):
            departures += self._moments(Parsed(tidy).read(text, reading), reading)
            if len(departures) > MAX_LINE_PERIODS:
                raise ValueError(f"more than the limit of {MAX_LINE_PERIODS:,} departures")
        if not departures:
            raise ValueError("is empty, so the truck never leaves")
        return departures

    def _moments(self, text: str, reading: Reading) -> list[int] | list[float]:
        if not text:
            return []
        if ANY_TIME.is_date(text) and not is_date_alone(text):
            return [ANY_TIME.read(text, reading)]
        lowered = re.sub("^(?:every|each|on) (?!day)", "", text.lower())
        if weekly := re.fullmatch(rf"([^0-9]+?),? (?:at )?({_TIME})", lowered):
            if reading.clock and reading.clock.stopped_at is None:
                raise ValueError(NEEDS_STOPPED_AT)
            return [(day * DAY + dates.time_of_day(weekly[2])) % (7 * DAY) for day in _weekdays(weekly[1])]
        if ANY_TIME.is_date(text) or not re.fullmatch(r"[0-9][^:]*", text):
            raise ValueError(f"{quoted(text)} needs both a day and a time, such as Tue 14:00")
        return [ANY_TIME.read(text, reading)]

    def written_as(self) -> CoreSchema:
        one = ANY_TIME.written_as()
        return core.union_schema([core.list_schema(one), one])


@dataclass(frozen=True, slots=True)
class Between:
    """As written, so perhaps not yet on the plant's clocks."""

    start: datetime
    end: datetime


@dataclass(frozen=True, slots=True)
class WholeDays:
    first: date
    last: date


@dataclass(frozen=True, slots=True)
class EveryWeek:
    weekday: int
    hours: Span | None
    """None for the whole day."""


Period = Between | WholeDays | EveryWeek


class When(Kind):
    """A period, or a list of them. Several days with their hours count as one period a day."""

    def read(self, value: Any, reading: Reading) -> list[Period]:
        texts = value if isinstance(value, list) else [value]
        if len(texts) == 2 and all(map(_is_moment, texts)):
            texts = [" to ".join(texts)]
        periods: list[Period] = []
        for text in texts:
            periods += Parsed(_periods).read(text, reading)
            if len(periods) > MAX_LINE_PERIODS:
                raise ValueError(f"more than the limit of {MAX_LINE_PERIODS:,} periods, ranges expanded")
        if not periods:
            raise ValueError("is empty")
        if reading.clock and reading.clock.stopped_at is None:
            raise ValueError(NEEDS_STOPPED_AT)
        return periods

    def written_as(self) -> CoreSchema:
        return core.union_schema([core.str_schema(), core.list_schema(core.str_schema())])


def _is_moment(text: Any) -> bool:
    if isinstance(text, str) and not re.fullmatch(_DAYS_AND_HOURS, tidy(text).lower()):
        with suppress(ValueError):
            dates.parse_moment(text)
            return not is_date_alone(text)
    return False


def _periods(text: str) -> list[Period]:
    if len(text) > MAX_VALUE_LENGTH:
        raise ValueError(f"is longer than the limit of {MAX_VALUE_LENGTH} characters a value")
    lowered = re.sub("^(?:every|each|on|from) (?!day)", "", tidy(text).lower())
    if match := re.fullmatch(_WEEKDAY_TO_WEEKDAY, lowered):
        return [_weekday_to_weekday(*match.groups())]
    days, hours = lowered, None
    if match := re.fullmatch(_DAYS_AND_HOURS, lowered):
        days, hours = match[1], dates.parse_shift(match[2])
    if not re.search("[0-9]", days):
        return [EveryWeek(weekday, hours) for weekday in _weekdays(days)]
    if not re.search("[0-9]{4}", days):
        raise ValueError(f"{quoted(text)} is not a period, such as 2027-01-09 06:00-14:00 or Sat 06:00-14:00")
    if hours is None:
        return [_from_to(days, text)]
    midnights = (datetime(day.year, day.month, day.day) for day in dates.parse_dates(days))
    return [Between(*(midnight + timedelta(seconds=edge) for edge in hours)) for midnight in midnights]


def _weekdays(text: str) -> list[int]:
    parts = re.split("[,;/&]| and ", text)
    return list(dict.fromkeys(day for part in parts for day in dates.parse_weekdays(part)))


def _weekday_to_weekday(first: str, start: str, last: str, end: str) -> EveryWeek:
    begins, ends = dates.parse_shift(f"{start}-{end}")
    first_day, last_day = dates.parse_weekdays(first)[0], dates.parse_weekdays(last)[-1]
    ends = (
        ends
        - DAY * (ends > DAY or (ends == DAY and not end.startswith("24")))
        + (last_day - first_day) % 7 * DAY
    )
    return EveryWeek(first_day, (begins, ends if ends > begins else ends + 7 * DAY))


def _from_to(lowered: str, text: str) -> Period:
    """Dates hold hyphens too, so the text is cut wherever a whole date stands on both sides."""
    causes = []
    for cut in re.finditer(f"{_TO}|/", lowered):
        first, last = lowered[: cut.start()], lowered[cut.end() :]
        if not all(re.search("[0-9]{4}", edge) and dates.looks_like_date(edge) for edge in (first, last)):
            continue
        try:
            start, end = dates.parse_moment(first), dates.parse_moment(last)
        except ValueError as error:
            causes.append(error)
            continue
        if is_date_alone(first) and is_date_alone(last):
            return WholeDays(start.date(), end.date())
        return Between(start, end + timedelta(days=is_date_alone(last)))
    if causes:
        raise causes[0]
    day = dates.parse_moment(lowered).date()
    if not is_date_alone(lowered):
        raise ValueError(f"{quoted(text)} has no end; write it as 2027-01-09 06:00-14:00")
    return WholeDays(day, day)
