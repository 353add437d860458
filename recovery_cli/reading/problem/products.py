"""Makes the products and lines of a draft."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from recovery_cli.core.problem import Line, Product
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.schema.keys import LINE, PRODUCT
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.quantities import ShareOfCost

_OPERATIONAL_ONLY = ("line", "lot_size", "min_fill_rate")


@dataclass(slots=True)
class ProductList:
    products: list[Product]
    lines: list[Line]
    left_out: dict[str, str]
    """The line of each product that has no demand."""
    idle_lines: set[str]
    """Lines that have only such products."""
    all_named: bool
    """False if a name could not be read, so that no other name can be called unknown."""


def build_products(draft: Draft) -> ProductList:
    findings, defaults = draft.findings, draft.defaults
    draft.refuse_if_published(defaults, *_OPERATIONAL_ONLY)
    draft.refuse_both(defaults, "price", "markup")
    plant = ProductList([], [], {}, set(), isinstance(draft.top.get("products"), Items))
    seen: dict[str, Values] = {}
    for values in draft.entries("products", PRODUCT, "name"):
        draft.refuse_if_published(values, *_OPERATIONAL_ONLY)
        if "name" in defaults and not values.given("name"):
            values["name"] = defaults["name"]
        name = values.get("name")
        if name and draft.is_repeat(values, seen):
            continue
        if name and (values if values.given("demand") else defaults).get("demand") == 0:
            plant.left_out[name] = values.get("line") or defaults.get("line") or name
            findings.warn(*values.at("demand"), "is 0, so the product is left out", "products have no demand")
            continue
        product = _product(draft, values)
        plant.all_named &= bool(name) and "line" not in values.failed
        if name:
            plant.products.append(draft.traced(product, values))
    if plant.all_named and not plant.products:
        plant.all_named = False
        findings.error(*draft.top.at("products"), "none has any demand" if seen else "lists no product")
    plant.idle_lines = set(plant.left_out.values()) - {product.line for product in plant.products}
    plant.lines = list(_lines(draft, plant.idle_lines))
    return plant


def _product(draft: Draft, values: Values) -> Product:
    PRODUCT.report_missing(values, draft.findings, draft.defaults)
    draft.refuse_both(values, "price", "markup")
    fields = draft.defaults.with_nan()
    if values.given("price") or values.given("markup"):
        fields.pop("price", None)
        fields.pop("markup", None)
    fields |= values.with_nan()
    if "markup" in fields:
        fields["price"] = fields["markup"] * fields["unit_cost"]
    elif "price" not in fields:
        fields["price"] = math.nan
        if cause := values.entry.blank("price"):
            draft.findings.error(*values.at("price"), f"{cause}; give a price or a markup")
    if isinstance(fields["holding_cost"], ShareOfCost):
        fields["holding_share"] = float(fields["holding_cost"])
        fields["holding_cost"] = fields["holding_share"] * fields["unit_cost"]
    if not isinstance(fields.get("line"), str):
        fields["line"] = fields["name"]
    return Product(**fields)


def _lines(draft: Draft, idle_lines: set[str]) -> Iterator[Line]:
    if draft.published and draft.top.get("lines"):
        draft.findings.error(*draft.top.at("lines"), NOT_PUBLISHED)
        return
    seen: dict[str, Values] = {}
    for values in draft.entries("lines", LINE, "name"):
        LINE.report_missing(values, draft.findings)
        if "name" not in values or draft.is_repeat(values, seen) or values["name"] in idle_lines:
            continue
        if values.given("cycle_time"):
            yield draft.traced(Line(**values.with_nan()), values)
