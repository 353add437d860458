"""What a proposed move would change, from the running sums of the slots that it leaves in order.

A first pass looks only at the joints between pieces, and gives a lower bound that rules out most moves.
A second walks the runs whose times change, for as long as the move could still be accepted.
"""

from recovery_cli.core.tolerances import ROUND_OFF
from recovery_cli.solvers.search.kernel.compiling import inlined
from recovery_cli.solvers.search.kernel.costs import INFINITY, closing, lateness, link
from recovery_cli.solvers.search.kernel.records import SPACE, TOOL, Line, Run, Search
from recovery_cli.solvers.search.kernel.state import State


@inlined
def begin_move(search: Search) -> None:
    search.change_count = search.piece_count = search.edit_count = 0
    search.fresh_count = search.job_change_count = 0
    search.price_so_far = 0.0


@inlined
def change_line(state: State, line: int, anchor: int) -> None:
    """Proposes to keep the line up to the slot `anchor`. The pieces that are added next follow it."""
    search = state.search[0]
    change = state.changes[search.change_count]
    change.line, change.anchor = line, anchor
    change.first_piece = change.end_piece = search.piece_count
    search.change_count += 1


@inlined
def add_piece(state: State, begin: int, end: int) -> None:
    if begin < end:
        search = state.search[0]
        state.pieces[search.piece_count].begin, state.pieces[search.piece_count].end = begin, end
        search.piece_count += 1
        state.changes[search.change_count - 1].end_piece = search.piece_count


@inlined
def _least_when_shifted(line: Line, run: Run, last: Run, shift: float) -> float:
    """A lower bound on the cost of the runs after `run`, up to `last`, if `run` ends so much later.

    Lateness is convex in time, so its tangent is below it. Waits and extra shifts may soak up a delay,
    and starting sooner may get ahead of a closure.
    """
    if shift > 0:
        shift = max(shift - (last.wait_sum - run.wait_sum) - line.stretch, 0.0)
    elif shift < 0:
        shift -= line.closed
    late = max(last.late_sum - run.late_sum + shift * (last.slope_sum - run.slope_sum), 0.0)
    return last.fixed_sum - run.fixed_sum + late


@inlined
def price(state: State, limit: float, walk: bool) -> float:
    """A lower bound on the change in cost. With `walk`, which must come second, it is exact but for the
    fines for tools and space, or else infinite once it is sure to be above `limit`."""
    search, runs = state.search[0], state.runs
    total = search.bound
    if not walk:
        over = max(search.space - search.space_limit, 0.0)
        total = search.price_so_far - search.fines[TOOL] * search.overlap - search.fines[SPACE] * over
    steps = 0
    for number in range(search.change_count):
        change = state.changes[number]
        line, before = state.lines[change.line], runs[change.anchor]
        time = before.end
        total += -change.closing if walk else before.fixed_sum + before.late_sum - line.cost
        for index in range(change.first_piece, change.end_piece):
            piece, cost = state.pieces[index], 0.0
            total -= piece.bound if walk else 0.0
            is_fresh, last = piece.begin >= search.first_fresh, runs[piece.end - 1]
            ends_line = index + 1 == change.end_piece and line.next_mode < 0
            for slot in range(piece.begin, piece.end):
                run = runs[slot]
                setup, joint = (
                    link(state, line, before, run)
                    if is_fresh or slot == piece.begin
                    else (run.setup, run.link)
                )
                time = max(time + setup, run.release) + run.length
                cost += joint + run.moving + lateness(state, line, run, time)[0]
                before = run
                steps += 1
                if is_fresh or slot + 1 == piece.end:
                    continue
                shift = time - run.end
                shift = 0.0 if abs(shift) <= ROUND_OFF * time else shift
                rest = _least_when_shifted(line, run, last, shift)
                if not walk or shift == 0 or (ends_line and shift < 0 and last.late_sum == run.late_sum):
                    waits = last.wait_sum - run.wait_sum
                    time = last.end + (max(shift - waits, 0.0) if shift > 0 else shift)
                    cost, before = cost + rest, last
                    break
                if total + cost + rest > limit:
                    search.work += steps
                    return INFINITY
            piece.bound = cost
            total += cost
        cost, spare = closing(state, line, before, time)
        change.closing = cost + line.fine * max(-spare - line.tolerance, 0.0)
        total += change.closing
    search.work += steps
    if walk:
        search.price = total
    else:
        search.bound = total
    return total
