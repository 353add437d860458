"""Plans a problem from its first stop to its last."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.evaluation import Evaluation, Floats, Plan
from recovery_cli.core.problem import Problem
from recovery_cli.model.wording import at_least
from recovery_cli.planning.lot_reasons.shortfalls import alternatives, shortfalls
from recovery_cli.planning.lot_reasons.what_if import loss_without_stop, what_if
from recovery_cli.planning.result import Explanation, Result, SolverRun
from recovery_cli.planning.series import Step, changes, history, solve_series
from recovery_cli.planning.stage import Method
from recovery_cli.sizing.accounts import evaluate_lots, lots_of
from recovery_cli.sizing.formulate import formulate
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.prices import shadow_prices
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings


def plan(
    problem: Problem,
    *,
    solver: str = "exact",
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    settings: SearchSettings | None = None,
    explain: bool = True,
) -> Result:
    """Finds the recovery plan. If there is none, the result's status and message say why.

    `explain=False` skips the further solves behind `explanation`, `loss_without_stop` and the
    shadow prices.
    """
    method = Method(solver, seed, time_limit, settings or SearchSettings())
    method.check(problem)
    steps = solve_series(problem, method)
    result = summarise(steps, method)
    model, lots = steps[-1].solved.model, steps[-1].solved.lots
    if lots is None or not explain:
        return result
    # However many solves the explanations take, together they get one time limit.
    deadline = Deadline(time_limit)
    result = with_cost_of_limits(result, model, replace(method, time_limit=time_limit / 2))
    return _explained(result, model, lots, deadline if method.is_exact else None)


def score(problem: Problem, plan: Plan) -> Evaluation:
    """Scores lots against the first stop, with no solve. Their rows are in file order."""
    model = formulate(problem)
    return evaluate_lots(model, lots_of(model, plan))


def summarise(steps: list[Step], method: Method) -> Result:
    last = steps[-1]
    solved, problem = last.solved, last.solved.model.problem
    run = SolverRun(
        name=method.solver,
        seed=method.seed,
        evaluations=sum(step.solved.solution.evaluations for step in steps),
        seconds=sum(step.solved.seconds for step in steps),
        timed_out=any(step.solved.timed_out for step in steps),
    )
    stages = history(steps) if problem.later_stops else ()
    result = Result(
        problem=problem,
        status=solved.status,
        solver=run,
        message=solved.message,
        history=stages,
        warnings=problem.warnings,
    )
    if solved.lots is None:
        return result
    evaluation = stages[-1].evaluation if stages else evaluate_lots(solved.model, solved.lots)
    ideal, solution = evaluation.ideal_profit, solved.solution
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
        changes=changes(steps[-2].solved, last, solved.lots) if stages else (),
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


def with_cost_of_limits(result: Result, model: Formulation, method: Method) -> Result:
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
        loss_without_stop=loss_without_stop(model, method),
        limits_cost_without_stop=bool(warnings),
        warnings=(*result.warnings, *warnings),
    )


def _explained(result: Result, model: Formulation, lots: Floats, deadline: Deadline | None) -> Result:
    """Prices and what-ifs take the exact solver, so the searches give no deadline and go without them."""
    prices = options = None
    if deadline is not None:
        prices = shadow_prices(model, lots, deadline)
        options = what_if(model, lots, prices, deadline)
    evaluation = evaluate_lots(model, lots, prices)
    explanation = Explanation(
        shortfalls(model, lots, prices), alternatives(model, evaluation.profit), options
    )
    return replace(result, evaluation=evaluation, explanation=explanation)
