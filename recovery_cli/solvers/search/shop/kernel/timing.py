"""Times one run, by the rules of `model/placing/floor.py`."""

import math

from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.hours import (
    moment_in,
    passed_by,
    period_ending,
    real_moment,
    working_in,
    working_time,
)
from recovery_cli.solvers.search.shop.kernel.people import work
from recovery_cli.solvers.search.shop.kernel.records import LEAST_BREACH, NONE, Run, State
from recovery_cli.solvers.search.shop.kernel.supply import hold_for, parts_complete, units_come

PLACED, NOT_ALLOWED = -1, -2


@inlined
def time_plainly(state: State, number: int, position: int) -> int:
    """The fast case of `time_run`."""
    search, run, times = state.search[0], state.runs[number], state.times[number]
    line, source = state.lines[run.line], run.supplier
    before = times.before = line.last
    if run.quantity == 0:
        times.cost, times.slope, times.held_by = 0.0, 0.0, search.nobody
        return PLACED
    free, cost = state.times[before].end, run.extra_cost
    if run.is_gate:
        source, free = parts_complete(state, number), 0.0
    elif search.has_setups:
        time, price, _ = _setup(state, run, state.runs[before], True)
        free, cost = free + time, cost + price
    if state.position[source] > position:
        return NOT_ALLOWED
    ready = max(state.times[source].comes, run.release)
    line.last, times.held_by = number, before if free > ready else source
    times.end = max(free, ready) + run.length
    times.comes = times.end + run.wait
    times.slope = run.slope if times.comes > run.due else 0.0
    times.cost = cost + times.slope * (times.comes - run.due)
    return PLACED


@inlined
def _setup(state: State, run: Run, before: Run, has_tool: bool) -> tuple[float, float, bool]:
    """Its time, its cost with that of a change of place, and whether it is forbidden."""
    search, change = state.search[0], 0.0
    if search.change_cost or search.fuss:
        operation = state.operations[run.operation]
        if before.operation != operation.follows[0] and before.operation != operation.follows[1]:
            ahead = state.operations[before.operation].rank - operation.rank if before.operation >= 0 else 0
            change = search.change_cost + search.fuss * (1 + 8 * max(ahead, 0) / search.operations)
    if before.kind == run.kind and has_tool:
        return (before.setup_time if before.operation < 0 else 0.0), change, False
    if search.has_changeovers:
        line, mode, earlier = state.lines[run.line], state.modes[run.mode], state.modes[before.mode]
        if line.columns and earlier.product != mode.product and earlier.product != NONE:
            entry = state.changeovers[
                state.changeover_at[line.first_changeover + earlier.column * line.columns + mode.column]
            ]
            time = run.setup_time if math.isnan(entry.time) else entry.time
            cost = run.setup_cost if math.isnan(entry.cost) else entry.cost + mode.wear
            return time, cost + change, entry.is_forbidden
    return run.setup_time, run.setup_cost + change, False


@inlined
def time_run(state: State, number: int, position: int) -> int:
    """PLACED, NOT_ALLOWED, or a run that has been given a later hold and must be timed again."""
    search, run, times, details = (
        state.search[0],
        state.runs[number],
        state.times[number],
        state.details[number],
    )
    line, operation, instant = state.lines[run.line], state.operations[run.operation], search.instant
    before = times.before = line.last
    earlier = state.details[before]
    details.tool_before = state.tools[run.tool].last if run.tool != NONE else NONE
    details.breach, details.drawn, details.end_booking = 0.0, 0.0, search.bookings
    times.cost, times.slope, times.held_by = 0.0, 0.0, search.nobody
    if run.quantity == 0:
        return PLACED
    ready, source, spoils, first_lot = units_come(state, number, position)
    if math.isnan(ready) or not _keeps_its_place(state, number, before):
        return NOT_ALLOWED
    if run.is_gate:
        times.held_by, details.start, details.end = source, ready, ready
        times.end = working_time(state, ready)
        _hand_on(state, number, ready)
        link(state, number)
        return PLACED

    resumes = before >= 2 * search.operations and line.resumed == run.operation
    length = max(run.length - line.work_done, 0.0) if resumes else run.length
    if operation.end_use > operation.first_use:
        details.drawn = max(run.quantity - line.units_done, 0.0) if resumes else run.quantity
        covered = _material_comes(state, number)
        if covered > ready:
            ready, source = covered, search.nobody
    if details.hold > ready:
        ready, source = details.hold, search.nobody

    index, passed, has_tool, times.held_by = earlier.period, earlier.passed, True, before
    if run.tool != NONE:
        user = details.tool_before
        tool_line = state.tools[run.tool].line if user == search.nobody else state.runs[user].line
        has_tool = tool_line == NONE or tool_line == run.line
        if state.details[user].end > earlier.end:
            passed, times.held_by = passed_by(state, index, state.details[user].end), user
    setup, cost, is_forbidden = _setup(state, run, state.runs[before], has_tool)
    passed += setup
    when_ready = passed_by(state, index, ready) if ready > earlier.end else -1.0
    if when_ready >= passed:
        passed, times.held_by = when_ready, source
    if line.has_crew and state.modes[run.mode].end_setup_need > state.modes[run.mode].first_need:
        _make_with_people(state, number, index, passed - setup, setup, length)
    else:
        index = period_ending(state, index, passed + instant)
        details.start = moment_in(state.periods[index], passed)
        details.period = index = period_ending(state, index, passed + length - instant)
        details.passed, details.end = passed + length, moment_in(state.periods[index], passed + length)

    is_rest = number >= search.operations and operation.is_last and state.jobs[run.job].is_ranked
    if is_rest and details.start <= state.details[run.operation].start + instant:
        return NOT_ALLOWED
    times.end = working_in(state.periods[details.period], details.end)
    times.cost, details.breach = cost + run.extra_cost, 1.0 if is_forbidden else 0.0
    details.end_booking = search.bookings
    overdue = details.end - length - spoils
    if overdue > instant and not (resumes and math.isnan(line.since)):
        held = hold_for(state, number, first_lot, overdue, length, spoils)
        if held != NONE:
            return held
        details.breach += LEAST_BREACH + overdue / (overdue + 36_000 * search.second)
    began = line.since if resumes and not math.isnan(line.since) else details.start
    _hand_on(state, number, began + length)
    link(state, number)
    return PLACED


