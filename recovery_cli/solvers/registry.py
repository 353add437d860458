"""Every solver's name, label and reach. Each is imported only when used, as their libraries load slowly."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from recovery_cli.core.errors import Diagnostic, InputError

if TYPE_CHECKING:
    from recovery_cli.core.problem import Problem
    from recovery_cli.solvers.base import Solve


@dataclass(frozen=True, slots=True)
class Solver:
    module: str
    label: str
    proves: bool = False
    """It gives a bound and draws nothing, so that one run is enough."""
    most_lots: int | None = None

    def load(self) -> Solve:
        solve: Solve = import_module(f"recovery_cli.solvers.{self.module}").solve
        return solve


SOLVERS = {
    "exact": Solver("exact.solve", "the exact solver", proves=True),
    "ga": Solver("paper.genetic", "the genetic algorithm", most_lots=10_000),
    "ps": Solver("paper.pattern_search", "pattern search", most_lots=10_000),
}


def check_solver(name: str, problem: Problem) -> None:
    """Raises InputError if there is no such solver, or it cannot take the problem."""
    if name not in SOLVERS:
        raise InputError(f"unknown solver {name!r}; the solvers are {', '.join(SOLVERS)}")
    lots, most = len(problem.products) * problem.recovery_cycles, SOLVERS[name].most_lots
    if most and lots > most:
        cause = f"{lots:,} lots is past the limit of {most:,} for {name}; use the exact solver"
        raise InputError(Diagnostic(cause, file=problem.file))
