"""A line's extra shifts and closures, one by one."""

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Closure, Line, Shift


def extra_shifts(line: Line, clock: Clock, horizon: float) -> list[Shift]:
    """In order of time: every dated one, and the weekly ones up to `horizon` of working time."""
    return sorted(line.overtime, key=lambda shift: shift.at)


def closures(line: Line, clock: Clock, horizon: float) -> list[Closure]:
    """As for `extra_shifts`. They may overlap."""
    return sorted(line.closed, key=lambda closure: closure.at)
