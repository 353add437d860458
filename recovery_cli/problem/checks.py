"""Whether a problem's values fit together. Knows nothing of files.

While a file is being read, a value that was refused stands as NaN. Every check lets NaN pass, so
the other faults can be reported in the same run.
"""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from recovery_cli.problem import size_limits
from recovery_cli.problem.cycle import group_by_line, ideal_cycle, line_load, published_lot, shortest_cycle
from recovery_cli.problem.errors import Diagnostic, InputError
from recovery_cli.problem.findings import MOST_ERRORS, label
from recovery_cli.problem.kinds import LARGEST, Amount
from recovery_cli.problem.schema import DEPRECIATION, DISRUPTION, LIMITS, LINE, PROBLEM, PRODUCT
from recovery_cli.problem.sections import Section
from recovery_cli.problem.types import LaterStop, Line, Problem, Product, Stop
from recovery_cli.problem.wording import figure, listed, printable, quoted, suggestion, two_figures

_SAME = 1e-9
_FULL_LOAD = 1 - 1e-12
_LARGEST_WHOLE_LOT = 1e15
_SMALLEST_LOT, _LARGEST_LOT = 1e-18, 1e24
_NOTABLE_ROUNDING = 0.02

Subject = Product | Line | Stop | LaterStop | None


@dataclass(frozen=True, slots=True)
class Remark:
    """About one key of one part of the problem, or of the problem itself where `subject` is None."""

    subject: Subject
    key: str
    cause: str
    warning: str = ""
    """Empty for an error. For a warning, what a run of like ones is called."""


def check(problem: Problem) -> None:
    """Raises InputError with every value that is out of range or does not fit the others."""
    remarks = list(_ranges(problem)) or [remark for remark in review(problem)[1] if not remark.warning]
    if remarks:
        raise InputError(
            Diagnostic(remark.cause, problem.file, key=label(*_name(remark.subject), remark.key))
            for remark in remarks[:MOST_ERRORS]
        )


def review(problem: Problem, *, all_named: bool = True) -> tuple[Problem, list[Remark]]:
    """The errors and warnings, and the problem with each `produced` that is all but the lot set to it.

    Without `all_named` some products are missing, and the names that refer to them go unchecked.
    """
    state = _Review(problem)
    remarks = [
        *_sizes(problem),
        *islice(state.references() if all_named else (), MOST_ERRORS + 1),
        *state.lines(),
        *_money(problem),
    ]
    return replace(problem, stops=tuple(state.stops)), remarks


def too_many_lots(products: int, cycles: float) -> str | None:
    if products * cycles > size_limits.MAX_LOTS:
        return (
            f"{products:,} products × {figure(cycles)} cycles is more than "
            f"the limit of {size_limits.MAX_LOTS:,} lots"
        )
    return None


def _name(subject: Subject) -> tuple[str, str | None]:
    match subject:
        case Product() | Line():
            return "products" if isinstance(subject, Product) else "lines", subject.name
        case Stop() | LaterStop():
            return "disruptions", subject.product if isinstance(subject, Stop) else subject.line
    return "", None


def _ranges(problem: Problem) -> Iterator[Remark]:
    def outside(subject: Subject, holder: object, section: Section, prefix: str = "") -> Iterator[Remark]:
        for key, spec in section.keys.items():
            value = getattr(holder, key, None)
            if isinstance(spec.kind, Amount) and value is not None:
                cause = "is not a number" if math.isnan(value) else spec.kind.fault(value)
                if cause:
                    yield Remark(subject, prefix + key, cause)

    yield from outside(None, problem, PROBLEM)
    yield from outside(None, problem, LIMITS, "limits.")
    yield from outside(None, problem.depreciation, DEPRECIATION, "depreciation.")
    parts: list[tuple[Sequence[Subject], Section]] = [
        (problem.products, PRODUCT),
        (problem.lines, LINE),
        ((*problem.stops, *problem.later_stops), DISRUPTION),
    ]
    for subjects, section in parts:
        for subject in subjects:
            yield from outside(subject, subject, section)
    for product in problem.products:
        if product.demand == 0:
            yield Remark(product, "demand", "must be above 0")


