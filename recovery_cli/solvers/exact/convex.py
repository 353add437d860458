"""Solves a program on Clarabel, with its concave terms replaced by straight lines."""

from dataclasses import dataclass

import clarabel
import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.program import Program
from recovery_cli.sizing.sparse_matrix import SparseMatrix
from recovery_cli.solvers.base import Deadline

_MOST_DESCENT_STEPS = 25
_REFINE_BELOW = 1e-9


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
        squares, size = program.squares, len(program.linear)
        low, high = np.minimum(squares.first, squares.second), np.maximum(squares.first, squares.second)
        twice = 2 * squares.weight
        self._upper_hessian = SparseMatrix.of(
            np.concatenate([twice, twice * squares.ratio**2, -twice * squares.ratio]),
            np.concatenate([squares.first, squares.second, low]),
            np.concatenate([squares.first, squares.second, high]),
            (size, size),
        )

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
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = self.tolerance
        # One thread and one method, so that a run gives the same digits wherever it is made.
        settings.direct_solve_method = "qdldl"
        settings.iterative_refinement_enable = self.tolerance < _REFINE_BELOW
        program, cones = self.program, [clarabel.NonnegativeConeT(len(self.program.limit))]
        found = clarabel.DefaultSolver(
            self._upper_hessian, program.linear + concave_slope, program.rows, program.limit, cones, settings
        ).solve()
        if found.status == clarabel.SolverStatus.MaxTime:
            deadline.mark_reached()
        x, duals = np.array(found.x), np.maximum(np.array(found.z), 0.0)
        return self._certify(x, duals) if np.isfinite(x).all() and np.isfinite(duals).all() else None

    def _certify(self, x: Floats, duals: Floats) -> ConvexSolution:
        """Weak duality gives a bound from any point and any duals, so Clarabel's status is not trusted."""
        program, lines = self.program, len(self.program.constant)
        x = np.clip(x, 0.0, program.upper)
        shared = program.row_line == PLANT_WIDE
        prices = program.rows.transposed_times(duals * shared)
        values = program.line_objectives(x) + np.bincount(program.variable_line, prices * x, lines)

        chord = program.concave * program.upper
        gradient = program.linear + chord + program.squares.gradient(x) + program.rows.transposed_times(duals)
        descent = np.minimum(-gradient * x, gradient * (program.upper - x))
        unused = duals * (program.limit - program.rows.times(x))
        bounds = (
            values
            + np.bincount(program.variable_line, descent + (chord - program.concave * x) * x, lines)
            - np.bincount(program.row_line + 1, unused, lines + 1)[1:]
        )
        return ConvexSolution(x, duals, bounds, values, prices, float(duals[shared] @ program.limit[shared]))
