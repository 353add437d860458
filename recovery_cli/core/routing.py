"""The steps that an order goes through, and how far it has come."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recovery_cli.core.clock import Moment

Needs = tuple[tuple[str, float], ...]
"""Each crew or material by its name, with how much of it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class OtherLine:
    """A further line that can make a product, or do a step. None stands for the figure of that."""

    line: str
    production_rate: float | None = None
    setup_time: float | None = None
    setup_cost: float | None = None
    extra_cost: float = 0.0
    """Per good unit."""
    time: float | None = None
    batch: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """One step of a routing. With neither a line nor a group it is done outside, and only takes `time`."""

    name: str | None = None
    """None for the one step of a product that lists none."""
    line: str | None = None
    """Its home line. With only a group, the listed plan chooses that."""
    group: str | None = None
    """Each line of this work centre can do it, at no extra cost."""
    also_on: tuple[OtherLine, ...] = ()
    production_rate: float | None = None
    """Units started per time. None where `time` is given."""
    time: float | None = None
    """For a run whatever its size or, with `batch`, for each batch that it begins."""
    batch: float | None = None
    """In units started."""
    setup_time: float = 0.0
    setup_cost: float = 0.0
    wait: float = 0.0
    """On the wall clock, like `max_wait`: in a file in days of 16 working hours, 24 h are 1.5."""
    max_wait: float | None = None
    tool: str | None = None
    crew: Needs | None = None
    """None for that of the line that it runs on; so is `setup_crew`."""
    setup_crew: Needs | None = None
    uses: Needs = ()
    """Per unit started."""
    planned_start: float | None = None

    @property
    def is_outside(self) -> bool:
        return self.line is None and self.group is None


@dataclass(frozen=True, slots=True, kw_only=True)
class Done:
    """How far one step of an order has come."""

    quantity: float
    """The good units that it has finished."""
    at: Moment | None = None
    """When they ended, at time 0 or before. None if they have had their wait."""
    time_left: float | None = None
    """Of a timed or outside step that is under way."""
    line: str | None = None
    """Where it is running."""
