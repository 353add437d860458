"""Solves a program on Clarabel, with its concave terms replaced by straight lines."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from recovery_cli.model.constraints import PLANT_WIDE
from recovery_cli.model.program import Program
from recovery_cli.model.types import Floats
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.decomposition import BEST_GAP, Decomposition, is_worth_splitting
from recovery_cli.solvers.quadratic import minimise

_MOST_DESCENT_STEPS = 25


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
        self._upper_hessian = sparse.csc_array(
            (
                np.concatenate([twice, twice * squares.ratio**2, -twice * squares.ratio]),
                (
                    np.concatenate([squares.first, squares.second, low]),
                    np.concatenate([squares.first, squares.second, high]),
                ),
            ),
            shape=(size, size),
        )
        split = is_worth_splitting(program)
        self._pieces = Decomposition(program, self._upper_hessian, tolerance) if split else None
        self.expected_gap = 3 * BEST_GAP if split else 1e-6
        """A wider gap than this between a convex program's optimum and its bound means lost digits."""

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
        program = self.program
        linear = program.linear + concave_slope
        if self._pieces is not None:
            if (priced := self._pieces.solve(linear, deadline)) is not None:
                return self._certify(priced.x, priced.priced_x, priced.duals)
            self._pieces = None
        found = minimise(self._upper_hessian, linear, program.rows, program.limit, self.tolerance, deadline)
        return None if found is None else self._certify(found.x, found.x, found.duals)

    def _certify(self, x: Floats, tangent_at: Floats, duals: Floats) -> ConvexSolution:
        """Weak duality gives a bound from any point and any duals, so Clarabel's status is not trusted."""
        program, lines = self.program, len(self.program.constant)
        x, at = np.clip(x, 0.0, program.upper), np.clip(tangent_at, 0.0, program.upper)
        shared = program.row_line == PLANT_WIDE
        transposed = program.rows.T
        prices = transposed @ (duals * shared)

        def priced_values(point: Floats) -> Floats:
            return program.line_objectives(point) + np.bincount(program.variable_line, prices * point, lines)

        chord = program.concave * program.upper
        gradient = program.linear + chord + program.squares.gradient(at) + transposed @ duals
        descent = np.minimum(-gradient * at, gradient * (program.upper - at))
        unused = duals * (program.limit - program.rows @ at)
        bounds = (
            priced_values(at)
            + np.bincount(program.variable_line, descent + (chord - program.concave * at) * at, lines)
            - np.bincount(program.row_line + 1, unused, lines + 1)[1:]
        )
        return ConvexSolution(
            x, duals, bounds, priced_values(x), prices, float(duals[shared] @ program.limit[shared])
        )
