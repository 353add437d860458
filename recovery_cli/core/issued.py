"""A plan that was saved earlier. Its times are moved to the clock of the problem that reads it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from recovery_cli.core.plan import Run, WorkedShift
from recovery_cli.core.problem import Problem


def usual_change_cost(problem: Problem) -> float:
    """A thousandth of the mean order's value."""
    price = {product.name: product.price for product in problem.products}
    worth = [
        each.quantity * (price[each.product] if each.price is None else each.price) for each in problem.orders
    ]
    return sum(worth) / len(worth) / 1000


@dataclass(frozen=True, slots=True)
class SavedOrder:
    """None stands for what the file does not tell. A CSV file has only the runs."""

    quantity: float | None = None
    made: float | None = None
    """The units that it was to ship in all."""
    end: float | None = None
    """When the last of them were to ship."""
    ends_at: datetime | None = None
    closed: bool = False
    """It was over before that plan's last stop."""


@dataclass(frozen=True, slots=True)
class Stage:
    """The plan for one stop. It may name orders, steps, lines and shifts that the problem does not have."""

    at: float
    runs: tuple[Run, ...]
    """Each line's in running order."""
    overtime: tuple[WorkedShift, ...]
    starts: tuple[float, ...]
    """Per run, which tells the order of an operation's runs on several lines."""


@dataclass(frozen=True, slots=True)
class IssuedPlan:
    path: str
    stages: tuple[Stage, ...]
    """One for each stop, in order of time."""
    orders: Mapping[str, SavedOrder]
    """As the last stage has them."""
    sets_change_cost: bool = False
    """The problem gives none, so its `change_cost` is the default that goes with an issued plan."""

    def __hash__(self) -> int:
        return hash(self.stages)
