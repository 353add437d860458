"""Sends the solves of a risk study to the workers, within the time limit, and keeps what they find."""

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from recovery_cli.core.errors import RecoveryError
from recovery_cli.core.problem import Problem
from recovery_cli.core.progress import listening, report
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import load_solver
from recovery_cli.studies.risk.solving.certain_lines import independent_parts
from recovery_cli.studies.risk.solving.nearby import NearbyPlan
from recovery_cli.studies.risk.solving.scenario import Outcome, Scenario, Values, solve_scenario
from recovery_cli.workers.batch import Failure, run_batch

Found = TypeVar("Found")
Point = frozenset[tuple[str, float]]
"""The ranges that are not at their likely values."""

_FEWEST_IN_TIME = 8


def _once_loaded(
    solvers: Sequence[str], problem: Problem, task: Callable[[SolveOptions], Found], options: SolveOptions
) -> Found:
    for name in solvers:
        load_solver(name, problem)
    # In this process a solver's own progress would hide that of the study.
    with listening(None):
        return task(options)


@dataclass(eq=False)
class Runner:
    problem: Problem
    elapsed: float
    """How long the lines have followed the listed plan."""
    options: SolveOptions
    solvers: Sequence[str]
    """All that a task may use."""
    jobs: int = 1
    scheduler: str | None = None
    known: dict[Point, Outcome] = field(default_factory=dict)
    hurried: bool = False
    """The time limit has cut a solve short."""

    def __post_init__(self) -> None:
        self._likely = {spread.key: spread.likely_value for spread in self.problem.ranges}
        self._completed: Callable[[Outcome], Outcome] = lambda outcome: outcome

    def plan_likely(self, deadline: Deadline) -> None:
        """The first solve. After it, `problem` may hold only the lines that a range can affect."""
        label = "Likely plan"
        if parts := independent_parts(self.problem):
            self.problem = parts.certain
            (certain,) = self.outcomes(label, [Scenario({})], deadline.share(0.8), at_least=1)
            self.problem, self._completed = parts.uncertain, partial(parts.joined, certain=certain)
        self.solve(label, [Scenario({})], deadline, at_least=1)

    def point(self, values: Values) -> Point:
        return frozenset(item for item in values.items() if item[1] != self._likely[item[0]])

    def outcome_at(self, values: Values) -> Outcome | None:
        """None if there has been no time to find out."""
        outcome = self.known.get(self.point(values))
        return None if outcome is None or outcome.is_unknown else outcome

    def run(
        self,
        label: str,
        tasks: Sequence[Callable[[SolveOptions], Found]],
        deadline: Deadline,
        at_least: int = 0,
        fewest: int = _FEWEST_IN_TIME,
    ) -> list[Found]:
        """What the first tasks find: all of them, unless the time runs out after `at_least`.

        A task is given options with its own time limit, as a worker's clock may not be ours. That limit
        leaves time for the `fewest` tasks, however slow each is.
        """
        if not tasks or (deadline.passed and not at_least):
            return []
        turns = math.ceil(max(at_least, min(len(tasks), fewest)) / self.jobs)
        options = replace(self.options, time_limit=deadline.remaining / turns)
        calls = [partial(_once_loaded, self.solvers, self.problem, task, options) for task in tasks]
        found: list[Found] = []
        report(label, 0.0)
        at_first = deadline.remaining
        with closing(run_batch(operator.call, calls, jobs=self.jobs, scheduler=self.scheduler)) as results:
            for result in results:
                if isinstance(result, Failure):
                    raise (RuntimeError if result.fault else RecoveryError)(result.message)
                found.append(result)
                report(label, len(found) / len(tasks))
                usual = (at_first - deadline.remaining) / max(len(found), self.jobs)
                if at_least <= len(found) < len(tasks) and not deadline.allows(usual):
                    break
        return found

    def solve(self, label: str, scenarios: Sequence[Scenario], deadline: Deadline, at_least: int = 0) -> None:
        """Adds to `known` the scenarios that are not there yet, in order, for as long as there is time."""
        wanted = {self.point(each.values): each for each in scenarios if not self.outcome_at(each.values)}
        self.known.update(
            zip(wanted, self.outcomes(label, list(wanted.values()), deadline, at_least), strict=False)
        )

    def outcomes(
        self, label: str, scenarios: Sequence[Scenario], deadline: Deadline, at_least: int = 0
    ) -> list[Outcome]:
        tasks = [partial(solve_scenario, self.problem, self.elapsed, scenario) for scenario in scenarios]
        outcomes = self.run(label, tasks, deadline, at_least)
        self.hurried |= any(outcome.timed_out for outcome in outcomes)
        return list(map(self._completed, outcomes))

    def near(
        self, values: Values, *others: Values, effort: float, in_full: bool = False, with_gain: bool = False
    ) -> Scenario:
        """A scenario that starts from the plans known for the other values, or else from the likely one."""
        return Scenario(values, self._plans(*others) or self._plans({}), effort, in_full, with_gain)

    def _plans(self, *values: Values) -> list[NearbyPlan]:
        return [each.plan for each in dict.fromkeys(map(self.outcome_at, values)) if each and each.plan]
