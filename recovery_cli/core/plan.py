"""A plan: each line's runs in order, and the extra shifts that it works."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from recovery_cli.core.arrays import Floats, ReadOnlyArrays


class Run(NamedTuple):
    """So many good units of one job, made in one go. A job is a product's cycle, or an order."""

    line: str
    position: int
    """Counts the line's runs from 1."""
    product: str
    quantity: float
    """Without the units that were made before the stop."""
    cycle: int | None = None
    """Counts from 1."""
    order: str | None = None


class WorkedShift(NamedTuple):
    """Names an extra shift that the line has on offer. The last two tell apart those with one `at`."""

    line: str
    at: float
    length: float | None = None
    starts_at: datetime | None = None


@dataclass(frozen=True, eq=False)
class Runs:
    """A sequence of `Run`, kept as one column for each field so that a large plan stays light."""

    columns: tuple[NDArray[Any], ...]

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, index: int) -> Run:
        return Run._make(column.item(index) for column in self.columns)

    def __iter__(self) -> Iterator[Run]:
        return map(Run._make, zip(*(column.tolist() for column in self.columns), strict=True))


@dataclass(frozen=True, eq=False)
class Plan(ReadOnlyArrays):
    """The good units still to make. `Plan(products, lots)` makes them in the listed order."""

    products: tuple[str, ...]
    lots: Floats
    """A row for each product and a column for each cycle, adding up its runs. Orders have one column."""
    overtime: tuple[WorkedShift, ...] = ()
    # Not an argument, so that a copy with other lots cannot keep runs that contradict them.
    runs: Runs | None = field(default=None, init=False)
    """None where only the lots were given."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "lots", np.array(self.lots, dtype=float))
        super().__post_init__()

    @classmethod
    def of_runs(cls, runs: Iterable[Run], overtime: Iterable[WorkedShift] = ()) -> Self:
        """Its `products` are those that have a run, and its `lots` reach to the last cycle that has one."""
        given = [Run(*run) for run in runs]
        row = {name: index for index, name in enumerate(dict.fromkeys(run.product for run in given))}
        columns = [max(run.cycle or 1, 1) - 1 for run in given]
        lots = np.zeros((len(row), max(columns, default=0) + 1))
        for run, column in zip(given, columns, strict=True):
            lots[row[run.product], column] += run.quantity
        table = np.empty((len(given), len(Run._fields)), object)
        for index, run in enumerate(given):
            table[index] = run
        shifts = tuple(WorkedShift(*shift) for shift in overtime)
        return cls(tuple(row), lots, shifts)._with_runs(Runs(tuple(table.T)))

    def _with_runs(self, runs: Runs) -> Self:
        object.__setattr__(self, "runs", runs)
        return self
