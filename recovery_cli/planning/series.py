"""One stop after another: each is planned afresh from the state in which it finds the plant."""

from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np

from recovery_cli.core.problem import Problem
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.instance import NEGLIGIBLE
from recovery_cli.model.modes import NOTHING
from recovery_cli.planning.result import Change, Stage
from recovery_cli.planning.step import Step, solve_step
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS, resolve

if TYPE_CHECKING:
    from recovery_cli.model.later_stops.handover import Handover


def solve_series(problem: Problem, options: SolveOptions, deadline: Deadline) -> list[Step]:
    """Every stop in turn, up to the first that has no plan."""
    first = solve_step(first_instance(problem), options, first_share(problem, deadline))
    return with_later_stops(first, options, deadline)


def first_share(problem: Problem, deadline: Deadline) -> Deadline:
    """Of the time for a whole series, that for its first stop."""
    return _share(deadline, _moments(problem))


def with_later_stops(first: Step, options: SolveOptions, deadline: Deadline) -> list[Step]:
    """The first stop's step, and one for each later stop up to the first that has no plan."""
    instance, problem = first.instance, first.instance.problem
    moments = _moments(problem)
    line_of = {product.name: product.line for product in problem.products}
    lines = tuple(stop.line or line_of[stop.product] for stop in problem.stops)
    steps = [replace(first, stopped_lines=lines)]
    line_number = {name: number for number, name in enumerate(instance.lines.names)}
    for at, group in groupby(sorted(problem.later_stops, key=attrgetter("at")), attrgetter("at")):
        from recovery_cli.model.later_stops.handover import hand_over

        last, stops = steps[-1], list(group)
        if last.lineup is None:
            break
        downtime = np.maximum(last.instance.lines.downtime - (at - last.instance.at), 0.0)
        np.maximum.at(downtime, [line_number[stop.line] for stop in stops], [stop.downtime for stop in stops])
        handover = hand_over(last.instance, last.lineup, at, downtime)
        steps.append(
            replace(
                solve_after(handover, options, _share(deadline, moments - len(steps))),
                stopped_lines=tuple(dict.fromkeys(stop.line for stop in stops)),
                loss_before=last.loss_before + handover.loss_incurred,
            )
        )
    if problem.later_stops and steps[-1].lineup is None:
        steps[-1] = _blame(steps[-1], len(steps), problem)
    return steps


def solve_after(handover: "Handover", options: SolveOptions, deadline: Deadline) -> Step:
    """Plans what is left, starting from the plan in force."""
    instance, carried_on = handover.instance, handover.carried_on
    if len(instance.jobs):
        step = solve_step(instance, options, deadline, carried_on)
    else:
        nothing = replace(carried_on, worked=np.zeros_like(carried_on.worked))
        step = Step(instance, "unsolved", Solution(nothing, 0, least_loss=0.0), 0.0).with_plan(nothing)
    step = replace(step, in_force=carried_on, earlier_job=handover.earlier_job)
    pulls_levers = SOLVERS[resolve(options.solver, instance.problem)].pulls_levers
    return step.or_better(carried_on) if pulls_levers and len(instance.jobs) else step


def _moments(problem: Problem) -> int:
    return 1 + len({stop.at for stop in problem.later_stops})


def _share(deadline: Deadline, solves_left: int) -> Deadline:
    """Twice an even share while many are left, as most solves end early and leave their time to the rest."""
    return deadline.share(2 / (solves_left + 1))


def _blame(step: Step, number: int, problem: Problem) -> Step:
    stop = "the first stop"
    if number > 1:
        after = problem.clock.duration(step.instance.at)
        stop = f"stop {number}, on {', '.join(step.stopped_lines)} {after} after the first"
    return replace(step, message=f"no plan after {stop}: {step.message}")


def history(steps: list[Step]) -> tuple[Stage, ...]:
    stages, total = [], 0.0
    for step in steps:
        if (evaluation := step.evaluation) is not None:
            before, total = total, step.loss_before + evaluation.loss
            stages.append(Stage(evaluation.at, step.stopped_lines, evaluation, total - before))
    return tuple(stages)


def changes(before: Step, step: Step) -> tuple[Change, ...]:
    """The jobs of the new plan that differ in size or end from what the plan before had for them."""
    assert before.account is not None and step.account is not None and step.earlier_job is not None
    old, new, earlier = before.account.jobs, step.account.jobs, step.earlier_job
    problem, rate, planned = step.instance.problem, step.instance.jobs.rate, earlier != NOTHING
    lot = new.quantity - new.lost_units
    lot_before = np.where(planned, (old.quantity - old.lost_units)[earlier], new.quantity)
    end_before = np.where(planned, old.end[earlier], new.release + new.quantity / rate)
    moved = np.where(np.isnan(end_before) == np.isnan(new.end), np.nan_to_num(new.end - end_before), np.inf)
    differs = np.maximum(np.abs(lot - lot_before), np.abs(moved) * rate) > NEGLIGIBLE * new.quantity
    return tuple(
        Change(
            problem.products[new.product[job]].name,
            int(new.cycle[job]),
            lot_before.item(job),
            lot.item(job),
            _time_or_none(end_before.item(job)),
            _time_or_none(new.end.item(job)),
            problem.orders[new.order[job]].name if problem.orders else None,
        )
        for job in np.flatnonzero(differs).tolist()
    )


def _time_or_none(time: float) -> float | None:
    return None if np.isnan(time) else time
