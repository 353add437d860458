"""Plans to start from, and how any plan is made one that the levers allow."""

import math
from collections.abc import Iterator

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.tolerances import TINY
from recovery_cli.model.in_force.leeway import on_other_lines
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.timing.runs import time_runs
from recovery_cli.solvers.search.compiling.records import Table
from recovery_cli.solvers.search.kernel.records import Job
from recovery_cli.solvers.search.kernel.tolerances import SAME_COUNT, SAME_TIME, SAME_TOTAL
from recovery_cli.solvers.search.packing import usable_shifts

_MOST_PRODUCTS_TO_ORDER = 2_000
"""On one line. The work grows with the square."""
Placed = tuple[int, float, float]
"""A run's line, start and quantity."""


def dispatched_plans(instance: Instance, jobs: Table[Job]) -> Iterator[Lineup]:
    """The listed plan, and where levers allow, the earliest due first on whichever line ends it soonest."""
    listed = listed_lineup(instance)
    yield listed
    if instance.in_force is not None:
        yield instance.in_force
    if not (instance.lines.may("reorder").any() or jobs["may_move"].any()):
        return
    modes, lines = instance.modes, instance.lines
    first_mode = np.searchsorted(modes.product, np.arange(len(instance.problem.products) + 1)).tolist()
    ways = list(zip(modes.line.tolist(), modes.rate.tolist(), modes.setup_time.tolist(), strict=True))
    free, is_open, line = lines.downtime.tolist(), lines.is_open.tolist(), listed.line.copy()
    order = np.argsort(jobs["due"], kind="stable")
    columns = (
        each[order].tolist()
        for each in (jobs["product"], jobs["home"], jobs["may_move"], jobs["release"], listed.quantity)
    )
    for job, product, home, may_move, release, quantity in zip(order.tolist(), *columns, strict=True):
        end, _, chosen = min(
            (max(free[other] + setup, release) + quantity / rate, other != home, other)
            for other, rate, setup in ways[first_mode[product] : first_mode[product + 1]]
            if other == home or (may_move and is_open[other])
        )
        free[chosen], line[job] = end, chosen
    order = order[np.argsort(line[order], kind="stable")]
    by_due = Lineup(order, line[order], listed.quantity[order], listed.worked)
    yield by_due
    if modes.changeovers.forbids_any:
        yield from (_round_forbidden(instance, plan) for plan in (listed, by_due))


def _round_forbidden(instance: Instance, lineup: Lineup) -> Lineup:
    """Each line makes one product after another, in an order that is likely to have no forbidden changeover.

    Annealing is slow to find one, as from light to dark: no single move takes a changeover away.
    """
    jobs, order = instance.jobs, np.arange(len(lineup))
    for line in np.flatnonzero(instance.lines.may("reorder")).tolist():
        runs = np.flatnonzero(lineup.line == line)
        runs = runs[np.argsort(jobs.due[lineup.job[runs]], kind="stable")]
        products, first, which = np.unique(jobs.product[lineup.job[runs]], True, True)
        if 0 < len(products) <= _MOST_PRODUCTS_TO_ORDER:
            turn = _turns(instance, line, products, first)
            order[np.sort(runs)] = runs[np.argsort(turn[which], kind="stable")]
    return lineup.take(order)


def _turns(instance: Instance, line: int, products: Indices, urgency: Indices) -> Indices:
    """Per product. Of those that may go next, the hardest to reach later does, and then the first due."""
    lines, count = instance.lines, len(products)
    befores, afters = (
        np.append(products, lines.set_up_for[line]),
        np.append(products, lines.next_product[line]),
    )
    barred = instance.modes.changeovers.between(befores[:, None], afters, np.array(line)).forbidden
    may_end = ~barred[:count, count] | (afters[count] == NOTHING)
    turn, left, last = np.zeros(count, int), np.arange(count), count
    barred_ways_in = barred[:count, :count].sum(axis=0)
    for number in range(count):
        last = left[np.lexsort((urgency[left], may_end[left], -barred_ways_in[left], barred[last, left]))[0]]
        turn[last], left = number, left[left != last]
        barred_ways_in -= barred[last, :count]
    return turn


