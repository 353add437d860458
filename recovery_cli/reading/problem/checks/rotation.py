"""Whether each line can meet its demand, has a cycle, and has made no more than its lot."""

import math
from collections.abc import Iterator
from dataclasses import replace

from recovery_cli.core.changeovers import index_changeovers
from recovery_cli.core.cycle import (
    ListedSetups,
    ideal_cycle,
    line_load,
    listed_setups,
    published_lot,
    shortest_cycle,
)
from recovery_cli.core.problem import Line, Problem, Product
from recovery_cli.core.size_limits import MAX_WHOLE_COUNT
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.core.wording import figure, listed, printable, quoted, two_figures
from recovery_cli.reading.problem.checks.remarks import SAME, Remark

_FULL_LOAD = 1 - FLOAT_ERROR
_SMALLEST_LOT, _LARGEST_LOT = 1e-18, 1e24
_NOTABLE_ROUNDING = 0.02
_MOST_OVERRUN = 0.1
_PLAUSIBLE_CYCLES = (1, "hour"), (3, "month")


class RotationReview:
    def __init__(self, problem: Problem, by_line: dict[str, list[Product]]) -> None:
        self._problem = problem
        self._unit = problem.time_unit
        self._by_line = by_line
        self._fixed = {line.name: line for line in problem.lines if line.cycle_time is not None}
        self._changeovers = index_changeovers(() if problem.orders else problem.changeovers)
        self._stop_of = {stop.product: index for index, stop in enumerate(problem.stops)}
        self.stops = list(problem.stops)
        """After `remarks`, each `produced` that is all but the lot, or a little more, is the lot."""

    def remarks(self) -> Iterator[Remark]:
        for name, products in self._by_line.items():
            fixed = self._fixed.get(name)
            setups = listed_setups(products, self._changeovers)
            faults = [*self._load(name, products), *self._cycle_basis(products, fixed, setups)]
            yield from faults
            if all(fault.warning for fault in faults) and _readable(products, fixed):
                if self._problem.formulation == "published":
                    yield from self._published_lot(products[0])
                else:
                    yield from self._operational_lots(products, fixed, setups)

    def _load(self, line: str, products: list[Product]) -> Iterator[Remark]:
        per = f"{'an' if self._unit == 'hour' else 'a'} {self._unit}"
        dead = [product for product in products if product.good_rate == 0]
        for product in dead:
            key = "production_rate" if product.production_rate == 0 else "reliability"
            cause = (
                f"is 0, so the line makes 0 good units {per} for a demand of {figure(product.demand)} {per}"
            )
            yield Remark(product, key, cause)
        if dead or not line_load(products) >= _FULL_LOAD:
            return
        first = products[0]
        if len(products) == 1:
            more = first.demand > first.good_rate * (1 + FLOAT_ERROR)
            demand, rate = two_figures(first.demand, first.good_rate if more else first.demand)
            relation = "is more than its line can make" if more else "is all that its line can make"
            yield Remark(first, "demand", f"{demand} {per} {relation} ({rate} good units {per})")
        else:
            shares = [f"{printable(product.name)} {_percent(line_load([product]))}" for product in products]
            cause = (
                f"line {quoted(line)} is overloaded: its load is {_percent(line_load(products))}, "
                f"and must be below 100% ({listed(shares, most=100)})"
            )
            yield Remark(first, "line", cause)

    def _cycle_basis(
        self, products: list[Product], fixed: Line | None, setups: ListedSetups
    ) -> Iterator[Remark]:
        sized = [product for product in products if product.lot_size is not None]
        for product in sized:
            if len(products) > 1:
                cause = f"line {quoted(product.line)} is shared, so fix its cycle_time under lines instead"
                yield Remark(product, "lot_size", cause)
            elif fixed:
                cause = "is not used, because the line has a cycle_time"
                yield Remark(product, "lot_size", cause, "lot sizes are not used")
        if fixed or sized:
            return
        costs = {"setup_cost": setups.costs, "holding_cost": [product.holding_cost for product in products]}
        for key, amounts in costs.items():
            if not any(amounts):
                remedy = (
                    "lot_size, or the line's cycle_time" if len(products) == 1 else "the line's cycle_time"
                )
                cause = "is 0, which leaves no economic lot size"
                published = self._problem.formulation == "published"
                yield Remark(products[0], key, cause if published else f"{cause}; give {remedy}")

    def _published_lot(self, product: Product) -> Iterator[Remark]:
        lot = published_lot(product)
        spare = lot / product.demand - lot / product.good_rate
        if product.setup_time > spare * (1 + SAME):
            setup, room = two_figures(product.setup_time, spare)
            cause = f"{setup} {self._unit}s does not fit the {room} {self._unit}s that its cycle leaves free"
            yield Remark(product, "setup_time", cause)
        yield from self._lot(product, lot)

    def _operational_lots(
        self, products: list[Product], fixed: Line | None, setups: ListedSetups
    ) -> Iterator[Remark]:
        shortest, first = shortest_cycle(products, setups), products[0]
        if fixed and fixed.cycle_time and fixed.cycle_time < shortest * (1 - SAME):
            given, least = two_figures(fixed.cycle_time, shortest)
            cause = f"{given} {self._unit}s leaves no room for the setups; the least is {least} {self._unit}s"
            yield Remark(fixed, "cycle_time", cause)
            return
        if not fixed and first.lot_size and first.lot_size < shortest * first.demand * (1 - SAME):
            given, least = two_figures(first.lot_size, shortest * first.demand)
            yield Remark(first, "lot_size", f"{given} leaves no room for the setup; the least is {least}")
            return
        cycle = ideal_cycle(products, fixed.cycle_time if fixed else None, self._problem.whole_units, setups)
        for product, lot, exact in zip(products, cycle.lots, cycle.unrounded_lots, strict=True):
            if abs(lot - exact) > _NOTABLE_ROUNDING * exact:
                step = (
                    f"a multiple of {figure(product.lot_multiple)}" if product.lot_multiple else "whole units"
                )
                cause = (
                    f"rounding to {step} moves its lot from {figure(exact, 4)} to {figure(lot)}, "
                    f"by {_percent(abs(lot / exact - 1))}"
                )
                yield Remark(product, "", cause, "lots are moved by over 2% in rounding")
            yield from self._lot(product, lot)
        if not cycle.given:
            yield from self._implausible(products, cycle.cycle_time)

    def _implausible(self, products: list[Product], cycle_time: float) -> Iterator[Remark]:
        """Such a cycle mostly comes from a cost in the wrong unit, and every lot follows from it."""
        clock = self._problem.clock
        shortest, longest = (clock.convert(*edge) for edge in _PLAUSIBLE_CYCLES)
        if shortest <= cycle_time <= longest:
            return
        long = cycle_time > longest
        shown = f"{figure(cycle_time / clock.day, 3)} working days" if long else clock.duration(cycle_time)
        remedy = "lot_size" if len(products) == 1 else "the line's cycle_time"
        cause = (
            f"the cycle of line {quoted(products[0].line)} works out at {shown}, which is unusually "
            f"{'long' if long else 'short'}; check its demand, setups and holding_cost, or give {remedy}"
        )
        yield Remark(products[0], "", cause, "cycles are unusually long or short")

    def _lot(self, product: Product, lot: float) -> Iterator[Remark]:
        whole = self._problem.whole_units
        if not _SMALLEST_LOT <= lot <= (MAX_WHOLE_COUNT if whole else _LARGEST_LOT):
            size = "large" if lot > 1 else "small"
            cause = f"its ideal lot of {figure(lot)} is too {size} to compute with; check its costs and rates"
            yield Remark(product, "", cause)
            return
        if (index := self._stop_of.get(product.name)) is None:
            return
        stop = self.stops[index]
        if abs(stop.produced - lot) <= SAME * lot:
            self.stops[index] = replace(stop, produced=lot)
        elif stop.produced > lot:
            produced, shown = two_figures(stop.produced, lot)
            cause = f"{produced} is more than the lot of {shown}"
            if stop.produced > lot * (1 + _MOST_OVERRUN + SAME):
                yield Remark(stop, "produced", cause)
                return
            self.stops[index] = replace(stop, produced=lot)
            cause += "; the lot counts as finished, and the rest is not counted"
            yield Remark(stop, "produced", cause, "lots were overrun")
        elif whole and stop.produced % 1 > 0:
            cause = f"{figure(stop.produced)} is not a whole number; the last unit counts as part-made"
            yield Remark(stop, "produced", cause, "stops leave a part-made unit")


def _readable(products: list[Product], fixed: Line | None) -> bool:
    total = sum(
        p.demand
        + p.good_rate
        + p.setup_time
        + p.setup_cost
        + p.holding_cost
        + (p.lot_size or 0)
        + (p.lot_multiple or 0)
        for p in products
    )
    return not math.isnan(total + ((fixed and fixed.cycle_time) or 0))


def _percent(share: float) -> str:
    return f"{figure(round(100 * share, 1))}%"
