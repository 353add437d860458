"""Searches from the plan in force, and leaves what it does in place where no lever reaches."""

import math
from dataclasses import replace

from recovery_cli.model.evaluator import score
from recovery_cli.model.in_force.leeway import keeps_frozen
from recovery_cli.model.in_force.relisting import relisted
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.solvers.base import Deadline, Solution, Solve
from recovery_cli.solvers.options import SolveOptions


def from_in_force(solve: Solve) -> Solve:
    def framed(
        instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
    ) -> Solution:
        if instance.in_force is None:
            return solve(instance, options, deadline, start)
        view = relisted(instance)
        found = solve(view.instance, options, deadline, view.from_true(start or instance.in_force))
        if found.lineup is None or not keeps_frozen(view.instance, found.lineup):
            is_impossible = found.least_loss == math.inf
            return replace(found, lineup=None, least_loss=math.inf if is_impossible else None)
        lineup = view.to_true(found.lineup)
        offset = score(instance, lineup).loss - score(view.instance, found.lineup).loss
        return replace(
            found,
            lineup=lineup,
            least_loss=found.least_loss + offset
            if view.costs_agree and found.least_loss is not None
            else None,
            convergence=tuple((moves, loss + offset) for moves, loss in found.convergence),
        )

    return framed
