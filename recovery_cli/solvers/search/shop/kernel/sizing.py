"""Moves that change how much is made, in how many runs, and in which extra shifts."""

import math

from recovery_cli.solvers.search.chance import below, mostly_small, uniform
from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.editing import (
    assign,
    carry_one,
    enlist,
    other_mode,
    relocate,
    runs_of,
    some_run,
)
from recovery_cli.solvers.search.shop.kernel.money import job_cost, total_of
from recovery_cli.solvers.search.shop.kernel.records import NONE, Job, State
from recovery_cli.solvers.search.shop.kernel.supply import SAME_UNITS
from recovery_cli.solvers.search.shop.kernel.trial import toggle, touch


@compiled
def resize(state: State) -> bool:
    """Cuts an order, leaves it out or takes it back; and where material or money is short, hands that on."""
    search, job = state.search[0], state.jobs[state.runs[some_run(state, False)].job]
    total, dice = total_of(state, job), uniform(search)
    if dice < 0.2:
        wanted = job.base
    elif dice < 0.5 or total == job.base:
        wanted = _most_that_fits(state, job)
    elif dice < 0.6:
        mode = state.modes[
            state.runs[job.first_operation + below(search, job.end_operation - job.first_operation)].mode
        ]
        wanted = (
            mode.batch * math.ceil(total / mode.batch - 1 - SAME_UNITS) if mode.batch < total else job.least
        )
    else:
        change = job.step + job.quantity * uniform(search) ** 5
        wanted = total + (change if uniform(search) < 0.5 else -change)
    if not _resize_to(state, job, wanted):
        return False
    if (search.materials or search.budget < math.inf) and uniform(search) < 0.5:
        other = state.jobs[state.runs[state.order[below(search, search.count)]].job]
        if other.first_operation != job.first_operation and total_of(state, other) < other.quantity:
            return _resize_to(state, other, _most_that_fits(state, other))
    return True


@compiled
def _most_that_fits(state: State, job: Job) -> float:
    """Given the material and the budget that the rest of the plan leaves, after this move's earlier
    changes."""
    search, total = state.search[0], total_of(state, job)
    room = (search.budget - search.new_spend) / job.unit_spend if job.unit_spend else math.inf
    for material in range(search.materials):
        each, left = 0.0, state.materials[material].left
        for number in range(job.first_operation, job.end_operation):
            each += _use_of(state, number, material)
        for index in range(search.kept_runs if each else 0):
            kept = state.kept_runs[index]
            left += _use_of(state, kept.operation, material) * (
                kept.quantity - state.runs[kept.mark].quantity
            )
        room = min(room, left / each) if each else room
    return total + room


@inlined
def _use_of(state: State, number: int, material: int) -> float:
    for use in range(state.operations[number].first_use, state.operations[number].end_use):
        if state.amounts[use].what == material:
            return state.amounts[use].amount
    return 0.0


@compiled
def _resize_to(state: State, job: Job, wanted: float) -> bool:
    """To the nearest total below that the job may ship. Its parts and assemblies follow, or it is not
    done."""
    total = total_of(state, job)
    if wanted < job.quantity and job.step:
        wanted = job.step * math.floor(wanted / job.step + SAME_UNITS)
    wanted = min(wanted, job.quantity)
    if wanted < job.least:
        wanted = job.base if job.may_skip and (wanted <= job.base or total == job.least) else job.least
    if wanted == total or not (_set_total(state, job, wanted) and _leave_out_assemblies(state, job)):
        return False
    found = _match_parts(state, job)
    if total == job.base and (job.end_part > job.first_part or uniform(state.search[0]) < 0.3):
        for index in range(found - 1, -1, -1):
            _put_last(state, state.jobs[state.queue[index]])
    return found > 0


