"""The ideal cycle and lots of a line.

They live beside the problem because checking a file needs them: `produced` may not exceed the lot.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from recovery_cli.core.problem import Product


@dataclass(frozen=True, slots=True)
class IdealCycle:
    lots: tuple[float, ...]
    unrounded_lots: tuple[float, ...]
    idle: float


def group_by_line(products: Iterable[Product]) -> dict[str, list[int]]:
    """Each line's products, as positions in the list, with the lines in order of first mention."""
    lines: dict[str, list[int]] = {}
    for index, product in enumerate(products):
        lines.setdefault(product.line, []).append(index)
    return lines


def line_load(products: Iterable[Product]) -> float:
    """The share of its time that a line must run to meet demand."""
    return sum(product.demand / product.good_rate for product in products)


def shortest_cycle(products: Sequence[Product]) -> float:
    """The cycle in which setups and runs leave no idle time. The load must be below 1."""
    return sum(product.setup_time for product in products) / (1 - line_load(products))


def published_lot(product: Product) -> float:
    """Equation 1 of the paper."""
    return math.sqrt(2 * product.setup_cost * product.good_rate / product.holding_cost)


def ideal_cycle(products: Sequence[Product], cycle_time: float | None, whole_units: bool) -> IdealCycle:
    """The rotation of one line in the operational formulation."""
    if cycle_time is None:
        cycle_time = _natural_cycle(products)
    unrounded = tuple(product.demand * cycle_time for product in products)
    # The factor keeps a lot that is exactly half way from being rounded down by float error.
    lots = tuple(max(1.0, (lot * (1 + 1e-14) + 0.5) // 1) for lot in unrounded) if whole_units else unrounded
    busy = sum(p.setup_time + lot / p.good_rate for p, lot in zip(products, lots, strict=True))
    return IdealCycle(lots, unrounded, max(0.0, cycle_time - busy))


def _natural_cycle(products: Sequence[Product]) -> float:
    first = products[0]
    if len(products) == 1 and first.lot_size is not None:
        return first.lot_size / first.demand
    holding = sum(p.holding_cost * p.demand**2 / p.good_rate for p in products)
    economic = math.sqrt(2 * sum(p.setup_cost for p in products) / holding)
    return max(economic, shortest_cycle(products))
