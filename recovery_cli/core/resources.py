"""The people, material and trucks that runs wait for, and the disruptions that befall them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recovery_cli.core.clock import Moment
    from recovery_cli.core.problem import WeeklyHours


@dataclass(frozen=True, slots=True, kw_only=True)
class Staffing:
    """Hours in which a crew is not at its usual strength."""

    people: float
    weekly: tuple[WeeklyHours, ...] = ()
    dated: tuple[tuple[Moment, Moment], ...] = ()
    """Each from a start to an end."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Crew:
    name: str
    people: float
    exceptions: tuple[Staffing, ...] = ()
    """The last that applies counts."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    at: Moment
    quantity: float
    name: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Material:
    name: str
    stock: float = 0.0
    deliveries: tuple[Delivery, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Truck:
    name: str
    weekly: tuple[int, ...] = ()
    """Departures, in seconds after Monday's midnight."""
    dated: tuple[Moment, ...] = ()
    capacity: float | None = None
    """In `unit_space`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LateDelivery:
    """It comes later, or short, or both. None stands for what was agreed."""

    delivery: str
    until: Moment | None = None
    quantity: float | None = None
    at: float = 0.0
    """0 for a part of the first stop, else the time of a later one; so for the other two."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Absence:
    """At most so many of a crew are at work, in extra shifts too."""

    crew: str
    people: float
    until: Moment
    at: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class MissedTruck:
    """Its departures before `until` are cancelled."""

    truck: str
    until: Moment
    leaves: bool = False
    """One leaves just then."""
    at: float = 0.0


ResourceStop = LateDelivery | Absence | MissedTruck


def subject_of(stop: ResourceStop) -> tuple[str, str]:
    """The key that names what has failed, and that name."""
    if isinstance(stop, LateDelivery):
        return "delivery", stop.delivery
    return ("crew", stop.crew) if isinstance(stop, Absence) else ("truck", stop.truck)
