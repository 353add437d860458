"""A plan's runs in running order, with their names and clock times, as the outputs list them."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Problem, Shift
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.run_moments import run_moments

FIELDS = (
    "line",
    "product",
    "cycle",
    "quantity",
    "units_to_start",
    "start",
    "end",
    "delay",
    "starts_at",
    "ends_at",
    "setup_start",
    "setup_starts_at",
    "position",
    "order",
)
"""JSON keys and CSV headings, in their order."""
STEP_FIELDS = ("step", "priority", "not_before", "waits_for")
DATE_FIELDS = ("setup_starts_at", "starts_at", "ends_at")
SHIFT_FIELDS = ("line", "at", "length", "cost", "starts_at", "ends_at")

_LARGEST_EXACT_INTEGER = 2**53


def run_columns(problem: Problem, evaluation: Evaluation) -> dict[str, list[Any]]:
    """For each of `FIELDS`, its value in every run. Columns are far quicker to build than rows."""
    runs, jobs = evaluation.runs, evaluation.jobs
    nothing = [None] * len(runs)
    columns: dict[str, list[Any]] = {
        "line": _names(evaluation.lines, runs.line),
        "position": runs.position.tolist(),
        "product": _names(problem.products, jobs.product[runs.job]),
        "cycle": [cycle or None for cycle in jobs.cycle[runs.job].tolist()],
        "order": np.where(jobs.order < 0, np.array(None), jobs.name)[runs.job].tolist(),
        "quantity": counts(runs.quantity),
        "units_to_start": counts(runs.units_to_start),
        **{key: getattr(runs, key).tolist() for key in ("setup_start", "start", "end", "delay")},
        **dict.fromkeys(DATE_FIELDS, nothing),
    }
    if problem.clock.stopped_at and len(runs):
        dates = zip(*run_moments(problem, evaluation), strict=True)
        columns.update(zip(DATE_FIELDS, map(list, dates), strict=True))
    return {key: columns[key] for key in FIELDS}


def step_columns(evaluation: Evaluation) -> dict[str, list[Any]]:
    """The same for `STEP_FIELDS`, which are None unless lines are tied together. Dates are ISO 8601 text."""
    if evaluation.shop is None:
        return {key: [None] * len(evaluation.runs) for key in STEP_FIELDS}
    columns = {key: [getattr(run, key) for run in evaluation.shop.runs] for key in STEP_FIELDS}
    # With its fraction of a second, or it would be read back as another hold.
    holds = [each.isoformat() if isinstance(each, datetime) else each for each in columns["not_before"]]
    return columns | {"not_before": holds}


def shift_columns(shifts: Sequence[Shift]) -> dict[str, list[Any]]:
    """For each of `SHIFT_FIELDS`, its value in every shift."""
    return {key: [getattr(shift, key) for shift in shifts] for key in SHIFT_FIELDS}


def as_text(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """With ISO 8601 text for the clock times, whose fields end in `_at`."""
    return {
        key: list(map(iso, values)) if key.endswith("_at") and any(values) else values
        for key, values in columns.items()
    }


def iso(moment: date | None) -> str | None:
    if isinstance(moment, datetime):
        return moment.isoformat("T", "seconds")
    return moment.isoformat() if moment else None


def _names(named: Sequence[Any], places: Indices) -> list[str]:
    names = [each.name for each in named]
    return [names[place] for place in places.tolist()]


def counts(values: Floats) -> list[Any]:
    """The array as lists, with `1200` for `1200.0`."""
    whole = (values % 1 == 0) & (np.abs(values) < _LARGEST_EXACT_INTEGER)
    mixed = values.astype(object)
    mixed[whole] = values[whole].astype(np.int64)
    listed: list[Any] = mixed.tolist()
    return listed
