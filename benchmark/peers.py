"""Other ways to solve the operational model, each set up as a careful user would.

All scale lots by the ideal lot and the objective by a typical loss. Each returns its lots, or None.
"""

import time
from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.core.problem import Problem
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pyscipopt import Model, quicksum
from scipy import optimize

from benchmark.direct_form import DirectForm
from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import OPTIMAL_GAP

# SCIP's tolerances are absolute, and suit an objective of about this size.
_SCIP_OBJECTIVE = 1e3


def scip(model: Formulation, seed: int, seconds: float) -> Floats | None:
    """Stops at the gap that `optimal` promises. Each job's cost is a term of its own."""
    form, solver = DirectForm(model), Model()
    solver.hideOutput()
    solver.setParams({"limits/time": seconds, "limits/gap": OPTIMAL_GAP})
    x = [solver.addVar(lb=low, ub=high) for low, high in zip(form.lowest, form.highest, strict=True)]
    for row, limit in enumerate(form.limit):
        entries = slice(form.rows.indptr[row], form.rows.indptr[row + 1])
        pairs = zip(form.rows.data[entries].tolist(), form.rows.indices[entries], strict=True)
        solver.addCons(quicksum(value * x[column] for value, column in pairs) <= float(limit))
    losses = [solver.addVar(lb=None) for _ in range(form.count)]
    for job, loss in enumerate(losses):
        lot, delay = x[job], x[form.count + job]
        constant, linear, square, late = (_SCIP_OBJECTIVE * float(term[job]) for term in form.terms)
        solver.addCons(constant + linear * lot + square * lot * lot + late * lot * delay <= loss)
    solver.setObjective(quicksum(losses))
    solver.optimize()
    return form.lots(np.array([solver.getVal(each) for each in x])) if solver.getNSols() else None


def slsqp(model: Formulation, seed: int, seconds: float) -> Floats | None:
    """With exact gradients, from full lots."""
    form, end = DirectForm(model), time.perf_counter() + seconds
    rows, latest = -form.rows.toarray(), form.highest.copy()

    def watch(x: Floats) -> None:
        latest[:] = x
        if time.perf_counter() > end:
            raise TimeoutError

    with suppress(TimeoutError):
        latest = optimize.minimize(
            form.value_and_gradient,
            form.highest,
            jac=True,
            method="SLSQP",
            bounds=optimize.Bounds(form.lowest, form.highest),
            constraints={"type": "ineq", "fun": lambda x: form.limit + rows @ x, "jac": lambda _: rows},
            options={"maxiter": 10_000, "ftol": 1e-8},
            callback=watch,
        ).x
    return form.lots(latest)


def pymoo_ga(model: Formulation, seed: int, seconds: float) -> Floats | None:
    return _pymoo(model, GA(pop_size=200), get_termination("n_gen", 300), seed, seconds)


def pymoo_ps(model: Formulation, seed: int, seconds: float) -> Floats | None:
    return _pymoo(model, PatternSearch(), get_termination("n_eval", 20_000), seed, seconds)


def _pymoo(model: Formulation, algorithm: Any, effort: Any, seed: int, seconds: float) -> Floats | None:
    """On the same vectorised evaluator that our searches use."""
    span, constraints = model.upper - model.lower, model.constraints

    def evaluate(x: Floats, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        lots = model.lower + x * span
        out["F"], out["G"] = model.loss(lots), -model.slack(lots) / constraints.size

    problem = Problem(n_var=len(span), n_obj=1, n_ieq_constr=constraints.shape[0], xl=0.0, xu=1.0)
    problem._evaluate = evaluate
    stop = TerminationCollection(effort, get_termination("time", seconds))
    found = pymoo_minimize(problem, algorithm, stop, seed=seed, return_least_infeasible=True)
    return None if found.X is None else model.lower + np.asarray(found.X, float) * span
