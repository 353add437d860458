"""What the file says of each line, whichever way its jobs come."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.line_hours import closures, extra_shifts
from recovery_cli.core.problem import LEVERS, Line, Problem, Shift
from recovery_cli.model.instance import Shifts
from recovery_cli.model.modes import Modes
from recovery_cli.model.timing.line_clock import Span


def line_names(problem: Problem) -> tuple[str, ...]:
    """The products' own lines in order of first mention, and then the spares."""
    spares = [other.line for product in problem.products for other in product.also_on]
    return tuple(dict.fromkeys([*(product.line for product in problem.products), *spares]))


def allowed_levers(problem: Problem, names: Sequence[str]) -> Flags:
    """A row for each line, and a column for each of `LEVERS`."""
    allow = np.tile([lever in problem.allow for lever in LEVERS], (len(names), 1))
    own = {line.name: line.allow for line in problem.lines if line.allow is not None}
    for number, name in enumerate(names if own else ()):
        if name in own:
            allow[number] = [lever in own[name] for lever in LEVERS]
    return allow


def open_lines(downtime: Floats, allow: Flags, modes: Modes, product: Indices, home: Indices) -> Flags:
    """The stopped lines and those that could take their jobs, or all if none has stopped."""
    is_open: Flags = downtime > 0
    if not is_open.any():
        return ~is_open
    movable = product[(is_open & allow[:, LEVERS.index("move")])[home]]
    is_open[modes.line[np.isin(modes.product, movable)]] = True
    return is_open


def opened_by_name(problem: Problem, names: Sequence[str]) -> Flags:
    """Per line: the file's `open_lines` has it."""
    return np.isin(np.array(names, object), problem.open_lines)


def closures_from(problem: Problem, names: Sequence[str], at: float, horizon: float) -> dict[int, list[Span]]:
    """By line, those that have not ended by `at`, and counted from then. So is `horizon`."""
    number = {name: index for index, name in enumerate(names)}

    # Many lines keep the same hours, which are slow to lay out.
    @cache
    def spans_of(hours: Line) -> list[Span]:
        laid_out = closures(hours, problem.clock, at + horizon)
        return [(each.at - at, each.length) for each in laid_out if each.at + each.length > at]

    found = {
        number[line.name]: spans_of(Line(name="", closed=line.closed, weekly_closed=line.weekly_closed))
        for line in problem.lines
        if line.name in number
    }
    return {line: spans for line, spans in found.items() if spans}


def shifts_from(problem: Problem, names: Sequence[str], at: float, horizon: float) -> Shifts:
    """Those that start at `at` or later. `horizon` is counted from then."""
    number = {name: index for index, name in enumerate(names)}

    @cache
    def weekly(hours: Line) -> list[Shift]:
        return extra_shifts(hours, problem.clock, at + horizon)

    shifts: list[Shift] = []
    for line in sorted((line for line in problem.lines if line.name in number), key=lambda x: number[x.name]):
        hours = Line(name="", closed=line.closed, weekly_overtime=line.weekly_overtime)
        own = [*line.overtime, *(replace(shift, line=line.name) for shift in weekly(hours))]
        if line.overtime:
            own.sort(key=lambda shift: (shift.at, str(shift.starts_at)))
        shifts += (shift for shift in own if shift.at >= at)
    restarts = _restarts(problem, at) if shifts else {}
    early = [
        bool(shift.starts_at and shift.line in restarts and shift.starts_at < restarts[shift.line])
        for shift in shifts
    ]
    return Shifts(
        described=tuple(shifts),
        line=np.array([number[shift.line] for shift in shifts], int),
        at=np.array([shift.at - at for shift in shifts]),
        length=np.array([shift.length for shift in shifts]),
        cost=np.array([shift.cost for shift in shifts]),
        before_restart=np.array(early, bool),
    )


def _restarts(problem: Problem, at: float) -> dict[str, datetime]:
    line_of = {product.name: product.line for product in problem.products}
    dated = [(stop.line or line_of[stop.product], stop.until) for stop in problem.stops if stop.until]
    dated += [(stop.line, stop.until) for stop in problem.later_stops if stop.until and stop.at <= at]
    return dict(sorted(dated, key=lambda pair: pair[1]))
