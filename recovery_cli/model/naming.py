"""Between a `Plan`, which names things as the file does, and a `Lineup`, which numbers them."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.errors import InputError
from recovery_cli.core.plan import RUN_FIELDS, Plan, Run, Runs, WorkedShift
from recovery_cli.core.problem import Shift
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, Steps, part_units
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.outcome import StepRun
from recovery_cli.model.timing.runs import time_runs

_LARGEST_LOT = 1e30
_SAME_TIME = 1e-6


def plan_of(
    instance: Instance, lineup: Lineup, quantity: Floats, lots: Floats, steps: Sequence[StepRun] = ()
) -> Plan:
    """`quantity` is each run's as it is shown, and `lots` their sums by product and cycle."""
    problem, jobs = instance.problem, instance.jobs
    products = tuple(product.name for product in problem.products)
    nothing = np.full(len(lineup), None)
    orders = np.array([order.name for order in problem.orders], object)
    columns = [
        np.array(instance.lines.names, object)[lineup.line],
        np.arange(len(lineup)) - np.searchsorted(lineup.line, lineup.line) + 1,
        np.array(products, object)[jobs.product[lineup.job]],
        quantity,
        nothing if problem.orders else jobs.cycle[lineup.job] + 1,
        orders[jobs.order[lineup.job]] if problem.orders else nothing,
    ]
    columns += [np.array([getattr(run, name) for run in steps], object) for name in RUN_FIELDS[6:] if steps]
    worked = (instance.shifts.described[shift] for shift in np.flatnonzero(lineup.worked))
    overtime = tuple(WorkedShift(shift.line, shift.at, shift.length, shift.starts_at) for shift in worked)
    return Plan(products, lots, overtime)._with_runs(Runs(tuple(columns)))


def lineup_of(instance: Instance, plan: Plan) -> Lineup:
    """Raises InputError if the plan names what the instance does not have."""
    worked = _worked(instance, plan.overtime)
    if plan.runs is None:
        jobs = instance.jobs
        lineup = Lineup(np.arange(len(jobs)), jobs.line, _listed_quantities(instance, plan), worked)
    else:
        lineup = _lineup_of_runs(instance, list(plan.runs), worked).joined()
    if not (np.abs(lineup.quantity) < _LARGEST_LOT).all():
        raise InputError(f"every lot of the plan must be a number below {_LARGEST_LOT:g}")
    if instance.shop is not None:
        return as_placed(instance, lineup)
    if not (part := part_units(instance)).any():
        return lineup
    finishes = time_runs(instance, lineup).is_first * part[lineup.job]
    return Lineup(lineup.job, lineup.line, lineup.quantity - finishes, worked)


def as_placed(instance: Instance, lineup: Lineup) -> Lineup:
    """With no empty run. Neighbours of one order stay apart, unless it has one step and uses no material."""
    shop = instance.shop
    assert shop is not None
    joins = np.array([len(own) == 1 and not shop.operations[own[0]].uses for own in shop.routings], bool)
    return lineup.take(lineup.quantity != 0).joined(joins)


def _listed_quantities(instance: Instance, plan: Plan) -> Floats:
    problem, jobs = instance.problem, instance.jobs
    names = tuple(product.name for product in problem.products)
    if sorted(plan.products) != sorted(names):
        odd = sorted(set(names) ^ set(plan.products))
        raise InputError(
            "the plan must name each of the problem's products once"
            + "".join(f"; see {name}" for name in odd[:5])
        )
    if plan.lots.shape != (len(names), problem.recovery_cycles):
        raise InputError(
            f"the plan must have {problem.recovery_cycles} lots for each of {len(names)} products"
        )
    if problem.orders:
        raise InputError(
            "a plan for orders must give its runs, as a product's total does not say which order gets it"
        )
    row = {name: index for index, name in enumerate(plan.products)}
    lots: Floats = plan.lots[[row[name] for name in names]][jobs.product, jobs.cycle]
    return lots


