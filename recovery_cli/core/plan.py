"""A plan: each line's runs in order, and the extra shifts that it works."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from recovery_cli.core.arrays import Floats, ReadOnlyArrays


class _RunTuple(NamedTuple):
    line: str
    position: int
    """Counts the line's runs from 1."""
    product: str
    quantity: float
    """Without the units that were made before the stop."""
    cycle: int | None = None
    """Counts from 1."""
    order: str | None = None


class Run(_RunTuple):
    """So many good units of one job, made in one go. A job is a product's cycle, or an order.

    It unpacks as its first six fields. The others are given and read by name.
    """

    step: str | None
    """None for a product that lists no steps."""
    priority: float | None
    """Of the runs that could be placed next, that with the least goes first."""
    not_before: float | datetime | None
    """Working time since the first stop, or a date."""

    def __new__(
        cls,
        line: str,
        position: int,
        product: str,
        quantity: float,
        cycle: int | None = None,
        order: str | None = None,
        *,
        step: str | None = None,
        priority: float | None = None,
        not_before: float | datetime | None = None,
    ) -> Self:
        run = super().__new__(cls, line, position, product, quantity, cycle, order)
        vars(run).update(step=step, priority=priority, not_before=not_before)
        return run

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Self:  # type: ignore[override]
        """From the six fields, or from all of `RUN_FIELDS`."""
        return cls(**dict(zip(RUN_FIELDS, iterable, strict=False)))

    def _replace(self, /, **changes: Any) -> Self:
        return type(self)(**self._asdict() | vars(self) | changes)

    __replace__ = _replace
    __hash__ = _RunTuple.__hash__

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a run cannot be changed; use _replace({name}=...)")

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and (not isinstance(other, Run) or vars(self) == vars(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        named = "".join(f", {name}={value!r}" for name, value in vars(self).items() if value is not None)
        return f"{super().__repr__()[:-1]}{named})"


RUN_FIELDS = (*Run._fields, "step", "priority", "not_before")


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
    """The first six of `RUN_FIELDS`, or all."""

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
        given = [run if isinstance(run, Run) else Run(*run) for run in runs]
        row = {name: index for index, name in enumerate(dict.fromkeys(run.product for run in given))}
        columns = [max(run.cycle or 1, 1) - 1 for run in given]
        lots = np.zeros((len(row), max(columns, default=0) + 1))
        for run, column in zip(given, columns, strict=True):
            lots[row[run.product], column] += run.quantity
        table = np.empty((len(given), len(RUN_FIELDS)), object)
        for index, run in enumerate(given):
            table[index] = (*run, run.step, run.priority, run.not_before)
        shifts = tuple(WorkedShift(*shift) for shift in overtime)
        return cls(tuple(row), lots, shifts)._with_runs(Runs(tuple(table.T)))

    def _with_runs(self, runs: Runs) -> Self:
        object.__setattr__(self, "runs", runs)
        return self
