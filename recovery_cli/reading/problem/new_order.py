"""An order that is asked about, and is in no file."""

import datetime as dt
from itertools import count
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Order, Problem
from recovery_cli.core.size_limits import MAX_WEEKS_AHEAD
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.reading.schema.keys import ORDER
from recovery_cli.reading.schema.moments import Dated, is_date_alone
from recovery_cli.reading.values.quantities import Reading


def new_order(
    problem: Problem,
    product: str,
    quantity: float | str,
    due: float | str | dt.date | None,
    price: float | str | None,
) -> Order:
    """Texts are read as in the problem file. Raises an InputError whose key is the argument at fault."""
    if not problem.orders:
        raise InputError(
            Diagnostic("is a rotation; a new order needs an order book to go into", problem.file)
        )
    products = {each.name: each for each in problem.products}
    if product not in products:
        raise InputError(
            Diagnostic(f"unknown product {quoted(product)}{suggestion(product, products)}", key="product")
        )
    if not (products[product].line or products[product].steps):
        raise InputError(Diagnostic(f"{quoted(product)} has no line or steps of its own", key="product"))
    units, when = _read(problem, "quantity", quantity), _read(problem, "due", due)
    if problem.whole_units and units % 1:
        raise InputError(Diagnostic(f"{figure(units)} is not a whole number", key="quantity"))
    if when is not None and abs(when) > problem.clock.convert(MAX_WEEKS_AHEAD, "week"):
        raise InputError(Diagnostic(f"lies more than {MAX_WEEKS_AHEAD} weeks from the stop", key="due"))
    due_at: dt.date | None = None
    if isinstance(when, Dated):
        due_at = when.moment.date() - dt.timedelta(1) if is_date_alone(str(due)) else when.moment
    taken = {order.name for order in problem.orders}
    return Order(
        name=next(name for n in count(1) if (name := "NEW" if n == 1 else f"NEW-{n}") not in taken),
        product=product,
        quantity=float(units),
        due=None if when is None else float(when),
        due_at=due_at,
        price=_read(problem, "price", price),
        firm=due is not None,
    )


def _read(problem: Problem, key: str, value: float | str | dt.date | None) -> Any:
    if value is None:
        return None
    is_number = not isinstance(value, str | dt.date)
    reading = Reading("declared ." if is_number else "unknown", problem.clock, problem.currency)
    reading.whole_units = problem.whole_units
    try:
        return ORDER.keys[key].kind.read(str(value), reading)
    except ValueError as error:
        raise InputError(Diagnostic(str(error), key=key)) from None
