"""How far the plan in force has come in a shop, and the state in which that leaves the shop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.costs import units_shipped
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.progress import Progress
from recovery_cli.model.later_stops.shop.runs import RunSoFar, runs_so_far
from recovery_cli.model.later_stops.shop.units import JobSoFar, job_so_far
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.shipping import Shipment
from recovery_cli.model.shop import SAME_UNITS, Shop
from recovery_cli.model.timing.runs import Timing


@dataclass(frozen=True, eq=False, kw_only=True)
class ShopProgress(Progress):
    """`shipped` counts the units of runs that have ended, whether or not they have `left`."""

    shop: Shop
    """As it stands, with the jobs and operations of the plan in force."""
    left: list[Shipment]
    written_off: Floats
    """Per job."""


def shop_progress_at(instance: Instance, timing: Timing, at: float, downtime: Floats) -> ShopProgress:
    """`downtime` is how long each line is down from `at` on."""
    shop, placement, jobs, lineup = instance.shop, timing.placement, instance.jobs, timing.lineup
    assert shop is not None and placement is not None and timing.is_finishing is not None
    now = shop.time.at(at)
    runs = runs_so_far(instance, lineup, placement, now)
    own_runs: list[list[RunSoFar]] = [[] for _ in range(len(jobs))]
    own_shipments: list[list[Shipment]] = [[] for _ in range(len(jobs))]
    for run in runs:
        own_runs[lineup.job[run.number]].append(run)
    for shipment in placement.shipments:
        own_shipments[shipment.job].append(shipment)
    so_far = [
        job_so_far(instance, placement, job, *own, now=now, downtime=downtime)
        for job, own in enumerate(zip(own_runs, own_shipments, strict=True))
    ]
    operations = list(shop.operations)
    for routing, job in zip(shop.routings, so_far, strict=True):
        operations[routing.start : routing.stop] = job.operations

    begun, ended, units = np.zeros(len(runs), bool), np.zeros(len(runs), bool), np.zeros(len(runs))
    for run in runs:
        begun[run.number], ended[run.number], units[run.number] = run.begun, run.ended, run.units
    made_shipped = jobs.made * [job.made_have_gone_on for job in so_far]
    shop, set_up_for, setup_left = _after_runs(instance, runs)
    return ShopProgress(
        at=at,
        now=at - instance.at,
        instant=np.full(len(instance.lines), shop.time.instant),
        begun=begun,
        ended=ended,
        units=units,
        closing_begun=np.zeros(len(instance.lines), bool),
        set_up_for=set_up_for,
        setup_left=setup_left,
        closed=_closed(instance, timing, so_far, at),
        made=jobs.made - made_shipped + timing.per_job(units * timing.is_finishing * ~ended),
        shipped=jobs.shipped + made_shipped + timing.per_job(units * timing.is_finishing * ended),
        made_shipped=made_shipped,
        has_setup=jobs.has_setup,
        shop=replace(shop, operations=tuple(operations)),
        left=[shipment for job in so_far for shipment in job.left],
        written_off=np.array([job.written_off for job in so_far]),
    )


def _after_runs(instance: Instance, runs: Sequence[RunSoFar]) -> tuple[Shop, Indices, Floats]:
    """The shop's lines, tools and materials; and per line, its product and what is left of its setup."""
    shop = instance.shop
    assert shop is not None
    product, setup_left = instance.lines.set_up_for.copy(), instance.lines.setup_left.copy()
    kind, under_way = list(shop.set_up_for), list(shop.under_way)
    tool_on, used = list(shop.tool_on), list(shop.used)
    for run in (run for run in runs if run.begun):
        operation, line = shop.operations[run.operation], run.line
        product[line], kind[line] = instance.jobs.product[operation.job], operation.kind
        setup_left[line], under_way[line] = run.setup_left, run.under_way
        if (tool := operation.modes[line].tool) != NOTHING:
            tool_on[tool] = line
        for material, each in operation.uses:
            used[material] += each * run.units_supplied
    after = replace(
        shop, set_up_for=tuple(kind), under_way=tuple(under_way), tool_on=tuple(tool_on), used=tuple(used)
    )
    return after, product, setup_left


def _closed(instance: Instance, timing: Timing, so_far: Sequence[JobSoFar], at: float) -> Flags:
    """A part that is short stays open with its assembly, which must not be made without it."""
    shop, jobs = instance.shop, instance.jobs
    assert shop is not None
    is_whole = units_shipped(instance, timing) >= jobs.quantity * (1 - SAME_UNITS)
    is_past = jobs.due <= at - instance.at + shop.time.instant
    closed: Flags = np.array([job.has_ended for job in so_far], bool) & (
        is_whole | is_past | (timing.by_job.count > 0)
    )
    reached = np.flatnonzero(~closed).tolist()
    while reached:
        short = [part for part in shop.parts[reached.pop()] if closed[part] and not is_whole[part]]
        closed[short] = False
        reached += short
    return closed
