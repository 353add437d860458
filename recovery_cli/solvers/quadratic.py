"""One call to Clarabel."""

from dataclasses import dataclass

import clarabel
import numpy as np
from scipy import sparse

from recovery_cli.model.types import Floats
from recovery_cli.solvers.base import Deadline

_REFINE_BELOW = 1e-9


@dataclass(frozen=True, eq=False)
class Optimum:
    x: Floats
    duals: Floats
    value: float
    converged: bool
    """If not, the point is only where Clarabel stopped."""


def minimise(
    upper_hessian: sparse.csc_array,
    linear: Floats,
    rows: sparse.csc_array,
    limit: Floats,
    tolerance: float,
    deadline: Deadline,
) -> Optimum | None:
    """The least of `x @ hessian @ x / 2 + linear @ x` with `rows @ x <= limit`."""
    if deadline.passed:
        return None
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.time_limit = deadline.remaining
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    # One thread and one method, so that a run gives the same digits wherever it is made.
    settings.direct_solve_method = "qdldl"
    settings.iterative_refinement_enable = tolerance < _REFINE_BELOW
    cones = [clarabel.NonnegativeConeT(len(limit))]
    found = clarabel.DefaultSolver(upper_hessian, linear, rows, limit, cones, settings).solve()
    if found.status == clarabel.SolverStatus.MaxTime:
        deadline.mark_reached()
    x, duals = np.array(found.x), np.maximum(np.array(found.z), 0.0)
    if not (np.isfinite(x).all() and np.isfinite(duals).all()):
        return None
    converged = found.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
    return Optimum(x, duals, found.obj_val, converged)
