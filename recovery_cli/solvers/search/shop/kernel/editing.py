"""The changes from which moves are made. Each keeps the list in an order in which it can be placed, if it
can."""

import math

from recovery_cli.solvers.search.chance import below, uniform
from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.records import NONE, Job, State
from recovery_cli.solvers.search.shop.kernel.supply import SAME_UNITS
from recovery_cli.solvers.search.shop.kernel.trial import touch, unsettle

_LONGEST_STRIDE = 5


@compiled
def some_run(state: State, is_critical: bool) -> int:
    """One move after another sweeps along the list, so that the cursor has not far to go."""
    search = state.search[0]
    count = search.criticals if is_critical and search.criticals else search.count
    search.sweep = (search.sweep + uniform(search) * _LONGEST_STRIDE / count) % 1.0
    index = min(int(search.sweep * count), count - 1)
    number: int = (
        state.critical[count - 1 - index] if is_critical and search.criticals else state.order[index]
    )
    return number


@inlined
def is_run(state: State, number: int) -> bool:
    return number < 2 * state.search[0].operations


@compiled
def mode_on(state: State, number: int, line: int) -> int:
    """The mode in which the run may use that line, or NONE."""
    operation = state.operations[state.runs[number].operation]
    for mode in range(operation.first_mode, operation.end_mode):
        if state.modes[mode].line == line:
            return mode
    return NONE


@compiled
def other_mode(state: State, number: int) -> int:
    """Its own, if it has no other."""
    run = state.runs[number]
    operation = state.operations[run.operation]
    count = operation.end_mode - operation.first_mode
    return (
        operation.first_mode
        + (run.mode - operation.first_mode + 1 + below(state.search[0], count - 1)) % count
    )


@compiled
def assign(state: State, number: int, mode: int, quantity: float) -> None:
    search, run = state.search[0], state.runs[number]
    touch(state, state.position[number], state.position[number])
    state.kept_runs[search.kept_runs] = run
    state.kept_runs[search.kept_runs].mark = number
    search.kept_runs += 1
    if run.frozen_after != NONE and (
        mode != run.mode or abs(quantity - run.quantity) > SAME_UNITS * quantity
    ):
        search.is_void = True
    unsettle(state, run.line)
    describe(state, number, mode, quantity)
    unsettle(state, run.line)


@compiled
def describe(state: State, number: int, mode_number: int, quantity: float) -> None:
    """Fills in all that follows from a run's mode and quantity."""
    search, run, mode = state.search[0], state.runs[number], state.modes[mode_number]
    operation, job = state.operations[run.operation], state.jobs[run.job]
    run.mode, run.line, run.tool, run.quantity = mode_number, mode.line, mode.tool, quantity
    run.length = quantity / mode.rate + mode.time * max(math.ceil(quantity / mode.batch - SAME_UNITS), 1)
    run.setup_time, run.setup_cost = mode.setup_time, mode.setup_cost + mode.wear
    is_second = number >= search.operations
    run.extra_cost = mode.extra_cost * quantity + 4 * search.fuss * (
        (mode_number != operation.home_mode) + is_second
    )
    if operation.is_last and job.truck == NONE:
        run.slope = job.backorder_cost * (quantity + (0.0 if is_second else job.carried))


@compiled
def carry(state: State, start: int, goal: int, keeps_lines: bool) -> bool:
    """Takes the marked runs from one position past another, either way, with the runs of their orders that
    lie between and must stay beyond them. With `keeps_lines`, those take along what is beyond them on their
    lines. False if the run at the goal had to come too."""
    search, step = state.search[0], 1 if goal > start else -1
    touch(state, min(start, goal), max(start, goal))
    mark, carried, free, is_carried = search.mark, 0, start, False
    for position in range(start, goal + step, step):
        number = state.order[position]
        run = state.runs[number]
        job, line = state.jobs[run.job], state.lines[run.line]
        is_carried = run.mark == mark or job.mark == mark or (line.mark == mark and run.quantity > 0)
        if not is_carried:
            state.order[free], state.position[number], free = number, free, free + step
            continue
        state.scratch[carried], carried, job.mark = number, carried + 1, mark
        if keeps_lines and run.mark != mark:
            line.mark = mark
        if job.end_assembly > job.first_part:
            _mark_beyond(state, job, step > 0, run.is_gate)
    for index in range(carried):
        number = state.scratch[index]
        state.order[free], state.position[number], free = number, free, free + step
    search.work += 4 * abs(goal - start)
    return not is_carried


