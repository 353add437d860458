"""Runs the solvers side by side on the same problems: the paper's Tables 4 to 7."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache, partial

from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.planning.planner import plan
from recovery_cli.planning.result import Result
from recovery_cli.solvers.options import AUTO, SolveOptions
from recovery_cli.solvers.registry import SOLVERS, check_solver, resolve
from recovery_cli.studies.batch import Batch, solve
from recovery_cli.studies.comparison import Comparison, SolverRuns, doubt_allowed
from recovery_cli.studies.measures import negligible
from recovery_cli.studies.paper_plant import paper_problem
from recovery_cli.workers.batch import Failure

_USUAL_SOLVERS = ("ga", "ps", "exact")
_FINEST_GAP = 1e-10


@dataclass(frozen=True, slots=True)
class _Measured:
    run: Result
    """As `plan` would solve it, so that its time and its gap are those that a user gets."""
    closest: Result
    """The same, or solved again until its proof is finer than the gaps that are printed."""
    loss_without_stop: float | None


def solvers_for(problem: Problem, asked: Sequence[str]) -> list[str]:
    """With none asked for: the usual three, or where the search is needed, it and those that can join it."""
    if asked:
        return list(dict.fromkeys(resolve(name, problem) for name in asked))
    if (yardstick := resolve(AUTO, problem)) in _USUAL_SOLVERS:
        return list(_USUAL_SOLVERS)
    return [*(name for name in _USUAL_SOLVERS if _takes(name, problem)), yardstick]


def count_solves(problem: Problem, solvers: Sequence[str], runs: int) -> int:
    """How many solves the comparison of this problem takes, for a progress bar."""
    return sum(_run_counts(problem, solvers, runs).values())


def compare(problems: Sequence[Problem], solvers: Sequence[str], runs: int, batch: Batch) -> list[Comparison]:
    """A comparison for each problem, in order. `solvers` may be empty, as in `solvers_for`."""
    counts = [_run_counts(problem, solvers, runs) for problem in problems]
    solves = [call for pair in zip(problems, counts, strict=True) for call in _solves(*pair, batch.options)]
    instances, seed = [], batch.options.seed
    with closing(batch.run(solves)) as outcomes:
        for problem, count in zip(problems, counts, strict=True):
            done = {name: [next(outcomes) for _ in range(count[name])] for name in count}
            yardstick = done[resolve(AUTO, problem)]
            shown = {
                name: SolverRuns(
                    tuple(each.run if isinstance(each, _Measured) else each for each in done[name]), seed
                )
                for name in solvers_for(problem, solvers)
            }
            closest = tuple(each.closest if isinstance(each, _Measured) else each for each in yardstick)
            without_stop = yardstick[0].loss_without_stop if isinstance(yardstick[0], _Measured) else None
            instances.append(Comparison(problem, shown, SolverRuns(closest, seed), without_stop))
    return instances


def _takes(solver: str, problem: Problem) -> bool:
    try:
        check_solver(solver, problem)
    except InputError:
        return False
    return True


def _run_counts(problem: Problem, solvers: Sequence[str], runs: int) -> dict[str, int]:
    """The exact solver draws nothing, so once is enough."""
    names = (*solvers_for(problem, solvers), resolve(AUTO, problem))
    return {name: 1 if SOLVERS[name].proves else runs for name in names}


def _solves(
    problem: Problem, counts: dict[str, int], options: SolveOptions
) -> Iterator[Callable[[], Result | _Measured | Failure]]:
    yardstick = resolve(AUTO, problem)
    for name, count in counts.items():
        for number in range(count):
            own = replace(options, solver=name, seed=options.seed + number)
            yield partial(_measure if (name, number) == (yardstick, 0) else _run, problem, own)


def _run(problem: Problem, options: SolveOptions, *, price_stop: bool = False) -> Result:
    if not SOLVERS[options.solver].compiles:
        _warm_up(options.solver)
    return solve(problem, options, price_stop=price_stop)


def _measure(problem: Problem, options: SolveOptions) -> _Measured:
    if problem.later_times:
        run = _run(problem, options)
        return _Measured(run, run, None)
    run = _run(problem, options, price_stop=True)
    without_stop = run.loss_without_stop
    if not SOLVERS[options.solver].proves or run.status != "optimal" or run.loss is None or run.gap is None:
        return _Measured(run, run, without_stop)
    stop_cost = None if without_stop is None else run.loss - without_stop
    allowed = max(doubt_allowed(run.loss, stop_cost), negligible(run))
    # What the stop costs is the difference of two solves, and can be small beside either.
    if run.gap <= allowed and options.gap * abs(without_stop or 0) <= allowed:
        return _Measured(run, run, without_stop)
    gap = min(options.gap, max(_FINEST_GAP, allowed / 2 / max(abs(run.loss), 1)))
    finer = solve(problem, replace(options, gap=gap), price_stop=True)
    losses = [loss for loss in (without_stop, finer.loss_without_stop) if loss is not None]
    closest = finer if finer.gap is not None and finer.gap < run.gap else run
    return _Measured(run, closest, min(losses, default=None))


@cache
def _warm_up(solver: str) -> None:
    """A solver loads libraries on first use, which would count towards one run's time in each process."""
    plan(paper_problem(), solver=solver, time_limit=0, explain=False)
