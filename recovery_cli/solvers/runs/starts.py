"""Plans to start from, and how any plan is made one that the levers allow."""

import math
from collections.abc import Iterator

import numpy as np

from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.timing import time_runs
from recovery_cli.solvers.runs.kernel.state import Record, Table
from recovery_cli.solvers.runs.packing import usable_shifts

Placed = tuple[int, float, float]
"""A run's line, start and quantity."""


def dispatched_plans(instance: Instance, jobs: Table) -> Iterator[Lineup]:
    """The listed plan, and where levers allow, the earliest due first on whichever line ends it soonest."""
    listed = listed_lineup(instance)
    yield listed
    if not (instance.lines.may("reorder").any() or jobs["may_move"].any()):
        return
    routing, lines = instance.routing, instance.lines
    first_route = np.searchsorted(routing.product, np.arange(len(instance.problem.products) + 1)).tolist()
    ways = list(zip(routing.line.tolist(), routing.rate.tolist(), routing.setup_time.tolist(), strict=True))
    free, is_open, line = lines.downtime.tolist(), lines.is_open.tolist(), listed.line.copy()
    order = np.argsort(jobs["due"], kind="stable")
    columns = (
        each[order].tolist()
        for each in (jobs["product"], jobs["home"], jobs["may_move"], jobs["release"], listed.quantity)
    )
    for job, product, home, may_move, release, quantity in zip(order.tolist(), *columns, strict=True):
        end, _, chosen = min(
            (max(free[other] + setup, release) + quantity / rate, other != home, other)
            for other, rate, setup in ways[first_route[product] : first_route[product + 1]]
            if other == home or (may_move and is_open[other])
        )
        free[chosen], line[job] = end, chosen
    order = order[np.argsort(line[order], kind="stable")]
    yield Lineup(order, line[order], listed.quantity[order], listed.worked)


def conforming(instance: Instance, jobs: Table, lineup: Lineup, *, keep_splits: bool) -> Lineup:
    """A nearby plan with allowed lines, sizes and shifts. Without `keep_splits` its order is allowed too."""
    lineup = lineup.joined()
    timing, is_open = time_runs(instance, lineup), instance.lines.is_open.tolist()
    runs_of: list[list[Placed]] = [[] for _ in jobs]
    # Runs that take no time share a start, so their place keeps them in order.
    start = timing.start + 1e-12 * np.abs(timing.start).max(initial=1e-300) * timing.by_line.position
    for job, *run in zip(
        *(each[timing.job_order].tolist() for each in (lineup.job, lineup.line, start, lineup.quantity)),
        strict=True,
    ):
        runs_of[job].append((run[0], run[1], run[2]))
    rows = []
    for number, (values, runs) in enumerate(zip(jobs.tolist(), runs_of, strict=True)):
        job = dict(zip(jobs.dtype.names, values, strict=True))
        runs = [(line if job["may_move"] and is_open[line] else job["home"], *rest) for line, *rest in runs]  # type: ignore[misc]
        rows += [
            (line, moment, number, quantity)
            for line, moment, quantity in _allowed_runs(job, runs, keep_splits)
        ]
    line, _, number_of, quantity = np.array(sorted(rows), float).reshape(-1, 4).T
    worked = np.zeros(len(instance.shifts), bool)
    worked[usable_shifts(instance)] = True
    placed = Lineup(number_of.astype(int), line.astype(int), quantity, worked & lineup.worked)
    return _in_listed_order(instance, placed).joined()


def _allowed_runs(job: Record, runs: list[Placed], keep_splits: bool) -> list[Placed]:
    base, whole, noise = job["base"], job["quantity"], 1e-9 * job["quantity"]
    line, moment, _ = max(runs, key=lambda run: run[2], default=(job["home"], job["due"], 0.0))
    if not (keep_splits and job["may_split"]):
        runs = [(line, moment, sum(run[2] for run in runs))]
    kept: list[Placed] = []
    wanted = total = base
    for *place, quantity in runs:
        wanted += quantity
        reached = job["step"] * math.floor((wanted + noise) / job["step"]) if job["step"] else wanted
        reached = whole if wanted >= whole - noise else reached
        if reached > total + noise and reached - total + job["made"] * (not kept) >= job["min_lot"]:
            kept.append((int(place[0]), place[1], reached - total))
            total = reached
    if total < job["least"] - 1e-12 * whole or not (job["partial"] or total in (0, whole)):
        return [(line, moment, whole - base)]
    return kept or [(job["home"], moment, 0.0)] * job["needs_run"]


def _in_listed_order(instance: Instance, lineup: Lineup) -> Lineup:
    """Sorts the first runs of a line's own jobs among their places, where they may not be reordered."""
    own = np.flatnonzero(
        (lineup.line == instance.jobs.line[lineup.job]) & ~instance.lines.may("reorder")[lineup.line]
    )
    firsts = own[np.unique(lineup.job[own], return_index=True)[1]]
    order = np.arange(len(lineup))
    order[np.sort(firsts)] = firsts
    return Lineup(lineup.job[order], lineup.line, lineup.quantity[order], lineup.worked)
