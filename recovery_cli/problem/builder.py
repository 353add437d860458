"""Turns a document of text into a checked `Problem`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any, TypeVar

from recovery_cli.problem.checks import Remark, Subject, review, too_many_lots
from recovery_cli.problem.clock import Clock
from recovery_cli.problem.clock_builder import build_clock
from recovery_cli.problem.document import Entry, Items, place_of
from recovery_cli.problem.findings import Findings, label
from recovery_cli.problem.kinds import shape
from recovery_cli.problem.quantities import Reading, ShareOfCost
from recovery_cli.problem.schema import CALENDAR, DEPRECIATION, DISRUPTION, LIMITS, LINE, PROBLEM, PRODUCT
from recovery_cli.problem.sections import Section, Values
from recovery_cli.problem.size_limits import MAX_LATER_STOPS, TOO_MANY_LATER_STOPS
from recovery_cli.problem.types import Depreciation, LaterStop, Line, Problem, Product, Stop
from recovery_cli.problem.units import currency_sign
from recovery_cli.problem.wording import listed, quoted

_Part = TypeVar("_Part", bound=Subject)
_NOT_PUBLISHED = "is not part of the published formulation"


class Builder:
    """Reports every fault that it can find. A number in error stands as NaN until then."""

    def __init__(self, document: Entry, reading: Reading, findings: Findings) -> None:
        self._reading, self._findings = reading, findings
        self._top = PROBLEM.validate(document, "", reading, findings)
        PROBLEM.report_missing(self._top, findings)
        self._published = self._top.get("formulation") == "published"
        reading.currency = self._top.get("currency", "")
        reading.clock = build_clock(self._top, self._mapping("calendar", CALENDAR), findings)
        self._defaults = self._mapping("defaults", PRODUCT)
        self._sources: dict[int, Values] = {}
        self._left_out: dict[str, str] = {}
        """The line of each product that has no demand."""
        self._all_named = True

    def build(self, file: str) -> Problem:
        top, findings = self._top, self._findings
        self._refuse_oversize()
        limits = self._mapping("limits", LIMITS)
        depreciation = self._mapping("depreciation", DEPRECIATION)
        if depreciation.entry:
            DEPRECIATION.report_missing(depreciation, findings)
        if top.get("constraints", "all") != "all" and not (self._published or "formulation" in top.failed):
            findings.error(*top.at("constraints"), "applies only with formulation: published")
        products = tuple(self._products())
        idle_lines = set(self._left_out.values()) - {product.line for product in products}
        stops, later_stops = self._disruptions(idle_lines)
        problem = Problem(
            name=top.get("name") or PurePath(file).stem,
            file=file,
            clock=self._reading.clock or Clock(top.get("time_unit", "day")),
            recovery_cycles=int(top.get("recovery_cycles", 1)),
            products=products,
            depreciation=Depreciation(**_with_nan(depreciation)) if depreciation.entry else None,
            lines=tuple(self._lines(idle_lines)),
            stops=stops,
            later_stops=later_stops,
            currency=self._currency(),
            **limits,
            **{key: top[key] for key in ("formulation", "constraints", "whole_units") if key in top},
        )
        problem, remarks = review(problem)
        for remark in remarks:
            self._report(remark)
        findings.raise_errors()
        return replace(problem, warnings=findings.warnings)

    def _mapping(self, key: str, section: Section) -> Values:
        entry = self._top.get(key) or Entry(self._top.entry.file, self._top.entry.line)
        return section.validate(entry, key, self._reading, self._findings)

    def _list(self, key: str, section: Section, *naming_keys: str) -> Iterator[Values]:
        items = self._top.get(key)
        if not isinstance(items, Items):
            return
        for number, (item, line) in enumerate(zip(items, items.lines, strict=True), start=1):
            if isinstance(item, Entry):
                name = next((item[k] for k in naming_keys if isinstance(item.get(k), str)), number)
                yield section.validate(item, label(key, name), self._reading, self._findings)
            elif item is not None:
                cause = f"must be a mapping such as {{{naming_keys[0]}: ...}}, not {shape(item)}"
                self._findings.error(place_of(self._top.entry.file, line), label(key, number), cause)

    def _from(self, values: Values, part: _Part) -> _Part:
        self._sources[id(part)] = values
        return part

    def _refuse_oversize(self) -> None:
        """Before the entries are checked, which is where the time would go."""
        top = self._top
        products = top.get("products")
        count = len(products) if isinstance(products, Items) else 0
        later = sum(isinstance(item, Entry) and "at" in item for item in top.get("disruptions", ()))
        faults = {
            "recovery_cycles": too_many_lots(count, top.get("recovery_cycles", 1)),
            "disruptions": later > MAX_LATER_STOPS and TOO_MANY_LATER_STOPS,
        }
        for key, cause in faults.items():
            if cause:
                self._findings.error(*top.at(key), cause)
        if any(faults.values()):
            self._findings.raise_errors()

    def _refuse_if_published(self, values: Values, *keys: str) -> None:
        for key in keys if self._published else ():
            if values.pop(key, None) is not None:
                self._findings.error(*values.at(key), _NOT_PUBLISHED)

    def _is_repeat(self, values: Values, seen: dict[str, Values]) -> bool:
        first = seen.setdefault(values["name"], values)
        if first is not values:
            place = ":".join(filter(None, first.entry.where("name")))
            cause = f"{quoted(values['name'])} is listed twice; the first is at {place}"
            self._findings.error(*values.at("name"), cause)
        return first is not values

    def _products(self) -> Iterator[Product]:
        findings, defaults = self._findings, self._defaults
        operational_only = ("line", "lot_size", "min_fill_rate")
        self._refuse_if_published(defaults, *operational_only)
        self._refuse_both(defaults, "price", "markup")
        seen: dict[str, Values] = {}
        for values in self._list("products", PRODUCT, "name"):
            self._refuse_if_published(values, *operational_only)
            if "name" in defaults and not values.given("name"):
                values["name"] = defaults["name"]
            if "name" in values and self._is_repeat(values, seen):
                continue
            if "name" in values and (_with_nan(defaults) | _with_nan(values)).get("demand") == 0:
                self._left_out[values["name"]] = values.get("line") or defaults.get("line") or values["name"]
                findings.warn(
                    *values.at("demand"), "is 0, so the product is left out", "products have no demand"
                )
                continue
            PRODUCT.report_missing(values, findings, defaults)
            product = self._product(values)
            self._all_named &= "name" in values and "line" not in values.failed
            if "name" in values:
                yield self._from(values, product)
        if not isinstance(self._top.get("products"), Items):
            self._all_named = False
        elif self._all_named and len(seen) == len(self._left_out):
            self._all_named = False
            findings.error(*self._top.at("products"), "none has any demand" if seen else "the list is empty")

    def _product(self, values: Values) -> Product:
        self._refuse_both(values, "price", "markup")
        fields = _with_nan(self._defaults)
        if values.given("price") or values.given("markup"):
            fields.pop("price", None)
            fields.pop("markup", None)
        fields |= _with_nan(values)
        if "markup" in fields:
            fields["price"] = fields["markup"] * fields["unit_cost"]
        elif "price" not in fields:
            fields["price"] = math.nan
            if cause := values.entry.blank("price"):
                self._findings.error(*values.at("price"), f"{cause}; give a price or a markup")
        if isinstance(fields["holding_cost"], ShareOfCost):
            fields["holding_share"] = float(fields["holding_cost"])
            fields["holding_cost"] = fields["holding_share"] * fields["unit_cost"]
        if not isinstance(fields.get("line"), str):
            fields["line"] = fields["name"]
        return Product(**fields)

    def _refuse_both(self, values: Values, first: str, second: str) -> None:
        if first in values and second in values:
            self._findings.error(*values.at(second), f"give {first} or {second}, not both")

    def _lines(self, idle_lines: set[str]) -> Iterator[Line]:
        if self._published and self._top.get("lines"):
            self._findings.error(*self._top.at("lines"), _NOT_PUBLISHED)
            return
        seen: dict[str, Values] = {}
        for values in self._list("lines", LINE, "name"):
            LINE.report_missing(values, self._findings)
            if "name" not in values or self._is_repeat(values, seen) or values["name"] in idle_lines:
                continue
            if values.given("cycle_time"):
                yield self._from(values, Line(**_with_nan(values)))

    def _disruptions(self, idle_lines: set[str]) -> tuple[tuple[Stop, ...], tuple[LaterStop, ...]]:
        stops: list[Stop] = []
        later_stops: dict[tuple[float, str], LaterStop] = {}
        for values in self._list("disruptions", DISRUPTION, "product", "line"):
            later = values.given("at") or "at" in values.entry
            downtime = self._downtime(values, later)
            if not self._fits_its_kind(values, later):
                continue
            if (values["line"] if later else self._left_out.get(values["product"])) in idle_lines:
                self._findings.warn(*values.at(), "is ignored: its line has no demand", "stops are ignored")
            elif later:
                stop = LaterStop(at=values.get("at", math.nan), line=values["line"], downtime=downtime)
                twin = later_stops.get((stop.at, stop.line))
                if twin:
                    cause = "the line stops twice at the same moment; the longer downtime counts"
                    self._findings.warn(*values.at("at"), cause, "stops are repeated")
                if not twin or twin.downtime < downtime:
                    later_stops[stop.at, stop.line] = self._from(values, stop)
            elif values["product"] in self._left_out:
                cause = "has no demand and is left out; name the product that its line makes next"
                self._findings.error(*values.at("product"), cause)
            else:
                state = {key: values.get(key, 0.0) for key in ("produced", "behind")}
                stops.append(self._from(values, Stop(product=values["product"], downtime=downtime, **state)))
        return tuple(stops), tuple(sorted(later_stops.values(), key=lambda stop: stop.at))

    def _fits_its_kind(self, values: Values, later: bool) -> bool:
        """Whether the entry names what stopped, in the way of a first or of a later stop."""
        findings = self._findings
        if later and self._published:
            findings.error(*values.at("at"), f"a later stop {_NOT_PUBLISHED}")
            return False
        self._refuse_if_published(values, "behind")
        naming_key = "line" if later else "product"
        foreign = [
            key for key in (("product", "produced", "behind") if later else ("line",)) if key in values
        ]
        for key in foreign:
            cause = (
                "a later stop has only at, line, and downtime or until; the rest follows from the plan"
                if later
                else "a first stop names the product being made; only a later stop, with at, names a line"
            )
            findings.error(*values.at(key), cause)
        for key in ("at", naming_key) if later else (naming_key,):
            if not (values.given(key) or foreign):
                findings.error(*values.at(key), values.entry.blank(key) or "")
        return naming_key in values

    def _downtime(self, values: Values, later: bool) -> float:
        self._refuse_both(values, "downtime", "until")
        if not (values.given("downtime") or values.given("until")):
            self._findings.error(
                *values.at("downtime"), f"{values.entry.blank('downtime')}; give it or until"
            )
        if "until" not in values:
            return float(values.get("downtime", math.nan))
        if not any(sign in values.entry["until"].lower() for sign in (":", "am", "pm")):
            cause = "a date alone means 00:00 on that day; add the time if that is not meant"
            self._findings.warn(*values.at("until"), cause, "stops end on a date without a time")
        downtime: float = values["until"] - (values.get("at", math.nan) if later else 0)
        if downtime < -1e-9 * values["until"]:
            self._findings.error(*values.at("until"), "is before at, when the line stopped")
        return max(downtime, 0.0)

    def _currency(self) -> str:
        declared: str = self._top.get("currency", "")
        seen = list(self._reading.currencies_seen)
        # A bare $ or kr is how a plant in any dollar or crown writes its own money.
        others = [sign for sign in seen if not (declared.isalpha() and sign in ("$", "kr", "¥"))]
        signs = list(dict.fromkeys([currency_sign(declared)] * bool(declared) + others))
        if len(signs) > 1:
            cause = f"amounts are in {listed(signs)}; they are added as they stand, with no exchange rate"
            self._findings.warn((self._top.entry.file, ""), "", cause)
        return declared or (seen[0] if len(seen) == 1 else "$")

    def _report(self, remark: Remark) -> None:
        values = self._sources.get(id(remark.subject), self._top)
        place, name = values.at(remark.key)
        if remark.subject is None:
            place = values.entry.where(remark.key.partition(".")[0])
        elif (
            isinstance(remark.subject, Product) and remark.key not in values and remark.key in self._defaults
        ):
            place = self._defaults.entry.where(remark.key)
        if remark.warning:
            self._findings.warn(place, name, remark.cause, remark.warning)
        elif self._all_named or not remark.cause.startswith("unknown"):
            self._findings.error(place, name, remark.cause)


def _with_nan(values: Values) -> dict[str, Any]:
    return dict.fromkeys(values.failed, math.nan) | values
