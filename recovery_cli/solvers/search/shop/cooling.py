"""Anneals one plan of a shop for a while, and finds the temperature at which its plans melt."""

import math

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.shop.kernel import records as kinds
from recovery_cli.solvers.search.shop.odds import MoveOdds, move_weights, tidying_weights
from recovery_cli.solvers.search.shop.walker import ShopPlan, ShopWalker

_SHORTEST_SPELL, _LONGEST_SPELL = 1_500_000, 30_000_000
"""Of work. A call costs time of its own, and compiled code sees neither the deadline nor Ctrl-C."""
_ABOVE_MELTING = 1.25
_MELTED, _MELTED_ON_A_PLATEAU, _AFLOAT = 0.27, 0.08, 0.45
"""Shares of the moves on critical paths: those taken that change the cost, twice, and all that are taken."""


class Cooling:
    """It ends early at the deadline, and on a plan that costs no more than `good_enough`."""

    def __init__(self, walker: ShopWalker, deadline: Deadline, good_enough: float) -> None:
        self.walker, self._deadline, self.good_enough = walker, deadline, good_enough
        self.weights, self._odds = move_weights(walker.state), MoveOdds()
        self.is_stopped = False
        jobs, operations = walker.state.jobs, walker.state.operations
        hours = walker.state.runs["length"][: len(operations)].mean()
        late = float(
            np.median(jobs["backorder_cost"] * jobs["quantity"]) or jobs["backorder_cost"] @ jobs["quantity"]
        )
        setup = float(walker.state.runs["setup_cost"][: len(operations)].mean())
        self.money = (
            late * float(hours) + setup or float(np.abs(jobs["margin"]) @ jobs["quantity"]) / 100 or 1.0
        )
        """About what one move costs or gains."""
        # Giving up units must never be dearer than breaking a constraint to keep them.
        is_short = jobs["required"].any() or operations["spoiling"].any()
        self._least_fine = 40 * float(walker.search["last_resort"]) * is_short
        walker.search["fine"] = max(self._least_fine, 100 * self.money)

    @property
    def must_stop(self) -> bool:
        is_done = self.walker.best_cost <= self.good_enough or not self.weights.any()
        return is_done or self.is_stopped or self._deadline.passed

    def melting_point(self, work: float, eagerness: float) -> float:
        """Settles the walker's plan, and then warms it. With an `eagerness` below 1 it stops short of
        melting."""
        temperature = self.money / 100
        for _ in range(4):
            self._spell(temperature, work, self.weights)
        probes = np.isin(np.arange(kinds.MOVES), [kinds.REVERSE, kinds.NUDGE]) * self.weights
        probes = probes if probes.any() else self.weights
        while temperature < 1e3 * self.money and not self.must_stop:
            self._spell(temperature, work, self.weights + 3 * probes)
            tried, raised, level = (
                self.walker.search[count] @ (probes > 0) for count in ("tried", "raised", "level")
            )
            # Once settled, as many go down as up.
            changing, moving = 2 * raised / max(tried, 1), (2 * raised + level) / max(tried, 1)
            if changing > _MELTED * eagerness or (
                changing > _MELTED_ON_A_PLATEAU * eagerness and moving > _AFLOAT
            ):
                break
            temperature *= 1.25 if changing > _MELTED_ON_A_PLATEAU * eagerness / 2 else 2.0
        # Where no move is ever taken, there is nothing to melt.
        return _ABOVE_MELTING * temperature if temperature < 1e3 * self.money else 30 * self.money

    def stay_at(self, temperature: float, work: float, weights: Floats) -> float:
        """Anneals at one temperature, and gives the mean cost, with the fines, over the later half."""
        search, spells, costs = self.walker.search, 2 * math.ceil(work / (2 * _LONGEST_SPELL)), []
        for _ in range(spells):
            if not self.must_stop:
                moves, search["cost_seen"] = int(search["move"]), 0.0
                is_allowed = self._spell(temperature, work / spells, weights)
                costs.append(search["cost_seen"] / (search["move"] - moves) if is_allowed else math.inf)
        return float(np.mean(costs[len(costs) // 2 :])) if costs else math.inf

    def settle(self, warm: float, work: float) -> ShopPlan | None:
        walker, spells = self.walker, int(max(np.clip(work / _SHORTEST_SPELL, 2, 6), work / _LONGEST_SPELL))
        if (best := walker.best()) is not None:
            walker.load(best)
        for temperature in np.geomspace(warm, warm / 100, spells).tolist():
            if self.must_stop:
                break
            walker.search["fine"] *= 10 if walker.breaks_constraints else 1
            self._spell(temperature, work / spells, self.weights)
        return min(filter(None, [walker.best(), best]), key=lambda plan: plan.cost, default=None)

    def tidy(self, plan: ShopPlan, work: float) -> ShopPlan:
        """A plan that earns as much, with fewer differences from the listed one. Its cost has a trifle for
        each."""
        search, spells = self.walker.search, int(max(4, work / _LONGEST_SPELL))
        search["fuss"], search["has_setups"] = 1e-6 * min(self.money, 10.0) / len(plan.choices), True
        search["fine"] = 1e6 * self.money + self._least_fine
        self.walker.load(plan)
        self.walker.use_odds(tidying_weights(self.weights))
        for temperature in np.linspace(0.4, 0.02, spells) * search["fuss"]:
            if not self._deadline.passed:
                self.walker.anneal(temperature, work / spells)
        return self.walker.best() or plan

    def _spell(self, temperature: float, work: float, weights: Floats) -> bool:
        """False if the plan has relied on a hold that is no longer needed, and so cannot be taken up
        again."""
        walker, search = self.walker, self.walker.search
        for count in ("tried", "taken", "raised", "level", "spent"):
            search[count] = 0
        walker.use_odds(self._odds.odds(weights))
        is_allowed = walker.anneal(temperature, work)
        self._odds.learn(search["tried"], search["taken"], search["spent"])
        fine = search["fine"] * 3 if walker.breaks_constraints else search["fine"] / 1.3
        search["fine"] = min(
            max(fine, 30 * temperature, self._least_fine), 1e9 * self.money + self._least_fine
        )
        return is_allowed
