"""One stop after another: each is planned afresh from the state in which it finds the plant."""

from dataclasses import replace
from itertools import groupby
from operator import attrgetter

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.problem import Problem
from recovery_cli.model.instance import NEGLIGIBLE
from recovery_cli.planning.result import Change, Stage
from recovery_cli.planning.step import Step, solve_step
from recovery_cli.sizing.accounts import evaluate_lots
from recovery_cli.sizing.formulate import formulate
from recovery_cli.sizing.handover import hand_over
from recovery_cli.solvers.options import SolveOptions


def solve_series(problem: Problem, options: SolveOptions) -> list[Step]:
    """Every stop in turn, up to the first that has no plan."""
    model = formulate(problem)
    line_of = {product.name: product.line for product in problem.products}
    lines = tuple(line_of[stop.product] for stop in problem.stops)
    steps = [replace(solve_step(model, options), stopped_lines=lines)]
    line_number = {name: number for number, name in enumerate(model.jobs.plant.line_names)}
    for at, group in groupby(sorted(problem.later_stops, key=attrgetter("at")), attrgetter("at")):
        last, stops = steps[-1], list(group)
        if last.lots is None:
            break
        downtime = np.zeros(len(line_number))
        np.maximum.at(downtime, [line_number[stop.line] for stop in stops], [stop.downtime for stop in stops])
        handover = hand_over(last.model, last.lots, at, downtime)
        step = solve_step(model.in_state(handover.state), options)
        lines = tuple(dict.fromkeys(stop.line for stop in stops))
        loss = last.loss_before + handover.loss_incurred
        steps.append(replace(step, stopped_lines=lines, loss_before=loss, jobs_ended=handover.jobs_ended))
    if problem.later_stops and steps[-1].lots is None:
        steps[-1] = _blame(steps[-1], len(steps), problem)
    return steps


def _blame(step: Step, number: int, problem: Problem) -> Step:
    stop = "the first stop"
    if number > 1:
        after = problem.clock.duration(step.model.jobs.state.at)
        stop = f"stop {number}, on {', '.join(step.stopped_lines)} {after} after the first"
    return replace(step, message=f"no plan after {stop}: {step.message}")


def history(steps: list[Step]) -> tuple[Stage, ...]:
    stages, total = [], 0.0
    for step in steps:
        if step.lots is not None:
            evaluation = evaluate_lots(step.model, step.lots)
            before, total = total, step.loss_before + evaluation.loss
            stages.append(Stage(evaluation.at, step.stopped_lines, evaluation, total - before))
    return tuple(stages)


def changes(before: Step, step: Step, lots: Floats) -> tuple[Change, ...]:
    """The lots of the new plan that differ in size or end from what the plan before had for them."""
    assert before.lots is not None and step.jobs_ended is not None
    old, new = before.model.jobs, step.model.jobs
    timeline = step.model.timeline(lots)
    position = new.position + step.jobs_ended[new.line]
    planned = position < old.count[new.line]
    job = np.where(planned, old.first[new.line] + position, 0)
    old_lots = np.where(planned, before.lots[job], new.lot)
    old_end = old.state.at + before.model.timeline(before.lots).end[job]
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
