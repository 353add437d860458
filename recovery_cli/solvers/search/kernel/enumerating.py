"""Tries every plan of a small plant that a lower bound cannot rule out.

Lines are filled one after another, run by run. Each level of `choices` holds one choice: a job and a size,
or to end the line. The walk can be left and taken up again.
"""

from typing import NamedTuple

from recovery_cli.core.arrays import Floats
from recovery_cli.solvers.search.compiling.records import Record, Table, empty_arrays
from recovery_cli.solvers.search.kernel.bookkeeping import mark_unsaved, recount, save_if_best
from recovery_cli.solvers.search.kernel.clock import moment_at, time_at
from recovery_cli.solvers.search.kernel.compiling import compiled, merged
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
from recovery_cli.solvers.search.kernel.records import Job, Run
from recovery_cli.solvers.search.kernel.rules import (
    is_allowed,
    keeps_frozen_runs,
    may_make,
    may_run_on,
    may_ship,
    starts_before,
)
from recovery_cli.solvers.search.kernel.state import State
from recovery_cli.solvers.search.kernel.tolerances import SAME_COST, SAME_COUNT, SAME_TOTAL


class Choice(Record):
    """One level of the tree: the choice that it has reached, and what those above it cost."""

    cost: float
    spend: float
    line: int
    job: int
    size: int
    latest_job: int


class Tally(Record):
    """A job so far."""

    total: float
    least_setup: float
    parts: int
    lines_end: int
    """One past the last line that it is on."""
    first_size: int
    end_size: int
    spreads: bool
    """It may be on several lines."""
    is_empty: bool


class Walk(Record):
    depth: int
    too_many_parts: bool


class Tree(NamedTuple):
    walk: Table[Walk]
    choices: Table[Choice]
    trail: Table[Run]
    """For each level, the run that the line ends with before its choice."""
    tallies: Table[Tally]
    sizes: Floats


NO_TREE = empty_arrays(Tree)


@merged
def enumerate_plans(state: State, tree: Tree, work: int) -> None:
    """Saves each better plan. The tree is done once its depth is below 0."""
    search, walk, choices, trail, jobs = (
        state.search[0],
        tree.walk[0],
        tree.choices,
        tree.trail,
        len(state.jobs),
    )
    until = search.work + work
    while walk.depth >= 0 and search.work < until:
        depth = walk.depth
        choice, following, line = choices[depth], choices[depth + 1], state.lines[choices[depth].line]
        search.work += 2
        if choice.job > jobs:
            walk.depth -= 1
            if depth > 0 and choices[depth - 1].line == choice.line:
                _tally(tree, trail[depth], -1)
            continue
        following.spend, following.job, following.size = choice.spend, 0, 0
        if choice.job == jobs:
            choice.job += 1
            cost, spare = closing(state, line, trail[depth], trail[depth].end)
            following.cost, following.line, following.latest_job = choice.cost + cost, choice.line + 1, -1
            may_end = spare >= -line.tolerance and not is_forbidden(
                state, trail[depth].product, line.next_mode
            )
            if not (may_end and _is_promising(state, tree, following, 0.0)):
                continue
            if following.line == len(state.lines):
                _score_leaf(state, tree)
                continue
            trail[depth + 1] = state.runs[state.lines[following.line].head]
            walk.depth += 1
        elif _extend(state, tree, depth):
            _tally(tree, trail[depth + 1], 1)
            if _is_promising(state, tree, following, trail[depth + 1].end):
                walk.depth += 1
            else:
                _tally(tree, trail[depth + 1], -1)


@compiled
def _tally(tree: Tree, run: Run, sign: int) -> None:
    tally = tree.tallies[run.job]
    tally.total += sign * run.quantity
    tally.parts += sign
    tally.is_empty = sign > 0 and run.quantity == 0
    # The run's `part` is free until a leaf, and remembers where the job was before.
    if sign > 0:
        run.part, tally.lines_end = tally.lines_end, run.line + 1
    else:
        tally.lines_end = run.part


@compiled
def _is_allowed_total(job: Job, total: float) -> bool:
    noise = SAME_TOTAL * job.quantity
    return abs(total - job.quantity) <= noise or (
        job.step > 0 and abs(total - job.step * round(total / job.step)) <= noise
    )


