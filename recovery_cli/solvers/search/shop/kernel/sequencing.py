"""Moves that change where and in which order runs are made. Each says whether it changed anything."""

from recovery_cli.solvers.search.chance import below, mostly_small, uniform
from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.editing import (
    assign,
    carry,
    carry_one,
    is_run,
    mode_on,
    other_mode,
    relocate,
    runs_of,
    some_run,
)
from recovery_cli.solvers.search.shop.kernel.records import NONE, State

_TRIES = 6


@inlined
def _coin(state: State) -> bool:
    return uniform(state.search[0]) < 0.5


@inlined
def _waits_its_turn(state: State, number: int) -> bool:
    """Whether a run of another order holds it up, by its line, its tool or its people."""
    other = state.times[number].held_by
    return (
        is_run(state, other)
        and state.runs[other].job != state.runs[number].job
        and not state.runs[number].is_gate
    )


@compiled
def _critical_waiter(state: State) -> int:
    for _ in range(_TRIES):
        number = some_run(state, True)
        if _waits_its_turn(state, number):
            return number
    return NONE


@compiled
def pass_on_critical_path(state: State, goes_far: bool) -> bool:
    """A run that a late order waits for passes the one that holds it up, or several; or that one falls
    back."""
    later = _critical_waiter(state)
    if later == NONE:
        return False
    earlier = state.times[later].held_by
    while goes_far and _waits_its_turn(state, earlier):
        earlier, goes_far = state.times[earlier].held_by, _coin(state)
    mover, passed = (later, earlier) if _coin(state) else (earlier, later)
    return carry_one(state, mover, state.position[passed], _coin(state))


@compiled
def _earlier_on_line(state: State, number: int, most: int) -> int:
    for _ in range(1 + mostly_small(state.search[0], most)):
        if is_run(state, state.times[number].before):
            number = state.times[number].before
    return number


@compiled
def _move_campaign(state: State, last: int, line: int, goal: int) -> bool:
    """Takes a run, at times with some before it, to a line and past a position."""
    search, first = state.search[0], last
    search.mark += 1
    has_moved, length = False, 1 if _coin(state) or not search.has_setups else 2 + mostly_small(search, 4)
    for count in range(length):
        number = state.times[first].before if count else last
        mode = mode_on(state, number, line) if is_run(state, number) else NONE
        if mode == NONE:
            break
        if mode != state.runs[number].mode:
            assign(state, number, mode, state.runs[number].quantity)
            has_moved = True
        first, state.runs[number].mark = number, search.mark
    goal = max(min(goal, search.count - 1), 0)
    if goal < state.position[first]:
        return carry(state, state.position[last], goal, False) or has_moved
    return (goal > state.position[last] and carry(state, state.position[first], goal, False)) or has_moved


@compiled
def shift_on_line(state: State) -> bool:
    later = some_run(state, False)
    earlier = _earlier_on_line(state, later, 12)
    mover, passed = (later, earlier) if _coin(state) else (earlier, later)
    return _move_campaign(state, mover, state.runs[mover].line, state.position[passed])


@compiled
def nudge(state: State) -> bool:
    """Changes who comes first for people, tools and material."""
    number = some_run(state, _coin(state))
    return carry_one(state, number, state.position[number] + _offset(state, 4), _coin(state))


@inlined
def _offset(state: State, rounds: int) -> int:
    """In positions: at most so many runs on every line, either way."""
    offset = 1 + mostly_small(state.search[0], rounds * state.search[0].lines)
    return offset if _coin(state) else -offset


@compiled
def gather(state: State) -> bool:
    """Next to a run of the same kind, which saves a setup."""
    number = other = some_run(state, False)
    for _ in range(1 + mostly_small(state.search[0], 6)):
        other = state.operations[state.runs[other].operation].alike
    mover, host = (number, other) if _coin(state) else (other, number)
    if mover == host or not state.runs[host].quantity or not state.runs[mover].quantity:
        return False
    goal, is_behind = state.position[host], state.position[mover] > state.position[host]
    line = state.runs[host].line
    return mode_on(state, mover, line) != NONE and _move_campaign(
        state, mover, line, goal + (0 if _coin(state) else 1 if is_behind else -1)
    )


@compiled
def reassign(state: State) -> bool:
    is_critical = uniform(state.search[0]) < 0.6
    for _ in range(_TRIES):
        number = some_run(state, is_critical)
        mode = other_mode(state, number)
        if mode != state.runs[number].mode and state.runs[number].quantity > 0:
            return _move_campaign(
                state, number, state.modes[mode].line, state.position[number] + _offset(state, 4)
            )
    return False


