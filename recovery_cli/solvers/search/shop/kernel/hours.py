"""Walks along a line's periods of open time. Each walk starts from a period near its end, and so is short."""

from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.records import NONE, Period, State


@compiled
def lay_out(state: State, number: int) -> None:
    """Opens the periods of a line's extra shifts that are worked, and empties the others."""
    line, passed, reached = state.lines[number], 0.0, 0.0
    for index in range(line.first_period, line.end_period):
        period = state.periods[index]
        period.start, period.passed = max(period.opens, reached), passed
        is_open = period.shift == NONE or state.shifts[period.shift].is_worked
        period.end = reached = max(period.closes, period.start) if is_open else period.start
        passed += period.end - period.start


@inlined
def passed_by(state: State, index: int, moment: float) -> float:
    while state.periods[index].end < moment:
        index += 1
    period = state.periods[index]
    return period.passed + max(moment - period.start, 0.0)


@inlined
def period_ending(state: State, index: int, passed: float) -> int:
    """The first period by whose end so much open time has passed."""
    while state.periods[index].passed + (state.periods[index].end - state.periods[index].start) < passed:
        index += 1
    return index


@inlined
def moment_in(period: Period, passed: float) -> float:
    return min(period.start + max(passed - period.passed, 0.0), period.end)


@inlined
def working_in(period: Period, moment: float) -> float:
    return period.working + (moment - period.start if period.shift == NONE else 0.0)


@compiled
def working_time(state: State, moment: float) -> float:
    plant = state.lines[state.search[0].lines + 1]
    low, high = plant.first_period, plant.end_period - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if state.periods[middle].end < moment else (low, middle)
    return passed_by(state, low, moment)


@compiled
def real_moment(state: State, working: float) -> float:
    """At a break, the break's start."""
    search = state.search[0]
    plant = state.lines[search.lines + 1]
    low, high = plant.first_period, plant.end_period - 1
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (
            (middle, high) if state.periods[middle].passed < working - search.instant else (low, middle - 1)
        )
    return moment_in(state.periods[low], working) if working > search.instant else 0.0


@compiled
def after_first_pause(state: State, index: int, start: float, end: float) -> float:
    """When the line opens again, if it closes between the two moments. Else `end`."""
    instant, reached = state.search[0].instant, start
    while reached < end - instant:
        period = state.periods[index]
        if period.end > max(period.start, reached):
            if period.start > reached + instant:
                return period.start
            reached = period.end
        index += 1
    return end
