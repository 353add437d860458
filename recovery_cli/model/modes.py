"""Which lines can make a product, how fast, and what it takes to change from one product to another."""

from collections.abc import Sequence

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Problem
from recovery_cli.model.changeovers import Changeovers, find_sorted

NOTHING = -1
"""In place of a product, a line or an order."""


class Modes:
    """A mode is a product on one line that can make it. Arrays have one entry for each.

    A product with steps, or whose orders have them, has none here: see `Operation.modes`.
    """

    def __init__(self, problem: Problem, line_names: Sequence[str]) -> None:
        self._lines = len(line_names)
        number = {name: index for index, name in enumerate(line_names)}
        rows = [
            (index, number[product.line], product.good_rate, product.setup_time, product.setup_cost, 0.0)
            for index, product in enumerate(problem.products)
            if product.line and not product.steps
        ]
        rows += [
            (
                index,
                number[other.line],
                product.good_rate_at(_or(other.production_rate, product.production_rate)),
                _or(other.setup_time, product.setup_time),
                _or(other.setup_cost, product.setup_cost),
                other.extra_cost,
            )
            for index, product in enumerate(problem.products)
            for other in product.also_on
        ]
        table = np.array(rows, float).reshape(-1, 6)
        table = table[np.argsort(table[:, 0] * self._lines + table[:, 1], kind="stable")].T
        self.product: Indices = table[0].astype(int)
        self.line: Indices = table[1].astype(int)
        self.rate: Floats = table[2]
        self.setup_time: Floats = table[3]
        self.setup_cost: Floats = table[4]
        self.extra_cost: Floats = table[5]
        self._keys = self.product * self._lines + self.line
        self.changeovers = Changeovers(problem, line_names)

    @property
    def has_changeovers(self) -> bool:
        return len(self.changeovers) > 0

    def mode(self, product: Indices, line: Indices) -> Indices:
        """NOTHING where the line cannot make the product."""
        place, found = find_sorted(self._keys, product * self._lines + line)
        return np.where(found, place, NOTHING)

    def setup(self, before: Indices, mode: Indices) -> tuple[Floats, Floats]:
        """The time and the cost of a setup for each mode, on a line that was last set up for `before`."""
        own = self.setup_time[mode], self.setup_cost[mode]
        if not self.has_changeovers:
            return own
        time, cost, _ = self.changeovers.between(before, self.product[mode], self.line[mode])
        return np.where(np.isnan(time), own[0], time), np.where(np.isnan(cost), own[1], cost)


def _or(value: float | None, default: float) -> float:
    return default if value is None else value
