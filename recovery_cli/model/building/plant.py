"""A rotation's ideal cycle, and where in it the first stop finds each line."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.cycle import group_by_line, line_cycles, published_lot
from recovery_cli.core.problem import Problem
from recovery_cli.core.tolerances import SAME
from recovery_cli.model.building.lines import line_names
from recovery_cli.model.rotation import Phase, Plant


def operational_plant(problem: Problem) -> Plant:
    lines, cycles = group_by_line(problem.products), line_cycles(problem).values()
    rotation = np.array([index for members in lines.values() for index in members])

    def by_product(key: str) -> Floats:
        figures = np.empty(len(rotation))
        figures[rotation] = [figure for cycle in cycles for figure in getattr(cycle, key)]
        return figures

    return Plant(
        line_names=tuple(lines),
        listed=rotation,
        line_size=np.array([len(members) for members in lines.values()]),
        idle=np.array([cycle.idle for cycle in cycles]),
        lot=by_product("lots"),
        rate=np.array([product.good_rate for product in problem.products], float),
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
        line_names=tuple(product.line for product in products),
        listed=np.arange(len(lot)),
        line_size=np.ones(len(lot), int),
        idle=lot / demand - lot / rate - time,
        lot=lot,
        rate=rate,
        setup_time=time,
        setup_cost=cost,
        cycle_length=lot / demand,
    )


def file_stock(problem: Problem) -> Floats:
    """Per product, or NaN for one without a store."""
    return np.array([product.stock for product in problem.products], float)


def at_first_stop(problem: Problem, plant: Plant) -> tuple[Phase, Floats]:
    """With each line's downtime. A line that has not stopped is about to start its first product."""
    products, downtime = problem.products, np.zeros(len(plant.line_names))
    phase = Phase.on_time(np.zeros(len(downtime), int), file_stock(problem))
    rotation, lots, starts = plant.listed.tolist(), plant.lot.tolist(), plant.line_start.tolist()
    places = {
        products[rotation[start + place]].name: (line, place, lots[rotation[start + place]])
        for line, (start, size) in enumerate(zip(starts, plant.line_size.tolist(), strict=True))
        for place in range(size)
    }
    if spares := {stop.line: stop.downtime for stop in problem.stops if not stop.product}:
        downtime = np.array([spares.get(name, 0.0) for name in line_names(problem)])
    for stop in (stop for stop in problem.stops if stop.product):
        line, place, lot = places[stop.product]
        produced, behind = min(stop.produced, lot), stop.behind
        if problem.formulation != "published" and produced >= lot * (1 - SAME):
            place = (place + 1) % plant.line_size[line]
            setup = plant.setup_time[plant.listed[plant.line_start[line] + place]]
            produced, behind = 0.0, behind - setup - (plant.idle[line] if place == 0 else 0.0)
            phase.setup_left[line], phase.lot_shipped[line] = setup, True
        phase.interrupted[line], phase.produced[line] = place, produced
        phase.behind[line], downtime[line] = behind, stop.downtime
    return phase, downtime
