"""Makes the orders of a draft."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from recovery_cli.core.problem import Order, Product
from recovery_cli.core.wording import figure, listed, quoted, suggestion
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.far_times import warn_of_far_due_times
from recovery_cli.reading.problem.resources.lists import Resources
from recovery_cli.reading.problem.routing.progress import read_progress
from recovery_cli.reading.problem.routing.steps import Routings
from recovery_cli.reading.schema.hints import shortened_hint
from recovery_cli.reading.schema.keys import ORDER
from recovery_cli.reading.schema.moments import Dated, is_date_alone
from recovery_cli.reading.schema.sections import Values
from recovery_cli.reading.values.unit_words import GOODS_WORDS

_PIECES = "pieces"


class OrderBook:
    def __init__(
        self, draft: Draft, products: Mapping[str, Product], routings: Routings, resources: Resources
    ) -> None:
        self._draft, self._routings, self._resources = draft, routings, resources
        self.orders: list[Order] = []
        """Without the complete ones."""
        self.by_routing_of_product: set[str] = set()
        """The products of the orders that have no steps of their own."""
        seen: dict[str, Values] = {}
        own_units = draft.goods_units()
        by_unit: defaultdict[str, list[Values]] = defaultdict(list)
        for values in draft.entries("orders", ORDER, "name"):
            ORDER.report_missing(values, draft.findings)
            if "name" not in values or draft.is_repeat(values, seen) or "product" not in values:
                continue
            by_unit[draft.reading.goods_unit or _PIECES].append(values)
            if order := self._order(values, products.get(values["product"])):
                self.orders.append(draft.traced(order, values))
        _warn_of_unconverted(draft, by_unit, own_units)
        warn_of_far_due_times(draft, self.orders, products)
        self.names = set(seen)
        """With the complete ones."""
        self.parts = {part for values in seen.values() for part in values.get("after", ())}
        if self.parts:
            self._settle_parts(seen)

    def _order(self, values: Values, product: Product | None) -> Order | None:
        draft = self._draft
        fields: dict[str, Any] = values.with_nan()
        fields |= {"line": values.get("line"), "after": values.get("after", ()), "truck": values.get("truck")}
        fields["customer"] = values.get("customer")
        fields |= {"steps": self._routings.of_order(values) if values.given("steps") else (), "done": ()}
        if product and "steps" not in values.failed:
            fields |= read_progress(draft, values, fields["steps"], product, self._routings.groups)
        if fields.get("produced", 0) >= fields["quantity"]:
            made = f"{figure(fields['produced'])} of {figure(fields['quantity'])} made"
            draft.findings.warn(
                *values.at(), f"is complete ({made}), so it is left out", "orders are complete"
            )
            return None
        if not values.given("steps"):
            self.by_routing_of_product.add(values["product"])
        self._routings.note_ranges(values, copied=bool(fields["steps"]) and not values.given("steps"))
        if "truck" in values and not self._resources.knows("truck", values["truck"], values, "truck"):
            fields["truck"] = None
        for key in values.keys() & {"release", "due"}:
            draft.warn_of_time_of_day(values, key)
            draft.refuse_day_number(values, key)
            fields[key] = float(fields[key])
        if isinstance(due := values.get("due"), Dated):
            alone = is_date_alone(values.entry["due"])
            fields["due_at"] = due.moment.date() - timedelta(1) if alone else due.moment
        if fields.get("release", 0) < 0:
            fields["release"] = 0.0
        elif isinstance(release := values.get("release"), Dated):
            fields["release_at"] = release.moment
        return Order(**fields)

    def _settle_parts(self, seen: Mapping[str, Values]) -> None:
        """An order waits for no part that is complete, and for none at all once it has begun."""
        draft, open_orders = self._draft, {order.name for order in self.orders}
        for index, order in enumerate(self.orders):
            values = draft.source(order)
            for part in order.after:
                if part not in seen:
                    cause = f"unknown order {quoted(part)}{shortened_hint(part) or suggestion(part, seen)}"
                    draft.findings.error(*values.at("after"), cause)
            first = order.done[0] if order.done else None
            begun = order.produced > 0 or (
                first and (first.quantity > 0 or first.time_left is not None or first.line)
            )
            after = () if begun else tuple(part for part in order.after if part in open_orders)
            if after != order.after:
                self.orders[index] = draft.traced(replace(order, after=after), values)


def _warn_of_unconverted(
    draft: Draft, by_unit: Mapping[str, list[Values]], own_units: Mapping[str | int, str]
) -> None:
    """A book that has one unit throughout is counted in that, unless a product says that it is pieces."""
    for unit, orders in by_unit.items():
        # `dozen`, `TH` and `1000 pcs` may well stand for many of the product's units.
        unsettled = (_PIECES,) if len(by_unit) == 1 and unit in GOODS_WORDS.values() else ("", _PIECES)
        doubtful = [values for values in orders if own_units[values["product"]] in unsettled]
        if doubtful and unit != _PIECES:
            names = listed([quoted(values["name"]) for values in doubtful], most=8)
            cause = (
                f"is in {quoted(unit)} for {names}, and is not converted: each counts as one unit of the "
                "product. If that is right, name the unit in the product's production_rate"
            )
            draft.findings.warn(doubtful[0].entry.where("quantity"), "quantity", cause, "units are unsettled")
