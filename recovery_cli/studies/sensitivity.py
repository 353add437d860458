"""How the best plan's profit and loss move with one figure at a time: the paper's Table 8."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.planning.result import Status
from recovery_cli.reading.problem.vary import check_key, scaled
from recovery_cli.solvers.registry import check_solver
from recovery_cli.studies.effort import Effort, Planner
from recovery_cli.studies.measures import negligible, percent_of, whole_loss
from recovery_cli.workers.batch import Failure

DEFAULT_PARAMETERS = ("downtime", "produced", "backorder_cost", "lost_sale_cost", "reliability")

Grid = Mapping[str, Sequence[float]]
"""For each parameter, its changes in percent."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    status: Status | Literal["invalid"]
    message: str | None = None
    failure: Failure | None = None
    """Where the solve itself was lost, as against the problem having no plan."""
    timed_out: bool = False
    recovery_cycles: int | None = None
    profit: float | None = None
    loss: float | None = None
    """With later stops this is the total loss, while the profit is the last plan's."""
    noise: float = 0.0
    profit_change_percent: float | None = None
    loss_change_percent: float | None = None


@dataclass(frozen=True, slots=True)
class Sensitivity:
    problem: Problem
    solver: str
    base: Point
    points: dict[tuple[str, float], Point]

    def rows(self, grid: Grid) -> list[tuple[str, float, Point]]:
        return [(key, change, self.points[key, change]) for key in grid for change in grid[key]]


def choose_parameters(problem: Problem, asked: Sequence[str]) -> list[str]:
    """Raises InputError with every key that cannot be varied. Of the usual ones, those are left out."""
    usable, faults = [], []
    for key in dict.fromkeys(asked or DEFAULT_PARAMETERS):
        try:
            check_key(problem, key)
            usable.append(key)
        except InputError as error:
            faults += [replace(fault, key="--parameter") for fault in error.diagnostics]
    if asked and faults:
        raise InputError(faults)
    return usable


def solves_in(*grids: Grid) -> list[tuple[str, float]]:
    """Each point once. A change of 0 is the unchanged problem, which is solved besides these."""
    points = ((key, change) for grid in grids for key in grid for change in grid[key] if change)
    return list(dict.fromkeys(points))


def sensitivity(problem: Problem, grids: Sequence[Grid], solver: str, effort: Effort) -> Sensitivity:
    check_solver(solver, problem)
    planner = effort.planner(solver, effort.options.seed)
    wanted = solves_in(*grids)
    solves = [partial(_solve, planner, problem)]
    solves += [partial(_solve_changed, planner, problem, key, change) for key, change in wanted]
    base, *others = (_of_failure(done) if isinstance(done, Failure) else done for done in effort.run(solves))
    points = {(key, 0.0): base for grid in grids for key in grid} | dict(zip(wanted, others, strict=True))
    return Sensitivity(problem, solver, base, {at: _against(base, point) for at, point in points.items()})


def _solve_changed(planner: Planner, problem: Problem, key: str, change: float) -> Point:
    return _solve(planner, scaled(problem, key, 1 + change / 100))


def _solve(planner: Planner, problem: Problem) -> Point:
    result = planner(problem)
    point = Point(
        status=result.status,
        message=result.message,
        timed_out=result.solver.timed_out,
        recovery_cycles=problem.recovery_cycles,
    )
    if result.evaluation is None:
        return point
    return replace(point, profit=result.profit, loss=whole_loss(result), noise=negligible(result))


def _of_failure(failure: Failure) -> Point:
    if not failure.bad_input:
        return Point(status="unsolved", message=failure.message, failure=failure)
    # The file is not at fault, so its name is left out; a large plant can have a reason per product.
    first, *more = failure.diagnostics
    reason = str(replace(first, file="", place=""))
    return Point(status="invalid", message=f"{reason} (and {len(more):,} more)" if more else reason)


def _against(base: Point, point: Point) -> Point:
    if base.profit is None or base.loss is None or point.profit is None or point.loss is None:
        return point
    return replace(
        point,
        profit_change_percent=percent_of(point.profit - base.profit, base.profit, base.noise),
        loss_change_percent=percent_of(point.loss - base.loss, base.loss, base.noise),
    )
