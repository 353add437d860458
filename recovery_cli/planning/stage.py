"""One solve of one stop, checked by the evaluator."""

import math
import time
from dataclasses import dataclass

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.evaluation import Floats
from recovery_cli.core.problem import Problem
from recovery_cli.planning.result import Status
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline, Solution, is_optimal
from recovery_cli.solvers.options import MAX_SEARCH_LOTS, SearchSettings
from recovery_cli.solvers.registry import find_solver


@dataclass(frozen=True)
class Method:
    """How to solve."""

    solver: str
    seed: int
    time_limit: float
    settings: SearchSettings

    def check(self, problem: Problem) -> None:
        find_solver(self.solver)
        if not isinstance(self.seed, int) or self.seed < 0:
            raise InputError(f"the seed must be a whole number of at least 0, not {self.seed!r}")
        if not 0 <= self.time_limit < math.inf:
            raise InputError(f"the time limit must be a finite number of seconds, not {self.time_limit!r}")
        lots = len(problem.products) * problem.recovery_cycles
        if not self.is_exact and lots > MAX_SEARCH_LOTS:
            cause = f"{lots:,} lots is past the limit of {MAX_SEARCH_LOTS:,} for {self.solver}"
            raise InputError(Diagnostic(f"{cause}; use the exact solver", file=problem.file))

    @property
    def is_exact(self) -> bool:
        return self.solver == "exact"


@dataclass(frozen=True, eq=False)
class Solved:
    model: Formulation
    status: Status
    solution: Solution
    seconds: float
    timed_out: bool = False
    lots: Floats | None = None
    """Only ever a plan that meets every constraint."""
    message: str | None = None

    @property
    def loss(self) -> float | None:
        return None if self.lots is None else float(self.model.loss(self.lots))


def solve_stage(model: Formulation, method: Method) -> Solved:
    solve = find_solver(method.solver)
    started, deadline = time.perf_counter(), Deadline(method.time_limit)
    if clashes := model.clashes():
        seconds = time.perf_counter() - started
        return Solved(model, "infeasible", Solution(None, 0), seconds, message=_first_few(clashes))
    solution = solve(model, method.seed, deadline, method.settings)
    seconds, lots, least_loss = time.perf_counter() - started, solution.lots, solution.least_loss
    timed_out = deadline.was_reached
    if lots is not None and model.allows(lots):
        proven = least_loss is not None and is_optimal(float(model.loss(lots)), least_loss)
        return Solved(
            model, "optimal" if proven else "feasible", solution, seconds, timed_out and not proven, lots
        )
    if least_loss == math.inf:
        message = "no plan in whole units meets the constraints; set whole_units to false, or loosen a limit"
        return Solved(model, "infeasible", solution, seconds, message=message)
    advice = "raise the time limit" if timed_out else "try another solver"
    message = f"{method.solver} found no plan, and no proof that there is none; {advice}"
    return Solved(model, "unsolved", solution, seconds, timed_out, message=message)


def _first_few(clashes: list[str], most: int = 20) -> str:
    more = [f"and {len(clashes) - most:,} more"] if len(clashes) > most else []
    return "; ".join(clashes[:most] + more)
