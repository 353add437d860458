"""Each line's clock, as corners between the plant's time and its own."""

from recovery_cli.solvers.search.compiling.records import Table
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.records import Corner, Line
from recovery_cli.solvers.search.kernel.state import State
from recovery_cli.solvers.search.kernel.tolerances import SAME_TIME


@compiled
def lay_out_clock(state: State, line: Line) -> None:
    corners, last, closures = state.corners, line.first_corner, 0
    corners[last].moment, corners[last].time = line.downtime, 0.0
    line.stretch = line.closed = 0.0
    for index in range(line.first_event, line.first_event + line.events):
        event = state.events[index]
        if event.is_shift and not event.worked:
            continue
        passed = event.at - corners[last].moment
        if passed > 0:
            last += 1
            corners[last].moment = event.at
            corners[last].time = corners[last - 1].time + (0.0 if closures > 0 else passed)
            line.closed += passed if closures > 0 else 0.0
        if event.is_shift:
            last += 1
            corners[last].moment = corners[last - 1].moment
            corners[last].time = corners[last - 1].time + event.length
            line.stretch += event.length
        closures += event.closing
    line.corners = last - line.first_corner + 1
    line.deadline = line.next_start
    if line.next_mode >= 0:
        early = min(line.next_start - line.downtime, 0.0)
        line.deadline = _time_by_corners(corners, line, line.next_start, True) + early


@compiled
def _time_by_corners(corners: Table[Corner], line: Line, moment: float, with_shifts: bool) -> float:
    moment = max(moment, line.downtime)
    low, high = line.first_corner, line.first_corner + line.corners
    end = high
    while high - low > 1:
        middle = (low + high) >> 1
        if corners[middle].moment < moment or (with_shifts and corners[middle].moment == moment):
            low = middle
        else:
            high = middle
    is_closed = high < end and corners[high].time == corners[low].time
    return corners[low].time + (0.0 if is_closed else moment - corners[low].moment)


@inlined
def time_at(corners: Table[Corner], line: Line, moment: float) -> float:
    """Before any extra shift that starts at that moment."""
    if line.corners == 1 or moment <= line.downtime:
        return max(moment - line.downtime, 0.0)
    return _time_by_corners(corners, line, moment, False)


@inlined
def corner_before(corners: Table[Corner], line: Line, time: float, resuming: bool) -> int:
    noise = SAME_TIME * (time + line.downtime)
    sought = time + noise if resuming else time - noise
    low, high = line.first_corner, line.first_corner + line.corners
    while high - low > 1:
        middle = (low + high) >> 1
        if corners[middle].time < sought or (resuming and corners[middle].time == sought):
            low = middle
        else:
            high = middle
    return low


@inlined
def moment_after(corners: Table[Corner], line: Line, corner: int, time: float) -> float:
    moment = corners[corner].moment + max(time - corners[corner].time, 0.0)
    if corner + 1 < line.first_corner + line.corners:
        return min(moment, corners[corner + 1].moment)
    return moment


@inlined
def moment_at(corners: Table[Corner], line: Line, time: float, resuming: bool) -> float:
    """Before a closure that starts at that time or, if `resuming`, after it."""
    if line.corners == 1:
        return time + line.downtime
    return moment_after(corners, line, corner_before(corners, line, time, resuming), time)
