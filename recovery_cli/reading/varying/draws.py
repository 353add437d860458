"""A problem with its uncertain figures set to one draw."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from recovery_cli.core.changeovers import index_changeovers
from recovery_cli.core.cycle import group_by_line, line_cycles, line_load, listed_setups
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Line, Problem
from recovery_cli.core.wording import figure, quoted, suggestion
from recovery_cli.reading.schema.keys import DISRUPTION, PRODUCT
from recovery_cli.reading.schema.kinds import Amount

_CHANGE_THE_CYCLE = {"demand", "reliability"}


def with_values(problem: Problem, values: Mapping[str, float]) -> Problem:
    """The problem with each `Range.key` at its value, in the problem's units. Other ranges stay as they are.

    Every line keeps the cycle T0 that it has in `problem`, and no lot falls below what is made of it.
    Raises InputError if a line's setups and lots then do not fit in T0.
    """
    ranges = {spread.key: spread for spread in problem.ranges}
    downtimes: dict[str, float] = {}
    figures: dict[str, dict[str, Any]] = defaultdict(dict)
    for key, value in values.items():
        if key not in ranges:
            raise _refusal(problem, "", f"{quoted(key)} is not a range{suggestion(key, ranges)}")
        field = ranges[key].field
        if cause := _fault(field, value):
            raise _refusal(problem, key, cause)
        for target in ranges[key].targets:
            if field == "downtime":
                downtimes[target] = float(value)
            else:
                figures[target][field] = float(value)
    products = tuple(replace(p, **figures[p.name]) if p.name in figures else p for p in problem.products)
    stops = tuple(
        stop if downtime == stop.downtime else replace(stop, downtime=downtime, until=None)
        for stop in problem.stops
        for downtime in [downtimes.get(stop.product or stop.line, stop.downtime)]
    )
    drawn = replace(problem, products=products, stops=stops)
    changed = {p.line for p in products if _CHANGE_THE_CYCLE.intersection(figures.get(p.name, ()))}
    if changed and not problem.orders:
        drawn = replace(drawn, lines=_fixed_lines(problem, changed))
        _refuse_overload(drawn, changed)
    return drawn


def with_cycles_fixed(problem: Problem) -> Problem:
    """The same plant, whose draws need not work out its cycles again."""
    targets = {name for each in problem.ranges if each.field in _CHANGE_THE_CYCLE for name in each.targets}
    names = {product.line for product in problem.products if product.name in targets}
    return replace(problem, lines=_fixed_lines(problem, names))


def _fault(field: str, value: float) -> str | None:
    kind = (DISRUPTION if field == "downtime" else PRODUCT).keys[field].kind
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
        if busy > cycle_time * (1 + 1e-9):
            cause = (
                f"line {quoted(name)} is overloaded: its setups and lots take {figure(busy)} "
                f"{problem.time_unit}s, and its cycle is {figure(cycle_time)}"
            )
            raise _refusal(problem, "", cause)


def _refusal(problem: Problem, key: str, cause: str) -> InputError:
    return InputError(Diagnostic(cause, problem.file, key=key))
