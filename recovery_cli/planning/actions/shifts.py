"""Extra shifts to work, or to call off."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from recovery_cli.core.problem import Problem, Shift
from recovery_cli.model.instance import Instance
from recovery_cli.planning.actions.layout import Layout
from recovery_cli.planning.result import Action

# The rest of the text is English too, whatever the locale.
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def overtime(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[tuple[float, Action]]:
    """Each with the time of its shift."""
    instance, worked = new.instance, new.lineup.worked
    for index in np.flatnonzero(worked != old.lineup.worked).tolist():
        shift = instance.shifts.described[index]
        text = f"{'Work' if worked[index] else 'Call off'} {shift_name(shift, instance.problem)}"
        anyway = unstopped is not None and bool(worked[index] & unstopped.lineup.worked[index])
        yield shift.at, Action("overtime", shift.line, text, None, anyway)


def shift_name(shift: Shift, problem: Problem) -> str:
    """Such as `Saturday 9 Jan 06:00-14:00 on press 2`."""
    clock, stop = problem.clock, _first_stop(problem)
    if (start := shift.starts_at) and (end := shift.ends_at):
        until = f"-{end:%H:%M}" if end - start < timedelta(days=1) else f" to {_moment(end)}"
        return f"{_moment(start)}{until} on {shift.line}"
    name = f"the extra shift of {clock.duration(shift.length)} on {shift.line}"
    if moment := clock.moment(shift.at, ending=True):
        return f"{name} that follows {_moment(moment)}"
    return f"{name} that comes {clock.duration(shift.at)} after the {stop}"


def moment_name(instance: Instance, moment: float) -> str:
    """A real moment of a shop, such as `Saturday 9 Jan 06:00`."""
    problem, shop = instance.problem, instance.shop
    assert shop is not None
    if date := shop.time.date(moment):
        return _moment(date)
    return f"{problem.clock.duration(shop.time.working(moment))} after the {_first_stop(problem)}"


def _first_stop(problem: Problem) -> str:
    return "first stop" if problem.later_times else "stop"


def _moment(moment: datetime) -> str:
    return f"{_DAYS[moment.weekday()]} {moment.day} {_MONTHS[moment.month - 1]} {moment:%H:%M}"
