"""Whether each order can be made and has a due time."""

from collections.abc import Iterator

from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import figure, quoted, two_figures
from recovery_cli.reading.problem.checks.remarks import Remark


def remarks(problem: Problem) -> Iterator[Remark]:
    undated = {order.product: order for order in reversed(problem.orders) if order.due is None}
    for product in problem.products:
        for key in ("production_rate", "reliability") if product.line else ("reliability",):
            if (
                product.good_rate_at(product.production_rate if product.line else 1)
                == getattr(product, key)
                == 0
            ):
                yield Remark(product, key, "is 0, so the line makes no good units")
        if product.stock is not None and product.demand == 0 and product.name in undated:
            cause = (
                f"needs a demand, at which the store runs down; or give order "
                f"{quoted(undated[product.name].name)} a due time"
            )
            yield Remark(product, "stock", cause)
    for order in problem.orders:
        if order.produced >= order.quantity:
            produced, quantity = two_figures(order.produced, order.quantity)
            yield Remark(
                order, "produced", f"{produced} leaves nothing to make of the quantity of {quantity}"
            )
        elif problem.whole_units and order.produced % 1 > 0:
            cause = f"{figure(order.produced)} is not a whole number; the last unit counts as part-made"
            yield Remark(order, "produced", cause, "orders have a part-made unit")
        if order.due is not None and order.release > max(order.due, 0):
            cause = "is after its due time, so the order is late in every plan"
            yield Remark(order, "release", cause, "orders are released after they are due")
