"""Draws the runs, lines and places that moves work on."""

from recovery_cli.solvers.search.chance import below, mostly_small
from recovery_cli.solvers.search.kernel.compiling import inlined
from recovery_cli.solvers.search.kernel.records import NEIGHBOURS, Job, Line
from recovery_cli.solvers.search.kernel.rules import may_run_on
from recovery_cli.solvers.search.kernel.state import State

REACH = 60
"""Moves seldom pay over more places than this."""
_LONGEST_SLIDE = 4


@inlined
def some_run_of(state: State, job: int) -> int:
    """Its slot, or -1 if the job has no run."""
    search, parts = state.search[0], state.jobs[job].parts
    if parts == 0:
        return -1
    slot: int = state.slot_of[job * search.most_parts + (below(search, parts) if parts > 1 else 0)]
    return slot


@inlined
def good_predecessor(state: State, run_product: int, job: int) -> int:
    """The slot of a run after which this product is quickly set up, or -1."""
    search = state.search[0]
    choice = below(search, NEIGHBOURS)
    product = state.products[state.products[run_product].neighbours[min(choice, below(search, NEIGHBOURS))]]
    other = state.jobs_by_product[product.first_job + below(search, product.jobs)]
    if product.jobs > 4:
        rival, due = (
            state.jobs_by_product[product.first_job + below(search, product.jobs)],
            state.jobs[job].due,
        )
        if other == job or abs(state.jobs[rival].due - due) < abs(state.jobs[other].due - due):
            other = rival
    return some_run_of(state, other)


@inlined
def listed_predecessor(state: State, job: int) -> int:
    """The slot of a run or a line's head that the job may follow without `change_cost`, or -1."""
    before = state.follows[job, below(state.search[0], state.follows.shape[1])]
    return state.lines[-1 - before].head if before < 0 else some_run_of(state, before)


@inlined
def beside_sibling(state: State, job: int) -> tuple[int, int]:
    """A line and a slot where a run would share its setup with its product's job before or after. The slot
    is -1 if there is none."""
    later = below(state.search[0], 2)
    sibling = state.jobs[job].siblings[later]
    slot = some_run_of(state, sibling)
    if sibling == job or slot < 0 or not may_run_on(state, state.jobs[job], state.runs[slot].line):
        return -1, -1
    return state.runs[slot].line, slot + 1 - later


@inlined
def some_line_for(state: State, job: Job) -> int:
    """Its home if the line that is drawn may not take it."""
    product = state.products[job.product]
    line = state.modes[product.first_mode + below(state.search[0], product.modes)].line
    return line if may_run_on(state, job, line) else job.home


@inlined
def slot_near(state: State, line: Line, moment: float) -> int:
    """A slot to put a run before, so that it starts at about that moment. It may be past the last run."""
    search = state.search[0]
    time = moment - line.downtime
    low, high = line.head, line.head + line.count + 1
    while high - low > 1:
        middle = (low + high) >> 1
        if state.runs[middle].end <= time:
            low = middle
        else:
            high = middle
    distance = mostly_small(search, min(line.count, REACH) // 2 + 1)
    slot = high + 1 + distance if below(search, 2) else high - distance
    return min(max(slot, line.head + 1), line.head + line.count + 1)


@inlined
def slot_by_due(state: State, line: Line, begin: int, end: int, due: float) -> int:
    """Beside the slots from `begin` to `end`, past neighbours that are due in the other order."""
    runs, slot = state.runs, begin
    while slot > max(line.head + 1, begin - _LONGEST_SLIDE) and runs[slot - 1].due > due:
        slot -= 1
    if slot == begin:
        slot = end
        while slot < min(line.head + line.count + 1, end + _LONGEST_SLIDE) and runs[slot].due < due:
            slot += 1
    return slot


@inlined
def listed_slot(state: State, job: int) -> int:
    """The first slot of its home line that holds a later job of that line, or that past the last run."""
    home = state.jobs[job].home
    line = state.lines[home]
    slot = line.head + 1
    while slot <= line.head + line.count and not job < state.runs[slot].job < line.first_job + line.jobs:
        slot += 1
    return slot
