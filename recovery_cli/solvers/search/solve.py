"""The solver `search`. It plans each independent part of a book with the kernel that fits, and bounds it."""

import math
from dataclasses import replace
from functools import cache

from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import ties_lines
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.solvers.base import ONE_CENT, Deadline, Solution, is_optimal
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.search.apart.parts import parts_of
from recovery_cli.solvers.search.apart.side_by_side import solve_parts
from recovery_cli.solvers.search.bounds.least_loss import LeastLoss
from recovery_cli.solvers.search.kernel import entry
from recovery_cli.solvers.search.lines_alone import solve_lines_alone

_AT_THE_BOUND = ONE_CENT / 4
"""How near to the bound a whole book's search may stop."""


def prepare(problem: Problem | None = None) -> None:
    """Makes ready the kernel that the problem needs or, given none, every kernel."""
    if problem is None or not ties_lines(problem):
        entry.load()
    if problem is None or ties_lines(problem):
        from recovery_cli.solvers.search.shop.kernel import annealing

        annealing.load()


def solve(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
) -> Solution:
    """With a `start` and an effort below 1 it looks only near that plan."""
    if not len(instance.jobs):
        nothing = listed_lineup(instance)
        return Solution(nothing, 1, score(instance, nothing).loss)
    prepare(instance.problem)
    if parts := parts_of(instance, start):
        return solve_parts(instance, parts, _solve_whole, options, deadline)
    return _solve_whole(instance, options, deadline, start, 1.0)


def _solve_whole(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None, portion: float
) -> Solution:
    """`portion` is the instance's share of the book that it is a part of."""
    bound = cache(lambda: LeastLoss(instance))

    def good_enough() -> float:
        return bound().alone + portion * _AT_THE_BOUND

    if instance.shop is None:
        found = solve_lines_alone(instance, options, deadline, start, good_enough, portion)
    else:
        from recovery_cli.solvers.search.shop.solve import solve_shop

        found = solve_shop(instance, options, deadline, start, good_enough())
    if found.least_loss is not None:
        return found
    least = bound().alone
    if (
        found.lineup is not None
        and options.effort >= 1
        and not is_optimal(score(instance, found.lineup).loss, least)
    ):
        least = bound().with_queues(deadline)
    return replace(found, least_loss=least) if math.isfinite(least) else found
