"""One stop after another: each is planned afresh from the state in which it finds the plant."""

from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter

import numpy as np

from recovery_cli.core.evaluation import Floats, Indices
from recovery_cli.core.problem import Problem
from recovery_cli.planning.result import Change, Stage
from recovery_cli.planning.stage import Method, Solved, solve_stage
from recovery_cli.sizing.accounts import NEGLIGIBLE, evaluate_lots
from recovery_cli.sizing.formulate import formulate
from recovery_cli.sizing.handover import hand_over


@dataclass(frozen=True, eq=False)
class Step:
    solved: Solved
    stopped_lines: tuple[str, ...]
    loss_before: float = 0.0
    """What was lost under the plans that this one replaces."""
    jobs_ended: Indices | None = None
    """Per line, under the plan before."""


def solve_series(problem: Problem, method: Method) -> list[Step]:
    """Every stop in turn, up to the first that has no plan."""
    model = formulate(problem)
    line_of = {product.name: product.line for product in problem.products}
    steps = [Step(solve_stage(model, method), tuple(line_of[stop.product] for stop in problem.stops))]
    line_number = {name: number for number, name in enumerate(model.jobs.plant.line_names)}
    for at, group in groupby(sorted(problem.later_stops, key=attrgetter("at")), attrgetter("at")):
        last, stops = steps[-1], list(group)
        if last.solved.lots is None:
            break
        downtime = np.zeros(len(line_number))
        np.maximum.at(downtime, [line_number[stop.line] for stop in stops], [stop.downtime for stop in stops])
        handover = hand_over(last.solved.model, last.solved.lots, at, downtime)
        solved = solve_stage(model.in_state(handover.state), method)
        lines = tuple(dict.fromkeys(stop.line for stop in stops))
        steps.append(Step(solved, lines, last.loss_before + handover.loss_incurred, handover.jobs_ended))
    if problem.later_stops and steps[-1].solved.lots is None:
        steps[-1] = _blame(steps[-1], len(steps), problem)
    return steps


def _blame(step: Step, number: int, problem: Problem) -> Step:
    stop = "the first stop"
    if number > 1:
        after = problem.clock.duration(step.solved.model.jobs.state.at)
        stop = f"stop {number}, on {', '.join(step.stopped_lines)} {after} after the first"
    return replace(step, solved=replace(step.solved, message=f"no plan after {stop}: {step.solved.message}"))


def history(steps: list[Step]) -> tuple[Stage, ...]:
    stages, total = [], 0.0
    for step in steps:
        if step.solved.lots is not None:
            evaluation = evaluate_lots(step.solved.model, step.solved.lots)
            before, total = total, step.loss_before + evaluation.loss
            stages.append(Stage(evaluation.at, step.stopped_lines, evaluation, total - before))
    return tuple(stages)


def changes(before: Solved, step: Step, lots: Floats) -> tuple[Change, ...]:
    """The lots of the new plan that differ in size or end from what the plan before had for them."""
    assert before.lots is not None and step.jobs_ended is not None
    old, new = before.model.jobs, step.solved.model.jobs
    timeline = step.solved.model.timeline(lots)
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
