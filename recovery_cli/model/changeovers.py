"""What `changeovers` says of many changes of product at once, with no family spelt out as pairs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.changeovers import MOST_SPECIFIC_FIRST, index_changeovers, names_of
from recovery_cli.core.problem import Problem


class Listed(NamedTuple):
    """For each change. Time and cost are NaN where no entry gives them."""

    time: Floats
    cost: Floats
    forbidden: Flags


class Changeovers:
    """Products are numbered as in the problem, and lines as in `line_names`.

    `listed` has the entries in the order of their `keys`, which are made of their line and the `codes` of
    their ends. A change is looked up once for each of the `reaches` that some entry has.
    """

    def __init__(self, problem: Problem, line_names: Sequence[str]) -> None:
        line_codes = {None: 0} | {name: number + 1 for number, name in enumerate(line_names)}
        entries = [
            each for each in index_changeovers(problem.changeovers).values() if each.line in line_codes
        ]
        ends = dict.fromkeys(name for each in entries for name in (each.from_product, each.to_product))
        codes: dict[str | None, int] = {name: number + 1 for number, name in enumerate(ends)}
        self.code_count = len(codes) + 1
        named = [[codes.get(name, 0) for name in names_of(each)] for each in problem.products if entries]
        self.codes: Indices = np.array(named, int).reshape(-1, 3).T
        """By way to name, and product. 0 for a name that no entry uses."""
        rows = [(codes[each.from_product], codes[each.to_product], line_codes[each.line]) for each in entries]
        before, after, line = np.array(rows, int).reshape(-1, 3).T
        self.reaches = [
            reach
            for reach in MOST_SPECIFIC_FIRST
            if entries
            and np.any(
                np.isin(before, self.codes[reach.before])
                & np.isin(after, self.codes[reach.after])
                & ((line > 0) == reach.names_line)
            )
        ]
        keys = self._key(before, after, line)
        order = np.argsort(keys)
        self.keys = keys[order]
        # The last row is for a change that no entry covers.
        values = [*((each.time, each.cost, each.forbidden) for each in entries), (None, None, False)]
        time, cost, forbidden = np.array(values, float)[np.append(order, len(entries))].T
        self.listed = Listed(time, cost, forbidden > 0)
        self._looked_up: dict[tuple[int, int, int], tuple[float, float, bool]] = {}

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def forbids_any(self) -> bool:
        return bool(self.listed.forbidden.any())

    def between(self, before: Indices, product: Indices, line: Indices) -> Listed:
        """The arrays broadcast. No entry covers a product that follows itself, or a `before` below 0."""
        before, product, line = np.broadcast_arrays(before, product, line)
        row = np.where((before >= 0) & (before != product), self._rows(before, product, line), len(self))
        return Listed._make(column[row] for column in self.listed)

    def table(self, products: Indices, line: int) -> tuple[Indices, Indices]:
        """A class for each of these products, and for each change from one class to another its row of
        `listed`."""
        _, members, classes = np.unique(
            self.codes[:, products], axis=1, return_index=True, return_inverse=True
        )
        return classes.ravel(), self._rows(
            *np.broadcast_arrays(products[members, None], products[members], line)
        )

    def _rows(self, before: Indices, product: Indices, line: Indices) -> Indices:
        row = np.full(before.shape, len(self))
        for reach in reversed(self.reaches):
            ends = self.codes[reach.before][before], self.codes[reach.after][product]
            place, found = find_sorted(self.keys, self._key(*ends, (line + 1) * reach.names_line))
            row = np.where(found, place, row)
        return row

    def of_one(self, before: int, product: int, line: int) -> tuple[float, float, bool]:
        """As `between`, for a caller that takes one change at a time."""
        if (change := (before, product, line) if len(self) else (0, 0, 0)) not in self._looked_up:
            time, cost, forbidden = self.between(*map(np.array, change))
            self._looked_up[change] = float(time), float(cost), bool(forbidden)
        return self._looked_up[change]

    def _key(self, before: Indices, after: Indices, line: Indices) -> Indices:
        return (line * self.code_count + before) * self.code_count + after


def find_sorted(ordered: Indices, keys: Indices) -> tuple[Indices, Flags]:
    """Each key's place in `ordered`, and whether it is there."""
    place = np.minimum(np.searchsorted(ordered, keys), len(ordered) - 1)
    return place, ordered[place] == keys
