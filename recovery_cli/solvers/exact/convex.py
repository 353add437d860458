"""Solves a program on Clarabel, with its concave terms replaced by straight lines."""

from dataclasses import dataclass

import clarabel
import numpy as np
from scipy import sparse

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.program import Program
from recovery_cli.solvers.base import Deadline

_MOST_DESCENT_STEPS = 25
_REFINE_BELOW = 1e-9
_MANY_VARIABLES = 600
_FLOAT_ERROR = 1e-14


@dataclass(frozen=True, eq=False)
class ConvexSolution:
    x: Floats
    duals: Floats
    line_bounds: Floats
    """The least that each line's objective, plus what it pays at the plant-wide prices, can be."""
    line_values: Floats
    """The same sum at `x`, with the concave terms as they are."""
    prices: Floats
    """Per variable, what it pays at the plant-wide prices."""
    price_of_limits: float

    @property
    def bound(self) -> float:
        return float(self.line_bounds.sum()) - self.price_of_limits

    @property
    def value(self) -> float:
        return float(self.line_values.sum()) - self.price_of_limits


class ConvexSolver:
    def __init__(self, program: Program, tolerance: float = 1e-9) -> None:
        self.program, self.tolerance = program, tolerance
        size = len(program.linear)
        hessian, self._rows = program.squares.hessian(size), program.rows
        self._kept, self._live = np.arange(size), np.arange(len(program.limit))
        self._spread, self._gain = sparse.eye_array(size, format="csc"), 1
        if size >= _MANY_VARIABLES and not program.concave.any():
            self._kept, self._spread = program.merged()
            hessian, rows = self._spread.T @ hessian @ self._spread, (program.rows @ self._spread).tocsr()
            # The rows that kept merged jobs in order now hold only float error.
            rows.data[np.abs(rows.data) < _FLOAT_ERROR] = 0.0
            rows.eliminate_zeros()
            self._live = np.flatnonzero(np.diff(rows.indptr))
            self._rows = rows[self._live].tocsc()
            # Each lot has a tiny share of the loss. Scaled to about 1 a variable, the program takes
            # Clarabel fewer steps to more digits than with its own scaling.
            self._gain = len(self._kept)
        self._upper_hessian = sparse.triu(self._gain * hessian, format="csc")

    def relax(self, deadline: Deadline) -> ConvexSolution | None:
        """The optimum of a convex program; of any other, a bound, as chords lie below concave terms."""
        return self._solve(self.program.concave * self.program.upper, deadline)

    def descend(self, x: Floats, deadline: Deadline, least_gain: float = 1e-7) -> ConvexSolution | None:
        """A local optimum near `x`. Tangents lie above concave terms, so no step makes matters worse."""
        best = None
        for _ in range(_MOST_DESCENT_STEPS):
            found = self._solve(2 * self.program.concave * x, deadline)
            if found is None:
                break
            settled = best is not None and best.value - found.value <= least_gain * abs(found.value)
            best, x = found, found.x
            if settled or deadline.passed or not self.program.concave.any():
                break
        return best

    def _solve(self, concave_slope: Floats, deadline: Deadline) -> ConvexSolution | None:
        if deadline.passed:
            return None
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.time_limit = deadline.remaining
        settings.equilibrate_enable = self._gain == 1
        settings.tol_gap_rel = settings.tol_feas = self.tolerance
        settings.tol_gap_abs = self._gain * self.tolerance
        # One thread and one method, so that a run gives the same digits wherever it is made.
        settings.direct_solve_method = "qdldl"
        settings.iterative_refinement_enable = self.tolerance < _REFINE_BELOW
        program, cones = self.program, [clarabel.NonnegativeConeT(len(self._live))]
        linear, limit = (
            self._gain * (program.linear + concave_slope) @ self._spread,
            program.limit[self._live],
        )
        found = clarabel.DefaultSolver(
            self._upper_hessian, linear, self._rows, limit, cones, settings
        ).solve()
        if found.status == clarabel.SolverStatus.MaxTime:
            deadline.mark_reached()
        kept, duals = np.array(found.x), np.zeros(len(program.limit))
        duals[self._live] = np.maximum(found.z, 0.0) / self._gain
        return self._certify(kept, duals) if np.isfinite(kept).all() and np.isfinite(duals).all() else None

    def _certify(self, kept: Floats, duals: Floats) -> ConvexSolution:
        """Weak duality gives a bound from any point and any duals, so Clarabel's status is not trusted."""
        program, lines = self.program, len(self.program.constant)
        upper = program.upper[self._kept]
        x = self._spread @ (kept := np.clip(kept, 0.0, upper))
        shared = program.row_line == PLANT_WIDE
        prices = (duals * shared) @ program.rows
        values = program.line_objectives(x) + np.bincount(program.variable_line, prices * x, lines)

        chord = program.concave * program.upper
        gradient = program.linear + chord + program.squares.gradient(x) + duals @ program.rows
        slope = gradient @ self._spread
        descent = np.minimum(-slope * kept, slope * (upper - kept))
        unused = duals * (program.limit - program.rows @ x)
        bounds = (
            values
            + np.bincount(program.variable_line[self._kept], descent, lines)
            + np.bincount(program.variable_line, (chord - program.concave * x) * x, lines)
            - np.bincount(program.row_line + 1, unused, lines + 1)[1:]
        )
        return ConvexSolution(x, duals, bounds, values, prices, float(duals[shared] @ program.limit[shared]))
