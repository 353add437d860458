"""Warns of keys that can do nothing, because whoever wrote one expects it to."""

from collections.abc import Iterator

from recovery_cli.core.problem import LEVERS, Line, Order, Problem
from recovery_cli.core.wording import quoted
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT, Remark


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    yield from _levers(problem, plant)
    yield from _changeovers(problem, plant)
    yield from _rework(problem)
    if problem.orders:
        yield from _rotation_keys(problem, plant)
    for line in problem.lines:
        if (
            line.cycle_time
            and line.name in plant.lines
            and (problem.orders or line.name not in plant.by_line)
        ):
            cause = "orders replace the rotation" if problem.orders else "a spare line has no rotation"
            yield Remark(line, "cycle_time", f"is not used, because {cause}", NO_EFFECT)


def _levers(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    movable = any(product.also_on for product in problem.products)
    movable |= any(len(plant.lines_for(step)) > 1 for step in plant.steps)
    offering = next((line for line in problem.lines if line.offers_overtime), None)
    lists: list[Line | None] = [None, *(line for line in problem.lines if line.allow)]
    for line in lists:
        allow = problem.allow if line is None else line.allow or ()
        # With `all`, a planner asks for whatever helps.
        if allow == LEVERS:
            continue
        if "move" in allow and not movable:
            reason = "no step has also_on or a group" if plant.steps else "no product has also_on"
            yield Remark(line, "allow", f"move can do nothing, because {reason}", NO_EFFECT)
        if "overtime" in allow and not (offering if line is None else line.offers_overtime):
            reason = "no line offers any" if line is None else "the line offers none"
            cause = f"overtime can do nothing, because {reason}"
            yield Remark(
                line, "allow", f"{cause}; list the extra shifts under lines, with overtime", NO_EFFECT
            )


def _changeovers(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    """A full matrix holds pairs that never meet, so only an entry for one line is judged alone."""
    used = False
    for entry in problem.changeovers:
        pair = entry.from_product, entry.to_product
        if (used and entry.line is None) or not all(name in plant.products for name in pair):
            used = True
        elif entry.line is None:
            used = not set(plant.lines_of(pair[0])).isdisjoint(plant.lines_of(pair[1]))
        elif entry.line in plant.lines:
            used = True
            if unable := next((name for name in pair if entry.line not in plant.lines_of(name)), None):
                cause = f"is not used, because {quoted(entry.line)} does not make {quoted(unable)}"
                yield Remark(entry, "line", cause, "changeovers are not used")
    if problem.changeovers and not used:
        cause = "are not used, because their products share no line; give the products a line"
        yield Remark(None, "changeovers", cause, NO_EFFECT)


def _rework(problem: Problem) -> Iterator[Remark]:
    if any(product.rework_share for product in problem.products):
        return
    for key in ("rework_rate", "rework_cost"):
        if product := next((product for product in problem.products if getattr(product, key)), None):
            yield Remark(product, key, "has no effect without rework_share", NO_EFFECT)


def _rotation_keys(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    if sized := next((product for product in problem.products if product.lot_size), None):
        yield Remark(sized, "lot_size", "is not used, because each order has its quantity", NO_EFFECT)
    dated = {order.product for order in problem.orders}
    dated -= {order.product for order in problem.orders if order.due is None}
    for product in problem.products:
        if product.stock and product.name in dated:
            cause = (
                "is not used, because all its orders have a due time; take what stock covers off the orders"
            )
            yield Remark(product, "stock", cause, "stocks are not used")
    first: dict[str, Order] = {}
    for order in problem.orders:
        if order.product in plant.products:
            first.setdefault(order.line or plant.products[order.product].line, order)
    for line in problem.lines:
        begun = first.get(line.name)
        if line.set_up_for and begun and begun.produced > 0 and begun.product != line.set_up_for:
            cause = f"is not used, because order {quoted(begun.name)} is begun, of {quoted(begun.product)}"
            yield Remark(line, "set_up_for", cause, NO_EFFECT)