@compiled
def _leave_out_assemblies(state: State, job: Job) -> bool:
    """Those of a part that is not made in full, and theirs. False if one must be made."""
    state.queue[0], done, found = state.operations[job.first_operation].job, 0, 1
    while done < found and total_of(state, job) < job.quantity:
        part, done = state.jobs[state.queue[done]], done + 1
        for link in range(part.end_part, part.end_assembly):
            assembly = state.jobs[state.links[link]]
            if total_of(state, assembly) > 0:
                if assembly.base > 0 or not (assembly.may_skip and _set_total(state, assembly, 0.0)):
                    return False
                state.queue[found], found = state.links[link], found + 1
    return True


@compiled
def _match_parts(state: State, job: Job) -> int:
    """Makes in full the parts that are needed, and leaves out those that then earn nothing. Gives how many
    jobs have changed, which are in `queue` with this one first; or 0 if it cannot be done."""
    state.queue[0], done, found = state.operations[job.first_operation].job, 0, 1
    while done < found:
        whole, done = state.jobs[state.queue[done]], done + 1
        for link in range(whole.first_part, whole.end_part):
            part = state.jobs[state.links[link]]
            total = total_of(state, part)
            goal = part.base if part.is_priceless and part.may_skip else total
            for other in range(part.end_part, part.end_assembly):
                goal = part.quantity if total_of(state, state.jobs[state.links[other]]) > 0 else goal
            if goal != total:
                if not _set_total(state, part, goal):
                    return 0
                state.queue[found], found = state.links[link], found + 1
    return found


@compiled
def _put_last(state: State, job: Job) -> None:
    count = runs_of(state, job, 0)
    for index in range(count):
        state.keys[state.scratch[index]] = state.search[0].count + 0.5
    relocate(state, count)


@compiled
def _set_total(state: State, job: Job, total: float) -> bool:
    search, old = state.search[0], total_of(state, job)
    search.new_cost -= job_cost(state, job)
    search.new_spend += job.unit_spend * (total - old)
    is_whole, is_lawful = total == job.quantity, True
    for number in range(job.end_operation - 1, job.first_operation - 1, -1):
        operation, run = state.operations[number], state.runs[number]
        quantity = total - operation.done if total - operation.done > SAME_UNITS * job.quantity else 0.0
        is_lawful = is_lawful and (is_whole or operation.is_gate or not 0 < quantity < job.least_run)
        is_split = state.position[number + search.operations] < search.count
        if not (is_split and _divide(state, number, run.quantity, quantity - run.quantity)):
            _divide(state, number, quantity, 0.0)
        total = max(
            total + (operation.spoiling if run.is_scrapping and quantity else 0.0), operation.fewest_given
        )
    search.new_cost += job_cost(state, job)
    return is_lawful


@compiled
def _divide(state: State, number: int, first: float, second: float) -> bool:
    """Gives an operation's two parts their quantities, unless the lot rules forbid it."""
    search, operation = state.search[0], state.operations[number]
    job, rest = state.jobs[operation.job], number + search.operations
    if second and (
        min(first, second) < max(job.least_run, SAME_UNITS * job.quantity) or not operation.may_split
    ):
        return False
    if second and operation.is_last and min(first + job.made, second) < job.min_lot:
        return False
    assign(state, number, state.runs[number].mode, first)
    is_listed = state.position[rest] < search.count
    if second and not is_listed:
        enlist(state, rest, state.position[number] + 1)
    if second or is_listed:
        assign(state, rest, state.runs[rest if is_listed else number].mode, second)
    if is_listed and not second:
        enlist(state, rest, NONE)
    return True


@compiled
def scrap(state: State) -> bool:
    """Writes off units that wait, and makes them again; or takes that back."""
    number = state.runs[some_run(state, False)].operation
    run = state.runs[number]
    if not state.operations[number].spoiling or not run.quantity:
        return False
    assign(state, number, run.mode, run.quantity)
    run.is_scrapping = not run.is_scrapping
    return _set_total(state, state.jobs[run.job], total_of(state, state.jobs[run.job]))


