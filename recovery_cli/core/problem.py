"""A checked problem. Every time and rate is in, or per, the problem's `time_unit` of working time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:
    from datetime import date, datetime

    from recovery_cli.core.clock import Clock
    from recovery_cli.core.issued import IssuedPlan
    from recovery_cli.core.ranges import Range
    from recovery_cli.core.resources import Crew, Material, ResourceStop, Truck
    from recovery_cli.core.routing import Done, Needs, OtherLine, Step

FormulationName = Literal["operational", "published"]
ConstraintSet = Literal["bounds", "resources", "all"]
Lever = Literal["skip", "reorder", "split", "move", "overtime"]
LEVERS: tuple[Lever, ...] = get_args(Lever)
ANY_PRODUCT = "*"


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
    stock: float | None = None
    """Good units in store at the stop. None for a product that ships lot by lot."""
    min_lot: float = 0.0
    lot_multiple: float | None = None
    also_on: tuple[OtherLine, ...] = ()
    one_tool: bool = False
    rework_share: float = 0.0
    rework_rate: float | None = None
    """None where mending takes no line time."""
    rework_cost: float = 0.0
    steps: tuple[Step, ...] = ()
    """With these, `line`, `production_rate` and `also_on` are not used, and may be empty. A product that
    lists none, but has a key that only a step can have, has one without a name."""
    family: str | None = None

    @property
    def mended_share(self) -> float:
        """Of the units started, those that are defective and then mended."""
        return (1 - self.reliability) * self.rework_share

    @property
    def good_share(self) -> float:
        """Of the units started, those that end up good."""
        return self.reliability + self.mended_share

    @property
    def good_rate(self) -> float:
        return self.good_rate_at(self.production_rate)

    def good_rate_at(self, production_rate: float) -> float:
        """Good units per time on a line that starts units at this rate, and mends them too."""
        if not self.rework_share:
            return self.reliability * production_rate
        mending = self.mended_share * production_rate / self.rework_rate if self.rework_rate else 0.0
        return self.good_share * production_rate / (1 + mending)


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """None stands for the product's own figure."""

    name: str
    product: str
    quantity: float
    line: str | None = None
    release: float = 0.0
    due: float | None = None
    """None: when it ends in the listed plan, or as the product's store runs down."""
    produced: float = 0.0
    price: float | None = None
    backorder_cost: float | None = None
    lost_sale_cost: float | None = None
    min_fill_rate: float | None = None
    partial: bool = True
    due_at: date | None = None
    """As the file wrote it: a `datetime`, or a `date` where it gave the day alone. None for a duration."""
    release_at: datetime | None = None
    """Set where the file gave the release by date, which may lie between working hours."""
    steps: tuple[Step, ...] = ()
    """They replace its product's."""
    done: tuple[Done, ...] = ()
    """Empty, or one for each step. The last one's quantity is `produced`."""
    after: tuple[str, ...] = ()
    """Its parts: the orders that must be complete before it starts, without those that already are."""
    truck: str | None = None
    customer: str | None = None
    firm: bool = False
    """It is made in full, and its date comes before money."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    """None stands for any line, and for the second product's own setup."""

    from_product: str
    """A product, a family or `ANY_PRODUCT`; so is `to_product`."""
    to_product: str
    time: float | None = None
    cost: float | None = None
    line: str | None = None
    """An entry for a group is repeated for each of its lines."""
    forbidden: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """An extra shift. It lies between working hours, so it adds its length at the instant `at`."""

    line: str
    at: float
    length: float
    cost: float
    starts_at: datetime | None = None
    """Known where the file gave it by date or weekday; so is `ends_at`."""
    ends_at: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Closure:
    """Working time in which a line cannot run."""

    at: float
    length: float
    starts_at: datetime | None = None
    """Known where the file gave it by date or weekday; so is `ends_at`."""
    ends_at: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class WeeklyHours:
    """An extra shift or a closure that comes every week."""

    weekday: int
    """Monday is 0."""
    start: int
    """In seconds after that day's midnight, like `end`, which may lie on a later day."""
    end: int
    cost: float | None = None
    """None for a closure."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """A line that the file describes. Other lines are named only by their products."""

    name: str
    cycle_time: float | None = None
    overtime: tuple[Shift, ...] = ()
    closed: tuple[Closure, ...] = ()
    """Like `overtime`, without those that come every week: `line_hours` gives both kinds."""
    allow: tuple[Lever, ...] | None = None
    """None where the file's levers hold."""
    set_up_for: str | None = None
    weekly_overtime: tuple[WeeklyHours, ...] = ()
    weekly_closed: tuple[WeeklyHours, ...] = ()
    """With the hours outside the line's own shifts."""
    group: str | None = None
    crew: Needs = ()
    """For the steps that name none; so is `setup_crew`."""
    setup_crew: Needs | None = None
    """None where a setup and the making are one piece of work."""

    @property
    def offers_overtime(self) -> bool:
        return bool(self.overtime or self.weekly_overtime)

    @property
    def closes(self) -> bool:
        return bool(self.closed or self.weekly_closed)


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    """A line's part in the first stop."""

    product: str
    """Empty with orders, where `line` names what stopped."""
    downtime: float
    produced: float = 0.0
    behind: float = 0.0
    line: str = ""
    until: datetime | None = None
    """Set where the file gave the restart by date, which may lie between working hours."""
    at_least: float = 0.0
    """Where a stop of several lines covers it too: the downtime that is certain, whatever a range draws."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LaterStop:
    at: float
    line: str
    downtime: float
    until: datetime | None = None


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
    allow: tuple[Lever, ...] = ()
    """In the order of `LEVERS`."""
    change_cost: float = 0.0
    ship_made_units: bool = False
    orders: tuple[Order, ...] = ()
    """In file order, without the complete ones. They replace the rotation, and `recovery_cycles` is 1."""
    changeovers: tuple[Changeover, ...] = ()
    overrides: tuple[str, ...] = ()
    """The `--set` options that it was loaded with."""
    ranges: tuple[Range, ...] = ()
    """The figures that are not known. Every other field holds their likely values."""
    crews: tuple[Crew, ...] = ()
    materials: tuple[Material, ...] = ()
    trucks: tuple[Truck, ...] = ()
    resource_stops: tuple[ResourceStop, ...] = ()
    """The disruptions that stop no line, first and later ones alike."""
    issued: IssuedPlan | None = None
    """The plan that `since` names."""
    freeze: float = 0.0
    open_lines: tuple[str, ...] = ()
    """Those that are open whatever has stopped."""
    use_stock: bool = False
    """The orders are what is left once stock has served them. If it serves all, they stay, as complete."""

    @property
    def later_times(self) -> tuple[float, ...]:
        """When the plant is planned again: the times of the later stops of every kind, in order."""
        times = {stop.at for stop in self.later_stops} | {s.at for s in self.resource_stops if s.at > 0}
        return tuple(sorted(times))

    @property
    def time_unit(self) -> str:
        return self.clock.time_unit
