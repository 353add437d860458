"""Why a plan of runs loses the sales it does: make a little more, and see what the evaluator says."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from recovery_cli.core.tolerances import SAME
from recovery_cli.model.constraints import Constraint, is_cut, largest_lots
from recovery_cli.model.costs import units_shipped
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.instance import Instance
from recovery_cli.model.least_run import least_runs
from recovery_cli.model.lineup import Lineup
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.planning.reasons.fuller_orders import with_more_in_a_shop
from recovery_cli.planning.result import Shortfall, shortfall
from recovery_cli.solvers.base import Deadline

_MOST_JOBS = 40
_MOST_RUNS_SCORED = 400_000
_PLACING = 8
"""How many runs of a line alone it takes to weigh as much as one that is placed."""
_LOT_RULES = ("lot", "whole_units", "min_lot", "lot_multiple", "partial")
_LEAST_STEP = 0.01
"""Of what a job lacks. A few units may fit into what rounding left, and explain none of the rest."""


def shortfalls(instance: Instance, lineup: Lineup, deadline: Deadline) -> tuple[Shortfall, ...]:
    """For the products of the jobs that lose most. A cause holds with the other runs left as they are."""
    jobs, plan = instance.jobs, score(instance, lineup)
    total = units_shipped(instance, plan.timing)
    short = np.flatnonzero(is_cut(instance, total))
    lost = ((jobs.price + jobs.lost_sale_cost) * (jobs.quantity - total))[short]
    size = len(jobs) if instance.shop is None else _PLACING * len(instance.shop.operations)
    most, with_more = (
        min(_MOST_JOBS, _MOST_RUNS_SCORED // (4 * size or 1)),
        _with_more if instance.shop is None else with_more_in_a_shop,
    )
    causes: dict[int, list[Constraint | str]] = {}
    for job in short[np.argsort(-lost, kind="stable")][:most].tolist():
        if deadline.passed:
            break
        assemblies = list(instance.shop.assemblies[job]) if instance.shop else []
        if assemblies and not (jobs.price[job] or total[assemblies].any()):
            causes.setdefault(jobs.product.item(job), []).append("assembly")
            continue
        trials = with_more(plan, job, _amounts(plan, job, total.item(job)))
        if lawful := [each for each in trials if not any(row.kind in _LOT_RULES for row in each.broken)]:
            causes.setdefault(jobs.product.item(job), []).extend(_causes(plan, lawful))
    products = instance.problem.products
    return tuple(shortfall(products[row].name, causes[row]) for row in sorted(causes))


def _causes(plan: Score, trials: list[Score]) -> list[Constraint | str]:
    gainful = [each for each in trials if each.loss < plan.loss - SAME * abs(plan.loss)]
    if any(each.feasible for each in gainful):
        return ["unexplained"]
    best = min(trials, key=lambda each: each.loss)
    if gainful:
        return [*best.broken]
    before, after = plan.ledger.totals, best.ledger.totals
    earns = plan.loss - best.loss + after.backorder - before.backorder
    setups = sum(getattr(after, key) - getattr(before, key) for key in ("setup", "depreciation", "changes"))
    if earns > 0:
        return [*best.broken, "lateness"]
    return ["setup" if earns + setups > 0 else "unprofitable"]


def _amounts(plan: Score, job: int, total: float) -> list[float]:
    """The next step of a job, and all that it lacks."""
    instance, lineup = plan.instance, plan.timing.lineup
    jobs = instance.jobs
    lacks, product = largest_lots(instance).item(job) - total, jobs.product.item(job)
    runs = np.flatnonzero(lineup.job == job)
    step = _LEAST_STEP * lacks
    if not lineup.quantity[runs].any():
        to_min_lot = instance.column("min_lot").item(product) - jobs.made.item(job)
        step = max(step, to_min_lot, least_runs(instance).item(job))
    if grain := instance.lot_multiple.item(product) or float(instance.problem.whole_units):
        step = grain * np.ceil((total + step) / grain) - total
    return sorted({min(step, lacks), lacks})


def _with_more(plan: Score, job: int, amounts: list[float]) -> Iterator[Score]:
    """Plans that differ only in making so much more of this job."""
    instance, lineup = plan.instance, plan.timing.lineup
    runs = np.flatnonzero(lineup.job == job).tolist()
    for amount in amounts:
        larger = [
            replace(lineup, quantity=lineup.quantity + amount * (np.arange(len(lineup)) == run))
            for run in runs
        ]
        yield from (score(instance, each) for each in larger or _with_a_run(instance, plan, job, amount))


def _with_a_run(instance: Instance, plan: Score, job: int, amount: float) -> Iterator[Lineup]:
    """At home: in its listed place, beside a run of its product, or last."""
    jobs, lineup = instance.jobs, plan.timing.lineup
    home = jobs.line.item(job)
    first, end = np.searchsorted(lineup.line, [home, home + 1]).tolist()
    here = lineup.job[first:end]
    later = np.flatnonzero((here > job) & (jobs.line[here] == home))
    alike = np.flatnonzero(jobs.product[here] == jobs.product[job])
    nearest = alike[np.argsort(np.abs(jobs.due[here[alike]] - jobs.due[job]))[:1]] + 1
    for place in sorted({*later[:1].tolist(), *nearest.tolist(), len(here)}):
        trial = Lineup(
            np.insert(lineup.job, first + place, job),
            np.insert(lineup.line, first + place, home),
            np.insert(lineup.quantity, first + place, amount),
            lineup.worked,
        )
        if not levers_overstepped(instance, trial):
            yield trial
