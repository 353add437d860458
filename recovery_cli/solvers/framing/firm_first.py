"""Puts the dates of firm orders before money, by making their lateness dearer than anything else.

A first search finds how late they must be. The second takes those times as due, and looks after the money.
"""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.in_force.leeway import keeps_frozen
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.merit import merit_of
from recovery_cli.solvers.base import Deadline, Solution, Solve
from recovery_cli.solvers.options import SolveOptions

_SHARE_FOR_DATES = 0.4
"""Of the work and the time."""


def firm_first(solve: Solve) -> Solve:
    def framed(
        instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
    ) -> Solution:
        if not instance.jobs.firm.any():
            return solve(instance, options, deadline, start)
        given = score(instance, start or listed_lineup(instance))
        weighted, plans = _weighted(given), list[Lineup]()
        if not given.feasible or merit_of(given).firm_delay > 0:
            first = _dates(solve, instance, weighted, options, deadline.share(_SHARE_FOR_DATES), start)
            if first.lineup is None:
                return first
            plans, given = [start := first.lineup], score(instance, first.lineup)
        found = solve(_due_later(weighted, given.jobs.delay), options, deadline, start)
        best = _best(instance, [found.lineup, *plans])
        # Weights cost nothing where no firm order is late, so a bound holds for all such plans.
        is_on_time = (
            best is not None and not merit_of(score(instance, best)).firm_delay + merit_of(given).firm_delay
        )
        return replace(found, lineup=best, least_loss=found.least_loss if is_on_time else None)

    return framed


def _dates(
    solve: Solve,
    instance: Instance,
    weighted: Instance,
    options: SolveOptions,
    deadline: Deadline,
    start: Lineup | None,
) -> Solution:
    """A weight is for each unit and a delay is that of the last, so a split may only seem to help."""
    effort = replace(options.settings, effort=max(_SHARE_FOR_DATES * options.settings.effort, 1e-3))
    options, firm = replace(options, settings=effort), instance.jobs.firm
    found = solve(weighted, options, deadline.share(0.6), start)
    if (lineup := found.lineup) is None:
        return found
    is_split = np.bincount(lineup.operation)[lineup.operation] > 1
    if not (is_split & (firm & score(instance, lineup).jobs.late)[lineup.job]).any():
        return found
    whole = replace(weighted, jobs=replace(weighted.jobs, partial=weighted.jobs.partial & ~firm))
    return replace(found, lineup=_best(instance, [solve(whole, options, deadline, lineup).lineup, lineup]))


def _weighted(given: Score) -> Instance:
    """A minute's delay of a firm order costs about all the money that is at stake."""
    instance, jobs = given.instance, given.instance.jobs
    at_stake = 1 + abs(given.loss) + float((jobs.price + jobs.lost_sale_cost) @ jobs.quantity)
    at_stake += float(instance.shifts.cost.sum() + given.ideal.costs["setup"].sum())
    weight = at_stake / instance.problem.clock.convert(1, "minute") / jobs.quantity
    return replace(instance, jobs=replace(jobs, backorder_cost=jobs.backorder_cost + jobs.firm * weight))


def _due_later(instance: Instance, delay: Floats) -> Instance:
    jobs = instance.jobs
    return replace(instance, jobs=replace(jobs, due=jobs.due + jobs.firm * np.maximum(delay, 0.0)))


def _best(instance: Instance, plans: list[Lineup | None]) -> Lineup | None:
    """Of equals, the first."""
    best, merit = None, None
    for plan in plans:
        if plan is None or not (keeps_frozen(instance, plan) and (scored := score(instance, plan)).feasible):
            continue
        if merit is None or merit_of(scored).beats(merit):
            best, merit = plan, merit_of(scored)
    return best