@inlined
def link(state: State, number: int) -> None:
    """Shows a timed run as placed."""
    run = state.runs[number]
    if run.quantity > 0:
        state.lines[run.line].last = number
        if run.tool != NONE:
            state.tools[run.tool].last = number
        if state.search[0].materials:
            _draw(state, run, state.details[number].drawn)


@inlined
def unlink(state: State, number: int) -> None:
    run = state.runs[number]
    state.lines[run.line].last = state.times[number].before
    if run.tool != NONE:
        state.tools[run.tool].last = state.details[number].tool_before
    if state.search[0].materials:
        _draw(state, run, -state.details[number].drawn)


@inlined
def _draw(state: State, run: Run, units: float) -> None:
    operation = state.operations[run.operation]
    for use in range(operation.first_use, operation.end_use):
        state.materials[state.amounts[use].what].used += state.amounts[use].amount * units


@inlined
def _keeps_its_place(state: State, number: int, before: int) -> bool:
    """Whether the levers allow it there."""
    search, run, details = state.search[0], state.runs[number], state.details[number]
    details.top_rank, is_second = state.details[before].top_rank, number >= search.operations
    if is_second and before == run.operation and state.jobs[run.job].joins:
        return False
    if run.frozen_after != NONE:
        return before == run.frozen_after
    if state.lines[run.line].keeps_order:
        operation = state.operations[run.operation]
        is_first_at_home = not is_second or state.runs[run.operation].mode != run.mode
        if run.mode == operation.home_mode and is_first_at_home and operation.rank != NONE:
            if operation.rank < details.top_rank:
                return False
            details.top_rank = operation.rank
    return True


@compiled
def _material_comes(state: State, number: int) -> float:
    operation, units, comes = state.operations[state.runs[number].operation], state.details[number].drawn, 0.0
    for use in range(operation.first_use, operation.end_use if units > 0 else 0):
        material = state.materials[state.amounts[use].what]
        needed, index = (
            (material.used + state.amounts[use].amount * units) * (1 - 1e-11),
            material.first_level,
        )
        while index + 1 < material.end_level and state.levels[index].level < needed:
            index += 1
        comes = max(comes, state.levels[index].since)
    return comes


@compiled
def _make_with_people(
    state: State, number: int, index: int, passed: float, setup: float, length: float
) -> None:
    """`passed` is the line's open time by which the work could begin."""
    details, mode, instant = (
        state.details[number],
        state.modes[state.runs[number].mode],
        state.search[0].instant,
    )
    index = period_ending(state, index, passed + instant)
    begin = moment_in(state.periods[index], passed)
    if mode.sets_up_apart and setup > 0:
        _, begin, index = work(state, number, (mode.end_need, mode.end_setup_need), index, begin, setup, 0.0)
        setup = 0.0
    start, end, index = work(state, number, (mode.first_need, mode.end_need), index, begin, setup, length)
    details.passed = passed_by(state, index, end)
    if math.isnan(start):
        index = period_ending(state, index, details.passed + instant)
        start = end = moment_in(state.periods[index], details.passed)
    details.start, details.end, details.period = start, end, index


@inlined
def _hand_on(state: State, number: int, unbroken_end: float) -> None:
    """Says when the run's units reach the next step on a line, or else ship and what it costs to be late."""
    run, times, details = state.runs[number], state.times[number], state.details[number]
    operation = state.operations[run.operation]
    times.comes, details.spoils = details.end + operation.wait, unbroken_end + operation.max_wait
    for index in range(operation.first_outside, operation.end_outside):
        outside = state.outside[index]
        back = max(real_moment(state, working_time(state, times.comes) + outside.time), times.comes)
        times.comes, details.spoils = back + outside.wait, back + outside.max_wait
    if run.slope > 0:
        ships = times.end if times.comes == details.end else working_time(state, times.comes)
        late, job = ships - run.due, state.jobs[run.job]
        if job.draw_rate > 0:
            late = _mean_shortage(state, number, ships)
        if late > 0:
            times.slope, times.cost = run.slope, times.cost + run.slope * late


@compiled
def _mean_shortage(state: State, number: int, ships: float) -> float:
    """Of units that refill a store, taken to come evenly from the run's start to its end."""
    run, operations = state.runs[number], state.search[0].operations
    job, operation = state.jobs[run.job], state.operations[run.operation]
    later = state.runs[number + operations].quantity if number < operations else 0.0
    last = ships - job.due + later / job.draw_rate
    first = last + run.quantity / job.draw_rate
    if not state.modes[run.mode].time and operation.first_outside == operation.end_outside:
        first -= state.times[number].end - working_time(state, state.details[number].start)
    worst = max(first, last, 0.0)
    return (
        (first + last) / 2 if min(first, last) >= 0 else worst**2 / (2 * abs(first - last)) if worst else 0.0
    )
