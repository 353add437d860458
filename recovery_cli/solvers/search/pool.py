"""The plans that a search keeps. The walker knows only the best of its latest run."""

import math
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

import numpy as np

from recovery_cli.solvers.search.offspring import Parent

_NO_MONEY = 1e-9


class Priced(Protocol):
    @property
    def cost(self) -> float: ...


Plan = TypeVar("Plan", bound=Priced)


@dataclass
class BestSoFar(Generic[Plan]):
    plan: Plan | None = None
    """It meets every constraint."""
    trace: list[tuple[int, float]] = field(default_factory=list)
    """The moves tried, and the cost, at each gain."""

    @property
    def cost(self) -> float:
        return math.inf if self.plan is None else self.plan.cost

    def note(self, plan: Plan | None, moves: int) -> None:
        if plan is not None and plan.cost < self.cost:
            if _cost_the_same(plan.cost, self.cost):
                moves, _ = self.trace.pop()
            self.plan = plan
            self.trace.append((moves, plan.cost))


class Pool:
    """Good plans that differ, the best first."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.parents: list[Parent] = []
        self._distances = np.zeros((0, 0))

    def __len__(self) -> int:
        return len(self.parents)

    def costing(self, cost: float) -> int:
        """How many of its plans cost just that."""
        return sum(_cost_the_same(each.plan.cost, cost) for each in self.parents)

    def admit(self, newcomer: Parent, spread: float) -> bool:
        """Whether it is kept. A full pool drops the worse of two plans that are within `spread` of each
        other, or else its worst."""
        rank = sum(each.plan.cost <= newcomer.plan.cost for each in self.parents)
        to_others = [newcomer.distance(each) for each in self.parents]
        distances = np.insert(self._distances, rank, to_others, axis=0)
        self._distances = np.insert(distances, rank, np.insert(to_others, rank, 0.0), axis=1)
        self.parents.insert(rank, newcomer)
        if len(self) <= self.size:
            return True
        to_a_better = np.where(np.tri(len(self), k=-1, dtype=bool), self._distances, np.inf).min(axis=1)
        dropped = int(to_a_better.argmin()) if to_a_better.min() <= spread else len(self) - 1
        self._distances = np.delete(np.delete(self._distances, dropped, axis=0), dropped, axis=1)
        return self.parents.pop(dropped) is not newcomer


def _cost_the_same(one: float, other: float) -> bool:
    return math.isclose(one, other, abs_tol=_NO_MONEY)
