"""A plan as one reader sees it: how much of it, and in which units."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TypeVar

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.problem import Problem
from recovery_cli.model.evaluation import Evaluation, LineRecovery
from recovery_cli.output.figures import decimals_for, fixed, money, quantity
from recovery_cli.planning.result import Result

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Detail:
    """How long a table may grow before it shows only what matters most."""

    rows: int
    lots: int
    """A table of lots or jobs up to this size is shown whole, unchanged ones included."""
    jobs: int
    see_rest: str


BRIEF = Detail(rows=12, lots=200, jobs=24, see_rest="Add --all to see the rest.")
EVERYTHING = Detail(rows=10**9, lots=10**9, jobs=10**9, see_rest="")


@dataclass(frozen=True)
class View:
    result: Result
    evaluation: Evaluation
    detail: Detail

    @property
    def problem(self) -> Problem:
        return self.result.problem

    @property
    def given(self) -> bool:
        """True for a plan that was given to `evaluate`; a solver's own plan breaks nothing."""
        return self.result.best is not None or self.result.status == "infeasible"

    @cached_property
    def changed(self) -> Flags:
        return self.evaluation.cut | self.evaluation.late

    @cached_property
    def has_named_lines(self) -> bool:
        return any(product.line != product.name for product in self.problem.products)

    @cached_property
    def products_by_harm(self) -> list[int]:
        """The rows with a cut or late lot: most sales lost first, then the latest."""
        lost, delays = (
            self.evaluation.lost_units.tolist(),
            self.evaluation.schedule.delay.max(axis=1).tolist(),
        )
        rows: list[int] = np.flatnonzero(self.changed.any(axis=1)).tolist()
        return sorted(rows, key=lambda row: (-lost[row] * self.problem.products[row].price, -delays[row]))

    @cached_property
    def lines_by_harm(self) -> list[LineRecovery]:
        """The lines that stopped or changed, in the order of their worst product."""
        by_name = {line.name: line for line in self.evaluation.lines}
        harmed = [self.problem.products[row].line for row in self.products_by_harm]
        stopped = [line.name for line in self.evaluation.lines if line.downtime > 0]
        return [by_name[name] for name in dict.fromkeys(harmed + stopped)]

    def worst_lines(self, most: int, worst: int | None = None) -> list[LineRecovery]:
        """Every line if there are at most so many, or else the worst hit; in file order."""
        if len(self.evaluation.lines) <= most:
            return list(self.evaluation.lines)
        chosen = {line.name for line in self.lines_by_harm[: worst or most]}
        return [line for line in self.evaluation.lines if line.name in chosen]

    def changed_cycles(self, rows: list[int]) -> int:
        """The last cycle, counted from 1, in which one of these products has a cut or late lot."""
        return int(self.changed[rows].nonzero()[1].max(initial=-1)) + 1

    def shortened(self, items: Sequence[Item], plural: str) -> tuple[Sequence[Item], str]:
        """The first items, and a note if that is not all of them."""
        shown = items if len(items) <= self.detail.rows else items[: self.detail.rows // 2]
        return shown, self.omission(len(shown), len(items), plural)

    def omission(self, shown: int, total: int, plural: str) -> str:
        return f"Showing {shown:,} of {total:,} {plural}. {self.detail.see_rest}" if shown < total else ""

    @cached_property
    def decimals(self) -> int:
        """Cents, or more for a plant that counts its money in thousands or millions."""
        return min(8, decimals_for(self.evaluation.ideal_revenue, 5, least=2))

    def is_nothing(self, amount: float) -> bool:
        """True for money that would be shown as 0."""
        return round(amount, self.decimals) == 0

    def money(self, value: float) -> str:
        return money(value, self.problem.currency, self.decimals)

    def price(self, value: float) -> str:
        """Money for one unit, which may be a fraction of a cent."""
        return money(value, self.problem.currency, decimals_for(value, 2, least=2))

    def units(self, value: float) -> str:
        """Fractional lots keep their trailing zeros, so that a column's points line up."""
        return quantity(value) if self.problem.whole_units else fixed(value, decimals_for(value, least=2))

    @property
    def first_stop(self) -> str:
        """What to call the moment from which times are counted."""
        return "first stop" if self.problem.later_stops else "stop"

    @cached_property
    def hour(self) -> float:
        return self.problem.clock.hour

    def duration(self, time: float) -> str:
        return self.problem.clock.duration(time)

    def when(self, time: float) -> str:
        """A date, or else the working time since the first stop."""
        moment = self.problem.clock.moment(time)
        return f"{moment:%a} {self.date(moment)}" if moment else self.duration(time)

    def date(self, moment: datetime) -> str:
        return f"{moment:%d %b %Y %H:%M}" if self._needs_year else f"{moment:%d %b %H:%M}"

    @cached_property
    def _needs_year(self) -> bool:
        clock = self.problem.clock
        first, last = clock.moment(0.0), clock.moment(float(self.evaluation.schedule.end.max()))
        return not (first and last) or (last - first).days > 300


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
