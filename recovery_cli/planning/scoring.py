"""Scores a given plan beside the best one."""

import os
from dataclasses import replace

import numpy as np

from recovery_cli.core.errors import InputError
from recovery_cli.core.plan import Plan
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import listed
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.planner import summarise, with_cost_of_limits
from recovery_cli.planning.result import Result, Status
from recovery_cli.planning.series import changes, history, solve_series
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.solvers.base import Deadline, is_optimal
from recovery_cli.solvers.options import AUTO, DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions
from recovery_cli.solvers.registry import SOLVERS, prepared

_LARGEST_LOT = 1e30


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

    The solver finds the plan to compare with, which is the result's `best`.
    """
    options = prepared(SolveOptions(solver, seed, time_limit, settings or SearchSettings()), problem)
    plan, warnings = (_in_file_order(plan, problem), ()) if isinstance(plan, Plan) else _read(plan, problem)
    steps = solve_series(problem, options, Deadline(time_limit))
    best, last = summarise(steps, options), steps[-1]
    if last.instance.at < max((stop.at for stop in problem.later_stops), default=0.0):
        # An earlier stop has no plan, so there is no state for this one to start from.
        return best

    lineup = lineup_of(last.instance, plan)
    evaluation = evaluate_lineup(last.instance, lineup)
    given = replace(last, lineup=lineup, evaluation=evaluation)
    if not SOLVERS[options.solver].pulls_levers:
        best = with_cost_of_limits(best, formulation_of(last.instance), options)
    broken, least_loss = (
        [constraint.name for constraint in evaluation.broken],
        last.solution.least_loss,
    )
    status: Status = (
        "optimal" if least_loss is not None and is_optimal(evaluation.loss, least_loss) else "feasible"
    )
    result = replace(
        best,
        status="infeasible" if broken else status,
        message=f"the plan breaks {listed(broken, most=5)}" if broken else None,
        evaluation=evaluation,
        best=best.evaluation,
    )
    if problem.later_stops:
        result = replace(
            result,
            history=history([*steps[:-1], given]),
            changes=changes(steps[-2], given) if len(steps) > 1 else (),
            total_loss=last.loss_before + evaluation.loss,
        )
    no_best = [f"there is no best plan to compare with: {best.message}"] if best.evaluation is None else []
    return replace(result, warnings=(*result.warnings, *warnings, *no_best))


def _read(path: str | os.PathLike[str], problem: Problem) -> tuple[Plan, tuple[str, ...]]:
    from recovery_cli.reading.plans.saved_plan import read_plan

    saved = read_plan(path, problem)
    plan = Plan(tuple(product.name for product in problem.products), np.array(saved.lots))
    return _in_file_order(plan, problem), saved.warnings


def _in_file_order(plan: Plan, problem: Problem) -> Plan:
    names = tuple(product.name for product in problem.products)
    if sorted(plan.products) != sorted(names):
        odd = sorted(set(names) ^ set(plan.products))
        raise InputError(
            "the plan must name each of the problem's products once"
            + "".join(f"; see {name}" for name in odd[:5])
        )
    if plan.lots.shape != (len(names), problem.recovery_cycles):
        raise InputError(
            f"the plan must have {problem.recovery_cycles} lots for each of {len(names)} products"
        )
    if not (np.abs(plan.lots) < _LARGEST_LOT).all():
        raise InputError(f"every lot of the plan must be a number below {_LARGEST_LOT:g}")
    row = {name: index for index, name in enumerate(plan.products)}
    return Plan(names, plan.lots[[row[name] for name in names]])
