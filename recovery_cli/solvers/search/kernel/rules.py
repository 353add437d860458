"""What no plan of the search may do, not even against a fine."""

from recovery_cli.solvers.search.kernel.clock import moment_at
from recovery_cli.solvers.search.kernel.compiling import compiled, inlined
from recovery_cli.solvers.search.kernel.records import Job
from recovery_cli.solvers.search.kernel.state import State
from recovery_cli.solvers.search.kernel.tolerances import SAME_COUNT, SAME_MOMENT, SAME_TOTAL


@inlined
def _is_short(job: Job, quantity: float) -> bool:
    return quantity < job.least_run - SAME_COUNT * job.quantity


@inlined
def may_make(job: Job, quantity: float, first: bool) -> bool:
    """Of one run that is not empty. A short one may finish a unit, if `is_allowed` finds no run after it."""
    noise = SAME_COUNT * job.quantity
    if _is_short(job, quantity) and not (first and quantity <= job.to_finish_a_unit + noise):
        return False
    return quantity + (job.made if first else 0.0) >= job.min_lot - noise


@inlined
def may_ship(job: Job, total: float) -> bool:
    allowed = total >= job.least - SAME_COUNT * job.quantity
    return allowed and (job.partial or total == 0 or total >= job.quantity * (1 - SAME_COUNT))


@inlined
def may_run_on(state: State, job: Job, line: int) -> bool:
    """Given that the line can make its product."""
    return line == job.home or (job.may_move and state.lines[line].is_open)


@compiled
def starts_before(state: State, slot: int, other_slot: int) -> bool:
    """Of two runs that start together, that on the first line counts as the earlier."""
    run, other = state.runs[slot], state.runs[other_slot]
    start = moment_at(state.corners, state.lines[run.line], run.end - run.length, True)
    other_start = moment_at(state.corners, state.lines[other.line], other.end - other.length, True)
    if run.line == other.line or abs(start - other_start) <= SAME_MOMENT * start:
        return slot < other_slot
    return start < other_start


@compiled
def keeps_frozen_runs(state: State, number: int, anchor: int) -> bool:
    """Given that those up to `anchor` are kept."""
    line = state.lines[number]
    if line.count < line.frozen:
        return False
    for slot in range(anchor + 1, line.head + line.frozen + 1):
        run, frozen = state.runs[slot], state.frozen[slot]
        noise = SAME_TOTAL * state.jobs[frozen.job].quantity
        if run.job != frozen.job or abs(run.quantity - frozen.quantity) > noise:
            return False
    return True


@compiled
def is_allowed(state: State, number: int, anchor: int) -> bool:
    """Whether a line's runs are in an order that the levers allow, given that those up to `anchor` are."""
    search, runs, line = state.search[0], state.runs, state.lines[number]
    latest_job, end = -1, line.head + line.count + 1
    for slot in range((anchor if line.may_reorder else line.head) + 1, end):
        run = runs[slot]
        job, first_here = state.jobs[run.job], True
        if job.parts > 1 and _is_short(job, run.quantity):
            return False
        first_part = run.job * search.most_parts
        for part in range(first_part, first_part + (job.parts if job.parts > 1 else 0)):
            other = state.slot_of[part]
            if (
                job.ranked
                and abs(part - run.part) == 1
                and starts_before(state, other, slot) != (part < run.part)
            ):
                return False
            if line.head < other < slot:
                first_here, between = False, slot - 1
                while between > other and runs[between].product == run.product and not job.in_parts:
                    between -= 1
                # Another product must run between two runs of a job.
                if between == other or state.lines[job.home].always_closes:
                    return False
        if first_here and job.home == number and not line.may_reorder:
            if run.job < latest_job:
                return False
            latest_job = run.job
    search.work += (end - anchor) // 3
    return True
