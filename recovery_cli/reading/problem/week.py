"""The keys that carry a book from one day to the next: `since`, `freeze`, `open_lines` and `use_stock`."""

from dataclasses import replace

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.issued import usual_change_cost
from recovery_cli.core.problem import Order, Problem
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.reading.files.text import STANDARD_INPUT
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.schema.keys import ALL_LINES, PROBLEM


def time_frozen(draft: Draft) -> float:
    """The top of the file was read before its clock was known."""
    try:
        is_given = draft.top.get("freeze") is not None
        return (
            float(PROBLEM.keys["freeze"].kind.read(draft.top.entry["freeze"], draft.reading))
            if is_given
            else 0.0
        )
    except ValueError as error:
        draft.findings.error(*draft.top.at("freeze"), str(error))
        return 0.0


def lines_to_open(draft: Draft, plant: PlantNames) -> tuple[str, ...]:
    lines: list[str] = []
    for name in draft.top.get("open_lines") or ():
        if name in plant.lines or name in plant.groups:
            lines += plant.groups.get(name, [name])
        elif name.casefold() == ALL_LINES:
            lines += plant.lines
        else:
            hint = suggestion(name, [*plant.lines, *plant.groups, ALL_LINES])
            draft.findings.error(*draft.top.at("open_lines"), f"unknown line {quoted(name)}{hint}")
    return tuple(dict.fromkeys(lines))


def served_from_stock(draft: Draft, problem: Problem) -> Problem:
    """Each product's stock goes to its dated orders, the earliest due first. What is left is its store."""
    stock = {product.name: product.stock for product in problem.products if product.stock is not None}
    orders = {order.name: order for order in problem.orders}
    dated = [order for order in problem.orders if order.due is not None and order.product in stock]
    for order in sorted(dated, key=lambda order: (order.due, str(order.due_at))):
        lacking, there = order.quantity - order.produced, stock[order.product]
        units = min(_not_begun(order), there // 1 if problem.whole_units and there < lacking else there)
        if units <= 0 or (units < lacking and not order.partial):
            continue
        stock[order.product] -= units
        if units < lacking:
            orders[order.name] = replace(order, quantity=order.quantity - units)
            cause = f"takes {figure(units)} from stock, so it is planned as {figure(order.quantity - units)}"
        else:
            del orders[order.name]
            cause = f"is served from stock ({figure(units)}), so it is left out"
        draft.findings.warn(*draft.source(order).at(), cause, "orders are served from stock")
    # A problem without orders would be a rotation.
    orders = orders or {order.name: replace(order, produced=order.quantity) for order in problem.orders}
    netted = {order.product for order in dated} - {
        each.product for each in orders.values() if each.due is None
    }
    return replace(
        problem,
        orders=tuple(
            replace(order, after=tuple(part for part in order.after if part in orders))
            for order in orders.values()
        ),
        products=tuple(
            replace(product, stock=None if product.name in netted else stock.get(product.name))
            for product in problem.products
        ),
    )


def _not_begun(order: Order) -> float:
    """Units that have been through a step are finished, so stock cannot stand in for them."""
    return order.quantity - max([order.produced, *(step.quantity for step in order.done)])


def with_issued_plan(draft: Draft, problem: Problem, path: str, named: set[str]) -> tuple[Problem, list[str]]:
    """With the warnings. `named` are the orders in the file, complete ones too."""
    from recovery_cli.reading.plans.issued_plan import read_issued, strangers

    if path in ("", STANDARD_INPUT):
        raise InputError(Diagnostic("needs the path of a saved plan", "--since"))
    try:
        issued, warnings = read_issued(path, problem)
    except InputError as error:
        faults = (
            replace(each, cause=f"{each.cause} (read as the issued plan)") for each in error.diagnostics
        )
        raise InputError(faults) from None
    if draft.top.get("change_cost") is None:
        problem = replace(problem, change_cost=usual_change_cost(problem))
        issued = replace(issued, sets_change_cost=True)
    doubt = strangers(issued, problem, named)
    return replace(problem, issued=issued, inputs=(path,)), [*warnings, *filter(None, [doubt])]
