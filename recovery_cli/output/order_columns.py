"""What becomes of each order: when it is ready, how late or short it is, and whether the stop is why."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from math import inf
from typing import Any, Literal

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.problem import Problem
from recovery_cli.model.evaluation import Evaluation, JobOutcomes
from recovery_cli.model.run_moments import run_moments
from recovery_cli.output.run_columns import counts
from recovery_cli.planning.result import Result, fares_worse

Blame = Literal["yes", "partly", "no"]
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
    in_file = np.argsort(columns.pop("place")).tolist()
    return {key: [values[row] for row in in_file] for key, values in columns.items()}


def closed_orders(result: Result) -> Iterator[tuple[Evaluation, Indices]]:
    """Each replaced plan, and the places in its `jobs` of the orders that ended or lapsed under it."""
    for before, after in pairwise(stage.evaluation for stage in result.history):
        yield before, np.flatnonzero(~np.isin(before.jobs.order, after.jobs.order))


def _columns(
    problem: Problem, evaluation: Evaluation, chosen: Indices, blame: list[Blame | None] | None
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


def stop_blame(result: Result, evaluation: Evaluation) -> list[Blame | None]:
    """By job, whether the stop is why it is late or short, as the plan with no stop shows. It is `partly`
    where the stop makes that worse, and None for a job that is neither, or with no plan to compare with.
    So it is where a planner's own plan treats the job worse than the solver's, as that may be the cause."""
    problem, now, other = result.problem, evaluation.jobs, result.without_stop
    has_stop = bool(problem.later_stops or problem.resource_stops) or any(
        stop.downtime > 0 for stop in problem.stops
    )
    if not has_stop:
        blame = np.full(len(now), "no")
    elif other is None or (caused := result.caused_by_stop) is None:
        return [None] * len(now)
    else:
        blame = np.select([~caused, other.jobs.late | other.jobs.cut], ["no", "partly"], "yes")
    known = now.late | now.cut
    if has_stop and result.best is not None:
        known &= ~fares_worse(now, result.best.jobs)
    return [each if told else None for each, told in zip(blame.tolist(), known, strict=True)]
