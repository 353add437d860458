"""What a plan makes of the people, the material and the trucks, over time."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from recovery_cli.core.real_time import Period
from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.moments import Moments, When
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.placing.timetable import Levels


class Staffed(NamedTuple):
    """A stretch in which the same number of a crew are busy, of the same number."""

    start: When
    end: When
    busy: float
    available: float | None
    """None in an extra shift, which brings its own people."""


class Movement(NamedTuple):
    """The stock at the start, a delivery, or what a run takes as it starts making."""

    when: When
    change: float
    in_store: float
    """Afterwards. Below 0 only in a plan that uses more than ever comes."""
    delivery: str | None
    run: int | None
    """Its place in `Evaluation.runs`."""


class Load(NamedTuple):
    truck: str
    leaves: When | None
    """None for the units that no departure takes."""
    units: tuple[tuple[int, float], ...]
    """Each job, with its units."""
    space: float
    capacity: float | None


def people_at_work(placement: Placement, moments: Moments) -> Iterator[tuple[Staffed, ...]]:
    """For each crew, until the last run ends."""
    floor = placement.floor
    for busy, available in zip(floor.roster.busy, floor.timetable.people, strict=True):
        stretches = _stretches(busy, available, moments, (floor.timetable.now, max(floor.free)))
        yield tuple(Staffed(moments.when(each[0]), moments.when(each[1]), *each[2:]) for each in stretches)


def _stretches(
    busy: Levels, available: Levels, moments: Moments, whole: Period
) -> list[tuple[float, float, float, float | None]]:
    found, instant = list[tuple[float, float, float, float | None]](), moments.open.instant
    for opens, closes in moments.open.after(whole[0]):
        if (closes := min(closes, whole[1])) <= opens:
            break
        edges = [opens]
        while edges[-1] < closes - instant:
            edges.append(min(closes, *(each.next_change(edges[-1] + instant) for each in (busy, available))))
        for start, end in pairwise(edges):
            most = available.at(start + instant)
            levels = round(busy.at(start + instant), 9), None if most == math.inf else most
            goes_on = start > opens and found[-1][2:] == levels
            found.append((found.pop()[0] if goes_on else start, end, *levels))
    return found


def material_in_store(placement: Placement, moments: Moments) -> Iterator[tuple[Movement, ...]]:
    """For each material, in order of time. The first is what is there as the plan comes into force."""
    timetable = placement.floor.timetable
    taken: list[list[tuple[float, float, str | None, int | None]]] = [[] for _ in timetable.supplies]
    for run in placement.order:
        for material, amount in placement.runs[run].takes:
            taken[material].append((placement.runs[run].start, -amount, None, run))
    for supply, changes in zip(timetable.supplies, taken, strict=True):
        here = max(sum(comes <= timetable.now for comes in supply.comes) - 1, 0)
        changes += [
            (supply.comes[each], supply.total[each] - supply.total[each - 1], supply.names[each], None)
            for each in range(here + 1, len(supply.comes))
        ]
        # A run that waits for a delivery starts as that comes.
        changes.sort(key=lambda change: change[0] + 10 * timetable.time.instant * (change[1] < 0))
        level, noise = supply.total[here], TOLERANCE * supply.total[-1]
        movements = [Movement(moments.when(timetable.now), level, level, None, None)]
        for at, change, delivery, taker in changes:
            level = level + change if abs(level + change) > noise else 0.0
            movements.append(Movement(moments.when(at), change, level, delivery, taker))
        yield tuple(movements)


def truck_loads(instance: Instance, placement: Placement, moments: Moments) -> Iterator[Load]:
    """The departures that take anything, in order of time."""
    problem, loads = instance.problem, dict[tuple[float, int], dict[int, float]]()
    instant = moments.open.instant
    for each in placement.shipments:
        if each.truck != NOTHING:
            departures = () if each.is_stranded else placement.floor.timetable.departures[each.truck]
            leaves = next((at for at in departures if at >= each.at - 2 * instant), math.inf)
            units = loads.setdefault((leaves, each.truck), {})
            units[each.job] = units.get(each.job, 0.0) + each.quantity
    space = [problem.products[row].unit_space or 1.0 for row in instance.jobs.product.tolist()]
    for (leaves, number), units in sorted(loads.items()):
        truck = problem.trucks[number]
        yield Load(
            truck.name,
            moments.when(leaves) if leaves < math.inf else None,
            tuple(units.items()),
            sum(space[job] * quantity for job, quantity in units.items()),
            # A truck may leave twice at one moment.
            truck.capacity
            and truck.capacity * max(placement.floor.timetable.departures[number].count(leaves), 1),
        )
