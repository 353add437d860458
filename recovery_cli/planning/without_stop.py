"""The best plan for the same jobs had no line stopped, which tells what the stop itself costs."""

from dataclasses import replace

from recovery_cli.model.building.rotation_jobs import on_time
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.merit import merit_of
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.sizing.formulate import can_size, formulation_of
from recovery_cli.solvers.base import ONE_CENT, OPTIMAL_GAP, Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS

_EFFORT = 0.25
"""Of a full search. It starts from the plan for the stop."""
_EFFORT_BACK = 0.08
"""And for the plan with the stop, from that without."""
_IMMATERIAL = 1e-3
"""Of the scale."""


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


def from_plan_without_stop(
    answer: Answer, unstopped: Answer, options: SolveOptions, deadline: Deadline
) -> Answer:
    """The search with no stop may have had better luck, so the one with the stop goes on from its plan."""
    answer = answer.or_better(unstopped.lineup)
    if answer.status == "optimal" or deadline.passed or _serves_for(answer, unstopped):
        return answer
    brief = replace(options, effort=options.effort * _EFFORT_BACK)
    return answer.or_better(solve_stop(answer.instance, brief, deadline, unstopped.lineup).lineup)


def from_plan_with_stop(answer: Answer, unstopped: Answer) -> Answer:
    """Where each plan would serve for the other, they differ by chance, and so are made the same."""
    assert answer.lineup is not None
    if not answer.instance.is_disrupted:
        return answer
    if _serves_for(answer, unstopped) and _serves_for(unstopped, answer):
        return unstopped.with_plan(answer.lineup)
    return unstopped.or_better(answer.lineup)


def _serves_for(one: Answer, other: Answer) -> bool:
    """Whether the runs of one are as good as the other's own plan, in the other's place."""
    if one.lineup is None:
        return False
    same = score(other.instance, one.lineup)
    if not same.feasible or levers_overstepped(other.instance, one.lineup):
        return False
    gap = max(OPTIMAL_GAP * (one.scale or 0.0), ONE_CENT)
    return other.score is None or not merit_of(other.score).beats(merit_of(same), gap)


def yardstick_for_actions(answer: Answer, unstopped: Answer) -> Answer | None:
    """The plan whose actions are not the stop's doing, or None if time ran out before that was known.

    A stop that costs next to nothing, in this plan and in the one that it replaces, calls for no action.
    Two searches still differ by chance then, so the plan is its own yardstick.
    """
    instance, lineup = answer.instance, answer.lineup
    assert lineup is not None
    if answer.scale and instance.is_disrupted and not answer.status == unstopped.status == "optimal":
        before = listed_lineup(instance) if answer.before is None else answer.before
        pairs = ((score(instance, each), score(unstopped.instance, each)) for each in (lineup, before))
        if all(
            one.feasible == other.feasible and abs(one.loss - other.loss) <= _IMMATERIAL * answer.scale
            for one, other in pairs
        ):
            return unstopped.with_plan(lineup)
    return None if unstopped.timed_out and instance.is_disrupted else unstopped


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
