"""What each remedy saves, found by asking the plan's own solver again, briefly and from that plan."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.planning.reasons.remedies import Change
from recovery_cli.planning.result import Remedy, RemedySaving
from recovery_cli.sizing.accounts import lots_in
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.solvers.base import OPTIMAL_GAP, Deadline
from recovery_cli.solvers.options import SolveOptions

_EFFORT, _EFFORT_IN_ALL = 0.03, 0.12
"""Of a full search: for one remedy, and for them all."""
_EFFORT_TO_PROVE = 0.08
"""For each, where the plan is proven. Such a plant is small."""
_EFFORT_AFRESH, _MOST_OPERATIONS_AFRESH = 0.3, 30
"""A shop so small has time to be planned anew for each. A search near its plan often misses what a remedy
allows, such as an earlier truck for which several runs must change."""


def remedy_savings(
    answer: Answer, changes: Sequence[Change], options: SolveOptions, deadline: Deadline
) -> list[RemedySaving]:
    """A search is not begun once the deadline has passed, as even a brief one is slow in a large plant."""
    share = (
        _EFFORT_TO_PROVE if answer.status == "optimal" else min(_EFFORT, _EFFORT_IN_ALL / (len(changes) or 1))
    )
    shop = answer.instance.shop
    if afresh := shop is not None and len(shop.operations) <= _MOST_OPERATIONS_AFRESH:
        share = _EFFORT_AFRESH
    brief, trials = replace(options, effort=options.effort * share), []
    for done, (remedy, instance) in enumerate(changes):
        turn = deadline.share(2 / (len(changes) - done + 1))
        if options.solver == "exact":
            trials.append((remedy, _size_again(answer, instance, turn)))
        elif not deadline.passed:
            start = _carried_over(answer, instance)
            trials.append(
                (remedy, solve_stop(instance, brief, turn, None if afresh else start).or_better(start))
            )
    # An unproven search's bound is too far off to measure a saving from.
    bound = answer.solution.least_loss if options.solver == "exact" or answer.status == "optimal" else None
    loss = _loss_without_remedy(answer, bound, [trial for _, trial in trials])
    return [
        _saving(remedy, answer, loss, trial, "about" if bound is None else "at_least")
        for remedy, trial in trials
    ]


def _size_again(answer: Answer, instance: Instance, deadline: Deadline) -> Answer:
    from recovery_cli.solvers.exact.solve import solve_briefly

    assert answer.lineup is not None
    model = formulation_of(instance)
    start = lots_in(model, answer.lineup) if _same_jobs(answer.instance, instance) else None
    solution = solve_briefly(model, deadline, start, OPTIMAL_GAP).solution()
    trial = Answer(instance, solution=solution)
    return trial if solution.lineup is None else trial.with_plan(solution.lineup)


def _same_jobs(old: Instance, new: Instance) -> bool:
    return len(old.jobs) == len(new.jobs)


def _carried_over(answer: Answer, new: Instance) -> Lineup:
    """The answer's plan in the numbers of the new instance. Further lots come last, whole and at home."""
    old, lineup = answer.instance, answer.lineup
    assert lineup is not None
    chosen = {old.shifts.described[shift] for shift in np.flatnonzero(lineup.worked)}
    worked = np.array([shift in chosen for shift in new.shifts.described], bool)
    if new.rotation is None or _same_jobs(old, new):
        return replace(lineup, worked=worked)
    number = new.rotation.table[old.jobs.product, old.jobs.cycle]
    added = np.setdiff1d(np.arange(len(new.jobs)), number)
    job, line = np.append(number[lineup.job], added), np.append(lineup.line, new.jobs.line[added])
    quantity = np.append(lineup.quantity, listed_lineup(new).quantity[added])
    order = np.argsort(line, kind="stable")
    return Lineup(job[order], line[order], quantity[order], worked)


def _loss_without_remedy(answer: Answer, bound: float | None, trials: Sequence[Answer]) -> float:
    """What a longer solve would have saved anyway must not be put down to a remedy.

    So an unproven plan is stood in for by its bound or, with none, by the best trial that needs no remedy.
    """
    assert answer.loss is not None
    if answer.status == "optimal":
        return answer.loss
    if bound is not None:
        return bound
    instance, losses = answer.instance, [answer.loss]
    for trial in trials:
        if trial.lineup is not None and _same_jobs(instance, trial.instance):
            lineup = _carried_over(trial, instance)
            if not levers_overstepped(instance, lineup) and (scored := score(instance, lineup)).feasible:
                losses.append(scored.loss)
    return min(losses)


def _saving(
    remedy: Remedy, answer: Answer, loss: float, trial: Answer, unproven: Literal["about", "at_least"]
) -> RemedySaving:
    if trial.loss is None:
        return RemedySaving(remedy, None, "proven" if trial.solution.least_loss == math.inf else "about")
    if answer.status == trial.status == "optimal":
        return RemedySaving(remedy, loss - trial.loss, "proven")
    return RemedySaving(remedy, loss - trial.loss, unproven)
