"""A formulation as a scaled mathematical program:

    minimise    sum(constant) + linear @ x + squares + concave @ x**2 + bilinear
    subject to  rows @ x <= limit,   0 <= x <= upper

The objective is the loss in units of `money`. Only the plant-wide rows tie one line to another.
A shared line has either concave terms, which suit a convex solver, or bilinear ones, which suit SCIP.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.sizing.constraints import PLANT_WIDE

ABSENT = -1
"""In place of a variable or row that the program does not have."""


@dataclass(frozen=True, eq=False)
class Squares:
    """The convex terms: `weight * (x[first] - ratio * x[second])**2`."""

    weight: Floats
    first: Indices
    second: Indices
    ratio: Floats

    def forms(self, x: Floats) -> Floats:
        return x[self.first] - self.ratio * x[self.second]

    def hessian(self, size: int) -> sparse.coo_array:
        twice, across = 2 * self.weight, -2 * self.weight * self.ratio
        values = np.concatenate([twice, twice * self.ratio**2, across, across])
        rows = np.concatenate([self.first, self.second, self.first, self.second])
        columns = np.concatenate([self.first, self.second, self.second, self.first])
        return sparse.coo_array((values, (rows, columns)), (size, size))

    def gradient(self, x: Floats) -> Floats:
        slope = 2 * self.weight * self.forms(x)
        gradient = np.bincount(self.first, slope, len(x)) - np.bincount(
            self.second, slope * self.ratio, len(x)
        )
        return gradient.astype(float, copy=False)


@dataclass(frozen=True, eq=False)
class BilinearTerms:
    """The bilinear terms: `weight * (the job's own cut, scaled) * x[variable]`."""

    weight: Floats
    job: Indices
    variable: Indices


@dataclass(frozen=True, eq=False)
class RoundedRows:
    """Rows that say a named constraint again for whole units, and so take a part of its price."""

    row: Indices
    constraint: Indices
    rate: Floats
    """How far a row's limit moves for one unit of its constraint."""


@dataclass(frozen=True, eq=False)
class Program:
    money: float
    constant: Floats
    """Per line."""
    linear: Floats
    squares: Squares
    concave: Floats
    bilinear: BilinearTerms
    rows: sparse.csc_array
    limit: Floats
    row_line: Indices
    upper: Floats
    variable_line: Indices
    scale: Floats
    """A variable times its scale is a number of units, a time or a space."""
    step: Floats
    """How far one whole unit moves a variable; 0 if it is continuous."""

    # The first variables are the units cut from a job's product so far, one for each job.
    full_lots: Floats
    previous_job: Indices
    most_cut: Floats
    alike: Flags
    """The jobs that some fractional optimum cuts just as much as the job before."""
    bound_rows: int
    """So many of the first rows only keep a job's own cut between 0 and `most_cut`."""
    late_jobs: Indices
    """The jobs whose delays are the last variables."""
    freed_space_rows: Indices
    """Per line, the row that sets the least space it gives up."""
    constraint_rows: Indices
    """The row of each of the formulation's named constraints."""
    rounded: RoundedRows
    row_scale: Floats

    @property
    def ties_lines(self) -> bool:
        return bool((self.row_line == PLANT_WIDE).any())

    @cached_property
    def rows_by_row(self) -> sparse.csr_array:
        return self.rows.tocsr()

    def merged(self) -> tuple[Indices, sparse.csc_array]:
        """The variables that are left when `alike` jobs are cut alike, and the matrix from them to all.

        Over such a run of jobs, the cut so far rises in equal steps to that of its last job.
        """
        size = len(self.scale)
        follows = np.append(self.alike, np.zeros(size - len(self.alike), bool))
        run, first = np.cumsum(~follows) - 1, np.flatnonzero(~follows)
        count = np.bincount(run)
        share = (np.arange(size) - first[run] + 1) / count[run]
        inner = np.flatnonzero(share < 1)
        inner = inner[self.previous_job[first[run[inner]]] != ABSENT]
        entries = np.append(np.arange(size), inner), np.append(run, run[inner] - 1)
        return first + count - 1, sparse.csc_array((np.append(share, 1 - share[inner]), entries))

    def lots(self, x: Floats) -> Floats:
        cut_so_far = np.append((x * self.scale)[: len(self.full_lots)], 0.0)
        cuts: Floats = cut_so_far[:-1] - cut_so_far[self.previous_job]
        return self.full_lots - cuts

    def point(self, lots: Floats, delays: Floats) -> Floats:
        """The variables of a plan, as far as the objective depends on them."""
        x = np.zeros(len(self.scale))
        cuts, earlier = np.append(self.full_lots - lots, 0.0), np.append(self.previous_job, ABSENT)
        while (earlier != ABSENT).any():
            cuts, earlier = cuts + cuts[earlier], earlier[earlier]
        x[: len(lots)] = cuts[:-1]
        x[len(x) - len(self.late_jobs) :] = delays[self.late_jobs]
        return np.clip(x / self.scale, 0.0, self.upper)

    def loosened(self, constraint: int, amount: float) -> "Program":
        limit, row = self.limit.copy(), self.constraint_rows[constraint]
        if row != ABSENT:
            limit[row] += amount / self.row_scale[row]
        return replace(self, limit=limit)

    def freeing(self, space: Floats) -> "Program":
        """The same program, with each line made to give up at least this much space."""
        limit, present = self.limit.copy(), self.freed_space_rows != ABSENT
        rows = self.freed_space_rows[present]
        limit[rows] = -space[present] / self.row_scale[rows]
        return replace(self, limit=limit)

    def line_objectives(self, x: Floats) -> Floats:
        lines, squares = len(self.constant), self.squares
        own = np.bincount(self.variable_line, (self.linear + self.concave * x) * x, lines)
        convex = np.bincount(self.variable_line[squares.first], squares.weight * squares.forms(x) ** 2, lines)
        return self.constant + own + convex

    def shadow_prices(self, duals: Floats) -> Floats:
        """Money per unit of each named constraint."""
        of_rows, rounded = np.append(duals * self.money / self.row_scale, 0.0), self.rounded
        prices: Floats = of_rows[self.constraint_rows]
        prices[rounded.constraint] += of_rows[rounded.row] * rounded.rate
        return prices
