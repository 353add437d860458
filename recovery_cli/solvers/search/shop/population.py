"""Cools a pool of plans side by side. At each temperature, copies of the best take the places of the worst.

This is population annealing (Hukushima & Iba, 2003). For shops it beats both one long run and crossing plans.
Each walker is given its plans before any begins, so a seed gives one result on any number of cores.
"""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.progress import report
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.pool import BestSoFar
from recovery_cli.solvers.search.shop.cooling import Cooling
from recovery_cli.solvers.search.shop.kernel import records as kinds
from recovery_cli.solvers.search.shop.odds import whole_order_weights
from recovery_cli.solvers.search.shop.walker import ShopPlan

_TRIAL_SHARES, _SETTLING_SHARE = (0.005, 0.02, 0.06), 0.04
"""Short coolings come first, so that an early time limit finds a good plan, and an easy shop ends soon."""
_MOST_PLANS, _WORK_PER_PAIR = 32, 20_000
"""The work that one plan needs, for each pair of operations."""
_MOST_STAGES, _FEWEST_STAGES, _SHORTEST_STAGE = 24, 5, 2_000_000
_SCHEDULE = (0.0, 0.78, 1.0), (1.0, 0.33, 0.08)
"""The temperature as the work goes on. Most goes where the order of the runs is settled."""
_ALL_MOVES_BELOW, _SETTLING_FROM, _MELTDOWN = 0.25, 0.05, 20
"""All are factors of the melting point."""
_LEAST_EAGERNESS = 0.4
_SHARE_REPLACED, _SHARE_WITH_OTHER_SHIFTS = 0.25, 0.3
_SHARE_OF_TIME_NEEDED = 0.75
"""With less than this left, the rest of a cooling is hurried, as a plan that is cut off warm is poor."""

Result = TypeVar("Result")


class _Member(NamedTuple):
    plan: ShopPlan
    mean_cost: float = math.inf
    best: ShopPlan | None = None
    keeps_shifts: bool = False


