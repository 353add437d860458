"""Whether prices cover costs, and depreciation can be worked out."""

import math
from collections.abc import Iterator

from recovery_cli.core.problem import Order, Problem, Product
from recovery_cli.core.wording import quoted, two_figures
from recovery_cli.reading.problem.checks.remarks import SAME, Remark
from recovery_cli.reading.schema.kinds import LARGEST_SUM


def remarks(problem: Problem) -> Iterator[Remark]:
    parts = {part for order in problem.orders for part in order.after}
    at_list_price = [order for order in problem.orders if order.price is None]
    sold = {order.product for order in at_list_price if order.name not in parts}
    built_in = {order.product for order in at_list_price} - sold
    for product in problem.products:
        if not problem.orders or product.name in sold or (product.price and product.name in built_in):
            yield from _below_cost(product, "price" if product.markup is None else "markup", product)
        yield from _depreciation(problem, product)
    by_name = {product.name: product for product in problem.products} if problem.orders else {}
    for order in problem.orders:
        if order.product in by_name:
            yield from _below_cost(order, "price", by_name[order.product])


def _below_cost(seller: Product | Order, key: str, product: Product) -> Iterator[Remark]:
    if seller.price is None or not product.good_share > 0:
        return
    started = 1 / product.good_share
    cost = (
        product.unit_cost + product.inspection_cost + product.rework_cost * product.mended_share
    ) * started
    cost += product.rejection_cost * (started - 1)
    if seller.price < cost * (1 - SAME):
        price, cost_shown = two_figures(seller.price, cost)
        cause = f"the price, {price}, is below the cost of a good unit, {cost_shown}"
        yield Remark(
            seller, key, cause, f"{'products' if seller is product else 'orders'} sell below their cost"
        )


def _depreciation(problem: Problem, product: Product) -> Iterator[Remark]:
    depreciation = problem.depreciation
    if depreciation is None or not depreciation.b > 0:
        return
    if product.setup_cost == 0:
        yield Remark(product, "setup_cost", "must be above 0, because depreciation divides by it")
    elif -depreciation.b * math.log(product.setup_cost) > math.log(LARGEST_SUM):
        cause = f"makes the depreciation of {quoted(product.name)} too large to compute with"
        yield Remark(None, "depreciation.b", cause)
