"""Random problems from the ranges of the paper's Table 2. Each has a plan by construction."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from recovery_cli.core.cycle import group_by_line, ideal_cycle, line_load, published_lot
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import FormulationName, Problem, Product, Stop
from recovery_cli.core.size_limits import MAX_PRODUCTS, TOO_MANY_PRODUCTS
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.reading.problem.checks import too_many_lots
from recovery_cli.studies.generating.file_text import problem_text, round_down, rounded
from recovery_cli.studies.generating.resources import Binding, Usage, draw_limits
from recovery_cli.studies.paper_plant import paper_problem

Limits = Literal["mixed", "binding", "none"]

# Table 2. Its rates are per year, and its times in years.
_SETUP_COST = (20, 200)
_HOLDING_COST = (0.5, 10)
_SHORTAGE_COST = (1, 100)
_SHORTEST_DOWNTIME = 0.0001

_IN_TURN: tuple[Binding, ...] = ("both", "neither", "budget", "space")
_DRAWS = 100


def generate_text(
    seed: int,
    index: int,
    products: int = 3,
    cycles: int = 5,
    per_line: int = 1,
    formulation: FormulationName = "operational",
    base: Problem | None = None,
    *,
    limits: Limits = "mixed",
    whole_units: bool | None = None,
    long_stops: bool = False,
) -> str:
    """One problem file. What Table 2 leaves open comes from `base`, or else from the paper's plant.

    `limits="binding"` makes the budget and the space both bind; with one product, or in the published
    formulation, at least one of them. `mixed` takes turns by `index`. `long_stops` goes beyond Table 2,
    to stops that no line's idle time can absorb; it is for the operational formulation.
    """
    _check_request(products, cycles, per_line, formulation)
    # Seeded by text, the generator gives the same stream on every platform and version of Python.
    draw = random.Random(f"{seed}/{index}")
    base = base or paper_problem()
    plant = Problem(
        name=f"Random problem {index}, seed {seed}",
        clock=base.clock,
        currency=base.currency,
        recovery_cycles=cycles,
        formulation=formulation,
        constraints=base.constraints,
        whole_units=base.whole_units if whole_units is None else whole_units,
        depreciation=base.depreciation,
        products=_lay_out(base.products, products, per_line),
    )
    binding: Binding = "both" if limits == "binding" else _IN_TURN[index % len(_IN_TURN)]
    # A large plant is much the same in every draw, so trying again would only take time.
    for _ in range(max(1, 3 * _DRAWS // products)):
        if formulation == "published":
            problem, usage = _draw_published(plant, draw)
        else:
            problem, usage = _draw_operational(plant, draw, long_stops)
        if limits == "none":
            return problem_text(problem)
        budget, space, as_asked = draw_limits(problem, usage, binding, draw)
        if as_asked:
            break
    return problem_text(replace(problem, budget=budget, space=space))


def _check_request(products: int, cycles: int, per_line: int, formulation: FormulationName) -> None:
    faults = []
    if products > MAX_PRODUCTS:
        faults.append(Diagnostic(TOO_MANY_PRODUCTS, key="--products"))
    elif cause := too_many_lots(products, min(cycles, 10**100)):
        faults.append(Diagnostic(cause, key="--cycles"))
    if formulation == "published" and per_line > 1:
        cause = "the published formulation has one product a line; use --formulation operational"
        faults.append(Diagnostic(cause, key="--per-line"))
    if faults:
        raise InputError(faults)


def _lay_out(models: Sequence[Product], count: int, per_line: int) -> tuple[Product, ...]:
    """Repeats the models, and speeds up any line that would be busier than theirs were."""
    # Only what the file will hold may shape the draw.
    models = [replace(model, rework_share=0.0, min_lot=0.0, lot_multiple=None) for model in models]
    loads = {line: line_load(models[i] for i in rows) for line, rows in group_by_line(models).items()}
    products = []
    for first in range(0, count, per_line):
        group = [models[i % len(models)] for i in range(first, min(first + per_line, count))]
        speed = max(1.0, line_load(group) / (sum(loads[model.line] for model in group) / len(group)))
        for position, model in enumerate(group, first + 1):
            name = model.name if count <= len(models) else f"P{position}"
            rate = model.production_rate
            products.append(
                replace(
                    model,
                    name=name,
                    line=name if per_line == 1 else f"L{first // per_line + 1}",
                    production_rate=rate if speed < 1 + FLOAT_ERROR else -round_down(-rate * speed, 6),
                    lot_size=None,
                    min_fill_rate=0.0,
                )
            )
    return tuple(products)


def _year(problem: Problem) -> float:
    return problem.clock.convert(1, "year")


def _draw_costs(product: Product, year: float, draw: random.Random) -> Product:
    return replace(
        product,
        setup_cost=rounded(draw.uniform(*_SETUP_COST)),
        holding_cost=rounded(draw.uniform(*_HOLDING_COST) / year),
        backorder_cost=rounded(draw.uniform(*_SHORTAGE_COST) / year),
        lost_sale_cost=rounded(draw.uniform(*_SHORTAGE_COST)),
    )


def _draw_stop(product: Product, lot: float, other_runs: float, plant: Problem, draw: random.Random) -> Stop:
    """No longer than the running time left in the cycle, so that dropping that much output recovers."""
    shortest = min(_SHORTEST_DOWNTIME * _year(plant), lot / product.good_rate / 2)
    produced = draw.uniform(0, lot - shortest * product.good_rate)
    produced = math.floor(produced) if plant.whole_units else round_down(produced)
    longest = (lot - produced) / product.good_rate + other_runs
    return Stop(product=product.name, produced=produced, downtime=round_down(draw.uniform(shortest, longest)))


def _draw_operational(plant: Problem, draw: random.Random, long_stops: bool) -> tuple[Problem, list[Usage]]:
    cycles, year = plant.recovery_cycles, _year(plant)
    products = tuple(_draw_costs(product, year, draw) for product in plant.products)
    stops, usage = [], []
    for rows in group_by_line(products).values():
        line = [products[row] for row in rows]
        cycle = ideal_cycle(line, None, plant.whole_units)
        runs = [lot / product.good_rate for product, lot in zip(line, cycle.lots, strict=True)]
        hit = int(draw.random() * len(line))
        stop = _draw_stop(line[hit], cycle.lots[hit], sum(runs) - runs[hit], plant, draw)
        if long_stops:
            stop = replace(stop, downtime=round_down(stop.downtime + cycles * cycle.idle, 6))
        stops.append(stop)
        kept = 1 - max(0.0, stop.downtime - cycles * cycle.idle) / (cycles * sum(runs))
        for position, lot in enumerate(cycle.lots):
            made = stop.produced if position == hit else 0.0
            usage.append(Usage(ideal=cycles * lot, usable=cycles * lot * kept, least=made))
    return replace(plant, products=products, stops=tuple(stops)), usage


def _draw_published(plant: Problem, draw: random.Random) -> tuple[Problem, list[Usage]]:
    drawn = [_draw_published_product(product, plant, draw) for product in plant.products]
    products, stops, usage = zip(*drawn, strict=True)
    # Table 2 allows stops that leave less capacity (19) than the idle-time constraints ask to be used.
    room = sum(_capacity(p, plant.recovery_cycles) - u.least for p, u in zip(products, usage, strict=True))
    lost = sum(p.good_rate * stop.downtime for p, stop in zip(products, stops, strict=True))
    if lost > 0.9 * room:
        stops = tuple(replace(s, downtime=round_down(s.downtime * 0.9 * room / lost)) for s in stops)
    return replace(plant, products=products, stops=stops), list(usage)


def _draw_published_product(
    model: Product, plant: Problem, draw: random.Random
) -> tuple[Product, Stop, Usage]:
    cycles = plant.recovery_cycles
    for _ in range(_DRAWS):
        product = _draw_costs(model, _year(plant), draw)
        lot = published_lot(product)
        stop = _draw_stop(product, lot, 0.0, plant, draw)
        # The smallest lots that meet (23) and (24) for this product alone, from the last cycle back.
        lots = [lot]
        for _ in range(cycles):
            needed = product.demand * (lots[-1] / product.good_rate + product.setup_time)
            lots.append(math.ceil(needed) if plant.whole_units else needed)
        least = sum(lots[1:-1]) + max(lots[-1], stop.produced)
        if max(lots) == lot and least < _capacity(product, cycles):
            return product, stop, Usage(ideal=cycles * lot, usable=cycles * lot, least=least)
    raise InputError(
        Diagnostic(
            "with the costs of Table 2 its lots are too small to leave time for a setup; "
            "use --formulation operational",
            key=f"--base: products[{model.name}]",
        )
    )


def _capacity(product: Product, cycles: int) -> float:
    """The product's part of the right side of (19), before any downtime."""
    return product.good_rate * cycles * (published_lot(product) / product.demand - product.setup_time)
