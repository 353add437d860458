"""Solves a large convex program in pieces, so that its time grows only as fast as the plant.

A price on each plant-wide row makes the lines independent. A sample of the lines, given its share of
each limit, suggests the prices; the other lines are solved at them; and the sample then takes up what
those leave of the limits. While that costs much, the sample's share is corrected and the round repeated.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from recovery_cli.model.constraints import PLANT_WIDE
from recovery_cli.model.program import Program
from recovery_cli.model.types import Floats, Indices
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.quadratic import Optimum, minimise

BEST_GAP = 2e-5
"""Another round would cost more than it could add, given what `optimal` promises."""

_VARIABLES_IN_A_PIECE = 2000
_FEWEST_VARIABLES = 10_000
_FEWEST_TIED_LINES = 800
_MOST_LINES_IN_SAMPLE = 500
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class PricedOptimum:
    x: Floats
    priced_x: Floats
    """The optimum at the prices in `duals`. It may miss the plant-wide rows, but gives the best bound."""
    duals: Floats


def is_worth_splitting(program: Program) -> bool:
    fewest_lines = _FEWEST_TIED_LINES if program.ties_lines else 2
    return len(program.linear) >= _FEWEST_VARIABLES and len(program.constant) >= fewest_lines


class _Piece:
    def __init__(
        self, program: Program, hessian: sparse.csc_array, variables: Indices, rows: Indices, tolerance: float
    ) -> None:
        self.variables, self.rows, self._tolerance = variables, rows, tolerance
        # A piece is a small part of the loss, and Clarabel does best on an objective near 1.
        self._boost = len(program.linear) / len(variables)
        self._hessian = hessian[:, variables][variables] * self._boost
        self._matrix = program.rows_by_row[rows][:, variables].tocsc()

    def solve(self, linear: Floats, limit: Floats, deadline: Deadline) -> Optimum | None:
        boost = self._boost
        found = minimise(
            self._hessian,
            linear[self.variables] * boost,
            self._matrix,
            limit[self.rows],
            self._tolerance,
            deadline,
        )
        if found is None or not found.converged:
            return None
        return Optimum(found.x, found.duals / boost, found.value / boost, converged=True)


class Decomposition:
    def __init__(self, program: Program, upper_hessian: sparse.csc_array, tolerance: float) -> None:
        self._program, self._gap = program, max(BEST_GAP, 100 * tolerance)
        lines = len(program.constant)
        sampled = min(lines // 5, _MOST_LINES_IN_SAMPLE) if program.ties_lines else 0
        # Shuffled, as a file may list its lines in any telling order; seeded, so that runs repeat.
        rank = np.random.default_rng(0).permutation(lines)
        lines_in_a_piece = max(1, lines * _VARIABLES_IN_A_PIECE // len(program.linear))
        piece_of_line = np.where(rank < sampled, 0, (rank - sampled) // lines_in_a_piece + bool(sampled))
        # PLANT_WIDE picks the appended entry, which gives those rows to the sample.
        piece_of_row = np.append(piece_of_line, 0)[program.row_line]
        self._pieces = [
            _Piece(program, upper_hessian, variables, rows, tolerance)
            for variables, rows in zip(
                _members(piece_of_line[program.variable_line]), _members(piece_of_row), strict=True
            )
        ]
        self._sample = self._pieces.pop(0) if sampled else None
        self._shared = np.flatnonzero(program.row_line == PLANT_WIDE)

    def solve(self, linear: Floats, deadline: Deadline) -> PricedOptimum | None:
        """None if a piece fails or the prices do not settle, as where a few lines dwarf the rest."""
        program, sample, shared = self._program, self._sample, self._shared
        x, duals = np.zeros(len(linear)), np.zeros(len(program.limit))
        if sample is None:
            return PricedOptimum(x, x, duals) if self._solve_pieces(linear, x, duals, deadline) else None
        ties = program.rows_by_row[shared]
        reach = abs(ties)[:, sample.variables] @ program.upper[sample.variables]
        share = reach / np.maximum(abs(ties) @ program.upper, 1e-300)
        allotted, leftover = program.limit.copy(), program.limit.copy()
        allotted[shared] *= share
        for _ in range(_ROUNDS):
            if (priced := sample.solve(linear, allotted, deadline)) is None:
                return None
            x[sample.variables], duals[sample.rows] = priced.x, priced.duals
            if not self._solve_pieces(linear + duals[shared] @ ties, x, duals, deadline):
                return None
            unused = program.limit[shared] - ties @ x
            leftover[shared] = unused + ties[:, sample.variables] @ priced.x
            if (fitted := sample.solve(linear, leftover, deadline)) is not None:
                loss = program.line_objectives(x).sum()
                if fitted.value - priced.value + duals[shared] @ unused <= self._gap * abs(loss):
                    fitted_x = x.copy()
                    fitted_x[sample.variables] = fitted.x
                    return PricedOptimum(fitted_x, x, duals)
            allotted[shared] += share * unused
        return None

    def _solve_pieces(self, linear: Floats, x: Floats, duals: Floats, deadline: Deadline) -> bool:
        """Fills in `x` and `duals`, and says whether every piece was solved."""
        for piece in self._pieces:
            if (found := piece.solve(linear, self._program.limit, deadline)) is None:
                return False
            x[piece.variables], duals[piece.rows] = found.x, found.duals
        return True


def _members(group: Indices) -> list[Indices]:
    return np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
