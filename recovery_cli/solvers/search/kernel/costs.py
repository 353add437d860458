"""What one run, one setup and one job cost. The evaluator's loss is their sum plus a constant."""

import math

from recovery_cli.core.arrays import Indices
from recovery_cli.solvers.search.compiling.records import Table
from recovery_cli.solvers.search.kernel.clock import corner_before, moment_after, moment_at, time_at
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.records import FORBIDDEN, MOVED, Corner, Job, Line, Run
from recovery_cli.solvers.search.kernel.state import State

INFINITY = float("inf")


@inlined
def mode_on(state: State, product: int, line: int) -> int:
    """-1 if the line cannot make the product."""
    low = state.products[product].first_mode
    high = low + state.products[product].modes
    while high - low > 1:
        middle = (low + high) >> 1
        if state.modes[middle].line <= line:
            low = middle
        else:
            high = middle
    return low if state.modes[low].line == line else -1


@inlined
def describe_run(
    state: State, run: Run, job_number: int, mode: int, quantity: float, first: bool, beyond: float
) -> None:
    """Fills in what does not depend on its place. `beyond` is what the job's later runs make."""
    job, way = state.jobs[job_number], state.modes[mode]
    run.job, run.product, run.mode, run.line = job_number, job.product, mode, way.line
    run.quantity, run.length = quantity, quantity / way.rate
    run.release = time_at(state.corners, state.lines[way.line], job.release)
    run.draw_rate, run.always_set_up = job.draw_rate, job.always_set_up
    run.due = job.due - beyond / job.draw_rate if job.draw_rate > 0 else job.due
    run.weight = job.backorder_cost * (quantity + (job.carried if first else 0.0))
    away = way.line != job.home
    run.moving = way.extra_cost * quantity + state.search[0].away_cost if away else 0.0
    run.deadline = state.lines[job.home].next_start + state.lines[job.home].tolerance if away else INFINITY


@compiled
def _find_key(keys: Indices, key: int) -> int:
    low, high = 0, len(keys)
    while high - low > 1:
        middle = (low + high) >> 1
        if keys[middle] <= key:
            low = middle
        else:
            high = middle
    return low if keys[low] == key else -1


@compiled
def _by_entry(state: State, before: int, mode: int) -> tuple[float, float, bool]:
    way, codes = state.modes[mode], state.search[0].code_count
    product = state.products[way.product]
    if before < 0 or before == way.product:
        return way.setup_time, way.setup_cost, False
    for reach in state.reaches:
        line = way.line + 1 if reach.names_line else 0
        key = (line * codes + state.products[before].codes[reach.before]) * codes + product.codes[reach.after]
        found = _find_key(state.changeover_keys, key)
        if found >= 0:
            entry = state.changeovers[found]
            time = way.setup_time if math.isnan(entry.time) else entry.time
            cost = way.setup_cost if math.isnan(entry.cost) else entry.cost + product.depreciation
            return time, cost, entry.forbidden
    return way.setup_time, way.setup_cost, False


@inlined
def _changeover(state: State, before: int, mode: int) -> tuple[float, float, bool]:
    """Its time, its cost and whether it is forbidden, on a line that is set up for the product `before`."""
    if len(state.changeovers) == 0:
        return state.modes[mode].setup_time, state.modes[mode].setup_cost, False
    if len(state.changeover_keys):
        return _by_entry(state, before, mode)
    entry = state.changeovers[(before + 1) * state.search[0].mode_count + mode]
    return entry.time, entry.cost, entry.forbidden


@inlined
def _setup(state: State, before: int, mode: int) -> tuple[float, float]:
    time, cost, forbidden = _changeover(state, before, mode)
    return time, cost + state.search[0].fines[FORBIDDEN] if forbidden else cost


@compiled
def is_forbidden(state: State, before: int, mode: int) -> bool:
    """A mode of -1 stands for the end of an order book."""
    return mode >= 0 and _changeover(state, before, mode)[2]


@inlined
def follows_as_listed(state: State, before: Run, run: Run) -> bool:
    listed, usual = False, state.usual_lines.shape[1] == 0
    for column in range(state.follows.shape[1]):
        listed |= state.follows[run.job, column] == before.job
    for column in range(state.usual_lines.shape[1]):
        usual |= state.usual_lines[run.job, column] == run.line
    return listed and usual


@inlined
def link(state: State, line: Line, before: Run, run: Run) -> tuple[float, float]:
    """The time and the money that it takes for one run to follow another, or a line's head."""
    time, cost = line.setup_left if before.job < 0 else 0.0, 0.0
    if before.product != run.product or run.always_set_up:
        time, cost = _setup(state, before.product, run.mode)
    if state.search[0].change_cost > 0 and not follows_as_listed(state, before, run):
        cost += state.search[0].change_cost
    return time, cost


@inlined
def closing(state: State, line: Line, last: Run, end: float) -> tuple[float, float]:
    """The cost of the setup after a rotation's window, and the time left after it, which may be negative."""
    if line.next_mode < 0:
        return 0.0, INFINITY
    time, cost = line.setup_left if last.job < 0 else 0.0, 0.0
    if last.product != line.next_product or line.always_closes:
        time, cost = _setup(state, last.product, line.next_mode)
    return cost, line.deadline - end - time


@inlined
def lateness(state: State, line: Line, run: Run, end: float) -> tuple[float, float]:
    """The cost of a run that ends then, and how fast that grows if it ends later."""
    moment = moment_at(state.corners, line, end, run.length == 0)
    if run.draw_rate > 0:
        cost, slope = _store_lateness(state.corners, line, run, end)
    else:
        delay = moment - run.due
        slope = run.weight if delay > 0 else 0.0
        cost = slope * delay
    if moment > run.deadline:
        fine = state.search[0].fines[MOVED]
        return cost + fine * (moment - run.deadline), slope + fine
    return cost, slope


@compiled
def _store_lateness(corners: Table[Corner], line: Line, run: Run, end: float) -> tuple[float, float]:
    """Units arrive evenly in line time, so their delay is linear between two corners of the clock."""
    cost = slope = 0.0
    if run.length <= 0:
        return cost, slope
    time, due_per_time = end - run.length, run.quantity / run.draw_rate / run.length
    corner, last = corner_before(corners, line, time, True), line.first_corner + line.corners - 1
    while time < end:
        until = end if corner == last else min(end, corners[corner + 1].time)
        if until > time:
            first = moment_after(corners, line, corner, time) - run.due + (end - time) * due_per_time
            final = moment_after(corners, line, corner, until) - run.due + (end - until) * due_per_time
            worst, least = max(first, final), min(first, final)
            if worst > 0:
                late = (
                    run.weight
                    * (until - time)
                    / run.length
                    * (1.0 if least >= 0 else worst / (worst - least))
                )
                cost += late * (worst + max(least, 0.0)) / 2
                slope += late
            time = until
        corner += 1
    return cost, slope


@inlined
def job_cost(job: Job, total: float, parts: int) -> float:
    """What is lost by shipping `total` in place of the whole job, its runs aside."""
    cost = (job.quantity - total) * (job.margin - job.holding * (job.quantity + total))
    return cost + (job.no_run_cost if parts == 0 else 0.0)
