"""Keeps a pool of good plans for a shop, and anneals crosses of them, two at a time.

Each round gives both walkers their task before either begins, so a seed gives one plan on any number of
cores.
"""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from recovery_cli.core.progress import report
from recovery_cli.solvers.search.pool import BestSoFar, Pool
from recovery_cli.solvers.search.shop.cooling import Cooling
from recovery_cli.solvers.search.shop.offspring import Parent, cross, with_other_shifts
from recovery_cli.solvers.search.shop.walker import ShopPlan


def _t(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


_MOST_PLANS = int(_t("PLANS", 16))
_FIRST_SPREAD = 0.3
_FOUNDER_WORK = _t("FW", 10_000)
"""For each pair of operations."""
_FOUNDING_SHARE, _FINISHING_SHARE, _CROSS_SHARE = _t("FS", 0.4), 0.02, _t("CS", 0.4)
_FEWEST_TO_AGREE = 6
_WARMING = 1.12

Task = Callable[[Cooling], ShopPlan | None]


class Evolution:
    def __init__(
        self, coolings: Sequence[Cooling], work: float, best: BestSoFar[ShopPlan], seed: int
    ) -> None:
        """The first walker holds the plan to start from."""
        self._coolings, self._work, self._best = coolings, work, best
        self._chance, self._state = np.random.default_rng(seed), coolings[0].walker.state
        self._pool: Pool[Parent] = Pool(1)
        self._pairs = max(len(self._state.operations), 20) ** 2

    def run(self, start: ShopPlan, *, nearby: bool) -> None:
        """`nearby` trusts the start, and founds no other plans."""
        first, each = self._coolings[0], self._work / len(self._coolings)
        self._admit(first.walker.best())
        ample = each / (_FOUNDER_WORK * self._pairs)
        eagerness = float(np.interp(math.log10(ample), (-3, -0.5), (_t("EG", 0.4), 1.0)))
        hot = first.melting_point(min(each / 400, 3_000_000) + 20_000, eagerness) * _t("HOT", 1)
        self.hot = hot
        self._admit(first.walker.best())
        with ThreadPoolExecutor(len(self._coolings)) as self._threads:
            try:
                founder = min(_FOUNDER_WORK * self._pairs, each / 4 if nearby else math.inf)
                if nearby or not self._found_pool(start, hot, founder):
                    self._breed(start, hot, _CROSS_SHARE * founder)
                if (best := self._best.plan) is not None and not self._must_stop:
                    self._round(
                        [partial(_settle, best, hot / 20, _FINISHING_SHARE * each)] * len(self._coolings)
                    )
            finally:
                for cooling in self._coolings:
                    cooling.is_stopped = True

    @property
    def _spare_work(self) -> float:
        """For each walker."""
        spent = sum(cooling.walker.work for cooling in self._coolings)
        return ((1 - _FINISHING_SHARE) * self._work - spent) / len(self._coolings)

    @property
    def _must_stop(self) -> bool:
        return any(cooling.must_stop for cooling in self._coolings)

    def _found_pool(self, start: ShopPlan, hot: float, work: float) -> bool:
        """Whether runs that began apart have nearly all come to one cost."""
        walkers, spare = len(self._coolings), self._spare_work
        rounds = min(int(_FOUNDING_SHARE * spare / work), _MOST_PLANS // walkers)
        # Short runs come first, so that an early time limit finds a good plan.
        works = (
            [work / 8, *[work] * rounds] if rounds else [0.01 * spare, 0.05 * spare, _t("ONE", 0.7) * spare]
        )
        self._pool.size = walkers * max(rounds, 1)
        for number, each in enumerate(works):
            if self._must_stop:
                break
            # What takes a large sum to undo, such as a shift or a skip, melts only far above the rest.
            melts = [rounds > 1 and number > 0 and walker > 0 for walker in range(walkers)]
            plan, warmth = (
                (start, 1.0) if rounds and number else (self._best.plan or start, (each / works[-1]) ** 0.2)
            )
            self._round([partial(_found, plan, warmth * hot, each, melt) for melt in melts])
        return self._pool.costing(self._best.cost) >= max(_FEWEST_TO_AGREE, 0.9 * len(self._pool))

    def _breed(self, start: ShopPlan, hot: float, work: float) -> None:
        """The temperature settles where a run falls back into a known plan as often as it does harm."""
        warm = hot * _t("WARM", 0.5)
        while self._spare_work > self._work / 400 and not self._must_stop:
            each = min(work, self._spare_work)
            tasks = [
                self._offspring(start, warm * 2 ** self._chance.uniform(-0.5, 0.5), each)
                for _ in self._coolings
            ]
            known = {parent.plan.cost for parent in self._pool.parents}
            for plan, is_kept in self._round(tasks):
                if plan is None or any(math.isclose(plan.cost, cost) for cost in known):
                    warm = min(warm * _WARMING, 2 * hot)
                elif not is_kept:
                    warm = max(warm / _WARMING, hot / 8)

    def _offspring(self, start: ShopPlan, warm: float, work: float) -> Task:
        parents, chance = self._pool.parents, self._chance
        if not parents:
            return partial(_found, start, warm, work, True)
        host, donor = (parents[each] for each in np.resize(chance.permutation(len(parents)), 2))
        if len(self._state.shifts) and chance.random() < 0.25:
            # A shift's worth shows only once the plan has been built around it, or without it.
            return partial(
                _anneal, [with_other_shifts(host.plan, self._state, chance), host.plan], warm, work, True
            )
        children = [cross(host, donor, self._state, chance) for _ in range(2 * (host is not donor))]
        return partial(_anneal, [*children, host.plan], warm, work, False)

    def _round(self, tasks: Sequence[Task]) -> list[tuple[ShopPlan | None, bool]]:
        """Each task's plan, and whether the pool has kept it."""
        plans = list(self._threads.map(lambda task, cooling: task(cooling), tasks, self._coolings))
        report("Searching", min(1.0, 1 - len(self._coolings) * self._spare_work / self._work))
        if os.environ.get("SAY"):
            print([round(p.cost) for p in plans if p], end="")
        return [(plan, self._admit(plan)) for plan in plans]

    def _admit(self, plan: ShopPlan | None) -> bool:
        if plan is None:
            return False
        self._best.note(plan, sum(int(cooling.walker.search["move"]) for cooling in self._coolings))
        spread = _FIRST_SPREAD * max(len(self._coolings) * self._spare_work, 0) / self._work
        return self._pool.admit(Parent.of(self._state, plan), spread)


def _found(plan: ShopPlan, hot: float, work: float, melts: bool, cooling: Cooling) -> ShopPlan | None:
    cooling.walker.load(plan)
    if melts:
        cooling.melt(hot, work / 10)
    return cooling.descend(hot, work)


def _anneal(
    plans: Sequence[ShopPlan], warm: float, work: float, keeps_shifts: bool, cooling: Cooling
) -> ShopPlan | None:
    """From the first of the plans that the levers allow."""
    next(plan for plan in plans if cooling.walker.load(plan))
    return cooling.descend(warm, work, keeps_shifts=keeps_shifts)


def _settle(plan: ShopPlan, warm: float, work: float, cooling: Cooling) -> ShopPlan | None:
    cooling.walker.load(plan)
    return cooling.settle(warm, work)
