"""Keeps a pool of good plans that differ, and anneals crosses and variants of them.

One long annealing run settles each stretch of a plan by chance, and seldom gets all of them right. Many
short ones that hand on their good stretches do. A plant too large for that gets one long run.
"""

import math

import numpy as np

from recovery_cli.solvers.search.cooling import Cooling
from recovery_cli.solvers.search.offspring import Parent, cross, some_stretch, with_other_shifts
from recovery_cli.solvers.search.pool import BestSoFar, Pool
from recovery_cli.solvers.search.walker import Snapshot

# With ten plans, the pool of a book with changeovers often gathered round a plan that was 2% off.
_MOST_PLANS = 32
_FIRST_SPREAD = 0.4
"""The share of links in which the plans must differ. It falls to nothing as the work is spent."""
_FEWEST_TO_AGREE, _SHARE_TO_AGREE, _SHARE_AFTER_AGREEING = 12, 0.8, 0.25
"""Where first plans agree the plant is likely easy, and gets only some more work unless that gains."""
_LEAST_GAIN = 1e-6

# Of all the work.
_FOUNDING_SHARE, _FINISHING_SHARE, _MOST_FOR_A_SHIFT_CHANGE = 0.25, 0.03, 0.02
# For each pair of the jobs that take part.
_FOUNDER_WORK, _CROSS_WORK, _STRETCH_WORK, _SHIFT_WORK = 400, 50, 600, 150
_SHARE_OF_VARIANTS, _SHARE_OF_SHIFT_CHANGES = 0.15, 0.2

# Factors of temperature.
_MELTDOWN, _WARMING = 20, 1.15


class Evolution:
    def __init__(self, cooling: Cooling, start: Snapshot, best: BestSoFar[Snapshot]) -> None:
        self._cooling, self._walker, self._start, self._best = cooling, cooling.walker, start, best
        self._chance = np.random.default_rng(int(self._walker.search["random"]))
        self._pairs, self._pool = self._walker.jobs_in_play**2, Pool(1)
        self._walker.load(start)
        self._hot, self._cold = cooling.temperatures()
        self._warmth = dict.fromkeys(("cross", "stretch"), math.sqrt(self._hot * self._cold))
        self._admit(self._walker.best())

    def run(self, *, nearby: bool) -> None:
        """`nearby` trusts the start, and founds no other plans."""
        cooling, walker = self._cooling, self._walker
        if nearby:
            walker.load(self._best.plan or self._start)
            self._admit(cooling.descend(self._warmth["cross"], self._cold, 0.4 * self._spare_work))
        agreed = None if nearby or not self._found_pool() else self._best.cost
        given_up_at = self._spare_work - _SHARE_AFTER_AGREEING * cooling.work
        while self._spare_work > 0 and not cooling.must_stop:
            if (
                agreed is not None
                and self._spare_work < given_up_at
                and self._best.cost >= agreed - _LEAST_GAIN
            ):
                break
            if not self._pool:
                self._admit(cooling.descend(_MELTDOWN * self._hot, self._cold, cooling.work / 10))
            elif len(self._pool) > 1 and self._chance.random() > _SHARE_OF_VARIANTS:
                self._try_cross()
            else:
                self._try_variant()
        if self._best.plan is not None:
            walker.forget_best()
            walker.load(self._best.plan)
        self._admit(cooling.settle(self._cold / 3, self._cold / 3e3, _FINISHING_SHARE * cooling.work))

    @property
    def _spare_work(self) -> float:
        return self._cooling.work_left - _FINISHING_SHARE * self._cooling.work

    def _found_pool(self) -> bool:
        """Whether runs that began apart have nearly all come to one cost."""
        cooling, pool, work = self._cooling, self._pool, _FOUNDER_WORK * self._pairs
        # Short runs come first, so that an early time limit finds a good plan.
        works = [share * self._spare_work for share in (0.01, 0.05, 0.8)]
        if (size := min(int(_FOUNDING_SHARE * cooling.work / work), _MOST_PLANS)) >= 3:
            pool.size, works = size, [work / 16, work / 4, *[work] * (size - 1)]
        for number, each in enumerate(works):
            if cooling.must_stop:
                break
            if pool.size > 1 and number and number % 2 == 0:
                # What takes a large sum to undo, such as a shift or a skip, would else stay as it is.
                cooling.descend(_MELTDOWN * self._hot, self._hot, each / 8)
            self._admit(cooling.descend(self._hot, self._cold, each))
        return pool.costing(self._best.cost) >= max(_FEWEST_TO_AGREE, _SHARE_TO_AGREE * len(pool))

    def _try_cross(self) -> None:
        for _ in range(5):
            donor, host = (self._pool.parents[each] for each in self._chance.permutation(len(self._pool))[:2])
            child = cross(donor, host, self._walker, self._chance)
            if child is not None and self._walker.load(child):
                self._anneal("cross", _CROSS_WORK * self._pairs)
                return
        self._try_variant()

    def _try_variant(self) -> None:
        parent, walker = self._pool.parents[self._chance.integers(len(self._pool))], self._walker
        # A shift's worth shows only once the plan has been built around it, or without it.
        changes_shifts = len(walker.state.offers) and self._chance.random() < _SHARE_OF_SHIFT_CHANGES
        if changes_shifts and walker.load(with_other_shifts(parent.plan, walker, self._chance)):
            work = min(_SHIFT_WORK * self._pairs, _MOST_FOR_A_SHIFT_CHANGE * self._cooling.work)
            self._admit(self._cooling.descend(self._hot, self._cold, work, keep_shifts=True))
            return
        walker.load(parent.plan)
        jobs = some_stretch(parent, walker, self._chance)
        walker.focus_on(jobs)
        # Handling a plan takes time of its own, which a run must be long enough to be worth.
        self._anneal("stretch", _STRETCH_WORK * len(jobs) ** 2 + 200 * len(walker.state.jobs))
        walker.focus_on(None)

    def _anneal(self, kind: str, work: float) -> None:
        """Each kind's temperature settles where it falls back into a known plan as often as it does harm."""
        hot = self._warmth[kind] * 2 ** self._chance.uniform(-1, 1)
        plan = self._cooling.descend(hot, min(self._cold, hot / 4), min(work, self._spare_work))
        if plan is not None and self._pool.costing(plan.cost):
            self._warmth[kind] = min(self._warmth[kind] * _WARMING, self._hot)
        elif not self._admit(plan):
            self._warmth[kind] = max(self._warmth[kind] / _WARMING, self._cold)

    def _admit(self, plan: Snapshot | None) -> bool:
        if plan is None:
            return False
        self._best.note(plan, self._walker.moves_tried)
        spread = _FIRST_SPREAD * max(self._spare_work, 0) / max(self._cooling.work, 1)
        return self._pool.admit(Parent.of(self._walker, plan), spread)
