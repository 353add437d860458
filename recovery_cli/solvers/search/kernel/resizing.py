"""Moves that change quantities: they cut, skip, restore, split and merge. Each returns whether it has
submitted a draft."""

import math

from recovery_cli.solvers.search.chance import below, mostly_small, uniform
from recovery_cli.solvers.search.kernel.clock import moment_at, time_at
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.costs import INFINITY, closing
from recovery_cli.solvers.search.kernel.drafting import DOWN, UP, open_draft, submit
from recovery_cli.solvers.search.kernel.places import (
    beside_sibling,
    listed_slot,
    slot_near,
    some_line_for,
    some_run_of,
)
from recovery_cli.solvers.search.kernel.records import Job, Search
from recovery_cli.solvers.search.kernel.rules import may_make
from recovery_cli.solvers.search.kernel.state import MOST_JOBS_IN_A_MOVE, State

_RUNS_AHEAD = 10
_FINEST_STEP = 1e-5
"""As a share of a job, where units need not be whole."""
_NEARLY, _CLEARANCE = 1 - 1e-9, 1e-11
"""A move that aims at a limit goes nearly all the way, less a share of its scale, so as to stay inside."""
_AS_LARGE = 1 - 1e-6


@inlined
def _some_amount(search: Search, job: Job) -> float:
    """Every order of size is as likely, from one step to the whole job."""
    least = job.step if job.step > 0 else _FINEST_STEP * job.quantity
    return least * math.exp(uniform(search) * math.log(1.5 * job.quantity / least))


@compiled
def _to_a_release(state: State, after: int, slot: int) -> float:
    """Units at the slot's rate that, made just after the slot `after`, let a later run start on release."""
    runs, line = state.runs, state.lines[state.runs[after].line]
    left = line.head + line.count - after
    if left <= 0:
        return 0.0
    later = runs[after + 1 + mostly_small(state.search[0], min(left - 1, _RUNS_AHEAD))]
    time = later.release - (later.end - later.length) + later.wait_sum - runs[after].wait_sum
    return time * state.modes[runs[slot].mode].rate


@compiled
def _some_change(state: State, slot: int) -> float:
    """Units to add to a run, or to take off. Best plans lie on edges, so many of these aim at one."""
    search, runs, run = state.search[0], state.runs, state.runs[slot]
    job, line, rate = state.jobs[run.job], state.lines[run.line], state.modes[run.mode].rate
    kind, last, change = below(search, 12), runs[line.head + line.count], 0.0
    if kind < 2:
        change = job.quantity if kind else -job.quantity
    elif kind < 4 and line.next_mode >= 0:
        change = (closing(state, line, last, last.end)[1] + last.wait_sum - run.wait_sum) * rate
    elif kind < 6:
        later = runs[slot + mostly_small(search, line.head + line.count - slot)]
        on_time = time_at(state.corners, line, later.due)
        change = (on_time - later.end + later.wait_sum - run.wait_sum) * rate
    elif kind == 6 and search.budget < INFINITY and job.unit_spend > 0:
        change = (search.budget - search.spend) / job.unit_spend * _NEARLY - _CLEARANCE * job.quantity
    elif kind == 7 and state.products[job.product].needed > 0:
        change = (
            state.products[job.product].needed
            - state.products[job.product].total
            + 10 * _CLEARANCE * job.quantity
        )
    elif kind == 8:
        change = _to_a_release(state, slot, slot)
    if change == 0:
        return _some_amount(search, job) * (2 * below(search, 2) - 1)
    return change


@inlined
def _within_rules(search: Search, job: Job, quantity: float, first: bool, most: float) -> float:
    """A run too small to be worth making becomes the least that is, or none."""
    least = max(job.min_lot - (job.made if first else 0.0), job.least_run) if job.partial else most
    if 0 < quantity < least and not (job.partial and may_make(job, quantity, first)):
        return (
            least + job.step * 0.999 * (least % job.step > 0 if job.step > 0 else 0)
            if below(search, 2)
            else 0.0
        )
    return min(max(quantity, 0.0), most)


@compiled
def resize_by(state: State, slot: int, change: float, rounding: float) -> bool:
    search, run = state.search[0], state.runs[slot]
    job, rank = state.jobs[run.job], run.part - run.job * search.most_parts
    change = max(min(change, job.quantity - job.total), job.least - job.total)
    if change == 0:
        return False
    parts, most = open_draft(state, run.job), run.quantity + job.quantity - job.total
    state.draft[rank].quantity = _within_rules(search, job, run.quantity + change, rank == 0, most)
    return submit(state, run.job, parts, rounding)


@inlined
def _some_rounding(search: Search) -> float:
    return DOWN if below(search, 2) else UP


@compiled
def resize(state: State, slot: int) -> bool:
    return resize_by(state, slot, _some_change(state, slot), _some_rounding(state.search[0]))


