"""Between a `Plan`, which names things as the file does, and a `Lineup`, which numbers them."""

from collections.abc import Sequence

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.errors import InputError
from recovery_cli.core.plan import Plan, Run, Runs, WorkedShift
from recovery_cli.core.problem import Shift
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, part_units
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.timing.runs import time_runs

_LARGEST_LOT = 1e30
_SAME_TIME = 1e-6


def plan_of(instance: Instance, lineup: Lineup, quantity: Floats, lots: Floats) -> Plan:
    """`quantity` is each run's as it is shown, and `lots` their sums by product and cycle."""
    problem, jobs = instance.problem, instance.jobs
    products = tuple(product.name for product in problem.products)
    nothing = np.full(len(lineup), None)
    orders = np.array([order.name for order in problem.orders], object)
    columns = (
        np.array(instance.lines.names, object)[lineup.line],
        np.arange(len(lineup)) - np.searchsorted(lineup.line, lineup.line) + 1,
        np.array(products, object)[jobs.product[lineup.job]],
        quantity,
        nothing if problem.orders else jobs.cycle[lineup.job] + 1,
        orders[jobs.order[lineup.job]] if problem.orders else nothing,
    )
    worked = (instance.shifts.described[shift] for shift in np.flatnonzero(lineup.worked))
    overtime = tuple(WorkedShift(shift.line, shift.at, shift.length, shift.starts_at) for shift in worked)
    return Plan(products, lots, overtime)._with_runs(Runs(columns))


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
    if not (part := part_units(instance)).any():
        return lineup
    finishes = time_runs(instance, lineup).is_first * part[lineup.job]
    return Lineup(lineup.job, lineup.line, lineup.quantity - finishes, worked)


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
    no_mode = instance.modes.mode(jobs.product[job], line) == NOTHING
    order = np.lexsort((position, line))
    repeated = np.zeros(len(runs), bool)
    repeated[order[1:]] = (np.diff(line[order]) == 0) & (np.diff(position[order]) == 0)
    for index in np.flatnonzero((job == NOTHING) | (line == NOTHING) | misnamed | no_mode | repeated)[:1]:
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
            cause = "another run of the line has this position"
        raise InputError(f"run {run.position} on {quoted(run.line)}: {cause}")
    quantity = np.array([run.quantity for run in runs], float)
    return Lineup(job[order], line[order], quantity[order], worked)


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
