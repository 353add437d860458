"""The best plan for the same jobs had no line stopped, which tells what the stop itself costs."""

from dataclasses import replace

from recovery_cli.model.building.rotation_jobs import on_time
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.sizing.formulate import can_size, formulation_of
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS

_EFFORT = 0.25
"""Of a full search. It starts from the plan for the stop."""


def only_sizes_lots(instance: Instance, options: SolveOptions) -> bool:
    """Whether the solver chose nothing but lots in the listed order, in a plant that `exact` can size."""
    return can_size(instance) and not (SOLVERS[options.solver].pulls_levers and instance.lines.allow.any())


def lot_options(options: SolveOptions) -> SolveOptions:
    """For the further solves where only lots are sized. The search leaves those to `exact` anyway."""
    return replace(options, solver="exact") if SOLVERS[options.solver].pulls_levers else options


def plan_without_stop(answer: Answer, options: SolveOptions, deadline: Deadline) -> Answer:
    """Its jobs and shifts have the numbers of the answer's own."""
    if only_sizes_lots(answer.instance, options):
        return _lots_without_stop(answer.instance, lot_options(options), deadline)
    return _runs_without_stop(answer, options, deadline)


def _lots_without_stop(instance: Instance, options: SolveOptions, deadline: Deadline) -> Answer:
    model = formulation_of(instance := on_time(instance))
    if model.allows(model.upper) and (model.loss_underestimate()[1] >= 0).all():
        whole = listed_lineup(instance, model.upper)
        return Answer(instance, "optimal", lineup=whole, score=score(instance, whole))
    return solve_stop(instance, options, deadline)


def _runs_without_stop(answer: Answer, options: SolveOptions, deadline: Deadline) -> Answer:
    """The same lines are open, and only their downtime is gone."""
    instance = answer.instance
    if not (instance.is_disrupted and len(instance.jobs)):
        return answer
    brief = replace(options, effort=options.effort * _EFFORT)
    return solve_stop(instance.undisrupted(), brief, deadline, answer.lineup)