@compiled
def split(state: State) -> bool:
    """Parts some steps of an order at one running total. The second part of one may go later or elsewhere."""
    search, chosen = state.search[0], some_run(state, uniform(state.search[0]) < 0.7)
    run, job = state.runs[chosen], state.jobs[state.runs[chosen].job]
    if not state.operations[run.operation].may_split or chosen >= search.operations or not run.quantity:
        return False
    operation, batch, dice = state.operations[chosen], state.modes[run.mode].batch, uniform(search)
    units = run.quantity + state.runs[chosen + search.operations].quantity
    first = units * uniform(search)
    if batch < units and dice < 0.7:
        first = batch * (1 + below(search, math.ceil(units / batch) - 1))
        first = first if dice < 0.5 else units - first + job.step
    elif operation.given > operation.done and dice < 0.5:
        first = operation.given - operation.done
    elif (
        run.supplier != search.nobody and state.runs[run.supplier + search.operations].quantity and dice < 0.7
    ):
        first = operation.given - operation.done + state.runs[run.supplier].quantity
    low = (
        max(chosen - mostly_small(search, 3), job.first_operation)
        if uniform(search) < 0.7
        else job.first_operation
    )
    high = (
        min(chosen + mostly_small(search, 3), job.end_operation - 1)
        if uniform(search) < 0.5
        else job.end_operation - 1
    )
    if not _part_at(state, job, low, high, operation.done + first, False):
        return False
    rest = chosen + search.operations
    if state.position[rest] < search.count and (job.joins or uniform(search) < 0.6):
        if uniform(search) < 0.6:
            assign(state, rest, other_mode(state, rest), state.runs[rest].quantity)
        carry_one(state, rest, state.position[rest] + mostly_small(search, 6 * search.lines), False)
    return True


@compiled
def _part_at(state: State, job: Job, low: int, high: int, total: float, only_split: bool) -> bool:
    """Parts these operations where their running totals reach this, or with a total of 0 joins them."""
    search, has_changed = state.search[0], False
    if job.step:
        total = job.step * math.floor(total / job.step + SAME_UNITS)
    for number in range(low, high + 1):
        second = state.runs[number + search.operations].quantity
        units = state.runs[number].quantity + second
        first = total - state.operations[number].done if total else units
        if (second or not only_split) and 0 < first <= units and first != state.runs[number].quantity:
            has_changed = _divide(state, number, first, units - first) or has_changed
    return has_changed


@compiled
def resplit(state: State) -> bool:
    """Joins the parts of one step or of all, or moves units from one part to the other."""
    search = state.search[0]
    if search.count == search.operations:
        return False
    position = below(search, search.count)
    while state.order[position] < search.operations:
        position, search.work = (position + 1) % search.count, search.work + 1
    rest, dice = state.runs[state.order[position]], uniform(search)
    job, number = state.jobs[rest.job], rest.operation
    low, high = (number, number) if uniform(search) < 0.4 else (job.first_operation, job.end_operation - 1)
    change = (job.step + job.quantity * uniform(search) ** 5) * (1 if dice < 0.7 else -1)
    total = state.operations[number].done + state.runs[number].quantity + change
    return _part_at(state, job, low, high, 0.0 if dice < 0.4 else max(total, 0.0), True)


@compiled
def change_overtime(state: State) -> bool:
    """Works an extra shift or gives one up, at times together with another."""
    search = state.search[0]
    one, other = below(search, search.shifts), below(search, search.shifts)
    # Few are worked as a rule, and those must get their turn.
    for _ in range(below(search, 4)):
        one = one if state.shifts[one].is_worked else below(search, search.shifts)
    touch(state, 0, search.count - 1)
    for each in range(1 if one == other or uniform(search) < 0.6 else 2):
        number = search.toggled[each] = other if each else one
        toggle(state, number)
        shift = state.shifts[number]
        search.new_cost += (shift.cost + 4 * search.fuss) * (1 if shift.is_worked else -1)
    return True
