"""The solvers side by side on the same problems: the paper's Tables 4 to 7."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from statistics import fmean

from recovery_cli.core.problem import Problem
from recovery_cli.planning.planner import plan
from recovery_cli.planning.result import Result
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.effort import Effort, Planner
from recovery_cli.studies.measures import negligible, percent_of, whole_loss
from recovery_cli.studies.paper_plant import paper_problem
from recovery_cli.workers.batch import Failure


@dataclass(frozen=True, slots=True)
class Runs:
    """One solver's runs on one problem, in the order of their seeds."""

    outcomes: tuple[Result | Failure, ...]

    @property
    def planned(self) -> list[Result]:
        return [run for run in self.outcomes if isinstance(run, Result) and run.evaluation is not None]

    @property
    def setbacks(self) -> list[Result | Failure]:
        """The runs that gave no plan."""
        return [run for run in self.outcomes if isinstance(run, Failure) or run.evaluation is None]

    @property
    def message(self) -> str | None:
        """Why runs gave no plan, if any did."""
        reasons = "; ".join(dict.fromkeys(run.message or run.status for run in self.setbacks))
        if reasons and self.planned:
            return f"{len(self.setbacks)} of {len(self.outcomes)} runs gave no plan: {reasons}"
        return reasons or None

    @property
    def best(self) -> Result | None:
        return min(self.planned, key=whole_loss, default=None)

    @property
    def worst(self) -> Result | None:
        return max(self.planned, key=whole_loss, default=None)

    @property
    def timed_out(self) -> bool:
        return any(run.solver.timed_out for run in self.planned)

    @property
    def seconds(self) -> float | None:
        return _mean(run.solver.seconds for run in self.outcomes if isinstance(run, Result))

    def mean(self, figure: Callable[[Result], float | None]) -> float | None:
        return _mean(map(figure, self.planned))


@dataclass(frozen=True, slots=True)
class Comparison:
    problem: Problem
    solvers: dict[str, Runs]
    exact: Runs
    """The yardstick, which is run even where it was not asked for."""

    @property
    def proven(self) -> bool:
        """False where the exact solver has no proof, so that gaps are only upper limits."""
        return self.exact.best is not None and self.exact.best.status == "optimal"

    @property
    def least_loss(self) -> float | None:
        """What gaps are measured from: the optimum's loss, or failing a proof, its lower bound."""
        exact = self.exact.best
        if exact is None:
            return None
        if self.problem.later_stops:
            # No plan knows of the next stop, so a series has no optimum, and luck can beat this.
            return whole_loss(exact)
        found = [whole_loss(run) for runs in (self.exact, *self.solvers.values()) for run in runs.planned]
        if self.proven:
            return min(found)
        return None if exact.gap is None else min(whole_loss(exact) - exact.gap, *found)

    def gap_percent(self, run: Result | None) -> float | None:
        """How much more than the optimum a run loses, as a share of the optimum's loss."""
        least = self.least_loss
        if run is None or least is None:
            return None
        return percent_of(whole_loss(run) - least, least, negligible(run))

    @property
    def deviation_percent(self) -> float | None:
        """Equation 28, on the best run of each search. With later stops it compares total losses."""
        ga, ps = (self.solvers[name].best if name in self.solvers else None for name in ("ga", "ps"))
        if ga is None or ps is None or ga.profit is None or ps.profit is None:
            return None
        if self.problem.later_stops:
            return percent_of(abs(whole_loss(ga) - whole_loss(ps)), whole_loss(ps), negligible(ps))
        return percent_of(abs(ga.profit - ps.profit), ps.profit, negligible(ps))


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A file that could not be loaded, in its place among the instances."""

    file: str
    message: str


def seeds_for(solver: str, seed: int, runs: int) -> range:
    """The exact solver draws nothing, so once is enough."""
    return range(seed, seed + (1 if SOLVERS[solver].proves else runs))


def count_solves(solvers: Sequence[str], runs: int) -> int:
    """For one problem."""
    return sum(len(seeds_for(solver, 0, runs)) for solver in {*solvers, "exact"})


def compare(
    problems: Sequence[Problem], solvers: Sequence[str], runs: int, effort: Effort
) -> list[Comparison]:
    seeds = {solver: seeds_for(solver, effort.options.seed, runs) for solver in (*solvers, "exact")}
    solves = [
        partial(_run, solver, effort.planner(solver, seed), problem)
        for problem in problems
        for solver in seeds
        for seed in seeds[solver]
    ]
    instances = []
    with closing(effort.run(solves)) as outcomes:
        for problem in problems:
            done = {solver: Runs(tuple(next(outcomes) for _ in seeds[solver])) for solver in seeds}
            instances.append(Comparison(problem, {solver: done[solver] for solver in solvers}, done["exact"]))
    return instances


def _run(solver: str, planner: Planner, problem: Problem) -> Result:
    _warm_up(solver)
    return planner(problem)


@cache
def _warm_up(solver: str) -> None:
    """A solver loads libraries on first use, which would count towards one run's time in each process."""
    plan(paper_problem(), solver=solver, time_limit=0, explain=False)


def average_deviation_percent(instances: Iterable[Comparison | Unreadable]) -> float | None:
    return _mean(instance.deviation_percent for instance in instances if isinstance(instance, Comparison))


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    # Summing can put the mean of equal figures a hair outside them.
    return min(max(fmean(known), min(known)), max(known)) if known else None
