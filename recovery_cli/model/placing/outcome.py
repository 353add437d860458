"""What the evaluator says of a plan beyond its runs' times, where lines are tied together."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.real_time import RealTime
from recovery_cli.core.routing import Needs
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.floor import WaitKind
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.placing.rules import going_without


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


class Shipped(NamedTuple):
    job: int
    quantity: float
    at: float
    """In working time since the first stop."""
    date: datetime | None
    truck: str | None
    """None too where its truck has no departure for it."""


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


def shop_outcome(instance: Instance, lineup: Lineup, placement: Placement, units: Floats) -> ShopOutcome:
    """`units` is what each job ships."""
    shop, problem = instance.shop, instance.problem
    assert shop is not None and lineup.steps is not None
    columns = lineup.steps.operation, lineup.line, lineup.steps.priority, lineup.steps.not_before
    runs = []
    for placed, number, line, priority, hold in zip(
        placement.runs, *(c.tolist() for c in columns), strict=True
    ):
        operation = shop.operations[number]
        mode = operation.modes[line]
        runs.append(
            StepRun(
                operation.name,
                number - shop.routings[operation.job][0],
                None if math.isnan(priority) else int(priority) if priority.is_integer() else priority,
                None if math.isnan(hold) else _as_written(shop.time, hold),
                placed.held_by and WaitsFor(placed.held_by.kind, placed.held_by.name),
                None if mode.tool == NOTHING else shop.tools[mode.tool],
                tuple((problem.crews[crew].name, people) for crew, people in mode.crew),
            )
        )
    return ShopOutcome(
        runs=tuple(runs),
        shipments=tuple(
            Shipped(
                each.job,
                each.quantity,
                shop.time.working(each.at),
                shop.time.date(each.at),
                None if each.truck == NOTHING or each.is_stranded else problem.trucks[each.truck].name,
            )
            for each in placement.shipments
        ),
        written_off=tuple(
            WrittenOff(shop.operations[number].job, shop.operations[number - 1].name, quantity)
            for number, quantity in placement.written_off.items()
        ),
        going_without=tuple(np.flatnonzero(going_without(instance, placement, units)).tolist()),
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
    return (time.date(moment) if moment > time.at(working) + time.instant else None) or working
