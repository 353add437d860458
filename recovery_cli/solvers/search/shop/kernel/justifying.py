"""The move that takes a whole order far: it is given another time, and the others are fitted around it.

The runs are packed backwards from when their orders end or are due, and then forwards again, each into the
first gap that holds it. This is the double justification of Valls, Ballestín & Quintanilla (2005). It closes
the holes that the order leaves and makes, which would otherwise take hundreds of small moves. The packing
knows only lines and steps, in working time, so it just proposes a list.
"""

from recovery_cli.solvers.search.chance import below, uniform
from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.editing import some_run
from recovery_cli.solvers.search.shop.kernel.records import NEVER, Job, Line, Piece, State
from recovery_cli.solvers.search.shop.kernel.trial import touch

_WORK_OF_A_PIECE = 50
_LINES_TO_REACH = 10
"""How far an order may be displaced, in runs on every line."""


@compiled
def justify(state: State, most: float) -> bool:
    """False where the packing shows that it changes nothing, or costs more than `most`."""
    search, chosen = state.search[0], some_run(state, False)
    if state.runs[chosen].quantity == 0:
        return False
    first = max(min(state.position[chosen] - search.window // 2, search.count - search.window), 0)
    end = min(first + search.window, search.count)
    count = _describe_pieces(state, first, end)
    search.work += _WORK_OF_A_PIECE * count
    _displace(state, chosen, count)
    _sort_pieces(state, count)
    _pack_backwards(state, count)
    _sort_pieces(state, count)
    rise, has_moved = _pack_forwards(state, count)
    if not has_moved or (rise > most and search.prunes and end - first == search.count):
        return False
    _sort_pieces(state, count)
    touch(state, first, end - 1)
    for index in range(count):
        number, position = state.pieces[state.ranked[index].piece].run, state.pieces[index].position
        state.order[position], state.position[number] = number, position
    return True


@compiled
def _describe_pieces(state: State, first: int, end: int) -> int:
    """One for each run that makes something. Gives their count."""
    search, count = state.search[0], 0
    search.mark += 1
    for number in range(search.lines + 1):
        state.lines[number].noted = 0
    for position in range(first, end):
        number = state.order[position]
        run, times, piece = state.runs[number], state.times[number], state.pieces[count]
        if run.quantity == 0:
            continue
        job, line = state.jobs[run.job], state.lines[run.line]
        piece.run, piece.job, piece.position, piece.line = number, run.job, position, run.line
        piece.end, piece.length, piece.lag, piece.earliest = times.end, run.length, run.lag, run.earliest
        piece.setup = (
            run.setup_time if search.has_setups and state.runs[times.before].kind != run.kind else 0.0
        )
        piece.slope, piece.due = run.slope, run.due - run.lag if run.slope > 0 else -NEVER
        if line.noted == 0:
            line.reached = state.times[times.before].end
        if job.mark == search.mark:
            # Parts of a split overlap, and a wait may pass in the night.
            before = state.pieces[job.noted]
            before.lag = max(min(before.lag, piece.end - piece.length - before.end), -before.length)
        elif run.supplier != search.nobody:
            piece.earliest = state.times[run.supplier].end + state.runs[run.supplier].lag
        job.mark, job.noted, line.noted, count = search.mark, count, line.noted + 1, count + 1
    taken = 0
    for number in range(search.lines):
        state.lines[number].first_span, taken = taken, taken + state.lines[number].noted
    return count


@compiled
def _displace(state: State, chosen: int, count: int) -> None:
    """Ranks the pieces by their ends, with those of one order shifted, or swapped with another's."""
    search, pieces, at = state.search[0], state.pieces, 0
    while pieces[at].run != chosen:
        at += 1
    offset = 1 + int(uniform(search) ** 2 * _LINES_TO_REACH * search.lines)
    near = pieces[max(min(at + (offset if uniform(search) < 0.5 else -offset), count - 1), 0)]
    job, shift, kind = pieces[at].job, near.end - pieces[at].end, below(search, 4)
    search.mark += 1
    mark = search.mark
    for index in range(count):
        piece = pieces[index]
        key, own = piece.end, state.jobs[piece.job]
        if piece.job == job and (kind < 3 or (index - at) * shift >= 0):
            key += shift
        elif kind == 0 and piece.job == near.job:
            key -= shift
        key = max(key, own.reached if own.mark == mark else -NEVER)
        if piece.line == search.lines:
            key = _after_parts(state, own, key)
        own.mark, own.reached = mark, key
        state.ranked[index].key, state.ranked[index].piece = key, index


@inlined
def _after_parts(state: State, job: Job, moment: float) -> float:
    for link in range(job.first_part, job.end_part):
        part = state.jobs[state.links[link]]
        moment = max(moment, part.reached) if part.mark == state.search[0].mark else moment
    return moment


@compiled
def _sort_pieces(state: State, count: int) -> None:
    """Into buckets, which takes no comparisons, and then by insertion. Equals keep their order."""
    ranked, starts, low, high = state.ranked, state.scratch, NEVER, -NEVER
    for index in range(count):
        low, high, starts[index + 1] = min(low, ranked[index].key), max(high, ranked[index].key), 0
    scale, starts[0] = (count - 1) / (high - low) if high > low else 0.0, count
    for index in range(count):
        starts[int((ranked[index].key - low) * scale) + 1] += 1
    for index in range(count):
        starts[index + 1] += starts[index]
    for index in range(count):
        bucket = int((ranked[index].key - low) * scale)
        ranked[starts[bucket]] = ranked[index]
        starts[bucket] += 1
    for end in range(count):
        index, key = end, ranked[count + end].key
        while index > 0 and ranked[index - 1].key > key:
            ranked[index] = ranked[index - 1]
            index -= 1
        ranked[index] = ranked[count + end]


@compiled
def _pack_backwards(state: State, count: int) -> None:
    """In time that runs the other way. Leaves each piece's start as its key."""
    mark, gates = _clear_lines(state), state.search[0].lines
    for index in range(count - 1, -1, -1):
        rank = state.ranked[index]
        piece = state.pieces[rank.piece]
        job = state.jobs[piece.job]
        end = job.reached - piece.lag if job.mark == mark else max(rank.key, piece.due)
        if piece.line != gates:
            end = -_fit(state, state.lines[piece.line], -end, piece)
        job.mark, job.reached, rank.key = mark, end - piece.length, end - piece.length
        if piece.line == gates:
            for link in range(job.first_part, job.end_part):
                _bring_forward(state.jobs[state.links[link]], mark, rank.key)


@inlined
def _bring_forward(part: Job, mark: int, needed: float) -> None:
    part.mark, part.reached = mark, min(needed, part.reached) if part.mark == mark else needed


@compiled
def _pack_forwards(state: State, count: int) -> tuple[float, bool]:
    """Gives the rise in the cost of lateness, and whether any piece ends at another time than it did."""
    mark, gates, rise, furthest = _clear_lines(state), state.search[0].lines, 0.0, 0.0
    for index in range(count):
        rank = state.ranked[index]
        piece = state.pieces[rank.piece]
        job, line = state.jobs[piece.job], state.lines[piece.line]
        start = max(piece.earliest, job.reached if job.mark == mark else 0.0)
        if piece.line == gates:
            start = _after_parts(state, job, start)
        else:
            start = _fit(state, line, max(start - piece.setup, line.reached), piece) + piece.setup
        end = start + piece.length
        job.mark, job.reached, rank.key = mark, max(end + piece.lag, start), start
        rise += piece.slope * (max(end, piece.due) - max(piece.end, piece.due))
        furthest = max(furthest, abs(end - piece.end))
    return rise, furthest > state.search[0].instant


@inlined
def _clear_lines(state: State) -> int:
    """Gives a new mark."""
    search = state.search[0]
    search.mark += 1
    for number in range(search.lines):
        state.lines[number].noted = state.lines[number].first_span
    return search.mark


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
