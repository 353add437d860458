"""The part of an instance that ties its lines together: the steps of each job, and what they wait for.

A job earns money. An operation is one step of a job, and takes a line unless it is done outside.
Moments here are real ones (see `core/real_time.py`), and quantities are good units.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from recovery_cli.core.real_time import RealTime
from recovery_cli.core.resources import ResourceStop
from recovery_cli.model.modes import NOTHING

SAME_UNITS = 1e-9
"""Of a job's quantity: float error in a sum of runs."""

Amounts = tuple[tuple[int, float], ...]
"""Each crew or material by its place in the problem, with how much of it."""


class Mode(NamedTuple):
    """How one line does an operation."""

    rate: float
    """Infinite for a step that is only timed."""
    time: float
    """For each batch begun."""
    batch: float
    """Infinite where `time` is for a run of any size."""
    setup_time: float
    setup_cost: float
    extra_cost: float
    tool: int
    """Its place in `Shop.tools`, or NOTHING."""
    crew: Amounts
    setup_crew: Amounts | None
    """None where the setup and the making are one piece of work."""

    def duration(self, units: float) -> float:
        """The open time that it takes to make them."""
        return units / self.rate + self.time * max(math.ceil(units / self.batch - SAME_UNITS), 1)


class Lot(NamedTuple):
    """Units that have finished a step together."""

    comes: float
    """When they have had their wait, and can go on."""
    quantity: float
    spoils: float = math.inf
    """When their `max_wait` is over."""
    run: int = NOTHING
    """The run that made them, if it is one of this plan."""
    is_held: bool = False
    """Made before the stop, so that they ship with the next units of their job."""


class UnderWay(NamedTuple):
    """A run that a stop has found making. It counts if the line's first run is of the same operation."""

    operation: int
    work: float
    """The open time already spent on units that are not yet done."""
    units: float
    """Those of an open batch, which have had their material."""
    since: float | None = None
    """When making the rest would have started, had it never stood still. Without it, `max_wait` is met."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Operation:
    job: int
    name: str | None
    kind: int
    """What a line is set up for: the same for this step of every order for the product."""
    modes: dict[int, Mode]
    """By line. Empty for an outside step."""
    home: int
    """NOTHING for an outside step."""
    outside_time: float
    """In working time."""
    wait: float
    max_wait: float
    uses: Amounts
    done: float
    """With the units that have shipped, and for an outside step those that are on their way."""
    waiting: tuple[Lot, ...]
    """The done units that have not gone on, in the order in which they come."""
    time_left: float | None = None
    """As the file gives it, for building `Shop.under_way`."""
    rank: int = NOTHING
    """Its place in the listed plan, in which the runs are numbered as they were placed."""
    follows: tuple[int, ...] = ()
    """The operations that it follows in the plan from which changes are counted; see `Jobs.follows`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Shop:
    time: RealTime
    operations: tuple[Operation, ...]
    """Order after order as in the file, each step after step."""
    routings: tuple[range, ...]
    """Per job, like the next three: its operations."""
    release: tuple[float, ...]
    parts: tuple[tuple[int, ...], ...]
    """The jobs that must be complete before it starts."""
    truck: tuple[int, ...]
    """Its place in `Problem.trucks`, or NOTHING."""
    tools: tuple[str, ...]
    tool_on: tuple[int, ...]
    """Per tool, the line that used it last. NOTHING if it is wherever a line is set up with it."""
    set_up_for: tuple[int, ...]
    """Per line, a kind of operation, or NOTHING. `Lines.set_up_for` has its product."""
    under_way: tuple[UnderWay | None, ...]
    """Per line."""
    used: tuple[float, ...]
    """Per material, what earlier plans have taken."""
    stops: tuple[ResourceStop, ...]
    """Those that have happened."""
    lists_priorities: bool = True
    """Whether the listed plan gives its runs their ranks as priorities."""

    @cached_property
    def on_lines(self) -> tuple[tuple[int, ...], ...]:
        """Per job, its operations that take a line. The last one's runs make what the job ships."""
        return tuple(tuple(each for each in own if self.operations[each].modes) for own in self.routings)

    @cached_property
    def assemblies(self) -> tuple[tuple[int, ...], ...]:
        """Per job, those of which it is a part."""
        found: list[list[int]] = [[] for _ in self.parts]
        for job, parts in enumerate(self.parts):
            for part in parts:
                found[part].append(job)
        return tuple(map(tuple, found))

    def after_their_suppliers(self, operations: list[int]) -> Iterator[int]:
        """Each once and in this order, but never ahead of the step before it, or of its parts."""
        to_do, given = operations[::-1], set[int]()
        while to_do:
            job = self.operations[number := to_do[-1]].job
            is_first = number == self.routings[job][0]
            before = [self.routings[part][-1] for part in self.parts[job]] if is_first else [number - 1]
            if missing := [each for each in before if each not in given]:
                to_do += missing
            elif to_do.pop() not in given:
                given.add(number)
                yield number

    def sent_outside(self, lot: Lot, operation: Operation) -> Lot:
        """The lot as it comes back from an outside step."""
        time, leaves = self.time, max(lot.comes, self.release[operation.job], 0.0)
        back = max(time.at(time.working(leaves) + operation.outside_time), leaves)
        return Lot(back + operation.wait, lot.quantity, back + operation.max_wait, lot.run)
