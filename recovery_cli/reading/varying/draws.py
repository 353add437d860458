"""A problem with its uncertain figures set to one draw."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from recovery_cli.core.changeovers import index_changeovers
from recovery_cli.core.clock import Moment
from recovery_cli.core.cycle import group_by_line, line_cycles, line_load, listed_setups
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Line, Problem, Stop
from recovery_cli.core.resources import ResourceStop
from recovery_cli.core.routing import Step
from recovery_cli.core.tolerances import SAME
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.reading.schema.keys import DISRUPTION, OWN_KEY, PRODUCT
from recovery_cli.reading.schema.kinds import Amount

_CHANGE_THE_CYCLE = {"demand", "reliability"}
_StepFigures = dict[str | None, dict[str, Any]]
"""By the name of a step."""


def with_values(problem: Problem, values: Mapping[str, float]) -> Problem:
    """The problem with each `Range.key` at its value, in the problem's units. Other ranges stay as they are.

    Every line keeps the cycle T0 that it has in `problem`, and no lot falls below what is made of it.
    Raises InputError if a line's setups and lots then do not fit in T0.
    """
    ranges = {spread.key: spread for spread in problem.ranges}
    of_steps: defaultdict[tuple[bool, str], _StepFigures] = defaultdict(lambda: defaultdict(dict))
    figures: dict[str, dict[str, Any]] = defaultdict(dict)
    for key, value in values.items():
        if key not in ranges:
            raise _refusal(problem, "", f"{quoted(key)} is not a range{suggestion(key, ranges)}")
        field = ranges[key].field
        if cause := _fault(field, value):
            raise _refusal(problem, key, cause)
        if field in ("time", "wait"):
            for is_order, names in enumerate((ranges[key].targets, ranges[key].orders)):
                for name in names:
                    of_steps[bool(is_order), name][ranges[key].step][field] = float(value)
        elif field not in ("downtime", *OWN_KEY):
            for target in ranges[key].targets:
                figures[target][field] = float(value)
    for product in problem.products if of_steps else ():
        if (False, product.name) in of_steps:
            figures[product.name]["steps"] = _drawn_steps(product.steps, of_steps[False, product.name])
    products = tuple(replace(p, **figures[p.name]) if p.name in figures else p for p in problem.products)
    orders = tuple(
        replace(order, steps=_drawn_steps(order.steps, changes)) if changes else order
        for order in problem.orders
        for changes in [of_steps.get((True, order.name))]
    )
    drawn = replace(
        problem,
        products=products,
        orders=orders,
        stops=_drawn_stops(problem, values),
        resource_stops=_drawn_resource_stops(problem, values),
    )
    changed = {p.line for p in products if _CHANGE_THE_CYCLE.intersection(figures.get(p.name, ()))}
    if changed and not problem.orders:
        drawn = replace(drawn, lines=_fixed_lines(problem, changed))
        _refuse_overload(drawn, changed)
    return drawn


def _drawn_steps(steps: tuple[Step, ...], figures: _StepFigures) -> tuple[Step, ...]:
    return tuple(replace(step, **figures[step.name]) if step.name in figures else step for step in steps)


def _drawn_stops(problem: Problem, values: Mapping[str, float]) -> tuple[Stop, ...]:
    """A line that several stops cover is down for the longest. One that is not drawn counts as likely."""
    spreads = [spread for spread in problem.ranges if spread.field == "downtime"]
    downtimes = {name: 0.0 for spread in spreads if spread.key in values for name in spread.targets}
    for spread in spreads:
        for name in downtimes.keys() & spread.targets:
            downtimes[name] = max(downtimes[name], float(values.get(spread.key, spread.likely_value)))
    return tuple(
        stop if downtime == stop.downtime else replace(stop, downtime=downtime, until=None)
        for stop in problem.stops
        for downtime in [max(stop.at_least, downtimes.get(stop.product or stop.line, stop.downtime))]
    )


def _drawn_resource_stops(problem: Problem, values: Mapping[str, float]) -> tuple[ResourceStop, ...]:
    stops = list(problem.resource_stops)
    for spread in problem.ranges:
        if spread.field in OWN_KEY and spread.key in values:
            stop, time = stops[spread.position], float(values[spread.key])
            if stop.until and time != stop.until.time:
                stops[spread.position] = replace(stop, until=Moment(time))
    return tuple(stops)


def with_cycles_fixed(problem: Problem) -> Problem:
    """The same plant, whose draws need not work out its cycles again."""
    targets = {name for each in problem.ranges if each.field in _CHANGE_THE_CYCLE for name in each.targets}
    names = {product.line for product in problem.products if product.name in targets}
    return replace(problem, lines=_fixed_lines(problem, names))


def _fault(field: str, value: float) -> str | None:
    kind = (DISRUPTION.keys["downtime"] if field in ("downtime", *OWN_KEY) else PRODUCT.keys[field]).kind
    if math.isnan(value):
        return "is not a number"
    if field == "reliability" and value == 0:
        return "must be above 0"
    return kind.fault(value) if isinstance(kind, Amount) else None


def _fixed_lines(problem: Problem, names: set[str]) -> tuple[Line, ...]:
    lines = {line.name: line for line in problem.lines}
    if all(name in lines and lines[name].cycle_time is not None for name in names):
        return problem.lines
    for name, cycle in line_cycles(problem).items():
        if name in names:
            lines[name] = replace(lines.get(name) or Line(name=name), cycle_time=cycle.cycle_time)
    return tuple(lines.values())


def _refuse_overload(problem: Problem, names: set[str]) -> None:
    cycles = {line.name: line.cycle_time for line in problem.lines if line.name in names}
    changeovers = index_changeovers(problem.changeovers)
    for name, members in group_by_line(problem.products).items():
        if (cycle_time := cycles.get(name)) is None:
            continue
        # Rounding may stretch any cycle a little, so it is the lots before rounding that must fit.
        products = [problem.products[index] for index in members]
        busy = sum(listed_setups(products, changeovers).times) + cycle_time * line_load(products)
        if busy > cycle_time * (1 + SAME):
            cause = (
                f"line {quoted(name)} is overloaded: its setups and lots take {figure(busy)} "
                f"{problem.time_unit}s, and its cycle is {figure(cycle_time)}"
            )
            raise _refusal(problem, "", cause)


def _refusal(problem: Problem, key: str, cause: str) -> InputError:
    return InputError(Diagnostic(cause, problem.file, key=key))
