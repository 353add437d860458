"""Holds one copy of the kernel's state, and takes plans in and out of it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.solvers.search.compiling.records import Table, new_table
from recovery_cli.solvers.search.shop.kernel.annealing import anneal
from recovery_cli.solvers.search.shop.kernel.records import Choice, State
from recovery_cli.solvers.search.shop.kernel.trial import NO_BREACH

_NEVER_CHANGED = (
    "operations",
    "modes",
    "links",
    "amounts",
    "lots",
    "outside",
    "changeover_at",
    "changeovers",
)


@dataclass(frozen=True, eq=False)
class ShopPlan:
    choices: Table[Choice]
    """The list. It has every operation's first part, even one of no units."""
    worked: Flags
    cost: float = math.inf
    """The loss, but for a constant."""


class ShopWalker:
    def __init__(self, state: State) -> None:
        tables: dict[str, Any] = state._asdict()
        self.state = State(
            **{name: each if name in _NEVER_CHANGED else each.copy() for name, each in tables.items()}
        )
        self.search = self.state.search[0]
        self.search["best_cost"] = math.inf

    @property
    def work(self) -> int:
        return int(self.search["work"])

    @property
    def cost(self) -> float:
        """With the fines."""
        return float(self.search["cost"] + self.search["fine"] * self.search["breach"])

    @property
    def best_cost(self) -> float:
        return float(self.search["best_cost"])

    @property
    def breaks_constraints(self) -> bool:
        return bool(self.search["breach"] >= NO_BREACH)

    def load(self, plan: ShopPlan) -> bool:
        """Whether the levers allow it. The best plan so far is forgotten."""
        state, listed = self.state, plan.choices["run"]
        is_listed = np.zeros(len(state.order), bool)
        is_listed[listed] = True
        state.order[:] = np.concatenate([listed, np.flatnonzero(~is_listed)])
        state.runs["quantity"], state.shifts["is_worked"] = 0.0, plan.worked
        state.runs["mode"][listed], state.runs["quantity"][listed] = (
            plan.choices["mode"],
            plan.choices["quantity"],
        )
        self.search["count"] = len(listed)
        self.forget_best()
        return self.anneal(0.0, 0)

    def anneal(self, temperature: float, work: float) -> bool:
        is_allowed: bool = anneal(self.state, float(temperature), int(work))
        return is_allowed

    def use_odds(self, odds: Floats) -> None:
        self.search["odds"] = np.cumsum(odds)

    def forget_best(self) -> None:
        self.search["best_cost"] = math.inf

    def current(self) -> ShopPlan:
        runs, listed = self.state.runs, self.state.order[: self.search["count"]]
        choices = new_table(
            Choice, len(listed), run=listed, mode=runs["mode"][listed], quantity=runs["quantity"][listed]
        )
        choices["hold"] = self.state.details["hold"][listed]
        return ShopPlan(choices, self.state.shifts["is_worked"].copy(), self.cost)

    def best(self) -> ShopPlan | None:
        """Of those met since the last was loaded, and that meet every constraint."""
        if self.best_cost == math.inf:
            return None
        choices: Any = self.state.best[: self.search["best_count"]]
        return ShopPlan(choices.copy(), self.state.shifts["was_best"].copy(), self.best_cost)
