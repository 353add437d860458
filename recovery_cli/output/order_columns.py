"""What becomes of each order: when it is ready, how late or short it is, and whether the stop is why."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.problem import Problem
from recovery_cli.model.evaluation import Evaluation, JobOutcomes
from recovery_cli.model.run_moments import run_moments
from recovery_cli.output.run_columns import counts
from recovery_cli.planning.result import Blame, Result, Share, fares_worse

Ready = tuple[float, datetime | None]
"""A working time, and its clock time."""


def order_columns(result: Result, evaluation: Evaluation) -> dict[str, list[Any]]:
    """For each JSON key of an order, its value in every order, in file order."""
    problem, everything = result.problem, np.arange(len(evaluation.jobs))
    parts = [
        _columns(problem, evaluation, everything, stop_blame(result, evaluation)),
        *(_columns(problem, plan, jobs, None) for plan, jobs in closed_orders(result)),
    ]
    columns = {key: [value for part in parts for value in part[key]] for key in parts[0]}
    causes = causes_of(result, evaluation)
    rows = [causes.get(row) for row in range(len(columns["place"]))]
    columns["cause"] = [each and each.cause for each in rows]
    columns["stop_delay"] = [each and each.stop_delay for each in rows]
    in_file = np.argsort(columns.pop("place")).tolist()
    return {key: [values[row] for row in in_file] for key, values in columns.items()}


def closed_orders(result: Result) -> Iterator[tuple[Evaluation, Indices]]:
    """Each replaced plan, and the places in its `jobs` of the orders that ended or lapsed under it."""
    for before, after in pairwise(stage.evaluation for stage in result.history):
        yield before, np.flatnonzero(~np.isin(before.jobs.order, after.jobs.order))


def _columns(
    problem: Problem, evaluation: Evaluation, chosen: Indices, blame: list[Share | None] | None
) -> dict[str, list[Any]]:
    """`blame` is None for closed orders."""
    jobs, places = evaluation.jobs, chosen.tolist()
    ready = ready_times(problem, evaluation, places)
    orders = [problem.orders[order] for order in jobs.order[chosen].tolist()]
    lost, due = np.where(jobs.cut, jobs.lost_units, 0.0)[chosen], jobs.due[chosen].tolist()
    shipped = ship_times(problem, evaluation, places) if evaluation.shop else ready
    ships = [shipped.get(job, (None, None)) for job in places]
    ends = [ready.get(job, (None, None)) for job in places]
    return {
        "place": jobs.order[chosen].tolist(),
        "name": [order.name for order in orders],
        "product": [order.product for order in orders],
        "quantity": counts(jobs.quantity[chosen]),
        "made": counts(jobs.quantity[chosen] - lost),
        "lost_units": counts(lost),
        "delay": np.where(jobs.late, jobs.delay, 0.0)[chosen].tolist(),
        "due": [time if time < inf else None for time in due],
        "due_at": [
            order.due_at or (problem.clock.moment(time, ending=time != 0) if time < inf else None)
            for order, time in zip(orders, due, strict=True)
        ],
        "end": [end for end, _ in ends],
        "ends_at": [moment for _, moment in ends],
        "loss": jobs.loss[chosen].tolist(),
        "delivery_loss": jobs.delivery_loss[chosen].tolist(),
        "caused_by_stop": [blame[job] if blame else None for job in places],
        "closed": [blame is None] * len(places),
        "ships": [time for time, _ in ships],
        "ships_at": [moment for _, moment in ships],
        "customer": [order.customer for order in orders],
        "firm": [order.firm for order in orders],
    }


def due_order(problem: Problem, jobs: JobOutcomes, job: int) -> tuple[float, str]:
    """A sort key. Friday night and Sunday are one working time, so the date decides between them."""
    return jobs.due.item(job), str(problem.orders[jobs.order.item(job)].due_at)


def ready_times(problem: Problem, evaluation: Evaluation, jobs: list[int]) -> dict[int, Ready]:
    """For these places in `Evaluation.jobs`, when the job's last run that makes something ends."""
    runs = evaluation.runs
    making = np.flatnonzero((runs.quantity > 0) & np.isin(runs.job, jobs))
    ready: dict[int, Ready] = {}
    for run, moments in zip(making.tolist(), run_moments(problem, evaluation, making), strict=True):
        job, end = runs.job.item(run), runs.end.item(run)
        before, date = ready.get(job, (-np.inf, None))
        if end > before or (end == before and date and moments.ends_at and moments.ends_at > date):
            ready[job] = end, moments.ends_at
    return ready


def ship_times(problem: Problem, evaluation: Evaluation, jobs: list[int]) -> dict[int, Ready]:
    """When each job's last units ship: after any wait, outside step and truck."""
    if evaluation.shop is None:
        return ready_times(problem, evaluation, jobs)
    return {each.job: (each.at, each.date) for each in evaluation.shop.shipments}


def causes_of(result: Result, evaluation: Evaluation) -> dict[int, Blame]:
    """By job. Not of one that a planner's own plan treats worse than the solver's, as that may be why."""
    if result.best is None:
        return dict(result.blame)
    worse = fares_worse(evaluation.jobs, result.best.jobs)
    return {job: each for job, each in result.blame.items() if not worse[job]}


def stop_blame(result: Result, evaluation: Evaluation) -> list[Share | None]:
    """By job, whether the stop is why it is late or short. None for one that is neither, or not judged."""
    jobs, causes = evaluation.jobs, causes_of(result, evaluation)
    is_stopped = result.problem.resource_stops or any(line.downtime for line in evaluation.lines)
    if not (is_stopped or result.problem.later_stops):
        return ["no" if is_hit else None for is_hit in (jobs.late | jobs.cut).tolist()]
    return [causes[job].by_stop if job in causes else None for job in range(len(jobs))]
