"""The linear system of one interior-point step, solved by eliminating one kind of unknown after another.

Each cut goes first, which leaves a tridiagonal system in the delays. That leaves two unknowns a line, its
least cut and the price of its total cut, and those leave two for the plant: the prices of budget and space.
"""

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.exact.own_lines.program import OwnLinesProgram


class NewtonSystem:
    """The Hessian plus `rows.T @ diag(weights) @ rows`, factored. Raises LinAlgError if digits ran out.

    A hundred lines make arrays so short that the number of NumPy calls sets the time. So like things are
    stacked: a line's two unknowns, the plant's two rows, and the right sides.
    """

    def __init__(self, program: OwnLinesProgram, weights: Floats) -> None:
        self._program = program
        self._floor, span, delays, lines, plant = program.rows(weights)
        own = program.least_curvature + span
        on_before, on_delay = self._factor_jobs(own + self._floor, delays)
        self._factor_lines(own + on_before, on_delay, lines)
        self._factor_plant(plant)

    def _factor_jobs(self, held: Floats, delays: Floats) -> tuple[Floats, Floats]:
        """Returns what ties each cut to itself through the delay rows, and the same for the delays."""
        program = self._program
        on_delay = on_before = delays[1]
        spread, total = delays[0] * on_delay, delays[0] + on_delay
        for index in range(2, len(delays)):
            slope, weight = program.slopes[index], delays[index]
            sloped = slope * weight
            on_delay, on_before = on_delay + sloped, on_before + slope * sloped
            spread += weight * (delays[0] * slope**2 + delays[1] * (1 - slope) ** 2)
            total += weight
        self._inverse = 1 / (held + on_before)
        link = on_before[1:] * program.follows
        self._to_delay, self._to_before = on_delay * self._inverse, link * self._inverse[1:]
        # The weights span many powers of ten, so each entry is written as a sum that has nothing to cancel.
        diagonal = 2 * program.delay_curvature + (total * held + spread) * self._inverse
        diagonal[:-1] += self._to_before * held[1:]
        beside = (program.delay_curvature + self._to_delay * held)[1:] * -program.follows
        self._diagonal, self._beside, failed = dpttrf(diagonal, beside, overwrite_d=True, overwrite_e=True)
        if failed:
            raise np.linalg.LinAlgError
        on_delay = on_delay.copy()
        on_delay[:-1] -= link
        return on_before, on_delay

    def _solve_jobs(self, cuts: Floats, delays: Floats) -> None:
        """Turns the right side into the cuts and delays, with each line's two unknowns held at zero."""
        delays -= self._to_delay * cuts
        delays[..., :-1] += self._to_before * cuts[..., 1:]
        delays[:] = dpttrs(self._diagonal, self._beside, delays.T, overwrite_b=True)[0].T
        cuts *= self._inverse
        cuts -= self._to_delay * delays
        cuts[..., 1:] += self._to_before * delays[..., :-1]

    def _factor_lines(self, on_cuts: Floats, on_delays: Floats, weights: Floats) -> None:
        """The arguments give the right side whose answer is how far each cut lags behind the least cut.

        Solving for that lag, and not for the cut, keeps its digits.
        """
        program = self._program
        self._answers = answers = np.zeros((2, 2, program.size))
        """Of the cuts and of the delays: to a rebate on the line's total cut, and to its least cut."""
        cuts, delays = answers[0], answers[1]
        cuts[0], cuts[1], delays[1] = program.count, -on_cuts, -on_delays
        self._solve_jobs(cuts, delays)
        sums = np.einsum("ijk,jk->ik", program.line_products, weights)
        own = sums[2] - program.per_line(self._floor * cuts[1])
        cuts[1] += 1
        self._totals = totals = program.per_line(program.count * cuts)
        self._on_total = sums[:2]
        (stiff_give, stiff_follow), (mixed_give, mixed_follow) = self._on_total[:, None] * totals
        a, b = 1 + stiff_give, -sums[1] - stiff_follow
        c, d = totals[1] - mixed_give, own + mixed_follow
        self._line_inverse = np.array([[d, c], [b, a]]) / (a * d - b * c)
        """A line's rebate and least cut: for a unit of pull on its total cut, and on its least cut."""

    def _factor_plant(self, weights: Floats) -> None:
        on_plant = self._program.on_plant
        self._per_price = (self._line_inverse * on_plant[:, None]).reshape(2, -1)
        a, c = (self._per_price @ (self._totals * on_plant[0]).ravel()).tolist()
        b, d = (self._per_price[:, on_plant.shape[1] :] @ on_plant[1]).tolist()
        a, d = a + 1 / weights[0], d + 1 / weights[1]
        self._plant_inverse = np.array([[d, -b], [-c, a]]) / (a * d - b * c)

    def solve(self, right: Floats) -> Floats:
        """Overwrites `right` with the answer."""
        program = self._program
        cut, delay, least = program.variables(right)
        self._solve_jobs(cut, delay)
        total = program.per_line(program.count * cut)
        least += program.per_line(self._floor * cut)
        pull = self._on_total * total
        pull[1] -= least
        prices = self._plant_inverse @ (self._per_price @ np.concatenate([total, least]))
        line = -np.einsum("ijk,ik->jk", self._line_inverse, pull) - (prices @ self._per_price).reshape(2, -1)
        right[: 2 * program.size] += np.einsum("ijk,jk->ik", self._answers, program.per_job(line)).ravel()
        least[:] = line[1]
        return right
