"""Scores a given plan beside the best one."""

import os
from contextlib import suppress
from dataclasses import replace

import numpy as np

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.plan import Plan
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import listed
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.in_force.leeway import keeps_frozen
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.planning.planner import SOLVE_SHARE
from recovery_cli.planning.result import Result
from recovery_cli.planning.series import solve_series
from recovery_cli.planning.summary import summarise
from recovery_cli.planning.without_stop import plan_without_stop
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import AUTO, DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions
from recovery_cli.solvers.registry import prepared

_UNSURE_START = (
    "the time limit cut short the plan for an earlier stop, so the last stop may find the plant "
    "in another state than when this plan was made; raise the time limit"
)
_OTHER_LIMIT = (
    "this plan does not carry the runs before the last stop, as a .json or .xlsx plan does; "
    "score it with the time limit and the seed that it was made with"
)


def evaluate(
    problem: Problem,
    plan: Plan | str | os.PathLike[str],
    *,
    solver: str = AUTO,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    settings: SearchSettings | None = None,
) -> Result:
    """Scores a plan, or the JSON, CSV or XLSX file of one. With later stops it is the plan for the last.

    Any arrangement is scored, whatever `allow` says. The solver finds the plan to compare with, which is
    the result's `best`.
    """
    options = SolveOptions(solver, seed, time_limit, settings or SearchSettings())
    # A plan that cannot be read should not wait for a solve. After a later stop its jobs come from one.
    given = None if problem.later_times else _read(plan, first_instance(problem))
    options = prepared(options, problem)
    deadline = Deadline(time_limit)
    *earlier, best = _solved(problem, plan, options, deadline.share(SOLVE_SHARE))
    if best.instance.at < max(problem.later_times, default=0.0):
        # An earlier stop has no plan, so there is no state for this one to start from.
        return summarise([*earlier, best], options)

    unsure = [_UNSURE_START] * any(answer.timed_out for answer in earlier)
    hints = unsure or [_OTHER_LIMIT] * any(answer.is_rough for answer in earlier)
    try:
        lineup, warnings = given or _read(plan, best.instance)
    except InputError as error:
        raise InputError([*error.diagnostics, *map(Diagnostic, hints)]) from None
    answer, remarks = _judged(best, lineup)
    result = summarise([*earlier, answer], options, plan_without_stop(best, options, deadline))
    if best.evaluation is None:
        remarks.append(f"there is no best plan to compare with: {best.message}")
    return replace(result, best=best.evaluation, warnings=(*result.warnings, *warnings, *unsure, *remarks))


def _solved(
    problem: Problem, plan: Plan | str | os.PathLike[str], options: SolveOptions, deadline: Deadline
) -> list[Answer]:
    """The past is taken from the plan's file where that has one which fits the problem."""
    if problem.orders and problem.later_times and not isinstance(plan, Plan) and plan != "-":
        from recovery_cli.reading.plans.issued_plan import read_issued

        with suppress(InputError):
            stages = read_issued(plan, problem)[0].stages
            times, noise = (0.0, *problem.later_times), problem.clock.convert(2, "second")
            if len(stages) == len(times) and np.allclose([each.at for each in stages], times, 0, noise):
                return solve_series(problem, options, deadline, stages)
    return solve_series(problem, options, deadline)


def _judged(best: Answer, lineup: Lineup) -> tuple[Answer, list[str]]:
    """The solver's answer under the given plan, and what to warn of."""
    answer = best.with_plan(lineup)
    assert answer.evaluation is not None and answer.lineup is not None
    loss, overstepped = answer.evaluation.loss, levers_overstepped(answer.instance, answer.lineup)
    if broken := [constraint.name for constraint in answer.evaluation.broken]:
        answer = replace(answer, message=f"the plan breaks {listed(broken, most=5)}")
    is_thawed = not keeps_frozen(answer.instance, lineup.joined())
    if not (overstepped or is_thawed):
        return answer, []
    # The solver's proof says nothing of such a plan.
    if answer.solution.least_loss is not None and loss < answer.solution.least_loss:
        answer = replace(answer, solution=replace(answer.solution, least_loss=None))
    remark = (
        f"the plan uses {listed(overstepped)} where the solver may not; "
        "the best plan keeps to allow, and to the lines that the stop opens"
    )
    remarks = [remark] * bool(overstepped) + [
        "the plan changes frozen runs, which the best plan keeps"
    ] * is_thawed
    return replace(answer, status="infeasible" if broken else "feasible"), remarks


def _read(plan: Plan | str | os.PathLike[str], instance: Instance) -> tuple[Lineup, tuple[str, ...]]:
    if isinstance(plan, Plan):
        return lineup_of(instance, plan), ()
    from recovery_cli.planning.saved_plans import read_saved_plan

    saved = read_saved_plan(plan, instance)
    return lineup_of(instance, saved.plan), saved.warnings
