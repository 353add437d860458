"""The little of a sparse matrix that the exact solver needs.

Importing `scipy.sparse` takes a quarter of the time of a whole small plan.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from recovery_cli.core.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class SparseMatrix:
    """Entries by column and then by row, none twice. The names are SciPy's, by which Clarabel reads them."""

    data: Floats
    indices: Indices
    """Each entry's row."""
    columns: Indices
    shape: tuple[int, int]
    has_canonical_format = True

    @classmethod
    def of(cls, value: Floats, row: Indices, column: Indices, shape: tuple[int, int]) -> Self:
        """Entries in the same place are added up, and zeros left out."""
        places, place = np.unique(column * shape[0] + row, return_inverse=True)
        sums = _sums(place, value, len(places))
        column, row = np.divmod(places[sums != 0], shape[0])
        return cls(sums[sums != 0], row, column, shape)

    @cached_property
    def indptr(self) -> Indices:
        return np.searchsorted(self.columns, np.arange(self.shape[1] + 1))

    @property
    def nnz(self) -> int:
        return len(self.data)

    def times(self, x: Floats) -> Floats:
        return _sums(self.indices, self.data * x[self.columns], self.shape[0])

    def transposed_times(self, y: Floats) -> Floats:
        return _sums(self.columns, self.data * y[self.indices], self.shape[1])


def _sums(group: Indices, values: Floats, count: int) -> Floats:
    return np.bincount(group, values, count).astype(float, copy=False)
