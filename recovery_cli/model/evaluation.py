"""A plan, and what the evaluator says of it.

Tables have one row per product, in file order, and one column per cycle. Times are in the problem's
time unit, counted from the first stop.
"""

from dataclasses import dataclass

from recovery_cli.core.arrays import Flags, Floats, ReadOnlyArrays
from recovery_cli.core.plan import Plan


@dataclass(frozen=True, slots=True)
class Costs:
    setup: float
    production: float
    holding: float
    inspection: float
    rejection: float
    depreciation: float
    backorder: float
    lost_sales: float


@dataclass(frozen=True, slots=True)
class Constraint:
    """`name` is a kind, such as `budget`, or a kind and its subject, such as `schedule:press`.

    The slack is money for `budget`, space for `space`, time for `schedule` and `idle`, and units of
    product for `fill_rate`, `capacity`, `lot` and `whole_units`. Below 0 the constraint is broken.
    """

    name: str
    slack: float
    binding: bool
    shadow_price: float | None = None
    """What one more unit of slack would save, at the margin."""

    @property
    def broken(self) -> bool:
        return self.slack < 0


@dataclass(frozen=True, eq=False)
class Schedule(ReadOnlyArrays):
    """When each lot is made. An interrupted lot starts when work on it resumes."""

    setup_start: Floats
    start: Floats
    end: Floats
    delay: Floats
    """Never negative, except in the published formulation."""
    ideal_start: Floats
    ideal_end: Floats
    units_to_start: Floats


@dataclass(frozen=True, slots=True)
class LineRecovery:
    name: str
    products: tuple[int, ...]
    """Rows of the tables, in the order in which each cycle of this plan runs them."""
    downtime: float
    """Counted from the plan's `at`."""
    back_on_schedule: float | None
    """The start of the first job that starts on time. None if the line never fell behind."""
    recovers: bool
    """False if the job after the window starts late, so that `back_on_schedule` is None too."""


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

    @property
    def broken(self) -> tuple[Constraint, ...]:
        return tuple(constraint for constraint in self.constraints if constraint.broken)
