"""A budget and a store for a generated problem, placed without solving it."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.cycle import group_by_line
from recovery_cli.core.problem import Problem
from recovery_cli.core.tolerances import SAME, TINY
from recovery_cli.studies.generating.file_text import round_down

Binding = Literal["neither", "budget", "space", "both"]

# A binding limit lies this far from the least that any plan needs towards what the plant would use.
_TIGHT = (0.65, 0.9)
_LOOSE = (1.05, 1.5)
_NARROWEST_WINDOW = 0.01


@dataclass(frozen=True, slots=True)
class Usage:
    """A product's units over the whole window."""

    ideal: float
    usable: float
    """About what the stop leaves time for."""
    least: float
    """In a plan known to meet every other constraint."""


def draw_limits(
    problem: Problem, usage: Sequence[Usage], binding: Binding, draw: random.Random
) -> tuple[float | None, float | None, bool]:
    """The budget, the space, and False if another draw of the plant is needed for both to bind."""
    plant = _Plant(problem, usage)
    tight = draw.uniform(*_TIGHT)
    budget = plant.spend(plant.ideal) * draw.uniform(*_LOOSE)
    space = plant.space(plant.ideal) * draw.uniform(*_LOOSE)
    as_asked = True
    if binding in ("budget", "both"):
        budget = _between(plant.spend(plant.least), plant.spend(plant.usable), tight)
    if binding in ("space", "both"):
        space = _between(plant.least_space, plant.space(plant.usable), tight)
    if binding == "both" and space > 0 and problem.formulation == "operational" and len(usage) > 1:
        # Below the one figure the budget alone would empty the store; above the other the store
        # alone would keep spending down.
        low, high = plant.spend_that_fills(space), plant.spend_within(space)
        as_asked = high - low > _NARROWEST_WINDOW * high
        if as_asked:
            budget = (low + high) / 2
    return _written(budget), _written(space), as_asked


def _between(least: float, most: float, share: float) -> float:
    return least + share * max(0.0, most - least)


def _written(limit: float) -> float | None:
    """Rounded up, so that the plan which the limit was built around still fits."""
    return -round_down(-limit * (1 + SAME), 5) if limit > 0 else None


class _Plant:
    """The plant with profit taken as linear in the units made, which it nearly is."""

    def __init__(self, problem: Problem, usage: Sequence[Usage]) -> None:
        self._published = problem.formulation == "published"
        self._cycles = problem.recovery_cycles
        self._lines = list(group_by_line(problem.products).values())
        self._line_starts = [rows[0] for rows in self._lines]
        self.ideal = np.array([u.ideal for u in usage])
        self.least = np.array([u.least for u in usage], dtype=float)
        self.usable = np.maximum([u.usable for u in usage], self.least)
        products = problem.products
        self._unit_space = np.array([p.unit_space for p in products])
        self._cost = np.array([p.unit_cost / (1 if self._published else p.reliability) for p in products])
        self._margin = np.array(
            [
                p.price
                + p.lost_sale_cost
                - (p.unit_cost + p.inspection_cost + p.rejection_cost * (1 - p.reliability)) / p.reliability
                for p in products
            ]
        )
        self.least_space = self.space(self.least)

    def spend(self, units: Floats) -> float:
        return float((self._cost * units).sum())

    def space(self, units: Floats) -> float:
        if self._published:
            return float((self._unit_space * units).sum())
        return float(self._reserved(units).sum())

    def _reserved(self, units: Floats) -> Floats:
        """Each line's largest lot, with lots as even as the units already made allow."""
        largest = np.maximum(units / self._cycles, self.least)
        return np.maximum.reduceat(self._unit_space * largest, self._line_starts)

    def spend_that_fills(self, space: float) -> float:
        """The budget at which the best plan under the budget alone needs this much space."""
        order = np.argsort(-self._margin / np.maximum(self._cost, TINY), kind="stable")
        rank = np.argsort(order)
        low, high = 0.0, float(len(order))
        for _ in range(40):
            funded = (low + high) / 2
            units = self.least + np.clip(funded - rank, 0, 1) * (self.usable - self.least)
            low, high = (funded, high) if self.space(units) < space else (low, funded)
        return self.spend(units)

    def spend_within(self, space: float) -> float:
        """What the best plan under the space alone spends."""
        sizes = self._unit_space * self.usable / self._cycles
        layers = []
        for line, (rows, floor) in enumerate(zip(self._lines, self._reserved(self.least), strict=True)):
            bulky = sorted((row for row in rows if sizes[row] > floor), key=lambda row: -sizes[row])
            worth = 0.0
            for row, below in zip(bulky, [*sizes[bulky[1:]], floor], strict=False):
                worth += self._margin[row] / self._unit_space[row]
                layers.append((worth, line, sizes[row] - below))
        reserved = self._reserved(self.usable)
        excess = reserved.sum() - space
        for _, line, depth in sorted(layers):
            cut = min(depth, max(0.0, excess))
            reserved[line] -= cut
            excess -= cut
        room = np.repeat(reserved, [len(rows) for rows in self._lines])
        share = np.divide(room, sizes, out=np.ones_like(room), where=sizes > room)
        return self.spend(np.maximum(self.usable * share, self.least))
