"""Plans a problem from its first stop to its last."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.plan import Plan
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import at_least
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.first_stop import first_instance
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.lot_reasons.shortfalls import alternatives, shortfalls
from recovery_cli.planning.lot_reasons.what_if import loss_without_stop, what_if
from recovery_cli.planning.result import Explanation, Result, SolverRun
from recovery_cli.planning.series import changes, history, solve_series
from recovery_cli.planning.step import Step
from recovery_cli.sizing.accounts import evaluate_lots, lots_in
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.prices import shadow_prices
from recovery_cli.solvers.options import AUTO, DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions
from recovery_cli.solvers.registry import SOLVERS, prepared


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
    shadow prices.
    """
    return plan_with(problem, SolveOptions(solver, seed, time_limit, settings or SearchSettings()), explain)


def plan_with(problem: Problem, options: SolveOptions, explain: bool = True) -> Result:
    options = prepared(options, problem)
    steps = solve_series(problem, options, Deadline(options.time_limit))
    result = summarise(steps, options)
    last = steps[-1]
    if last.lineup is None or not explain or SOLVERS[options.solver].pulls_levers:
        return result
    model = formulation_of(last.instance)
    lots = lots_in(model, last.lineup)
    # However many solves the explanations take, together they get one time limit.
    deadline = Deadline(options.time_limit)
    result = with_cost_of_limits(result, model, replace(options, time_limit=options.time_limit / 2))
    return _explained(result, model, lots, deadline if SOLVERS[options.solver].proves else None)


def score(problem: Problem, plan: Plan) -> Evaluation:
    """Scores lots against the first stop, with no solve. Their rows are in file order."""
    instance = first_instance(problem)
    return evaluate_lineup(instance, lineup_of(instance, plan))


def summarise(steps: list[Step], options: SolveOptions) -> Result:
    last = steps[-1]
    problem = last.instance.problem
    run = SolverRun(
        name=options.solver,
        seed=options.seed,
        evaluations=sum(step.solution.evaluations for step in steps),
        seconds=sum(step.seconds for step in steps),
        timed_out=any(step.timed_out for step in steps),
    )
    stages = history(steps) if problem.later_stops else ()
    result = Result(
        problem=problem,
        status=last.status,
        solver=run,
        message=last.message,
        history=stages,
        warnings=problem.warnings,
    )
    if (evaluation := last.evaluation) is None:
        return result
    ideal, solution = evaluation.ideal_profit, last.solution
    before_finish = solution.loss_before_finish
    return replace(
        result,
        solver=replace(
            run,
            profit_before_finish=None if before_finish is None else ideal - before_finish,
            convergence=tuple((evaluations, ideal - loss) for evaluations, loss in solution.convergence),
        ),
        evaluation=evaluation,
        bound=None if solution.least_loss is None else ideal - solution.least_loss,
        changes=changes(steps[-2], last) if stages else (),
        total_loss=last.loss_before + evaluation.loss if stages else None,
        warnings=(*problem.warnings, *_renewed_limits(evaluation if stages else None)),
    )


def _renewed_limits(evaluation: Evaluation | None) -> list[str]:
    constraints = evaluation.constraints if evaluation else ()
    kinds = {constraint.name.partition(":")[0] for constraint in constraints if constraint.binding}
    return [
        f"{subject} anew to the window after the last stop, whatever was made before it, and {verb} there"
        for kind, subject, verb in (
            ("budget", "the budget applies", "binds"),
            ("fill_rate", "the fill rates apply", "bind"),
        )
        if kind in kinds
    ]


def with_cost_of_limits(result: Result, model: Formulation, options: SolveOptions) -> Result:
    constraints = model.constraints
    excess = -model.slack(model.jobs.lot)
    needed = constraints.limit + excess
    warnings = [
        f"the ideal plan needs the {kind} to be at least {at_least(needed[rows][0])}, "
        "so part of the loss is not the stop's doing"
        for kind in ("budget", "space")
        if np.any(excess[rows := constraints.of_kind(kind)] > constraints.tolerance[rows])
    ]
    return replace(
        result,
        loss_without_stop=loss_without_stop(model, options),
        limits_cost_without_stop=bool(warnings),
        warnings=(*result.warnings, *warnings),
    )


def _explained(result: Result, model: Formulation, lots: Floats, deadline: Deadline | None) -> Result:
    """Prices and what-ifs take the exact solver, so the searches give no deadline and go without them."""
    prices = savings = None
    if deadline is not None:
        prices = shadow_prices(model, lots, deadline)
        savings = what_if(model, lots, prices, deadline)
    evaluation = evaluate_lots(model, lots, prices)
    explanation = Explanation(
        shortfalls(model, lots, prices), alternatives(model, evaluation.profit), savings
    )
    return replace(result, evaluation=evaluation, explanation=explanation)
