"""Moves that put runs in other places, and leave their quantities. Each returns whether it proposes one."""

from recovery_cli.solvers.search.chance import below, mostly_small
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.costs import describe_run, follows_as_listed, mode_on
from recovery_cli.solvers.search.kernel.drafting import add_edit, assemble
from recovery_cli.solvers.search.kernel.places import (
    REACH,
    good_predecessor,
    listed_predecessor,
    listed_slot,
    slot_by_due,
    slot_near,
    some_line_for,
)
from recovery_cli.solvers.search.kernel.pricing import add_piece, change_line
from recovery_cli.solvers.search.kernel.rechaining import third_cut
from recovery_cli.solvers.search.kernel.records import Line, Run
from recovery_cli.solvers.search.kernel.rules import may_run_on
from recovery_cli.solvers.search.kernel.state import State

_LONGEST_BLOCK = 14


@inlined
def _block_end(state: State, line: Line, begin: int) -> int:
    """Mostly one run; else a few, or all that follow it of its product, or as they were listed."""
    search, end, kind = state.search[0], begin + 1, below(state.search[0], 4)
    line_end = line.head + line.count + 1
    if kind == 0:
        end += mostly_small(search, _LONGEST_BLOCK - 2) + 1
    elif kind == 1 or (kind == 2 and search.change_cost > 0):
        while end < min(line_end, begin + _LONGEST_BLOCK):
            before, run = state.runs[end - 1], state.runs[end]
            if not (before.product == run.product if kind == 1 else follows_as_listed(state, before, run)):
                break
            end += 1
    return min(end, line_end)


@inlined
def _swap_blocks(state: State, number: int, begin: int, end: int, other_begin: int, other_end: int) -> bool:
    """Of one line. The other block may be empty, and is then only a place."""
    if other_begin < begin:
        begin, end, other_begin, other_end = other_begin, other_end, begin, end
    if other_begin < end or (other_begin == end and (begin == end or other_begin == other_end)):
        return False
    change_line(state, number, begin - 1)
    add_piece(state, other_begin, other_end)
    add_piece(state, end, other_begin)
    add_piece(state, begin, end)
    add_piece(state, other_end, state.lines[number].head + state.lines[number].count + 1)
    return True


@inlined
def _is_pinned(state: State, run: Run) -> bool:
    """A job's only run keeps its place among its own line's jobs, unless they may be reordered."""
    job = state.jobs[run.job]
    return not state.lines[run.line].may_reorder and job.home == run.line and job.parts == 1


