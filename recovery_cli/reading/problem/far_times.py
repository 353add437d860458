"""Questions the due times that lie far beyond all the work of an order book."""

from collections.abc import Mapping, Sequence

from recovery_cli.core.problem import Order, Product
from recovery_cli.core.wording import figure, quoted
from recovery_cli.reading.problem.draft import Draft, is_bare_time
from recovery_cli.reading.schema.moments import Dated

_TIMES_THE_WORK = 20
_YEARS = 3


def warn_of_far_due_times(draft: Draft, orders: Sequence[Order], products: Mapping[str, Product]) -> None:
    clock = draft.reading.clock
    if clock is None:
        return
    work = sum(_work(order, products[order.product]) for order in orders if order.product in products)
    for order in orders:
        values = draft.source(order)
        is_bare = is_bare_time(values, "due")
        if not (is_bare or isinstance(values.get("due"), Dated)):
            continue
        usual = clock.convert(1, "quarter") if is_bare else clock.convert(_YEARS, "year")
        if abs(values["due"]) > max(usual, _TIMES_THE_WORK * work):
            cause = (
                f"{quoted(values.entry['due'])} is {figure(abs(values['due']), 3)} {clock.time_unit}s "
                f"{'after' if values['due'] > 0 else 'before'} the stop, though all orders take about "
                f"{figure(work, 3)}; {'add a unit, or write a date' if is_bare else 'check the year'}"
            )
            draft.findings.warn(*values.at("due"), cause, "due times are far off")


def _work(order: Order, product: Product) -> float:
    """Roughly: without setups, scrap and waits."""
    steps = order.steps or product.steps
    rates = [step.production_rate for step in steps] or [product.production_rate]
    timed = sum((step.time or 0) * max(order.quantity / (step.batch or order.quantity), 1) for step in steps)
    return timed + sum(order.quantity / rate for rate in rates if rate)
