"""A random shop that runs a weekly rotation, and may pull every lever."""

import random

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.reading.problem.checks import too_many_lots
from recovery_cli.studies.generating.file_text import document_text, rounded
from recovery_cli.studies.generating.shop import (
    WEEK,
    Entry,
    draw_downtime,
    draw_shifts,
    draw_shop,
    good_rate,
    whole_pallets,
)

_RUNNING_SHARE = (0.8, 0.86)
"""Of a week. Setups take at most an eighth, so every line keeps some idle time."""


def rotation_text(seed: int, index: int, products: int = 8, cycles: int = 5, per_line: int = 4) -> str:
    """One problem file. It has a plan without levers too: no lot has to be made. Raises InputError."""
    draw = random.Random(f"levers/{seed}/{index}")
    shop = draw_shop(products, per_line, draw)
    if cause := too_many_lots(products, min(cycles, 10**100)):
        raise InputError(Diagnostic(cause, key="--cycles"))
    lots = {}
    for own in shop.lines.values():
        weights = [draw.uniform(1, 3) for _ in own]
        hours = WEEK * draw.uniform(*_RUNNING_SHARE) / sum(weights)
        for product, weight in zip(own, weights, strict=True):
            lots[product["name"]] = lot = whole_pallets(product, weight * hours * good_rate(product))
            product |= _draw_demand(product, lot, draw)
    stops = []
    for line in shop.stopped_lines:
        name = shop.lines[line][0]["name"]
        produced = int(lots[name] * draw.uniform(0, 0.4))
        stops.append({"product": name, "produced": produced, "downtime": draw_downtime(draw)})
    lines = [
        {"name": name, "cycle_time": WEEK, "overtime": draw_shifts(own, cycles, draw)}
        for name, own in shop.lines.items()
    ]
    return document_text(
        {
            "name": f"Random shop {index}, seed {seed}",
            "time_unit": "hour",
            "recovery_cycles": cycles,
            "allow": "all",
            "products": shop.products,
            "lines": lines,
            "changeovers": list(shop.changeovers.values()),
            "disruptions": stops,
        }
    )


def _draw_demand(product: Entry, lot: int, draw: random.Random) -> Entry:
    figures = {"demand": rounded(lot / WEEK, 7), "min_lot": whole_pallets(product, lot / 4)}
    # At least a week's demand, so that without a stop the store lasts until the product's first lot.
    return figures | ({"stock": round(lot * draw.uniform(1, 1.2))} if draw.random() < 0.3 else {})