def _sizes(problem: Problem) -> Iterator[Remark]:
    if cause := too_many_lots(len(problem.products), problem.recovery_cycles):
        yield Remark(None, "recovery_cycles", cause)
    if len(problem.later_stops) > size_limits.MAX_LATER_STOPS:
        yield Remark(None, "disruptions", size_limits.TOO_MANY_LATER_STOPS)


def _money(problem: Problem) -> Iterator[Remark]:
    depreciation = problem.depreciation
    for product in problem.products:
        if product.reliability > 0:
            started = 1 / product.reliability
            cost = (product.unit_cost + product.inspection_cost) * started
            cost += product.rejection_cost * (started - 1)
            if product.price < cost * (1 - _SAME):
                price, cost_shown = two_figures(product.price, cost)
                cause = f"the price, {price}, is below the cost of a good unit, {cost_shown}"
                key = "price" if product.markup is None else "markup"
                yield Remark(product, key, cause, "products sell below their cost")
        if depreciation is None or not depreciation.b > 0:
            continue
        if product.setup_cost == 0:
            yield Remark(product, "setup_cost", "must be above 0, because depreciation divides by it")
        elif -depreciation.b * math.log(product.setup_cost) > math.log(LARGEST):
            cause = f"makes the depreciation of {quoted(product.name)} too large to compute with"
            yield Remark(None, "depreciation.b", cause)


