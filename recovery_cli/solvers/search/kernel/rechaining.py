"""Cuts a line in three places and swaps the two blocks between them.

Two cuts are drawn. The third is the best of all within reach, by an estimate that takes a few
nanoseconds: drawing it too would seldom hit three short setups at once. The estimate only picks a move,
which is then priced like any other, so it may ignore closures, stores and tools.
"""

from recovery_cli.solvers.search.compiling.records import Table
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.costs import INFINITY, closing, link
from recovery_cli.solvers.search.kernel.places import REACH
from recovery_cli.solvers.search.kernel.records import Line, Run
from recovery_cli.solvers.search.kernel.state import State


@inlined
def _rejoined(state: State, line: Line, before: int, slot: int) -> tuple[float, float]:
    """The time and money that a slot's setup gains if it follows another. Past the last run, nothing."""
    if slot > line.head + line.count:
        return 0.0, 0.0
    run = state.runs[slot]
    time, cost = link(state, line, state.runs[before], run)
    return time - run.setup, cost - run.link


@inlined
def _tangent(before: Run, last: Run, shift: float) -> float:
    """The least that lateness can change if the runs after `before`, up to `last`, end so much later."""
    return max(shift * (last.slope_sum - before.slope_sum), before.late_sum - last.late_sum)


@inlined
def _late_change(runs: Table[Run], before: int, last: int, shift: float) -> float:
    """The same, run by run."""
    late = 0.0
    for slot in range(before + 1, last + 1):
        run = runs[slot]
        shift = max(shift, run.release + run.length - run.end)
        late += run.weight * (max(run.delay + shift, 0.0) - max(run.delay, 0.0))
    return late


@inlined
def _estimate(
    state: State,
    line: Line,
    cuts: tuple[int, int, int],
    times: tuple[float, float, float],
    cost: float,
    spare: float,
    limit: float,
) -> float:
    """`cuts` are the slots before each, in order, and `times` what the setups after them gain."""
    runs, (first, middle, last), end = state.runs, cuts, line.head + line.count
    sooner = runs[first].end - runs[middle].end + times[1]
    later = runs[last].end - runs[middle].end + times[1] + times[0]
    rest = times[0] + times[1] + times[2]
    cost += line.fine * (max(rest - spare, 0.0) - line.overrun)
    ahead, behind = _tangent(runs[middle], runs[last], sooner), _tangent(runs[last], runs[end], rest)
    if cost + ahead + behind + _tangent(runs[first], runs[middle], later) >= limit:
        return INFINITY
    state.search[0].work += 1 + (middle - first) // 8
    cost += _late_change(runs, first, middle, later)
    if cost + ahead + behind >= limit:
        return INFINITY
    state.search[0].work += 1 + (end - middle) // 8
    cost += _late_change(runs, middle, last, sooner)
    return INFINITY if cost + behind >= limit else cost + _late_change(runs, last, end, rest)


@compiled
def third_cut(state: State, before: int, slot: int, limit: float) -> int:
    """For `slot` to follow `before`: the slot to cut after, or -1 if none is likely to cost under `limit`."""
    line, left = state.lines[state.runs[slot].line], slot - 1
    end, best = line.head + line.count, -1
    spare = closing(state, line, state.runs[end], state.runs[end].end)[1]
    time, cost = _rejoined(state, line, before, slot)
    # Blocks keep their direction, so the third cut lies outside the two or, if `before` is later, between.
    low, high = max(line.head, before - REACH), min(end, left + REACH) + 1
    if before > left:
        low, high = slot, min(before, slot + REACH)
    cut = low
    while cut < high:
        if cut == before:
            cut = slot
            continue
        into_old, old_cost = _rejoined(state, line, cut, before + 1)
        into_cut, cut_cost = _rejoined(state, line, left, cut + 1)
        if before > left:
            cuts, times = (left, cut, before), (time, into_cut, into_old)
        elif cut < before:
            cuts, times = (cut, before, left), (into_cut, into_old, time)
        else:
            cuts, times = (before, left, cut), (into_old, time, into_cut)
        value = _estimate(state, line, cuts, times, cost + old_cost + cut_cost, spare, limit)
        if value < limit:
            limit, best = value, cut
        cut += 1
    state.search[0].work += (high - low - max(left - before, 0)) // 2
    return best
