"""The state of the shop floor as runs are placed on it. A placed run never moves."""

import math
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from recovery_cli.core.arrays import Flags
from recovery_cli.core.real_time import Period
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.people import Roster
from recovery_cli.model.placing.timetable import Timetable
from recovery_cli.model.shop import SAME_UNITS, Lot, Mode, Operation, UnderWay

WaitKind = Literal["release", "step", "order", "tool", "crew", "material", "hold"]


class Wait(NamedTuple):
    """Something that a run cannot start without."""

    until: float
    kind: WaitKind
    name: str | None = None
    run: int = NOTHING
    """The run that it waits for, if any."""


class Setup(NamedTuple):
    is_made: bool
    time: float
    """If none is made, 0 or what is left of one under way."""
    cost: float = 0.0
    is_forbidden: bool = False


class Request(NamedTuple):
    """A run that is yet to be placed."""

    operation: int
    line: int
    quantity: float
    not_before: float = math.nan


class Prospect(NamedTuple):
    """How a run would start if it were placed next."""

    begin: float
    """The first open moment at which its work could begin, given people."""
    setup: Setup
    waits: list[Wait]
    """The one that ends last comes last. A tool is needed for the setup, and the others only after it."""
    held_by: Wait | None
    """What keeps it from beginning as soon as its line could."""
    spoils: float


@dataclass(frozen=True, slots=True, kw_only=True)
class PlacedRun:
    setup: Setup
    line_free: float
    """When the line's previous run ended, or the plan came into force."""
    waits: list[Wait]
    held_by: Wait | None
    """What held it up last, if anything but its line did."""
    setting_up: list[Period]
    making: list[Period]
    """Never empty."""
    overdue: float
    """By how much it breaks a `max_wait`, or 0."""
    resumes: bool
    """It carries on what was under way."""
    takes: list[tuple[int, float]]
    """Each material, with how much of it."""

    @property
    def begin(self) -> float:
        return (self.setting_up or self.making)[0][0]

    @property
    def start(self) -> float:
        return self.making[0][0]

    @property
    def end(self) -> float:
        return self.making[-1][1]


