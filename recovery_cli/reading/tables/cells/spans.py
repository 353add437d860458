"""The starts and ends in a log, and whether its durations agree with them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta, tzinfo

from recovery_cli.core.clock import Clock
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables.cells.dates import TIME_OF_DAY, time_of_day, with_time
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.dates import in_zone, parse_moment
from recovery_cli.reading.values.numbers import TableText
from recovery_cli.reading.values.quantities import DURATION, Reading

_LONGEST = timedelta(days=3660)
_UNITS = ("minute", "second", "hour")
_SLACK, _ROUNDING = 1.5, 0.1
"""By which factor, and by how many hours more, a duration may differ from its row's start and end."""


class Spans:
    """The time between each row's start and end."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self._clocks: dict[tzinfo | None, Clock] = {}  # One for each zone spares laying out the weeks again.
        self.key = "start"
        """Whose cell was read last, and so is the one in error."""

    def edges(self, entry: TableRow) -> tuple[datetime, datetime]:
        """Raises ValueError with the cause."""
        self.key = "start"
        start = _moment(entry, "start", entry.get("day"), self.clock)
        self.key = "end"
        end = _moment(entry, "end", f"{start:%Y-%m-%d}", self.clock)
        if (start.tzinfo is None) != (end.tzinfo is None):
            raise ValueError("only one of start and end has an offset")
        if end < start and TIME_OF_DAY.fullmatch(entry["end"]):
            end += timedelta(1)
        if not start <= end <= start + _LONGEST:
            raise ValueError(f"{quoted(entry['end'])} must lie after the start, and within ten years of it")
        return start, end

    def worked(self, start: datetime, end: datetime) -> float:
        """In the time unit."""
        if start.tzinfo not in self._clocks:
            self._clocks[start.tzinfo] = Clock(self.clock.time_unit, self.clock.calendar, start)
        return self._clocks[start.tzinfo].worked_between(start, end)

    def agrees(self, time: float, start: datetime, end: datetime) -> bool:
        """Whether a time lies about between the working hours of a span and its hours on the clock."""
        hours, passed = time / self.clock.hour, (end - start) / timedelta(hours=1)
        if hours > _SLACK * passed + _ROUNDING:
            return False
        least = (hours + _ROUNDING) * _SLACK
        return least >= passed or least >= self.worked(start, end) / self.clock.hour


def question_durations(entries: list[TableRow], header: Header, spans: Spans) -> None:
    """Gives bare durations the unit that their starts and ends show, and warns of those that still differ."""
    reading, timed = Reading(clock=spans.clock), []
    for entry in entries:
        if all(":" in (entry.get(key) or "") for key in ("start", "end")) and entry.get("downtime"):
            with suppress(ValueError):
                timed.append((entry, Amount(DURATION).read(entry["downtime"], reading), spans.edges(entry)))
    odd = [row for row in timed if not spans.agrees(row[1], *row[2])]
    bare = [entry for entry in entries if _is_bare(entry.get("downtime"))]
    for unit in (
        _UNITS if 2 * len(odd) > len(timed) and all(_is_bare(row[0]["downtime"]) for row in odd) else ()
    ):
        size = spans.clock.convert(1, unit)
        still_odd = [
            (e, time * size, edges) for e, time, edges in timed if not spans.agrees(time * size, *edges)
        ]
        if 4 * len(still_odd) <= len(timed):
            for entry in bare:
                entry["downtime"].unit = unit
            column, odd = header.columns["downtime"], still_odd
            remedy = header.reading_as(column.index, f"downtime ({unit}s)")
            cause = (
                f"column {quoted(column.title)} is read in {unit}s, as the starts and ends show, and not in "
                f"{spans.clock.time_unit}s; to settle it, {remedy}"
            )
            header.findings.warn(header.place(column.index), "", cause)
            break
    for entry, time, edges in odd:
        cause = (
            f"is {spans.clock.duration(time)}, and counts as that, though "
            f"{spans.clock.duration(spans.worked(*edges))} are worked from the row's start to its end; "
            f"to go by those, {header.reading_as(header.columns['downtime'].index, IGNORE)}"
        )
        header.findings.warn(entry.where("downtime"), "downtime", cause, "durations disagree with their rows")


def _is_bare(cell: str | None) -> bool:
    return isinstance(cell, TableText) and not cell.unit and bool(re.fullmatch("[0-9., ]+", cell))


def _moment(entry: TableRow, key: str, day: str | None, clock: Clock) -> datetime:
    text = entry.get(key)
    if text and TIME_OF_DAY.fullmatch(text):
        text = with_time(day, text) or time_of_day(text)
    if text is None or isinstance(text, FaultyCell):
        raise ValueError(text.cause if text else "the cell is empty; it needs a date and time")
    return in_zone(parse_moment(text), clock.stopped_at.tzinfo if clock.stopped_at else None)
