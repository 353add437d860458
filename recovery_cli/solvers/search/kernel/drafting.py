"""Rewrites the runs of one job: a move edits a draft of them, and submits it."""

import math

from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.costs import describe_run, job_cost, mode_on
from recovery_cli.solvers.search.kernel.pricing import add_piece, change_line
from recovery_cli.solvers.search.kernel.records import BUDGET, FILL_RATE, Job
from recovery_cli.solvers.search.kernel.rules import may_make, may_ship
from recovery_cli.solvers.search.kernel.state import MOST_EDITS, State
from recovery_cli.solvers.search.kernel.tolerances import SAME_COUNT

DOWN, UP = 1e-7, 1 - 1e-7
"""Ways to round, with anything between them a toss-up."""


@inlined
def open_draft(state: State, job: int) -> int:
    """The job's runs as they are, in order of rank. Returns their number."""
    parts = state.jobs[job].parts
    for rank in range(parts):
        slot = state.slot_of[job * state.search[0].most_parts + rank]
        entry = state.draft[rank]
        entry.quantity, entry.line, entry.slot = state.runs[slot].quantity, state.runs[slot].line, slot
    return parts


@inlined
def _allowed_total(job: Job, total: float, rounding: float) -> float:
    noise = SAME_COUNT * job.quantity
    if job.step > 0 and job.base + noise < total < job.quantity - noise:
        total = job.step * math.floor(total / job.step + rounding)
    if total >= job.quantity - noise:
        return job.quantity
    return job.base if total <= job.base + noise else total


@compiled
def submit(state: State, number: int, count: int, rounding: float) -> bool:
    """Rounds the draft's runs to sizes that the job allows, and adds them to the move in place of its old
    ones. False if they break a rule, or change nothing."""
    search, job, draft = state.search[0], state.jobs[number], state.draft
    first_part, wanted, total, parts = number * search.most_parts, job.base, job.base, 0
    at_home, same = -1, count == job.parts
    for rank in range(count):
        wanted += draft[rank].quantity
        quantity = _allowed_total(job, wanted, rounding) - total
        at_home = draft[rank].slot if draft[rank].line == job.home else at_home
        if same:
            old = state.slot_of[first_part + rank]
            same = (
                old == draft[rank].slot
                and abs(state.runs[old].quantity - quantity) <= SAME_COUNT * job.quantity
            )
        if quantity > SAME_COUNT * job.quantity:
            if not may_make(job, quantity, parts == 0):
                return False
            draft[parts] = draft[rank]
            draft[parts].quantity = quantity
            total += quantity
            parts += 1
    if parts == 0 and job.needs_run:
        if at_home < 0:
            return False
        draft[0].quantity, draft[0].line, draft[0].slot = 0.0, job.home, at_home
        parts = 1
    if same or parts > (search.most_parts if job.may_split else 1) or not may_ship(job, total):
        return False
    if search.edit_count + job.parts + parts > MOST_EDITS:
        return False

    for part in range(first_part, first_part + job.parts):
        add_edit(state, state.slot_of[part], state.runs[state.slot_of[part]].line, -1)
    beyond = 0.0
    for rank in range(parts - 1, -1, -1):
        entry, fresh = draft[rank], search.first_fresh + search.fresh_count
        mode = mode_on(state, job.product, entry.line)
        describe_run(state, state.runs[fresh], number, mode, entry.quantity, rank == 0, beyond)
        state.runs[fresh].part = first_part + rank
        beyond += entry.quantity
        search.fresh_count += 1
        add_edit(state, entry.slot, entry.line, fresh)
    proposed = state.job_changes[search.job_change_count]
    proposed.job, proposed.total, proposed.parts = number, total, parts
    search.job_change_count += 1
    search.work += 6
    return True


@inlined
def add_edit(state: State, slot: int, line: int, fresh: int) -> None:
    """Keeps the edits in order of slot, with what goes before a slot ahead of taking out its run."""
    search, edits = state.search[0], state.edits
    index = search.edit_count
    while index > 0 and (edits[index - 1].slot > slot or (edits[index - 1].slot == slot and fresh >= 0)):
        edits[index] = edits[index - 1]
        index -= 1
    edits[index].slot, edits[index].line, edits[index].fresh = slot, line, fresh
    search.edit_count += 1


@compiled
def assemble(state: State) -> None:
    """Turns the submitted drafts into proposed lines, and prices what they change besides those."""
    search, edits, kept_from = state.search[0], state.edits, 0
    for index in range(search.edit_count):
        edit = edits[index]
        if index == 0 or edits[index - 1].line != edit.line:
            change_line(state, edit.line, edit.slot - 1)
            kept_from = edit.slot
        add_piece(state, kept_from, edit.slot)
        kept_from = max(kept_from, edit.slot + (1 if edit.fresh < 0 else 0))
        if edit.fresh >= 0:
            add_piece(state, edit.fresh, edit.fresh + 1)
        if index + 1 == search.edit_count or edits[index + 1].line != edit.line:
            add_piece(state, kept_from, state.lines[edit.line].head + state.lines[edit.line].count + 1)

    spend, price = search.spend, 0.0
    for number in range(search.job_change_count):
        proposed = state.job_changes[number]
        job = state.jobs[proposed.job]
        product, gained = state.products[job.product], proposed.total - job.total
        price += job_cost(job, proposed.total, proposed.parts) - job_cost(job, job.total, job.parts)
        spend += job.unit_spend * gained
        if product.needed > 0:
            short = product.needed - product.total
            for earlier in range(number):
                other = state.jobs[state.job_changes[earlier].job]
                short -= (
                    state.job_changes[earlier].total - other.total if other.product == job.product else 0.0
                )
            price += search.fines[FILL_RATE] * product.worth * (max(short - gained, 0.0) - max(short, 0.0))
    over = max(spend - search.budget, 0.0) - max(search.spend - search.budget, 0.0)
    search.price_so_far = price + search.fines[BUDGET] * over