def conforming(instance: Instance, jobs: Table[Job], lineup: Lineup, *, keep_splits: bool) -> Lineup:
    """A nearby plan with allowed lines, sizes and shifts. Without `keep_splits` its order is allowed too."""
    lineup = lineup.joined()
    timing, own = time_runs(instance, lineup), jobs[lineup.job]
    # Runs that take no time share a start, so their place keeps them in order.
    start = timing.start + SAME_TIME * np.abs(timing.start).max(initial=TINY) * timing.by_line.position
    may_stay = (own["may_move"] & instance.lines.is_open[lineup.line]) | ~on_other_lines(instance, lineup)
    line = np.where(may_stay, lineup.line, own["home"])
    runs = np.column_stack([line, start, lineup.job, lineup.quantity])
    # Most jobs are made whole in one run, which no rule forbids.
    is_plain = (timing.by_job.count[lineup.job] == 1) & (lineup.quantity == own["quantity"] - own["base"])
    is_plain &= (lineup.quantity > 0) & (lineup.quantity + own["made"] >= own["min_lot"])
    if instance.frozen is not None:
        is_plain |= np.isin(lineup.job, instance.frozen.job)
    runs_of: dict[int, list[Placed]] = {
        job: [] for job in np.setdiff1d(np.arange(len(jobs)), lineup.job[is_plain]).tolist()
    }
    for place, moment, job, quantity in runs[timing.job_order[~is_plain[timing.job_order]]].tolist():
        runs_of[int(job)].append((int(place), moment, quantity))
    mended = [
        (place, moment, job, quantity)
        for job, placed in runs_of.items()
        for place, moment, quantity in _allowed_runs(jobs[job], placed, keep_splits)
    ]
    runs = np.vstack([runs[is_plain], np.reshape(mended, (-1, 4))])
    line, _, number_of, quantity = runs[np.lexsort(runs.T[::-1])].T
    worked = np.zeros(len(instance.shifts), bool)
    worked[usable_shifts(instance)] = True
    placed = Lineup(number_of.astype(int), line.astype(int), quantity, worked & lineup.worked)
    return _in_listed_order(instance, placed).joined()


def _allowed_runs(job: Job, runs: list[Placed], keep_splits: bool) -> list[Placed]:
    base, whole, noise = job["base"], job["quantity"], SAME_TOTAL * job["quantity"]
    line, moment, _ = max(runs, key=lambda run: run[2], default=(job["home"], job["due"], 0.0))
    if not (keep_splits and job["may_split"]):
        runs = [(line, moment, sum(run[2] for run in runs))]
    kept: list[Placed] = []
    wanted = total = base
    for *place, quantity in runs:
        wanted += quantity
        reached = job["step"] * math.floor((wanted + noise) / job["step"]) if job["step"] else wanted
        reached = whole if wanted >= whole - noise else reached
        least = max(job["least_run"], job["min_lot"] - job["made"] * (not kept))
        if reached > total + noise and reached - total >= least - SAME_COUNT * whole:
            kept.append((int(place[0]), place[1], reached - total))
            total = reached
    if total < job["least"] - SAME_COUNT * whole or not (job["partial"] or total in (0, whole)):
        return [(line, moment, whole - base)]
    return [(job["home"], moment, 0.0)] if job["needs_run"] and not kept else kept


def _in_listed_order(instance: Instance, lineup: Lineup) -> Lineup:
    """Sorts the first runs of a line's own jobs among their places, where they may not be reordered."""
    own = np.flatnonzero(
        (lineup.line == instance.jobs.line[lineup.job]) & ~instance.lines.may("reorder")[lineup.line]
    )
    firsts = own[np.unique(lineup.job[own], return_index=True)[1]]
    order = np.arange(len(lineup))
    order[np.sort(firsts)] = firsts
    return Lineup(lineup.job[order], lineup.line, lineup.quantity[order], lineup.worked)
