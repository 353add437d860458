"""Results for plans written out by hand, so that what is shown can be tested apart from any solver."""

from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import yaml

from recovery_cli import Plan, load
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.formats.exports import export
from recovery_cli.output.sections.outline import result_blocks
from recovery_cli.output.sections.view import BRIEF
from recovery_cli.output.terminal.render import render
from recovery_cli.output.terminal.screen import Screen
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.reasons.blame import blame_of
from recovery_cli.planning.result import Result, SolverRun

FIGURES = {"production_rate": 10, "unit_cost": 4, "price": 10, "backorder_cost": 0.01, "setup_time": 1}
WEEKDAYS = {"stopped_at": "2027-03-05 06:00", "calendar": {"days": ["Mon-Fri"], "shifts": ["06:00-16:00"]}}
"""From a Friday morning, ten hours a day."""


def loaded(**keys):
    Path("plant.yaml").write_text(yaml.safe_dump({"name": "Shop", "time_unit": "hour", **keys}))
    return load("plant.yaml")


def wheel(**keys):
    """A press makes 40 bolts and 40 nuts every 10 hours, each in 4 hours after a setup of 1. A spare
    can make nuts. The press stops for 5 hours as it begins the bolts."""
    figures = {**FIGURES, "line": "press", "demand": 4, "setup_cost": 0, "holding_cost": 0}
    products = [
        {"name": "bolt", **figures, **keys.pop("bolt", {})},
        {"name": "nut", **figures, "also_on": ["spare"]},
    ]
    press = {"name": "press", "cycle_time": 10, **keys.pop("press", {})}
    stops = [{"product": "bolt", "downtime": 5}]
    return loaded(
        **{"recovery_cycles": 2, "products": products, "lines": [press], "disruptions": stops, **keys}
    )


def book(*orders, downtime=5, **keys):
    """Orders, each a name, a quantity and a due time, for a line that is set up for their one product."""
    return loaded(
        products=[{"name": "bolt", "line": "press", **FIGURES}],
        orders=[
            {"name": name, "product": "bolt", "quantity": units, "due": due} for name, units, due in orders
        ],
        lines=[{"name": "press", "set_up_for": "bolt"}],
        disruptions=[{"line": "press", "downtime": downtime}] if downtime else [],
        **keys,
    )


def scored(problem, overtime=(), **lines):
    """Each line's runs are (product, cycle, quantity), or (order, quantity)."""
    runs = [
        (line, position, "", run[1], None, run[0])
        if problem.orders
        else (line, position, run[0], run[2], run[1])
        for line, own in lines.items()
        for position, run in enumerate(own, 1)
    ]
    instance = first_instance(problem)
    return evaluate_lineup(instance, lineup_of(instance, Plan.of_runs(runs, overtime)))


def result_of(problem, evaluation, **fields):
    solver = SolverRun("search", 0, 0, 0.0)
    return Result(
        **{"problem": problem, "status": "feasible", "solver": solver, "evaluation": evaluation, **fields}
    )


def judged(result):
    """With the causes that follow from its plan and its `without_stop`."""
    instance = first_instance(result.problem)
    answers = (
        Answer(each).with_plan(lineup_of(each, evaluation.plan))
        for each, evaluation in ((instance, result.evaluation), (instance.undisrupted(), result.without_stop))
    )
    return replace(result, blame=blame_of(*answers))


def printed(result, detail=BRIEF):
    return render(result_blocks(result, detail), Screen())


def words(result):
    return " ".join(printed(result).replace("─", "").split())


def chart_texts(result):
    return [element.text for element in ElementTree.fromstring(export(result, ".svg")).findall(".//{*}text")]
