"""Finds a solver by name. Each is imported only when asked for, as their libraries are slow to load."""

from importlib import import_module

from recovery_cli.core.errors import InputError
from recovery_cli.solvers.base import Solver

_MODULES = {"exact": "exact.solve", "ga": "paper.genetic", "ps": "paper.pattern_search"}


def find_solver(name: str) -> Solver:
    if name not in _MODULES:
        raise InputError(f"unknown solver {name!r}; the solvers are {', '.join(_MODULES)}")
    solver: Solver = import_module(f"recovery_cli.solvers.{_MODULES[name]}").solve
    return solver
