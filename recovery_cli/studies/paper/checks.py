"""The program's figures against references worked out apart from it, where the paper prints none."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.plan import Plan
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.planning.planner import score
from recovery_cli.studies.comparison import Comparison
from recovery_cli.studies.paper import printed as paper
from recovery_cli.studies.paper.printed import Search
from recovery_cli.studies.paper_plant import INSTANCES, paper_problem

Solved = Mapping[tuple[int, int], Comparison]
"""By example and instance."""

CENT = 0.015
"""The references are rounded to a cent."""
OVER_CAPACITY = (3, 3)
"""The example and the instance whose printed plan breaks constraint (19)."""


@dataclass(frozen=True, slots=True)
class Check:
    """A figure that the paper does not print, but on which a reason rests."""

    item: str
    reference: float
    computed: float | None
    tolerance: float

    @property
    def drifted(self) -> bool:
        return not near(self.computed, self.reference, self.tolerance)


def near(value: float | None, target: float, tolerance: float) -> bool:
    return value is not None and abs(value - target) <= tolerance


def score_printed(table: int, search: Search, instance: int) -> Evaluation:
    problem = paper_problem(paper.EXAMPLE_OF_TABLE[table], instance)
    lots = np.array(paper.printed_lots(table, search, instance), dtype=float)
    return score(problem, Plan(tuple(product.name for product in problem.products), lots))


def checks(solved: Solved) -> Iterator[Check]:
    for instance, reference in zip(INSTANCES, paper.PROFITS_OF_PRINTED_LOTS, strict=True):
        profit = score_printed(4, "ps", instance).profit
        yield Check(f"Profit (13) of the printed lots, instance {instance}", reference, profit, CENT)
    for table, reference in paper.GA_PLAN_EARNS_LESS.items():
        less = score_printed(table, "ps", 1).profit - score_printed(table, "ga", 1).profit
        yield Check(
            f"Table {table}, instance 1: printed PS lots earn more than GA's by", reference, less, 0.5
        )
    slack = {row.name: row.slack for row in score_printed(6, "ps", 3).constraints}["capacity"]
    yield Check("Table 6, instance 3: printed units over capacity", paper.CAPACITY_BROKEN_BY, -slack, 5)
    for (example, instance), found in solved.items():
        best = found.yardstick.best
        reference = paper.BEST_PROFITS[example][instance - 1]
        item = f"Exact optimum, example {example}, instance {instance}"
        yield Check(item, reference, best.profit if best else None, CENT)
    tight = solved[OVER_CAPACITY].yardstick.best
    for (product, cycle), reference in paper.LOTS_CUT_FOR_CAPACITY.items():
        lot = float(tight.plan.lots[product - 1, cycle - 1]) if tight and tight.plan else None
        yield Check(f"Exact lot P{product}, X{cycle}, example 3, instance 3", reference, lot, 0)
