"""Recovery planning for batch plants: `load` a problem, `plan` it, `evaluate` a plan, weigh its `risk`.

The names in `__all__` are the whole public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from recovery_cli.version import __version__

if TYPE_CHECKING:
    from recovery_cli.core.errors import InputError, RecoveryError
    from recovery_cli.core.plan import Plan, Run, WorkedShift
    from recovery_cli.core.problem import Problem
    from recovery_cli.model.evaluation import Evaluation
    from recovery_cli.planning.planner import plan
    from recovery_cli.planning.promising import Promise, promise
    from recovery_cli.planning.result import Result
    from recovery_cli.planning.scoring import evaluate
    from recovery_cli.reading.problem.loader import load
    from recovery_cli.solvers.options import SearchSettings
    from recovery_cli.studies.risk.result import Risk
    from recovery_cli.studies.risk.study import risk

__all__ = [
    "Evaluation",
    "InputError",
    "Plan",
    "Problem",
    "Promise",
    "RecoveryError",
    "Result",
    "Risk",
    "Run",
    "SearchSettings",
    "WorkedShift",
    "__version__",
    "evaluate",
    "load",
    "plan",
    "promise",
    "risk",
]

# Imported on first use, so that `recovery --help` does not wait for the solvers.
_HOMES = {
    "Evaluation": "model.evaluation",
    "InputError": "core.errors",
    "Plan": "core.plan",
    "Problem": "core.problem",
    "Promise": "planning.promising",
    "RecoveryError": "core.errors",
    "Result": "planning.result",
    "Risk": "studies.risk.result",
    "Run": "core.plan",
    "SearchSettings": "solvers.options",
    "WorkedShift": "core.plan",
    "evaluate": "planning.scoring",
    "load": "reading.problem.loader",
    "plan": "planning.planner",
    "promise": "planning.promising",
    "risk": "studies.risk.study",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
