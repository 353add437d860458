"""Prices a move by timing the list again from where the move begins, and keeps or undoes it.

Most moves are given up after a few runs. The critical paths of the late orders form a tree, and `flow` says
what a delay costs along it. Those paths are still there beyond the move, so the delays of the runs timed so
far give a lower bound on the cost, which rises to the true cost as timing goes on. Closures, crews and trucks
make it an estimate, but a move that is kept has always been timed in full.
"""

from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.hours import lay_out
from recovery_cli.solvers.search.shop.kernel.money import load_truck, price_plant
from recovery_cli.solvers.search.shop.kernel.people import rebook
from recovery_cli.solvers.search.shop.kernel.records import NONE, State
from recovery_cli.solvers.search.shop.kernel.timing import (
    NOT_ALLOWED,
    PLACED,
    link,
    time_plainly,
    time_run,
    unlink,
)

NO_BREACH = 1e-3
# In about nanoseconds, like all work.
_WORK_OF_A_PLAIN_RUN, _WORK_OF_A_RUN, _WORK_OF_A_GLANCE = 6, 36, 6
_SHORT_LIST = 200


@compiled
def begin_move(state: State) -> None:
    search = state.search[0]
    search.move, search.first, search.last = search.move + 1, 2 * search.operations, NONE
    search.kept_runs, search.kept_count, search.unsettled = 0, search.count, 0
    search.end_timed, search.end_booked, search.is_void = 0, 0, False
    search.toggled[0] = search.toggled[1] = NONE
    search.new_cost, search.new_breach, search.new_spend = search.cost, search.breach, search.spend


@compiled
def touch(state: State, first: int, last: int) -> None:
    """Call this before anything at these positions is changed."""
    search = state.search[0]
    if first < search.cursor:
        _seek(state, first)
    if search.last == NONE:
        search.first, search.last = first, first - 1
    for position in range(first, search.first):
        state.kept_order[position] = state.order[position]
    for position in range(search.last + 1, last + 1):
        state.kept_order[position] = state.order[position]
    search.first, search.last = min(first, search.first), max(last, search.last)


@inlined
def unsettle(state: State, number: int) -> None:
    search, line = state.search[0], state.lines[number]
    if line.unsettled != search.move:
        line.unsettled, search.unsettled = search.move, search.unsettled + 1


@compiled
def _seek(state: State, position: int) -> None:
    search = state.search[0]
    for at in range(search.cursor - 1, position - 1, -1):
        unlink(state, state.order[at])
    for at in range(search.cursor, position):
        link(state, state.order[at])
    search.work += 2 * abs(position - search.cursor)
    search.cursor = position


@compiled
def costs_at_most(state: State, most: float) -> bool:
    """Whether the move is allowed, and raises the cost, with the fines, by no more than this."""
    search = state.search[0]
    if search.has_max_wait and search.count <= _SHORT_LIST:
        # Holds before the move may no longer be needed.
        touch(state, 0, search.last)
    _seek(state, min(search.first, search.count))
    search.end_timed = search.cursor
    limit = most if search.prunes and search.breach < NO_BREACH else 1e300
    if not (_time_plain_list(state, limit) if search.is_plain else _time_list(state, limit)):
        return False
    price_plant(state)
    search.new_cost += search.new_plant_cost - search.plant_cost
    search.new_breach += search.new_plant_breach - search.plant_breach
    return search.new_cost - search.cost + search.fine * (search.new_breach - search.breach) <= most


@compiled
def _time_plain_list(state: State, most: float) -> bool:
    search, first = state.search[0], state.search[0].cursor
    last, position, rise, bound = search.last, first, 0.0, search.new_cost - search.cost
    while position < search.count:
        number = state.order[position]
        times, kept = state.times[number], state.kept_times[position]
        state.kept_times[position] = times
        if time_plainly(state, number, position) == NOT_ALLOWED:
            search.cursor, search.end_timed = position, position + 1
            return False
        times.delay, rise = times.end - kept.end, rise + times.cost - kept.cost
        bound += times.delay * (kept.flow - kept.slope)
        position += 1
        if position > last + 1:
            bound -= kept.flow * state.times[kept.held_by].delay
            if search.unsettled:
                _settle(state, state.runs[number].line)
            elif bound + rise > most:
                break
        else:
            if times.before != kept.before:
                unsettle(state, state.runs[number].line)
            if position > last:
                bound -= _delays_carried_in(state)
    search.cursor = search.end_timed = position
    search.new_cost, search.work = (
        search.new_cost + rise,
        search.work + _WORK_OF_A_PLAIN_RUN * (position - first),
    )
    return position == search.count


