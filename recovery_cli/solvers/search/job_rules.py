"""What each job may ship, and what its units are worth to the search."""

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.model.costs import unit_costs
from recovery_cli.model.in_force.leeway import in_parts, may_leave_out
from recovery_cli.model.instance import Instance
from recovery_cli.model.least_run import least_runs, to_finish_a_unit
from recovery_cli.solvers.search.compiling.records import Table, new_table
from recovery_cli.solvers.search.kernel.records import Job


def job_records(instance: Instance) -> Table[Job]:
    jobs, lines, problem = instance.jobs, instance.lines, instance.problem
    costs, product = unit_costs(instance.column), jobs.product
    multiple = instance.lot_multiple[product]
    step = np.where(multiple > 0, multiple, float(problem.whole_units))
    base = jobs.made + jobs.shipped
    # A part-made unit has to be finished, and so does an all-or-nothing order that was begun.
    least = np.maximum(
        jobs.min_fill_rate * jobs.quantity, round_up(base, np.full(len(jobs), float(problem.whole_units)))
    )
    least = np.where(
        least > base + TOLERANCE * jobs.quantity, np.minimum(round_up(least, step), jobs.quantity), base
    )
    least = np.where(~jobs.partial & (least > 0), jobs.quantity, least)
    carried = np.where((jobs.draw_rate > 0) | (jobs.partial & problem.ship_made_units), 0.0, jobs.made)
    has_choice = (
        np.bincount(instance.modes.product, lines.is_open[instance.modes.line], len(problem.products)) > 1
    )
    least_run, left = least_runs(instance), jobs.quantity - base
    can_halve = (left > step) & (left >= 2 * least_run - TOLERANCE * jobs.quantity)
    off_step = (round_up(base, step) != base) | (round_up(jobs.quantity, step) != jobs.quantity)
    columns = {
        "quantity": jobs.quantity,
        "base": base,
        "least": least,
        "step": step,
        "min_lot": np.minimum(instance.column("min_lot")[product], jobs.quantity),
        "least_run": least_run,
        "to_finish_a_unit": to_finish_a_unit(instance),
        "made": jobs.made,
        "carried": carried,
        "release": jobs.release,
        "due": jobs.due,
        "draw_rate": jobs.draw_rate,
        "backorder_cost": jobs.backorder_cost,
        "margin": jobs.price + jobs.lost_sale_cost - np.sum(list(costs.values()), axis=0)[product],
        "holding": instance.column("holding_cost")[product] / (2 * jobs.rate),
        "no_run_cost": jobs.backorder_cost * carried * np.maximum(lines.downtime[jobs.line] - jobs.due, 0.0),
        "unit_spend": costs["production"][product],
        "unit_space": instance.column("unit_space")[product],
        "product": product,
        "home": jobs.line,
        "siblings": _siblings(product, jobs.due),
        "partial": jobs.partial,
        "needs_run": ~may_leave_out(instance) & (jobs.shipped == 0),
        "may_split": ((lines.may("split")[jobs.line] & can_halve) | in_parts(instance)) & jobs.partial,
        "in_parts": in_parts(instance),
        "may_move": lines.may("move")[jobs.line] & has_choice[product],
        "always_set_up": instance.set_up_each_job[product] & ~jobs.has_setup,
        "ranked": (jobs.made > 0) | (jobs.draw_rate > 0) | off_step,
    }
    return new_table(Job, len(jobs), **columns)


def _siblings(product: Indices, due: Floats) -> Indices:
    order = np.lexsort((due, product))
    alike = product[order[1:]] == product[order[:-1]]
    siblings = np.repeat(np.arange(len(product)), 2).reshape(-1, 2)
    siblings[order[1:][alike], 0], siblings[order[:-1][alike], 1] = order[:-1][alike], order[1:][alike]
    return siblings


def round_up(values: Floats, step: Floats) -> Floats:
    """To a multiple of the step, where there is one."""
    rounded = step * np.ceil(values / np.where(step > 0, step, 1.0) * (1 - TOLERANCE))
    return np.where(step > 0, rounded, values)


def least_job_costs(jobs: Table[Job]) -> Floats:
    """The least that each job's lost units can cost. It is below 0 for a job that does not pay."""
    with np.errstate(divide="ignore", invalid="ignore"):
        peak = np.where(
            jobs["holding"] > 0,
            jobs["margin"] / (2 * jobs["holding"]),
            np.where(jobs["margin"] > 0, np.inf, 0.0),
        )
    total = np.clip(peak, jobs["least"], jobs["quantity"])
    cost: Floats = (jobs["quantity"] - total) * (
        jobs["margin"] - jobs["holding"] * (jobs["quantity"] + total)
    )
    return cost
