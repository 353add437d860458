"""Every solver's name, label and reach. Each is imported only when used, as their libraries load slowly."""

from __future__ import annotations

from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.run_keys import BEYOND_LOT_SIZING, run_keys
from recovery_cli.core.wording import listed
from recovery_cli.solvers.options import AUTO, SolveOptions

if TYPE_CHECKING:
    from recovery_cli.core.problem import Problem
    from recovery_cli.solvers.base import Solve


@dataclass(frozen=True, slots=True)
class Solver:
    module: str
    label: str
    proves: bool = False
    """It always gives a bound and draws nothing, so that one run is enough."""
    most_lots: int | None = None
    refuses: frozenset[str] = frozenset()
    """The keys that it does not model."""
    pulls_levers: bool = False
    compiles: bool = False
    """Its module has a `prepare(problem)`, which is slow the first time after installing."""

    def load(self, problem: Problem) -> Solve:
        """Ready for this problem, so that neither importing nor compiling counts as solving."""
        module = import_module(f"recovery_cli.solvers.{self.module}")
        if self.compiles:
            module.prepare(problem)
        solve: Solve = module.solve
        return solve


SOLVERS = {
    # Its proof would not hold for the plans that levers allow.
    "exact": Solver("exact.solve", "the exact solver", proves=True, refuses=BEYOND_LOT_SIZING | {"allow"}),
    "search": Solver("search.solve", "the search over runs", pulls_levers=True, compiles=True),
    "ga": Solver("paper.genetic", "the genetic algorithm", most_lots=10_000, refuses=BEYOND_LOT_SIZING),
    "ps": Solver("paper.pattern_search", "pattern search", most_lots=10_000, refuses=BEYOND_LOT_SIZING),
}
SOLVER_NAMES = (AUTO, *SOLVERS)


def resolve(name: str, problem: Problem) -> str:
    """The solver that the name means for this problem: itself, unless it is `auto`."""
    if name != AUTO:
        return name
    return "search" if run_keys(problem) else "exact"


def check_solver(name: str, problem: Problem) -> None:
    """Raises InputError if there is no such solver, or it cannot take the problem."""
    if name not in SOLVER_NAMES:
        raise InputError(f"unknown solver {name!r}; the solvers are {', '.join(SOLVER_NAMES)}")
    if cause := _refusal(resolve(name, problem), problem):
        raise InputError(Diagnostic(cause, file=problem.file))


def _refusal(name: str, problem: Problem) -> str | None:
    solver, lots = SOLVERS[name], len(problem.products) * problem.recovery_cycles
    if keys := [key for key in run_keys(problem) if key in solver.refuses]:
        return f"{solver.label} does not model {listed(keys)}; use the solver auto, which is the default"
    if solver.pulls_levers and problem.formulation == "published":
        return f"{solver.label} does not model the published formulation; use the exact solver"
    if solver.most_lots and lots > solver.most_lots:
        return f"{lots:,} lots is past the limit of {solver.most_lots:,} for {name}; use the exact solver"
    return None


def load_solver(name: str, problem: Problem) -> str:
    """The name of the solver really used, which is checked and loaded. Start the clock after this."""
    check_solver(name, problem)
    name = resolve(name, problem)
    SOLVERS[name].load(problem)
    return name


def prepared(options: SolveOptions, problem: Problem) -> SolveOptions:
    """The options with the solver that `load_solver` gives."""
    return replace(options, solver=load_solver(options.solver, problem))
