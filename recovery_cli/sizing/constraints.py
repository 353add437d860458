"""Named linear constraints: `matrix @ point <= limit`.

A point is a plan's lots, followed by the space reserved for each line where space is counted that way.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import TINY, TOLERANCE
from recovery_cli.model.constraints import constraint_name

PLANT_WIDE = -1


@dataclass(frozen=True, eq=False)
class Rows:
    """Constraints of one kind, as the entries of a sparse matrix."""

    kind: str
    subjects: Sequence[str]
    """One for each row; empty for a row that is alone of its kind."""
    row: Indices
    column: Indices
    value: Floats
    limit: Floats
    line: Indices
    """The line that each row concerns, or PLANT_WIDE."""
    step: Floats
    """With whole lots the row's left side is a multiple of this; 0 where it is not."""


def plant_wide_row(kind: str, column: Indices, value: Floats, limit: float, step: float = 0.0) -> Rows:
    row = np.zeros(len(column), int)
    return Rows(kind, [""], row, column, value, np.array([limit]), np.array([PLANT_WIDE]), np.array([step]))


class Constraints:
    def __init__(self, groups: Sequence[Rows], lowest: Floats, highest: Floats, whole_units: bool) -> None:
        """`lowest` and `highest` are the corners of the box that holds every point."""
        self._groups = groups
        starts = np.cumsum([0, *(len(group.limit) for group in groups)]).tolist()
        self._ranges = {group.kind: slice(starts[i], starts[i + 1]) for i, group in enumerate(groups)}
        self.shape = (starts[-1], len(highest))
        none = np.zeros(0, int)
        self.row: Indices = np.concatenate([none, *(g.row + starts[i] for i, g in enumerate(groups))])
        self.column: Indices = np.concatenate([none, *(group.column for group in groups)])
        self.line: Indices = np.concatenate([none, *(group.line for group in groups)])
        self.value: Floats = np.concatenate([np.zeros(0), *(group.value for group in groups)])
        self.limit: Floats = np.concatenate([np.zeros(0), *(group.limit for group in groups)])
        self.step: Floats = np.concatenate([np.zeros(0), *(group.step for group in groups)])

        self.size = np.maximum(self._sum_rows(np.abs(self.value) * highest[self.column]), TINY)
        self.tolerance: Floats = TOLERANCE * self.size
        self._whole_units = whole_units
        self._most = self._sum_rows(
            self.value * np.where(self.value > 0, highest[self.column], lowest[self.column])
        )
        self._set_limit(self.limit)

    def _set_limit(self, limit: Floats) -> None:
        self.limit, self.reachable_limit = limit, limit.copy()
        """The second leaves out any part of a limit that whole lots could not use."""
        if self._whole_units:
            stepped = self.step > 0
            step = self.step[stepped]
            self.reachable_limit[stepped] = step * ((limit + self.tolerance / 2)[stepped] // step)
        self.can_bind: Flags = self._most > self.reachable_limit + self.tolerance / 2

    def eased(self, row: int, amount: float) -> "Constraints":
        eased, limit = copy(self), self.limit.copy()
        # Past the most that any plan uses, a larger limit would only cost digits.
        limit[row] = min(limit[row] + amount, max(limit[row], self._most[row] + self.size[row]))
        eased._set_limit(limit)
        return eased

    def _sum_rows(self, entries: Floats) -> Floats:
        return np.bincount(self.row, entries, self.shape[0]).astype(float, copy=False)

    def of_kind(self, kind: str) -> slice:
        return self._ranges.get(kind, slice(0, 0))

    @cached_property
    def keys(self) -> list[tuple[str, str]]:
        """Each row's kind and subject, which are those of the evaluator's constraint."""
        return [(group.kind, subject) for group in self._groups for subject in group.subjects]

    @cached_property
    def names(self) -> list[str]:
        return [constraint_name(*key) for key in self.keys]

    @cached_property
    def matrix(self) -> csr_array:
        return csr_array((self.value, (self.row, self.column)), shape=self.shape)

    def paid(self, prices: Floats) -> Floats:
        """The transpose of `usage`: what a unit of each lot, and of each reserve, pays at these prices."""
        paid: Floats = prices @ self.matrix
        return paid

    def usage(self, points: Floats) -> Floats:
        """The left side of every row, for one point or a population. Reserves left off count as none."""
        if missing := self.shape[1] - points.shape[-1]:
            points = np.concatenate([points, np.zeros((*points.shape[:-1], missing))], axis=-1)
        usage: Floats = (self.matrix @ points.T).T
        return usage