def _lineup_of_runs(instance: Instance, runs: Sequence[Run], worked: Flags) -> Lineup:
    problem, jobs = instance.problem, instance.jobs
    products = [problem.products[row].name for row in jobs.product.tolist()]
    lines = {name: number for number, name in enumerate(instance.lines.names)}
    known: dict[object, int]
    if problem.orders:
        known = {problem.orders[order].name: job for job, order in enumerate(jobs.order.tolist())}
    else:
        known = {key: job for job, key in enumerate(zip(products, (jobs.cycle + 1).tolist(), strict=True))}
    job = np.array(
        [known.get(run.order if problem.orders else (run.product, run.cycle), NOTHING) for run in runs], int
    )
    line = np.array([lines.get(run.line, NOTHING) for run in runs], int)
    position = np.array([run.position for run in runs], float)
    misnamed = np.array(
        [run.product not in ("", products[each]) for run, each in zip(runs, job.tolist(), strict=True)], bool
    )
    steps, faults = (None, {}) if instance.shop is None else _steps(instance, runs, job.tolist())
    no_mode = (
        instance.modes.mode(jobs.product[job], line) == NOTHING
        if steps is None
        else np.zeros(len(runs), bool)
    )
    for index, run in enumerate(runs if steps is None else ()):
        if run.step is not None or run.not_before is not None:
            faults[index] = "this problem's runs have no step and no not_before"
    order = np.lexsort((position, line))
    repeated = np.zeros(len(runs), bool)
    repeated[order[1:]] = (np.diff(line[order]) == 0) & (np.diff(position[order]) == 0)
    faulty = (job == NOTHING) | (line == NOTHING) | misnamed | no_mode | repeated
    for index in sorted([*np.flatnonzero(faulty).tolist(), *faults])[:1]:
        run = runs[index]
        subject = (
            f"order {quoted(str(run.order))}"
            if problem.orders
            else f"cycle {run.cycle} of {quoted(run.product)}"
        )
        if line[index] == NOTHING:
            cause = f"there is no such line{suggestion(run.line, lines)}"
        elif job[index] == NOTHING:
            cause = f"{subject} is not among the jobs to plan"
        elif misnamed[index]:
            cause = f"{subject} is for {quoted(products[job[index]])}, not {quoted(run.product)}"
        elif no_mode[index]:
            cause = f"the line cannot make {quoted(products[job[index]])}; if it can, add it under also_on"
        else:
            cause = faults.get(index, "another run of the line has this position")
        raise InputError(f"run {run.position} on {quoted(run.line)}: {cause}")
    quantity = np.array([run.quantity for run in runs], float)
    return Lineup(job, line, quantity, worked, steps).take(order)


def _steps(instance: Instance, runs: Sequence[Run], jobs: Sequence[int]) -> tuple[Steps, dict[int, str]]:
    """With the cause for each run that cannot be made."""
    shop, lines = instance.shop, instance.lines.names
    assert shop is not None
    operation, hold, faults = np.zeros(len(runs), int), np.full(len(runs), np.nan), {}
    for index, (run, job) in enumerate(zip(runs, jobs, strict=True)):
        own = (
            {shop.operations[number].name: number for number in shop.routings[job]} if job != NOTHING else {}
        )
        on_lines = [name for name, number in own.items() if shop.operations[number].modes]
        step = on_lines[0] if run.step is None and len(on_lines) == 1 else run.step
        order, operation[index] = quoted(str(run.order)), own.get(step, 0)
        if step is None and step not in own:
            faults[index] = f"order {order} has several steps; say which this is"
        elif step not in own:
            hint = suggestion(str(step), list(filter(None, own)))
            faults[index] = f"order {order} has no step {quoted(str(step))}{hint}"
        elif step not in on_lines:
            faults[index] = f"{quoted(str(step))} of order {order} is done outside, so it has no run"
        elif all(lines[line] != run.line for line in shop.operations[own[step]].modes):
            what = f"do {quoted(step)} of order {order}" if step else f"make order {order}"
            faults[index] = f"the line cannot {what}; if it can, add it under also_on"
        elif run.quantity < 0:
            faults[index] = "its quantity is below 0"
        elif isinstance(run.not_before, datetime) and instance.problem.clock.stopped_at is None:
            faults[index] = "not_before is a date, which needs stopped_at in the problem file"
        elif isinstance(run.not_before, datetime):
            hold[index] = shop.time.of_date(run.not_before)
        elif run.not_before is not None and not abs(run.not_before) < _LARGEST_LOT:
            faults[index] = "not_before must be a time or a date"
        elif run.not_before is not None:
            hold[index] = shop.time.at(run.not_before)
    return Steps(operation, np.array([run.priority for run in runs], float), hold), faults


def _worked(instance: Instance, overtime: Sequence[WorkedShift]) -> Flags:
    hour, worked = instance.problem.clock.hour, np.zeros(len(instance.shifts), bool)
    offered: dict[str, list[tuple[int, Shift]]] = {}
    for index, offer in enumerate(instance.shifts.described):
        offered.setdefault(offer.line, []).append((index, offer))

    def same(given: float | None, time: float) -> bool:
        return given is None or abs(given - time) <= _SAME_TIME * max(abs(time), hour)

    # Those that say most choose first, so that a vaguer one cannot take their shift.
    for shift in sorted(overtime, key=lambda shift: (shift.starts_at is None, shift.length is None)):
        matches = [
            index
            for index, offer in offered.get(shift.line, ())
            if same(shift.at, offer.at)
            and same(shift.length, offer.length)
            and (None in (shift.starts_at, offer.starts_at) or shift.starts_at == offer.starts_at)
        ]
        if (free := next((index for index in matches if not worked[index]), None)) is None:
            cause = "is listed twice" if matches else "is not on offer; add it under the line's overtime"
            when = f"{shift.starts_at:%Y-%m-%d %H:%M}" if shift.starts_at else figure(shift.at)
            raise InputError(f"the extra shift on {quoted(shift.line)} at {when} {cause}")
        worked[free] = True
    return worked
