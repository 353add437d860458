"""A random shop whose orders go through several steps, on groups of lines that are all about fully loaded."""

import math
import random
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_OPERATIONS, MAX_ORDERS, MAX_STEPS, TOO_MANY_OPERATIONS
from recovery_cli.studies.generating.file_text import document_text, rounded
from recovery_cli.studies.generating.order_books import draw_terms
from recovery_cli.studies.generating.shop import (
    LINES_PER_STOP,
    Entry,
    draw_downtime,
    draw_penalties,
    draw_prices,
    pick,
)
from recovery_cli.studies.generating.supplies import SUPPLIES

_MOST_LINES = 1_000
_USUAL_QUANTITY = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class Sizes:
    orders: int
    steps: int
    lines: int
    per_group: int
    products: int


def routing_text(seed: int, index: int, sizes: Sizes, supplies: Collection[str] = ()) -> str:
    """One problem file. The plant and its orders are the same with any `supplies`. Raises InputError."""
    _check(sizes)
    draw = random.Random(f"steps/{seed}/{index}")
    lines: list[Entry] = [
        {"name": f"L{number + 1}", "group": f"G{number // sizes.per_group + 1}"}
        for number in range(sizes.lines)
    ]
    groups = Counter(line["group"] for line in lines)
    products = [_draw_product(f"P{n + 1}", sizes.steps, list(groups), draw) for n in range(sizes.products)]
    book = [(pick(products, draw), 10 * round(draw.uniform(5, 15))) for _ in range(sizes.orders)]
    _balance(products, book, groups)
    hours = sum(_work(*order) for order in book) / sizes.lines
    orders = sorted((_draw_order(*order, hours, draw) for order in book), key=lambda order: order["due"])
    stopped = lines[::LINES_PER_STOP]
    document: Entry = {
        "name": f"Random shop with steps {index}, seed {seed}",
        "time_unit": "hour",
        "stopped_at": "2027-03-01 06:00",
        "allow": "all",
        "products": products,
        "orders": [{"name": f"O{number}", **order} for number, order in enumerate(orders, 1)],
        "lines": lines,
        "disruptions": [{"line": line["name"], "downtime": draw_downtime(draw)} for line in stopped],
    }
    for name, add in SUPPLIES.items():
        if name in supplies:
            add(document, hours, random.Random(f"{name}/{seed}/{index}"))
    document["disruptions"] = document.pop("disruptions")
    return document_text(document)


def _check(sizes: Sizes) -> None:
    limits = {
        "--orders": (sizes.orders, MAX_ORDERS),
        "--steps": (sizes.steps, MAX_STEPS),
        "--lines": (sizes.lines, _MOST_LINES),
        "--products": (sizes.products, min(MAX_ORDERS, MAX_OPERATIONS // min(sizes.steps, MAX_STEPS))),
    }
    faults = [
        Diagnostic(f"must be at most {most:,}, not {given:,}", key=flag)
        for flag, (given, most) in limits.items()
        if given > most
    ]
    if faults or sizes.orders * sizes.steps > MAX_OPERATIONS:
        raise InputError(faults or Diagnostic(TOO_MANY_OPERATIONS, key="--orders"))


def _draw_product(name: str, steps: int, groups: list[str], draw: random.Random) -> Entry:
    """It comes back to a group only once it has been to all."""
    (cost, price), route = draw_prices(draw), list[str]()
    while len(route) < steps:
        route += sorted(groups, key=lambda _: draw.random())
    return {
        "name": name,
        "unit_cost": cost,
        "price": price,
        **draw_penalties(price, draw),
        "reliability": round(draw.uniform(0.93, 1), 2),
        "steps": [_draw_step(f"S{n}", group, draw) for n, group in enumerate(route[:steps], 1)],
    }


def _draw_step(name: str, group: str, draw: random.Random) -> Entry:
    return {
        "name": name,
        "line": group,
        "production_rate": _USUAL_QUANTITY / draw.uniform(1, 6),
        "setup_time": rounded(draw.uniform(0.25, 1.5), 2),
        "setup_cost": round(draw.uniform(10, 50)),
        **({"wait": round(draw.uniform(1, 8))} if draw.random() < 0.2 else {}),
    }


def _balance(products: list[Entry], book: list[tuple[Entry, int]], groups: Counter[str]) -> None:
    """Scales each group's rates to the mean load, or one group would decide every plan."""
    making = dict.fromkeys(groups, 0.0)
    for product, quantity in book:
        for step in product["steps"]:
            making[step["line"]] += _making(product, step, quantity)
    mean = sum(making.values()) / groups.total()
    for step in (step for product in products for step in product["steps"]):
        load = making[step["line"]] / groups[step["line"]] / mean
        step["production_rate"] = rounded(step["production_rate"] * min(max(load, 1 / 3), 3), 3)


def _making(product: Entry, step: Entry, quantity: int) -> float:
    return float(quantity / product["reliability"] / step["production_rate"])


def _work(product: Entry, quantity: int) -> float:
    """The hours that an order takes on lines, with a setup for each step."""
    return float(sum(step["setup_time"] + _making(product, step, quantity) for step in product["steps"]))


def _draw_order(product: Entry, quantity: int, hours: float, draw: random.Random) -> Entry:
    """Alone it would be on time. The dates are spread over the `hours` of work that a line has."""
    alone = _work(product, quantity) + sum(step.get("wait", 0) for step in product["steps"])
    due = math.ceil(alone + draw.uniform(0, hours))
    return {"product": product["name"], "quantity": quantity, "due": due, **draw_terms(product, draw)}
