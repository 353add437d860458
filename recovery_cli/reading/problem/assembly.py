"""Turns a draft into a checked `Problem`.

Building goes on past every fault, with NaN for a number in error, and raises only at the end.
"""

from dataclasses import replace
from pathlib import PurePath

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Depreciation, Problem
from recovery_cli.core.ranges import likely_values_note
from recovery_cli.core.routing import Step
from recovery_cli.core.size_limits import MAX_LATER_STOPS, TOO_MANY_LATER_STOPS
from recovery_cli.core.wording import listed
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.problem.changeovers import build_changeovers
from recovery_cli.reading.problem.checks import review, too_many_lots
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.lines import ListedLines
from recovery_cli.reading.problem.orders import OrderBook
from recovery_cli.reading.problem.products import build_products, settle_needs
from recovery_cli.reading.problem.resources.lists import Resources
from recovery_cli.reading.problem.routing.steps import Routings
from recovery_cli.reading.problem.stops import Disruptions
from recovery_cli.reading.problem.week import lines_to_open, served_from_stock, time_frozen, with_issued_plan
from recovery_cli.reading.schema.keys import DEPRECIATION, LIMITS
from recovery_cli.reading.values.units import currency_sign

_SETTINGS = ("formulation", "constraints", "whole_units", "allow", "change_cost", "ship_made_units")


def build(draft: Draft, file: str, since: str | None = None) -> Problem:
    """`since` is a path that overrides the file's."""
    top, findings = draft.top, draft.findings
    _refuse_oversize(draft)
    limits = draft.mapping("limits", LIMITS)
    depreciation = draft.mapping("depreciation", DEPRECIATION)
    if depreciation.entry:
        DEPRECIATION.report_missing(depreciation, findings)
    if top.get("constraints", "all") != "all" and not (draft.published or "formulation" in top.failed):
        findings.error(*top.at("constraints"), "applies only with formulation: published")
    draft.refuse_if_published(top, "orders", "changeovers", "allow", "change_cost", "ship_made_units")
    draft.refuse_in_rotation(top, "since", "freeze", "open_lines", "use_stock")
    if since is not None and not draft.has_orders:
        findings.error(("--since", ""), "", f"needs an order book, and {file} is a rotation")
    if draft.has_orders and top.pop("recovery_cycles", None):
        findings.warn(*top.at("recovery_cycles"), "is not used, because orders replace the rotation")
    resources, listed_lines = Resources(draft), ListedLines(draft)
    routings = Routings(draft, resources, listed_lines.groups)
    plant = build_products(draft, routings)
    book = OrderBook(draft, {product.name: product for product in plant.products}, routings, resources)
    if draft.has_orders:
        settle_needs(draft, plant, book)
        routings.finish()
    spares = {other.line for product in plant.products for other in product.also_on}
    spares -= {product.line for product in plant.products}
    lines = tuple(listed_lines.build(resources, plant.idle_lines, None if routings.any_steps else spares))
    names = PlantNames(plant.products, book.orders, lines)
    disruptions = Disruptions(draft, plant, resources, list(names.lines))
    problem = Problem(
        name=top.get("name") or PurePath(file).stem,
        file=file,
        clock=draft.reading.clock or Clock(top.get("time_unit", "day")),
        recovery_cycles=int(top.get("recovery_cycles", 1)),
        products=tuple(plant.products),
        depreciation=Depreciation(**depreciation.with_nan()) if depreciation.entry else None,
        lines=lines,
        orders=tuple(book.orders),
        changeovers=build_changeovers(draft, plant),
        stops=tuple(disruptions.stops),
        later_stops=tuple(disruptions.later_stops),
        resource_stops=tuple(disruptions.resource_stops),
        crews=tuple(resources.crews.values()),
        materials=tuple(resources.materials.values()),
        trucks=tuple(resources.trucks.values()),
        ranges=tuple(draft.ranges),
        currency=_currency(draft),
        freeze=time_frozen(draft),
        open_lines=lines_to_open(draft, names),
        **limits,
        **{key: top[key] for key in (*_SETTINGS, "use_stock") if top.get(key) is not None},
    )
    draft.tables.finish()
    if draft.has_orders and not problem.orders:
        findings.raise_errors()
        findings.error(*top.at("orders"), "lists no order that is still to be made")
        raise findings.failure()
    problem, remarks = review(problem, all_named=plant.all_named and routings.all_named)
    for remark in remarks:
        draft.report(remark)
    _warn_if_nothing_is_allowed(draft, problem, names.steps)
    findings.raise_errors()
    if problem.use_stock:
        problem = served_from_stock(draft, problem)
    notes = [likely_values_note(problem.ranges)] if problem.ranges else []
    if since is not None or top.get("since"):
        path = draft.tables.path_of(top["since"]) if since is None else since
        problem, doubts = with_issued_plan(draft, problem, path, book.names)
        notes += doubts
    return replace(problem, warnings=(*findings.warnings, *notes))


def _refuse_oversize(draft: Draft) -> None:
    """Before the entries are checked, which is where the time would go."""
    top = draft.top
    products = top.get("products")
    count = len(products) if isinstance(products, Items) else 0
    later = sum(isinstance(item, Entry) and "at" in item for item in top.get("disruptions", ()))
    faults = {
        "recovery_cycles": too_many_lots(count, top.get("recovery_cycles", 1)),
        "disruptions": later > MAX_LATER_STOPS and TOO_MANY_LATER_STOPS,
    }
    for key, cause in faults.items():
        if cause:
            draft.findings.error(*top.at(key), cause)
    if any(faults.values()):
        raise draft.findings.failure()


def _warn_if_nothing_is_allowed(draft: Draft, problem: Problem, steps: list[Step]) -> None:
    """Only the draft can tell a file that forgot `allow` from one that wants no lever."""
    if "allow" in draft.top.entry or any(line.allow is not None for line in problem.lines):
        return
    placed = any(order.line for order in problem.orders)
    unused = {
        "overtime": any(line.offers_overtime for line in problem.lines),
        "also_on": not placed and (any(p.also_on for p in problem.products) or any(s.also_on for s in steps)),
    }
    unused["group"] = any(step.group and step.line for step in steps)
    if keys := [key for key, given in unused.items() if given]:
        levers = ", ".join(dict.fromkeys(key if key == "overtime" else "move" for key in keys))
        cause = f"is not given, so no plan uses {listed(keys, 'or')}; write allow: [{levers}], or allow: none"
        draft.findings.warn((draft.top.entry.file, ""), "allow", cause)


def _currency(draft: Draft) -> str:
    declared: str = draft.top.get("currency", "")
    seen = list(draft.reading.currencies_seen)
    # A plant that declares CAD or SEK still writes its own money with a bare $ or kr.
    others = [sign for sign in seen if not (declared.isalpha() and sign in ("$", "kr", "¥"))]
    signs = list(dict.fromkeys([currency_sign(declared)] * bool(declared) + others))
    if len(signs) > 1:
        cause = f"amounts are in {listed(signs)}; they are added as they stand, with no exchange rate"
        draft.findings.warn((draft.top.entry.file, ""), "", cause)
    return declared or (seen[0] if len(seen) == 1 else "$")
