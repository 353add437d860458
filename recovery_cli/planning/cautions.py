"""Warnings that arise from a plan, beside those of its file."""

from collections.abc import Iterator

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.run_keys import run_keys
from recovery_cli.core.wording import at_least, listed
from recovery_cli.model.costs import depreciation_per_setup, unit_costs
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.placing.shortages import all_that_comes, material_needs
from recovery_cli.model.timing.runs import time_runs
from recovery_cli.planning.actions.layout import units
from recovery_cli.planning.actions.shifts import shift_name
from recovery_cli.solvers.registry import SOLVERS

_MOST_NAMED = 5


def unused_levers(instance: Instance, solver: str) -> Iterator[str]:
    if instance.lines.allow.any() and not SOLVERS[solver].pulls_levers:
        yield f"{SOLVERS[solver].label} only sizes lots in the listed order, and pulls no lever of allow"


def free_lateness(instance: Instance, evaluation: Evaluation) -> Iterator[str]:
    if len(late := np.flatnonzero(evaluation.jobs.late & (instance.jobs.backorder_cost == 0))):
        yield (
            f"being late costs nothing in this plan for {_named(instance, late)}, for want of a "
            f"backorder_cost; set it to what one unit costs you for each {instance.problem.time_unit} "
            "that it is late"
        )


def early_shifts(instance: Instance, lineup: Lineup) -> Iterator[str]:
    for index in np.flatnonzero(lineup.worked & ~instance.on_offer).tolist():
        name = shift_name(instance.shifts.described[index], instance.problem)
        yield f"{name} starts before the repair ends, so it is paid and adds no time"


def shortages(instance: Instance, evaluation: Evaluation) -> Iterator[str]:
    """Who goes without each material of which too little ever comes."""
    if (shop := evaluation.shop) is None or not shop.going_without:
        return
    gaps = material_needs(instance, instance.jobs.quantity).sum(axis=0) - all_that_comes(instance)
    for material, gap in zip(instance.problem.materials, gaps.tolist(), strict=True):
        jobs = [
            job for job, lacks in zip(shop.going_without, shop.lacking, strict=True) if material.name in lacks
        ]
        if jobs and gap > 0:
            yield (
                f"the orders need {at_least(gap)} more of {material.name} than will ever come, "
                f"so {_named(instance, np.array(jobs))} {'are' if jobs[1:] else 'is'} cut or left out"
            )


def write_offs(instance: Instance, evaluation: Evaluation) -> Iterator[str]:
    if evaluation.shop and evaluation.shop.written_off:
        lots = [
            f"{units(each.quantity)} of {instance.job_names[each.job]} after {each.step}"
            for each in evaluation.shop.written_off
        ]
        yield f"units that were begun are written off: {listed(lots, most=_MOST_NAMED)}"


def renewed_limits(evaluation: Evaluation) -> Iterator[str]:
    """For the plan after a later stop."""
    kinds = {row.kind for row in evaluation.constraints if row.binding}
    for kind, subject, verb in (
        ("budget", "the budget applies", "binds"),
        ("fill_rate", "the fill rates apply", "bind"),
    ):
        if kind in kinds:
            yield (
                f"{subject} anew to the window after the last stop, whatever was made before it, "
                f"and {verb} there"
            )


def tight_limits(instance: Instance) -> Iterator[str]:
    """The budget and the space, where the ideal plan itself breaks them."""
    problem = instance.problem
    limits = {"budget": problem.budget, "space": problem.space}
    if all(limit is None for limit in limits.values()):
        return
    for row in score(instance, listed_lineup(instance)).constraints:
        if (limit := limits.get(row.kind)) is not None and row.broken:
            yield (
                f"the ideal plan needs the {row.kind} to be at least {at_least(limit - row.slack)}, "
                "so part of the loss is not the stop's doing"
            )


def unearned_setups(instance: Instance) -> Iterator[str]:
    """Jobs that, made whole and on time, bring in less than the setup that they have in the listed plan."""
    if not run_keys(instance.problem):
        return
    jobs, listed_plan = instance.jobs, time_runs(instance, listed_lineup(instance))
    cost, count = (
        listed_plan.per_job(each.astype(float)) for each in (listed_plan.setups.cost, listed_plan.setups.made)
    )
    had = jobs.made + jobs.shipped
    margin = (
        jobs.price
        + jobs.lost_sale_cost
        - np.sum(list(unit_costs(instance.column).values()), axis=0)[jobs.product]
    )
    holding = instance.holding_cost * (jobs.quantity + had) / (2 * jobs.rate)
    setup = cost + count * depreciation_per_setup(instance)[jobs.product]
    # A part earns through its assembly.
    sells = np.array([not each for each in instance.shop.assemblies], bool) if instance.shop else True
    if len(
        poor := np.flatnonzero(sells & (setup > 0) & ((margin - holding) * (jobs.quantity - had) < setup))
    ):
        yield (
            f"in the listed plan, the setup costs more than the run earns for {_named(instance, poor)}, "
            "stop or no stop; check the price, the setup cost and the quantity"
        )


def _named(instance: Instance, jobs: Indices) -> str:
    """The orders, or in a rotation the products."""
    in_file = jobs[np.lexsort((instance.jobs.product[jobs], instance.jobs.order[jobs]))]
    return listed(list(dict.fromkeys(instance.job_names[in_file])), most=_MOST_NAMED)
