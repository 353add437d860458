"""What there is to plan at one moment: the jobs, from a rotation or from orders, and each line's state.

Times count from `Instance.at`, in the problem's time unit.
"""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices, Names
from recovery_cli.core.problem import LEVERS, Lever, Problem, Shift
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.model.groups import Groups
from recovery_cli.model.modes import Modes
from recovery_cli.model.rotation import Rotation
from recovery_cli.model.timing.line_clock import LineClock, Span

if TYPE_CHECKING:
    from recovery_cli.model.lineup import Lineup
    from recovery_cli.model.placing.placement import Placement
    from recovery_cli.model.placing.timetable import Timetable
    from recovery_cli.model.shop import Shop


@dataclass(frozen=True, eq=False, kw_only=True)
class Jobs:
    """One entry for each job: line after line, each in the listed order."""

    product: Indices
    line: Indices
    """Its home line."""
    cycle: Indices
    """Counted from 0, which is also that of every order."""
    order: Indices
    """Its place in `Problem.orders`, or NOTHING."""
    quantity: Floats
    made: Floats
    """Before the stop, and waiting to ship."""
    shipped: Floats
    """By runs that ended under an earlier plan."""
    release: Floats
    due: Floats
    """For a job that refills a store, that of its last unit."""
    draw_rate: Floats
    """The demand on the store that it refills, or 0 for a job with one due time."""
    rate: Floats
    """Good units per time on its home line."""
    price: Floats
    backorder_cost: Floats
    lost_sale_cost: Floats
    min_fill_rate: Floats
    """An order's own. In a rotation it is 0, as the rate holds for a product's jobs together."""
    partial: Flags
    firm: Flags
    """Its delay comes before money (see `merit.py`). Its `min_fill_rate` is 1."""
    has_setup: Flags
    """It had its setup before the stop. Only a rotation has such jobs."""
    setup_paid: Floats
    """The listed cost of that setup, which a rotation charges to this plan."""
    follows: Indices
    """A row for each job: the jobs that it follows in the plan from which changes are counted, with
    `start_of(line)` for the start of a line. A job pads its own row, as none can follow itself."""

    def __len__(self) -> int:
        return len(self.product)

    def take(self, jobs: Indices) -> Self:
        """Only these. `follows` still holds the old numbers."""
        return type(self)(**{each.name: getattr(self, each.name)[jobs] for each in fields(self)})


class Operations(NamedTuple):
    """One entry for each step of each job. Without a `shop`, they are numbered as the jobs are."""

    job: Indices
    home: Indices
    rank: Indices
    """The listed plan runs a line's own in this order. NOTHING for one that has no run there."""
    done: Floats
    follows: Indices
    """As `Jobs.follows`."""


def start_of(line: Indices) -> Indices:
    """Stands for the job before a line's first."""
    return -1 - line


