"""Makes the first and the later stops of a draft."""

import math
from typing import Any

from recovery_cli.core.problem import LaterStop, Stop
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.problem.products import ProductList
from recovery_cli.reading.problem.ranges import settle_ranges
from recovery_cli.reading.schema.keys import DISRUPTION
from recovery_cli.reading.schema.moments import Dated, is_date_alone
from recovery_cli.reading.schema.sections import Values

_ONLY_LATER = "a first stop names the product being made; only a later stop, with at, names a line"
_ONLY_FIRST = "a later stop has only at, line, and downtime or until; the rest follows from the plan"
_ONLY_ROTATION = "with orders, a stop has only line, and downtime or until; produced goes with its order"
_NO_LATER_RANGE = "only a first stop may be a range; no plan knows of a later one"


def build_stops(draft: Draft, plant: ProductList) -> tuple[tuple[Stop, ...], tuple[LaterStop, ...]]:
    """The later stops come in order of time."""
    findings = draft.findings
    stops: list[Stop] = []
    later_stops: dict[tuple[float, str], LaterStop] = {}
    line_of = plant.left_out | {product.name: product.line for product in plant.products}
    for values in draft.entries("disruptions", DISRUPTION, "product", "line"):
        later = values.given("at") or "at" in values.entry
        name = values.get("line" if later or draft.has_orders else "product", "")
        line = name if later or draft.has_orders else line_of.get(name, "")
        ranges = settle_ranges(draft, values, DISRUPTION, f"disruptions.{name}", name)
        downtime = _downtime(draft, values, later)
        until = values["until"].moment if isinstance(values.get("until"), Dated) else None
        if not _names_what_stopped(draft, values, later):
            continue
        if line in plant.idle_lines:
            findings.warn(*values.at(), "is ignored: its line has no demand", "stops are ignored")
        elif later:
            if ranges:
                findings.error(*values.at("until" if "until" in values else "downtime"), _NO_LATER_RANGE)
            stop = LaterStop(at=float(values.get("at", math.nan)), line=line, downtime=downtime, until=until)
            draft.warn_of_time_of_day(values, "at")
            twin = later_stops.get((stop.at, stop.line))
            if twin:
                cause = "the line stops twice at the same working time; the longer downtime counts"
                findings.warn(*values.at("at"), cause, "stops are repeated")
            if not twin or twin.downtime < downtime:
                later_stops[stop.at, stop.line] = draft.traced(stop, values)
        elif name in plant.left_out:
            cause = "has no demand and is left out; name the product that its line makes next"
            findings.error(*values.at("product"), cause)
        else:
            state = {key: values.get(key, 0.0) for key in ("produced", "behind")}
            names: dict[str, Any] = {"product": "", "line": name} if draft.has_orders else {"product": name}
            stops.append(draft.traced(Stop(downtime=downtime, until=until, **names, **state), values))
            draft.ranges += ranges
            draft.first_stops[name] = values
    return tuple(stops), tuple(sorted(later_stops.values(), key=lambda stop: stop.at))


def _names_what_stopped(draft: Draft, values: Values, later: bool) -> bool:
    findings = draft.findings
    if later and draft.published:
        findings.error(*values.at("at"), f"a later stop {NOT_PUBLISHED}")
        return False
    draft.refuse_if_published(values, "behind")
    needed: tuple[str, ...] = ("product",)
    refused, cause = ["line"], _ONLY_LATER
    if later or draft.has_orders:
        needed = ("at", "line") if later else ("line",)
        refused, cause = ["product", "produced", "behind"], _ONLY_FIRST if later else _ONLY_ROTATION
    misplaced = [key for key in refused if key in values]
    for key in misplaced:
        findings.error(*values.at(key), cause)
    for key in needed:
        if not (values.given(key) or misplaced):
            findings.error(*values.at(key), values.entry.blank(key) or "")
    return needed[-1] in values


def _downtime(draft: Draft, values: Values, later: bool) -> float:
    findings = draft.findings
    draft.refuse_both(values, "downtime", "until")
    if not (values.given("downtime") or values.given("until")):
        findings.error(*values.at("downtime"), f"{values.entry.blank('downtime')}; give downtime or until")
    if "until" not in values:
        return float(values.get("downtime", math.nan))
    written = values.entry["until"]
    texts = [written] if isinstance(written, str) else written.values()
    if any(isinstance(text, str) and is_date_alone(text) for text in texts):
        cause = "a date alone means 00:00 on that day; add the time if that is not meant"
        findings.warn(*values.at("until"), cause, "stops end on a date without a time")
    downtime: float = values["until"] - (values.get("at", math.nan) if later else 0)
    if downtime < -1e-9 * values["until"]:
        findings.error(*values.at("until"), "is before at, when the line stopped")
    return max(downtime, 0.0)
