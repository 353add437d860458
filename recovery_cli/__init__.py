"""Recovery planning for batch plants: `load` a problem, `plan` it, `evaluate` a plan.

The names in `__all__` are the whole public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from recovery_cli.version import __version__

if TYPE_CHECKING:
    from recovery_cli.model.types import Evaluation, Plan
    from recovery_cli.problem.errors import InputError, RecoveryError
    from recovery_cli.problem.loader import load
    from recovery_cli.problem.types import Problem
    from recovery_cli.solvers.settings import SearchSettings
    from recovery_cli.studies.planning import plan
    from recovery_cli.studies.result import Result
    from recovery_cli.studies.scoring import evaluate

__all__ = [
    "Evaluation",
    "InputError",
    "Plan",
    "Problem",
    "RecoveryError",
    "Result",
    "SearchSettings",
    "__version__",
    "evaluate",
    "load",
    "plan",
]

# Imported on first use, so that `recovery --help` does not wait for the solvers.
_HOMES = {
    "Evaluation": "model.types",
    "InputError": "problem.errors",
    "Plan": "model.types",
    "Problem": "problem.types",
    "RecoveryError": "problem.errors",
    "Result": "studies.result",
    "SearchSettings": "solvers.settings",
    "evaluate": "studies.scoring",
    "load": "problem.loader",
    "plan": "studies.planning",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
