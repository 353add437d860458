"""Makes the crews, materials and trucks of a draft, and settles what the steps and lines need of them."""

import math
from collections.abc import Collection, Iterator
from typing import Any

from recovery_cli.core.clock import Clock, Moment
from recovery_cli.core.resources import Crew, Delivery, Material, Staffing, Truck
from recovery_cli.core.routing import Needs
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.hours import period_edges, weekly_hours
from recovery_cli.reading.schema.keys import canonical
from recovery_cli.reading.schema.moments import Dated, EveryWeek
from recovery_cli.reading.schema.resource_keys import CREW, DELIVERY, MATERIAL, STAFFING, TRUCK
from recovery_cli.reading.schema.sections import Section, Values
from recovery_cli.reading.values.units import size_in

_LISTS = {"crew": "crews", "material": "materials", "delivery": "materials", "truck": "trucks"}


def moment_of(time: float) -> Moment:
    return Moment(float(time), time.moment if isinstance(time, Dated) else None)


def name_of_key(key: str, names: Collection[str]) -> str | None:
    """The name that a mapping's key stands for. Reading respells one that is also a key of the file."""
    return key if key in names else next((name for name in names if canonical(name) == key), None)


class Resources:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._unread: set[str] = set()
        """The lists that lack a name, so that no other name can be called unknown."""
        self._units: dict[str, str] = {}
        self._units_in_store: set[str] = set()
        self._deliveries: dict[str, Values] = {}
        self.material_of: dict[str, str] = {}
        """By the name of a delivery."""
        draft.refuse_in_rotation(draft.top, "crews", "materials", "trucks")
        self.crews = {v["name"]: draft.traced(self._crew(v), v) for v in self._named("crews", CREW)}
        self.materials = {
            v["name"]: draft.traced(self._material(v), v) for v in self._named("materials", MATERIAL)
        }
        self.trucks = {v["name"]: draft.traced(self._truck(v), v) for v in self._named("trucks", TRUCK)}

    def _named(self, key: str, section: Section) -> Iterator[Values]:
        draft = self._draft
        if draft.top.given(key) and not isinstance(draft.top.get(key), Items):
            self._unread.add(key)
        seen: dict[str, Values] = {}
        for values in draft.entries(key, section, "name"):
            section.report_missing(values, draft.findings)
            if "name" not in values:
                self._unread.add(key)
            elif not draft.is_repeat(values, seen):
                yield values

    def _crew(self, values: Values) -> Crew:
        draft, exceptions = self._draft, []
        for entry in draft.entries("except", STAFFING, within=values):
            STAFFING.report_missing(entry, draft.findings)
            if entry.failed or draft.reading.clock is None:
                exceptions.append(Staffing(people=math.nan))
                continue
            try:
                exceptions.append(_staffing(entry, draft.reading.clock))
            except OverflowError:
                draft.findings.error(*entry.at("when"), "ends after the year 9999")
            except ValueError as error:
                draft.findings.error(*entry.at("when"), str(error))
        return Crew(name=values["name"], people=values.with_nan()["people"], exceptions=tuple(exceptions))

    def _material(self, values: Values) -> Material:
        draft, name, deliveries = self._draft, values["name"], []
        stock = self.amount_of(name, values.with_nan().get("stock", 0.0), values, "stock")
        for entry in draft.entries("deliveries", DELIVERY, "name", within=values):
            DELIVERY.report_missing(entry, draft.findings)
            draft.warn_of_time_of_day(entry, "at")
            draft.refuse_day_number(entry, "at")
            fields = entry.with_nan()
            if "name" in entry and not draft.is_repeat(entry, self._deliveries):
                self.material_of[entry["name"]] = name
            at = moment_of(fields["at"])
            if at.time < 0:
                cause = "is before the stop, so it counts as in store; leave it out if stock has it already"
                draft.findings.warn(*entry.at("at"), cause, "deliveries are before the stop")
                at = Moment(0.0)
            quantity = self.amount_of(name, fields["quantity"], entry, "quantity")
            deliveries.append(draft.traced(Delivery(at=at, quantity=quantity, name=entry.get("name")), entry))
        if name in self._units:
            self._units_in_store.add(name)
        return Material(name=name, stock=stock, deliveries=tuple(deliveries))

    def _truck(self, values: Values) -> Truck:
        leaves = values.get("leaves", [math.nan])
        dated = {moment_of(time) for time in leaves if not isinstance(time, int) and not time < 0}
        weekly = {time for time in leaves if isinstance(time, int)}
        if not (dated or weekly):
            self._draft.findings.error(*values.at("leaves"), "has no departure after the stop")
        return Truck(
            name=values["name"],
            weekly=tuple(sorted(weekly)),
            dated=tuple(sorted(dated, key=lambda moment: (moment.time, str(moment.date)))),
            capacity=values.with_nan().get("capacity"),
        )

    def amount_of(self, material: str, amount: float, values: Values, key: str) -> float:
        """In the material's unit, which is the first that is written for it."""
        unit = getattr(amount, "unit", "")
        own = self._units.setdefault(material, unit) if unit else ""
        if unit == own:
            return float(amount)
        # Were the store's figures bare, nothing would say which of the two units they are in.
        size = size_in(unit, own) if material in self._units_in_store or key != "uses" else None
        if size is None:
            cause = f"is in {unit}, but {quoted(material)} is measured in {own}; use one unit"
            self._draft.findings.error(*values.at(key), cause)
        return amount * (size or math.nan)

    def people(self, values: Values, key: str) -> Needs | None:
        """What `crew` or `setup_crew` asks for. None if it is not given."""
        if key not in values:
            return None
        return tuple((name, float(people)) for name, people in self._needs(values, key, "crew") if people)

    def uses(self, values: Values) -> Needs:
        needs = self._needs(values, "uses", "material") if "uses" in values else []
        return tuple((name, self.amount_of(name, amount, values, "uses")) for name, amount in needs if amount)

    def _needs(self, values: Values, key: str, kind: str) -> list[tuple[str, Any]]:
        names, needs = self._names(kind), {}
        for written, amount in values[key]:
            if written is None and len(names) != 1:
                if amount and _LISTS[kind] not in self._unread:
                    some = listed([quoted(name) for name in names], "or")
                    cause = f"must say which {kind}: {some}" if names else f"needs a list of {kind}s"
                    example = f"{{{next(iter(names), 'NAME')}: {amount:g}}}"
                    hint = f"; write it as {example}" if names else " at the top of the file"
                    self._draft.findings.error(*values.at(key), cause + hint)
                continue
            name = next(iter(names)) if written is None else name_of_key(written, names) or written
            if name in needs:
                self._draft.findings.error(*values.at(key), f"{quoted(name)} is listed twice")
            elif self.knows(kind, name, values, key):
                needs[name] = amount
        return list(needs.items())

    def _names(self, kind: str) -> Collection[str]:
        return self.material_of if kind == "delivery" else getattr(self, _LISTS[kind])

    def knows(self, kind: str, name: str, values: Values, key: str) -> bool:
        """Whether there is such a crew, material, delivery or truck. If not, that is reported."""
        names = self._names(kind)
        if name not in names and _LISTS[kind] not in self._unread:
            hint = suggestion(name, names) if names else f"; the file lists none under {_LISTS[kind]}"
            if kind == "delivery" and (name in self.materials or (self.materials and not names)):
                hint = "; give the delivery a name under its material, and write that here"
            self._draft.findings.error(*values.at(key), f"unknown {kind} {quoted(name)}{hint}")
        return name in names


def _staffing(entry: Values, clock: Clock) -> Staffing:
    weekly, dated = [], []
    for period in entry["when"]:
        if isinstance(period, EveryWeek):
            weekly.append(weekly_hours(period, clock))
        else:
            start, end = (Moment(clock.time_of(edge), edge) for edge in period_edges(period, clock))
            dated.append((start, end))
    return Staffing(people=entry["people"], weekly=tuple(weekly), dated=tuple(dated))
