"""The order in which a plan's runs are placed."""

import math
from dataclasses import dataclass

from recovery_cli.core.errors import InputError
from recovery_cli.core.wording import quoted
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.floor import Floor, PlacedRun, Request
from recovery_cli.model.placing.shipping import Shipment, shipments
from recovery_cli.model.placing.shortages import write_offs
from recovery_cli.model.placing.timetable import Timetable, timetable_of

_MOST_NAMED = 8
_RUNS_WORTH_KEEPING, _MOST_KEPT = range(300, 20_000), 5


class CircleError(InputError):
    """Runs wait for each other."""

    runs: tuple[int, ...] = ()
    """Those that the message names, by their places in the lineup."""


@dataclass(frozen=True, eq=False)
class Placement:
    floor: Floor
    """As the last run leaves it."""
    runs: list[PlacedRun]
    """In the order of the lineup."""
    order: list[int]
    """The runs, as they were placed."""
    shipments: list[Shipment]
    written_off: dict[int, float]
    """By the operation for which the units wait."""


def place_runs(instance: Instance, lineup: Lineup) -> Placement:
    """Raises CircleError if runs are left of which none can be placed."""
    if len(lineup) not in _RUNS_WORTH_KEEPING:
        return _placed(instance, lineup)
    # A plan's reasons score the same few plans again and again.
    kept, columns = instance.placements, (lineup.line, lineup.quantity, lineup.worked, *(lineup.steps or ()))
    key = b"".join(column.tobytes() for column in columns)
    kept[key] = kept.pop(key) if key in kept else _placed(instance, lineup)
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return kept[key]


def _placed(instance: Instance, lineup: Lineup) -> Placement:
    timetable = timetable_of(instance)
    while True:
        placement = _Placer(instance, lineup, timetable).placement()
        latest = max([*placement.floor.free, *(each.at for each in placement.shipments)], default=0.0)
        trucks = instance.problem.trucks
        stranded = any(each.is_stranded and trucks[each.truck].weekly for each in placement.shipments)
        if timetable.reaches(math.inf if stranded else latest):
            return placement
        timetable = timetable.longer()


