"""The extra shifts that a saved plan works, matched with those on offer."""

import math
from collections.abc import Iterable
from datetime import datetime

from recovery_cli.core.plan import WorkedShift
from recovery_cli.core.problem import Shift
from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.plans.entries import Entries
from recovery_cli.reading.plans.remit import Remit
from recovery_cli.reading.values.dates import in_zone, parse_moment

_WORKED = {"yes": True, "y": True, "x": True, "true": True, "1": True}
_WORKED |= {"no": False, "n": False, "": False, "false": False, "0": False}
_SECONDS_OFF = 30


def read_shifts(tables: Iterable[Entries], remit: Remit) -> tuple[WorkedShift, ...]:
    """A row names its shift by `starts_at`, by `at`, or by both."""
    places: dict[int, str] = {}
    for entries in tables:
        rows = worked_rows(entries)
        # Those that say most choose first, so that a vaguer one cannot take their shift.
        rows.sort(key=lambda row: (not entries.filled(row, "starts_at"), not entries.filled(row, "length")))
        for row in rows:
            _ShiftRow(entries, row, remit).claim(places)
    worked = (remit.shifts[index] for index in sorted(places))
    return tuple(WorkedShift(shift.line, shift.at, shift.length, shift.starts_at) for shift in worked)


def worked_rows(entries: Entries) -> list[int]:
    return [row for row in entries if not entries.has(row, "worked") or _is_worked(entries, row)]


def _is_worked(entries: Entries, row: int) -> bool:
    try:
        answer = entries.text(row, "worked")
        if answer.casefold() in _WORKED:
            return _WORKED[answer.casefold()]
        cause = f"expected yes or no, not {quoted(answer)}"
    except ValueError as error:
        cause = str(error)
    entries.fault(row, "worked", cause)
    return False


class _ShiftRow:
    def __init__(self, entries: Entries, row: int, remit: Remit) -> None:
        self._entries, self._row, self._remit = entries, row, remit
        self._clock = remit.problem.clock

    def claim(self, places: dict[int, str]) -> None:
        """Adds the row's shift to those that are worked, which are kept with the place that names them."""
        entries, row = self._entries, self._row
        if (line := entries.name(row, "line", self._remit.lines)) is None:
            return
        offers = {index: shift for index, shift in enumerate(self._remit.shifts) if shift.line == line}
        given = [field for field in ("starts_at", "at") if entries.filled(row, field)]
        if not given:
            entries.fault(row, "at", "an extra shift needs at or starts_at, to say which one it is")
        found = {field: self._matches(field, line, offers) for field in given}
        if not found or not all(found.values()):
            return
        field, matches = self._settle(found, offers)
        length = entries.any_number(row, "length")
        as_long = [
            index for index in matches if length is not None and self._same(length, offers[index].length)
        ]
        if not (free := [index for index in as_long or matches if index not in places]):
            cause = f"this extra shift is given twice; it is also at {places[(as_long or matches)[0]]}"
            entries.fault(row, field, cause)
            return
        places[free[0]], shift = entries.place(row, field), offers[free[0]]
        if length is not None and not as_long:
            self._note(
                "length", f"a shift is worked whole, so its {self._clock.duration(shift.length)} are scored"
            )
        if len({(offers[index].length, offers[index].cost) for index in free}) > 1:
            self._note(field, f"several shifts have this at; scoring the first, {self._named(shift)}")

    def _matches(self, field: str, line: str, offers: dict[int, Shift]) -> list[int]:
        entries, row = self._entries, self._row
        if field == "at":
            if (at := entries.number(row, field)) is None:
                return []
            matches, when = [index for index, shift in offers.items() if self._same(at, shift.at)], figure(at)
        else:
            try:
                moment = self._moment(field)
            except ValueError as error:
                entries.fault(row, field, str(error))
                return []
            matches = [index for index, shift in offers.items() if _same_moment(moment, shift.starts_at)]
            when = f"{moment:%Y-%m-%d %H:%M}"
        if not matches:
            others = listed([self._named(shift) for shift in offers.values()], most=4)
            rest = f"it has {others}" if others else "add it under the line's overtime"
            entries.fault(row, field, f"an extra shift on {quoted(line)} at {when} is not on offer; {rest}")
        return matches

    def _settle(self, found: dict[str, list[int]], offers: dict[int, Shift]) -> tuple[str, list[int]]:
        """Where the date and `at` name different shifts, one of them was edited and the other is stale."""
        first, *others = found
        if both := [index for index in found[first] if all(index in found[other] for other in others)]:
            return first, both
        try:
            date_is_edited = not _same_moment(self._moment("ends_at"), offers[found["starts_at"][0]].ends_at)
        except ValueError:
            date_is_edited = False
        # People edit a sheet by its dates, and programs edit JSON by `at`.
        field = "starts_at" if date_is_edited or self._entries.for_people else "at"
        scored = self._named(offers[found[field][0]])
        self._note(field, f"at and starts_at name different shifts; scoring {scored}, as {field} says")
        return field, found[field]

    def _moment(self, field: str) -> datetime:
        text, stopped_at = self._entries.text(self._row, field), self._clock.stopped_at
        try:
            moment = parse_moment(text)
            return in_zone(moment, stopped_at.tzinfo) if moment.tzinfo and stopped_at else moment
        except OverflowError:
            raise ValueError(f"{quoted(text)} lies outside the calendar") from None

    def _same(self, given: float, time: float) -> bool:
        return math.isclose(given, time, rel_tol=1e-6, abs_tol=self._clock.convert(_SECONDS_OFF, "second"))

    def _named(self, shift: Shift) -> str:
        date = f" ({shift.starts_at:%a %Y-%m-%d %H:%M})" if shift.starts_at else ""
        return f"the one at {figure(shift.at, 8)}{date}"

    def _note(self, field: str, text: str) -> None:
        self._entries.remarks.note("shift", f"{self._entries.place(self._row, field)}: {text}")


def _same_moment(given: datetime, offered: datetime | None) -> bool:
    """By the plant's clocks."""
    if offered is None:
        return False
    return abs((given.replace(tzinfo=None) - offered.replace(tzinfo=None)).total_seconds()) <= _SECONDS_OFF
