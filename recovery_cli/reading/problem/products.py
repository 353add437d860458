"""Makes the products and lines of a draft."""

import math
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.problem import Product
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.orders import OrderBook
from recovery_cli.reading.problem.ranges import settle_ranges
from recovery_cli.reading.problem.routing.other_lines import read_other_lines, single_lines
from recovery_cli.reading.problem.routing.steps import Routings, refuse_beside_steps
from recovery_cli.reading.schema.keys import PRODUCT
from recovery_cli.reading.schema.routing_keys import STEP_ONLY
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.quantities import ShareOfCost

_OPERATIONAL_ONLY = (
    *("line", "lot_size", "min_fill_rate", "stock", "min_lot", "lot_multiple", "also_on", "one_tool"),
    *("rework_share", "rework_rate", "rework_cost", "family"),
)
_RIVALS = (("price", "markup"), ("production_rate", "time"))
_UNUSED_WITH_ORDERS = {"demand": 0.0, "setup_cost": 0.0, "holding_cost": 0.0}


@dataclass(slots=True)
class ProductList:
    products: list[Product]
    left_out: dict[str, str]
    """The line of each product that has no demand."""
    idle_lines: set[str]
    """Lines that have only such products."""
    all_named: bool
    """False if a name could not be read, so that no other name can be called unknown."""
    groups: dict[str, tuple[str, ...]]


def build_products(draft: Draft, routings: Routings) -> ProductList:
    findings, defaults = draft.findings, draft.defaults
    draft.refuse_if_published(defaults, *_OPERATIONAL_ONLY)
    for pair in _RIVALS:
        draft.refuse_both(defaults, *pair)
    plant = ProductList([], {}, set(), isinstance(draft.top.get("products"), Items), routings.groups)
    draft.refuse_in_rotation(defaults, "steps", *STEP_ONLY)
    read_other_lines(draft, defaults)
    shared = settle_ranges(draft, defaults, PRODUCT, "defaults", "")
    seen: dict[str, Values] = {}
    for values in draft.entries("products", PRODUCT, "name"):
        draft.refuse_if_published(values, *_OPERATIONAL_ONLY)
        draft.refuse_in_rotation(values, "steps", *STEP_ONLY)
        if "name" in defaults and not values.given("name"):
            values["name"] = defaults["name"]
        name = values.get("name")
        if name and draft.is_repeat(values, seen):
            continue
        own_ranges = settle_ranges(draft, values, PRODUCT, f"products.{name}", name or "")
        demand = (values if values.given("demand") else defaults).get("demand")
        if name and demand == 0 and not draft.has_orders:
            plant.left_out[name] = values.get("line") or defaults.get("line") or name
            findings.warn(*values.at("demand"), "is 0, so the product is left out", "products have no demand")
            continue
        product = _product(draft, values, routings)
        plant.all_named &= bool(name) and not values.failed & {"line", "also_on"}
        if name:
            plant.products.append(draft.traced(product, values))
            draft.ranges += own_ranges
    for spread in shared:
        takers = [p.name for p in plant.products if _takes_range(p, draft.source(p), spread.field)]
        if takers:
            draft.ranges.append(replace(spread, targets=tuple(takers)))
    if plant.all_named and not plant.products:
        plant.all_named = False
        findings.error(*draft.top.at("products"), "none has any demand" if seen else "lists no product")
    in_use = {product.line for product in plant.products}
    in_use.update(other.line for product in plant.products for other in product.also_on)
    plant.idle_lines = set(plant.left_out.values()) - in_use
    return plant


def takes_default(values: Values, key: str) -> bool:
    if key == "produced" and values.given("done"):
        return False
    return not any(map(values.given, next((pair for pair in _RIVALS if key in pair), (key,))))


def _takes_range(product: Product, values: Values, key: str) -> bool:
    is_own_step = bool(product.steps) and product.steps[0].name is None
    return takes_default(values, key) and (is_own_step or key not in STEP_ONLY)


def _product(draft: Draft, values: Values, routings: Routings) -> Product:
    """With orders, whether it needs a rate and a price is known only once they are read."""
    required = ("name", "unit_cost") if draft.has_orders else None
    PRODUCT.report_missing(values, draft.findings, draft.defaults, required)
    read_other_lines(draft, values)
    fields: dict[str, Any] = _UNUSED_WITH_ORDERS | draft.defaults.with_nan()
    for pair in _RIVALS:
        draft.refuse_both(values, *pair)
        for key in () if takes_default(values, pair[0]) else pair:
            fields.pop(key, None)
    fields |= values.with_nan()
    if "markup" in fields:
        fields["price"] = fields["markup"] * fields["unit_cost"]
    elif "price" not in fields:
        fields["price"] = math.nan
        if not draft.has_orders:
            report_no_price(draft, values)
    if isinstance(fields["holding_cost"], ShareOfCost):
        fields["holding_share"] = float(fields["holding_cost"])
        fields["holding_cost"] = fields["holding_share"] * fields["unit_cost"]
    if not isinstance(fields.get("line"), str):
        fields["line"] = fields["name"]
    if not isinstance(fields.get("also_on"), tuple):
        fields["also_on"] = ()
    steps = routings.of_product(values, fields) if draft.has_orders else ()
    if steps:
        fields |= {"line": "", "production_rate": 0.0, "also_on": ()}
    elif fields["also_on"]:
        fields["also_on"] = single_lines(draft, fields["also_on"], fields["line"], {})
    fields.setdefault("production_rate", math.nan)
    for key in fields.keys() & STEP_ONLY.keys():
        del fields[key]
    fields["steps"] = steps
    return Product(**fields)


def report_no_price(draft: Draft, values: Values) -> None:
    if cause := values.entry.blank("price"):
        draft.findings.error(*values.at("price"), f"{cause}; give a price or a markup")


def settle_needs(draft: Draft, plant: ProductList, book: OrderBook) -> None:
    """A product needs no rate if its orders have their own steps, and no price if none is sold at it."""
    has_own_steps = any(order.steps for order in book.orders)
    has_steps = has_own_steps or any(product.steps for product in plant.products)
    sold = {order.product for order in book.orders if order.name not in book.parts and order.price is None}
    for index, product in enumerate(plant.products):
        values = draft.source(product)

        def lacks(*keys: str, values: Values = values) -> bool:
            return not any(values.given(key) or draft.defaults.given(key) for key in keys)

        changes: dict[str, Any] = {}
        if lacks("production_rate", "time", "steps"):
            if has_own_steps and product.name not in book.by_routing_of_product:
                changes |= {"line": "", "production_rate": 0.0, "also_on": ()}
                refuse_beside_steps(draft, values, "its orders")
            else:
                PRODUCT.report_missing(values, draft.findings, required=("production_rate",))
        if lacks("price", "markup"):
            if (has_steps or book.parts) and product.name not in sold:
                changes["price"] = 0.0
            else:
                report_no_price(draft, values)
        if changes:
            plant.products[index] = draft.traced(replace(product, **changes), values)
