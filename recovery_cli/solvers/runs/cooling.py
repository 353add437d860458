"""How the search spends its work: at which temperatures, and in how many rounds."""

import numpy as np

from recovery_cli.core.progress import report
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.runs.kernel import state as kinds
from recovery_cli.solvers.runs.move_odds import move_odds
from recovery_cli.solvers.runs.walker import Snapshot, Walker

_REARRANGING = [kinds.EXCHANGE, kinds.FOLLOW, kinds.TRANSFER, kinds.SPLIT]
P = {"hot": 0.03, "cold": 0.0003, "rounds": 4}


class Cooling:
    def __init__(self, walker: Walker, work: int, deadline: Deadline, good_enough: float) -> None:
        """It ends early on a plan that costs no more than `good_enough`."""
        self.walker, self.deadline, self.good_enough = walker, deadline, good_enough
        self._began, self._work = walker.work, work
        self._batch = max(20_000, 100 * len(walker.state.jobs))
        self._odds = move_odds(walker.state)
        self._use_odds(self._odds)

    @property
    def is_over(self) -> bool:
        return not self._odds.any() or self.walker.best_cost <= self.good_enough or self.deadline.passed

    def _use_odds(self, odds: "np.ndarray") -> None:
        self.walker.search["odds"] = np.cumsum(odds) / max(np.cumsum(odds)[-1], 1e-300)

    def cool(self, hot: float, cold: float, work: float, *, strict: bool = False) -> None:
        walker = self.walker
        steps = int(np.clip(work // self._batch, 4, max(400, work // 2_000_000)))
        for temperature in np.geomspace(hot, cold, steps).tolist():
            if self.is_over:
                return
            walker.anneal(temperature, int(work / steps))
            walker.adjust_fines(strict=strict)
            report("Searching", min(1.0, (walker.work - self._began) / self._work))

    def temperatures(self) -> tuple[float, float]:
        walker, jobs = self.walker, self.walker.state.jobs
        money = float(np.mean(walker.state.products["worth"][jobs["product"]] * jobs["quantity"]))
        money += walker.cost / len(jobs) if walker.cost > 0 else 0.0
        if not self._odds[_REARRANGING].any():
            return money / 50, money / 1e5
        pilot = max(self._work // 400, 2_000)
        self.cool(money * 1e-6, money * 1e-6, 8 * pilot)
        temperature, cold = money * 1e-5, 0.0
        for _ in range(40):
            if self.is_over:
                break
            walker.search["tried"] = walker.search["uphill"] = 0
            walker.anneal(temperature, pilot)
            walker.adjust_fines()
            rate = walker.search["uphill"][_REARRANGING].sum() / max(
                walker.search["tried"][_REARRANGING].sum(), 1
            )
            cold = temperature if rate <= P["cold"] or not cold else cold
            if rate >= P["hot"] or temperature > 30 * money:
                break
            temperature *= 1.7
        return temperature, min(cold or temperature, temperature / 10)

    def run(self, start: Snapshot, *, nearby: bool) -> None:
        walker = self.walker
        walker.load(start)
        hot, cold = self.temperatures()
        self.found = hot, cold
        for _ in range(int(P["rounds"])):
            if nearby:
                walker.load(walker.best() or start)
            work = 0.85 * self._work / P["rounds"]
            self.cool((hot * cold) ** 0.5 if nearby else hot, cold, 0.9 * work)
            self.cool(cold, cold / 100, 0.1 * work, strict=True)
        walker.load(walker.best() or walker.present())
        self.cool(cold, cold / 1e4, 0.08 * self._work)
        if walker.best() is None:
            self.cool(hot, cold, 0.2 * self._work, strict=True)
