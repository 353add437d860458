"""Sums and running totals over consecutive groups of one flat array, such as each line's runs."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Floats, Indices


class Groups:
    """`count`, `first` and `last` have an entry for each group; `group` and `position` for each member."""

    def __init__(self, count: Indices) -> None:
        self.count = count
        self.first: Indices = np.cumsum(count) - count
        self.last: Indices = self.first + count - 1
        self.group: Indices = np.repeat(np.arange(len(count)), count)
        self.position: Indices = np.arange(len(self.group)) - self.first[self.group]

    def reduce(self, operation: np.ufunc, values: Floats, empty: float = 0.0) -> Floats:
        """Reduces the last axis from members to groups."""
        if self._all_filled:
            return np.asarray(operation.reduceat(values, self.first, axis=-1))
        filled = self.count > 0
        reduced = np.full((*values.shape[:-1], len(self.count)), empty)
        reduced[..., filled] = operation.reduceat(values, self.first[filled], axis=-1)
        return reduced

    def accumulate(self, operation: np.ufunc, values: Floats) -> Floats:
        """Accumulates the last axis, starting afresh in every group."""
        if len(self._by_length) == 1:
            by_group = values.reshape(*values.shape[:-1], *self._by_length[0].shape)
            return operation.accumulate(by_group, axis=-1).reshape(values.shape)
        result = np.empty_like(values)
        for block in self._by_length:
            result[..., block] = operation.accumulate(values[..., block], axis=-1)
        return result

    @cached_property
    def _all_filled(self) -> bool:
        return bool(self.count.all())

    @cached_property
    def _by_length(self) -> list[Indices]:
        # One running sum over the whole plant would let a slow line swamp the digits of a quick one.
        lengths = sorted(set(self.count.tolist()) - {0})
        return [self.first[self.count == n, None] + np.arange(n) for n in lengths]
