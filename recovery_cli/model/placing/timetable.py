"""When lines are open, people are at work, material comes and trucks leave, in real moments."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.clock import Moment
from recovery_cli.core.line_hours import closures
from recovery_cli.core.problem import Line
from recovery_cli.core.real_time import Hours, Period
from recovery_cli.core.resources import (
    Absence,
    Crew,
    Delivery,
    LateDelivery,
    Material,
    MissedTruck,
    Staffing,
    Truck,
)
from recovery_cli.core.size_limits import MAX_WEEKS_AHEAD
from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.core.work_calendar import DAY
from recovery_cli.model.instance import Instance

_FIRST_WEEKS = 8


class Levels(NamedTuple):
    """A figure that changes in steps: each level holds from its moment until the next."""

    since: list[float]
    level: list[float]

    def at(self, moment: float) -> float:
        return self.level[max(bisect_right(self.since, moment) - 1, 0)]

    def next_change(self, moment: float) -> float:
        index = bisect_right(self.since, moment)
        return self.since[index] if index < len(self.since) else math.inf


class Supply(NamedTuple):
    """A material's stock and then its deliveries, in order of time."""

    comes: list[float]
    total: list[float]
    """All that has come by then, less what earlier plans have taken."""
    names: list[str | None]

    def covering(self, amount: float) -> int:
        """The delivery with which so much has come, or else the last."""
        return min(bisect_left(self.total, amount * (1 - TOLERANCE)), len(self.total) - 1)


