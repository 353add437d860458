"""What the evaluator says of a plan beyond its runs' times, where lines are tied together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.real_time import Period, RealTime
from recovery_cli.core.routing import Needs
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.floor import WaitKind
from recovery_cli.model.placing.moments import Moments, When
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.placing.rules import going_without, material_left
from recovery_cli.model.placing.shortages import materials_lacked
from recovery_cli.model.placing.usage import (
    Load,
    Movement,
    Staffed,
    material_in_store,
    people_at_work,
    truck_loads,
)


class WaitsFor(NamedTuple):
    kind: WaitKind
    name: str | None


class StepRun(NamedTuple):
    step: str | None
    number: int
    """The step's place in its routing, from 0."""
    priority: float | None
    not_before: float | datetime | None
    """Working time since the first stop, or a date where that cannot say it."""
    waits_for: WaitsFor | None
    """What held it up last, if anything but its line did."""
    tool: str | None
    crew: Needs
    setup_crew: Needs | None
    """None where the setup and the making are one piece of work."""
    operation: int
    """The same for all runs of one step of one order."""
    home: int
    """The step's line in the listed plan, by its place in `Evaluation.lines`."""
    is_last: bool
    """It makes what its order ships."""
    hold_date: datetime | None
    """`not_before` as a date."""
    follows: tuple[int, ...]
    """The runs that bring the last of its units, or its parts."""
    setting_up: tuple[Period, ...]
    """In open time (see `When`), like the next two. Between the periods it stands still."""
    making: tuple[Period, ...]
    resting: Period
    """The `wait` after it."""
    standing: float
    """For how long it lacks people while its line is open, once it has begun making."""


class OutsideWork(NamedTuple):
    job: int
    step: str | None
    quantity: float
    leaves: When
    """For units that are away already, when the plan comes into force."""
    is_away: bool
    back: When


class Shipped(NamedTuple):
    job: int
    quantity: float
    at: float
    """In working time since the first stop."""
    date: datetime | None
    truck: str | None
    """None too where its truck has no departure for it."""
    open_time: float
    """See `When`."""


class WrittenOff(NamedTuple):
    job: int
    step: str | None
    """The last that the units have been through."""
    quantity: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ShopOutcome:
    runs: tuple[StepRun, ...]
    """One for each of `Evaluation.runs`."""
    shipments: tuple[Shipped, ...]
    """Job after job, each job's in order of time."""
    written_off: tuple[WrittenOff, ...]
    going_without: tuple[int, ...]
    """The jobs that are not made in full, and for which too little material is left."""
    lacking: tuple[tuple[str, ...], ...]
    """For each of those, the materials. Empty where it is a part of the job that goes without."""
    open_lines: tuple[bool, ...]
    """For each line, whether it is tied to a disruption, so that levers act on it."""
    outside: tuple[OutsideWork, ...]
    people: dict[str, tuple[Staffed, ...]]
    """By crew."""
    materials: dict[str, tuple[Movement, ...]]
    loads: tuple[Load, ...]
    extra_time: tuple[tuple[float, float], ...]
    """Each working time at which extra shifts make open time go on, and for how long."""
    line_hours: tuple[tuple[Period, ...], ...]
    """For each line, the open time in which it can work, until the last units ship."""


