"""A comparison as JSON and CSV."""

from collections.abc import Sequence
from typing import Any

from recovery_cli.studies.compare import Comparison, Runs, Unreadable, average_deviation_percent

_SOLVER_COLUMNS = (
    "status",
    "profit",
    "mean_profit",
    "worst_profit",
    "seconds",
    "gap_percent",
    "worst_gap_percent",
    "loss",
    "total_loss",
    "message",
)


def compare_document(instances: Sequence[Comparison | Unreadable]) -> dict[str, Any]:
    return {
        "instances": [_instance(instance) for instance in instances],
        "average_deviation_percent": average_deviation_percent(instances),
    }


def compare_rows(instances: Sequence[Comparison | Unreadable]) -> list[Sequence[object]]:
    """One row for each file and solver."""
    rows: list[Sequence[object]] = [("file", "solver", "deviation_percent", *_SOLVER_COLUMNS)]
    for entry in map(_instance, instances):
        for name, figures in (entry["solvers"] or {None: entry}).items():
            rows.append((entry["file"], name, entry["deviation_percent"], *map(figures.get, _SOLVER_COLUMNS)))
    return rows


def _instance(instance: Comparison | Unreadable) -> dict[str, Any]:
    if isinstance(instance, Unreadable):
        return {
            "file": instance.file,
            "status": "invalid",
            "message": instance.message,
            "deviation_percent": None,
            "solvers": {},
        }
    return {
        "file": instance.problem.file,
        "deviation_percent": instance.deviation_percent,
        "solvers": {name: _solver(instance, runs) for name, runs in instance.solvers.items()},
    }


def _solver(instance: Comparison, runs: Runs) -> dict[str, Any]:
    best, worst = runs.best, runs.worst
    first = best or runs.setbacks[0]
    figures: dict[str, Any] = {
        "status": first.status,
        "profit": best and best.profit,
        "mean_profit": runs.mean(lambda run: run.profit),
        "worst_profit": worst and worst.profit,
        "seconds": runs.seconds,
        "gap_percent": instance.gap_percent(best),
        "worst_gap_percent": instance.gap_percent(worst),
        "loss": best and best.loss,
    }
    if instance.problem.later_stops:
        figures["total_loss"] = best and best.total_loss
    if message := runs.message:
        figures["message"] = message
    return figures
