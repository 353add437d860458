"""From the answers of a series to a result, and what the plan with no stop adds to it."""

import math
from dataclasses import replace

from recovery_cli.planning import cautions
from recovery_cli.planning.actions.listing import actions_of
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.levers import late_on_closed_lines, levers_allowed, levers_used
from recovery_cli.planning.reasons.blame import blame_of
from recovery_cli.planning.reasons.holdups import holdups
from recovery_cli.planning.result import Result, SolverRun
from recovery_cli.planning.series import changes, history
from recovery_cli.planning.since import since_issued
from recovery_cli.planning.without_stop import only_sizes_lots, yardstick_for_actions
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS

_ROUGH_PAST = (
    "the time limit is too short to plan every earlier stop in full, so the plans taken to have run may "
    "not be those that were printed; give the last of them with --since, or raise the time limit"
)


def summarise(answers: list[Answer], options: SolveOptions, unstopped: Answer | None = None) -> Result:
    """`unstopped` is the last answer's plan with no stop, if that was asked for."""
    last = answers[-1]
    instance, problem = last.instance, last.instance.problem
    run = SolverRun(
        name=options.solver,
        seed=options.seed,
        evaluations=sum(answer.solution.evaluations for answer in answers),
        seconds=sum(answer.seconds for answer in answers),
        timed_out=any(answer.timed_out for answer in answers),
    )
    replans = history(answers) if problem.later_times else ()
    result = Result(
        problem=problem,
        status=last.status,
        solver=run,
        message=last.message,
        history=replans,
        warnings=(*problem.warnings, *cautions.unused_levers(instance, options.solver)),
        levers=levers_allowed(instance) if SOLVERS[options.solver].pulls_levers else (),
    )
    if (evaluation := last.evaluation) is None or (lineup := last.lineup) is None:
        return result
    ideal, solution = evaluation.ideal_profit, last.solution
    yardstick = unstopped and yardstick_for_actions(last, unstopped)
    before_finish, least_loss = solution.loss_before_finish, solution.least_loss
    if least_loss is not None and last.status == "optimal":
        # A plan taken over from a further solve may beat the proven one by a rounding error.
        least_loss = min(least_loss, evaluation.loss)
    result = replace(
        result,
        solver=replace(
            run,
            profit_before_finish=None if before_finish is None else ideal - before_finish,
            convergence=tuple((evaluations, ideal - loss) for evaluations, loss in solution.convergence),
        ),
        evaluation=evaluation,
        bound=None if least_loss is None or least_loss == math.inf else ideal - least_loss,
        changes=changes(answers[-2], last) if len(answers) > 1 else (),
        total_loss=last.loss_before + evaluation.loss if replans else None,
        warnings=(
            *result.warnings,
            *(cautions.renewed_limits(evaluation) if replans else ()),
            *[_ROUGH_PAST] * any(answer.is_rough for answer in answers),
            *cautions.early_shifts(instance, lineup),
            *cautions.shortages(instance, evaluation),
            *cautions.write_offs(instance, evaluation),
        ),
        actions=actions_of(last, yardstick),
        actions_judged=yardstick is not None,
        levers_used=levers_used(instance, lineup),
        holdups=holdups(last.score) if last.score else {},
        since=since_issued(answers),
        frozen_runs=len(instance.frozen or ()),
        late_on_closed_lines=late_on_closed_lines(instance, evaluation),
        scale=last.scale if result.levers else None,
    )
    if unstopped is not None:
        result = _with_cost_of_stop(result, last, unstopped, options)
    return replace(result, warnings=(*result.warnings, *cautions.free_lateness(instance, evaluation)))


def _with_cost_of_stop(result: Result, answer: Answer, unstopped: Answer, options: SolveOptions) -> Result:
    limits = [] if unstopped.loss == 0 else list(cautions.tight_limits(answer.instance))
    warnings = (*result.warnings, *limits, *cautions.unearned_setups(answer.instance))
    result = replace(result, limits_cost_without_stop=bool(limits), warnings=warnings)
    evaluation = None if only_sizes_lots(answer.instance, options) else unstopped.evaluation
    if unstopped.timed_out and evaluation is None:
        late = "the time limit ran out before the loss with no stop was known, so it is left out"
        return replace(result, warnings=(*warnings, late))
    if is_rough := unstopped.timed_out and answer.instance.is_disrupted:
        late = "the time limit ran out on the plan with no stop, so what is put down to the stop is rough"
        result = replace(result, warnings=(*warnings, late))
    lines = answer.instance.lines
    has_lever = lines.allow.any(axis=1)
    opened = tuple(name for name, acts in zip(lines.names, has_lever & lines.is_open, strict=True) if acts)
    return replace(
        result,
        blame=blame_of(answer, unstopped),
        stop_cost_rough=is_rough,
        open_lines=opened if len(opened) < has_lever.sum() else None,
        loss_without_stop=unstopped.loss,
        without_stop=evaluation,
        stop_cost_proven=answer.status == unstopped.status == "optimal",
    )
