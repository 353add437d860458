"""A comparison as JSON and CSV."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from recovery_cli.planning.result import Result
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.studies.comparison import Comparison, SolverRuns, Unreadable, average_deviation_percent
from recovery_cli.version import __version__
from recovery_cli.workers.batch import Failure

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
    "stop_gap_percent",
    "worst_stop_gap_percent",
)


def compare_document(instances: Sequence[Comparison | Unreadable], options: SolveOptions) -> dict[str, Any]:
    """The JSON object of `compare`; docs/experiments.md lists its keys."""
    return {
        "instances": [_instance(instance) for instance in instances],
        "average_deviation_percent": average_deviation_percent(instances),
        "version": __version__,
        "time_limit": options.time_limit,
        "settings": asdict(options.settings),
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
        "stop_cost": instance.stop_cost,
        "yardstick": {
            "basis": instance.basis,
            "loss": instance.least_loss,
            "scale": instance.scale,
            "least_possible_loss": instance.least_possible,
            "loss_without_stop": instance.loss_without_stop,
        },
    }


def _solver(instance: Comparison, runs: SolverRuns) -> dict[str, Any]:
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
        "stop_gap_percent": instance.stop_gap_percent(best),
        "worst_stop_gap_percent": instance.stop_gap_percent(worst),
        "seeds": list(runs.seeds),
        "best_seed": best and best.solver.seed,
        "lots": _lots(best),
        "runs": [_run(seed, run) for seed, run in zip(runs.seeds, runs.outcomes, strict=True)],
    }
    if instance.problem.later_times:
        figures["total_loss"] = best and best.total_loss
    if message := runs.message:
        figures["message"] = message
    return figures


def _lots(run: Result | None) -> dict[str, list[float]] | None:
    if run is None or run.plan is None:
        return None
    return dict(zip((product.name for product in run.problem.products), run.plan.lots.tolist(), strict=True))


def _run(seed: int, run: Result | Failure) -> dict[str, Any]:
    if isinstance(run, Failure):
        return {"seed": seed, "status": run.status, "message": run.message}
    return {
        "seed": seed,
        "status": run.status,
        "profit": run.profit,
        "seconds": run.solver.seconds,
        "evaluations": run.solver.evaluations,
        "timed_out": run.solver.timed_out,
        "convergence": run.solver.convergence,
    }
