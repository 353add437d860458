"""In a large plant, the lines that no range can affect are planned once, and not for every draw."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.changeovers import names_of
from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import Range
from recovery_cli.model.building.lines import line_names
from recovery_cli.planning.answer import Answer
from recovery_cli.solvers.base import Solution
from recovery_cli.studies.risk.solving.nearby import NearbyPlan
from recovery_cli.studies.risk.solving.scenario import Outcome, opening, outcome_of
from recovery_cli.studies.risk.solving.ties import lines_interact

_FEWEST_LOTS = 200
"""With fewer little is saved, and a plant that stays whole gets the very digits that `plan` gives."""


@dataclass(frozen=True, eq=False)
class Parts:
    """Each has the whole of the plant's limits."""

    uncertain: Problem
    certain: Problem
    is_certain: Flags
    """Per product of the whole plant."""
    is_certain_line: Flags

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
            first_loss=uncertain.loss + certain.loss,
            lost_units=lost_units,
            runs_out=runs_out,
            actions=uncertain.actions + certain.actions if uncertain.plan else (),
        )

    def uncertain_part(self, plan: NearbyPlan) -> NearbyPlan:
        return plan.only(~self.is_certain, ~self.is_certain_line)

    def held_to(self, plan: NearbyPlan, elapsed: float) -> tuple[Problem, Outcome] | None:
        """The uncertain lines with what this plan's certain ones leave of the limits, and how those fare.

        None if the plan does not suit them by themselves.
        """
        instance, loss_before = opening(self.certain, elapsed)
        if (lineup := plan.only(self.is_certain, self.is_certain_line).fitted_to(instance)) is None:
            return None
        answer = Answer(instance, "unsolved", Solution(None, 0), 0.0, loss_before=loss_before).with_plan(
            lineup
        )
        if answer.score is None or answer.status == "infeasible":
            return None
        left = {each.kind: each.slack for each in answer.score.constraints}
        return replace(self.uncertain, budget=left.get("budget"), space=left.get("space")), outcome_of(
            [answer]
        )


def independent_parts(problem: Problem) -> Parts | None:
    """None if anything ties the lines together, or few lots are certain."""
    if problem.later_stops or not can_split(problem) or lines_interact(problem):
        return None
    uncertain = lines_affected(problem, problem.ranges)
    certain = sum(product.line not in uncertain for product in problem.products)
    if certain * problem.recovery_cycles < _FEWEST_LOTS:
        return None
    return split(replace(problem, budget=None, space=None), uncertain)


def can_split(problem: Problem) -> bool:
    """Whether each line's jobs are its own."""
    return not problem.orders and not any(product.also_on for product in problem.products)


def lines_affected(problem: Problem, ranges: Sequence[Range]) -> set[str]:
    """Of a rotation."""
    targets = {target for spread in ranges for target in spread.targets}
    return {product.line for product in problem.products if product.name in targets}


def split(problem: Problem, uncertain: Set[str]) -> Parts:
    """Without the later stops."""
    is_certain = np.array([product.line not in uncertain for product in problem.products])
    lines = line_names(problem)
    certain = replace(_only(problem, set(lines) - uncertain), ranges=())
    is_certain_line = np.array([line not in uncertain for line in lines])
    return Parts(_only(problem, uncertain), certain, is_certain, is_certain_line)


def _only(problem: Problem, lines: Set[str]) -> Problem:
    products = tuple(product for product in problem.products if product.line in lines)
    names = {product.name for product in products}
    ends = {name for product in products for name in names_of(product)}
    return replace(
        problem,
        products=products,
        lines=tuple(line for line in problem.lines if line.name in lines),
        stops=tuple(stop for stop in problem.stops if stop.product in names),
        later_stops=(),
        changeovers=tuple(
            each
            for each in problem.changeovers
            if {each.from_product, each.to_product} <= ends and (each.line is None or each.line in lines)
        ),
    )
