"""A random shop, in hours: shared lines with changeovers, pallets, second lines and extra shifts on offer."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any, TypeVar

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.studies.generating.file_text import rounded

Entry = dict[str, Any]
"""One item of a list in the file."""
Item = TypeVar("Item")

WEEK = 120
"""Five days of three shifts."""
_SHIFT = 8
_MOST_WEEKS_OF_SHIFTS = 52
_PALLETS = (20, 40, 50, 60, 100)
_MOST_PRODUCTS = 10_000
_MOST_CHANGEOVERS = 100_000
LINES_PER_STOP = 4


@dataclass(frozen=True, slots=True)
class Shop:
    lines: dict[str, list[Entry]]
    """Each line's own products."""
    changeovers: dict[tuple[str, str], Entry]

    @property
    def products(self) -> list[Entry]:
        return [product for products in self.lines.values() for product in products]

    @property
    def stopped_lines(self) -> list[str]:
        return list(self.lines)[::LINES_PER_STOP]


def draw_shop(products: int, per_line: int, draw: random.Random) -> Shop:
    """Every product runs on `L1`, `L2` and so on in turn, `per_line` of them on each. Raises InputError."""
    per_line = min(per_line, products)
    if products > _MOST_PRODUCTS:
        raise InputError(Diagnostic(f"a shop has at most {_MOST_PRODUCTS:,} products", key="--products"))
    if products * (per_line - 1) > _MOST_CHANGEOVERS:
        cause = f"so many products on a line need more than the limit of {_MOST_CHANGEOVERS:,} changeovers"
        raise InputError(Diagnostic(cause, key="--per-line"))
    names = [f"L{number + 1}" for number in range(math.ceil(products / per_line))]
    lines: dict[str, list[Entry]] = {name: [] for name in names}
    for number in range(products):
        home = number // per_line
        product = _draw_product(f"P{number + 1}", names[home], per_line, draw)
        if len(names) > 1 and draw.random() < 0.6:
            product |= _draw_second_line(product, names[(home + 1) % len(names)], draw)
        lines[names[home]].append(product)
    changeovers = {
        (before["name"], after["name"]): _draw_changeover(before, after, draw)
        for own in lines.values()
        for before, after in permutations(own, 2)
    }
    return Shop(lines, changeovers)


def pick(items: Sequence[Item], draw: random.Random) -> Item:
    """Only `random` gives the same stream in every version of Python."""
    return items[int(draw.random() * len(items))]


def draw_prices(draw: random.Random) -> tuple[float, float]:
    """A unit's cost, and its price."""
    cost = rounded(draw.uniform(4, 30), 3)
    return cost, rounded(cost * draw.uniform(1.3, 2.2), 3)


def draw_penalties(price: float, draw: random.Random) -> Entry:
    return {
        "backorder_cost": rounded(price * draw.uniform(0.0005, 0.004), 3),
        "lost_sale_cost": rounded(price * draw.uniform(0, 0.2), 3),
    }


def good_rate(product: Entry) -> float:
    return float(product["production_rate"] * product["reliability"])


def whole_pallets(product: Entry, units: float) -> int:
    """The most that fit in so many units, and at least one."""
    return int(max(1, units // product["lot_multiple"]) * product["lot_multiple"])


def draw_downtime(draw: random.Random) -> int:
    """Longer than a week's idle time, so that there is something to decide."""
    return round(draw.uniform(24, 48))


def draw_shifts(products: list[Entry], weeks: int, draw: random.Random) -> list[Entry]:
    """One each weekend. It costs a part of what the line earns in that time, so some pay and some do not."""
    earnings = sum((p["price"] - p["unit_cost"]) * good_rate(p) for p in products) / len(products)
    first = round(draw.uniform(50, 100))
    return [
        {
            "at": first + week * WEEK,
            "length": _SHIFT,
            "cost": round(_SHIFT * earnings * draw.uniform(0.1, 0.8)),
        }
        for week in range(min(weeks, _MOST_WEEKS_OF_SHIFTS))
    ]


def _draw_product(name: str, line: str, per_line: int, draw: random.Random) -> Entry:
    cost, price = draw_prices(draw)
    # A line with many products has quick setups and small pallets, or a week would not hold them all.
    scale = min(1, 4 / per_line)
    return {
        "name": name,
        "line": line,
        "production_rate": round(draw.uniform(40, 140)),
        "reliability": round(draw.uniform(0.93, 1), 2),
        "setup_time": rounded(scale * draw.uniform(0.7, 2.5), 2),
        "setup_cost": rounded(scale * draw.uniform(100, 700), 2),
        "unit_cost": cost,
        "price": price,
        "holding_cost": rounded(cost * 4e-5, 3),
        **draw_penalties(price, draw),
        "lot_multiple": math.ceil(scale * pick(_PALLETS, draw)),
    }


def _draw_second_line(product: Entry, line: str, draw: random.Random) -> Entry:
    other = {
        "line": line,
        "production_rate": round(product["production_rate"] * draw.uniform(0.7, 1.05)),
        "extra_cost": rounded(0.02 * product["unit_cost"], 3),
    }
    return {"also_on": [other]} | ({"one_tool": True} if draw.random() < 0.3 else {})


def _draw_changeover(before: Entry, after: Entry, draw: random.Random) -> Entry:
    difficulty = draw.uniform(0.3, 1.5)
    return {
        "from": before["name"],
        "to": after["name"],
        "time": rounded(difficulty * after["setup_time"], 2),
        "cost": rounded(difficulty * after["setup_cost"], 2),
    }
