"""In a large plant, the lines that no range can affect are planned once, and not for every draw."""

from collections.abc import Set
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.changeovers import names_of
from recovery_cli.core.problem import Problem
from recovery_cli.model.building.lines import line_names
from recovery_cli.studies.risk.solving.scenario import Outcome
from recovery_cli.studies.risk.solving.ties import lines_interact

_FEWEST_LOTS = 200
"""With fewer little is saved, and a plant that stays whole gets the very digits that `plan` gives."""


@dataclass(frozen=True, eq=False)
class Parts:
    uncertain: Problem
    certain: Problem
    is_certain: Flags
    """Per product of the whole plant."""

    def joined(self, uncertain: Outcome, certain: Outcome) -> Outcome:
        """That of the whole plant. Its `plan` stays that of the uncertain lines."""
        if uncertain.loss is None or certain.loss is None:
            return uncertain if uncertain.loss is None else certain
        lost_units, runs_out = np.zeros(len(self.is_certain)), np.zeros_like(self.is_certain)
        for part, products in ((uncertain, ~self.is_certain), (certain, self.is_certain)):
            lost_units[products], runs_out[products] = part.lost_units, part.runs_out
        return replace(
            uncertain,
            status=certain.status if uncertain.status == "optimal" else uncertain.status,
            loss=uncertain.loss + certain.loss,
            lost_units=lost_units,
            runs_out=runs_out,
            actions=uncertain.actions + certain.actions if uncertain.plan else (),
        )


def independent_parts(problem: Problem) -> Parts | None:
    """None if anything ties the lines together, or few lots are certain."""
    jobs_may_move = problem.orders or any(product.also_on for product in problem.products)
    if problem.later_stops or jobs_may_move or lines_interact(problem):
        return None
    targets = {target for spread in problem.ranges for target in spread.targets}
    uncertain = {product.line for product in problem.products if product.name in targets}
    is_certain = np.array([product.line not in uncertain for product in problem.products])
    if is_certain.sum() * problem.recovery_cycles < _FEWEST_LOTS:
        return None
    problem = replace(problem, budget=None, space=None)
    certain = replace(_only(problem, set(line_names(problem)) - uncertain), ranges=())
    return Parts(_only(problem, uncertain), certain, is_certain)


def _only(problem: Problem, lines: Set[str]) -> Problem:
    products = tuple(product for product in problem.products if product.line in lines)
    names = {product.name for product in products}
    ends = {name for product in products for name in names_of(product)}
    return replace(
        problem,
        products=products,
        lines=tuple(line for line in problem.lines if line.name in lines),
        stops=tuple(stop for stop in problem.stops if stop.product in names),
        changeovers=tuple(
            each
            for each in problem.changeovers
            if {each.from_product, each.to_product} <= ends and (each.line is None or each.line in lines)
        ),
    )
