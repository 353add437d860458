"""When a run's units come, and the holds that keep them from spoiling."""

import math

from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.hours import after_first_pause
from recovery_cli.solvers.search.shop.kernel.records import NONE, State

SAME_UNITS = 1e-9
_MOST_PUSHES = 10


@compiled
def parts_complete(state: State, gate: int) -> int:
    """The run whose units come last. If one is listed after the gate, that one."""
    search, job = state.search[0], state.jobs[state.runs[gate].job]
    latest = search.nobody
    for link in range(job.first_part, job.end_part):
        part = state.jobs[state.links[link]]
        if part.end_operation > part.first_operation:
            for number in range(part.end_operation - 1, 2 * search.operations, search.operations):
                if state.runs[number].quantity > 0:
                    if state.position[number] > state.position[gate]:
                        return number
                    latest = number if state.times[number].comes > state.times[latest].comes else latest
    search.work += 2 * (job.end_part - job.first_part)
    return latest


@inlined
def units_come(state: State, number: int, position: int) -> tuple[float, int, float, int]:
    """When, and from which run; and when the first of them spoil, and from which run those are.

    NaN if the runs before this position do not supply it.
    """
    search, run = state.search[0], state.runs[number]
    operation, source = state.operations[run.operation], run.supplier
    if run.is_gate:
        source = parts_complete(state, number)
    elif operation.end_lot > operation.first_lot or (
        search.count > search.operations
        and (
            state.runs[run.operation + search.operations].quantity > 0
            or (source != search.nobody and state.runs[source + search.operations].quantity > 0)
        )
    ):
        return _from_several_lots(state, number, position)
    if state.position[source] > position:
        return math.nan, source, math.inf, source
    spoils = math.inf if run.is_gate else state.details[source].spoils
    return max(state.times[source].comes, operation.release), source, spoils, source


@compiled
def written_off(state: State, number: int) -> float:
    """Of the units that wait for an operation."""
    operation, runs, count = state.operations[number], state.runs, state.search[0].operations
    given = operation.given
    if operation.supplier != NONE and not state.operations[operation.supplier].is_gate:
        given += runs[operation.supplier].quantity + runs[operation.supplier + count].quantity
    left = given - operation.done - runs[number].quantity - runs[number + count].quantity
    return left if left > SAME_UNITS * state.jobs[operation.job].quantity else 0.0


@compiled
def _from_several_lots(state: State, number: int, position: int) -> tuple[float, int, float, int]:
    search, run = state.search[0], state.runs[number]
    operation, nobody = state.operations[run.operation], search.nobody
    noise, gone = SAME_UNITS * state.jobs[run.job].quantity, written_off(state, run.operation)
    if number >= search.operations:
        if state.position[run.operation] > position:
            return math.nan, nobody, math.inf, nobody
        gone += state.runs[run.operation].quantity
    one = other = nobody
    if operation.supplier != NONE:
        for part in range(operation.supplier, 2 * search.operations, search.operations):
            if state.runs[part].quantity > 0 and state.position[part] < position:
                is_sooner = one == nobody or state.times[part].comes < state.times[one].comes
                one, other = (part, one) if is_sooner else (one, part)
    lot, total, spoils, first = operation.first_lot, 0.0, math.inf, nobody
    while lot < operation.end_lot or one != nobody:
        if lot < operation.end_lot and (one == nobody or state.lots[lot].comes <= state.times[one].comes):
            source, comes, keeps = nobody, state.lots[lot].comes, state.lots[lot].spoils
            total, lot = total + state.lots[lot].quantity, lot + 1
        else:
            source, comes, keeps = one, state.times[one].comes, state.details[one].spoils
            total, one, other = total + state.runs[one].quantity, other, nobody
        if spoils == math.inf and total > gone + noise:
            spoils, first = keeps, source
        if total >= gone + run.quantity - noise:
            return max(comes, operation.release), source, spoils, first
    is_first = operation.supplier == NONE and operation.first_lot == operation.end_lot
    return operation.release if is_first else math.nan, nobody, math.inf, nobody


@compiled
def hold_for(state: State, number: int, source: int, overdue: float, length: float, spoils: float) -> int:
    """Finds which of the two runs must start later for their units to keep, and notes when in its `keys`.

    NONE if no hold can help.
    """
    search, details = state.search[0], state.details[number]
    details.pushes += 1
    if source == search.nobody or details.pushes > _MOST_PUSHES or state.runs[source].is_gate:
        return NONE
    earlier, held = state.details[source], source
    hold, standing = earlier.start + overdue, details.end - details.start - length
    if standing > spoils - state.times[source].comes + search.instant:
        # Standing still takes up all the time that there is, so one of them must miss the break.
        if earlier.end - earlier.start <= state.runs[source].length + search.instant:
            held = number
        late, index = state.details[held], state.details[state.times[held].before].period
        resumes = after_first_pause(state, index, late.start, late.end)
        hold = resumes if resumes < late.end else late.start + overdue
    if state.lines[state.runs[held].line].has_shifts:
        # Such a hold may be saved as a date.
        hold = search.second * math.ceil((hold - search.instant) / search.second)
    state.keys[held] = hold
    return held
