"""A checked problem. Every time and rate is in, or per, the problem's `time_unit` of working time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from recovery_cli.core.clock import Clock

FormulationName = Literal["operational", "published"]
ConstraintSet = Literal["bounds", "resources", "all"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Product:
    name: str
    line: str
    demand: float
    production_rate: float
    setup_cost: float
    unit_cost: float
    price: float
    holding_cost: float
    reliability: float = 1.0
    setup_time: float = 0.0
    inspection_cost: float = 0.0
    rejection_cost: float = 0.0
    backorder_cost: float = 0.0
    lost_sale_cost: float = 0.0
    unit_space: float = 0.0
    min_fill_rate: float = 0.0
    lot_size: float | None = None
    markup: float | None = None
    """Set where the price was given as a multiple of the unit cost, so that it can follow that cost."""
    holding_share: float | None = None
    """Set where the holding cost was given as a share of the unit cost, for the same reason."""

    @property
    def good_rate(self) -> float:
        return self.reliability * self.production_rate


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """A line whose cycle is fixed. Other lines are named only by their products."""

    name: str
    cycle_time: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    """A line's part in the first stop."""

    product: str
    downtime: float
    produced: float = 0.0
    behind: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class LaterStop:
    at: float
    line: str
    downtime: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Depreciation:
    a: float
    b: float
    c: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """A plant and its stops, as `load` returns them."""

    name: str
    clock: Clock
    recovery_cycles: int
    products: tuple[Product, ...]
    """In file order, which is also the order in which a line runs them."""
    file: str = ""
    currency: str = "$"
    formulation: FormulationName = "operational"
    constraints: ConstraintSet = "all"
    whole_units: bool = True
    budget: float | None = None
    space: float | None = None
    depreciation: Depreciation | None = None
    lines: tuple[Line, ...] = ()
    stops: tuple[Stop, ...] = ()
    later_stops: tuple[LaterStop, ...] = ()
    inputs: tuple[str, ...] = ()
    """Every file that was read, so that no output replaces one."""
    warnings: tuple[str, ...] = ()

    @property
    def time_unit(self) -> str:
        return self.clock.time_unit
