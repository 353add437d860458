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
        yield from _setups_at_the_stop(problem, plant)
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
    dated = {order.product for order in problem.orders if order.due is not None and not problem.use_stock}
    for product in problem.products:
        if product.stock and product.name in dated:
            cause = (
                "is not used for the orders that have a due time; write use_stock: true to serve them from it"
            )
            yield Remark(product, "stock", cause, "stocks are not used")


def _setups_at_the_stop(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    queues: dict[str, list[Order]] = {}
    for order in problem.orders:
        if order.product in plant.products and not (order.steps or plant.products[order.product].steps):
            queues.setdefault(order.line or plant.products[order.product].line, []).append(order)
    stated = {line.name: line for line in problem.lines if line.set_up_for}
    for name, queue in queues.items():
        if not (begun := [order for order in queue if order.produced > 0]):
            continue
        first = begun[0]
        if first is queue[0]:
            if name in stated and first.product != stated[name].set_up_for:
                cause = (
                    f"is not used, because order {quoted(first.name)} is begun, of {quoted(first.product)}"
                )
                yield Remark(stated[name], "set_up_for", cause, NO_EFFECT)
        elif name not in stated and any(order.product != first.product for order in begun):
            cause = (
                f"several orders on {quoted(name)} are begun, and it is taken to be set up for this one; "
                "give the line a set_up_for if it is not"
            )
            yield Remark(first, "produced", cause, "lines have several begun orders")
