"""Plants for the tests: one tiny enough to reason about, and random ones of every kind."""

import math
import random
from dataclasses import replace

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Depreciation, LaterStop, Line, Problem, Product, Stop
from tests.simulation import good_rate, lines_of, rotation


def gear(name="A", **changes):
    """Lots of 80 take 8 hours of every 10. A unit costs 4 and sells for 10, and nothing else costs."""
    figures = {"demand": 8, "production_rate": 10, "lot_size": 80, "unit_cost": 4, "price": 10}
    return Product(**{"name": name, "line": name, "setup_cost": 0, "holding_cost": 0, **figures, **changes})


def tiny(*products, downtime=0.0, produced=0.0, behind=0.0, **changes):
    """Three cycles, in hours, with the first product's line stopped."""
    products = products or (gear(),)
    stop = Stop(product=products[0].name, downtime=downtime, produced=produced, behind=behind)
    settings = {"name": "tiny", "clock": Clock("hour"), "recovery_cycles": 3, "stops": (stop,), **changes}
    return Problem(products=products, **settings)


def press(a=None, b=None, cycle_time=10, **changes):
    """Two products on one line. Each lot of 40 takes 4 hours of the cycle."""
    shared = {"line": "press", "demand": 40 / cycle_time, "lot_size": None}
    products = gear("A", **shared, **(a or {})), gear("B", **shared, **(b or {}))
    return tiny(*products, lines=(Line(name="press", cycle_time=cycle_time),), **changes)


def _between(draw, low, high):
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def _random_product(draw, name, line, load, quantity, money, extras):
    demand, cost, reliability = (
        quantity * draw.uniform(0.1, 0.5),
        money * draw.uniform(0.1, 2),
        draw.uniform(0.85, 1),
    )
    holding = cost * draw.uniform(4e-4, 2e-3)
    return Product(
        name=name,
        line=line,
        demand=demand,
        production_rate=demand / load / reliability,
        reliability=reliability,
        setup_time=draw.uniform(0.005, 0.05),
        setup_cost=holding * demand * load * draw.uniform(2, 7) ** 2 / 2,
        unit_cost=cost,
        price=cost * (draw.uniform(0.5, 1.2) if extras and draw.random() < 0.05 else draw.uniform(1.3, 2.5)),
        holding_cost=holding,
        inspection_cost=0.01 * cost,
        rejection_cost=0.2 * cost,
        backorder_cost=0.0 if extras and draw.random() < 0.1 else cost * _between(draw, 0.005, 0.25),
        lost_sale_cost=cost * draw.uniform(0.02, 0.6),
        unit_space=0.0 if extras and draw.random() < 0.1 else draw.uniform(0.5, 3),
        min_fill_rate=draw.uniform(0.3, 0.7) if extras and draw.random() < 0.25 else 0.0,
    )


def random_plant(
    seed,
    line_sizes=(1, 1, 1),
    cycles=4,
    *,
    lot=3000,
    money=40,
    whole=False,
    limits=True,
    extras=True,
    later=0,
):
    """Lots are about `lot` units and a unit costs about `money`. `extras` adds the rarer features."""
    draw, products = random.Random(seed), []
    for number, size in enumerate(line_sizes):
        shares = [draw.uniform(0.3, 1) for _ in range(size)]
        load = draw.uniform(0.65, 0.93) / sum(shares)
        for share in shares:
            products.append(
                _random_product(draw, f"P{len(products)}", f"L{number}", load * share, lot, money, extras)
            )
    problem = Problem(
        name="random", clock=Clock("day"), recovery_cycles=cycles, products=tuple(products), whole_units=whole
    )
    stops, spent, stored = [], 0.0, 0.0
    for line, members in lines_of(problem).items():
        lots, cycle = rotation(problem, line)
        spent += cycles * sum(p.unit_cost * lots[p.name] / p.reliability for p in members)
        stored += max(p.unit_space * lots[p.name] for p in members)
        hit = draw.choice(members)
        produced = lots[hit.name] * (
            draw.choice([0, 1]) if extras and draw.random() < 0.2 else draw.uniform(0, 0.7)
        )
        behind = cycle * draw.uniform(-0.2 * (produced == 0), 0.2) if extras and draw.random() < 0.3 else 0.0
        if not stops or draw.random() < 0.8:
            downtime = cycle * draw.uniform(0.02, 0.35 * cycles)
            produced = math.floor(produced) if whole else produced
            stops.append(Stop(product=hit.name, downtime=downtime, produced=produced, behind=behind))
    moments = sorted(draw.uniform(0, 8 * later) for _ in range(later))
    return replace(
        problem,
        stops=tuple(stops),
        later_stops=tuple(
            LaterStop(at=at, line=draw.choice(products).line, downtime=draw.uniform(0, 2)) for at in moments
        ),
        budget=spent * draw.uniform(0.7, 0.97) if limits else None,
        space=stored * draw.uniform(0.78, 0.99) if limits else None,
        depreciation=Depreciation(a=money, b=0.5, c=0.75) if extras else None,
    )


def random_published_plant(seed, products=3, cycles=4, *, lot=3000, money=40, whole=False):
    plant = random_plant(seed, (1,) * products, cycles, lot=lot, money=money, extras=False)
    draw = random.Random(seed)
    lots = {p.name: math.sqrt(2 * p.setup_cost * good_rate(p) / p.holding_cost) for p in plant.products}
    return replace(
        plant,
        formulation="published",
        constraints=draw.choice(["bounds", "resources", "all", "all"]),
        whole_units=whole,
        products=tuple(replace(p, line=p.name) for p in plant.products),
        stops=tuple(
            replace(
                stop,
                downtime=stop.downtime / 2,
                produced=math.floor(stop.produced) if whole else stop.produced,
            )
            for stop in plant.stops
        ),
        budget=cycles * sum(p.unit_cost * lots[p.name] for p in plant.products) * draw.uniform(0.8, 1.05),
        space=cycles * sum(p.unit_space * lots[p.name] for p in plant.products) * draw.uniform(0.8, 1.05),
    )
