"""What becomes of each order: when it is ready, how late or short it is, and whether the stop is why."""

from datetime import datetime
from typing import Any, Literal

import numpy as np

from recovery_cli.core.problem import Problem
from recovery_cli.model.evaluation import Evaluation, JobOutcomes
from recovery_cli.output.run_columns import counts, run_moments
from recovery_cli.planning.result import Result

Blame = Literal["yes", "partly", "no"]
Ready = tuple[float, datetime | None]
"""A working time, and its clock time."""


def order_columns(result: Result, evaluation: Evaluation) -> dict[str, list[Any]]:
    """For each JSON key of an order, its value in every order, in file order."""
    problem, jobs = result.problem, evaluation.jobs
    in_file = np.argsort(jobs.order)
    places, ready, blame = in_file.tolist(), ready_times(problem, evaluation), stop_blame(result, evaluation)
    orders = [problem.orders[order] for order in jobs.order[in_file].tolist()]
    lost, due = np.where(jobs.cut, jobs.lost_units, 0.0)[in_file], jobs.due[in_file].tolist()
    ends = [ready.get(job, (None, None)) for job in places]
    return {
        "name": [order.name for order in orders],
        "product": [order.product for order in orders],
        "quantity": counts(jobs.quantity[in_file]),
        "made": counts(jobs.quantity[in_file] - lost),
        "lost_units": counts(lost),
        "delay": np.where(jobs.late, jobs.delay, 0.0)[in_file].tolist(),
        "due": due,
        "due_at": [
            order.due_at or problem.clock.moment(time, ending=time != 0)
            for order, time in zip(orders, due, strict=True)
        ],
        "end": [end for end, _ in ends],
        "ends_at": [moment for _, moment in ends],
        "loss": jobs.loss[in_file].tolist(),
        "delivery_loss": jobs.delivery_loss[in_file].tolist(),
        "caused_by_stop": [blame[job] for job in places],
    }


def due_order(problem: Problem, jobs: JobOutcomes, job: int) -> tuple[float, str]:
    """A sort key. Friday night and Sunday are one working time, so the date decides between them."""
    return jobs.due.item(job), str(problem.orders[jobs.order.item(job)].due_at)


def ready_times(problem: Problem, evaluation: Evaluation) -> dict[int, Ready]:
    """By its place in `Evaluation.jobs`, when a job's last run that makes something ends."""
    runs = evaluation.runs
    making = np.flatnonzero(runs.quantity > 0)
    ready: dict[int, Ready] = {}
    for run, moments in zip(making.tolist(), run_moments(problem, evaluation, making), strict=True):
        job, end = runs.job.item(run), runs.end.item(run)
        before, date = ready.get(job, (-np.inf, None))
        if end > before or (end == before and date and moments.ends_at and moments.ends_at > date):
            ready[job] = end, moments.ends_at
    return ready


def stop_blame(result: Result, evaluation: Evaluation) -> list[Blame | None]:
    """By job, whether the stop is why it is late or short, as the plan with no stop shows. It is `partly`
    where the stop makes that worse, and None for a job that is neither, or with no plan to compare with."""
    problem, now, other = result.problem, evaluation.jobs, result.without_stop
    has_stop = bool(problem.later_stops) or any(stop.downtime > 0 for stop in problem.stops)
    if not has_stop:
        blame = np.full(len(now), "no")
    elif other is None or (caused := result.caused_by_stop) is None:
        return [None] * len(now)
    else:
        blame = np.select([~caused, other.jobs.late | other.jobs.cut], ["no", "partly"], "yes")
    return [each if hit else None for each, hit in zip(blame.tolist(), now.late | now.cut, strict=True)]
