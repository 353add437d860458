"""Keeps the running sums and the totals true, and the best plan saved."""

from recovery_cli.solvers.search.compiling.records import Table
from recovery_cli.solvers.search.kernel.clock import lay_out_clock, moment_at, time_at
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.costs import (
    INFINITY,
    closing,
    describe_run,
    is_forbidden,
    job_cost,
    lateness,
    link,
    mode_on,
)
from recovery_cli.solvers.search.kernel.records import (
    BUDGET,
    FILL_RATE,
    SPACE,
    TOOL,
    Corner,
    Job,
    Line,
    Product,
    Search,
)
from recovery_cli.solvers.search.kernel.state import State
from recovery_cli.solvers.search.kernel.tolerances import SAME_MOMENT

_CANCELLED = 1e-11
"""A sum that has fallen to this share of itself is float error alone."""


@compiled
def retime(state: State, line: Line, anchor: int) -> None:
    """Works out the line's runs after the slot `anchor` again."""
    search, runs, end = state.search[0], state.runs, line.head + line.count + 1
    before = runs[anchor]
    for slot in range(anchor + 1, end):
        run = runs[slot]
        run.setup, run.link = link(state, line, before, run)
        wait = max(run.release - before.end - run.setup, 0.0)
        run.end = max(before.end + run.setup, run.release) + run.length
        late, slope = lateness(state, line, run, run.end)
        run.fixed_sum, run.wait_sum = before.fixed_sum + run.link + run.moving, before.wait_sum + wait
        run.late_sum, run.slope_sum = before.late_sum + late, before.slope_sum + slope
        moment = moment_at(state.corners, line, run.end, False)
        run.delay, run.overdue_sum = moment - run.due, before.overdue_sum + (moment > run.deadline)
        state.slot_of[run.part] = slot
        before = run
    cost, spare = closing(state, line, before, before.end)
    line.overrun = max(-spare - line.tolerance, 0.0)
    cost += before.fixed_sum + before.late_sum + line.fine * line.overrun
    if search.forbids_any:
        _count_forbidden(state, line)
    breached = line.overrun > 0 or before.overdue_sum > 0 or line.forbidden > 0
    search.cost += cost - line.cost
    search.breached_lines += int(breached) - int(line.breached)
    line.cost, line.breached = cost, breached
    search.work += end - anchor


@compiled
def _count_forbidden(state: State, line: Line) -> None:
    runs, last = state.runs, line.head + line.count
    line.forbidden = int(is_forbidden(state, runs[last].product, line.next_mode))
    for slot in range(line.head, last):
        line.forbidden += is_forbidden(state, runs[slot].product, runs[slot + 1].mode)
    state.search[0].work += line.count // 4


@inlined
def fines(search: Search) -> float:
    """For the limits that belong to no one line."""
    total: float = (
        search.fines[TOOL] * search.overlap
        + search.fines[BUDGET] * max(search.spend - search.budget, 0.0)
        + search.fines[SPACE] * max(search.space - search.space_limit, 0.0)
        + search.fines[FILL_RATE] * search.shortfall
    )
    return total


@inlined
def is_feasible(search: Search) -> bool:
    within = search.spend <= search.budget and search.space <= search.space_limit
    return within and search.breached_lines == 0 and search.overlap == 0 and search.shortfall == 0


@inlined
def _summed(total: float, old: float, new: float) -> float:
    """Replaces one term of a sum of breaches, which must come back to exactly 0."""
    changed = total + new - old
    return changed if changed > _CANCELLED * total else new


@inlined
def set_job(state: State, job: Job, total: float, parts: int) -> None:
    search, product = state.search[0], state.products[job.product]
    search.cost += job_cost(job, total, parts) - job_cost(job, job.total, job.parts)
    search.spend += job.unit_spend * (total - job.total)
    short = max(product.needed - product.total, 0.0) * product.worth
    product.total += total - job.total
    search.shortfall = _summed(
        search.shortfall, short, max(product.needed - product.total, 0.0) * product.worth
    )
    job.total, job.parts = total, parts


@compiled
def measure_space(state: State, line: Line) -> None:
    search, space = state.search[0], line.reserved
    for slot in range(line.head + 1, line.head + line.count + 1):
        run = state.runs[slot]
        job = state.jobs[run.job]
        space = max(
            space,
            job.unit_space * (run.quantity + (job.made if run.part == run.job * search.most_parts else 0.0)),
        )
    for number in range(line.first_job, line.first_job + line.jobs):
        if state.jobs[number].parts == 0:
            space = max(space, state.jobs[number].unit_space * state.jobs[number].made)
    search.space += space - line.space
    line.space = space
    search.work += line.count // 2