def listed_predecessors(line: Indices) -> Indices:
    """`Jobs.follows` for jobs with these home lines."""
    return np.where(np.diff(line, prepend=-1) != 0, start_of(line), np.arange(len(line)) - 1)[:, None]


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines:
    """One entry for each line, spares included."""

    names: tuple[str, ...]
    downtime: Floats
    set_up_for: Indices
    """A product, or NOTHING."""
    setup_left: Floats
    """Of a setup for that product which is under way."""
    is_open: Flags
    """Whether levers act on it, and it may take moved runs."""
    allow: Flags
    """A column for each of `LEVERS`, whether the line is open or not."""
    closures: dict[int, list[Span]]
    """Only for the lines that have any."""
    next_product: Indices
    """That of the job after a rotation's window, or NOTHING."""
    next_start: Floats
    """That job's ideal start, or infinity."""
    cycle_length: Floats
    """NaN without a rotation."""
    reserved: Floats
    """The space that it holds for runs of this window that ended under an earlier plan."""

    def __len__(self) -> int:
        return len(self.names)

    def may(self, lever: Lever) -> Flags:
        """Whether a solver may pull the lever for each line's own jobs and shifts."""
        return self.is_open & self.allow[:, LEVERS.index(lever)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Shifts:
    """One entry for each extra shift: line after line, each in order of time."""

    described: tuple[Shift, ...]
    """As the file gives them, with `at` counted from the first stop."""
    line: Indices
    at: Floats
    length: Floats
    cost: Floats
    before_restart: Flags
    """It starts before the date given for the repair, which working time alone cannot tell."""

    def __len__(self) -> int:
        return len(self.described)


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    problem: Problem
    at: float
    """When the plan comes into force: 0, or the time of a later stop."""
    jobs: Jobs
    lines: Lines
    shifts: Shifts
    modes: Modes
    set_up_each_job: Flags
    """Per product: it has a rotation line to itself, so that every job is set up, as in the paper."""
    rotation: Rotation | None = None
    """The ideal schedule. Orders have none."""
    as_listed: bool = False
    """The jobs are the rotation's lots, and stand as the listed order would have left them. A later stop
    may find them otherwise."""
    shop: "Shop | None" = None
    """Where runs wait for more than their line. Then a job's line, rate and made units are those of its last
    step on a line."""
    in_force: "Lineup | None" = None
    """What is left of an issued plan. Whatever it does may stay, and changes count from it."""
    frozen: "Lineup | None" = None
    """The first runs of each line in `in_force` that keep their line, place and quantity."""
    timetables: "dict[int, Timetable]" = field(default_factory=dict, init=False, repr=False)
    """Those laid out so far, by their weeks."""
    placements: "dict[bytes, Placement]" = field(default_factory=dict, init=False, repr=False)
    """Those of the latest plans."""
    _columns: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)
    _clocks: dict[tuple[int, bool], tuple[list[Span], LineClock]] = field(
        default_factory=dict, init=False, repr=False
    )

    def column(self, key: str) -> Floats:
        """One figure of every product."""
        if key not in self._columns:
            products = self.problem.products
            self._columns[key] = np.fromiter(map(attrgetter(key), products), float, len(products))
        return self._columns[key]

    @cached_property
    def lot_multiple(self) -> Floats:
        """Per product, or 0."""
        return np.array([product.lot_multiple or 0.0 for product in self.problem.products])

    @cached_property
    def holding_cost(self) -> Floats:
        """Per job. One with several steps pays none."""
        cost = self.column("holding_cost")[self.jobs.product]
        return cost if self.shop is None else cost * [len(own) == 1 for own in self.shop.routings]

    @cached_property
    def operations(self) -> Operations:
        jobs = self.jobs
        if self.shop is None:
            numbers = np.arange(len(jobs))
            return Operations(numbers, jobs.line, numbers, jobs.made + jobs.shipped, jobs.follows)
        every = self.shop.operations
        job, home, rank = np.array([(each.job, each.home, each.rank) for each in every], int).reshape(-1, 3).T
        width = max([1, *(len(each.follows) for each in every)])
        nobody = -1 - len(self.lines)
        follows = [(*each.follows, *[nobody] * width)[:width] for each in every]
        done = np.array([each.done for each in every], float)
        return Operations(job, home, rank, done, np.array(follows, int).reshape(-1, width))

    @cached_property
    def job_names(self) -> Names:
        """Per job, the name of its order or, in a rotation, of its product."""
        problem, jobs = self.problem, self.jobs
        named, row = (problem.orders, jobs.order) if problem.orders else (problem.products, jobs.product)
        return np.array([each.name for each in named], object)[row]

    @cached_property
    def places(self) -> Indices:
        """Per job, its number in the rotation. After a later stop, closed jobs may leave gaps."""
        assert self.rotation is not None
        return self.rotation.table[self.jobs.product, self.jobs.cycle]

    @cached_property
    def jobs_by_line(self) -> Groups:
        return Groups(np.bincount(self.jobs.line, minlength=len(self.lines)))

    @cached_property
    def on_offer(self) -> Flags:
        """Per shift. One that starts before the repair ends adds no time."""
        downtime = self.lines.downtime[self.shifts.line]
        return (self.shifts.at >= downtime * (1 - FLOAT_ERROR)) & ~(
            self.shifts.before_restart & (downtime > 0)
        )

    @property
    def is_disrupted(self) -> bool:
        return bool(self.lines.downtime.any() or (self.shop and self.shop.stops))

    def undisrupted(self) -> "Instance":
        """With no line down, and no delivery, crew or truck failing. The same lines are open."""
        lines = replace(self.lines, downtime=np.zeros(len(self.lines)))
        return replace(self, lines=lines, shop=self.shop and replace(self.shop, stops=()))

    def line_clocks(self, worked: Flags) -> dict[int, LineClock]:
        """For the lines with closures, or with any of the shifts worked. The others start at their
        downtime and run at the plant's pace."""
        shifts: dict[int, list[Span]] = {line: [] for line in self.lines.closures}
        for shift in np.flatnonzero(worked & self.on_offer).tolist():
            span = self.shifts.at.item(shift), self.shifts.length.item(shift)
            shifts.setdefault(self.shifts.line.item(shift), []).append(span)
        return {line: self._clock(line, spans) for line, spans in shifts.items()}

    def _clock(self, line: int, shifts: list[Span]) -> LineClock:
        """Plans that are scored one after another mostly work the same shifts."""
        key = line, bool(shifts)
        if key not in self._clocks or self._clocks[key][0] != shifts:
            clock = LineClock.of(self.lines.downtime.item(line), self.lines.closures.get(line, ()), shifts)
            self._clocks[key] = shifts, clock
        return self._clocks[key][1]
