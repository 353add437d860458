"""The linear system of one interior-point step, solved by eliminating one kind of unknown after another.

Each cut goes first, which leaves a tridiagonal system in the delays. That leaves two unknowns a line, its
least cut and the price of its total cut, and those leave two for the plant: the prices of budget and space.
"""

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.exact.own_lines.program import OwnLinesProgram

_LEAST_CURVATURE = 3e-5
"""Of a cut's cost. With no holding cost the system would be all but singular; this moves no optimum."""


class NewtonSystem:
    """The Hessian plus `rows.T @ diag(weights) @ rows`, factored. Raises LinAlgError if digits ran out."""

    def __init__(self, program: OwnLinesProgram, weights: Floats) -> None:
        self._program = program
        self._floor, span, delays, lines, plant = program.rows(weights)
        least = _LEAST_CURVATURE * np.abs(program.variables(program.linear)[0])
        self._factor_jobs(np.maximum(program.cut_curvature, least) + span, delays)
        self._factor_lines(lines)
        # How each line answers a unit price on the budget, and on the space.
        (budget, space), none = program.on_plant, np.zeros(len(program.constant))
        self._to_budget, self._to_space = self._solve_lines(budget, none), self._solve_lines(none, -space)
        (a, c), (b, d) = (self._plant_usage(*each, none) for each in (self._to_budget, self._to_space))
        self._plant_inverse = _inverse(1 / plant[0] - a, -b, -c, 1 / plant[1] - d)

    def _factor_jobs(self, own: Floats, delays: Floats) -> None:
        program = self._program
        self._on_delay = self._on_before = delays[1]
        spread, total = delays[0] * delays[1], delays[0] + delays[1]
        for slope, weight in zip(program.slopes[2:], delays[2:], strict=True):
            sloped = slope * weight
            self._on_delay, self._on_before = self._on_delay + sloped, self._on_before + slope * sloped
            spread += weight * (delays[0] * slope**2 + delays[1] * (1 - slope) ** 2)
            total += weight
        self._own, held = own, own + self._floor
        self._inverse = 1 / (held + self._on_before)
        # The weights span many powers of ten, so each entry is written as a sum that has nothing to cancel.
        share, curvature = held * self._inverse, program.delay_curvature
        diagonal = 2 * curvature + total * share + spread * self._inverse
        diagonal += program.after(self._on_before * share)
        beside = -(curvature + self._on_delay * share)[1:] * program.follows
        self._diagonal, self._beside, failed = dpttrf(diagonal, beside, overwrite_d=True, overwrite_e=True)
        if failed:
            raise np.linalg.LinAlgError

    def _solve_jobs(self, on_cuts: Floats, on_delays: Floats | float) -> tuple[Floats, Floats]:
        """The cuts and delays, with each line's two unknowns held at zero."""
        program, free = self._program, on_cuts * self._inverse
        right = on_delays - self._on_delay * free + program.after(self._on_before * free)
        delay: Floats = dpttrs(self._diagonal, self._beside, right, overwrite_b=True)[0]
        return free + (
            self._on_before * program.before(delay) - self._on_delay * delay
        ) * self._inverse, delay

    def _factor_lines(self, weights: Floats) -> None:
        program = self._program
        self._per_price = self._solve_jobs(program.count, 0.0)
        # How far each cut falls short of following the least cut. Solving for that keeps its digits.
        lag, delay = self._solve_jobs(
            self._own + self._on_before, self._on_delay - program.after(self._on_before)
        )
        self._per_least = 1 - lag, -delay
        self._total_per_price = give = program.per_line(program.count * self._per_price[0])
        self._total_per_least = follow = program.per_line(program.count * self._per_least[0])
        own, self._mixed, self._stiffness = (weights * program.line_products).sum(axis=1)
        own += program.per_line(self._floor * lag)
        a, b = 1 + self._stiffness * give, -self._mixed - self._stiffness * follow
        c, d = follow - self._mixed * give, own + self._mixed * follow
        self._line_inverse = _inverse(a, b, c, d)

    def _solve_lines(self, on_price: Floats, on_least: Floats) -> tuple[Floats, Floats]:
        """The price of each line's total cut, and its least cut."""
        answer: Floats = self._line_inverse[:, 0] * on_price + self._line_inverse[:, 1] * on_least
        return answer[0], answer[1]

    def _plant_usage(self, price: Floats, least: Floats, total: Floats) -> list[float]:
        budget, space = self._program.on_plant
        total = total - price * self._total_per_price + least * self._total_per_least
        return [float(budget @ total), float(space @ least)]

    def solve(self, right: Floats) -> Floats:
        program = self._program
        on_cuts, on_delays, on_least = program.variables(right)
        cut, delay = self._solve_jobs(on_cuts, on_delays)
        total = program.per_line(program.count * cut)
        on_least = on_least + program.per_line(self._floor * cut) - self._mixed * total
        price, least = self._solve_lines(self._stiffness * total, on_least)
        budget, space = self._plant_inverse @ self._plant_usage(price, least, total)
        least += budget * self._to_budget[1] + space * self._to_space[1]
        price = program.per_job(price + budget * self._to_budget[0] + space * self._to_space[0])
        lifted = program.per_job(least)
        cut += lifted * self._per_least[0] - price * self._per_price[0]
        delay += lifted * self._per_least[1] - price * self._per_price[1]
        return np.concatenate([cut, delay, least])


def _inverse(a: Floats | float, b: Floats | float, c: Floats | float, d: Floats | float) -> Floats:
    """Of the matrix [[a, b], [c, d]], or of one such for each line."""
    inverse: Floats = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
    return inverse
