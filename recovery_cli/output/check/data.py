"""How a file was understood, as one JSON document. Figures are in the file's time unit."""

from dataclasses import asdict, fields
from datetime import date
from typing import Any

from recovery_cli.core.clock import Moment
from recovery_cli.core.cycle import IdealCycle, group_by_line, line_cycles, line_load
from recovery_cli.core.problem import Line, Problem, WeeklyHours
from recovery_cli.core.routing import Step
from recovery_cli.core.weekly_hours import departure_text, weekly_text
from recovery_cli.reading.problem.calendar import working_hours
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.understanding import Understanding
from recovery_cli.version import __version__

_AS_IN_THE_FILE = {"from_product": "from", "to_product": "to", "exceptions": "except"}


def check_document(understood: Understanding) -> dict[str, Any]:
    """The JSON object of `check`, with figures in the file's time unit."""
    problem = understood.problem
    document: dict[str, Any] = {
        "version": __version__,
        "file": understood.file,
        "status": "invalid" if problem is None else "valid",
        "message": str(understood.error) if understood.error else None,
        "warnings": list(understood.warnings),
        "tables": [asdict(record) for record in understood.tables],
        "defaults": [asdict(taken) for taken in understood.defaults],
    }
    return document if problem is None else document | _problem(problem)


def _problem(problem: Problem) -> dict[str, Any]:
    clock = problem.clock
    return {
        "name": problem.name,
        "time_unit": problem.time_unit,
        "currency": problem.currency,
        "formulation": problem.formulation,
        "whole_units": problem.whole_units,
        "recovery_cycles": None if problem.orders else problem.recovery_cycles,
        "allow": problem.allow,
        "change_cost": problem.change_cost,
        "ship_made_units": problem.ship_made_units,
        "limits": {"budget": problem.budget, "space": problem.space},
        "overrides": problem.overrides,
        "stopped_at": _plain(clock.stopped_at),
        "working_hours": working_hours(clock.calendar),
        "hours_a_day": clock.day / clock.hour,
        "lines": lines(problem),
        "products": _plain(problem.products),
        "orders": _plain(problem.orders),
        "changeovers": _plain(problem.changeovers),
        "stops": _plain(problem.stops),
        "later_stops": _plain(problem.later_stops),
        "ranges": _plain(problem.ranges),
        "tools": tools(problem),
        "crews": _plain(problem.crews),
        "materials": _plain(problem.materials),
        "trucks": [
            _plain(truck) | {"weekly": list(map(departure_text, truck.weekly))} for truck in problem.trucks
        ],
        "other_disruptions": _plain(problem.resource_stops),
    }


def lines(problem: Problem) -> list[dict[str, Any]]:
    """Every line, the spares last."""
    members = group_by_line(problem.products)
    cycles: dict[str, IdealCycle] = {} if problem.formulation == "published" else line_cycles(problem)
    described = {line.name: line for line in problem.lines}
    plant = PlantNames(problem.products, problem.orders, problem.lines)
    visitors: dict[str, list[str]] = {name: [] for name in plant.lines}
    steps: dict[str, dict[str, None]] = {name: {} for name in plant.lines}
    for step in (step for step in plant.steps if step.name):
        for name in plant.lines_for(step):
            steps[name][step.name or ""] = None
    for product in (product for product in problem.products if product.steps and not product.steps[0].name):
        for name in plant.lines_for(product.steps[0]):
            visitors[name].append(product.name)
    for product in problem.products:
        for other in product.also_on:
            visitors[other.line].append(product.name)
    found = []
    for name, others in visitors.items():
        line, cycle = described.get(name) or Line(name=name), cycles.get(name)
        products = [problem.products[index] for index in members.get(name, ())]
        found.append(
            {
                "name": name,
                "products": [product.name for product in products],
                "also_makes": others,
                "load": line_load(products) if products and not problem.orders else None,
                "cycle_time": cycle.length if cycle else None,
                "cycle_given": cycle.given if cycle else None,
                "lots": cycle.lots if cycle else None,
                "allow": problem.allow if line.allow is None else line.allow,
                "set_up_for": line.set_up_for,
                "overtime": _plain(line.overtime + line.weekly_overtime),
                "closed": _plain(line.closed + line.weekly_closed),
                "group": line.group,
                "steps": list(steps[name]),
                "crew": dict(line.crew),
                "setup_crew": None if line.setup_crew is None else dict(line.setup_crew),
            }
        )
    return found


def tools(problem: Problem) -> list[dict[str, Any]]:
    """Each one that a step names, with the products that use it."""
    users: dict[str, dict[str, None]] = {}
    routings = [(p.name, p.steps) for p in problem.products] + [(o.product, o.steps) for o in problem.orders]
    for product, steps in routings:
        for tool in filter(None, (step.tool for step in steps)):
            users.setdefault(tool, {})[product] = None
    return [{"name": tool, "products": list(products)} for tool, products in users.items()]


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Moment):
        return {"time": value.time, "date": _plain(value.date)}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, WeeklyHours):
        return {"when": weekly_text(value)} | ({} if value.cost is None else {"cost": value.cost})
    plain = {_AS_IN_THE_FILE.get(f.name, f.name): _plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Step):
        plain |= {key: dict(plain[key]) for key in ("crew", "setup_crew", "uses") if plain[key] is not None}
    return plain
