"""The operational program of a plant whose lines each make one product, in its smallest form.

Once a line is sure to have caught up, its remaining lots are alike, and some best plan makes them equal. So
they are merged into one job that counts several times. Everything is measured in the line's ideal lots.

    variables   each job's cut, each job's delay, and each line's least cut, which frees its space
    job rows    least cut <= cut <= span,   delay >= slope * (delay before - cut) - limit
    line rows   on the least cut and the total cut: the schedule, the fill rate and rounding
    plant rows  the budget and the space

The cost of lateness is the quadratic in the delays that `sizing/operational_program.py` derives.
"""

import numpy as np
from scipy import sparse

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.groups import Groups
from recovery_cli.sizing.formulation import Formulation

_LEAST_CUT, _SCHEDULE, _FILL_RATE, _ROUNDING = range(4)
_PLANT_ROWS = ("budget", "space")
_LEAST_CURVATURE = 3e-4
"""Of a cut's cost. With a tenth of this, three times as many hard plants were left to Clarabel."""


class OwnLinesProgram:
    """Minimise the loss, in units of `money`, subject to `usage(x) <= limit`.

    Where lots must be whole, it has further constraints that every plan in whole lots meets.
    """

    def __init__(self, model: Formulation) -> None:
        self.model, self._whole = model, model.whole_units
        jobs = model.jobs
        first, cycles = jobs.first, jobs.cycles
        self._lot, rate, backorder = model.upper[first], jobs.rate[first], model.backorder_cost[first]
        # Where lateness costs nothing, only the schedule row need know of it.
        units_behind = model.uncut_delay.reshape(-1, cycles) * (rate * (backorder > 0))[:, None]
        kept = np.minimum(np.maximum((units_behind > 0).sum(axis=1), 1) + 1, cycles)
        self.lines = lines = Groups(kept)
        line, self.size = lines.group, len(lines.group)
        self.count = np.ones(self.size)
        self.count[lines.last] = cycles - kept + 1
        self.follows = 1.0 * (lines.position[1:] > 0)
        """For each job but the plant's first, 1 if the job before it is on the same line."""

        lot, behind = self._lot[line], units_behind[line, lines.position]
        self._span = 1 - model.lower[first[line] + lines.position] / lot
        time_in_hand = (self.before(behind) - behind) / lot
        self._set_costs(time_in_hand)
        self.upper = np.concatenate([self._span, np.maximum(behind, 0.0) / lot, self._span[lines.first]])
        self.limit = np.concatenate(
            [np.zeros(self.size), self._span, self._delay_rows(behind, time_in_hand), *self._named_rows()]
        )
        self._matrix = self._assemble()
        self._transposed = self._matrix.T
        least, total = self.on_least_cut, self.on_total_cut
        self.line_products = np.array([total * total, least * total, least * least])

    def _set_costs(self, time_in_hand: Floats) -> None:
        model, lot, line = self.model, self._lot, self.lines.group
        first = model.jobs.first
        holding = model.holding_per_square[first] * lot**2
        sales = model.margin[first] * lot - 2 * holding
        lateness = model.backorder_cost[first] * lot**2 / model.jobs.rate[first]
        self.money = float((np.abs(sales) + holding).mean() or lateness.mean() or 1.0)
        self.constant = model.jobs.per_line(np.add, model.fixed_loss) / self.money
        self.cut_curvature = 2 * self.count * holding[line] / self.money
        # A line that is never charged for lateness is never late here, and any cost keeps its delays at 0.
        self.delay_curvature = np.where(lateness > 0, lateness / self.money, 1.0)[line]
        self.linear = np.concatenate(
            [self.count * sales[line] / self.money, self.delay_curvature * (1 + time_in_hand), 0 * lot]
        )
        self._curvature = np.concatenate([self.cut_curvature, 2 * self.delay_curvature, 0 * lot])
        self._coupling = self.delay_curvature[1:] * self.follows
        self.least_curvature = np.maximum(
            self.cut_curvature, _LEAST_CURVATURE * np.abs(self.linear[: self.size])
        )
        """For the steps, which with no holding cost would be all but singular. It moves no optimum."""

    def _delay_rows(self, behind: Floats, time_in_hand: Floats) -> Floats:
        """Slope 0 keeps a delay from going below zero, and slope 1 is its recursion.

        A third slope says that the last fraction of a delay takes a whole unit to win back.
        """
        slopes, lot = [np.zeros(self.size), np.ones(self.size)], self._lot[self.lines.group]
        if self._whole:
            fraction = behind % 1
            # After a job that ended on time, the row holds only if idle time makes up the rest of the unit.
            holds = (behind > 0) & ((self.lines.position == 0) | (time_in_hand * lot >= 1 - fraction))
            slopes.append(fraction * holds)
        self.slopes = np.array(slopes)
        limits: Floats = self.slopes * (time_in_hand - (1 - self.slopes) / lot)
        return limits.ravel()

    def _named_rows(self) -> tuple[Floats, Floats]:
        """The limits of the line rows and of the plant rows. One that cannot bind is left loose."""
        model, lot, constraints = self.model, self._lot, self.model.constraints
        first, cycles = model.jobs.first, model.jobs.cycles
        limit = constraints.reachable_limit if self._whole else constraints.limit
        slack = limit - constraints.usage(model.with_reserves(model.upper))
        schedule, fill_rate = constraints.of_kind("schedule"), constraints.of_kind("fill_rate")
        self._row_size = np.ones(len(slack))
        self._row_size[schedule] = lot / model.jobs.rate[first]
        self._row_size[fill_rate] = lot[constraints.line[fill_rate]]

        self.on_plant = np.zeros((2, len(lot)))
        """What each line's total cut takes of the budget, and its least cut of the space: below zero."""
        plant_limits = np.ones(2)
        for index, use in enumerate((model.unit_costs["production"], model.space_per_unit)):
            row = constraints.of_kind(_PLANT_ROWS[index])
            if use is not None and constraints.can_bind[row].any():
                self._row_size[row] = size = (use[first] * lot).mean()
                self.on_plant[index], plant_limits[index] = -use[first] * lot / size, slack[row][0] / size

        scaled = np.where(constraints.can_bind, slack / self._row_size, cycles + 1.0)
        self.on_least_cut, self.on_total_cut, limits = np.zeros((3, 3 + self._whole, len(lot)))
        self.on_least_cut[_LEAST_CUT] = -1.0
        self.on_total_cut[_SCHEDULE], limits[_SCHEDULE] = -1.0, scaled[schedule]
        self.on_total_cut[_FILL_RATE], limits[_FILL_RATE] = 1.0, cycles + 1.0
        limits[_FILL_RATE, constraints.line[fill_rate]] = scaled[fill_rate]
        if self._whole:
            # See `Operational._round_freed_space`.
            must_cut = np.rint(-scaled[schedule] * lot)
            free, remainder = np.divmod(must_cut, cycles)
            rounds = (must_cut > 0) & (self.on_plant[1] < 0)
            self.on_least_cut[_ROUNDING], self.on_total_cut[_ROUNDING] = (
                rounds * (cycles - remainder),
                -1.0 * rounds,
            )
            limits[_ROUNDING] = np.where(rounds, ((cycles - remainder) * free - must_cut) / lot, 1.0)
        return limits.ravel(), plant_limits

    def _assemble(self) -> sparse.csr_array:
        """Its columns are the variables, and then each line's total cut."""
        size, lines = self.size, len(self._lot)
        cut, least = np.arange(size), 2 * size + np.arange(lines)
        delay, total = cut + size, least + lines
        before = self.slopes * np.append(0.0, self.follows)
        # For each kind of row, a column and a coefficient for each of its entries.
        kinds: list[list[tuple[Indices, Floats | float]]] = [
            [(cut, -1.0), (least[self.lines.group], 1.0)],
            [(cut, 1.0)],
            *([(cut, -a), (delay - 1, b), (delay, -1.0)] for a, b in zip(self.slopes, before, strict=True)),
            *([(least, a), (total, b)] for a, b in zip(self.on_least_cut, self.on_total_cut, strict=True)),
        ]
        columns = [np.column_stack([column for column, _ in kind]) for kind in kinds] + [
            np.array([total, least])
        ]
        values = [np.column_stack([np.full(len(at), value) for at, value in kind]) for kind in kinds]
        lengths = np.repeat([each.shape[1] for each in columns], [len(each) for each in columns])
        matrix = sparse.csr_array(
            (
                np.concatenate([*values, self.on_plant], axis=None),
                np.concatenate(columns, axis=None).astype(np.int32),
                np.append(0, lengths.cumsum()).astype(np.int32),
            ),
            shape=(len(lengths), 2 * (size + lines)),
        )
        matrix.eliminate_zeros()
        return matrix

    def variables(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the cuts, the delays and the least cuts."""
        return x[: self.size], x[self.size : 2 * self.size], x[2 * self.size :]

    def rows(self, values: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Views by kind of row: a cut's floor, its span, the delay rows, the line rows, the plant rows."""
        size, end = self.size, (2 + len(self.slopes)) * self.size
        delays, lines = (
            values[2 * size : end].reshape(-1, size),
            values[end:-2].reshape(len(self.on_least_cut), -1),
        )
        return values[:size], values[size : 2 * size], delays, lines, values[-2:]

    def before(self, values: Floats) -> Floats:
        """Each job gets the value of the job before it on its line, or 0."""
        shifted = np.zeros(self.size)
        np.multiply(values[:-1], self.follows, out=shifted[1:])
        return shifted

    def per_line(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.lines.first, axis=-1)

    def per_job(self, values: Floats) -> Floats:
        return values.repeat(self.lines.count, axis=-1)

    def usage(self, x: Floats) -> Floats:
        usage: Floats = self._matrix @ np.concatenate([x, self.per_line(self.count * x[: self.size])])
        return usage

    def paid(self, duals: Floats) -> Floats:
        """The transpose of `usage`: what each variable pays at these prices of the rows."""
        paid: Floats = self._transposed @ duals
        paid[: self.size] += self.count * self.per_job(paid[len(self.upper) :])
        return paid[: len(self.upper)]

    def gradient(self, x: Floats) -> Floats:
        gradient: Floats = self.linear + self._curvature * x
        delay, on_delay = x[self.size : 2 * self.size], gradient[self.size : 2 * self.size]
        on_delay[1:] -= self._coupling * delay[:-1]
        on_delay[:-1] -= self._coupling * delay[1:]
        return gradient

    def loss(self, x: Floats) -> float:
        """In money."""
        return float(self.constant.sum() + (self.gradient(x) + self.linear) @ x / 2) * self.money

    def line_bounds(self, x: Floats, duals: Floats) -> tuple[Floats, float]:
        """In money, the least loss of each line at the plant rows' prices, and the price of their limits.

        The first less the second is a bound at any point and any duals from 0 up, by weak duality.
        """
        gradient = self.gradient(x)
        reduced = gradient + self.paid(duals)
        cut, delay, least = self.variables(
            np.minimum(reduced, 0) * self.upper - (gradient - self.linear) * x / 2
        )
        floor, span, delays, lines, plant = self.rows(duals * self.limit)
        by_job = cut + delay - floor - span - delays.sum(axis=0)
        bounds = self.constant + self.per_line(by_job) + least - lines.sum(axis=0)
        return bounds * self.money, float(plant @ self.on_plant.any(axis=1)) * self.money

    def lots(self, x: Floats, tight: Flags) -> Floats:
        """One for each of the formulation's jobs, and exactly at its bound where that row is `tight`."""
        (cut, _, least), (floor, span, _, lines, _) = self.variables(x), self.rows(tight.astype(np.float64))
        least = np.where(lines[_LEAST_CUT], -self.rows(self.limit)[3][_LEAST_CUT], least)
        cut = np.where(span, self._span, np.where(floor, self.per_job(least), cut))
        return self.model.upper * (1 - cut.repeat(self.count.astype(int)))

    def point(self, lots: Floats) -> Floats:
        """The variables of a plan. A merged job gets the mean cut of its lots."""
        model, lot = self.model, self._lot[self.lines.group]
        first = model.jobs.first[self.lines.group] + self.lines.position
        cut = np.add.reduceat(model.upper - lots, first) / (self.count * lot)
        delay = (model.delays(lots) * model.jobs.rate)[first] / lot
        least = np.minimum.reduceat(cut, self.lines.first)
        return np.clip(np.concatenate([cut, delay, least]), 0.0, self.upper)

    def free_at_least(self, space: Floats) -> None:
        """Makes each line give up this much space."""
        assert self.model.space_per_unit is not None
        full = self.model.space_per_unit[self.model.jobs.first] * self._lot
        self.rows(self.limit)[3][_LEAST_CUT] = -np.divide(
            space, full, out=np.zeros(len(full)), where=full > 0
        )

    def shadow_prices(self, duals: Floats) -> Floats:
        """Money per unit of each of the formulation's named constraints."""
        constraints, (*_, lines, plant) = self.model.constraints, self.rows(duals)
        fill_rate, prices = constraints.of_kind("fill_rate"), np.zeros(constraints.shape[0])
        prices[constraints.of_kind("schedule")] = lines[_SCHEDULE] + lines[_ROUNDING:].sum(axis=0)
        prices[fill_rate] = lines[_FILL_RATE, constraints.line[fill_rate]]
        prices[constraints.of_kind("budget")], prices[constraints.of_kind("space")] = plant
        prices *= constraints.can_bind * self.money / self._row_size
        return prices