@inlined
def _mark_beyond(state: State, job: Job, forwards: bool, is_gate: bool) -> None:
    first, end = (job.end_part, job.end_assembly) if forwards else (job.first_part, job.end_part * is_gate)
    for link in range(first, end):
        state.jobs[state.links[link]].mark = state.search[0].mark


@compiled
def carry_one(state: State, number: int, goal: int, keeps_lines: bool) -> bool:
    search = state.search[0]
    search.mark += 1
    state.runs[number].mark, goal = search.mark, max(min(goal, search.count - 1), 0)
    return goal != state.position[number] and carry(state, state.position[number], goal, keeps_lines)


@compiled
def runs_of(state: State, job: Job, offset: int) -> int:
    """Lists the job's runs in `scratch` from an offset on, in the order of the list, and gives their end.
    Their `keys` are their positions."""
    search, end = state.search[0], offset
    for operation in range(job.first_operation, job.end_operation):
        for number in range(operation, 2 * search.operations, search.operations):
            if state.position[number] < search.count:
                state.scratch[end], state.keys[number], end = number, state.position[number], end + 1
    _sort_scratch(state, offset, end)
    return end


@compiled
def _sort_scratch(state: State, first: int, end: int) -> None:
    """By `keys`, keeping the order of equals. They are nearly sorted already."""
    for index in range(first + 1, end):
        number = state.scratch[index]
        while index > first and state.keys[state.scratch[index - 1]] > state.keys[number]:
            state.scratch[index], index = state.scratch[index - 1], index - 1
            state.search[0].work += 2
        state.scratch[index] = number


@compiled
def relocate(state: State, count: int) -> bool:
    """Puts the first so many runs in `scratch` at the positions in their `keys`. The others close up."""
    search, first, last = state.search[0], state.search[0].count, NONE
    search.mark += 1
    _sort_scratch(state, 0, count)
    moved = 0
    for index in range(count):
        number = state.scratch[index]
        key = state.keys[number]
        if key != state.position[number]:
            state.scratch[moved], moved, state.runs[number].mark = number, moved + 1, search.mark
            first = min(first, state.position[number], max(math.ceil(key), 0))
            last = max(last, state.position[number], min(math.floor(key), search.count - 1))
    if first >= last:
        return False
    touch(state, first, last)
    for position in range(first, last + 1):
        state.scratch[moved + position - first] = state.order[position]
    taken, passed = 0, first
    for position in range(first, last + 1):
        while passed <= last and state.runs[state.scratch[moved + passed - first]].mark == search.mark:
            passed += 1
        if taken < moved and (passed > last or state.keys[state.scratch[taken]] < passed):
            number, taken = state.scratch[taken], taken + 1
        else:
            number, passed = state.scratch[moved + passed - first], passed + 1
        state.order[position], state.position[number] = number, position
    search.work += 4 * (last - first)
    return True


@compiled
def sort_by_start(state: State) -> None:
    """Then runs that are near in time are near in the list, which keeps moves short."""
    search = state.search[0]
    touch(state, 0, search.count - 1)
    for position in range(search.count):
        number = state.scratch[position] = state.order[position]
        run = state.runs[number]
        if run.quantity > 0:
            end = state.times[number].end
            state.keys[number] = (
                end - run.length * (1 - 1e-9) if search.is_plain else state.details[number].start
            )
        elif state.runs[state.jobs[run.job].end_operation - 1].quantity > 0:
            state.keys[number] = -math.inf
        else:
            state.keys[number] = state.operations[run.operation].latest
    _sort_scratch(state, 0, search.count)
    for position in range(search.count):
        state.order[position] = state.scratch[position]
        state.position[state.order[position]] = position
    search.work += 6 * search.count


@compiled
def enlist(state: State, number: int, position: int) -> None:
    """Puts a second part into the list, or with a position of NONE takes it out."""
    search, old = state.search[0], state.position[number]
    if position == NONE:
        search.new_cost -= state.times[number].cost
        search.new_breach -= 0.0 if search.is_plain else state.details[number].breach
        touch(state, old, search.count - 1)
        search.count = position = search.count - 1
    else:
        times = state.times[number]
        times.cost = times.flow = times.slope = times.delay = state.details[number].breach = 0.0
        times.held_by = search.nobody
        touch(state, position, old)
        search.count += 1
    step = 1 if position > old else -1
    for at in range(old, position, step):
        state.order[at] = state.order[at + step]
        state.position[state.order[at]] = at
    state.order[position], state.position[number] = number, position
    search.work += 2 * abs(position - old)
