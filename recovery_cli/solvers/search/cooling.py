"""One annealing run, and the temperatures between which a plant's plans take shape."""

from typing import NamedTuple

import numpy as np

from recovery_cli.core.progress import report
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.kernel import records as kinds
from recovery_cli.solvers.search.move_odds import move_odds, with_more_sizing, without_overtime
from recovery_cli.solvers.search.walker import WORK_OF_A_CALL, Snapshot, Walker

_REARRANGING = [kinds.EXCHANGE, kinds.FOLLOW, kinds.RECHAIN, kinds.TRANSFER, kinds.SPLIT]
# The share of those moves that go uphill.
_HOT_SHARE, _WARM_SHARE, _COLD_SHARE = 0.03, 0.01, 0.003
_JOBS_TO_MELT = 250, 1_000
"""From the first number to the second, hot gives way to warm: the work is too little to rebuild a plan."""
_FROZEN, _FIRST_WARMTH = 1e-6, 1e-5
"""Temperatures, as shares of the money that a job stands for."""
_WIDEST_SPAN = 10
_PILOT_WORK_PER_JOB = 400
_WORK_AT_A_TIME = 1_000_000
"""Compiled code sees neither the deadline nor Ctrl-C."""
_FEWEST_STEPS = 5
_MELTING_SHARE, _SETTLING_SHARE = 0.04, 0.15


class Temperatures(NamedTuple):
    """In money: a move that costs so much is taken about one time in three."""

    hot: float
    cold: float


class Cooling:
    """Spends a given amount of work. It ends early on a plan that costs no more than `good_enough`."""

    def __init__(self, walker: Walker, work: int, deadline: Deadline, good_enough: float) -> None:
        self.walker, self.work = walker, work
        self._deadline, self._good_enough, self._began = deadline, good_enough, walker.work
        self._odds = move_odds(walker.state)
        walker.use_odds(self._odds)

    @property
    def work_left(self) -> int:
        return self._began + self.work - self.walker.work

    @property
    def must_stop(self) -> bool:
        return not self._odds.any() or self.walker.best_cost <= self._good_enough or self._deadline.passed

    def temperatures(self) -> Temperatures:
        """Settles the walker's plan, and then warms it until it melts."""
        walker = self.walker
        money = walker.job_worth + max(walker.cost, 0.0) / len(walker.state.jobs)
        pilot = min(self.work // 200, _PILOT_WORK_PER_JOB * walker.jobs_in_play, _WORK_AT_A_TIME) + 1_000
        self._cool(money * _FROZEN, money * _FROZEN, 8 * pilot)
        if not self._odds[_REARRANGING].any():
            return Temperatures(money / 50, money / 1e4)
        temperature = cold = money * _FIRST_WARMTH
        hot_share = np.interp(walker.jobs_in_play, _JOBS_TO_MELT, (_HOT_SHARE, _WARM_SHARE))
        while temperature < 30 * money and not self.must_stop:
            share = self._share_uphill(temperature, pilot)
            if share >= hot_share:
                break
            cold = temperature if share <= _COLD_SHARE else cold
            temperature *= 1.7 if share else 3.0
        return Temperatures(temperature, min(max(cold, temperature / _WIDEST_SPAN), temperature / 5))

    def descend(self, hot: float, cold: float, work: float, *, keep_shifts: bool = False) -> Snapshot | None:
        """The best plan met on the way down from the walker's own, or None if each broke a constraint."""
        walker = self.walker
        walker.use_odds(without_overtime(self._odds) if keep_shifts else self._odds)
        if not self.must_stop:
            walker.anneal(hot, int(min(_MELTING_SHARE * work, _WORK_AT_A_TIME)))
        # The plan that it left would otherwise hide every other that is not better still.
        if walker.best_cost > self._good_enough:
            walker.forget_best()
        self._cool(hot, cold, (1 - _MELTING_SHARE - _SETTLING_SHARE) * work)
        if walker.best_cost == np.inf:
            self._cool(cold, cold / 30, 0.3 * work, strict=True)
        return self.settle(cold / 3, cold / 100, _SETTLING_SHARE * work, steps=3)

    def settle(self, hot: float, cold: float, work: float, steps: int = 12) -> Snapshot | None:
        """Tunes the best plan's quantities, which stay loose at temperatures that fix the order."""
        walker = self.walker
        if (best := walker.best()) is not None:
            walker.load(best)
        walker.use_odds(with_more_sizing(self._odds))
        self._cool(hot, cold, work, steps=steps, strict=best is None)
        walker.use_odds(self._odds)
        return walker.best()

    def _cool(self, hot: float, cold: float, work: float, *, steps: int = 0, strict: bool = False) -> None:
        # The fines follow the plan once a step, so a long run takes more steps.
        steps = steps or int(np.clip(work // (1_000 * self.walker.jobs_in_play), _FEWEST_STEPS, 100))
        steps = max(min(steps, int(work // WORK_OF_A_CALL)), int(work // _WORK_AT_A_TIME), 2)
        for step in range(steps):
            if self.must_stop:
                return
            self.walker.anneal(hot * (cold / hot) ** (step / (steps - 1)), int(work / steps))
            self.walker.adjust_fines(strict=strict)
            report("Searching", min(1.0, 1 - self.work_left / max(self.work, 1)))

    def _share_uphill(self, temperature: float, work: int) -> float:
        search = self.walker.search
        tried, uphill = search["tried"].copy(), search["uphill"].copy()
        self.walker.anneal(temperature, work)
        self.walker.adjust_fines()
        tries = (search["tried"] - tried)[_REARRANGING].sum()
        return float((search["uphill"] - uphill)[_REARRANGING].sum() / max(tries, 1))
