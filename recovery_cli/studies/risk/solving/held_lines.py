"""Where only the budget or the space ties the lines of a large plant, few of them answer to a change.

The others are held to one plan, and those few share what is left of the limits.
"""

from collections.abc import Sequence

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import Range
from recovery_cli.solvers.base import Deadline, is_optimal
from recovery_cli.studies.risk.solving.certain_lines import can_split, lines_affected, split
from recovery_cli.studies.risk.solving.nearby import NearbyPlan
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import NEARBY_EFFORT, Outcome, Values
from recovery_cli.studies.risk.solving.ties import lines_interact

_FEWEST_LOTS = 200
"""A smaller plant is as quickly planned whole."""
_FIRST_LOTS = 100
"""Of the lines that are first let go, beside those that a range affects."""
_MOST_FREE = 0.5
"""Of the lots. Beyond it too little is saved."""


def may_hold(problem: Problem, ranges: Sequence[Range]) -> bool:
    """Whether the plant is large, and only a limit ties most of it to these ranges."""
    affected = lines_affected(problem, ranges)
    count = len(problem.products)
    return (
        count * problem.recovery_cycles > _FEWEST_LOTS
        and can_split(problem)
        and sum(product.line in affected for product in problem.products) < _MOST_FREE * count
        and lines_interact(problem)
    )


def narrowed(
    runner: Runner, ranges: Sequence[Range], trials: Sequence[Values], label: str, deadline: Deadline
) -> Runner | None:
    """A runner for the lines that these ranges affect, and for as few others as will do.

    At each of the `trials` it must do as well as the runner's own plan for the whole plant. None if that
    takes too many lines, or more time than there is.
    """
    problem = runner.problem
    known = [(values, each) for values in ({}, *trials) if (each := runner.outcome_at(values)) and each.plan]
    if len(plans := [each.plan for _, each in known if each.plan]) < 2:
        return None
    names, sizes = np.unique([product.line for product in problem.products], return_counts=True)
    lots = dict(zip(names.tolist(), (sizes * problem.recovery_cycles).tolist(), strict=True))
    affected = lines_affected(problem, ranges) | _only_sometimes_short(problem, [each for _, each in known])
    others = [line for line in _most_changed_first(problem, plans) if line not in affected]
    count = max(2, int(np.searchsorted(np.cumsum([lots[line] for line in others]), _FIRST_LOTS)))
    while not deadline.passed:
        free = affected | set(others[:count])
        if sum(lots[line] for line in free) > _MOST_FREE * sum(lots.values()):
            break
        if (narrow := runner.holding(split(problem, free), known[0][0])) is None:
            break
        scenarios = [narrow.near(values, values, effort=NEARBY_EFFORT) for values, _ in known]
        outcomes = narrow.outcomes(label, scenarios, deadline)
        if len(outcomes) == len(known) and all(
            one.loss is not None and is_optimal(one.loss, whole.first_loss)
            for one, (_, whole) in zip(outcomes, known, strict=True)
        ):
            return narrow
        count *= 2
    return None


def _only_sometimes_short(problem: Problem, outcomes: Sequence[Outcome]) -> set[str]:
    """Held, these lines would seem sure to lose a sale or run out, or sure not to."""
    short = np.array([(each.lost_units > 0, each.runs_out) for each in outcomes])
    return {problem.products[index].line for index in np.flatnonzero((short != short[0]).any(axis=(0, 1)))}


def _most_changed_first(problem: Problem, plans: Sequence[NearbyPlan]) -> list[str]:
    """The lines, by how much of the budget and the space they take or give up, from the first plan on."""
    names = list(dict.fromkeys(product.line for product in problem.products))
    cost = np.array([product.unit_cost / product.good_share for product in problem.products])
    space = np.array([product.unit_space for product in problem.products])

    def use(plan: NearbyPlan) -> Floats:
        runs, used = plan.lineup, np.zeros((2, len(names)))
        product = plan.product[runs.job]
        np.add.at(used[0], runs.line, cost[product] * runs.quantity * (problem.budget is not None))
        np.maximum.at(used[1], runs.line, space[product] * runs.quantity * (problem.space is not None))
        return used

    uses = np.array([use(plan) for plan in plans])
    changed = np.abs(uses - uses[0]).sum(axis=0)
    share = changed / np.maximum(changed.sum(axis=1, keepdims=True), 1e-300)
    return [names[line] for line in np.argsort(-share.sum(axis=0), kind="stable")]
