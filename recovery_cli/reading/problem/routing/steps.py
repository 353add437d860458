"""Makes the steps of products and orders."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.ranges import Range
from recovery_cli.core.routing import Needs, Step
from recovery_cli.core.size_limits import list_limit
from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.ranges import settle_ranges
from recovery_cli.reading.problem.resources.lists import Resources
from recovery_cli.reading.problem.routing.other_lines import read_other_lines, single_lines
from recovery_cli.reading.schema.routing_keys import STEP, STEP_ONLY
from recovery_cli.reading.schema.sections import Values

_SETUP = ("setup_time", "setup_cost")
_FIGURES = ("production_rate", "time", "batch", "wait", "max_wait", "planned_start", *_SETUP)
_ON_A_LINE = ("production_rate", "also_on", "batch", *_SETUP, "tool", "crew", "setup_crew", "uses")
_ALSO_OF_PRODUCTS = ("line", "production_rate", "also_on")


@dataclass(frozen=True, slots=True)
class _Inherited:
    """What a step takes from its product."""

    setup: Mapping[str, float]
    uses: Needs = ()
    good_share: float = 1.0


class Routings:
    def __init__(self, draft: Draft, resources: Resources, groups: dict[str, tuple[str, ...]]) -> None:
        self._draft, self._resources, self.groups = draft, resources, groups
        self.any_steps = False
        self.all_named = True
        """False if a step's line could not be read, so that no other line can be called unknown."""
        self._inherited: dict[str, _Inherited] = {}
        self._shared: tuple[list[Values], list[Range]] | None = None
        """The steps under `defaults`."""
        self._sharing: list[str] = []
        self._own_ranges: dict[str, list[Range]] = {}
        self._copies: defaultdict[str, list[str]] = defaultdict(list)
        self._takes_defaults = False

    def of_product(self, values: Values, fields: Mapping[str, Any]) -> tuple[Step, ...]:
        """`fields` has the product's keys, with those of `defaults`. Empty for a plain product."""
        draft, name = self._draft, fields["name"]

        def holder(key: str) -> Values:
            return values if values.given(key) else draft.defaults

        uses = self._resources.uses(holder("uses"))
        good_share = 1 - (1 - fields.get("reliability", 1)) * (1 - fields.get("rework_share", 0))
        setup = {key: fields.get(key, 0.0) for key in _SETUP}
        self._inherited[name] = inherited = _Inherited(setup, uses, good_share)
        own_pace = values.given("production_rate") or values.given("time")
        if values.given("steps") or (draft.defaults.given("steps") and not own_pace):
            refuse_beside_steps(draft, values, "the product")
            if values.given("steps"):
                entries, ranges = self._entries(values, f"products.{name}")
                draft.ranges += [replace(spread, targets=(name,)) for spread in ranges]
            else:
                self._shared = self._shared or self._entries(draft.defaults, "defaults")
                self._sharing.append(name)
                entries = self._shared[0]
            for entry in entries:
                for key in entry.keys() & {"planned_start", "run_time"}:
                    draft.findings.error(*entry.at(key), "applies only to an order's own steps")
            return self._listed(entries, inherited, holder("steps"))
        self._takes_defaults = True
        others = fields["also_on"]
        is_step = (
            fields.keys() & STEP_ONLY.keys()
            or fields["line"] in self.groups
            or any(o.line in self.groups or o.time is not None or o.batch for o in others)
        )
        if not (is_step and fields.keys() & {"production_rate", "time"}):
            return ()
        if "time" not in fields and not values.given("batch"):
            fields = {key: value for key, value in fields.items() if key != "batch"}
        people = {key: self._resources.people(holder(key), key) for key in ("crew", "setup_crew")}
        return (self._step(values, {**fields, **people, "name": None, "uses": uses}),)

    def of_order(self, values: Values) -> tuple[Step, ...]:
        entries, self._own_ranges[values["name"]] = self._entries(values, f"orders.{values['name']}")
        inherited = self._inherited.get(values["product"], _Inherited({}))
        started = values.get("quantity", math.nan) / (inherited.good_share or math.nan)
        for entry in entries:
            if (run_time := entry.get("run_time")) and (entry.given("line") or entry.given("group")):
                entry["production_rate"] = started / run_time
            elif run_time is not None:
                entry["time"] = run_time
            self._draft.warn_of_time_of_day(entry, "planned_start")
            self._draft.refuse_day_number(entry, "planned_start")
        return self._listed(entries, inherited, values)

    def note_ranges(self, order: Values, *, copied: bool) -> None:
        """For an order that is still to be made. A copy of its product's steps shares their draws."""
        ranges = self._own_ranges.get(order["name"], ())
        self._draft.ranges += [replace(spread, orders=(order["name"],)) for spread in ranges]
        if copied:
            self._copies[order["product"]].append(order["name"])

    def finish(self) -> None:
        draft = self._draft
        shared = self._shared[1] if self._shared else []
        draft.ranges += [replace(spread, targets=tuple(self._sharing)) for spread in shared]
        for index, spread in enumerate(draft.ranges):
            if spread.field in ("time", "wait") and spread.targets:
                copies = (order for product in spread.targets for order in self._copies[product])
                draft.ranges[index] = replace(spread, orders=tuple(copies))
        for key in () if self._takes_defaults else (*_ALSO_OF_PRODUCTS, *STEP_ONLY):
            if key in draft.defaults and key != "uses":
                cause = "is not used, because every product has steps; give it on the steps"
                draft.findings.warn(*draft.defaults.at(key), cause, NO_EFFECT)

    def _entries(self, holder: Values, prefix: str) -> tuple[list[Values], list[Range]]:
        """The steps that could be read, and their ranges, which have no targets yet."""
        draft, items = self._draft, holder.get("steps")
        most, too_many = list_limit("steps")
        seen: dict[str, Values] = {}
        ranges = []
        if isinstance(items, Items) and not 0 < len(list(filter(None, items))) <= most:
            draft.findings.error(*holder.at("steps"), too_many if any(items) else "lists no step")
            del holder["steps"]
        for values in draft.entries("steps", STEP, "name", within=holder):
            STEP.report_missing(values, draft.findings)
            if "name" in values and not draft.is_repeat(values, seen):
                read_other_lines(draft, values)
                own = settle_ranges(draft, values, STEP, f"{prefix}.steps.{values['name']}", "")
                ranges += [replace(spread, targets=(), step=values["name"]) for spread in own]
                self._check_keys(values)
                self.all_named &= not values.failed & {"line", "group", "also_on"}
        if not seen or len(seen) < len(list(filter(None, items or ()))):
            holder.failed |= {"steps"}
            self.all_named = False
        return list(seen.values()), ranges

    def _check_keys(self, values: Values) -> None:
        draft = self._draft
        timed = values.given("time") or values.given("run_time")
        for key in ("production_rate", "time"):
            draft.refuse_both(values, key, "run_time")
        if values.given("line") or values.given("group"):
            draft.refuse_both(values, "production_rate", "time")
            if not (timed or values.given("production_rate")):
                draft.findings.error(*values.at(), "needs a production_rate or a time")
        elif found := next((key for key in _ON_A_LINE if values.get(key)), None):
            cause = f"is missing, but the step has {found}; one with no line is done outside"
            draft.findings.error(*values.at("line"), cause)
            values.failed |= {"line"}
        elif not timed:
            draft.findings.error(*values.at(), "has no line, so it is done outside, and needs a time")
        group, line = values.get("group"), values.get("line")
        if group is None or group == line:
            values.pop("group", None)
        elif group not in self.groups:
            hint = suggestion(group, self.groups) or "; give its lines a group under lines"
            draft.findings.error(*values.at("group"), f"unknown group {quoted(group)}{hint}")
        elif line is not None and line not in self.groups[group]:
            draft.findings.error(*values.at("line"), f"{quoted(line)} is not in the group {quoted(group)}")

    def _listed(self, entries: list[Values], inherited: _Inherited, holder: Values) -> tuple[Step, ...]:
        steps, uses = [], inherited.uses
        for values in entries:
            fields = values.with_nan()
            fields |= {"line": values.get("line"), "group": values.get("group")}
            fields |= {key: self._resources.people(values, key) for key in ("crew", "setup_crew")}
            fields |= {"uses": self._resources.uses(values), "also_on": values.get("also_on", ())}
            if fields["line"] or fields["group"]:
                fields = {**inherited.setup, **fields, "uses": tuple(dict(uses + fields["uses"]).items())}
                uses = ()
            steps.append(self._step(values, fields))
        if steps and self.all_named and all(step.is_outside for step in steps):
            self._draft.findings.error(
                *holder.at("steps"), "has no step on a line, so there is nothing to plan"
            )
        return tuple(steps)

    def _step(self, values: Values, fields: Mapping[str, Any]) -> Step:
        self.any_steps = True
        line, group = fields["line"], fields.get("group")
        if line in self.groups:
            line, group = None, line
        figures: dict[str, Any] = {key: float(fields[key]) for key in _FIGURES if key in fields}
        step = Step(
            name=fields["name"],
            line=line,
            group=group,
            also_on=single_lines(self._draft, fields["also_on"], group or line or "", self.groups),
            tool=fields["tool"] if isinstance(fields.get("tool"), str) else None,
            **{key: fields[key] for key in ("crew", "setup_crew", "uses")},
            **figures,
        )
        return self._draft.traced(step, values)


def refuse_beside_steps(draft: Draft, product: Values, holder: str) -> None:
    """`holder` is what has the steps."""
    for key in product:
        if key in STEP_ONLY and key != "uses":
            draft.findings.error(*product.at(key), f"belongs on one of the steps of {holder}")
        elif key in _ALSO_OF_PRODUCTS:
            cause = f"is not used, because the steps of {holder} have their own"
            draft.findings.warn(*product.at(key), cause, NO_EFFECT)
