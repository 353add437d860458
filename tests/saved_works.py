"""Two plants small enough to follow on a clock, with a plan each, and ways to save and edit those.

The order book: the press works Monday to Friday 06:00-14:00, stops on Friday at 10:00 and restarts at noon.
It makes 10 units an hour, and may work Saturday 06:00-10:00 and Sunday 08:00-12:00. With both shifts:

    A  40 bolts  Fri 12:00 - Sat 08:00
    B  20 nuts   Sat 08:00 - Sat 10:00
    C  30 bolts  Sun 08:00 - Sun 11:00
    D  30 nuts   Sun 11:00 - Mon 08:00, of the 50 that were ordered by Monday 07:00
"""

import csv
import json
from pathlib import Path

import openpyxl
import yaml

from recovery_cli import Plan
from recovery_cli.core.plan import Run, WorkedShift
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.formats.exports import export
from recovery_cli.planning.result import Result, SolverRun
from recovery_cli.planning.saved_plans import read_saved_plan
from recovery_cli.reading.problem.loader import load_text

_FIGURES = {"production_rate": 10, "unit_cost": 4, "price": 10, "backorder_cost": 0.5, "setup_cost": 5}
BOOK = {
    "time_unit": "hour",
    "stopped_at": "2027-01-08 10:00",
    "calendar": {"days": ["Mon-Fri"], "shifts": ["06:00-14:00"], "timezone": "Europe/Berlin"},
    "allow": "all",
    "products": [
        {"name": "bolt", "line": "press", "also_on": ["spare"], **_FIGURES},
        {"name": "nut", "line": "press", **_FIGURES},
    ],
    "lines": [
        {
            "name": "press",
            "overtime": [
                {"when": "2027-01-09 06:00-10:00", "cost": 7},
                {"when": "2027-01-10 08:00-12:00", "cost": 9},
            ],
        }
    ],
    "orders": [
        {"name": "A", "product": "bolt", "quantity": 40, "due": "2027-01-09"},
        {"name": "B", "product": "nut", "quantity": 20, "due": "2027-01-08 12:00"},
        {"name": "C", "product": "bolt", "quantity": 30, "due": "2027-01-12 06:00"},
        {"name": "D", "product": "nut", "quantity": 50, "due": "2027-01-11 07:00"},
    ],
    "disruptions": [{"line": "press", "downtime": 2}],
}
BOOK_RUNS = [("press", "A", 40), ("press", "B", 20), ("press", "C", 30), ("press", "D", 30)]

_ROTATING = {"line": "press", "demand": 2, "holding_cost": 0, **_FIGURES}
WHEEL = {
    "time_unit": "hour",
    "recovery_cycles": 2,
    "allow": "all",
    "products": [
        {"name": "bolt", "also_on": ["spare"], "stock": 10, **_ROTATING},
        {"name": "nut", **_ROTATING},
    ],
    "lines": [
        {
            "name": "press",
            "cycle_time": 20,
            "overtime": [{"at": 12, "length": 4, "cost": 7}, {"at": 30, "length": 2, "cost": 9}],
            "closed": [{"at": 14, "length": 1}],
        }
    ],
    "disruptions": [{"product": "bolt", "downtime": 10}],
}
# Every lot is 40. The first of bolts is split, and the first of nuts skipped.
WHEEL_RUNS = [
    ("press", "bolt 1", 25),
    ("press", "nut 2", 40),
    ("press", "bolt 1", 15),
    ("spare", "bolt 2", 40),
]


def plant(document, *overrides, **changes):
    return load_text(yaml.safe_dump(document | changes), "plant.yaml", overrides)


def result_of(problem, runs, shifts=(), **more):
    """`runs` are (line, job, quantity) in running order, and `shifts` the `at` of those on the press."""
    named = []
    for position, (line, job, quantity) in enumerate(runs, 1):
        product, _, cycle = job.rpartition(" ")
        key = {"order": job} if problem.orders else {"cycle": int(cycle)}
        named.append(Run(line, position, "" if problem.orders else product, quantity, **key))
    return result_of_plan(problem, Plan.of_runs(named, [WorkedShift("press", at) for at in shifts]), **more)


def result_of_plan(problem, plan, **more):
    instance = first_instance(problem)
    evaluation = evaluate_lineup(instance, lineup_of(instance, plan))
    solver = SolverRun("search", 0, 0, 0.0)
    return Result(problem=problem, status="feasible", solver=solver, evaluation=evaluation, **more)


def book_result(**more):
    return result_of(plant(BOOK), BOOK_RUNS, (4, 4), **more)


def wheel_result(**more):
    return result_of(plant(WHEEL), WHEEL_RUNS, (12,), **more)


def save(result, kind, edit=None):
    """`edit` gets the JSON document, the CSV file's rows as dicts, or the openpyxl workbook."""
    path = Path(f"plan.{kind}")
    path.write_bytes(export(result, f".{kind}"))
    if edit and kind == "json":
        edit(document := json.loads(path.read_text()))
        path.write_text(json.dumps(document))
    elif edit and kind == "csv":
        reader = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
        edit(rows := list(reader))
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, reader.fieldnames)
            writer.writeheader()
            writer.writerows(rows)
    elif edit:
        edit(book := openpyxl.load_workbook(path))
        book.save(path)
    return path


def read_back(path, problem):
    """The runs as `result_of` takes them, the shifts that are worked, and the warnings as one text."""
    saved = read_saved_plan(path, first_instance(problem))
    plan = result_of_plan(problem, saved.plan).plan
    runs = [(run.line, run.order or f"{run.product} {run.cycle}", run.quantity) for run in plan.runs]
    shifts = [f"{shift.starts_at:%a}" if shift.starts_at else shift.at for shift in plan.overtime]
    return runs, shifts, "\n".join(saved.warnings)


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]
