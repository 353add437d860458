"""One stop after another: each is planned afresh from the state in which it finds the plant."""

from dataclasses import replace
from itertools import groupby
from operator import attrgetter

import numpy as np

from recovery_cli.core.problem import Problem
from recovery_cli.model.first_stop import first_instance
from recovery_cli.model.instance import NEGLIGIBLE
from recovery_cli.planning.result import Change, Stage
from recovery_cli.planning.step import Step, solve_step
from recovery_cli.sizing.accounts import lots_in
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.handover import hand_over
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions


def solve_series(problem: Problem, options: SolveOptions, deadline: Deadline) -> list[Step]:
    """Every stop in turn, up to the first that has no plan."""
    instance, moments = first_instance(problem), 1 + len({stop.at for stop in problem.later_stops})
    line_of = {product.name: product.line for product in problem.products}
    lines = tuple(stop.line or line_of[stop.product] for stop in problem.stops)
    steps = [replace(solve_step(instance, options, _share(deadline, moments)), stopped_lines=lines)]
    line_number = {name: number for number, name in enumerate(instance.lines.names)}
    for at, group in groupby(sorted(problem.later_stops, key=attrgetter("at")), attrgetter("at")):
        last, stops = steps[-1], list(group)
        if last.lineup is None:
            break
        model = formulation_of(last.instance)
        downtime = np.zeros(len(model.jobs.count))
        np.maximum.at(downtime, [line_number[stop.line] for stop in stops], [stop.downtime for stop in stops])
        handover = hand_over(model, lots_in(model, last.lineup), at, downtime)
        step = solve_step(
            model.in_state(handover.state).instance, options, _share(deadline, moments - len(steps))
        )
        lines = tuple(dict.fromkeys(stop.line for stop in stops))
        loss = last.loss_before + handover.loss_incurred
        steps.append(replace(step, stopped_lines=lines, loss_before=loss, jobs_ended=handover.jobs_ended))
    if problem.later_stops and steps[-1].lineup is None:
        steps[-1] = _blame(steps[-1], len(steps), problem)
    return steps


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
    """The lots of the new plan that differ in size or end from what the plan before had for them."""
    assert before.lineup is not None and step.lineup is not None and step.jobs_ended is not None
    old_model, model = formulation_of(before.instance), formulation_of(step.instance)
    lots_before, lots = lots_in(old_model, before.lineup), lots_in(model, step.lineup)
    old, new = old_model.jobs, model.jobs
    timeline = model.timeline(lots)
    position = new.position + step.jobs_ended[new.line]
    planned = position < old.count[new.line]
    job = np.where(planned, old.first[new.line] + position, 0)
    old_lots = np.where(planned, lots_before[job], new.lot)
    old_end = old.state.at + old_model.timeline(lots_before).end[job]
    old_end, end = np.where(planned, old_end, new.state.at + timeline.ideal_end), new.state.at + timeline.end
    differs = np.maximum(np.abs(lots - old_lots), np.abs(end - old_end) * new.rate) > NEGLIGIBLE * new.lot
    products = new.plant.problem.products
    return tuple(
        Change(
            products[new.product[j]].name,
            int(new.cycle[j]) + 1,
            *map(float, (old_lots[j], lots[j], old_end[j], end[j])),
        )
        for j in np.flatnonzero(differs)
    )
