"""How an experiment's many solves are run."""

import operator
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from recovery_cli.core.problem import Problem
from recovery_cli.planning.planner import plan
from recovery_cli.planning.result import Result
from recovery_cli.planning.stage import Method
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SearchSettings, SolverName
from recovery_cli.workers.batch import Failure, run_batch

Outcome = TypeVar("Outcome")
Planner = Callable[[Problem], Result]


@dataclass(frozen=True, slots=True, kw_only=True)
class Effort:
    seed: int = 0
    time_limit: float = DEFAULT_TIME_LIMIT
    settings: SearchSettings | None = None
    jobs: int = 1
    scheduler: str | None = None
    advance: Callable[[], None] = lambda: None
    """Called here, not in the worker, after each solve."""

    def planner(self, solver: SolverName, seed: int) -> Planner:
        """A solve that can be sent to a worker. It skips the explanation, which no experiment shows."""
        return partial(
            plan, solver=solver, seed=seed, time_limit=self.time_limit, settings=self.settings, explain=False
        )

    def check(self, solver: SolverName, problem: Problem) -> None:
        """Raises InputError if the solver cannot take the problem."""
        Method(solver, self.seed, self.time_limit, self.settings or SearchSettings()).check(problem)

    def run(self, solves: Sequence[Callable[[], Outcome]]) -> Generator[Outcome | Failure, None, None]:
        with closing(run_batch(operator.call, solves, jobs=self.jobs, scheduler=self.scheduler)) as outcomes:
            for outcome in outcomes:
                self.advance()
                yield outcome