class Timetable:
    """What comes every week is laid out until `until`. After it, nothing holds work up."""

    def __init__(self, instance: Instance, weeks: int) -> None:
        assert instance.shop is not None
        self._instance, self._shop, self.time = instance, instance.shop, instance.shop.time
        self.weeks, self.now = weeks, self.time.at(instance.at)
        self.until = self.now + weeks * self.time.week
        self._hours: dict[tuple[Line, float, tuple[Period, ...]], Hours] = {}

    def reaches(self, moment: float) -> bool:
        """Whether a longer timetable would be the same up to then."""
        return moment <= self.until or self.weeks >= MAX_WEEKS_AHEAD or not self.has_weeks

    @cached_property
    def has_weeks(self) -> bool:
        """Whether anything comes every week."""
        problem = self._instance.problem
        return (
            len(self.time.hours.starts) > 1
            or any(line.weekly_closed for line in problem.lines)
            or any(each.weekly for crew in problem.crews for each in crew.exceptions)
            or any(truck.weekly for truck in problem.trucks)
        )

    def longer(self) -> "Timetable":
        return timetable_of(self._instance, min(4 * self.weeks, MAX_WEEKS_AHEAD))

    @cached_property
    def shifts(self) -> list[Period]:
        """Each of the instance's extra shifts."""
        described = self._instance.shifts.described
        starts = [self.time.of(Moment(shift.at, shift.starts_at)) for shift in described]
        return [(start, start + shift.length) for start, shift in zip(starts, described, strict=True)]

    def line_hours(self, worked: Flags) -> list[Hours]:
        """Per line, when it is open if these extra shifts are worked. A shift is a period of its own."""
        instance, described = self._instance, {line.name: line for line in self._instance.problem.lines}
        extra: list[list[Period]] = [[] for _ in instance.lines.names]
        for shift in np.flatnonzero(worked & instance.on_offer).tolist():
            extra[instance.shifts.line[shift]].append(self.shifts[shift])
        found = []
        for name, downtime, own in zip(instance.lines.names, instance.lines.downtime, extra, strict=True):
            line = described.get(name, Line(name=name))
            key = (
                Line(name="", closed=line.closed, weekly_closed=line.weekly_closed),
                float(downtime),
                tuple(own),
            )
            if key not in self._hours:
                self._hours[key] = Hours(_apart([*self._usual_hours(*key[:2]), *own]), self.time.instant)
            found.append(self._hours[key])
        return found

    def _usual_hours(self, line: Line, downtime: float) -> Iterator[Period]:
        opens, clock = self._instance.at + downtime, self._instance.problem.clock
        for closure in closures(line, clock, self.time.working(self.until)):
            if closure.at > opens + self.time.instant:
                yield from self._working_hours(opens, self.time.at(closure.at))
            opens = max(opens, closure.at + closure.length)
        yield from self._working_hours(opens, math.inf)

    def _working_hours(self, opens: float, closes: float) -> Iterator[Period]:
        """From a working time to a real moment."""
        for start, end in self.time.hours.after(self.time.at(opens)):
            if end >= closes or start > self.until:
                yield start, closes
                return
            yield start, end

    @cached_property
    def people(self) -> list[Levels]:
        """Per crew, how many are at work. An extra shift brings all that it needs, but for an absence."""
        return [self._people(crew) for crew in self._instance.problem.crews]

    def _people(self, crew: Crew) -> Levels:
        time, working = self.time, list(self._working_hours(0.0, math.inf))
        staffed = [(list(self.periods(each)), each.people) for each in crew.exceptions]
        absent = [
            ([(time.at(stop.at), time.of(stop.until))], stop.people)
            for stop in self._shop.stops
            if isinstance(stop, Absence) and stop.crew == crew.name
        ]
        every = [working, *(periods for periods, _ in staffed + absent)]
        moments = {0.0, self.until, *(edge for periods in every for period in periods for edge in period)}
        edges = np.array(sorted(moment for moment in moments if 0 <= moment < math.inf))
        edges = edges[np.diff(edges, prepend=-math.inf) > time.instant]

        def during(periods: list[Period]) -> Flags:
            starts, ends = np.sort(np.reshape(periods, (-1, 2)), axis=0).T - time.instant
            return np.searchsorted(starts, edges, "right") > np.searchsorted(ends, edges, "right")

        level = np.full(len(edges), float(crew.people))
        for periods, people in staffed:
            level[during(periods)] = people
        level[~during(working) | ((edges >= self.until - time.instant) & self.has_weeks)] = math.inf
        # Work that only a dated exception had people for must still end, once that is over.
        if level[-1] < max([crew.people, *(people for _, people in staffed)]):
            edges, level = (
                np.append(edges, edges[-1] + MAX_WEEKS_AHEAD * time.week),
                np.append(level, math.inf),
            )
        for periods, people in absent:
            level = np.where(during(periods), np.minimum(level, people), level)
        changes = np.append(True, level[1:] != level[:-1])
        return Levels(edges[changes].tolist(), level[changes].tolist())

    def periods(self, staffing: Staffing) -> Iterator[Period]:
        yield from ((self.time.of(start), self.time.of(end)) for start, end in staffing.dated)
        for rule in staffing.weekly:
            edges = (
                self.time.weekly(rule.weekday * DAY + edge, self.until) for edge in (rule.start, rule.end)
            )
            yield from zip(*edges, strict=True)

    @cached_property
    def supplies(self) -> list[Supply]:
        """Per material."""
        return list(map(self._supply, self._instance.problem.materials, self._shop.used))

    def _supply(self, material: Material, used: float) -> Supply:
        coming: list[tuple[float, float, str | None]] = [(0.0, material.stock - used, None)]
        for delivery in material.deliveries:
            at, quantity = self.arrival(delivery)
            coming += [(at, quantity, delivery.name)] * (quantity > 0)
        comes, quantities, names = zip(*sorted(coming, key=lambda each: each[0]), strict=True)
        return Supply(list(comes), list(accumulate(quantities)), list(names))

    def arrival(self, delivery: Delivery) -> tuple[float, float]:
        """When it comes after all the stops so far, and how much of it."""
        at, quantity = delivery.at, delivery.quantity
        for stop in sorted(self._shop.stops, key=lambda stop: stop.at):
            if isinstance(stop, LateDelivery) and stop.delivery == delivery.name:
                at, quantity = stop.until or at, quantity if stop.quantity is None else stop.quantity
        return max(self.time.of(at), 0.0), quantity

    @cached_property
    def departures(self) -> list[list[float]]:
        """Per truck, in order, from now on."""
        return [self._departures(truck) for truck in self._instance.problem.trucks]

    def _departures(self, truck: Truck) -> list[float]:
        time = self.time
        leaves = [at for start in truck.weekly for at in time.weekly(start, self.until) if at <= self.until]
        leaves += map(time.of, truck.dated)
        for stop in sorted(self._shop.stops, key=lambda stop: stop.at):
            if isinstance(stop, MissedTruck) and stop.truck == truck.name:
                since, until = time.at(stop.at) - time.instant, time.of(stop.until)
                last = until + (time.instant if stop.leaves else -time.instant)
                leaves = [at for at in leaves if not since <= at < last] + [until] * stop.leaves
        return sorted(at for at in leaves if at >= self.now - time.instant)


def timetable_of(instance: Instance, weeks: int = _FIRST_WEEKS) -> Timetable:
    """The longest that the instance has needed so far, if that spans so many weeks."""
    kept = instance.timetables
    if weeks > max(kept, default=0):
        kept[weeks] = Timetable(instance, weeks)
    return kept[max(kept)]


def _apart(periods: Iterable[Period]) -> list[Period]:
    """In order. Of two that overlap, the second starts as the first ends."""
    ordered = sorted(periods)
    ends = list(accumulate((end for _, end in ordered), max, initial=-math.inf))
    kept = (
        (max(start, before), end) for (start, _), (before, end) in zip(ordered, pairwise(ends), strict=True)
    )
    return [(start, end) for start, end in kept if end > start]
