"""The move that takes a whole order far: it is given another time, and the others are fitted around it.

The runs are packed backwards from when their orders end or are due, and then forwards again, each into the
first gap that holds it. This is the double justification of Valls, Ballestín & Quintanilla (2005). It closes
the holes that the order leaves and makes, which would otherwise take hundreds of small moves. The packing
knows only lines and steps, in working time, so it just proposes a list.
"""

import math

from recovery_cli.solvers.search.chance import below, uniform
from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.editing import some_run
from recovery_cli.solvers.search.shop.kernel.records import NEVER, Job, Line, Piece, State
from recovery_cli.solvers.search.shop.kernel.trial import touch

_WORK_OF_A_PIECE = 38


@compiled
def justify(state: State) -> bool:
    search, chosen = state.search[0], some_run(state, False)
    first = max(min(state.position[chosen] - search.window // 2, search.count - search.window), 0)
    count = min(search.window, search.count)
    _describe_pieces(state, first, count)
    _displace(state, chosen, first, count)
    _sort_pieces(state, count)
    _pack_backwards(state, count)
    _sort_pieces(state, count)
    _pack_forwards(state, count)
    _sort_pieces(state, count)
    touch(state, first, first + count - 1)
    for index in range(count):
        number = state.pieces[state.ranked[index].piece].run
        state.order[first + index], state.position[number] = number, first + index
    search.work += _WORK_OF_A_PIECE * count
    return True


@compiled
def _describe_pieces(state: State, first: int, count: int) -> None:
    search = state.search[0]
    search.mark += 1
    for number in range(search.lines + 1):
        state.lines[number].noted = 0
    for index in range(count - 1, -1, -1):
        piece, number = state.pieces[index], state.order[first + index]
        run, times = state.runs[number], state.times[number]
        job, operation, line = state.jobs[run.job], state.operations[run.operation], state.lines[run.line]
        piece.run, piece.job, piece.is_gate = number, run.job, run.is_gate
        piece.end, piece.lag, piece.earliest = times.end, operation.lag, operation.earliest
        piece.line, piece.length, piece.setup = search.lines, 0.0, 0.0
        if run.quantity == 0:
            piece.end, piece.lag = job.reached if job.mark == search.mark else operation.latest, 0.0
        elif not run.is_gate:
            piece.line, piece.length, line.noted = run.line, run.length, line.noted + 1
            piece.setup = run.setup_time if state.runs[times.before].kind != run.kind else 0.0
            line.reached = state.times[times.before].end
        if state.position[run.supplier] < first and run.supplier != search.nobody:
            piece.earliest = state.times[run.supplier].end + state.operations[run.supplier].lag
        if job.mark == search.mark:
            # Parts of a split overlap, and a wait may pass in the night.
            piece.lag = max(min(piece.lag, job.reached - piece.end), -piece.length)
        piece.due = job.due - piece.lag if operation.is_last and job.due < NEVER else -math.inf
        job.mark, job.reached = search.mark, piece.end - piece.length
    taken = 0
    for number in range(search.lines):
        state.lines[number].first_span, taken = taken, taken + state.lines[number].noted


@compiled
def _displace(state: State, chosen: int, first: int, count: int) -> None:
    """Ranks the pieces by their ends, with those of one order shifted, or swapped with another's."""
    search, at = state.search[0], state.position[chosen] - first
    offset = 1 + int(uniform(search) ** 2 * search.reach)
    near = state.pieces[max(min(at + (offset if uniform(search) < 0.5 else -offset), count - 1), 0)]
    job, shift, kind = state.pieces[at].job, near.end - state.pieces[at].end, below(search, search.kinds)
    search.mark += 1
    for index in range(count):
        piece = state.pieces[index]
        key, own = piece.end, state.jobs[piece.job]
        if piece.job == job and (kind < 3 or (index - at) * shift >= 0):
            key += shift
        elif piece.job == near.job and kind == 0:
            key -= shift
        if own.mark == search.mark:
            key = max(key, own.reached)
        for link in range(own.first_part, own.end_part if piece.is_gate else 0):
            part = state.jobs[state.links[link]]
            key = max(key, part.reached) if part.mark == search.mark else key
        own.mark, own.reached = search.mark, key
        state.ranked[index].key, state.ranked[index].piece = key, index


@compiled
def _sort_pieces(state: State, count: int) -> None:
    """By insertion, as they are nearly sorted. Equals keep their order."""
    steps = 0
    for end in range(1, count):
        index, key, piece = end, state.ranked[end].key, state.ranked[end].piece
        while index > 0 and state.ranked[index - 1].key > key:
            state.ranked[index] = state.ranked[index - 1]
            index -= 1
        state.ranked[index].key, state.ranked[index].piece, steps = key, piece, steps + end - index
    state.search[0].work += steps


@compiled
def _pack_backwards(state: State, count: int) -> None:
    """In time that runs the other way. Leaves each piece's start as its key."""
    search = state.search[0]
    _clear_lines(state)
    for index in range(count - 1, -1, -1):
        rank = state.ranked[index]
        piece = state.pieces[rank.piece]
        job = state.jobs[piece.job]
        end = job.reached - piece.lag if job.mark == search.mark else max(rank.key, piece.due)
        if piece.line != search.lines:
            end = -_fit(state, state.lines[piece.line], -end, piece)
        job.mark, job.reached = (
            search.mark,
            min(end - piece.length, job.reached if job.mark == search.mark else math.inf),
        )
        rank.key = job.reached
        for link in range(job.first_part, job.end_part if piece.is_gate else 0):
            _bring_forward(state.jobs[state.links[link]], search.mark, rank.key)


@inlined
def _bring_forward(part: Job, mark: int, needed: float) -> None:
    part.mark, part.reached = mark, min(needed, part.reached) if part.mark == mark else needed


@compiled
def _pack_forwards(state: State, count: int) -> None:
    search = state.search[0]
    _clear_lines(state)
    for index in range(count):
        rank = state.ranked[index]
        piece = state.pieces[rank.piece]
        job, start = state.jobs[piece.job], piece.earliest
        if job.mark == search.mark:
            start = max(start, job.reached)
        for link in range(job.first_part, job.end_part if piece.is_gate else 0):
            part = state.jobs[state.links[link]]
            start = max(start, part.reached) if part.mark == search.mark else start
        if piece.line != search.lines:
            line = state.lines[piece.line]
            start = _fit(state, line, max(start - piece.setup, line.reached), piece) + piece.setup
        job.mark, job.reached, rank.key = search.mark, start + max(piece.length + piece.lag, 0.0), start


@inlined
def _clear_lines(state: State) -> None:
    search = state.search[0]
    search.mark += 1
    for number in range(search.lines):
        state.lines[number].noted = state.lines[number].first_span


@inlined
def _fit(state: State, line: Line, start: float, piece: Piece) -> float:
    """Takes the first gap from then on that holds the piece, and gives its start."""
    length, index, spans = piece.setup + piece.length, line.noted, state.spans
    while index > line.first_span and spans[index - 1].end > start:
        index -= 1
    while index < line.noted and start + length > spans[index].start + state.search[0].instant:
        start, index = spans[index].end, index + 1
    for later in range(line.noted, index, -1):
        spans[later] = spans[later - 1]
    spans[index].start, spans[index].end, line.noted = start, start + length, line.noted + 1
    return start
