"""Whether a problem's values fit together. Knows nothing of files.

While a file is being read, a value that was refused stands as NaN. Every check lets NaN pass, so
the other faults can be reported in the same run.
"""

import math
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from recovery_cli.core import size_limits
from recovery_cli.core.cycle import group_by_line
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import LaterStop, Line, Problem, Product, Stop
from recovery_cli.core.wording import figure, quoted, suggestion, two_figures
from recovery_cli.reading.files.findings import MOST_ERRORS, label
from recovery_cli.reading.problem.line_checks import SAME, LineReview
from recovery_cli.reading.problem.remarks import Remark, Subject
from recovery_cli.reading.schema.keys import DEPRECIATION, DISRUPTION, LIMITS, LINE, PROBLEM, PRODUCT
from recovery_cli.reading.schema.kinds import LARGEST_SUM, Amount
from recovery_cli.reading.schema.sections import Section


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
    by_line = {
        line: [problem.products[index] for index in indices]
        for line, indices in group_by_line(problem.products).items()
    }
    lines = LineReview(problem, by_line)
    remarks = [
        *_sizes(problem),
        *islice(_references(problem, by_line) if all_named else (), MOST_ERRORS + 1),
        *(() if problem.orders else lines.remarks()),
        *_money(problem),
    ]
    return replace(problem, stops=tuple(lines.stops)), remarks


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
        if product.demand == 0 and not problem.orders:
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
            started = 1 / product.good_share
            cost = (product.unit_cost + product.inspection_cost) * started
            cost += product.rejection_cost * (started - 1)
            cost += product.rework_cost * product.mended_share * started
            if product.price < cost * (1 - SAME):
                price, cost_shown = two_figures(product.price, cost)
                cause = f"the price, {price}, is below the cost of a good unit, {cost_shown}"
                key = "price" if product.markup is None else "markup"
                yield Remark(product, key, cause, "products sell below their cost")
        if depreciation is None or not depreciation.b > 0:
            continue
        if product.setup_cost == 0:
            yield Remark(product, "setup_cost", "must be above 0, because depreciation divides by it")
        elif -depreciation.b * math.log(product.setup_cost) > math.log(LARGEST_SUM):
            cause = f"makes the depreciation of {quoted(product.name)} too large to compute with"
            yield Remark(None, "depreciation.b", cause)


def _references(problem: Problem, by_line: dict[str, list[Product]]) -> Iterator[Remark]:
    by_name = {product.name: product for product in problem.products}
    lines = dict.fromkeys([*by_line, *(o.line for product in problem.products for o in product.also_on)])
    for order in problem.orders:
        if order.product not in by_name:
            yield Remark(order, "product", f"unknown product {quoted(order.product)}")
    stopped: dict[str, Stop] = {}
    for stop in () if problem.orders else problem.stops:
        product = by_name.get(stop.product)
        if product is None:
            yield Remark(stop, "product", _unknown_product(stop.product, by_name, by_line))
        elif (first := stopped.setdefault(product.line, stop)) is not stop:
            cause = (
                f"line {quoted(product.line)} already stops while making {quoted(first.product)}; "
                "a line has one first stop, and a later one needs at"
            )
            yield Remark(stop, "product", cause)
    for line in problem.lines:
        if line.name not in lines:
            yield Remark(line, "name", _unknown_line(line.name, by_name, by_line))
    for later in problem.later_stops:
        if later.line not in lines:
            yield Remark(later, "line", _unknown_line(later.line, by_name, by_line))
    spellings: dict[str, str] = {}
    for name, products in by_line.items():
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        if name not in by_name and (other := spellings.setdefault(plain, name)) != name:
            cause = f"{quoted(name)} and {quoted(other)} are planned as two lines"
            yield Remark(products[0], "line", cause, "lines are spelled nearly alike")


def _unknown_product(name: str, by_name: dict[str, Product], by_line: Collection[str]) -> str:
    if name in by_line:
        return f"{quoted(name)} is a line; name the product that it was making"
    return f"unknown product {quoted(name)}{suggestion(name, by_name)}"


def _unknown_line(name: str, by_name: dict[str, Product], by_line: Collection[str]) -> str:
    if name in by_name:
        return f"{quoted(name)} is a product; its line is {quoted(by_name[name].line)}"
    return f"unknown line {quoted(name)}{suggestion(name, by_line)}"
