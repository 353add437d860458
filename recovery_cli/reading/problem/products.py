"""Makes the products and lines of a draft."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.problem import Product
from recovery_cli.core.routing import OtherLine
from recovery_cli.core.size_limits import list_limit
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.document import FROM_COMMAND_LINE, Entry, Items, Place
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.ranges import settle_ranges
from recovery_cli.reading.schema.keys import NEEDED_WITH_ORDERS, OTHER_LINE, PRODUCT
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.quantities import ShareOfCost

_OPERATIONAL_ONLY = (
    *("line", "lot_size", "min_fill_rate", "stock", "min_lot", "lot_multiple", "also_on", "one_tool"),
    *("rework_share", "rework_rate", "rework_cost"),
)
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


def build_products(draft: Draft) -> ProductList:
    findings, defaults = draft.findings, draft.defaults
    draft.refuse_if_published(defaults, *_OPERATIONAL_ONLY)
    draft.refuse_both(defaults, "price", "markup")
    plant = ProductList([], {}, set(), isinstance(draft.top.get("products"), Items))
    _read_other_lines(draft, defaults)
    shared = settle_ranges(draft, defaults, PRODUCT, "defaults", "")
    seen: dict[str, Values] = {}
    for values in draft.entries("products", PRODUCT, "name"):
        draft.refuse_if_published(values, *_OPERATIONAL_ONLY)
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
        product = _product(draft, values)
        plant.all_named &= bool(name) and not values.failed & {"line", "also_on"}
        if name:
            plant.products.append(draft.traced(product, values))
            draft.ranges += own_ranges
    for spread in shared:
        takers = [p.name for p in plant.products if takes_default(draft.source(p), spread.field)]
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
    rivals = ("price", "markup") if key in ("price", "markup") else (key,)
    return not any(map(values.given, rivals))


def _product(draft: Draft, values: Values) -> Product:
    required = NEEDED_WITH_ORDERS if draft.has_orders else None
    PRODUCT.report_missing(values, draft.findings, draft.defaults, required)
    _read_other_lines(draft, values)
    draft.refuse_both(values, "price", "markup")
    fields: dict[str, Any] = _UNUSED_WITH_ORDERS | draft.defaults.with_nan()
    if not takes_default(values, "price"):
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
    if "also_on" in fields:
        # A list of all the lines that can make it may well name its own.
        own, others = OtherLine(line=fields["line"]), fields["also_on"]
        fields["also_on"] = tuple(o for o in others if o != own) if isinstance(others, tuple) else ()
    return Product(**fields)


def _read_other_lines(draft: Draft, values: Values) -> None:
    """Puts `OtherLine`s in place of what is written under `also_on`."""
    if "also_on" not in values:
        return
    values["also_on"] = _as_entries(values["also_on"], values.entry)
    most, too_many = list_limit("also_on")
    if len(values["also_on"]) > most:
        draft.findings.error(*values.at("also_on"), too_many)
        values["also_on"] = Items()
    others: dict[str, OtherLine] = {}
    for entry in draft.entries("also_on", OTHER_LINE, "line", within=values):
        OTHER_LINE.report_missing(entry, draft.findings)
        if "line" not in entry:
            values.failed |= {"also_on"}
        elif entry["line"] in others:
            draft.findings.error(*entry.at("line"), f"{quoted(entry['line'])} is listed twice")
        else:
            others[entry["line"]] = draft.traced(OtherLine(**entry.with_nan()), entry)
    values["also_on"] = tuple(others.values())


class _NamedLine(Entry):
    """A name under `also_on`. Its place is that of the key, which may be a cell."""

    __slots__ = ("_place",)

    def __init__(self, name: str, place: Place) -> None:
        super().__init__(place[0], FROM_COMMAND_LINE)
        self["line"], self._place = name, place

    def where(self, key: str = "") -> Place:
        return self._place


def _as_entries(written: Any, product: Entry) -> Items:
    if isinstance(written, str):
        written = [name.strip() for name in re.split("[,;|\n]", written) if name.strip()]
    items = Items()
    for item in written if isinstance(written, list) else [written]:
        entry = _NamedLine(item, product.where("also_on")) if isinstance(item, str) else item
        items.add(entry, product.lines.get("also_on", product.line))
    return items
