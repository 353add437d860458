"""Plants with steps and resources, and plans for them that were scored on an independent clock."""

import csv
import json
from functools import cache
from pathlib import Path

from recovery_cli import Plan, Run, WorkedShift, load

STEP_CASES = Path(__file__).parent / "step_cases"
NAMES = sorted(path.stem for path in STEP_CASES.glob("*.yaml"))


def best_known(size):
    """By case, its `profit` and `scale`. The `small` ones come from trying every plan."""
    with (STEP_CASES / f"{size}.csv").open() as file:
        return {
            row["case"]: {key: float(row[key]) for key in ("profit", "scale")} for row in csv.DictReader(file)
        }


@cache
def case(name):
    return load(STEP_CASES / f"{name}.yaml")


def scored_plans(name):
    """Each plan with its profit and the kinds of constraint that it breaks. The first is the best known."""
    for text in (STEP_CASES / f"{name}.jsonl").read_text().splitlines():
        row = json.loads(text)
        runs = [Run(product="", **run) for run in row["plan"]["schedule"]]
        shifts = [WorkedShift(**shift) for shift in row["plan"]["overtime"]]
        yield Plan.of_runs(runs, shifts), row["profit"], set(row["broken"])
