"""Makes the first and the later stops of a draft."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from recovery_cli.core.problem import LaterStop, Stop
from recovery_cli.core.ranges import Range
from recovery_cli.core.resources import ResourceStop
from recovery_cli.reading.problem.downtime import is_later, read_downtime
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.problem.products import ProductList
from recovery_cli.reading.problem.resources.lists import Resources
from recovery_cli.reading.problem.resources.stops import resource_stop
from recovery_cli.reading.schema.keys import ALL_LINES, DISRUPTION, OWN_KEY
from recovery_cli.reading.schema.moments import Dated
from recovery_cli.reading.schema.sections import Values

_ONLY_LATER = "a first stop names the product being made; only a later stop, with at, names a line"
_ONLY_FIRST = "a later stop has only at, line, and downtime or until; the rest follows from the plan"
_ONLY_ROTATION = "with orders, a stop has only line, and downtime or until; produced goes with its order"


class Disruptions:
    """A stop of a group or of all lines becomes one for each line. Where two meet, the longer counts."""

    def __init__(self, draft: Draft, plant: ProductList, resources: Resources, lines: Sequence[str]) -> None:
        self._draft, self._plant = draft, plant
        self._line_of = plant.left_out | {product.name: product.line for product in plant.products}
        self._several = {ALL_LINES: tuple(lines), **plant.groups}
        if ALL_LINES in lines:
            del self._several[ALL_LINES]
        self._later: dict[tuple[float, str], LaterStop] = {}
        self._wide: list[tuple[Stop, Values, list[Range]]] = []
        self._uncertain: set[str] = set()
        """The lines whose first stop has a range."""
        self.stops: list[Stop] = []
        self.resource_stops: list[ResourceStop] = []
        for values in draft.entries("disruptions", DISRUPTION, "product", "line", *OWN_KEY):
            if not any(map(values.given, OWN_KEY)):
                self._read(values)
            elif stop := resource_stop(draft, values, resources, len(self.resource_stops)):
                self.resource_stops.append(draft.traced(stop, values))
        for wide in self._wide:
            self._spread(*wide)
        self.later_stops = sorted(self._later.values(), key=lambda stop: stop.at)

    def _read(self, values: Values) -> None:
        draft, plant, later = self._draft, self._plant, is_later(values)
        by_line = later or draft.has_orders or values.get("line") in self._several
        name = values.get("line" if by_line else "product", "")
        downtime, ranges = read_downtime(draft, values, name)
        until = values["until"].moment if isinstance(values.get("until"), Dated) else None
        if not _names_what_stopped(draft, values, by_line):
            return
        line = name if by_line else self._line_of.get(name, "")
        if line in plant.idle_lines:
            draft.findings.warn(*values.at(), "is ignored: its line has no demand", "stops are ignored")
        elif later:
            self._add_later(values, downtime, until)
        elif by_line and name in self._several:
            self._wide.append((Stop(product="", line=name, downtime=downtime, until=until), values, ranges))
            draft.ranges += ranges
        elif name in plant.left_out:
            cause = "has no demand and is left out; name the product that its line makes next"
            draft.findings.error(*values.at("product"), cause)
        else:
            state = {key: values.get(key, 0.0) for key in ("produced", "behind")}
            names: dict[str, Any] = {"product": "", "line": name} if by_line else {"product": name}
            self.stops.append(draft.traced(Stop(downtime=downtime, until=until, **names, **state), values))
            draft.ranges += ranges
            draft.first_stops[name] = values
            self._uncertain.update([line] if ranges else [])

    def _add_later(self, values: Values, downtime: float, until: datetime | None) -> None:
        at, name = float(values.get("at", math.nan)), values["line"]
        for line in self._several.get(name, [name]):
            twin = self._later.get((at, line))
            if twin and self._draft.source(twin)["line"] == name:
                cause = "the line stops twice at the same working time; the longer downtime counts"
                self._draft.findings.warn(*values.at("at"), cause, "stops are repeated")
            if not twin or twin.downtime < downtime:
                stop = LaterStop(at=at, line=line, downtime=downtime, until=until)
                self._later[at, line] = self._draft.traced(stop, values)

    def _spread(self, wide: Stop, values: Values, ranges: list[Range]) -> None:
        draft, targets = self._draft, []
        stopped = {stop.line or self._line_of.get(stop.product): at for at, stop in enumerate(self.stops)}
        next_products = {} if draft.has_orders else {p.line: p.name for p in reversed(self._plant.products)}
        for line in self._several[wide.line]:
            if line in stopped:
                stop = self.stops[stopped[line]]
                source = draft.source(stop)
                certain = [stop.at_least if line in self._uncertain else stop.downtime]
                certain += [] if ranges else [wide.downtime]
                longer = max(stop, wide, key=lambda each: (each.downtime, str(each.until or "")))
                stop = replace(stop, downtime=longer.downtime, until=longer.until, at_least=max(certain))
                self.stops[stopped[line]] = draft.traced(stop, source)
            else:
                product = next_products.get(line, "")
                stop = replace(wide, product=product, line="" if product else line)
                self.stops.append(draft.traced(stop, values))
            targets.append(stop.product or stop.line)
            self._uncertain.update([line] if ranges else [])
        for spread in ranges:
            draft.ranges[draft.ranges.index(spread)] = replace(spread, targets=tuple(targets))


def _names_what_stopped(draft: Draft, values: Values, by_line: bool) -> bool:
    findings, later = draft.findings, is_later(values)
    if later and draft.published:
        findings.error(*values.at("at"), f"a later stop {NOT_PUBLISHED}")
        return False
    draft.refuse_if_published(values, "behind")
    for kind, key in OWN_KEY.items():
        if key in values:
            findings.error(*values.at(key), f"applies only to the disruption of a {kind}")
    needed: tuple[str, ...] = ("product",)
    refused, cause = ["line"], _ONLY_LATER
    if by_line:
        needed = ("at", "line") if later else ("line",)
        refused, cause = ["product", "produced", "behind"], _ONLY_FIRST if later else _ONLY_ROTATION
        if not (later or draft.has_orders):
            cause = "does not go with a stop of all lines; give that product an entry of its own"
    misplaced = [key for key in refused if key in values]
    for key in misplaced:
        findings.error(*values.at(key), cause)
    for key in needed:
        if not (values.given(key) or misplaced):
            findings.error(*values.at(key), values.entry.blank(key) or "")
    return needed[-1] in values
