"""The plant's ideal schedule, and the state in which a stop finds it."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.cycle import group_by_line, line_cycles, published_lot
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
    """Per product, like the next two."""
    setup_time: Floats
    """In the listed order, with the changeovers."""
    setup_cost: Floats
    cycle_length: Floats
    """Per line."""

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
    lot_shipped: Flags | None = None
    """The line stopped after a finished lot, so it is set up for that, and the next setup has not begun."""
    stock: Floats | None = None
    """Per product, what its store holds without the window's jobs, where that is not the file's `stock`."""
    reserved: Floats | None = None
    """In a window that has begun, the space that each line holds for lots that have ended."""


def operational_plant(problem: Problem) -> Plant:
    lines, cycles = group_by_line(problem.products), line_cycles(problem).values()
    rotation = np.array([index for members in lines.values() for index in members])

    def by_product(key: str) -> Floats:
        figures = np.empty(len(rotation))
        figures[rotation] = [figure for cycle in cycles for figure in getattr(cycle, key)]
        return figures

    return Plant(
        problem=problem,
        line_names=tuple(lines),
        rotation=rotation,
        line_size=np.array([len(members) for members in lines.values()]),
        idle=np.array([cycle.idle for cycle in cycles]),
        lot=by_product("lots"),
        setup_time=by_product("setup_times"),
        setup_cost=by_product("setup_costs"),
        cycle_length=np.array([cycle.length for cycle in cycles]),
    )


def published_plant(problem: Problem) -> Plant:
    products = problem.products
    lot = np.array([published_lot(product) for product in products])
    demand, rate, time, cost = np.array(
        [(p.demand, p.good_rate, p.setup_time, p.setup_cost) for p in products]
    ).T
    return Plant(
        problem=problem,
        line_names=tuple(product.line for product in products),
        rotation=np.arange(len(lot)),
        line_size=np.ones(len(lot), int),
        idle=lot / demand - lot / rate - time,
        lot=lot,
        setup_time=time,
        setup_cost=cost,
        cycle_length=lot / demand,
    )


def running_state(plant: Plant) -> State:
    """No stop: every line is about to start its first product, on time."""
    count = len(plant.line_names)
    return State(0.0, np.zeros(count, int), *np.zeros((4, count)), lot_shipped=np.zeros(count, bool))  # type: ignore[misc]


def stopped_state(plant: Plant, *, ship_full_lots: bool) -> State:
    """The first stop, as the file gives it."""
    state = running_state(plant)
    assert state.lot_shipped is not None
    products = plant.problem.products
    rotation, lots, starts = plant.rotation.tolist(), plant.lot.tolist(), plant.line_start.tolist()
    places = {
        products[rotation[start + place]].name: (line, place, lots[rotation[start + place]])
        for line, (start, size) in enumerate(zip(starts, plant.line_size.tolist(), strict=True))
        for place in range(size)
    }
    for stop in plant.problem.stops:
        line, place, lot = places[stop.product]
        produced, behind = min(stop.produced, lot), stop.behind
        if ship_full_lots and produced >= lot * (1 - _SAME_LOT):
            place = (place + 1) % plant.line_size[line]
            setup = plant.setup_time[plant.rotation[plant.line_start[line] + place]]
            produced, behind = 0.0, behind - setup - (plant.idle[line] if place == 0 else 0.0)
            state.setup_left[line], state.lot_shipped[line] = setup, True
        state.interrupted[line], state.produced[line] = place, produced
        state.behind[line], state.downtime[line] = behind, stop.downtime
    return state
