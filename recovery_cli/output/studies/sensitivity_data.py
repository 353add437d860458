"""A sensitivity study as JSON and CSV."""

from collections.abc import Sequence
from typing import Any

from recovery_cli.studies.sensitivity import Change, Grid, Point, Sensitivity, Value


def sensitivity_document(study: Sensitivity, grid: Grid) -> dict[str, Any]:
    """The JSON object of `sensitivity`; docs/experiments.md lists its keys."""
    base = study.base
    return {
        "status": base.status,
        "profit": base.profit,
        _loss_key(study): base.loss,
        "message": base.message,
        "rows": [_row(study, *row) for row in study.rows(grid)],
    }


def invalid_document(message: str) -> dict[str, Any]:
    """The JSON object of `sensitivity` for a file that cannot be used."""
    return {"status": "invalid", "profit": None, "loss": None, "message": message, "rows": []}


def sensitivity_rows(study: Sensitivity, grid: Grid) -> list[Sequence[object]]:
    """For CSV: the headings, and a row for each change in the grid."""
    rows = [_row(study, *row) for row in study.rows(grid)]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def _loss_key(study: Sensitivity) -> str:
    return "total_loss" if study.problem.later_times else "loss"


def _row(study: Sensitivity, key: str, change: Change, point: Point) -> dict[str, Any]:
    return {
        "parameter": key,
        "change_percent": None if isinstance(change, Value) else change,
        "status": point.status,
        "profit": point.profit,
        "profit_change_percent": point.profit_change_percent,
        _loss_key(study): point.loss,
        "loss_change_percent": point.loss_change_percent,
        "message": point.message,
        "value": change.number if isinstance(change, Value) else None,
    }
