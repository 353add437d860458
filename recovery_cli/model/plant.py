"""The plant's ideal schedule, and the state in which a stop finds it."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.cycle import group_by_line, ideal_cycle, published_lot
from recovery_cli.core.problem import Problem

_SAME_LOT = 1e-9


@dataclass(frozen=True, eq=False)
class Plant:
    problem: Problem
    line_names: tuple[str, ...]
    rotation: Indices
    """Every product, line after line, in the order listed."""
    line_size: Indices
    idle: Floats
    """Per line and cycle."""
    lot: Floats
    """Per product."""

    @cached_property
    def line_start(self) -> Indices:
        """Where each line begins in `rotation`."""
        return np.cumsum(self.line_size) - self.line_size

    def column(self, key: str) -> Floats:
        """One figure of every product."""
        return np.fromiter(map(attrgetter(key), self.problem.products), float, len(self.lot))


@dataclass(frozen=True, eq=False)
class State:
    """Where each line stands at the moment `at`."""

    at: float
    interrupted: Indices
    """The place in the line's rotation of the job that is next to end."""
    produced: Floats
    behind: Floats
    downtime: Floats
    setup_left: Floats


def operational_plant(problem: Problem) -> Plant:
    lines = group_by_line(problem.products)
    fixed = {line.name: line.cycle_time for line in problem.lines}
    cycles = [
        ideal_cycle([problem.products[index] for index in members], fixed.get(name), problem.whole_units)
        for name, members in lines.items()
    ]
    rotation = np.array([index for members in lines.values() for index in members])
    lot = np.empty(len(rotation))
    lot[rotation] = [lot for cycle in cycles for lot in cycle.lots]
    sizes = np.array([len(members) for members in lines.values()])
    return Plant(problem, tuple(lines), rotation, sizes, np.array([cycle.idle for cycle in cycles]), lot)


def published_plant(problem: Problem) -> Plant:
    products = problem.products
    lots = [published_lot(product) for product in products]
    idle = [q / p.demand - q / p.good_rate - p.setup_time for p, q in zip(products, lots, strict=True)]
    names = tuple(product.line for product in products)
    return Plant(
        problem, names, np.arange(len(lots)), np.ones(len(lots), int), np.array(idle), np.array(lots)
    )


def running_state(plant: Plant) -> State:
    """No stop: every line is about to start its first product, on time."""
    count = len(plant.line_names)
    return State(0.0, np.zeros(count, int), *np.zeros((4, count)))


def stopped_state(plant: Plant, *, ship_full_lots: bool) -> State:
    """The first stop, as the file gives it."""
    state = running_state(plant)
    products = plant.problem.products
    places = {
        products[index].name: (line, place, index)
        for line, (start, size) in enumerate(
            zip(plant.line_start.tolist(), plant.line_size.tolist(), strict=True)
        )
        for place, index in enumerate(plant.rotation[start : start + size].tolist())
    }
    for stop in plant.problem.stops:
        line, place, index = places[stop.product]
        produced, behind = min(stop.produced, plant.lot[index]), stop.behind
        if ship_full_lots and produced >= plant.lot[index] * (1 - _SAME_LOT):
            place = (place + 1) % plant.line_size[line]
            setup = products[plant.rotation[plant.line_start[line] + place]].setup_time
            produced, behind = 0.0, behind - setup - (plant.idle[line] if place == 0 else 0.0)
            state.setup_left[line] = setup
        state.interrupted[line], state.produced[line] = place, produced
        state.behind[line], state.downtime[line] = behind, stop.downtime
    return state
