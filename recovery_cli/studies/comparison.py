"""The solvers' runs on one problem, and how far each falls short of the yardstick."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Literal

from recovery_cli.core.problem import Problem
from recovery_cli.planning.result import Result
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.measures import negligible, percent_of, whole_loss
from recovery_cli.workers.batch import Failure

GAP_DECIMALS, STOP_GAP_DECIMALS = 4, 2
"""How finely the two gaps are printed, in percent. A proof must be finer still."""

Basis = Literal["optimum", "bound", "best_found", "series"]


def doubt_allowed(loss: float, stop_cost: float | None) -> float:
    """The most money between a plan and its bound that changes no printed gap by half a digit."""
    shares = [(abs(loss), GAP_DECIMALS), *([(abs(stop_cost), STOP_GAP_DECIMALS)] if stop_cost else [])]
    return min(whole * 0.005 * 0.1**decimals for whole, decimals in shares)


@dataclass(frozen=True, slots=True)
class SolverRuns:
    """One solver's runs on one problem, in the order of their seeds."""

    outcomes: tuple[Result | Failure, ...]
    first_seed: int = 0

    @property
    def seeds(self) -> range:
        return range(self.first_seed, self.first_seed + len(self.outcomes))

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
        return mean_of(run.solver.seconds for run in self.outcomes if isinstance(run, Result))

    def mean(self, figure: Callable[[Result], float | None]) -> float | None:
        return mean_of(map(figure, self.planned))


@dataclass(frozen=True)
class Comparison:
    problem: Problem
    solvers: dict[str, SolverRuns]
    yardstick: SolverRuns
    """Of the solver that `auto` stands for, which is run even where it was not asked for."""
    loss_without_stop: float | None = None

    @cached_property
    def least_found(self) -> float | None:
        """The loss of the best plan of any run."""
        every = (self.yardstick, *self.solvers.values())
        return min((whole_loss(run) for runs in every for run in runs.planned), default=None)

    @cached_property
    def least_possible(self) -> float | None:
        """No plan loses less. None without a bound, and for a series, which has no optimum."""
        if self.problem.later_times or self.least_found is None:
            return None
        bounds = [whole_loss(run) - run.gap for run in self.yardstick.planned if run.gap is not None]
        return min(max(bounds), self.least_found) if bounds else None

    @cached_property
    def basis(self) -> Basis | None:
        """What gaps are measured from. From a bound they are upper limits; from the best found, lower."""
        best, found = self.yardstick.best, self.least_found
        if best is None or found is None:
            return None
        if self.problem.later_times:
            return "series"
        if self.least_possible is None:
            return "best_found"
        if found - self.least_possible <= max(doubt_allowed(found, self.stop_cost), negligible(best)):
            return "optimum"
        # A search's bound can be so loose that gaps from it would hide every difference between the runs.
        return "bound" if SOLVERS[best.solver.name].proves else "best_found"

    @cached_property
    def least_loss(self) -> float | None:
        """The loss that has a gap of 0."""
        if (best := self.yardstick.best) is None:
            return None
        if self.basis == "series":
            # No plan knows of the next stop, so luck can beat this.
            return whole_loss(best)
        return self.least_possible if self.basis == "bound" else self.least_found

    @property
    def stop_cost(self) -> float | None:
        """What the best plan loses beyond what the plant would lose with no stop."""
        if self.least_found is None or self.loss_without_stop is None:
            return None
        return self.least_found - self.loss_without_stop

    @property
    def scale(self) -> float | None:
        """What a gap is a share of. Levers can bring the loss to 0 or below, so they have their own scale."""
        best = self.yardstick.best
        return self.least_loss if best is None or best.scale is None or self.basis == "series" else best.scale

    def gap_percent(self, run: Result | None) -> float | None:
        """How much more than the yardstick a run loses, as a share of the scale."""
        return self._excess_percent(run, self.scale)

    def stop_gap_percent(self, run: Result | None) -> float | None:
        """The same amount as a share of what the stop costs."""
        return self._excess_percent(run, self.stop_cost)

    def _excess_percent(self, run: Result | None, whole: float | None) -> float | None:
        if run is None or whole is None or self.least_loss is None:
            return None
        return percent_of(whole_loss(run) - self.least_loss, whole, negligible(run))

    @property
    def deviation_percent(self) -> float | None:
        """Equation 28, on the best run of each search. With later stops it compares total losses."""
        ga, ps = (self.solvers[name].best if name in self.solvers else None for name in ("ga", "ps"))
        if ga is None or ps is None or ga.profit is None or ps.profit is None:
            return None
        if self.problem.later_times:
            return percent_of(abs(whole_loss(ga) - whole_loss(ps)), whole_loss(ps), negligible(ps))
        return percent_of(abs(ga.profit - ps.profit), ps.profit, negligible(ps))


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A file that could not be loaded, in its place among the instances."""

    file: str
    message: str


def average_deviation_percent(instances: Iterable[Comparison | Unreadable]) -> float | None:
    """The mean of equation 28 over the problems that have one. None if none has."""
    return mean_of(instance.deviation_percent for instance in instances if isinstance(instance, Comparison))


def mean_of(values: Iterable[float | None]) -> float | None:
    """The mean of the values that are known. None if none is."""
    known = [value for value in values if value is not None]
    # Summing can put the mean of equal figures a hair outside them.
    return min(max(fmean(known), min(known)), max(known)) if known else None
