"""Which lines can make a product, how fast, and what it takes to change from one product to another."""

from collections.abc import Sequence

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.problem import Problem

NOTHING = -1
"""In place of a product, a line or an order."""


class Modes:
    """A mode is a product on one line that can make it. Arrays have one entry for each."""

    def __init__(self, problem: Problem, line_names: Sequence[str]) -> None:
        self._lines, self._products = len(line_names), len(problem.products)
        number = {name: index for index, name in enumerate(line_names)}
        rows = [
            (index, number[product.line], product.good_rate, product.setup_time, product.setup_cost, 0.0)
            for index, product in enumerate(problem.products)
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
        table = np.array(rows, float)
        table = table[np.argsort(table[:, 0] * self._lines + table[:, 1], kind="stable")].T
        self.product: Indices = table[0].astype(int)
        self.line: Indices = table[1].astype(int)
        self.rate: Floats = table[2]
        self.setup_time: Floats = table[3]
        self.setup_cost: Floats = table[4]
        self.extra_cost: Floats = table[5]
        self._keys = self.product * self._lines + self.line
        self._read_changeovers(problem, number)

    def _read_changeovers(self, problem: Problem, line_number: dict[str, int]) -> None:
        row = {product.name: index for index, product in enumerate(problem.products)}
        entries = {
            self._pair_key(
                row[each.from_product], row[each.to_product], line_number.get(each.line or "", -1)
            ): (
                _or(each.time, np.nan),
                _or(each.cost, np.nan),
            )
            for each in problem.changeovers
            if each.line is None or each.line in line_number
        }
        self._pairs: Indices = np.array(sorted(entries), int)
        self._changeovers: Floats = np.array([entries[key] for key in sorted(entries)]).reshape(-1, 2)

    def _pair_key(self, before: int, product: int, line: int) -> int:
        return ((line + 1) * self._products + before) * self._products + product

    @property
    def lines_with_own_changeovers(self) -> Indices:
        lines: Indices = np.unique(self._pairs // self._products**2) - 1
        return np.delete(lines, lines == NOTHING)

    @property
    def has_changeovers(self) -> bool:
        return len(self._pairs) > 0

    def mode(self, product: Indices, line: Indices) -> Indices:
        """NOTHING where the line cannot make the product."""
        place, found = _find(self._keys, product * self._lines + line)
        return np.where(found, place, NOTHING)

    def listed_changeover(self, before: Indices, product: Indices, line: Indices) -> Floats:
        """A row of time and cost for each change, with NaN for what `changeovers` does not give."""
        entry = np.full((len(product), 2), np.nan)
        if self.has_changeovers:
            # An entry for this line goes last, so that it beats one for any line.
            for where in (0, line + 1):
                place, found = _find(
                    self._pairs, (where * self._products + before) * self._products + product
                )
                found &= (before != NOTHING) & (before != product)
                entry[found] = self._changeovers[place[found]]
        return entry

    def setup(self, before: Indices, mode: Indices) -> tuple[Floats, Floats]:
        """The time and the cost of a setup for each mode, on a line that was last set up for `before`."""
        own = self.setup_time[mode], self.setup_cost[mode]
        if not self.has_changeovers:
            return own
        time, cost = self.listed_changeover(before, self.product[mode], self.line[mode]).T
        return np.where(np.isnan(time), own[0], time), np.where(np.isnan(cost), own[1], cost)


def _or(value: float | None, default: float) -> float:
    return default if value is None else value


def _find(ordered: Indices, keys: Indices) -> tuple[Indices, Flags]:
    place = np.minimum(np.searchsorted(ordered, keys), len(ordered) - 1)
    return place, ordered[place] == keys
