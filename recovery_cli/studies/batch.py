"""How an experiment's many solves are run."""

import operator
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TypeVar

from recovery_cli.core.problem import Problem
from recovery_cli.planning.planner import plan_with
from recovery_cli.planning.result import Result
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import load_solver
from recovery_cli.workers.batch import Failure, run_batch

Outcome = TypeVar("Outcome")


@dataclass(frozen=True, slots=True, kw_only=True)
class Batch:
    """The options that the solves share, and where they run."""

    options: SolveOptions = SolveOptions()  # noqa: RUF009
    jobs: int = 1
    scheduler: str | None = None
    advance: Callable[[], None] = lambda: None
    """Called here, not in the worker, after each solve."""

    def run(self, solves: Sequence[Callable[[], Outcome]]) -> Generator[Outcome | Failure, None, None]:
        with closing(run_batch(operator.call, solves, jobs=self.jobs, scheduler=self.scheduler)) as outcomes:
            for outcome in outcomes:
                self.advance()
                yield outcome


def solve(problem: Problem, options: SolveOptions, *, price_stop: bool = False) -> Result:
    """One solve of an experiment. It skips the explanation, which no experiment shows."""
    load_solver(options.solver, problem)
    return plan_with(problem, options, explain=False, price_stop=price_stop)