class Floor:
    def __init__(self, instance: Instance, timetable: Timetable, worked: Flags) -> None:
        assert instance.shop is not None
        shop, self._instance, self.timetable = instance.shop, instance, timetable
        self._shop, self._operations, self._instant = shop, shop.operations, shop.time.instant
        self._product: list[int] = instance.jobs.product.tolist()
        self._quantity: list[float] = instance.jobs.quantity.tolist()
        self.hours = timetable.line_hours(worked)
        self.roster = Roster(timetable.people, self._instant)
        self.free = [timetable.now] * len(instance.lines)
        """Per line, when its last run ends."""
        self.lots = [list(operation.waiting) for operation in shop.operations]
        """Per operation, what it has given and will give to the next, in the order in which that comes."""
        self.used = [0.0] * len(shop.used)
        self.tool_on = list(shop.tool_on)
        self.set_up_for, self._last_product = list(shop.set_up_for), instance.lines.set_up_for.tolist()
        self._is_untouched = [True] * len(instance.lines)
        self._tool_free = [Wait(timetable.now, "tool", name) for name in shop.tools]
        self._taken = [0.0] * len(shop.operations)
        self._sent_out: set[int] = set()

    def write_off(self, operation: int, units: float) -> None:
        """The oldest of the units that wait for this operation."""
        self._taken[operation] += units

    def is_supplied(self, request: Request) -> bool:
        """Whether the placed runs give it its units. The step must have one on a line before it."""
        noise = SAME_UNITS * self._quantity[self._operations[request.operation].job]
        supply = sum(lot.quantity for lot in self.lots[request.operation - 1])
        return supply >= self._taken[request.operation] + request.quantity - noise

    def start_job(self, job: int) -> None:
        """Call this once its parts are placed. If its first step is done outside, the units go there."""
        first = self._shop.routings[job][0]
        operation = self._operations[first]
        if not operation.modes and job not in self._sent_out:
            self._sent_out.add(job)
            parts = max(self.parts(job), default=Wait(0.0, "order"))
            lot = Lot(max(parts.until, self.timetable.now), self._quantity[job] - operation.done)
            if lot.quantity > 0:
                self._give(first, self._shop.sent_outside(lot, operation))

    def prospect(self, request: Request) -> Prospect:
        number, line = request.operation, request.line
        operation, hours = self._operations[number], self.hours[line]
        mode, waits, spoils = operation.modes[line], [], math.inf
        setup, routing = self._setup(operation, mode, line), self._shop.routings[operation.job]
        if (release := self._shop.release[operation.job]) > 0:
            waits.append(Wait(release, "release"))
        if number == routing[0]:
            waits += self.parts(operation.job)
        elif taken := self._lots_for(request):
            waits.append(Wait(taken[-1].comes, "step", self._operations[number - 1].name, taken[-1].run))
            spoils = next((lot.spoils for lot in taken if lot.spoils < math.inf), math.inf)
        for material, amount in self._needs(request):
            supply = self.timetable.supplies[material]
            comes = supply.comes[supply.covering(self.used[material] + amount)]
            waits.append(Wait(comes, "material", self._instance.problem.materials[material].name))
        # A hold is the cause only where nothing else is.
        waits = [Wait(request.not_before, "hold")] * (request.not_before > 0) + waits
        waits.sort(key=lambda wait: wait.until)
        begin, held_by = hours.next_open(self.free[line]), None
        if waits and (ready := waits[-1].until) > begin:
            early = hours.resuming(max(hours.passed_by(ready) - setup.time, 0.0))
            if early > begin + self._instant:
                begin, held_by = early, waits[-1]
        if mode.tool != NOTHING:
            waits.insert(0, tool := self._tool_free[mode.tool])
            if (free := hours.next_open(tool.until)) > begin + self._instant:
                begin, held_by = free, tool
        return Prospect(begin, setup, waits, held_by, spoils)

    def place(self, request: Request, run: int) -> PlacedRun:
        """`run` is the number by which other runs will refer to it."""
        number, line = request.operation, request.line
        operation, prospect = self._operations[number], self.prospect(request)
        mode, resumed = operation.modes[line], self._resumed(request)
        length = max(mode.duration(request.quantity) - (resumed.work if resumed else 0.0), 0.0)
        setting_up, making, lacked = self._work(prospect, mode, line, length)
        held_by, end = prospect.held_by, making[-1][1]
        if lacked is not None:
            held_by = Wait(making[-1][0], "crew", self._instance.problem.crews[lacked].name)
        start = making[0][0] if resumed is None or resumed.since is None else resumed.since
        standing = end - start - length
        overdue = 0.0 if resumed and resumed.since is None else start + standing - prospect.spoils
        placed = PlacedRun(
            setup=prospect.setup,
            line_free=self.free[line],
            waits=prospect.waits,
            held_by=held_by,
            setting_up=setting_up,
            making=making,
            overdue=overdue if overdue > self._instant else 0.0,
            resumes=resumed is not None,
            takes=self._needs(request),
        )
        for material, amount in placed.takes:
            self.used[material] += amount
        self._taken[number] += request.quantity
        self._give(
            number, Lot(end + operation.wait, request.quantity, end - standing + operation.max_wait, run)
        )
        self.free[line], self._is_untouched[line] = end, False
        self.set_up_for[line], self._last_product[line] = operation.kind, self._product[operation.job]
        if mode.tool != NOTHING:
            self._tool_free[mode.tool] = Wait(end, "tool", self._shop.tools[mode.tool], run)
            self.tool_on[mode.tool] = line
        return placed

    def _work(
        self, prospect: Prospect, mode: Mode, line: int, length: float
    ) -> tuple[list[Period], list[Period], int | None]:
        """The periods of the setup and of the making, and the crew that it waited for last."""
        roster, hours, begin, setup = self.roster, self.hours[line], prospect.begin, prospect.setup.time
        if mode.setup_crew is None or not setup:
            periods = roster.work(hours, begin, setup + length, mode.crew)
            setting_up, making = _parted(periods, setup, self._instant)
            return setting_up, making or [(hours.next_open(periods[-1][1]),) * 2], roster.lacked
        setting_up, lacked = roster.work(hours, begin, setup, mode.setup_crew), roster.lacked
        making = roster.work(hours, setting_up[-1][1], length, mode.crew)
        return setting_up, making, lacked if roster.lacked is None else roster.lacked

    def _setup(self, operation: Operation, mode: Mode, line: int) -> Setup:
        has_tool = mode.tool == NOTHING or self.tool_on[mode.tool] in (NOTHING, line)
        if self.set_up_for[line] == operation.kind and has_tool:
            return Setup(False, self._instance.lines.setup_left.item(line) * self._is_untouched[line])
        change = self._last_product[line], self._product[operation.job], line
        time, cost, forbidden = self._instance.modes.changeovers.of_one(*change)
        time, cost = (
            mode.setup_time if math.isnan(time) else time,
            mode.setup_cost if math.isnan(cost) else cost,
        )
        return Setup(True, time, cost, forbidden)

    def _resumed(self, request: Request) -> UnderWay | None:
        under_way = self._shop.under_way[request.line] if self._is_untouched[request.line] else None
        return under_way if under_way and under_way.operation == request.operation else None

    def _needs(self, request: Request) -> list[tuple[int, float]]:
        operation, units = self._operations[request.operation], request.quantity
        if operation.uses and (resumed := self._resumed(request)):
            units -= resumed.units
        return [(material, each * units) for material, each in operation.uses if units > 0]

    def parts(self, job: int) -> list[Wait]:
        jobs, orders = self._instance.jobs, self._instance.problem.orders
        return [
            Wait(lots[-1].comes, "order", orders[jobs.order[part]].name, lots[-1].run)
            for part in self._shop.parts[job]
            if (lots := self.lots[self._shop.routings[part][-1]])
        ]

    def _lots_for(self, request: Request) -> list[Lot]:
        """Those whose units it takes. A run that asks for more than there is takes the last."""
        noise = SAME_UNITS * self._quantity[self._operations[request.operation].job]
        lots, gone = self.lots[request.operation - 1], self._taken[request.operation]
        taken, total = list[Lot](), 0.0
        for lot in lots:
            if total >= gone + request.quantity - noise and taken:
                break
            if (total := total + lot.quantity) > gone + noise:
                taken.append(lot)
        return taken or lots[-1:]

    def _give(self, operation: int, lot: Lot) -> None:
        insort(self.lots[operation], lot, key=lambda each: each.comes)
        following, routing = operation + 1, self._shop.routings[self._operations[operation].job]
        if following in routing and not self._operations[following].modes:
            self._give(following, self._shop.sent_outside(lot, self._operations[following]))


def _parted(periods: Sequence[Period], length: float, instant: float) -> tuple[list[Period], list[Period]]:
    """The first so much of the periods, and the rest."""
    for index, (start, end) in enumerate(periods):
        if length <= instant:
            return list(periods[:index]), list(periods[index:])
        if start + length < end - instant:
            return [*periods[:index], (start, start + length)], [(start + length, end), *periods[index + 1 :]]
        length -= end - start
    return list(periods), []