@compiled
def _extend(state: State, tree: Tree, depth: int) -> bool:
    """Moves on to the level's next choice, and puts its run on the trail if it is allowed."""
    search, choice, following = state.search[0], tree.choices[depth], tree.choices[depth + 1]
    number, line, before, run = choice.job, state.lines[choice.line], tree.trail[depth], tree.trail[depth + 1]
    job, tally, mode = (
        state.jobs[number],
        tree.tallies[number],
        mode_on(state, state.jobs[number].product, choice.line),
    )
    is_own_first = job.home == choice.line and tally.lines_end != choice.line + 1
    usable = mode >= 0 and may_run_on(state, job, choice.line) and not tally.is_empty
    usable &= not is_forbidden(state, before.product, mode)
    if line.frozen > 0:
        position = 0
        while tree.trail[depth - position].job >= 0:
            position += 1
        usable &= position >= line.frozen or state.frozen[line.head + 1 + position].job == number
    usable &= (tally.parts == 0 or job.may_split) and (
        line.may_reorder or not is_own_first or number > choice.latest_job
    )
    if usable and tally.lines_end == choice.line + 1:
        earlier = depth
        while (
            not job.in_parts
            and tree.trail[earlier].product == job.product
            and tree.trail[earlier].job != number
        ):
            earlier -= 1
        usable = tree.trail[earlier].job != number and not state.lines[job.home].always_closes
    index = tally.first_size + choice.size
    if (
        not usable
        or index == tally.end_size
        or tally.total + tree.sizes[index] > job.quantity * (1 + SAME_TOTAL)
    ):
        choice.job, choice.size = number + 1, 0
        return False
    choice.size += 1
    quantity, first = tree.sizes[index], tally.parts == 0
    if quantity == 0:
        if not (first and job.needs_run and job.home == choice.line):
            return False
    elif not may_make(job, quantity, first or tally.spreads) or not (
        tally.spreads or _is_allowed_total(job, tally.total + quantity)
    ):
        return False

    # Which of a job's runs starts first is known only at a leaf, so the cheaper case is assumed.
    describe_run(state, run, number, mode, quantity, first and not tally.spreads, 0.0)
    setup, cost = link(state, line, before, run)
    run.end = max(before.end + setup, run.release) + run.length
    following.spend = choice.spend + job.unit_spend * quantity
    if run.end > line.deadline + line.tolerance or following.spend > search.budget:
        return False
    following.cost = choice.cost + cost + run.moving + lateness(state, line, run, run.end)[0]
    following.line, following.latest_job = choice.line, number if is_own_first else choice.latest_job
    return True


@merged
def _best_units(job: Job, total: float, delay_per_unit: float, fewest: float, room: float) -> float:
    """How many to add to `total`, from `fewest` to `room`. Each earns less than the last, by its holding."""
    gain = job.margin - delay_per_unit - 2 * job.holding * total
    if gain >= 2 * job.holding * room:
        return room
    return max(gain / (2 * job.holding), fewest) if gain > 0 else fewest


@compiled
def _is_promising(state: State, tree: Tree, choice: Choice, time: float) -> bool:
    """Whether the plan could still be the best, with the choice's line free from `time` on.

    Each job is taken to be made as if it had the lines that are left to itself.
    """
    search, bound = state.search[0], choice.cost
    for number in range(len(state.jobs)):
        job, tally = state.jobs[number], tree.tallies[number]
        total = job.quantity if tally.total >= job.quantity * (1 - SAME_TOTAL) else tally.total
        least = INFINITY
        if may_ship(job, total) and (tally.parts > 0 or not job.needs_run or job.home >= choice.line):
            least = job_cost(job, total, tally.parts + int(job.needs_run))
        product, room = state.products[job.product], job.quantity - total
        if room > 0 and not tally.is_empty and (tally.parts == 0 or job.may_split):
            fewest = room if not job.partial else min(max(job.least - total, 0.0), room)
            for mode in range(product.first_mode, product.first_mode + product.modes):
                way = state.modes[mode]
                if way.line < choice.line or not may_run_on(state, job, way.line):
                    continue
                line = state.lines[way.line]
                end = max(time if way.line == choice.line else 0.0, time_at(state.corners, line, job.release))
                end += 0.0 if job.may_split else fewest / way.rate
                delay = (
                    max(moment_at(state.corners, line, end, False) - job.due, 0.0)
                    if job.draw_rate == 0
                    else 0.0
                )
                per_unit = job.backorder_cost * delay
                units = _best_units(job, total, per_unit, fewest, room)
                setup = tally.least_setup if tally.parts == 0 else 0.0
                least = min(least, job_cost(job, total + units, 1) + per_unit * units + setup)
        bound += least
    search.work += 2 * len(state.jobs)
    return bound < search.best_cost - SAME_COST * abs(bound)


@compiled
def _score_leaf(state: State, tree: Tree) -> None:
    search, runs, walk = state.search[0], state.runs, tree.walk[0]
    for number in range(len(state.jobs)):
        if tree.tallies[number].parts > search.most_parts:
            walk.too_many_parts = True
            return
        state.jobs[number].parts = 0
    for number in range(len(state.lines)):
        state.lines[number].count = 0
        mark_unsaved(state, number)
    for depth in range(walk.depth + 1):
        run = tree.trail[depth]
        if run.job >= 0:
            line, job = state.lines[run.line], state.jobs[run.job]
            line.count += 1
            runs[line.head + line.count].part = run.job * search.most_parts + job.parts
            runs[line.head + line.count].quantity = run.quantity
            job.parts += 1
    for ranked in range(2):
        recount(state)
        for number in range(0 if ranked else len(state.jobs)):
            if not _rank_runs(state, number):
                return
    for number in range(len(state.lines)):
        head = state.lines[number].head
        if not (keeps_frozen_runs(state, number, head) and is_allowed(state, number, head)):
            return
    save_if_best(state)


@compiled
def _rank_runs(state: State, number: int) -> bool:
    """Numbers a job's runs in order of their start. False if their sizes are not allowed in that order."""
    job, slot_of, first = state.jobs[number], state.slot_of, number * state.search[0].most_parts
    total = job.base
    for part in range(first, first + job.parts):
        for other in range(part + 1, first + job.parts):
            if starts_before(state, slot_of[other], slot_of[part]):
                slot_of[part], slot_of[other] = slot_of[other], slot_of[part]
        run = state.runs[slot_of[part]]
        run.part = part
        total += run.quantity
        if run.quantity > SAME_COUNT * job.quantity and not (
            may_make(job, run.quantity, part == first) and _is_allowed_total(job, total)
        ):
            return False
    return job.parts > 0 or not job.needs_run
