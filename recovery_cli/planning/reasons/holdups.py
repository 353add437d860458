"""Where a late order's time went: back from its last shipment, through its steps and its parts."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.wording import listed
from recovery_cli.model.evaluator import Score
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.floor import PlacedRun, Wait
from recovery_cli.model.placing.shipping import Shipment
from recovery_cli.model.placing.timetable import Timetable, timetable_of
from recovery_cli.model.shop import Amounts
from recovery_cli.planning.result import Holdup, HoldupKind

_SUPPLY = ("release", "step", "order")
"""What a run's own units wait for. Until then it is not the run that holds its order up."""


class Spell(NamedTuple):
    """Real time that goes on one thing."""

    start: float
    end: float
    kind: HoldupKind
    name: str | None = None
    is_disruption: bool = False
    behind: int = NOTHING
    """The job that has the line, or is next to have it."""
    ahead: int = NOTHING
    """That job's run."""


def holdups(plan: Score) -> dict[int, tuple[Holdup, ...]]:
    """For each late job of a shop."""
    if plan.instance.shop is None or not len(late := np.flatnonzero(plan.jobs.late).tolist()):
        return {}
    trace = Trace(plan)
    return {job: trace.of_job(job) for job in late}


class Trace:
    def __init__(self, plan: Score) -> None:
        instance, timing = plan.instance, plan.timing
        assert instance.shop is not None and timing.placement is not None
        self._plan, self._instance, self._shop, self._time = plan, instance, instance.shop, instance.shop.time
        self._placement, self._floor, self._runs = (
            timing.placement,
            timing.placement.floor,
            timing.placement.runs,
        )
        lineup = timing.lineup
        self._job, self._line = lineup.job.tolist(), lineup.line.tolist()
        self._operation, self._now = lineup.operation.tolist(), self._floor.timetable.now

    def length(self, spell: Spell) -> float:
        """In working time."""
        return self._time.working(spell.end) - self._time.working(spell.start)

    def of_job(self, job: int) -> tuple[Holdup, ...]:
        """In order of time, with all the spells of one cause together."""
        instance, names = self._instance, self._instance.job_names
        found: dict[tuple[HoldupKind, str | None, bool, int], list[Spell]] = {}
        for owner, spell in sorted(self._chain(job), key=lambda each: each[1].start):
            if self.length(spell) > self._time.instant:
                if spell.kind == "work" and owner != job:
                    owner, spell = job, spell._replace(kind="part", name=names[owner])
                found.setdefault((spell.kind, spell.name, spell.is_disruption, owner), []).append(spell)
        due = instance.jobs.due.item(job)
        return (Holdup("overdue", None, -due, instance.at + due),) * (due < 0) + tuple(
            Holdup(
                kind,
                name,
                sum(map(self.length, spells)),
                self._time.working(spells[0].start),
                is_disruption,
                None if owner == job else names[owner],
                tuple(dict.fromkeys(names[each.behind] for each in spells if each.behind != NOTHING)),
            )
            for (kind, name, is_disruption, owner), spells in found.items()
        )

    def of_run(self, run: int, since: float = 0.0) -> Iterator[Spell]:
        """From when its units are there until it ends. Of several things that it lacks at once, the one
        that comes last takes all the time."""
        placed, line = self._runs[run], self._line[run]
        since = max(self._supply(placed).until, self._now, since)
        for spell in self._kept_from_starting(run, since):
            yield spell
            since = max(since, spell.end)
        mode = self._shop.operations[self._operation[run]].modes[line]
        setters = mode.crew if mode.setup_crew is None else mode.setup_crew
        for periods, crew in (placed.setting_up, setters), (placed.making, mode.crew):
            for start, end in periods:
                yield from self._standing(line, since, start, crew)
                if end > since:
                    yield Spell(max(start, since), end, "work")
                    since = end

    def _kept_from_starting(self, run: int, since: float) -> Iterator[Spell]:
        """By the runs ahead on its line, or else by its tool, its material or its hold."""
        placed = self._runs[run]
        line_free = max(placed.line_free, self._repaired.item(self._line[run]))
        others = (wait for wait in placed.waits if wait.kind not in _SUPPLY)
        last = max(others, key=lambda wait: (wait.until, wait.kind != "hold"), default=None)
        if last is None or last.until <= max(line_free, since) + self._time.instant:
            yield from self._in_queue(run, since, line_free)
        else:
            yield self._lacking(last, since)

    def _behind_a_hold(self, spell: Spell, followers: list[int]) -> Iterator[Spell]:
        """Units that would spoil are held back for whatever keeps the next step from starting."""
        if spell.kind != "hold" or not followers:
            yield spell
            return
        since = spell.start
        for cause in self._kept_from_starting(followers[0], spell.start):
            if (end := min(cause.end, spell.end)) > cause.start:
                since = max(since, end)
                yield from self._behind_a_hold(cause._replace(end=end), followers[1:])
        yield spell._replace(start=since)

    def _behind_a_delivery(self, spell: Spell) -> Iterator[Spell]:
        """A queue is not the cause while the run ahead only waits for a late delivery."""
        if spell.kind == "queue" and (wait := self._starved.get(spell.ahead)) and wait.until > spell.start:
            end = min(wait.until, spell.end)
            yield spell._replace(end=end, kind="material", name=wait.name, is_disruption=True)
            spell = spell._replace(start=end)
        yield spell

    @cached_property
    def _starved(self) -> dict[int, Wait]:
        """The runs that wait for a late delivery, and those on a hold for a next step that waits for one,
        itself or in its queue."""
        direct: dict[int, Wait] = {}
        held: dict[int, Wait] = {}
        awaited: dict[int, Wait] = {}
        """By line, the latest so far."""
        for run, placed in enumerate(self._runs):
            line, wait = self._line[run], placed.held_by
            if wait and wait.kind == "material" and self._lacking(wait, 0.0).is_disruption:
                direct[run] = awaited[line] = wait
            source = self._supply(placed)
            if line in awaited and source.kind == "step" and source.run != NOTHING:
                hold = self._runs[source.run].held_by
                spoils = self._shop.operations[self._operation[source.run]].max_wait < math.inf
                if spoils and hold and hold.kind == "hold":
                    held.setdefault(
                        source.run, awaited[line]._replace(until=min(hold.until, awaited[line].until))
                    )
        return direct | held

    def _chain(self, job: int) -> Iterator[tuple[int, Spell]]:
        """Each spell with the job that spends it: this one, or a part. Together they leave no gap."""
        shipment, names = self._latest[job], self._instance.job_names
        yield from ((job, spell) for spell in self._at_the_dock(shipment))
        number, lot = self._shop.routings[job][-1], Wait(shipment.ready, "step", run=shipment.run)
        followers: list[int] = []
        while lot.until > self._now:
            owner = self._shop.operations[number].job
            if lot.kind == "release":
                yield owner, Spell(self._now, lot.until, "release")
                return
            if lot.run != NOTHING and self._job[lot.run] == owner:
                placed, made_by = self._runs[lot.run], self._operation[lot.run]
                followers *= made_by == number and self._shop.operations[made_by].max_wait < math.inf
                spells = [
                    each
                    for spell in self.of_run(lot.run)
                    for cause in self._behind_a_hold(spell, followers)
                    for each in self._behind_a_delivery(cause)
                ]
                spells += self._in_transit(made_by, number, placed.end, lot.until)
                number, lot, followers = made_by - 1, self._supply(placed), [lot.run, *followers]
            else:
                source = self._sent_out(number, lot.until)
                spells, lot = list(self._without_a_run(number, source.until, lot.until)), source
            yield from ((owner, spell) for spell in spells)
            if lot.kind == "order":
                part = next(each for each in self._shop.parts[owner] if names[each] == lot.name)
                number = self._shop.routings[part][-1]
            elif lot.kind == "release":
                number = self._shop.routings[owner][0]

    @cached_property
    def _latest(self) -> dict[int, Shipment]:
        """Per job, the shipment with its latest unit. For a store that may be an early one."""
        delay, refills = self._plan.lateness.run_delay, self._instance.jobs.draw_rate > 0

        def lateness(each: Shipment) -> tuple[float, float, float, bool]:
            has_run = each.run != NOTHING
            return delay[each.run] if has_run and refills[each.job] else 0.0, each.at, each.ready, has_run

        return {each.job: each for each in sorted(self._placement.shipments, key=lateness)}

    @cached_property
    def _repaired(self) -> Floats:
        """Per line."""
        return np.array([self._time.at(self._instance.at + each) for each in self._instance.lines.downtime])

    def _supply(self, placed: PlacedRun) -> Wait:
        waits = (wait for wait in placed.waits if wait.kind in _SUPPLY)
        return max(waits, key=lambda wait: wait.until, default=Wait(self._now, "release"))

    def _at_the_dock(self, shipment: Shipment) -> Iterator[Spell]:
        if shipment.truck == NOTHING:
            return
        name, truck = self._instance.problem.trucks[shipment.truck].name, shipment.truck
        usual, actual = (
            next((at for at in each.departures[truck] if at >= shipment.ready - self._time.instant), math.inf)
            for each in (self._usual, self._floor.timetable)
        )
        first = min(actual, shipment.at)
        missed = min(usual, first)
        yield Spell(min(max(shipment.ready, self._now), missed), missed, "truck", name)
        yield Spell(missed, first, "truck", name, is_disruption=True)
        yield Spell(first, shipment.at, "room", name)

    @cached_property
    def _usual(self) -> Timetable:
        """With no stop."""
        return timetable_of(self._instance.undisrupted(), self._floor.timetable.weeks)

    def _in_transit(self, made_by: int, number: int, since: float, until: float) -> Iterator[Spell]:
        """From the end of a run, through any outside steps up to this operation."""
        operations = self._shop.operations
        rested = until if made_by == number else since + operations[made_by].wait
        yield Spell(since, rested, "wait", operations[made_by].name)
        yield Spell(rested, until, "outside", self._outside(number))

    def _sent_out(self, number: int, back: float) -> Wait:
        """What the units last waited for before they went to the outside steps that a routing begins with."""
        shop, job = self._shop, self._shop.operations[number].job
        first, waits = shop.routings[job][0], [Wait(self._now, "release")]
        is_waiting = any(lot.comes == back for lot in shop.operations[number].waiting)
        if not (is_waiting or any(each.modes for each in shop.operations[first : number + 1])):
            waits += [Wait(shop.release[job], "release"), *self._floor.parts(job)]
        return max((wait for wait in waits if wait.until < back), key=lambda wait: wait.until)

    def _without_a_run(self, number: int, since: float, until: float) -> Iterator[Spell]:
        """Units that no run of this plan makes. Finished ones may also wait for their line's repair."""
        operation, since = self._shop.operations[number], max(since, self._now)
        comes = min(
            max([since, *(lot.comes for lot in self._floor.lots[number] if lot.run == NOTHING)]), until
        )
        if operation.modes:
            yield Spell(since, comes, "wait", operation.name)
        else:
            yield Spell(since, comes, "outside", self._outside(number))
        line = self._instance.lines.names[self._instance.jobs.line[operation.job]]
        yield Spell(comes, until, "down", line, is_disruption=True)

    def _outside(self, number: int) -> str:
        """The outside steps in a row that end with this one."""
        operations = self._shop.operations
        back = reversed(operations[self._shop.routings[operations[number].job][0] : number + 1])
        return listed([str(each.name) for each in takewhile(lambda each: not each.modes, back)][::-1])

    def _lacking(self, wait: Wait, since: float) -> Spell:
        assert wait.kind in ("tool", "material", "hold")
        is_late = wait.kind == "material" and (wait.name, wait.until) in self.late_deliveries
        return Spell(since, wait.until, wait.kind, wait.name, is_late)

    @cached_property
    def late_deliveries(self) -> set[tuple[str, float]]:
        """Each as its material, and when it comes."""
        return {
            (material.name, comes)
            for material in self._instance.problem.materials
            for delivery in material.deliveries
            if (comes := self._floor.timetable.arrival(delivery)[0]) > self._usual.arrival(delivery)[0]
        }

    def _in_queue(self, run: int, since: float, until: float) -> Iterator[Spell]:
        """While the runs ahead of it on its line are made, or wait themselves."""
        line, name = self._line[run], self._instance.lines.names[self._line[run]]
        repaired = min(max(self._repaired.item(line), since), max(until, since))
        yield Spell(since, repaired, "down", name, is_disruption=True)
        ahead = run - 1
        while until > repaired:
            start, job = max(self._runs[ahead].line_free, repaired), self._job[ahead]
            if job == self._job[run]:
                yield from self._of_own_run(ahead, start, until)
            else:
                yield Spell(start, until, "queue", name, behind=job, ahead=ahead)
            until, ahead = start, ahead - 1

    def _of_own_run(self, run: int, since: float, until: float) -> Iterator[Spell]:
        """An earlier run of the same order, ahead on the line, keeps its own reasons."""
        begins = min(max(self._supply(self._runs[run]).until, since), until)
        yield Spell(since, begins, "work")
        yield from self.of_run(run, begins)

    def _standing(self, line: int, since: float, until: float, crew: Amounts) -> Iterator[Spell]:
        """It has all else. So its line is not open, or else people are lacking."""
        if until <= since + self._time.instant:
            return
        name, repaired = self._instance.lines.names[line], min(max(self._repaired.item(line), since), until)
        yield Spell(since, repaired, "down", name, is_disruption=True)
        since = repaired
        for opens, closes in self._floor.hours[line].after(since):
            yield Spell(since, min(opens, until), "closed", name)
            if opens >= until - self._time.instant:
                return
            since = min(closes, until)
            yield from self._short_handed(opens, since, crew)

    def _short_handed(self, since: float, until: float, crew: Amounts) -> Iterator[Spell]:
        """Cut where the number at work changes. Each piece goes to the crew that is shortest in it."""
        people, busy = self._floor.timetable.people, self._floor.roster.busy
        changes = (at for number, _ in crew for at in _within(people[number].since, since, until))
        for start, end in pairwise(sorted({since, *changes, until})):
            spare = {
                number: people[number].at((start + end) / 2)
                - need
                - max(
                    map(
                        busy[number].at,
                        [start + self._time.instant, *_within(busy[number].since, start, end)],
                    )
                )
                for number, need in crew
            }
            if spare and end > start + self._time.instant:
                short = min(spare, key=spare.__getitem__)
                name = self._instance.problem.crews[short].name
                yield Spell(start, end, "crew", name, self._is_absent(short, (start + end) / 2))

    def _is_absent(self, crew: int, moment: float) -> bool:
        """Whether fewer are at work than there would be with no stop."""
        return self._floor.timetable.people[crew].at(moment) < self._usual.people[crew].at(moment)


def _within(moments: list[float], since: float, until: float) -> Iterable[float]:
    inside = moments[bisect_right(moments, since) : bisect_right(moments, until)]
    return (moment for moment in inside if not math.isclose(moment, until))
