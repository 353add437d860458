"""Plans to start from. On a large shop the search has no time to find the rough order of the orders itself.

Whenever a line is free, it takes the waiting run with the highest apparent tardiness cost (Vepsalainen &
Morton, 1987). The times here know only lines, steps and setups; the kernel then times the list in full.
"""

import heapq
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.search.compiling.records import new_table
from recovery_cli.solvers.search.shop.kernel.records import Choice, State
from recovery_cli.solvers.search.shop.lineups import parts_first
from recovery_cli.solvers.search.shop.walker import ShopPlan

_LOOK_AHEADS, _ALLOWANCES = (4.0, 1.5, 12.0), (1.0, 0.0, 3.0)
"""In mean runs; and the waiting to expect at later steps, as a multiple of their work."""
_MOST_RUNS_DISPATCHED = 30_000


def dispatched_plans(state: State, plan: ShopPlan) -> Iterator[ShopPlan]:
    """With the quantities and shifts of a plan that has no split."""
    settings = sorted(product(range(3), repeat=2), key=sum)
    for look, allow in islice(settings, max(_MOST_RUNS_DISPATCHED // len(state.operations), 1)):
        yield _Dispatcher(state, plan, _LOOK_AHEADS[look], _ALLOWANCES[allow]).plan()


class _Dispatcher:
    def __init__(self, state: State, plan: ShopPlan, look_ahead: float, allowance: float) -> None:
        operations, modes, count = state.operations, state.modes, len(state.operations)
        self._state, self._worked, self._quantity = state, plan.worked, np.zeros(count)
        self._quantity[plan.choices["run"]] = plan.choices["quantity"]
        self._of = np.repeat(np.arange(count), operations["end_mode"] - operations["first_mode"])
        """Per mode, like the next five: its operation."""
        modes, units = modes[: len(self._of)], self._quantity[self._of]
        batches = np.maximum(np.ceil(units / modes["batch"]), 1)
        self._length = (units / modes["rate"] + modes["time"] * batches) * (units > 0)
        self._setup, self._line = modes["setup_time"] * (units > 0), modes["line"].tolist()
        self._kind = state.runs["kind"][self._of]
        length, (due, weight) = self._length[operations["home_mode"]], _due_times_and_weights(state)
        self._mean = float(length.mean()) or 1.0
        to_come = np.append(
            np.cumsum((length * (1 + allowance) + state.runs["lag"][:count])[::-1])[::-1], 0.0
        )
        to_come = (
            to_come[:count] - to_come[state.jobs["end_operation"][operations["job"]]] - allowance * length
        )
        self._latest = (due[operations["job"]] - to_come)[self._of] / (look_ahead * self._mean)
        self._worth = np.log(weight[operations["job"]] + 1e-300)[self._of]
        self._look_ahead, starts = look_ahead * self._mean, slice(2 * count, -1)
        self._free, self._set_up = state.times["end"][starts].tolist(), state.runs["kind"][starts].tolist()
        self._queues: list[list[int]] = [[] for _ in self._free]
        self._events: list[tuple[float, int, int]] = []
        self._parts_left = (state.jobs["end_part"] - state.jobs["first_part"]).tolist()

    def plan(self) -> ShopPlan:
        state, chosen = self._state, list[int]()
        for job in [job for job, parts in enumerate(self._parts_left) if not parts]:
            self._offer(job, state.jobs["first_operation"].item(job), 0.0)
        while self._events:
            now, is_line, number = heapq.heappop(self._events)
            if not is_line:
                for mode in range(
                    state.operations["first_mode"].item(number), state.operations["end_mode"].item(number)
                ):
                    self._queues[self._line[mode]].append(mode)
                    heapq.heappush(
                        self._events, (max(now, self._free[self._line[mode]]), 1, self._line[mode])
                    )
            elif self._queues[number] and self._free[number] <= now:
                chosen.append(self._start_next(number, now))
        run = self._of[chosen]
        return ShopPlan(
            new_table(Choice, len(run), run=run, mode=chosen, quantity=self._quantity[run]), self._worked
        )

    def _start_next(self, line: int, now: float) -> int:
        operations, queue = self._state.operations, np.array(self._queues[line])
        busy = self._length[queue] + self._setup[queue] * (self._kind[queue] != self._set_up[line])
        slack = np.maximum(self._latest[queue] - now / self._look_ahead, 0.0)
        best = int(np.argmax(self._worth[queue] - np.log(busy + 0.3 * self._mean) - slack))
        mode: int = queue.item(best)
        number, end = self._of.item(mode), now + busy.item(best)
        for each in range(operations["first_mode"].item(number), operations["end_mode"].item(number)):
            self._queues[self._line[each]].remove(each)
        self._free[line], self._set_up[line] = end, self._kind.item(mode)
        heapq.heappush(self._events, (end, 1, line))
        self._offer(operations["job"].item(number), number + 1, end + self._state.runs["lag"].item(number))
        return mode

    def _offer(self, job: int, operation: int, ready: float) -> None:
        """The job's next operation or, if it is complete, the first of each assembly that has all its
        parts."""
        jobs, waiting = self._state.jobs, [(job, operation)]
        while waiting:
            job, operation = waiting.pop()
            if operation < jobs["end_operation"].item(job):
                heapq.heappush(
                    self._events, (max(ready, self._state.runs["earliest"].item(operation)), 0, operation)
                )
                continue
            for assembly in self._state.links[
                jobs["end_part"].item(job) : jobs["end_assembly"].item(job)
            ].tolist():
                self._parts_left[assembly] -= 1
                waiting += [(assembly, jobs["first_operation"].item(assembly))] * (
                    not self._parts_left[assembly]
                )


def _due_times_and_weights(state: State) -> tuple[Floats, Floats]:
    """Per job. A part is as urgent as its assemblies."""
    jobs = state.jobs
    due, weight = jobs["due"].copy(), jobs["backorder_cost"] * jobs["quantity"]
    for job in reversed(parts_first(state)) if jobs["end_part"].any() else ():
        parts = state.links[jobs["first_part"].item(job) : jobs["end_part"].item(job)]
        if len(parts) and (first := jobs["first_operation"].item(job)) < jobs["end_operation"].item(job):
            needed = due[job] - (jobs["due"][job] - state.operations["latest"][first])
            due[parts], weight[parts] = np.minimum(due[parts], needed), weight[parts] + weight[job]
    return due, weight
