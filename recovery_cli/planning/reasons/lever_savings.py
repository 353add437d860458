"""What each lever saves, found by planning again without it."""

import math
from collections.abc import Iterable
from dataclasses import replace

from recovery_cli.core.problem import Lever
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.merit import Merit, merit_of
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.levers import levers_overstepped, levers_used, without_lever
from recovery_cli.planning.result import LeverSaving
from recovery_cli.solvers.base import Deadline, is_optimal
from recovery_cli.solvers.options import SolveOptions

_EFFORT = 0.08
"""Of a full search, for each lever. Each starts from the plan with that lever's work undone by the search."""


def lever_savings(
    answer: Answer, options: SolveOptions, deadline: Deadline
) -> tuple[Answer, tuple[LeverSaving, ...]]:
    """The answer, with a better plan if one turned up, and a saving for each lever that its plan pulls.
    A lever whose solve the deadline cut short is left out."""
    instance, brief = answer.instance, replace(options, effort=options.effort * _EFFORT)
    trials: dict[Lever, Answer] = {}
    while answer.lineup is not None and not deadline.passed:
        if not (untried := [each for each in levers_used(instance, answer.lineup) if each not in trials]):
            break
        without = without_lever(instance, untried[0])
        share = deadline.share(2 / (len(untried) + 1))
        trial = trials[untried[0]] = solve_stop(without, brief, share, answer.lineup)
        if trial.lineup is not None:
            answer = answer.or_better(trial.lineup)
    assert answer.lineup is not None
    found = [answer.lineup, *(trial.lineup for trial in trials.values() if trial.lineup is not None)]
    return answer, tuple(
        _saving(answer, lever, trials[lever], found)
        for lever in levers_used(instance, answer.lineup)
        if lever in trials and not trials[lever].timed_out
    )


def _saving(answer: Answer, lever: Lever, trial: Answer, found: Iterable[Lineup]) -> LeverSaving:
    """A plan found without one lever may do without another as well. One that makes firm orders later
    does not count."""
    assert answer.score is not None
    without, as_firm = trial.instance, Merit(merit_of(answer.score).firm_delay, math.inf)
    merits = [merit_of(score(without, each)) for each in found if not levers_overstepped(without, each)]
    losses = [merit.loss for merit in merits if not as_firm.beats(merit)]
    if not losses:
        return LeverSaving(lever, None, proven=trial.status == "infeasible")
    assert answer.loss is not None
    least_loss = trial.solution.least_loss
    proven = least_loss is not None and is_optimal(min(losses), least_loss, trial.scale)
    return LeverSaving(lever, max(min(losses) - answer.loss, 0.0), proven)
