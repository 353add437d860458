"""Plans a problem from its first stop to its last."""

from dataclasses import replace

from recovery_cli.core.plan import Plan
from recovery_cli.core.problem import Problem
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.reasons.explain import explained
from recovery_cli.planning.reasons.firm_orders import firm_orders
from recovery_cli.planning.result import Result
from recovery_cli.planning.series import solve_series
from recovery_cli.planning.summary import summarise
from recovery_cli.planning.without_stop import plan_without_stop
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import AUTO, DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions
from recovery_cli.solvers.registry import prepared

SOLVE_SHARE = 0.85
"""Of the time limit, where further solves follow. The plan matters more than its reasons."""
_SECONDS_A_PLACED_RUN = 1.5e-3
"""Kept back for summing up, which places a shop's runs a dozen times and cannot be cut short."""


def plan(
    problem: Problem,
    *,
    solver: str = AUTO,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    settings: SearchSettings | None = None,
    explain: bool = True,
) -> Result:
    """Finds the recovery plan. If there is none, the result's status and message say why.

    `explain=False` skips the further solves behind `explanation`, `loss_without_stop` and the
    shadow prices. `time_limit` is in seconds, and covers them all.
    """
    return plan_with(problem, SolveOptions(solver, seed, time_limit, settings or SearchSettings()), explain)


def plan_with(
    problem: Problem, options: SolveOptions, explain: bool = True, *, price_stop: bool = False
) -> Result:
    """`price_stop` finds `loss_without_stop` even where nothing else is explained."""
    options = prepared(options, problem)
    deadline, goes_on = Deadline(options.time_limit), explain or price_stop
    *earlier, answer = solve_series(problem, options, deadline.share(SOLVE_SHARE if goes_on else 1.0))
    if answer.lineup is None or not goes_on:
        return summarise([*earlier, answer], options)
    if answer.instance.shop is not None:
        deadline = Deadline(
            max(deadline.remaining - _SECONDS_A_PLACED_RUN * len(answer.lineup), 0.0), deadline
        )
    unstopped = plan_without_stop(answer, options, deadline.share(0.5 if explain else 1.0))
    if not explain:
        return summarise([*earlier, answer], options, unstopped)
    share = deadline.share(0.7) if answer.instance.jobs.firm.any() else deadline
    answer, unstopped, explanation = explained(answer, unstopped, options, share)
    explanation = replace(explanation, firm=firm_orders(answer, options, deadline))
    return replace(summarise([*earlier, answer], options, unstopped), explanation=explanation)


def score(problem: Problem, plan: Plan) -> Evaluation:
    """Scores a plan against the first stop, with no solve."""
    instance = first_instance(problem)
    return evaluate_lineup(instance, lineup_of(instance, plan))
