"""A result as JSON and as CSV."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from typing import Any

from recovery_cli.core.problem import Problem
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.encoding import csv_columns, csv_text
from recovery_cli.output.run_columns import DATE_FIELDS, FIELDS, counts, run_columns
from recovery_cli.planning.result import Explanation, Result
from recovery_cli.reading.plans.saved_lots import PLAN_VERSION

Document = dict[str, Any]


def plan_document(result: Result) -> Document:
    """Every key is always there, null or empty without a plan, except those of later stops and `best`."""
    problem, evaluation, solver = result.problem, result.evaluation, result.solver
    document: Document = {
        "version": PLAN_VERSION,
        "file": problem.file,
        "name": problem.name,
        "formulation": problem.formulation,
        "time_unit": problem.time_unit,
        "currency": problem.currency,
        "status": result.status,
        "message": result.message,
        "warnings": result.warnings,
        "solver": {
            "name": solver.name,
            "seed": solver.seed,
            "evaluations": solver.evaluations,
            "seconds": solver.seconds,
            "timed_out": solver.timed_out,
            "profit_before_finish": solver.profit_before_finish,
        },
        "profit": result.profit,
        "bound": result.bound,
        "ideal_profit": evaluation and evaluation.ideal_profit,
        "loss": result.loss,
        "loss_without_stop": result.loss_without_stop,
        "revenue": evaluation and evaluation.revenue,
        "costs": evaluation and asdict(evaluation.costs),
        "products": _products(problem, evaluation) if evaluation else [],
        "constraints": _constraints(evaluation.constraints) if evaluation else [],
        "lines": _lines(problem, evaluation) if evaluation else [],
        "schedule": _schedule(problem, evaluation) if evaluation else [],
        "explanation": result.explanation and _explanation(result.explanation),
    }
    if problem.later_stops:
        document["history"] = [
            {
                "at": stage.at,
                "loss": stage.evaluation.loss,
                "added_loss": stage.added_loss,
                "products": _products(problem, stage.evaluation),
            }
            for stage in result.history
        ]
        document["changes"] = [asdict(change) for change in result.changes]
        document["total_loss"] = result.total_loss
    if best := result.best:
        document["best"] = {"profit": best.profit, "loss": best.loss, "products": _products(problem, best)}
    return document


def failure_document(file: str, status: str, message: str) -> Document:
    """Stands in for the result of a file that could not be planned."""
    return {"version": PLAN_VERSION, "file": file, "status": status, "message": message}


def csv_heading(*, with_file: bool) -> str:
    return csv_text([("file", *FIELDS) if with_file else FIELDS])


def csv_rows(result: Result, *, with_file: bool) -> str:
    if result.evaluation is None:
        return ""
    columns = _run_columns(result.problem, result.evaluation)
    return csv_columns([[result.problem.file] * len(columns[0]), *columns] if with_file else columns)


def _run_columns(problem: Problem, evaluation: Evaluation) -> list[list[Any]]:
    columns = run_columns(problem, evaluation)
    for key in DATE_FIELDS if problem.clock.stopped_at else ():
        columns[key] = list(map(_iso, columns[key]))
    return list(columns.values())


def _iso(moment: datetime | None) -> str | None:
    return moment.isoformat("T", "seconds") if moment else None


def _products(problem: Problem, evaluation: Evaluation) -> list[Document]:
    return [
        {
            "name": product.name,
            "line": product.line,
            "ideal_lot": ideal_lot,
            "produced": produced,
            "lots": lots,
            "delays": delays,
            "lost_units": lost_units,
        }
        for product, ideal_lot, produced, lots, delays, lost_units in zip(
            problem.products,
            counts(evaluation.ideal_lots),
            counts(evaluation.produced),
            counts(evaluation.plan.lots),
            evaluation.schedule.delay.tolist(),
            counts(evaluation.lost_units),
            strict=True,
        )
    ]


def _constraints(constraints: Iterable[Constraint]) -> list[Document]:
    return [
        {"name": row.name, "slack": row.slack, "binding": row.binding, "shadow_price": row.shadow_price}
        for row in constraints
    ]


def _lines(problem: Problem, evaluation: Evaluation) -> list[Document]:
    return [
        {
            "name": line.name,
            "order": [problem.products[row].name for row in line.products],
            "downtime": line.downtime,
            "recovers": line.recovers,
            "back_on_schedule": line.back_on_schedule,
            "back_on_schedule_at": (
                None if line.back_on_schedule is None else _iso(problem.clock.moment(line.back_on_schedule))
            ),
        }
        for line in evaluation.lines
    ]


def _schedule(problem: Problem, evaluation: Evaluation) -> list[Document]:
    jobs = zip(*_run_columns(problem, evaluation), strict=True)
    return [dict(zip(FIELDS, job, strict=True)) for job in jobs]


def _explanation(explanation: Explanation) -> Document:
    return {
        "shortfalls": [{"product": row.product, "causes": row.causes} for row in explanation.shortfalls],
        "alternatives": [
            {"name": row.name, "profit": row.profit, "saving": row.saving, "broken": _constraints(row.broken)}
            for row in explanation.alternatives
        ],
        "what_if": explanation.what_if and asdict(explanation.what_if),
    }
