"""The ideal cycle and lots of a line.

They live beside the problem because checking a file needs them: `produced` may not exceed the lot.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from recovery_cli.core.changeovers import ChangeoverIndex, find_changeover, index_changeovers
from recovery_cli.core.problem import Problem, Product
from recovery_cli.core.tolerances import ROUND_OFF, SAME


class ListedSetups(NamedTuple):
    """The time and the cost of the setup before each of a line's products."""

    times: tuple[float, ...]
    costs: tuple[float, ...]


class IdealCycle(NamedTuple):
    """Each tuple has one figure for each of the line's products, in the listed order."""

    lots: tuple[float, ...]
    unrounded_lots: tuple[float, ...]
    setup_times: tuple[float, ...]
    setup_costs: tuple[float, ...]
    idle: float
    length: float
    """T: setups, runs and idle time. Lots that were rounded up can make it longer than `cycle_time`."""
    cycle_time: float
    """T0: the time whose demand a lot covers before rounding."""
    given: bool
    """Whether the file fixed it, by `cycle_time` or `lot_size`."""


def line_cycles(problem: Problem) -> dict[str, IdealCycle]:
    """Each line's operational rotation, with the lines in order of first mention. Empty with orders."""
    if problem.orders:
        return {}
    fixed = {line.name: line.cycle_time for line in problem.lines}
    changeovers = index_changeovers(problem.changeovers)
    made = {stop.product: stop.produced for stop in problem.stops}
    cycles = {}
    for line, members in group_by_line(problem.products).items():
        products = [problem.products[index] for index in members]
        setups = listed_setups(products, changeovers)
        cycles[line] = ideal_cycle(products, fixed.get(line), problem.whole_units, setups, made)
    return cycles


def group_by_line(products: Iterable[Product]) -> dict[str, list[int]]:
    """Each line's products, as positions in the list, with the lines in order of first mention."""
    lines: dict[str, list[int]] = {}
    for index, product in enumerate(products):
        lines.setdefault(product.line, []).append(index)
    return lines


def listed_setups(products: Sequence[Product], changeovers: ChangeoverIndex) -> ListedSetups:
    """Of one line, where the first product follows the last."""
    if len(products) == 1:
        return ListedSetups((products[0].setup_time,), (products[0].setup_cost,))
    times = [product.setup_time for product in products]
    costs = [product.setup_cost for product in products]
    for index, product in enumerate(products if changeovers else ()):
        if entry := find_changeover(changeovers, products[index - 1], product, product.line):
            times[index] = times[index] if entry.time is None else entry.time
            costs[index] = costs[index] if entry.cost is None else entry.cost
    return ListedSetups(tuple(times), tuple(costs))


def line_load(products: Iterable[Product]) -> float:
    """The share of its time that a line must run to meet demand."""
    load = 0.0
    for product in products:
        load += product.demand / product.good_rate
    return load


def shortest_cycle(products: Sequence[Product], setups: ListedSetups) -> float:
    """The cycle in which setups and runs leave no idle time. The load must be below 1."""
    return sum(setups.times) / (1 - line_load(products))


def published_lot(product: Product) -> float:
    """Equation 1 of the paper."""
    return math.sqrt(2 * product.setup_cost * product.good_rate / product.holding_cost)


def ideal_cycle(
    products: Sequence[Product],
    cycle_time: float | None,
    whole_units: bool,
    setups: ListedSetups | None = None,
    made: Mapping[str, float] | None = None,
) -> IdealCycle:
    """The rotation of one line in the operational formulation; by default with the products' own setups.

    No lot is less than what is `made` of it, by product, which matters where a draw lowers the demand.
    """
    setups = setups or listed_setups(products, {})
    first = products[0]
    if cycle_time is None and len(products) == 1 and first.lot_size is not None:
        cycle_time = first.lot_size / first.demand
    given = cycle_time is not None
    if cycle_time is None:
        holding = 0.0
        for product in products:
            holding += product.holding_cost * product.demand**2 / product.good_rate
        cycle_time = max(math.sqrt(2 * sum(setups.costs) / holding), shortest_cycle(products, setups))
    # One plain loop, as a large plant comes here once for each of its many short lines.
    unrounded, lots, busy = [], [], 0.0
    for index, product in enumerate(products):
        unrounded.append(lot := product.demand * cycle_time)
        lots.append(lot := _rounded(lot, product, whole_units, made.get(product.name, 0.0) if made else 0.0))
        busy += setups.times[index] + lot / product.good_rate
    idle, length = max(0.0, cycle_time - busy), max(cycle_time, busy)
    return IdealCycle(tuple(lots), tuple(unrounded), *setups, idle, length, cycle_time, given)


def _rounded(lot: float, product: Product, whole_units: bool, made: float) -> float:
    step = product.lot_multiple or float(whole_units)
    # The factor keeps a lot that is exactly half way from being rounded down by float error.
    lot = step * max(1.0, (lot / step * (1 + ROUND_OFF) + 0.5) // 1) if step else lot
    if made > lot * (1 + SAME):
        return float(math.ceil(made)) if whole_units else made
    return lot
