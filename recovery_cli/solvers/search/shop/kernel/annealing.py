"""The kernel's one door: takes up a plan, and anneals it for a while at one temperature."""

import math
from pathlib import Path

import numba

from recovery_cli.solvers.search import chance
from recovery_cli.solvers.search.chance import uniform
from recovery_cli.solvers.search.compiling.functions import compiled
from recovery_cli.solvers.search.compiling.loading import load_kernel
from recovery_cli.solvers.search.compiling.records import empty_arrays
from recovery_cli.solvers.search.shop.kernel import records, sequencing, sizing
from recovery_cli.solvers.search.shop.kernel.editing import describe, sort_by_start
from recovery_cli.solvers.search.shop.kernel.hours import lay_out
from recovery_cli.solvers.search.shop.kernel.justifying import justify
from recovery_cli.solvers.search.shop.kernel.money import job_cost, total_of
from recovery_cli.solvers.search.shop.kernel.pointers import as_pointer
from recovery_cli.solvers.search.shop.kernel.records import State
from recovery_cli.solvers.search.shop.kernel.supply import written_off
from recovery_cli.solvers.search.shop.kernel.trial import (
    NO_BREACH,
    begin_move,
    costs_at_most,
    keep,
    touch,
    undo,
)

_WORK_OF_A_MOVE = 90
_SORTS_AFTER = 4
"""Times the list's length, in positions that moves have touched."""
_PRICE_OF_A_PART = 2.0
"""In temperatures. Else there would be needless splits, as there are so many ways to make them."""


def load() -> None:
    """Compiles `anneal`, or loads it from the cache."""
    notice = "compiling the search for steps; this takes up to a minute, and only the first time"
    sources = [*Path(__file__).parent.glob("*.py"), Path(chance.__file__)]
    load_kernel(anneal, (empty_arrays(State), 0.0, 0), sources, notice)


@numba.njit(nogil=True, error_model="numpy")  # type: ignore[untyped-decorator]
def anneal(tables: State, temperature: float, work: int) -> bool:
    """From the plan that `order`, `runs` and `shifts` hold. False if the levers do not allow that."""
    state = as_pointer(tables)
    search = state.search[0]
    end, is_counted = search.work + work, False
    while search.work < end or not is_counted:
        begin_move(state)
        kind, began, most = records.MOVES, search.work, math.inf
        if not is_counted:
            _recount(state)
        else:
            most = -temperature * math.log(uniform(search))
            if search.unsorted > _SORTS_AFTER * search.count:
                sort_by_start(state)
            else:
                kind = _some_kind(state)
                most = most if _make_move(state, kind, most) else -math.inf
            most -= _PRICE_OF_A_PART * temperature * (search.count - search.kept_count)
        is_taken = most > -math.inf and search.last >= 0 and not search.is_void and costs_at_most(state, most)
        rise = search.new_cost - search.cost + search.fine * (search.new_breach - search.breach)
        if is_taken:
            keep(state)
            if search.cost < search.best_cost and search.breach < NO_BREACH:
                _save_best(state)
        elif is_counted:
            undo(state)
        else:
            return False
        is_counted, search.work = True, search.work + _WORK_OF_A_MOVE
        search.cost_seen += search.cost + search.fine * search.breach
        if kind == records.MOVES:
            search.unsorted = 0 if most < math.inf else search.count * (_SORTS_AFTER + 1)
            continue
        search.tried[kind], search.spent[kind] = (
            search.tried[kind] + 1,
            search.spent[kind] + search.work - began,
        )
        if is_taken:
            search.unsorted *= kind != records.JUSTIFY or search.window < search.count
            search.taken[kind] += abs(rise) > 1e-6 * temperature
            search.raised[kind] += rise > 1e-6 * temperature
            search.level[kind] += abs(rise) <= 1e-6 * temperature
    return True


@compiled
def _some_kind(state: State) -> int:
    search, kind = state.search[0], 0
    dice = uniform(search) * search.odds[records.MOVES - 1]
    while search.odds[kind] < dice:
        kind += 1
    return kind


@compiled
def _make_move(state: State, kind: int, most: float) -> bool:
    if kind <= records.REINSERT:
        return sequencing.pass_on_critical_path(state, kind == records.REINSERT)
    if kind == records.SHIFT:
        return sequencing.shift_on_line(state)
    if kind == records.NUDGE:
        return sequencing.nudge(state)
    if kind == records.GATHER:
        return sequencing.gather(state)
    if kind == records.REASSIGN:
        return sequencing.reassign(state)
    if kind == records.EXCHANGE:
        return sequencing.exchange(state)
    if kind == records.FOLLOW:
        return sequencing.follow(state)
    if kind == records.SHIFT_JOB:
        return sequencing.shift_job(state)
    if kind == records.SWAP_JOBS:
        return sequencing.swap_jobs(state)
    if kind == records.RESIZE:
        return sizing.resize(state)
    if kind == records.SCRAP:
        return sizing.scrap(state)
    if kind == records.SPLIT:
        return sizing.split(state)
    if kind == records.RESPLIT:
        return sizing.resplit(state)
    if kind == records.OVERTIME:
        return sizing.change_overtime(state)
    return justify(state, most) if kind == records.JUSTIFY else sequencing.restore(state)


@compiled
def _recount(state: State) -> None:
    """Makes a move of the whole plan, from nothing. Sums that are only ever updated would drift."""
    search = state.search[0]
    search.cursor = 0
    search.cost = search.breach = search.plant_cost = search.plant_breach = 0.0
    search.new_cost = search.new_breach = search.new_spend = 0.0
    for position in range(2 * search.operations):
        number = state.order[position]
        state.position[number] = position
        describe(state, number, state.runs[number].mode, state.runs[number].quantity)
        state.times[number].cost = state.details[number].breach = 0.0
    for number in range(search.operations):
        spoiling = state.operations[number].spoiling
        state.runs[number].is_scrapping = spoiling > 0 and written_off(state, number) >= spoiling * (1 - 1e-9)
    for number in range(search.jobs):
        job = state.jobs[number]
        search.new_cost += job_cost(state, job)
        search.new_spend += job.unit_spend * (total_of(state, job) - job.base + job.made)
    for number in range(search.shifts):
        search.new_cost += (state.shifts[number].cost + 4 * search.fuss) * state.shifts[number].is_worked
    for number in range(search.lines + 1):
        lay_out(state, number)
        state.lines[number].last = 2 * search.operations + number
    for number in range(search.tools):
        state.tools[number].last = search.nobody
    for number in range(search.materials):
        state.materials[number].used = 0.0
    touch(state, 0, search.count - 1)
    search.work += 30 * search.count


@compiled
def _save_best(state: State) -> None:
    search = state.search[0]
    search.best_cost, search.best_count = search.cost, search.count
    for position in range(search.count):
        number, choice = state.order[position], state.best[position]
        run, details = state.runs[number], state.details[number]
        choice.run, choice.mode, choice.quantity, choice.hold = number, run.mode, run.quantity, details.hold
    for number in range(search.shifts):
        state.shifts[number].was_best = state.shifts[number].is_worked
    search.work += 3 * search.count
