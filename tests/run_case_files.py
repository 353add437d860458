"""Plants with levers or orders, and plans for them that were scored on an independent clock."""

import csv
import json
from functools import cache
from pathlib import Path

from recovery_cli import Plan, load
from recovery_cli.core.plan import Run, WorkedShift

RUN_CASES = Path(__file__).parent / "run_cases"


def best_known(size):
    """By case, its `ideal_profit`, `profit` and `scale`. The `tiny` ones come from trying every plan."""
    with (RUN_CASES / f"{size}.csv").open() as file:
        return {row.pop("case"): {k: float(v) for k, v in row.items()} for row in csv.DictReader(file)}


@cache
def case(name):
    return load(RUN_CASES / f"{name}.yaml")


def scored_plans(name):
    """Each plan with its profit and the kinds of constraint that it breaks. The first is the best known."""
    for text in (RUN_CASES / f"{name}.jsonl").read_text().splitlines():
        row = json.loads(text)
        runs = [Run(**run) for run in row["plan"]["schedule"]]
        shifts = [WorkedShift(**shift) for shift in row["plan"]["overtime"]]
        yield Plan.of_runs(runs, shifts), row["profit"], set(row["breaks"])
