"""A plan's lots in the order in which they run, as the data exports list them."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.problem import Problem
from recovery_cli.model.evaluation import Evaluation, LineRecovery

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
)
"""JSON keys and CSV headings, in their order."""
DATE_FIELDS = ("setup_starts_at", "starts_at", "ends_at")

_LARGEST_EXACT_INTEGER = 2**53


def running_order(line: LineRecovery, cycles: int) -> Iterator[tuple[int, int]]:
    """The row and column, in the plan's tables, of each job of a line."""
    return ((row, cycle) for cycle in range(cycles) for row in line.products)


def job_columns(problem: Problem, evaluation: Evaluation) -> dict[str, list[Any]]:
    """For each field, its value in every job. Columns are far quicker to build than rows."""
    schedule, cycles, lines = evaluation.schedule, problem.recovery_cycles, evaluation.lines
    rows = [row for line in lines for row in line.products * cycles]
    cycle = [cycle for line in lines for cycle in range(cycles) for _ in line.products]
    place = np.array(rows), np.array(cycle)
    columns = {
        "line": [problem.products[row].line for row in rows],
        "product": [problem.products[row].name for row in rows],
        "cycle": (place[1] + 1).tolist(),
        "quantity": counts(evaluation.plan.lots[place]),
        "units_to_start": counts(schedule.units_to_start[place]),
        **{key: getattr(schedule, key)[place].tolist() for key in ("setup_start", "start", "end", "delay")},
        **{key: [None] * len(rows) for key in DATE_FIELDS},
    }
    if problem.clock.stopped_at:
        times = zip(columns["setup_start"], columns["start"], columns["end"], strict=True)
        dates = zip(*(moments(problem, *each) for each in times), strict=True)
        columns.update(zip(DATE_FIELDS, map(list, dates), strict=True))
    return {key: columns[key] for key in FIELDS}


def moments(
    problem: Problem, setup: float, start: float, end: float
) -> tuple[datetime | None, datetime | None, datetime | None]:
    """Work that fills a shift ends with it, not when the next one opens. An empty lot ends as it starts."""
    moment = problem.clock.moment
    start_at = moment(start)
    end_at = moment(end, ending=True) if end > start else start_at
    # Moments are rounded to the second, so a run of a blink at a change of shift could end before it starts.
    if start_at and end_at and end_at < start_at and end_at.timestamp() < start_at.timestamp():
        end_at = start_at
    return moment(setup) if setup < start else start_at, start_at, end_at


def counts(values: Floats) -> list[Any]:
    """The array as lists, with `1200` for `1200.0`."""
    whole = (values % 1 == 0) & (np.abs(values) < _LARGEST_EXACT_INTEGER)
    mixed = values.astype(object)
    mixed[whole] = values[whole].astype(np.int64)
    listed: list[Any] = mixed.tolist()
    return listed
