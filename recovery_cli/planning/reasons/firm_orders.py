"""What being firm costs, and why a firm order is still late."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.instance import Instance
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.result import FirmCause, FirmOrders, LateFirmOrder
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions

_EFFORT = 0.25
"""Of a full search. It starts from the plan with firm orders."""


def firm_orders(answer: Answer, options: SolveOptions, deadline: Deadline) -> FirmOrders | None:
    instance = answer.instance
    if not instance.jobs.firm.any() or answer.score is None:
        return None
    cost, late = None, np.flatnonzero(instance.jobs.firm & answer.score.jobs.late).tolist()
    if not deadline.passed:
        brief = replace(options, effort=options.effort * _EFFORT)
        loose = solve_stop(_with_none_firm(instance), brief, deadline, answer.lineup).or_better(answer.lineup)
        cost = None if loose.loss is None else max(answer.score.loss - loose.loss, 0.0)
    least = _least_delays(instance) if late else []
    return FirmOrders(
        cost, tuple(LateFirmOrder(job, _cause(answer, job, least[job]), least[job]) for job in late)
    )


def _with_none_firm(instance: Instance) -> Instance:
    problem, jobs = instance.problem, instance.jobs
    own = np.array([problem.orders[order].min_fill_rate for order in jobs.order.tolist()], float)
    fill_rate = np.where(np.isnan(own), instance.column("min_fill_rate")[jobs.product], own)
    return replace(instance, jobs=replace(jobs, firm=np.zeros_like(jobs.firm), min_fill_rate=fill_rate))


def _least_delays(instance: Instance) -> list[float]:
    """Per job, if it had the plant to itself, and every lever."""
    from recovery_cli.solvers.search.bounds.earliest import earliest
    from recovery_cli.solvers.search.bounds.ways import ways_of

    jobs, lines = instance.jobs, instance.lines
    free = replace(
        instance, lines=replace(lines, is_open=np.ones_like(lines.is_open), allow=np.ones_like(lines.allow))
    )
    totals = np.column_stack([jobs.made + jobs.shipped, jobs.quantity])
    ships = earliest(free, ways_of(free), totals).ships[:, 1]
    delays: list[float] = np.where(np.isfinite(ships), np.maximum(ships - jobs.due, 0.0), 0.0).tolist()
    return delays


def _cause(answer: Answer, job: int, least_delay: float) -> FirmCause:
    instance, lineup = answer.instance, answer.lineup
    assert lineup is not None and answer.score is not None
    if least_delay > NEGLIGIBLE * instance.problem.clock.hour:
        return "too_soon"
    own = np.flatnonzero(lineup.job == job)
    behind = [
        run for run in own.tolist() if (lineup.job[:run][lineup.line[:run] == lineup.line[run]] != job).any()
    ]
    lines = lineup.line[behind]
    if not instance.lines.is_open[lines].all():
        return "closed_line"
    if not instance.lines.may("reorder")[lines].all():
        return "no_reorder"
    if (frozen := instance.frozen) is not None and np.isin(frozen.line[frozen.job != job], lines).any():
        return "frozen"
    return "other_firm" if instance.jobs.firm.sum() > 1 else "not_found"