@compiled
def trade(state: State, job: int) -> bool:
    """One job makes more and another less, for the same time on their line or the same spending."""
    search, runs, slot = state.search[0], state.runs, some_run_of(state, job)
    if not (split(state, job) if slot < 0 or below(search, 4) == 0 else resize(state, slot)):
        return False
    line = state.lines[state.draft[0].line if slot < 0 else runs[slot].line]
    if search.budget < INFINITY and below(search, 2):
        other = some_run_of(state, state.focus[below(search, search.focus_count)])
        if other < 0 or runs[other].job == job or state.jobs[runs[other].job].unit_spend == 0:
            return False
        spent = (state.job_changes[0].total - state.jobs[job].total) * state.jobs[job].unit_spend
        return resize_by(state, other, -spent / state.jobs[runs[other].job].unit_spend, DOWN)

    time = 0.0
    for index in range(search.edit_count):
        edit = state.edits[index]
        if state.lines[edit.line].head == line.head:
            run = runs[edit.slot if edit.fresh < 0 else edit.fresh]
            time += (run.length + state.modes[run.mode].setup_time) * (-1 if edit.fresh < 0 else 1)
    other = -1
    # Only a job that is cut can take up time, so a few are tried.
    for _ in range(4 if line.count else 0):
        other = line.head + 1 + below(search, line.count)
        partner = state.jobs[runs[other].job]
        if runs[other].job != job and (partner.total < partner.quantity or (time > 0 and below(search, 2))):
            break
    if other < 0 or runs[other].job == job:
        return False
    if line.next_mode >= 0 and below(search, 2):
        last = runs[line.head + line.count]
        time -= closing(state, line, last, last.end)[1]
    rounding = DOWN if below(search, 4) else UP
    return resize_by(state, other, -time * state.modes[runs[other].mode].rate, rounding)


@compiled
def rebalance(state: State, slot: int) -> bool:
    """Shifts units between two runs of a job. Shifting them all merges the two."""
    search, run, draft = state.search[0], state.runs[slot], state.draft
    job, rank = state.jobs[run.job], run.part - run.job * search.most_parts
    if job.parts < 2:
        return False
    parts, other = open_draft(state, run.job), (rank + 1 + below(search, job.parts - 1)) % job.parts
    both = run.quantity + draft[other].quantity
    quantity = _within_rules(search, job, run.quantity + _some_change(state, slot), rank == 0, both)
    draft[other].quantity = _within_rules(search, job, both - quantity, other == 0, both)
    draft[rank].quantity = both - draft[other].quantity
    return submit(state, run.job, parts, _some_rounding(search))


@compiled
def split(state: State, number: int) -> bool:
    """Gives a job one more run, of units from another of its runs or of those that it loses."""
    search, runs, draft, job = state.search[0], state.runs, state.draft, state.jobs[number]
    slot, lost = some_run_of(state, number), job.quantity - job.total
    if slot >= 0 and runs[slot].quantity > 0 and not (job.may_split and job.parts < search.most_parts):
        return False
    line = some_line_for(state, job)
    moment = (
        job.due
        if slot < 0 or below(search, 3) == 0
        else runs[slot].end + state.lines[runs[slot].line].downtime
    )
    place = slot_near(state, state.lines[line], moment)
    if below(search, 2):
        other_line, other_place = beside_sibling(state, number)
        if other_place >= 0:
            line, place = other_line, other_place
    if slot < 0 and line == job.home and not state.lines[line].may_reorder:
        place = listed_slot(state, number)

    parts, rank = open_draft(state, number), 0
    start = moment_at(state.corners, state.lines[line], runs[place - 1].end, True)
    while rank < parts:
        run = runs[draft[rank].slot]
        run_start = moment_at(state.corners, state.lines[run.line], run.end - run.length, True)
        if draft[rank].slot >= place if run.line == line else run_start > max(start, job.release):
            break
        rank += 1
    if lost > 0 and (slot < 0 or runs[slot].quantity == 0 or below(search, 2)):
        quantity = _within_rules(
            search, job, lost if below(search, 2) else lost * uniform(search), rank == 0, lost
        )
    elif slot >= 0:
        source, whole = runs[slot].part - number * search.most_parts, runs[slot].quantity
        quantity = whole * uniform(search)
        if below(search, 2):
            quantity = min(abs(_to_a_release(state, slot if below(search, 2) else place - 1, slot)), whole)
        quantity = _within_rules(search, job, quantity or whole * uniform(search), rank == 0, whole)
        draft[source].quantity = _within_rules(search, job, whole - quantity, source == 0 < rank, whole)
        quantity = whole - draft[source].quantity
    else:
        return False
    if quantity <= 0:
        return False
    for later in range(parts, rank, -1):
        draft[later] = draft[later - 1]
    draft[rank].quantity, draft[rank].line, draft[rank].slot = quantity, line, place
    return submit(state, number, parts + 1, _some_rounding(search))


@compiled
def level(state: State, slot: int) -> bool:
    """Lowers or raises all of a line's largest runs together, since only the largest takes up space."""
    search, line = state.search[0], state.lines[state.runs[slot].line]
    job = state.jobs[state.runs[slot].job]
    change = _some_amount(search, job) * job.unit_space * (2 * below(search, 2) - 1)
    if below(search, 2):
        change = (search.space_limit - search.space) * _NEARLY - _CLEARANCE * line.space
    for other in range(line.head + 1, line.head + line.count + 1):
        run = state.runs[other]
        job = state.jobs[run.job]
        taken = job.unit_space * (
            run.quantity + (job.made if run.part == run.job * search.most_parts else 0.0)
        )
        at_top = taken + job.unit_space * job.step >= (line.space + min(change, 0.0)) * _AS_LARGE
        drafted = False
        for earlier in range(search.job_change_count):
            drafted |= state.job_changes[earlier].job == run.job
        if job.unit_space > 0 and at_top and not drafted and search.job_change_count < MOST_JOBS_IN_A_MOVE:
            resize_by(state, other, (line.space + change - taken) / job.unit_space, DOWN)
    search.work += line.count
    return search.job_change_count > 0