class Population:
    def __init__(
        self,
        coolings: Sequence[Cooling],
        work: float,
        best: BestSoFar[ShopPlan],
        deadline: Deadline,
        seed: int,
    ) -> None:
        """The first walker holds the plan to start from."""
        self._coolings, self._work, self._best, self._deadline = coolings, work, best, deadline
        self._chance, self._state = np.random.default_rng(seed), coolings[0].walker.state
        self._ample = _WORK_PER_PAIR * max(len(self._state.operations), 20) ** 2
        self._threads = ThreadPoolExecutor(len(coolings))
        self._began = time.perf_counter()

    def run(self, start: ShopPlan, *, nearby: bool) -> None:
        """`nearby` trusts the start."""
        first, each = self._coolings[0], self._work / len(self._coolings)
        self._note(first.walker.best())
        # Too little work cannot build a plan again once it has melted.
        eagerness = float(np.interp(math.log10(each / self._ample), (-2, 0), (_LEAST_EAGERNESS, 1.0)))
        hot = first.melting_point(float(np.clip(each / 600, 30_000, 10_000_000)), eagerness)
        self._note(first.walker.best())
        with self._threads:
            try:
                if nearby:
                    self._look_nearby(start, hot, melts=eagerness == 1)
                else:
                    self._search(start, hot, melts=eagerness == 1)
            finally:
                for cooling in self._coolings:
                    cooling.is_stopped = True

    def _look_nearby(self, start: ShopPlan, hot: float, *, melts: bool) -> None:
        """Where the work is ample for it, most goes on starting afresh: the best plan may lie far off."""
        weights = self._coolings[0].weights
        self._cool(
            self._best.plan or start, hot / 2, (0.2 if melts else 1) * self._work_left, weights, melts=False
        )
        if melts:
            self._cool(start, hot, self._work_left, weights, melts=True)

    def _search(self, start: ShopPlan, hot: float, *, melts: bool) -> None:
        every_move, costs = self._coolings[0].weights, []
        whole_orders = whole_order_weights(every_move) if every_move[kinds.FOLLOW] else None
        for trial, share in enumerate(_TRIAL_SHARES):
            warm, work = hot * share**0.15, share * self._work
            plan = self._cool(
                start if melts else self._best.plan or start, warm, work, every_move, melts=melts
            )
            costs.append(plan.cost if plan else math.inf)
            if trial and whole_orders is not None:
                plan = self._cool(start, warm, work, whole_orders, melts=False)
                whole_orders = whole_orders if plan and plan.cost < costs[-1] else None
        is_easy = math.isclose(max(costs), self._best.cost, abs_tol=1e-6)
        if whole_orders is not None:
            self._cool(start, hot, self._work_left, whole_orders, melts=False)
        elif not (is_easy and melts and self._best.plan and self._work > 1_000 * _SHORTEST_STAGE):
            self._cool(self._best.plan or start, hot, self._work_left, every_move, melts=melts)

    def _cool(
        self, start: ShopPlan, hot: float, work: float, weights: Floats, *, melts: bool
    ) -> ShopPlan | None:
        """The best plan of this cooling, or None if each broke a constraint."""
        walkers, found = len(self._coolings), BestSoFar[ShopPlan]()
        size = walkers * int(np.clip(work / self._ample / walkers, 1, _MOST_PLANS // walkers))
        stages = int(np.clip(work / size / _SHORTEST_STAGE, _FEWEST_STAGES, _MOST_STAGES))
        each, pool = (1 - _SETTLING_SHARE) * work / size / stages, [_Member(start)] * size
        for warmer in (_MELTDOWN, math.sqrt(_MELTDOWN)) if melts else ():
            # What takes a large sum to undo, such as a shift or a skip, would else stay as it is.
            pool = self._on_all(partial(_stay, warmer * hot, each / 8, weights), pool)
        for stage, share in enumerate(np.interp(np.linspace(0, 1, stages), *_SCHEDULE).tolist()):
            if self._must_stop:
                break
            each = self._in_time(each, size * (stages - stage + 2 * _SETTLING_SHARE * stages))
            moves = weights if share > _ALL_MOVES_BELOW else self._coolings[0].weights
            pool = self._on_all(partial(_stay, share * hot, each, moves), pool)
            pool.sort(key=lambda member: member.mean_cost)
            best = min(
                filter(None, (member.best for member in pool)), key=lambda plan: plan.cost, default=None
            )
            self._note(best)
            if stage:
                # Until now the start may have been the best, and it says nothing of this cooling.
                found.note(best, 0)
                replaced = math.ceil(_SHARE_REPLACED * size)
                pool[-replaced:] = [self._copy(member, size) for member in pool[:replaced]]
        settle = partial(_settle, _SETTLING_FROM * hot, _SETTLING_SHARE * size * stages * each / walkers)
        for plan in self._on_all(settle, [found.plan or pool[0].plan, pool[0].best or pool[0].plan]):
            found.note(plan, 0)
        self._note(found.plan)
        return found.plan

    def _in_time(self, work: float, times: float) -> float:
        """The work, or less if doing it so many times would clearly pass the deadline."""
        if (spent := self._work - self._work_left) < _FEWEST_STAGES * _SHORTEST_STAGE:
            return work
        needed = (time.perf_counter() - self._began) / spent * work * times
        if self._deadline.allows(_SHARE_OF_TIME_NEEDED * needed):
            return work
        return work * 0.9 * self._deadline.remaining / needed

    def _copy(self, member: _Member, size: int) -> _Member:
        """A shift's worth shows only once the plan has been built around it, or without it."""
        if size < 4 or not len(self._state.shifts) or self._chance.random() > _SHARE_WITH_OTHER_SHIFTS:
            return member
        worked, shifts = member.plan.worked.copy(), self._state.periods[self._state.periods["shift"] >= 0]
        if len(shifts):
            # The earlier ones matter most. At times all the lines that have one then go together.
            chosen = np.argsort(shifts["opens"], kind="stable")[int(len(shifts) * self._chance.random() ** 2)]
            joins = self._chance.random(len(shifts)) < self._chance.choice([0, 0.5, 1])
            together = shifts["shift"][joins & (shifts["opens"] == shifts["opens"][chosen])]
            worked[[shifts["shift"][chosen], *together]] = not worked[shifts["shift"][chosen]]
        return _Member(replace(member.plan, worked=worked), keeps_shifts=True)

    def _on_all(self, task: Callable[..., Result], plans: Sequence[object]) -> list[Result]:
        def share_of(index: int) -> list[Result]:
            return [task(self._coolings[index], plan) for plan in plans[index :: len(self._coolings)]]

        results = [
            each for share in self._threads.map(share_of, range(len(self._coolings))) for each in share
        ]
        report("Searching", min(1.0, 1 - self._work_left / self._work))
        return results

    def _note(self, plan: ShopPlan | None) -> None:
        self._best.note(plan, sum(int(cooling.walker.search["move"]) for cooling in self._coolings))

    @property
    def _work_left(self) -> float:
        return max(self._work - sum(cooling.walker.work for cooling in self._coolings), 1.0)

    @property
    def _must_stop(self) -> bool:
        return self._best.cost <= self._coolings[0].good_enough or any(
            each.must_stop for each in self._coolings
        )


def _stay(temperature: float, work: float, weights: Floats, cooling: Cooling, member: _Member) -> _Member:
    if cooling.must_stop or not cooling.walker.load(member.plan):
        return _Member(member.plan, best=cooling.walker.best())
    others = np.where(np.arange(kinds.MOVES) == kinds.OVERTIME, 0.0, weights)
    mean_cost = cooling.stay_at(
        temperature, work, others if member.keeps_shifts and others.any() else weights
    )
    return _Member(cooling.walker.current(), mean_cost, cooling.walker.best())


def _settle(warm: float, work: float, cooling: Cooling, plan: ShopPlan) -> ShopPlan | None:
    if cooling.must_stop or not cooling.walker.load(plan):
        return cooling.walker.best()
    return cooling.settle(warm, work)
