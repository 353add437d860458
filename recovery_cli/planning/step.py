"""One solve of one stop, checked by the evaluator."""

import math
import time
from dataclasses import dataclass

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.planning.result import Status
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline, Solution, is_optimal
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS


@dataclass(frozen=True, eq=False)
class Step:
    """One stop, and what the solver made of it."""

    model: Formulation
    status: Status
    solution: Solution
    seconds: float
    timed_out: bool = False
    lots: Floats | None = None
    """Only ever a plan that meets every constraint."""
    message: str | None = None
    stopped_lines: tuple[str, ...] = ()
    loss_before: float = 0.0
    """What was lost under the plans that this one replaces."""
    jobs_ended: Indices | None = None
    """Per line, under the plan before."""

    @property
    def loss(self) -> float | None:
        return None if self.lots is None else float(self.model.loss(self.lots))


def solve_step(model: Formulation, options: SolveOptions) -> Step:
    solve = SOLVERS[options.solver].load()
    started, deadline = time.perf_counter(), Deadline(options.time_limit)
    if clashes := model.clashes():
        seconds = time.perf_counter() - started
        return Step(model, "infeasible", Solution(None, 0), seconds, message=_first_few(clashes))
    solution = solve(model, options.seed, deadline, options.settings)
    seconds, lots, least_loss = time.perf_counter() - started, solution.lots, solution.least_loss
    timed_out = deadline.was_reached
    if lots is not None and model.allows(lots):
        proven = least_loss is not None and is_optimal(float(model.loss(lots)), least_loss)
        return Step(
            model, "optimal" if proven else "feasible", solution, seconds, timed_out and not proven, lots
        )
    if least_loss == math.inf:
        message = "no plan in whole units meets the constraints; set whole_units to false, or loosen a limit"
        return Step(model, "infeasible", solution, seconds, message=message)
    advice = "raise the time limit" if timed_out else "try another solver"
    message = f"{options.solver} found no plan, and no proof that there is none; {advice}"
    return Step(model, "unsolved", solution, seconds, timed_out, message=message)


def _first_few(clashes: list[str], most: int = 20) -> str:
    more = [f"and {len(clashes) - most:,} more"] if len(clashes) > most else []
    return "; ".join(clashes[:most] + more)
