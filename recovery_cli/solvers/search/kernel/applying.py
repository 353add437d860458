"""Carries out a proposed move, and takes it back if what only shows afterwards rules it out."""

from recovery_cli.core.tolerances import ROUND_OFF
from recovery_cli.solvers.search.kernel.bookkeeping import (
    fines,
    mark_unsaved,
    measure_overlap,
    measure_space,
    retime,
    set_job,
)
from recovery_cli.solvers.search.kernel.compiling import compiled, merged
from recovery_cli.solvers.search.kernel.costs import INFINITY
from recovery_cli.solvers.search.kernel.rules import is_allowed, keeps_frozen_runs
from recovery_cli.solvers.search.kernel.state import State


@compiled
def apply_move(state: State, limit: float) -> bool:
    """False, with nothing changed, if the move breaks a rule or adds more than `limit` to the cost."""
    search = state.search[0]
    if not _has_room(state):
        return False
    ceiling = search.cost + fines(search) + limit
    _rewrite_lines(state)
    for number in range(search.change_count):
        if not keeps_frozen_runs(state, state.changes[number].line, state.changes[number].anchor):
            _restore_lines(state)
            return False
    _swap_job_totals(state)
    if settle(state, ceiling, True):
        return True
    _restore_lines(state)
    _swap_job_totals(state)
    settle(state, ceiling, False)
    return False


@merged
def _has_room(state: State) -> bool:
    for number in range(state.search[0].change_count):
        change = state.changes[number]
        line, last_slot = state.lines[change.line], change.anchor
        for index in range(change.first_piece, change.end_piece):
            last_slot += state.pieces[index].end - state.pieces[index].begin
        if last_slot - line.head > line.capacity:
            return False
    return True


@compiled
def _swap_job_totals(state: State) -> None:
    """The proposal is left with the old figures, so a second call takes the first back."""
    for number in range(state.search[0].job_change_count):
        proposed = state.job_changes[number]
        job = state.jobs[proposed.job]
        total, parts = job.total, job.parts
        set_job(state, job, proposed.total, proposed.parts)
        proposed.total, proposed.parts = total, parts


@merged
def _restore_lines(state: State) -> None:
    """From what `_rewrite_lines` backed up."""
    for number in range(state.search[0].change_count):
        change = state.changes[number]
        state.lines[change.line].count = change.old_count
        for offset in range(change.replaced):
            state.runs[change.anchor + 1 + offset] = state.runs[change.backup + offset]


@compiled
def _rewrite_lines(state: State) -> None:
    search, runs = state.search[0], state.runs
    backup = search.first_backup
    for number in range(search.change_count):
        change = state.changes[number]
        line, first = state.lines[change.line], change.anchor + 1
        old_end, new_end, end_piece = line.head + line.count + 1, first, change.end_piece
        for index in range(change.first_piece, end_piece):
            new_end += state.pieces[index].end - state.pieces[index].begin
        change.old_count, line.count = line.count, new_end - line.head - 1
        if end_piece > change.first_piece and state.pieces[end_piece - 1].end == new_end == old_end:
            # The last piece stays where it is.
            end_piece -= 1
            old_end = state.pieces[end_piece].begin
        change.backup, change.replaced = backup, old_end - first
        for offset in range(change.replaced):
            runs[backup + offset] = runs[first + offset]
        slot = first
        for index in range(change.first_piece, end_piece):
            piece = state.pieces[index]
            displaced = 0 if piece.begin >= search.first_fresh else backup - first
            for source in range(piece.begin + displaced, piece.end + displaced):
                runs[slot] = runs[source]
                slot += 1
        backup += change.replaced
        search.work += change.replaced // 2


@compiled
def settle(state: State, ceiling: float, checking: bool) -> bool:
    """Brings all sums up to date for the changed lines. While `checking` it gives up, with False, on a
    broken rule or a cost with fines above `ceiling`."""
    search = state.search[0]
    for number in range(search.change_count):
        retime(state, state.lines[state.changes[number].line], state.changes[number].anchor)
        mark_unsaved(state, state.changes[number].line)
    search.visit += 1
    for number in range(search.change_count):
        change = state.changes[number]
        line = state.lines[change.line]
        if checking and (search.checks_ranks or not line.may_reorder):  # noqa: SIM102
            if not is_allowed(state, change.line, change.anchor):
                return False
        if search.space_limit < INFINITY:
            measure_space(state, line)
    if search.has_tools:
        _measure_tools(state)
    for number in range(search.job_change_count if search.space_limit < INFINITY else 0):
        measure_space(state, state.lines[state.jobs[state.job_changes[number].job].home])
    return search.cost + fines(search) <= ceiling + 10 * ROUND_OFF * abs(ceiling)


@compiled
def _measure_tools(state: State) -> None:
    search = state.search[0]
    for number in range(search.change_count):
        change = state.changes[number]
        line = state.lines[change.line]
        for slot in range(change.anchor + 1, line.head + line.count + 1):
            product = state.products[state.runs[slot].product]
            if product.one_tool and product.visit != search.visit:
                product.visit = search.visit
                measure_overlap(state, product)
    for number in range(search.job_change_count):
        product = state.products[state.jobs[state.job_changes[number].job].product]
        if product.one_tool and product.visit != search.visit:
            measure_overlap(state, product)
