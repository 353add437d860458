"""How soon each job's units could ship if it had the plant to itself, with every extra shift for free."""

from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.real_time import Hours
from recovery_cli.core.tolerances import NEGLIGIBLE, TINY
from recovery_cli.model.in_force.leeway import may_split, may_work
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.timetable import timetable_of
from recovery_cli.model.timing.line_clock import LineClock
from recovery_cli.model.timing.runs import LineTime
from recovery_cli.solvers.search.bounds.ways import Ways


class Earliest(NamedTuple):
    """In working time since the plan came into force."""

    ships: Floats
    """For each job and total, when any unit beyond that total could ship. Infinite if it has no material."""
    in_one_run: Flags
    """Per job: all its new units wait for the last of them."""
    starts: Floats
    """Per operation."""


class Clocks:
    """Moments are real ones in a shop, and elsewhere working time since the plan came into force."""

    def __init__(self, instance: Instance, worked: Flags) -> None:
        clocks, self._at = instance.line_clocks(worked), 0.0
        self._plant, self.now = LineClock(np.zeros(1), np.zeros(1)), 0.0
        self.noise = NEGLIGIBLE / 10 * instance.problem.clock.hour
        """Float error must not put work that fills the time before a break after it."""
        if instance.shop is not None:
            timetable = timetable_of(instance)
            clocks = dict(enumerate(map(_clock_of, timetable.line_hours(worked))))
            self._plant, self._at, self.now = _clock_of(timetable.time.hours), instance.at, timetable.now
        self._lines = LineTime(instance.lines.downtime, clocks)

    def working(self, moment: Floats) -> Floats:
        return self._plant.line_time(moment) - self._at

    def moment(self, working: Floats) -> Floats:
        return self._plant.plant_time(working + self._at)

    def open_time(self, moment: Floats, line: Indices) -> Floats:
        """Given a row of moments for each of these lines. So for `ending`."""
        return self._lines.of(moment.flatten(), np.repeat(line, moment.shape[1])).reshape(moment.shape)

    def ending(self, open_time: Floats, line: Indices) -> Floats:
        lines = np.repeat(line, open_time.shape[1])
        return self._lines.moment(open_time.ravel() - self.noise, lines).reshape(open_time.shape)


def _clock_of(hours: Hours) -> LineClock:
    corners = np.column_stack([hours.starts, hours.ends]).ravel()[:-1]
    return LineClock(corners, np.repeat(hours.passed, 2)[1:])


def earliest(instance: Instance, ways: Ways, totals: Floats) -> Earliest:
    """`totals` has a rising row for each job, which begins at what it has made so far."""
    jobs, operations, shop = instance.jobs, instance.operations, instance.shop
    clocks, numbers = Clocks(instance, may_work(instance)), np.arange(len(operations.job))
    splits = may_split(instance)
    if shop is None:
        splits |= jobs.draw_rate > 0
        ready, units = np.broadcast_to(jobs.release[:, None], totals.shape), totals - totals[:, :1]
        return Earliest(_ends(clocks, ways, numbers, ready, units, splits), ~splits, jobs.release)

    last = np.array([own[-1] if own else NOTHING for own in shop.on_lines])
    splits[last[(jobs.draw_rate > 0) & (last != NOTHING)]] = True
    step = numbers - np.array([own[0] for own in shop.routings])[operations.job]
    comes, starts = np.full(totals.shape, clocks.now), np.zeros(len(numbers))
    starves = np.zeros(totals.shape, bool)
    for depth in range(step.max() + 1):
        here = np.flatnonzero(step == depth)
        job, own = operations.job[here], [shop.operations[number] for number in here.tolist()]
        units = totals[job] - operations.done[here, None]
        supplied = _supplied(instance, here, units)
        starves[job] |= np.isinf(supplied)
        ready = np.maximum(comes[job], np.array(shop.release)[job, None])
        ready = np.maximum(ready, np.where(np.isinf(supplied), 0.0, supplied))
        starts[here] = clocks.working(ready[:, 0])
        rows = [
            (each.outside_time, each.wait, min([np.inf, *(lot.comes for lot in each.waiting)]))
            for each in own
        ]
        outside, wait, waiting = np.array(rows).T[:, :, None]
        back = np.maximum(clocks.moment(clocks.working(ready) + outside - clocks.noise), ready)
        made = _ends(clocks, ways, here, ready, np.maximum(units, 0.0), splits[here])
        ends = np.where(np.isinf(made), back, made) + wait
        comes[job] = np.where(units >= 0, ends, np.minimum(ends, waiting))
    ships = clocks.working(_departing(instance, comes - clocks.noise))
    return Earliest(np.where(starves, np.inf, ships), ~splits[last], starts)


def _ends(
    clocks: Clocks, ways: Ways, operations: Indices, ready: Floats, units: Floats, splits: Flags
) -> Floats:
    """A row for each of these operations: when it could have made so many units. Infinite if it has no line.

    Where it splits, it can begin with the first units, and some line makes at least its share of them.
    """
    ways = ways.take(np.isin(ways.operation, operations))
    row = np.searchsorted(operations, ways.operation)
    speed = 1 / np.maximum(ways.duration(units[row, -1:])[:, 0], TINY**0.5)
    share = np.where(splits[row], speed / np.bincount(row, speed)[row], 1.0)
    begins = clocks.open_time(np.where(splits[:, None], ready[:, :1], ready)[row], ways.line)
    work = np.maximum(begins, ways.setup_time[:, None]) + ways.duration(units[row] * share[:, None])
    ends = np.full(units.shape, np.inf)
    np.minimum.at(ends, row, clocks.ending(work, ways.line))
    return np.asarray(np.maximum(ends, ready))


def _supplied(instance: Instance, operations: Indices, units: Floats) -> Floats:
    """A row for each operation: when the material for so many units has come. Infinite if it never does."""
    assert instance.shop is not None
    shop, supplied = instance.shop, np.zeros(units.shape)
    for row, number in enumerate(operations.tolist()):
        for material, each in shop.operations[number].uses:
            supply = timetable_of(instance).supplies[material]
            has_had = sum(run.units for run in shop.under_way if run and run.operation == number)
            needed = each * (units[row] - has_had) * (1 - NEGLIGIBLE)
            comes = np.append(supply.comes, np.inf)[np.searchsorted(supply.total, needed)]
            supplied[row] = np.maximum(supplied[row], np.where(needed > 0, comes, 0.0))
    return supplied


def _departing(instance: Instance, ready: Floats) -> Floats:
    """With each job's next truck, as far as the timetable knows of one."""
    assert instance.shop is not None
    timetable, leaves = timetable_of(instance), ready.copy()
    for truck, departures in enumerate(timetable.departures):
        jobs = (np.array(instance.shop.truck) == truck) & (instance.jobs.draw_rate == 0)
        departure = np.append(departures, -np.inf)[np.searchsorted(departures, ready[jobs])]
        leaves[jobs] = np.maximum(np.minimum(departure, timetable.until), ready[jobs])
    return leaves
