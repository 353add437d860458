"""What the evaluator says of a plan.

Tables have one row per product, in file order, and one column per cycle; orders have one
column, the product's total. Times are in the problem's
time unit, counted from the first stop.
"""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices, Names, ReadOnlyArrays
from recovery_cli.core.plan import Plan
from recovery_cli.core.problem import Closure, Shift
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.costs import Costs
from recovery_cli.model.placing.outcome import ShopOutcome


@dataclass(frozen=True, eq=False)
class Schedule(ReadOnlyArrays):
    """When each lot is made. An interrupted lot starts when work on it resumes. A split job starts with
    its first run and ends with its last, and a job with no run has NaN for its times."""

    setup_start: Floats
    start: Floats
    end: Floats
    delay: Floats
    """Never negative, except in the published formulation."""
    ideal_start: Floats
    ideal_end: Floats
    units_to_start: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class TimedRuns(ReadOnlyArrays):
    """One entry for each run: line after line, each in running order."""

    line: Indices
    """Its place in `Evaluation.lines`."""
    position: Indices
    """Counts a line's runs from 1."""
    job: Indices
    """Its place in `Evaluation.jobs`."""
    quantity: Floats
    """Good units, without those made before the stop."""
    units_to_start: Floats
    setup_start: Floats
    start: Floats
    end: Floats
    delay: Floats
    """That of its latest unit."""
    late: Flags
    in_shifts: Floats
    """Three columns: how far into the extra shifts at that instant the setup starts, the run starts and
    the run ends. NaN for a time in working hours."""

    def __len__(self) -> int:
        return len(self.job)


@dataclass(frozen=True, eq=False, kw_only=True)
class JobOutcomes(ReadOnlyArrays):
    """One entry for each job: line after line, each in the listed order."""

    name: Names = field(repr=False)
    """That of its order or, in a rotation, of its product."""
    product: Indices
    line: Indices
    """Its home line."""
    cycle: Indices
    """Counts from 1; 0 for an order."""
    order: Indices
    """Its place in `Problem.orders`; -1 in a rotation."""
    quantity: Floats
    produced: Floats
    """Before the plan came into force; rounded down when units are whole."""
    lost_units: Floats
    late_units: Floats
    release: Floats
    due: Floats
    """Where it refills a store, that of its last unit."""
    end: Floats
    """When its last run ends; NaN without one."""
    delay: Floats
    """That of its latest unit."""
    cut: Flags
    late: Flags
    loss: Floats
    """What it earns less than in the ideal plan. With the overtime, these add up to the plan's loss."""
    delivery_loss: Floats
    """The part of that which comes from being late or short: backorders, lost margin and its penalty."""

    def __len__(self) -> int:
        return len(self.product)


@dataclass(frozen=True, slots=True)
class Store:
    product: str
    runs_out: float | None
    """The first time at which it is empty while demand waits or is lost."""
    short_units: float
    """Served late, or never."""


@dataclass(frozen=True, slots=True)
class LineRecovery:
    name: str
    products: tuple[int, ...]
    """Rows of the tables, in the listed order of its own jobs."""
    downtime: float
    """Counted from the plan's `at`."""
    back_on_schedule: float | None
    """From when its runs are on time again. None if the line never fell behind."""
    recovers: bool
    """False if the job after the window starts late, so that `back_on_schedule` is None too."""
    cycle_length: float | None = None
    closures: tuple[Closure, ...] = ()


def _empty(table: type) -> Any:
    return table(**{each.name: np.zeros(0, int) for each in fields(table)})


_NO_RUNS, _NO_JOBS = _empty(TimedRuns), _empty(JobOutcomes)


@dataclass(frozen=True, eq=False)
class Evaluation(ReadOnlyArrays):
    plan: Plan
    at: float
    """When the plan comes into force: 0, or the time of a later stop."""
    profit: float
    ideal_profit: float
    loss: float
    revenue: float
    ideal_revenue: float
    costs: Costs
    ideal_costs: Costs
    ideal_lots: Floats
    """One per product, like `produced` and `lost_units`."""
    produced: Floats
    """What the first lot already holds; rounded down when units are whole."""
    lost_units: Floats
    cut: Flags
    late: Flags
    constraints: tuple[Constraint, ...]
    schedule: Schedule
    lines: tuple[LineRecovery, ...]
    runs: TimedRuns = _NO_RUNS
    jobs: JobOutcomes = _NO_JOBS
    overtime: tuple[Shift, ...] = ()
    """The extra shifts that are worked."""
    stores: tuple[Store, ...] = ()
    """For the products with stock."""
    shifts_on_offer: tuple[Shift, ...] = ()
    """Worked or not. One that starts before its line is repaired is not among them."""
    shop: ShopOutcome | None = None
    """Where runs wait for steps, tools, people, material or trucks."""

    @property
    def broken(self) -> tuple[Constraint, ...]:
        return tuple(constraint for constraint in self.constraints if constraint.broken)
