"""How the best plan's profit and loss move with one figure at a time: the paper's Table 8."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import run_keys
from recovery_cli.planning.result import Status
from recovery_cli.reading.varying.vary import check_key, read_value, scaled, with_value
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import check_solver, resolve
from recovery_cli.studies.batch import Batch, solve
from recovery_cli.studies.measures import negligible, percent_of, whole_loss
from recovery_cli.workers.batch import Failure

DEFAULT_PARAMETERS = ("downtime", "produced", "backorder_cost", "lost_sale_cost", "reliability")


@dataclass(frozen=True, slots=True, order=True)
class Value:
    """A figure to put in place of the file's."""

    number: float
    """In the file's units."""
    text: str = field(compare=False)
    """As the user wrote it."""


Change = float | Value
"""A number is a change in percent."""
Grid = Mapping[str, Sequence[Change]]
"""For each parameter, its changes."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    status: Status | Literal["invalid"]
    message: str | None = None
    failure: Failure | None = None
    """Where the solve itself was lost, as against the problem having no plan."""
    solver: str | None = None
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
    points: dict[tuple[str, Change], Point]

    def rows(self, grid: Grid) -> list[tuple[str, Change, Point]]:
        return [(key, change, self.points[key, change]) for key in grid for change in grid[key]]


def choose_parameters(problem: Problem, asked: Sequence[str]) -> list[str]:
    """Raises InputError with every key that cannot be varied. Of the usual ones, those are left out."""
    usable, faults = [], []
    # With steps, `produced` is the last step's `done`, and can seldom change without the others'.
    usual = [key for key in DEFAULT_PARAMETERS if key != "produced" or "steps" not in run_keys(problem)]
    for key in dict.fromkeys(asked or usual):
        try:
            check_key(problem, key)
            usable.append(key)
        except InputError as error:
            faults += [replace(fault, key="--parameter") for fault in error.diagnostics]
    if asked and faults:
        raise InputError(faults)
    return usable


def read_values(problem: Problem, keys: Sequence[str], texts: Sequence[str]) -> dict[str, list[Value]]:
    """Each text as a value of each key. Raises InputError."""
    try:
        return {
            key: list(dict.fromkeys(Value(read_value(problem, key, text), text) for text in texts))
            for key in keys
        }
    except InputError as error:
        raise InputError(replace(fault, key="--values") for fault in error.diagnostics) from None


def solves_in(*grids: Grid) -> list[tuple[str, Change]]:
    """Each point once. A change of 0 is the unchanged problem, which is solved besides these."""
    points = ((key, change) for grid in grids for key in grid for change in grid[key] if change)
    return list(dict.fromkeys(points))


def sensitivity(problem: Problem, grids: Sequence[Grid], batch: Batch) -> Sensitivity:
    """The unchanged problem's profit and loss, and a point for each key and change in the grids."""
    options = batch.options
    check_solver(options.solver, problem)
    wanted = solves_in(*grids)
    solves = [partial(_solve, options, problem)]
    solves += [partial(_solve_changed, options, problem, key, change) for key, change in wanted]
    base, *others = (_of_failure(done) if isinstance(done, Failure) else done for done in batch.run(solves))
    points: dict[tuple[str, Change], Point] = {(key, 0.0): base for grid in grids for key in grid}
    points.update(zip(wanted, others, strict=True))
    # Under `auto`, a value for a key that the file lacks can call for another solver.
    used = dict.fromkeys(
        [resolve(options.solver, problem), *filter(None, (point.solver for point in others))]
    )
    return Sensitivity(
        problem, " and ".join(used), base, {at: _against(base, point) for at, point in points.items()}
    )


def _solve_changed(options: SolveOptions, problem: Problem, key: str, change: Change) -> Point:
    if isinstance(change, Value):
        return _solve(options, with_value(problem, key, change.number))
    return _solve(options, scaled(problem, key, 1 + change / 100))


def _solve(options: SolveOptions, problem: Problem) -> Point:
    result = solve(problem, options)
    point = Point(
        status=result.status,
        message=result.message,
        solver=result.solver.name,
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
