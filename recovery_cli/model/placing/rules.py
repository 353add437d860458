"""The constraints that only tied lines have. Those of materials are always listed, the rest when broken."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.placing.shortages import all_that_comes, material_needs, may_go_without, step_totals
from recovery_cli.model.shop import SAME_UNITS

Breach = tuple[str, str, float]
"""A kind of constraint, its subject and its slack."""


def material_left(instance: Instance, placement: Placement) -> Floats:
    """Per material, once all has come."""
    return all_that_comes(instance) - placement.floor.used


def going_without(instance: Instance, placement: Placement, units: Floats) -> Flags:
    """Per job: the plan leaves too little material to make it in full."""
    return may_go_without(instance, material_left(instance, placement), units)


def breaches(instance: Instance, lineup: Lineup, placement: Placement, units: Floats) -> Iterator[Breach]:
    """`units` is what each job ships."""
    orders, jobs = instance.problem.orders, instance.jobs
    noise = SAME_UNITS * jobs.quantity
    overdue = np.zeros(len(jobs))
    np.maximum.at(overdue, lineup.job, [run.overdue for run in placement.runs])
    for kind, excess, tolerance in (
        ("flow", _uneven(instance, lineup, placement), noise),
        # A hold that was typed, or saved by a spreadsheet, is good to the second.
        ("max_wait", overdue, instance.problem.clock.convert(1, "second")),
        ("after", _parts_lacking(instance, units), noise),
    ):
        for job in np.flatnonzero(excess > tolerance).tolist():
            yield kind, orders[jobs.order[job]].name, -excess.item(job)
    lines = zip(lineup.line.tolist(), placement.runs, strict=True)
    for line, count in Counter(line for line, run in lines if run.setup.is_forbidden).items():
        yield "changeover", instance.lines.names[line], -float(count)
    stranded = [each for each in placement.shipments if each.is_stranded]
    for truck in sorted({each.truck for each in stranded}):
        left = sum(each.quantity for each in stranded if each.truck == truck)
        yield "truck", instance.problem.trucks[truck].name, -left


def units_in_further_runs(instance: Instance, lineup: Lineup) -> Floats:
    """Per job, the most that one of its steps makes beyond its largest run."""
    operation, count = lineup.operation, len(instance.operations.job)
    largest, most = np.zeros(count), np.zeros(len(instance.jobs))
    np.maximum.at(largest, operation, lineup.quantity)
    np.maximum.at(most, lineup.job, (np.bincount(operation, lineup.quantity, count) - largest)[operation])
    return most


def is_begun(instance: Instance, lineup: Lineup, placement: Placement) -> Flags:
    """Per job: it has a run, or done units that are not written off."""
    assert instance.shop is not None
    jobs, job = instance.jobs, instance.operations.job
    units = jobs.shipped + np.bincount(lineup.job, lineup.quantity, len(jobs))
    for number, operation in enumerate(instance.shop.operations):
        if operation.waiting or number in placement.written_off:
            units[job[number]] += sum(lot.quantity for lot in operation.waiting) - placement.written_off.get(
                number, 0
            )
    begun: Flags = units > SAME_UNITS * jobs.quantity
    return begun


def next_uses(instance: Instance, units: Floats) -> Floats:
    """Per material, the least that one more unit of a job that is short would take. 0 if none would."""
    more = material_needs(instance, np.minimum(units + 1, instance.jobs.quantity)) - material_needs(
        instance, units
    )
    least: Floats = np.where(more > 0, more, np.inf).min(axis=0, initial=np.inf)
    return np.nan_to_num(least, posinf=0.0)


def _uneven(instance: Instance, lineup: Lineup, placement: Placement) -> Floats:
    """Per job, the largest difference between what one step gives and the next takes."""
    shop, total, uneven = instance.shop, step_totals(instance, lineup).tolist(), np.zeros(len(instance.jobs))
    assert shop is not None
    for job, (routing, own) in enumerate(zip(shop.routings, shop.on_lines, strict=True)):
        given = None
        for number in own:
            taken = total[number] + placement.written_off.get(number, 0.0)
            if given is None:
                # An outside step at the start gives as many as are wanted, but what it has begun is finished.
                given = max(taken, total[number - 1] if number > routing[0] else 0.0)
            uneven[job], given = max(uneven[job], abs(given - taken)), total[number]
    return uneven


def _parts_lacking(instance: Instance, units: Floats) -> Floats:
    assert instance.shop is not None
    lacks = (instance.jobs.quantity - units).tolist()
    most = [max((lacks[part] for part in parts), default=0.0) for parts in instance.shop.parts]
    return np.where(units > 0, most, 0.0)
