"""More of what a shop's runs wait for: people, a tool, material, a truck."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import islice, zip_longest
from typing import TypeVar

import numpy as np

from recovery_cli.core.clock import Moment
from recovery_cli.core.real_time import Period
from recovery_cli.core.resources import Absence, Crew, Delivery, LateDelivery, MissedTruck, Staffing
from recovery_cli.core.weekly_hours import by_days
from recovery_cli.core.wording import at_least, listed
from recovery_cli.model.evaluator import Score
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.shortages import all_that_comes, material_needs, short_materials
from recovery_cli.planning.actions.shifts import moment_name
from recovery_cli.planning.reasons.holdups import Spell, Trace
from recovery_cli.planning.result import Remedy

_MOST_REMEDIES, _FEWEST_REMEDIES = 6, 3
_MOST_RUNS_PLANNED = 6_000
"""For all the remedies together, in a shop too large for the most."""
_MOST_DEPARTURES_TRIED = 40

Key = TypeVar("Key", bound=Hashable)
_Change = tuple[Remedy, Instance]


def shop_remedies(plan: Score) -> list[_Change]:
    """Of each kind first the one that the most waiting points to, and then the next of each."""
    shop = _Waiting(plan)
    kinds = (
        shop.more_material(),
        shop.earlier_deliveries(),
        shop.more_people(),
        shop.second_tools(),
        shop.more_trucks(),
    )
    most = np.clip(_MOST_RUNS_PLANNED // (len(plan.timing.lineup) or 1), _FEWEST_REMEDIES, _MOST_REMEDIES)
    return [
        change for turn in zip_longest(*(islice(each, most) for each in kinds)) for change in turn if change
    ][:most]


class _Waiting:
    def __init__(self, plan: Score) -> None:
        instance, placement = plan.instance, plan.timing.placement
        assert instance.shop is not None and placement is not None
        self._plan, self._instance, self._problem, self._shop = (
            plan,
            instance,
            instance.problem,
            instance.shop,
        )
        self._time, self._timetable, self._shipments = (
            instance.shop.time,
            placement.floor.timetable,
            placement.shipments,
        )
        self._trace, self._spells = Trace(plan), dict[str, list[tuple[int, Spell]]]()
        self._periods: dict[Staffing, list[Period]] = {}
        for run, line in enumerate(plan.timing.lineup.line.tolist()):
            wait = placement.runs[run].held_by
            for spell in (
                self._trace.of_run(run) if wait and wait.kind in ("crew", "tool", "material") else ()
            ):
                self._spells.setdefault(spell.kind, []).append((line, spell))

    def _longest(self, waits: Iterable[tuple[Key, Spell]]) -> list[Key]:
        total: dict[Key, float] = {}
        for key, spell in waits:
            total[key] = total.get(key, 0.0) + self._trace.length(spell)
        return sorted((key for key in total if total[key] > self._time.instant), key=lambda key: -total[key])

    def more_people(self) -> Iterator[_Change]:
        """One more of a crew, in those of its hours in which runs wait longest for it."""
        crews = {crew.name: crew for crew in self._problem.crews}
        spells = [spell for _, spell in self._spells.get("crew", ())]
        for name, hours in self._longest(
            ((each.name, self._hours_of(crews[each.name or ""], each)), each) for each in spells
        ):
            crew, instance = crews[name or ""], self._instance
            if isinstance(hours, Absence):
                stops = (
                    replace(hours, people=hours.people + 1) if each is hours else each
                    for each in self._shop.stops
                )
                when = f" until {moment_name(instance, self._time.of(hours.until))}"
                instance = replace(instance, shop=replace(self._shop, stops=tuple(stops)))
            else:
                more = replace(crew, people=crew.people + 1)
                if hours:
                    exceptions = (
                        replace(each, people=each.people + (each is hours)) for each in crew.exceptions
                    )
                    more = replace(crew, exceptions=tuple(exceptions))
                when = (
                    f" {self._staffing_name(hours)}"
                    if hours
                    else " in its usual hours" * bool(crew.exceptions)
                )
                instance = replace(
                    instance,
                    problem=replace(self._problem, crews=tuple((crews | {crew.name: more}).values())),
                )
            yield Remedy("crew", crew.name, 1, f"One more person in the crew {crew.name}{when}"), instance

    def _hours_of(self, crew: Crew, spell: Spell) -> Absence | Staffing | None:
        """What sets the crew's number then. None in its usual hours."""
        moment = (spell.start + spell.end) / 2
        if spell.is_disruption:
            own = (stop for stop in self._shop.stops if isinstance(stop, Absence) and stop.crew == crew.name)
            return min(
                (stop for stop in own if self._time.of(stop.until) > moment), key=lambda stop: stop.people
            )
        for hours in reversed(crew.exceptions):
            if hours not in self._periods:
                self._periods[hours] = list(self._timetable.periods(hours))
            if any(start <= moment < end for start, end in self._periods[hours]):
                return hours
        return None

    def _staffing_name(self, hours: Staffing) -> str:
        spans = [
            " to ".join(moment_name(self._instance, self._time.of(edge)) for edge in span)
            for span in hours.dated
        ]
        return listed([f"on {each}" for each in by_days(hours.weekly)] + [f"from {each}" for each in spans])

    def second_tools(self) -> Iterator[_Change]:
        """The copy stays on the line that waits longest for the tool."""
        shop, copy, tried = self._shop, len(self._shop.tools), set()
        for name, line in self._longest(
            ((spell.name, line), spell) for line, spell in self._spells.get("tool", ())
        ):
            if name in tried:
                continue
            tried.add(name)
            operations = tuple(
                replace(each, modes=each.modes | {line: mode._replace(tool=copy)})
                if (mode := each.modes.get(line)) and mode.tool != NOTHING and shop.tools[mode.tool] == name
                else each
                for each in shop.operations
            )
            doubled = replace(
                shop, operations=operations, tools=(*shop.tools, str(name)), tool_on=(*shop.tool_on, NOTHING)
            )
            label = f"A second copy of the tool {name}, kept on {self._instance.lines.names[line]},"
            yield Remedy("tool", str(name), 1, label), replace(self._instance, shop=doubled)

    def earlier_deliveries(self) -> Iterator[_Change]:
        """Those that runs wait for, and those that are late, as the plan may have given way to them."""
        materials, clock = self._problem.materials, self._problem.clock
        place = {material.name: number for number, material in enumerate(materials)}
        waits = (
            ((place[spell.name or ""], spell.end), spell) for _, spell in self._spells.get("material", ())
        )
        late = [
            (place[name], comes)
            for name, comes in sorted(self._trace.late_deliveries)
            if comes > self._timetable.now
        ]
        for number, comes in dict.fromkeys([*self._longest(waits), *late]):
            material, working = materials[number], self._time.working(comes)
            index = next(
                index
                for index, each in enumerate(material.deliveries)
                if self._timetable.arrival(each)[0] == comes
            )
            gain, delivery = min(clock.day, working - self._instance.at), material.deliveries[index]
            sooner = replace(delivery, at=Moment(working - gain, clock.moment(working - gain)))
            stops = (
                replace(stop, until=None)
                if isinstance(stop, LateDelivery) and stop.delivery == delivery.name
                else stop
                for stop in self._shop.stops
            )
            instance = self._with_deliveries(
                number, [*material.deliveries[:index], sooner, *material.deliveries[index + 1 :]]
            )
            what = (
                f"{delivery.name} of {material.name}"
                if delivery.name
                else f"of {material.name} on {moment_name(instance, comes)}"
            )
            label = (
                f"The delivery {what} {'a working day' if gain == clock.day else clock.duration(gain)} sooner"
            )
            remedy = Remedy("delivery", delivery.name or material.name, gain, label)
            yield remedy, replace(instance, shop=replace(self._shop, stops=tuple(stops)))

    def more_material(self) -> Iterator[_Change]:
        """What the orders lack of it, with its last delivery."""
        instance = self._instance
        lacking = material_needs(instance, instance.jobs.quantity).sum(axis=0) - all_that_comes(instance)
        for number in np.flatnonzero(short_materials(instance)).tolist():
            material, amount = self._problem.materials[number], lacking.item(number)
            comes = max(self._timetable.supplies[number].comes[-1], self._timetable.now)
            more = Delivery(at=Moment(self._time.working(comes), self._time.date(comes)), quantity=amount)
            when = "with its last delivery" if comes > self._timetable.now else "now"
            remedy = Remedy(
                "material", material.name, amount, f"{at_least(amount)} more of {material.name} {when}"
            )
            yield remedy, self._with_deliveries(number, [*material.deliveries, more])

    def _with_deliveries(self, number: int, deliveries: Sequence[Delivery]) -> Instance:
        materials = list(self._problem.materials)
        materials[number] = replace(materials[number], deliveries=tuple(deliveries))
        return replace(self._instance, problem=replace(self._problem, materials=tuple(materials)))

    def more_trucks(self) -> Iterator[_Change]:
        """Each leaves when that would spare the units that wait for it the most lateness."""
        instance, time, jobs, found = self._instance, self._time, self._instance.jobs, []
        for number, truck in enumerate(self._problem.trucks):
            rows = [
                (
                    each.ready,
                    time.working(each.at),
                    instance.at + jobs.due[each.job],
                    each.quantity * jobs.backorder_cost[each.job],
                )
                for each in self._shipments
                if each.truck == number and self._plan.jobs.late[each.job] and each.at > each.ready
            ]
            if not rows:
                continue
            ready, leaves, due, cost = np.array(rows).T
            for moment in map(self._on_the_hour, ready[np.argsort(-cost)[:_MOST_DEPARTURES_TRIED]].tolist()):
                spared = np.maximum(leaves - np.maximum(due, time.working(moment)), 0.0)
                found.append((-float(cost * (ready <= moment + time.instant) @ spared), moment, truck.name))
        best = {name: moment for gain, moment, name in sorted(found, reverse=True) if gain < 0}
        for name, moment in reversed(best.items()):
            # As of no time at all, so that it cancels no other departure.
            extra = MissedTruck(
                truck=name, until=Moment(time.working(moment), time.date(moment)), leaves=True, at=math.inf
            )
            remedy = Remedy(
                "truck", name, 1, f"One more departure of the truck {name} on {moment_name(instance, moment)}"
            )
            yield remedy, replace(instance, shop=replace(self._shop, stops=(*self._shop.stops, extra)))

    def _on_the_hour(self, moment: float) -> float:
        if (date := self._time.date(moment)) is None:
            return moment
        hour = date.replace(minute=0, second=0)
        return self._time.of_date(
            hour + timedelta(hours=self._time.of_date(hour) < moment - self._time.instant)
        )
