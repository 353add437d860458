"""The plan that a foreman would dispatch: of every order's next step, always the one that can begin first."""

import math
from bisect import insort
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.floor import Floor, Request
from recovery_cli.model.placing.timetable import Timetable, timetable_of

_Rank = tuple[int, float, int, int]
"""When it can begin, its due time, its operation, and the line."""


def dispatch(
    instance: Instance,
    lines: Mapping[int, Sequence[int]],
    planned: Mapping[int, float],
    running: Iterable[int],
) -> list[Request]:
    """A run for each operation of `lines`, which says where it may go, in the order of dispatch.

    Those that are `running` go first on their lines, and then those with a `planned` start, by that.
    """
    timetable, running = timetable_of(instance), list(running)
    while True:
        foreman = _Foreman(instance, timetable, lines, planned, running)
        requests = foreman.dispatch()
        if timetable.reaches(max(foreman.floor.free, default=0.0)):
            return requests
        timetable = timetable.longer()


class _Foreman:
    def __init__(
        self,
        instance: Instance,
        timetable: Timetable,
        lines: Mapping[int, Sequence[int]],
        planned: Mapping[int, float],
        running: Sequence[int],
    ) -> None:
        assert instance.shop is not None
        self.floor = Floor(instance, timetable, np.zeros(len(instance.shifts), bool))
        self._shop, self._lines, self._planned = instance.shop, lines, planned
        self._due = np.nan_to_num(instance.jobs.due, nan=math.inf, posinf=math.inf).tolist()
        self._quantity = instance.jobs.quantity.tolist()
        self._steps_left = [[each for each in reversed(own) if each in lines] for own in self._shop.on_lines]
        self._parts_left = list(map(len, self._shop.parts))
        self._running = {operation: lines[operation][0] for operation in running}
        self._first: list[int] = []
        self._by_plan: list[tuple[float, int]] = []
        self._queues: list[list[tuple[float, int]]] = [[] for _ in range(len(instance.lines))]
        self._best: dict[int, _Rank] = {}
        self._stale: set[int] = set()
        self._at_best: dict[tuple[int, int], int] = {}
        """By operation and line, a time before which it cannot begin, whatever is placed before it."""
        self._longest_changeover = max(
            (each.time or 0.0 for each in instance.problem.changeovers), default=0.0
        )

    def dispatch(self) -> list[Request]:
        requests: list[Request] = []
        self._release([job for job, parts in enumerate(self._shop.parts) if not parts])
        while len(requests) < len(self._lines):
            # A running step may need an earlier one on its own line, which cannot then be kept free for it.
            request = self._next(set(self._running.values())) or self._next(set())
            assert request is not None
            self._place(request, len(requests))
            requests.append(request)
        return requests

    def _next(self, reserved: set[int]) -> Request | None:
        if self._first:
            number = self._first.pop(0)
            return self._request(number, self._running.pop(number))
        for entry in self._by_plan:
            if lines := [line for line in self._lines[entry[1]] if line not in reserved]:
                self._by_plan.remove(entry)
                return self._request(*min(self._rank(entry[1], line) for line in lines)[2:])
        for line in self._stale:
            self._choose_for(line)
        self._stale.clear()
        if (
            best := min((rank for line, rank in self._best.items() if line not in reserved), default=None)
        ) is None:
            return None
        for line in self._lines[best[2]]:
            self._queues[line].remove(best[1:3])
            if self._best[line][2] == best[2]:
                self._stale.add(line)
        return self._request(*best[2:])

    def _choose_for(self, line: int) -> None:
        self._best.pop(line, None)
        soonest = self._coarse(self.floor.hours[line].next_open(self.floor.free[line]))
        for _, number in self._queues[line]:
            if self._at_best.get((number, line), 0) >= self._best.get(line, (math.inf,))[0]:
                continue
            self._best[line] = min(rank := self._rank(number, line), self._best.get(line, rank))
            if rank[0] <= soonest:
                return

    def _rank(self, number: int, line: int) -> _Rank:
        prospect, hours = self.floor.prospect(self._request(number, line)), self.floor.hours[line]
        if (number, line) not in self._at_best:
            ready = max((wait.until for wait in prospect.waits), default=0.0)
            setup = max(self._shop.operations[number].modes[line].setup_time, self._longest_changeover)
            self._at_best[number, line] = self._coarse(
                hours.resuming(max(hours.passed_by(ready) - setup, 0.0))
            )
        return self._coarse(prospect.begin), self._due[self._shop.operations[number].job], number, line

    def _coarse(self, moment: float) -> int:
        """Float error must not decide between two steps that can begin together."""
        return round(moment / (100 * self._shop.time.instant))

    def _request(self, number: int, line: int) -> Request:
        operation = self._shop.operations[number]
        return Request(number, line, self._quantity[operation.job] - operation.done)

    def _place(self, request: Request, run: int) -> None:
        operation = self._shop.operations[request.operation]
        self.floor.place(request, run)
        self._stale.add(request.line)
        if operation.uses or operation.modes[request.line].tool != NOTHING:
            self._stale.update(self._best)
        self._release(self._offer_next(operation.job))

    def _release(self, jobs: list[int]) -> None:
        while jobs:
            job = jobs.pop(0)
            self.floor.start_job(job)
            jobs += self._offer_next(job)

    def _offer_next(self, job: int) -> list[int]:
        """If the job is complete, the assemblies that then have all their parts."""
        if not self._steps_left[job]:
            for assembly in self._shop.assemblies[job]:
                self._parts_left[assembly] -= 1
            return [assembly for assembly in self._shop.assemblies[job] if not self._parts_left[assembly]]
        number = self._steps_left[job].pop()
        if number in self._running:
            insort(self._first, number)
        elif number in self._planned:
            insort(self._by_plan, (self._planned[number], number))
        else:
            for line in self._lines[number]:
                insort(self._queues[line], (self._due[job], number))
                self._stale.add(line)
        return []