@compiled
def exchange(state: State) -> bool:
    """Two runs take each other's line, and their places too if that is one line."""
    search, one = state.search[0], some_run(state, _coin(state))
    run, offset = state.runs[one], _offset(state, 6)
    line = state.modes[other_mode(state, one)].line if uniform(search) < 0.8 else run.line
    position, step = state.position[one] + offset, 1 if offset > 0 else -1
    while 0 <= position < search.count and state.runs[state.order[position]].line != line:
        position, search.work = position + step, search.work + 2
    if not 0 <= position < search.count:
        return False
    other = state.order[position]
    mode = mode_on(state, other, run.line)
    if mode == NONE:
        return False
    if line != run.line:
        assign(state, one, mode_on(state, one, line), run.quantity)
        assign(state, other, mode, state.runs[other].quantity)
        if _coin(state):
            return True
    old = state.position[one]
    carry_one(state, other, old, False)
    carry_one(state, one, position, False)
    return True


@compiled
def _two_neighbours(state: State, most: int) -> tuple[int, int]:
    later = some_run(state, _coin(state))
    return _earlier_on_line(state, later, most), later


@compiled
def follow(state: State) -> bool:
    """An order passes another on every line that they share: all along its way, up to a step, or from it."""
    search, (earlier, later) = state.search[0], _two_neighbours(state, 16)
    mover, passed, step = (later, earlier, -1) if _coin(state) else (earlier, later, 1)
    if state.runs[mover].job == state.runs[passed].job:
        return False
    search.mark += 1
    for index in range(runs_of(state, state.jobs[state.runs[passed].job], 0)):
        line = state.lines[state.runs[state.scratch[index]].line]
        line.mark, line.noted = search.mark, state.position[state.scratch[index]]
    count, is_moving = runs_of(state, state.jobs[state.runs[mover].job], 0), uniform(search) < 0.6
    reached = -1e18
    for index in range(count):
        number = state.scratch[index if step > 0 else count - 1 - index]
        line, is_moving = state.lines[state.runs[number].line], is_moving or number == mover
        if is_moving and line.mark == search.mark:
            reached = max(reached, step * line.noted + 0.5)
        reached = max(reached, step * state.keys[number])
        state.keys[number] = step * reached
    search.work += 20 * count
    return relocate(state, count)


@compiled
def shift_job(state: State) -> bool:
    """All of an order earlier or later, or all from one of its steps on, or up to it."""
    search, chosen = state.search[0], some_run(state, False)
    count, offset = runs_of(state, state.jobs[state.runs[chosen].job], 0), _offset(state, 16)
    is_whole, pivot = _coin(state), state.position[chosen]
    for index in range(count):
        number = state.scratch[index]
        if is_whole or (state.position[number] - pivot) * offset >= 0:
            state.keys[number] += offset + (0.5 if offset > 0 else -0.5)
    search.work += 10 * count
    return relocate(state, count)


@compiled
def swap_jobs(state: State) -> bool:
    """Two orders take each other's places in the list, step by step."""
    search, (one, other) = state.search[0], _two_neighbours(state, 16)
    if state.runs[one].job == state.runs[other].job:
        return False
    first = runs_of(state, state.jobs[state.runs[one].job], 0)
    count = runs_of(state, state.jobs[state.runs[other].job], first)
    for index in range(count):
        start, end, other_start, other_end = (
            (0, first, first, count) if index < first else (first, count, 0, first)
        )
        partner = state.scratch[other_start + (index - start) * (other_end - other_start) // (end - start)]
        number = state.scratch[index]
        state.keys[number] = state.position[partner] + 0.25
        run, taken = state.runs[number], state.runs[partner]
        if index < first and 2 * first == count and run.line != taken.line:
            there, here = mode_on(state, number, taken.line), mode_on(state, partner, run.line)
            if there != NONE and here != NONE:
                assign(state, number, there, run.quantity)
                assign(state, partner, here, taken.quantity)
    search.work += 15 * count
    return relocate(state, count) or search.kept_runs > 0


@compiled
def restore(state: State) -> bool:
    """Takes a run back towards where the listed plan has it."""
    search, number = state.search[0], some_run(state, False)
    run, before = state.runs[number], state.times[number].before
    operation = state.operations[run.operation]
    if run.mode == operation.home_mode and state.runs[before].operation == operation.follows[0]:
        return False
    if below(search, 3) == 0 and is_run(state, before):
        mover, passed = (number, before) if _coin(state) else (before, number)
        return carry_one(state, mover, state.position[passed], _coin(state))
    goal = state.position[number]
    host = operation.follows[0]
    if host >= 0 and _coin(state):
        goal = state.position[host] + (state.position[host] < goal)
    return _move_campaign(state, number, state.modes[operation.home_mode].line, goal)