class _Placer:
    def __init__(self, instance: Instance, lineup: Lineup, timetable: Timetable) -> None:
        assert instance.shop is not None and lineup.steps is not None
        self._instance, self._shop, steps = instance, instance.shop, lineup.steps
        self._floor = Floor(instance, timetable, lineup.worked)
        columns = steps.operation, lineup.line, lineup.quantity, steps.not_before
        self._requests = list(map(Request, *(column.tolist() for column in columns)))
        self._priority, self._job = steps.priority.tolist(), lineup.job.tolist()
        self._lacks_priorities = any(map(math.isnan, self._priority))
        self._written_off = write_offs(instance, lineup)
        self._runs_left = [0] * len(self._shop.operations)
        self._job_runs_left = [0] * len(instance.jobs)
        for request, job in zip(self._requests, self._job, strict=True):
            self._runs_left[request.operation] += 1
            self._job_runs_left[job] += 1
        self._supplier = {
            operation: before
            for own in self._shop.on_lines
            for before, operation in zip((NOTHING, *own), own, strict=False)
        }
        self._started: set[int] = set()
        self._candidates: dict[int, tuple[bool, float, int]] = {}
        self._blocked: set[int] = set()

    def placement(self) -> Placement:
        floor, requests, placed = self._floor, self._requests, dict[int, PlacedRun]()
        for operation, units in self._written_off.items():
            floor.write_off(operation, units)
        self._start_jobs([job for job, parts in enumerate(self._shop.parts) if not parts])
        for run, request in enumerate(requests):
            if not run or requests[run - 1].line != request.line:
                self._consider(run)
        while self._candidates:
            run = min(self._candidates, key=self._candidates.__getitem__)
            del self._candidates[run]
            placed[run] = floor.place(requests[run], run)
            self._after_placing(run)
        if self._blocked:
            raise self._circle(placed)
        runs = [placed[run] for run in range(len(requests))]
        shipped = shipments(self._instance, floor, runs)
        return Placement(floor, runs, list(placed), shipped, self._written_off)

    def _after_placing(self, run: int) -> None:
        request, job = self._requests[run], self._job[run]
        self._runs_left[request.operation] -= 1
        self._job_runs_left[job] -= 1
        started = self._start_jobs(list(self._shop.assemblies[job])) if self._is_complete(job) else []
        again = [other for other in self._blocked if self._job[other] == job or self._job[other] in started]
        if self._runs_left[request.operation]:
            # It may have taken the units that another run of its step was to have.
            again += [other for other in self._candidates if self._job[other] == job]
        operation = self._shop.operations[request.operation]
        shares = bool(operation.uses) or operation.modes[request.line].tool != NOTHING
        if self._lacks_priorities and (shares or len(self._shop.on_lines[job]) > 1):
            # When these can begin may have changed.
            by_begin = (other for other, key in self._candidates.items() if key[0])
            again += [other for other in by_begin if shares or self._job[other] == job]
        if run + 1 < len(self._requests) and self._requests[run + 1].line == request.line:
            again.append(run + 1)
        for other in again:
            self._consider(other)

    def _is_complete(self, job: int) -> bool:
        return job in self._started and not self._job_runs_left[job]

    def _start_jobs(self, jobs: list[int]) -> list[int]:
        """Those of them, and of their assemblies in turn, whose parts are all placed now."""
        started = []
        while jobs:
            job = jobs.pop()
            if job not in self._started and all(map(self._is_complete, self._shop.parts[job])):
                self._started.add(job)
                self._floor.start_job(job)
                started.append(job)
                jobs += self._shop.assemblies[job]
        return started

    def _consider(self, run: int) -> None:
        request, supplier = self._requests[run], self._supplier[self._requests[run].operation]
        # A run that asks for more than will ever come breaks `flow`, and is timed from the last that does.
        is_supplied = supplier == NOTHING or not self._runs_left[supplier] or self._floor.is_supplied(request)
        if not (is_supplied and self._job[run] in self._started):
            self._blocked.add(run)
            self._candidates.pop(run, None)
            return
        self._blocked.discard(run)
        if math.isnan(priority := self._priority[run]):
            begin = round(self._floor.prospect(request).begin / (100 * self._shop.time.instant))
            self._candidates[run] = True, begin, request.line
        else:
            self._candidates[run] = False, priority, request.line

    def _circle(self, placed: dict[int, PlacedRun]) -> CircleError:
        left = [run for run in range(len(self._requests)) if run not in placed]
        next_on = {self._requests[run].line: run for run in self._blocked}
        needs: dict[int, int] = {}
        run = min(self._blocked)
        while run not in needs:
            needs[run] = self._needed_by(run, left)
            run = next_on[self._requests[needs[run]].line]
        circle = list(needs)[list(needs).index(run) :]
        links = [
            f"{self._name(each)} waits for {self._name(needs[each])}"
            + (f", which comes after {self._name(ahead)}" if ahead != needs[each] else "")
            for each, ahead in zip(circle, [*circle[1:], circle[0]], strict=True)
        ]
        more = [f"and {len(links) - _MOST_NAMED} more"] if len(links) > _MOST_NAMED else []
        error = CircleError(
            f"runs wait for each other: {'; '.join(links[:_MOST_NAMED] + more)}; change their positions"
        )
        error.runs = tuple(dict.fromkeys(run for each in circle[:_MOST_NAMED] for run in (each, needs[each])))
        return error

    def _needed_by(self, run: int, left: list[int]) -> int:
        job = self._job[run]
        if job in self._started:
            supplier = self._supplier[self._requests[run].operation]
            return next(other for other in left if self._requests[other].operation == supplier)
        while job not in self._started:
            job = next(part for part in self._shop.parts[job] if not self._is_complete(part))
        return next(other for other in left if self._job[other] == job)

    def _name(self, run: int) -> str:
        instance, request = self._instance, self._requests[run]
        order = quoted(instance.problem.orders[instance.jobs.order[self._job[run]]].name)
        step = self._shop.operations[request.operation].name
        return (
            f"{f'{quoted(step)} of ' if step else ''}{order} on {quoted(instance.lines.names[request.line])}"
        )