class _Review:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._unit = problem.time_unit
        self._by_name = {product.name: product for product in problem.products}
        self._by_line = {
            line: [problem.products[index] for index in indices]
            for line, indices in group_by_line(problem.products).items()
        }
        self._fixed = {line.name: line for line in problem.lines}
        self._stop_of = {stop.product: index for index, stop in enumerate(problem.stops)}
        self.stops = list(problem.stops)

    def references(self) -> Iterator[Remark]:
        stopped: dict[str, Stop] = {}
        for stop in self._problem.stops:
            product = self._by_name.get(stop.product)
            if product is None:
                yield Remark(stop, "product", self._unknown_product(stop.product))
            elif (first := stopped.setdefault(product.line, stop)) is not stop:
                cause = (
                    f"line {quoted(product.line)} already stops while making {quoted(first.product)}; "
                    "a line has one first stop, and a later one needs at"
                )
                yield Remark(stop, "product", cause)
        for line in self._problem.lines:
            if line.name not in self._by_line:
                yield Remark(line, "name", self._unknown_line(line.name))
        for later in self._problem.later_stops:
            if later.line not in self._by_line:
                yield Remark(later, "line", self._unknown_line(later.line))
        spellings: dict[str, str] = {}
        for name, products in self._by_line.items():
            plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
            if name not in self._by_name and (other := spellings.setdefault(plain, name)) != name:
                cause = f"{quoted(name)} and {quoted(other)} are planned as two lines"
                yield Remark(products[0], "line", cause, "lines are spelled nearly alike")

    def _unknown_product(self, name: str) -> str:
        if name in self._by_line:
            return f"{quoted(name)} is a line; name the product that it was making"
        return f"unknown product {quoted(name)}{suggestion(name, self._by_name)}"

    def _unknown_line(self, name: str) -> str:
        if name in self._by_name:
            return f"{quoted(name)} is a product; its line is {quoted(self._by_name[name].line)}"
        return f"unknown line {quoted(name)}{suggestion(name, self._by_line)}"

    def lines(self) -> Iterator[Remark]:
        for name, products in self._by_line.items():
            fixed = self._fixed.get(name)
            faults = [*self._load(name, products), *self._cycle_basis(products, fixed)]
            yield from faults
            if all(fault.warning for fault in faults) and _readable(products, fixed):
                if self._problem.formulation == "published":
                    yield from self._published_lot(products[0])
                else:
                    yield from self._operational_lots(products, fixed)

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
            more = first.demand > first.good_rate * (1 + 1e-12)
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

    def _cycle_basis(self, products: list[Product], fixed: Line | None) -> Iterator[Remark]:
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
        for key in ("setup_cost", "holding_cost"):
            if not any(getattr(product, key) for product in products):
                remedy = (
                    "lot_size, or the line's cycle_time" if len(products) == 1 else "the line's cycle_time"
                )
                cause = "is 0, which leaves no economic lot size"
                published = self._problem.formulation == "published"
                yield Remark(products[0], key, cause if published else f"{cause}; give {remedy}")

    def _published_lot(self, product: Product) -> Iterator[Remark]:
        lot = published_lot(product)
        spare = lot / product.demand - lot / product.good_rate
        if product.setup_time > spare * (1 + _SAME):
            setup, room = two_figures(product.setup_time, spare)
            cause = f"{setup} {self._unit}s does not fit the {room} {self._unit}s that its cycle leaves free"
            yield Remark(product, "setup_time", cause)
        yield from self._lot(product, lot)

    def _operational_lots(self, products: list[Product], fixed: Line | None) -> Iterator[Remark]:
        shortest, first = shortest_cycle(products), products[0]
        if fixed and fixed.cycle_time < shortest * (1 - _SAME):
            given, least = two_figures(fixed.cycle_time, shortest)
            cause = f"{given} {self._unit}s leaves no room for the setups; the least is {least} {self._unit}s"
            yield Remark(fixed, "cycle_time", cause)
            return
        if not fixed and first.lot_size and first.lot_size < shortest * first.demand * (1 - _SAME):
            given, least = two_figures(first.lot_size, shortest * first.demand)
            yield Remark(first, "lot_size", f"{given} leaves no room for the setup; the least is {least}")
            return
        cycle = ideal_cycle(products, fixed.cycle_time if fixed else None, self._problem.whole_units)
        for product, lot, exact in zip(products, cycle.lots, cycle.unrounded_lots, strict=True):
            if abs(lot - exact) > _NOTABLE_ROUNDING * exact:
                cause = (
                    f"rounding to whole units moves its lot from {figure(exact, 4)} to {figure(lot)}, "
                    f"by {_percent(abs(lot / exact - 1))}"
                )
                yield Remark(product, "", cause, "lots are moved by over 2% in rounding")
            yield from self._lot(product, lot)

    def _lot(self, product: Product, lot: float) -> Iterator[Remark]:
        whole = self._problem.whole_units
        if not _SMALLEST_LOT <= lot <= (_LARGEST_WHOLE_LOT if whole else _LARGEST_LOT):
            size = "large" if lot > 1 else "small"
            cause = f"its ideal lot of {figure(lot)} is too {size} to compute with; check its costs and rates"
            yield Remark(product, "", cause)
            return
        if (index := self._stop_of.get(product.name)) is None:
            return
        stop = self.stops[index]
        if abs(stop.produced - lot) <= _SAME * lot:
            self.stops[index] = replace(stop, produced=lot)
        elif stop.produced > lot:
            produced, shown = two_figures(stop.produced, lot)
            yield Remark(stop, "produced", f"{produced} is more than the lot of {shown}")
        elif whole and stop.produced % 1 > 0:
            cause = f"{figure(stop.produced)} is not a whole number; the last unit counts as part-made"
            yield Remark(stop, "produced", cause, "stops leave a part-made unit")


def _readable(products: list[Product], fixed: Line | None) -> bool:
    total = sum(
        p.demand + p.good_rate + p.setup_time + p.setup_cost + p.holding_cost + (p.lot_size or 0)
        for p in products
    )
    return not math.isnan(total + (fixed.cycle_time if fixed else 0))


def _percent(share: float) -> str:
    return f"{figure(round(100 * share, 1))}%"
