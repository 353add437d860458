"""A random shop with a book of orders, which would all be on time but for the stop."""

import math
import random

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_ORDERS
from recovery_cli.studies.generating.file_text import document_text, rounded
from recovery_cli.studies.generating.shop import (
    WEEK,
    Entry,
    Shop,
    draw_downtime,
    draw_shifts,
    draw_shop,
    good_rate,
    pick,
    whole_pallets,
)

DEFAULT_ORDERS_A_LINE = 20


def order_book_text(seed: int, index: int, orders: int = 40, products: int = 8, per_line: int = 4) -> str:
    """One problem file, with the orders spread evenly over the lines. Raises InputError."""
    draw = random.Random(f"orders/{seed}/{index}")
    shop = draw_shop(products, per_line, draw)
    if not len(shop.lines) <= orders <= MAX_ORDERS:
        cause = f"must be from {len(shop.lines):,}, one for each line, to {MAX_ORDERS:,}, not {orders:,}"
        raise InputError(Diagnostic(cause, key="--orders"))
    book, lines = [], []
    for number, (name, own) in enumerate(shop.lines.items()):
        queue = _draw_queue(shop, own, len(range(number, orders, len(shop.lines))), draw)
        shifts = draw_shifts(own, math.ceil(queue[-1]["due"] / WEEK), draw)
        lines.append({"name": name, "set_up_for": queue[0]["product"], "overtime": shifts})
        book += queue
    return document_text(
        {
            "name": f"Random order book {index}, seed {seed}",
            "time_unit": "hour",
            "allow": "all",
            "products": shop.products,
            "orders": [{"name": f"O{number}", **order} for number, order in enumerate(book, 1)],
            "lines": lines,
            "changeovers": list(shop.changeovers.values()),
            "disruptions": [{"line": line, "downtime": draw_downtime(draw)} for line in shop.stopped_lines],
        }
    )


def _draw_queue(shop: Shop, products: list[Entry], count: int, draw: random.Random) -> list[Entry]:
    """One line's orders, with dates around the times that they would have in this order."""
    queue: list[Entry] = []
    now = 0.0
    for _ in range(count):
        product = pick(products, draw)
        if queue and queue[-1]["product"] != product["name"]:
            now += shop.changeovers[queue[-1]["product"], product["name"]]["time"]
        quantity = whole_pallets(product, draw.uniform(4, 16) * good_rate(product))
        start, now = now, now + quantity / good_rate(product)
        order = {
            "product": product["name"],
            "quantity": quantity,
            "due": math.ceil(now + draw.uniform(0, 24)),
        }
        if draw.random() < 0.25 and (release := math.floor(start - draw.uniform(8, 60))) > 0:
            order["release"] = release
        queue.append(order | draw_terms(product, draw))
    return queue


def draw_terms(product: Entry, draw: random.Random) -> Entry:
    """Some orders cost more when late, and some must ship whole."""
    dearer = {"backorder_cost": rounded(4 * product["backorder_cost"], 3)} if draw.random() < 0.2 else {}
    return dearer | ({"partial": False} if draw.random() < 0.2 else {})