@compiled
def _on_tool_axis(
    corners: Table[Corner], gaps: Table[Corner], line: Line, time: float, resuming: bool
) -> float:
    """The plant's time, with room made for every extra shift, so that lines compare within one."""
    moment = moment_at(corners, line, time, resuming)
    low, high = 0, len(gaps)
    while high - low > 1:
        middle = (low + high) >> 1
        if gaps[middle].moment < moment:
            low = middle
        else:
            high = middle
    return moment + gaps[low].time + max(time - time_at(corners, line, moment), 0.0)


@compiled
def measure_overlap(state: State, product: Product) -> None:
    """Of the times in which lines hold the product's one tool."""
    search, uses, count, lines = state.search[0], state.tool_uses, 0, 0
    first_line, overlap = -1, 0.0
    # The first round only looks whether more than one line has the tool at all.
    for timing in range(2):
        for index in range(product.first_job, product.first_job + product.jobs):
            job = state.jobs_by_product[index]
            for part in range(job * search.most_parts, job * search.most_parts + state.jobs[job].parts):
                run = state.runs[state.slot_of[part]]
                if timing:
                    line, use, start = state.lines[run.line], uses[count], run.end - run.length - run.setup
                    use.start = _on_tool_axis(state.corners, state.shift_gaps, line, max(start, 0.0), True)
                    use.end = _on_tool_axis(state.corners, state.shift_gaps, line, run.end, run.length == 0)
                    use.line = run.line
                    count += 1
                elif run.line != first_line:
                    first_line, lines = run.line if lines == 0 else first_line, lines + 1
        if lines < 2:
            break
    for one in range(count):
        if uses[one].line == first_line:
            continue
        for other in range(count):
            if uses[other].line != uses[one].line and (other < one or uses[other].line == first_line):
                shared = min(uses[one].end, uses[other].end) - max(uses[one].start, uses[other].start)
                overlap += shared if shared > SAME_MOMENT * uses[one].end else 0.0
        search.work += count // 4
    search.overlap = _summed(search.overlap, product.overlap, overlap)
    product.overlap = overlap
    search.work += product.jobs // 2 + 2 * count


@compiled
def recount(state: State) -> None:
    """Works everything out afresh from each slot's part and quantity, and the shifts worked."""
    search, runs = state.search[0], state.runs
    search.cost = search.spend = search.space = search.overlap = search.shortfall = 0.0
    search.breached_lines = 0
    for job in state.jobs:
        job.parts = 0
    for product in state.products:
        product.total = product.overlap = 0.0
    for event in state.events:
        search.cost += event.cost if event.worked else 0.0
    for number in range(len(state.lines)):
        line = state.lines[number]
        line.cost, line.space, line.breached = 0.0, 0.0, False
        lay_out_clock(state, line)
        for slot in range(line.head + 1, line.head + line.count + 1):
            state.slot_of[runs[slot].part], runs[slot].line = slot, number
            state.jobs[runs[slot].part // search.most_parts].parts += 1
    for number in range(len(state.jobs)):
        job, beyond = state.jobs[number], 0.0
        for rank in range(job.parts - 1, -1, -1):
            run = runs[state.slot_of[number * search.most_parts + rank]]
            describe_run(
                state, run, number, mode_on(state, job.product, run.line), run.quantity, rank == 0, beyond
            )
            beyond += run.quantity
        job.total = job.base + beyond
        search.cost += job_cost(job, job.total, job.parts)
        search.spend += job.unit_spend * job.total
        state.products[job.product].total += job.total
    for line in state.lines:
        retime(state, line, line.head)
        if search.space_limit < INFINITY:
            measure_space(state, line)
    for product in state.products:
        search.shortfall += max(product.needed - product.total, 0.0) * product.worth
        if product.one_tool:
            measure_overlap(state, product)
    search.work += 3 * len(state.jobs)


@inlined
def mark_unsaved(state: State, line: int) -> None:
    search = state.search[0]
    if not state.lines[line].unsaved:
        state.lines[line].unsaved = True
        state.unsaved_lines[search.unsaved_count] = line
        search.unsaved_count += 1


@compiled
def save_if_best(state: State) -> None:
    """Copies only the lines that have changed since the last best plan."""
    search = state.search[0]
    if not (search.cost < search.best_cost and is_feasible(search)):
        return
    for index in range(search.unsaved_count):
        line = state.lines[state.unsaved_lines[index]]
        line.unsaved, line.best_count = False, line.count
        for slot in range(line.head + 1, line.head + line.count + 1):
            state.best_runs[slot].part = state.runs[slot].part
            state.best_runs[slot].quantity = state.runs[slot].quantity
        for event in range(line.first_event, line.first_event + line.events):
            state.events[event].best_worked = state.events[event].worked
        search.work += line.count // 4
    search.best_cost, search.unsaved_count = search.cost, 0
