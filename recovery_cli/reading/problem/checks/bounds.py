"""Whether each value, taken alone, is one that its key allows."""

import math
from collections.abc import Iterable, Iterator

from recovery_cli.core import size_limits
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import figure
from recovery_cli.reading.problem.checks.remarks import Remark, Subject
from recovery_cli.reading.schema import keys
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.resource_keys import CREW, DELIVERY, MATERIAL, TRUCK
from recovery_cli.reading.schema.routing_keys import DONE, OTHER_LINE, STEP
from recovery_cli.reading.schema.sections import Section


def out_of_range(problem: Problem) -> Iterator[Remark]:
    """For a problem that was changed after reading; reading checks these where they are written."""
    yield from _outside(None, [problem], keys.PROBLEM)
    yield from _outside(None, [problem], keys.LIMITS, "limits.")
    yield from _outside(None, [problem.depreciation], keys.DEPRECIATION, "depreciation.")
    steps = [step for p in problem.products for step in p.steps] + [
        s for o in problem.orders for s in o.steps
    ]
    lists: list[tuple[Iterable[Subject], Section]] = [
        (problem.products, keys.PRODUCT),
        ((other for product in problem.products for other in product.also_on), OTHER_LINE),
        (steps, STEP),
        ((other for step in steps for other in step.also_on), OTHER_LINE),
        ((done for order in problem.orders for done in order.done), DONE),
        (problem.crews, CREW),
        (problem.materials, MATERIAL),
        ((delivery for material in problem.materials for delivery in material.deliveries), DELIVERY),
        (problem.trucks, TRUCK),
        (problem.orders, keys.ORDER),
        (problem.changeovers, keys.CHANGEOVER),
        (problem.lines, keys.LINE),
        ((*problem.stops, *problem.later_stops, *problem.resource_stops), keys.DISRUPTION),
    ]
    for subjects, section in lists:
        for subject in subjects:
            yield from _outside(subject, [subject], section)
    for line in problem.lines:
        yield from _outside(line, [*line.overtime, *line.weekly_overtime], keys.EXTRA_SHIFT, "overtime.")
        yield from _outside(line, [c for c in line.closed if not c.starts_at], keys.CLOSURE, "closed.")
    for product in () if problem.orders else problem.products:
        if product.demand == 0:
            yield Remark(product, "demand", "must be above 0")


def _outside(
    subject: Subject, holders: Iterable[object], section: Section, prefix: str = ""
) -> Iterator[Remark]:
    for holder in holders:
        for key, spec in section.keys.items():
            value = getattr(holder, key, None)
            if isinstance(spec.kind, Amount) and isinstance(value, int | float):
                cause = "is not a number" if math.isnan(value) else spec.kind.fault(value)
                if cause:
                    yield Remark(subject, prefix + key, cause)


def too_many_lots(products: int, cycles: float) -> str | None:
    if products * cycles > size_limits.MAX_LOTS:
        return (
            f"{products:,} products × {figure(cycles)} cycles is more than "
            f"the limit of {size_limits.MAX_LOTS:,} lots"
        )
    return None


def sizes(problem: Problem) -> Iterator[Remark]:
    if cause := too_many_lots(len(problem.products), problem.recovery_cycles):
        yield Remark(None, "recovery_cycles", cause)
    if (
        len({stop.at for stop in (*problem.later_stops, *problem.resource_stops)} - {0})
        > size_limits.MAX_LATER_STOPS
    ):
        yield Remark(None, "disruptions", size_limits.TOO_MANY_LATER_STOPS)


def whole_counts(problem: Problem) -> Iterator[Remark]:
    """A plan in whole units could never meet a multiple or an order that is not whole."""
    if not problem.whole_units:
        return
    counts: list[tuple[Subject, str, float]] = [
        *(
            (product, "lot_multiple", product.lot_multiple)
            for product in problem.products
            if product.lot_multiple
        ),
        *((order, "quantity", order.quantity) for order in problem.orders),
    ]
    for subject, key, count in counts:
        if count % 1 > 0:
            cause = f"{figure(count)} is not a whole number; for goods made by weight, set whole_units: false"
            yield Remark(subject, key, cause)
        elif count > size_limits.MAX_WHOLE_COUNT:
            yield Remark(subject, key, f"{figure(count)} is too large to count in whole units")