@inlined
def exchange(state: State, slot: int) -> bool:
    """Puts a block of runs elsewhere on its line, or swaps it with another."""
    search, run = state.search[0], state.runs[slot]
    line = state.lines[run.line]
    if _is_pinned(state, run):
        return False
    end, line_end = _block_end(state, line, slot), line.head + line.count + 1
    reach = line.count if below(search, 16) == 0 else min(line.count, REACH)
    distance = mostly_small(search, reach) if below(search, 2) else below(search, reach // 2 + 1)
    swapping, forward = below(search, 2), below(search, 2)
    other = end + distance + 1 - swapping if forward else slot - 1 - distance
    if not line.head < other <= line_end - swapping:
        return False
    other_end = other
    if swapping:
        other_end = _block_end(state, line, other) if forward else min(_block_end(state, line, other), slot)
    return _swap_blocks(state, run.line, slot, end, other, other_end)


@inlined
def follow(state: State, slot: int) -> bool:
    """Puts a block after a run that it is cheap to follow, and tries to end it as well."""
    search, runs, run = state.search[0], state.runs, state.runs[slot]
    line, before = state.lines[run.line], good_predecessor(state, run.product, run.job)
    if search.change_cost > 0 and below(search, 2):
        before = listed_predecessor(state, run.job)
    if before < 0:
        return False
    if runs[before].line != run.line:
        end = _block_end(state, line, slot)
        return _trade_blocks(state, slot, end, runs[before].line, before + 1, before + 1, False)
    if _is_pinned(state, run):
        return False
    line_end, kind = line.head + line.count + 1, below(search, 4)
    end, other_end = _block_end(state, line, slot), before + 1
    if kind >= 2 and before + 1 < line_end:
        last = good_predecessor(state, runs[before + 1].product, runs[before + 1].job)
        if slot <= last < (before if before > slot else line_end):
            end = last + 1
    elif kind == 1 and before + 1 < line_end:
        other_end = _block_end(state, line, before + 1)
    return _swap_blocks(state, run.line, slot, end, before + 1, other_end)


@inlined
def rechain(state: State, slot: int, limit: float) -> bool:
    """Puts a run after one from which its setup is short, or else one nearby, and mends the line around."""
    search, run = state.search[0], state.runs[slot]
    line, before = state.lines[run.line], good_predecessor(state, run.product, run.job)
    if before < 0 or before == slot or state.runs[before].line != run.line or below(search, 8) == 0:
        distance = mostly_small(search, min(line.count, REACH))
        before = slot + 1 + distance if below(search, 2) else slot - 2 - distance
    if before == slot - 1 or not line.head <= before <= line.head + line.count or not line.may_reorder:
        return False
    cut = third_cut(state, before, slot, limit)
    first, last = min(before, slot - 1, cut) + 1, max(before, slot - 1, cut) + 1
    middle = before + slot + cut + 2 - first - last
    return cut >= 0 and _swap_blocks(state, run.line, first, middle, middle, last)


@compiled
def give_way(state: State, slot: int) -> bool:
    """Lets another run be the late one: an early run goes back among the late ones, by its cost of delay for
    the time that it takes, and a late one comes forward to where it is due."""
    search, runs, number = state.search[0], state.runs, state.runs[slot].line
    line = state.lines[number]
    other = line.head + 1 + below(search, line.count)
    early, late, line_end = min(slot, other), max(slot, other), line.head + line.count + 1
    if not line.may_reorder or early == late or runs[late].delay <= 0:
        return False
    run, place = runs[early], early + 1
    while place < line_end and (
        runs[place].delay <= 0
        or runs[place].end + line.downtime < run.due
        or runs[place].weight * run.length > run.weight * runs[place].length
    ):
        place += 1
    search.work += 4 + (place - early) // 8
    place = min(place + mostly_small(search, _LONGEST_BLOCK), line_end)
    forward = slot_near(state, line, runs[late].due - runs[late].length)
    for source, target in ((early, place), (late, forward)):
        fresh = search.first_fresh + search.fresh_count
        runs[fresh] = runs[source]
        search.fresh_count += 1
        add_edit(state, source, number, -1)
        add_edit(state, target, number, fresh)
    assemble(state)
    return True


@inlined
def transfer(state: State, slot: int) -> bool:
    """Puts a block on another line, at about the same time, and perhaps takes one back."""
    search, run = state.search[0], state.runs[slot]
    job, line = state.jobs[run.job], state.lines[run.line]
    number = some_line_for(state, job)
    if number == run.line:
        return False
    target, way = state.lines[number], below(search, 8)
    aims_at_due, trades_long_blocks, slides_by_due = way == 0, way == 2, way > 4
    takes_one_back = way % 2 == 1
    start = job.due - run.length if aims_at_due else run.end - run.length + line.downtime
    other = slot_near(state, target, start)
    if number == job.home and not target.may_reorder and job.parts == 1:
        other = listed_slot(state, run.job)
    end, other_end = _block_end(state, line, slot), other
    if takes_one_back and other <= target.head + target.count:
        other_end = _block_end(state, target, other)
    elif trades_long_blocks:
        end = min(line.head + line.count + 1, slot + _LONGEST_BLOCK)
        other_end = min(target.head + target.count + 1, other + _LONGEST_BLOCK)
    return _trade_blocks(state, slot, end, number, other, other_end, slides_by_due)


@inlined
def _trade_blocks(
    state: State, begin: int, end: int, target: int, other_begin: int, other_end: int, by_due: bool
) -> bool:
    """Each block takes the other's place."""
    source = state.runs[begin].line
    return _replace_block(state, target, other_begin, other_end, begin, end, by_due) and _replace_block(
        state, source, begin, end, other_begin, other_end, by_due
    )


@compiled
def _replace_block(
    state: State, number: int, old_begin: int, old_end: int, begin: int, end: int, by_due: bool
) -> bool:
    """Takes a block off a line, and puts one from another line in its place or, with `by_due`, nearby where
    its first run is about due. Either may be empty."""
    search, line, place = state.search[0], state.lines[number], old_begin
    first = search.first_fresh + search.fresh_count
    for slot in range(begin, end):
        if not _copy_to_line(state, state.runs[slot], number):
            return False
    if by_due and begin < end and line.may_reorder:
        place = slot_by_due(state, line, old_begin, old_end, state.runs[begin].due)
    change_line(state, number, min(place, old_begin) - 1)
    add_piece(state, old_end, place)
    add_piece(state, first, first + end - begin)
    add_piece(state, place, old_begin)
    add_piece(state, max(place, old_end), line.head + line.count + 1)
    return True


@inlined
def _copy_to_line(state: State, run: Run, line: int) -> bool:
    search, job = state.search[0], state.jobs[run.job]
    mode = mode_on(state, run.product, line)
    if mode < 0 or run.quantity == 0 or not may_run_on(state, job, line):
        return False
    fresh = state.runs[search.first_fresh + search.fresh_count]
    describe_run(state, fresh, run.job, mode, run.quantity, False, 0.0)
    fresh.part, fresh.due, fresh.weight = run.part, run.due, run.weight
    search.fresh_count += 1
    search.work += 2
    return True