@compiled
def _time_list(state: State, most: float) -> bool:
    search = state.search[0]
    bound, shows_people = 0.0, False
    while search.cursor < search.count:
        position = search.cursor
        if search.crews and not shows_people:
            rebook(state, position)
            shows_people = True
        number = state.order[position]
        run, times, details, kept = (
            state.runs[number],
            state.times[number],
            state.details[number],
            state.kept_times[position],
        )
        if position == search.end_timed:
            search.end_timed += 1
            if position > search.last and _stays(state, number):
                state.lines[run.line].last, search.cursor = number, position + 1
                search.work += _WORK_OF_A_GLANCE
                _settle(state, run.line)
                continue
            _keep_times(state, position)
            details.hold = 0.0
        cost, breach, outcome = times.cost, details.breach, time_run(state, number, position)
        search.new_cost, search.new_breach = (
            search.new_cost + times.cost - cost,
            search.new_breach + details.breach - breach,
        )
        search.work += _WORK_OF_A_RUN
        if outcome == NOT_ALLOWED:
            return False
        if outcome != PLACED:
            _go_back_to(state, outcome)
            shows_people = False
            continue
        old = state.kept_details[position]
        if details.end != old.end or details.top_rank != old.top_rank or position <= search.last:
            details.changed = search.move
        times.delay, search.cursor = times.end - kept.end if run.quantity else 0.0, position + 1
        bound += times.delay * (kept.flow - (kept.slope if run.slope else 0.0))
        if position > search.last:
            bound -= kept.flow * state.times[kept.held_by].delay
            if search.unsettled:
                _settle(state, run.line)
            elif bound + search.new_cost - search.cost + search.fine * search.new_breach > most:
                return False
        else:
            if times.before != kept.before:
                unsettle(state, run.line)
            if position == search.last:
                bound -= _delays_carried_in(state)
    return True


@inlined
def _keep_times(state: State, position: int) -> None:
    number = state.order[position]
    state.kept_times[position], state.kept_details[position] = state.times[number], state.details[number]
    state.details[number].pushes, state.details[number].timed = 0, state.search[0].move


@inlined
def _stays(state: State, number: int) -> bool:
    """Whether the run waits only for its line and one other run, and both are as they were."""
    search, run, before = state.search[0], state.runs[number], state.times[number].before
    if before != state.lines[run.line].last or state.details[before].changed == search.move:
        return False
    if (
        state.details[run.supplier].changed == search.move
        or run.is_gate
        or run.tool != NONE
        or not run.quantity
    ):
        return False
    operation = state.operations[run.operation]
    if (
        search.crews
        or search.has_max_wait
        or number >= search.operations
        or operation.end_use > operation.first_use
    ):
        return False
    return run.supplier == search.nobody or not state.runs[run.supplier + search.operations].quantity


@compiled
def _go_back_to(state: State, held: int) -> None:
    search, position = state.search[0], state.position[held]
    for earlier in range(position, search.first):
        _keep_times(state, earlier)
    touch(state, position, position)
    state.details[held].hold = state.keys[held]


@inlined
def _settle(state: State, number: int) -> None:
    search, line = state.search[0], state.lines[number]
    if line.unsettled == search.move:
        line.unsettled, search.unsettled = 0, search.unsettled - 1


@compiled
def _delays_carried_in(state: State) -> float:
    """The part of the bound that the touched runs take over from those that held them up."""
    search, total = state.search[0], 0.0
    for position in range(search.first, search.last + 1):
        kept = state.kept_times[position]
        total += kept.flow * state.times[kept.held_by].delay
    return total


@compiled
def undo(state: State) -> None:
    search = state.search[0]
    if search.last == NONE:
        return
    if search.cursor > search.first:
        _seek(state, search.first)
    for position in range(search.first, search.end_timed):
        number = state.order[position]
        if search.is_plain:
            state.times[number] = state.kept_times[position]
        elif state.details[number].timed == search.move:
            state.times[number], state.details[number] = (
                state.kept_times[position],
                state.kept_details[position],
            )
    for position in range(search.first, search.last + 1):
        state.order[position] = state.kept_order[position]
        state.position[state.order[position]] = position
    for index in range(search.kept_runs - 1, -1, -1):
        kept = state.kept_runs[index]
        state.runs[kept.mark] = kept
        state.runs[kept.mark].mark = 0
    search.count = search.kept_count
    for index in range(_first_booking(state), search.end_booked):
        state.bookings[index] = state.kept_bookings[index]
    for each in range(2):
        if search.toggled[each] != NONE:
            toggle(state, search.toggled[each])
    search.work += 2 * (search.last - search.first) + 2 * max(search.end_timed - search.first, 0)


@compiled
def toggle(state: State, number: int) -> None:
    shift = state.shifts[number]
    shift.is_worked = not shift.is_worked
    lay_out(state, shift.line)


@inlined
def _first_booking(state: State) -> int:
    search = state.search[0]
    return state.details[state.order[search.first - 1]].end_booking if search.crews and search.first else 0


@compiled
def keep(state: State) -> None:
    search = state.search[0]
    search.cost, search.breach, search.spend = search.new_cost, search.new_breach, search.new_spend
    search.plant_cost, search.plant_breach = search.new_plant_cost, search.new_plant_breach
    for index in range(_first_booking(state), search.end_booked):
        state.kept_bookings[index] = state.bookings[index]
    for number in range(search.materials):
        state.materials[number].left = state.materials[number].supply - state.materials[number].used
    for number in range(search.trucks):
        load_truck(state, state.trucks[number], True)
    criticals = 0
    for position in range(search.count - 1, -1, -1):
        number = state.order[position]
        times = state.times[number]
        times.flow, times.delay, state.inflow[number] = times.slope + state.inflow[number], 0.0, 0.0
        state.inflow[times.held_by] += times.flow
        state.critical[criticals] = number
        criticals += times.flow > 0
    search.criticals, search.unsorted = criticals, search.unsorted + search.last - search.first
    search.work += 3 * search.count