def shop_outcome(instance: Instance, lineup: Lineup, placement: Placement, units: Floats) -> ShopOutcome:
    """`units` is what each job ships."""
    shop, problem = instance.shop, instance.problem
    assert shop is not None and lineup.steps is not None
    columns = lineup.steps.operation, lineup.line, lineup.steps.priority, lineup.steps.not_before
    runs, moments = [], Moments(placement.floor.timetable, lineup.worked & instance.on_offer)
    crews = [crew.name for crew in problem.crews]
    for placed, number, line, priority, hold in zip(
        placement.runs, *(c.tolist() for c in columns), strict=True
    ):
        operation = shop.operations[number]
        mode, open_time = operation.modes[line], placement.floor.hours[line].passed_by
        runs.append(
            StepRun(
                step=operation.name,
                number=number - shop.routings[operation.job][0],
                priority=None
                if math.isnan(priority)
                else int(priority)
                if priority.is_integer()
                else priority,
                not_before=None if math.isnan(hold) else _as_written(shop.time, hold),
                waits_for=placed.held_by and WaitsFor(placed.held_by.kind, placed.held_by.name),
                tool=None if mode.tool == NOTHING else shop.tools[mode.tool],
                crew=tuple((crews[crew], people) for crew, people in mode.crew),
                setup_crew=mode.setup_crew
                and tuple((crews[crew], people) for crew, people in mode.setup_crew),
                operation=number,
                home=operation.home,
                is_last=number == shop.on_lines[operation.job][-1],
                hold_date=None if math.isnan(hold) else shop.time.exact_date(max(hold, 0.0)),
                follows=tuple(
                    wait.run
                    for wait in placed.waits
                    if wait.kind in ("step", "order") and wait.run != NOTHING
                ),
                setting_up=moments.spans(placed.setting_up),
                making=moments.spans(placed.making),
                resting=moments.span((placed.end, placed.end + operation.wait)),
                standing=sum(
                    open_time(start) - open_time(end) for (_, end), (start, _) in pairwise(placed.making)
                ),
            )
        )
    last = max([*placement.floor.free, *(each.at for each in placement.shipments)])
    without = np.flatnonzero(going_without(instance, placement, units)).tolist()
    lacks = materials_lacked(instance, material_left(instance, placement), units)
    return ShopOutcome(
        runs=tuple(runs),
        shipments=tuple(
            Shipped(
                each.job,
                each.quantity,
                shop.time.working(each.at),
                shop.time.date(each.at),
                None if each.truck == NOTHING or each.is_stranded else problem.trucks[each.truck].name,
                moments.open.passed_by(each.at),
            )
            for each in placement.shipments
        ),
        written_off=tuple(
            WrittenOff(shop.operations[number].job, shop.operations[number - 1].name, quantity)
            for number, quantity in placement.written_off.items()
        ),
        going_without=tuple(without),
        lacking=tuple(
            tuple(problem.materials[each].name for each in np.flatnonzero(lacks[job])) for job in without
        ),
        open_lines=tuple(instance.lines.is_open.tolist()),
        outside=tuple(_outside(instance, lineup, placement, moments)),
        people=dict(zip(crews, people_at_work(placement, moments), strict=True)),
        materials=dict(
            zip((each.name for each in problem.materials), material_in_store(placement, moments), strict=True)
        ),
        loads=tuple(truck_loads(instance, placement, moments)),
        extra_time=moments.extra_time(),
        line_hours=tuple(
            moments.spans([(start, min(end, last)) for start, end in hours.after(0.0) if start < last])
            for hours in placement.floor.hours
        ),
    )


def _outside(
    instance: Instance, lineup: Lineup, placement: Placement, moments: Moments
) -> Iterator[OutsideWork]:
    assert instance.shop is not None
    shop, lots, now = instance.shop, placement.floor.lots, placement.floor.timetable.now
    for job in sorted({*lineup.job.tolist(), *(each.job for each in placement.shipments)}):
        for number in shop.routings[job]:
            operation = shop.operations[number]
            for lot in () if operation.modes else lots[number]:
                if (back := lot.comes - operation.wait) <= now:
                    continue
                since = shop.time.working(back) - operation.outside_time
                leaves = min(max(shop.time.hours.resuming(max(since, 0.0)), now), back)
                yield OutsideWork(
                    job,
                    operation.name,
                    lot.quantity,
                    moments.when(leaves),
                    since < instance.at - shop.time.instant,
                    moments.when(back),
                )


def in_shifts(lineup: Lineup, placement: Placement) -> Floats:
    """As `TimedRuns.in_shifts`."""
    time, into = placement.floor.timetable.time, np.full((len(lineup), 3), np.nan)
    if not lineup.worked.any():
        return into
    for run, (placed, line) in enumerate(zip(placement.runs, lineup.line.tolist(), strict=True)):
        hours, just_before_end = placement.floor.hours[line], max(placed.end - 2 * time.instant, placed.start)
        for column, (moment, during) in enumerate(
            [(placed.begin,) * 2, (placed.start,) * 2, (placed.end, just_before_end)]
        ):
            if time.hours.next_open(during) > during:
                into[run, column] = hours.passed_by(moment) - hours.passed_by(time.at(time.working(moment)))
    return into


def _as_written(time: RealTime, moment: float) -> float | datetime:
    working = time.working(moment)
    return (time.exact_date(moment) if moment > time.at(working) + time.instant else None) or working
