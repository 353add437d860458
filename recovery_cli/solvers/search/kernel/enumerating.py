"""Tries every plan of a small plant that a lower bound cannot rule out.

Lines are filled one after another, run by run. Each level of `steps` holds one choice: a job and a size,
or to end the line. The walk can be left and taken up again.
"""

from typing import NamedTuple

import numpy as np

from recovery_cli.solvers.search.kernel.bookkeeping import mark_unsaved, recount, save_if_best
from recovery_cli.solvers.search.kernel.clock import moment_at, time_at
from recovery_cli.solvers.search.kernel.compiling import compiled, merged
from recovery_cli.solvers.search.kernel.costs import (
    INFINITY,
    closing,
    describe_run,
    job_cost,
    lateness,
    link,
    mode_on,
)
from recovery_cli.solvers.search.kernel.rules import (
    SAME_COUNT,
    is_allowed,
    may_make,
    may_run_on,
    may_ship,
    starts_before,
)
from recovery_cli.solvers.search.kernel.state import RUN, Record, State, Table, record

STEP = record("cost spend", "line job size latest_job")
"""What the choices above this level cost, and the choice that it has reached."""
TALLY = record("total least_setup", "parts lines_end first_size end_size", "spreads is_empty")
"""A job so far. `lines_end` is one past the last line that it is on; `spreads`, that it may be on several."""
WALK = record("", "depth", "too_many_parts")


class Tree(NamedTuple):
    walk: Table
    steps: Table
    trail: Table
    """For each level, the run that the line ends with before its choice."""
    tallies: Table
    sizes: Table


NO_TREE = Tree(*(np.zeros(0, kind) for kind in (WALK, STEP, RUN, TALLY, float)))


@merged
def enumerate_plans(state: State, tree: Tree, work: int) -> None:
    """Saves each better plan. The tree is done once its depth is below 0."""
    search, walk, steps, trail, jobs = state.search[0], tree.walk[0], tree.steps, tree.trail, len(state.jobs)
    until = search.work + work
    while walk.depth >= 0 and search.work < until:
        depth = walk.depth
        step, following, line = steps[depth], steps[depth + 1], state.lines[steps[depth].line]
        search.work += 2
        if step.job > jobs:
            walk.depth -= 1
            if depth > 0 and steps[depth - 1].line == step.line:
                _tally(tree, trail[depth], -1)
            continue
        following.spend, following.job, following.size = step.spend, 0, 0
        if step.job == jobs:
            step.job += 1
            cost, spare = closing(state, line, trail[depth], trail[depth].end)
            following.cost, following.line, following.latest_job = step.cost + cost, step.line + 1, -1
            if spare < -line.tolerance or not _is_promising(state, tree, following, 0.0):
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
def _tally(tree: Tree, run: Record, sign: int) -> None:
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
def _is_allowed_total(job: Record, total: float) -> bool:
    noise = 1e-9 * job.quantity
    allowed: bool = abs(total - job.quantity) <= noise or (
        job.step > 0 and abs(total - job.step * round(total / job.step)) <= noise
    )
    return allowed


@compiled
def _extend(state: State, tree: Tree, depth: int) -> bool:
    """Moves on to the level's next choice, and puts its run on the trail if it is allowed."""
    search, step, following = state.search[0], tree.steps[depth], tree.steps[depth + 1]
    number, line, before, run = step.job, state.lines[step.line], tree.trail[depth], tree.trail[depth + 1]
    job, tally, mode = (
        state.jobs[number],
        tree.tallies[number],
        mode_on(state, state.jobs[number].product, step.line),
    )
    is_own_first = job.home == step.line and tally.lines_end != step.line + 1
    usable = mode >= 0 and may_run_on(state, job, step.line) and not tally.is_empty
    usable &= (tally.parts == 0 or job.may_split) and (
        line.may_reorder or not is_own_first or number > step.latest_job
    )
    if usable and tally.lines_end == step.line + 1:
        earlier = depth
        while tree.trail[earlier].product == job.product and tree.trail[earlier].job != number:
            earlier -= 1
        usable = tree.trail[earlier].job != number and not state.lines[job.home].always_closes
    index = tally.first_size + step.size
    if not usable or index == tally.end_size or tally.total + tree.sizes[index] > job.quantity * (1 + 1e-9):
        step.job, step.size = number + 1, 0
        return False
    step.size += 1
    quantity, first = tree.sizes[index], tally.parts == 0
    if quantity == 0:
        if not (first and job.needs_run and job.home == step.line):
            return False
    elif not may_make(job, quantity, first or tally.spreads) or not (
        tally.spreads or _is_allowed_total(job, tally.total + quantity)
    ):
        return False

    # Which of a job's runs starts first is known only at a leaf, so the cheaper case is assumed.
    describe_run(state, run, number, mode, quantity, first and not tally.spreads, 0.0)
    setup, cost = link(state, line, before, run)
    run.end = max(before.end + setup, run.release) + run.length
    following.spend = step.spend + job.unit_spend * quantity
    if run.end > line.deadline + line.tolerance or following.spend > search.budget:
        return False
    following.cost = step.cost + cost + run.moving + lateness(state, line, run, run.end)[0]
    following.line, following.latest_job = step.line, number if is_own_first else step.latest_job
    return True


@compiled
def _is_promising(state: State, tree: Tree, step: Record, time: float) -> bool:
    """Whether the plan could still be the best, with the step's line free from `time` on.

    Each job is taken to be made as if it had the lines that are left to itself.
    """
    search, bound = state.search[0], step.cost
    for number in range(len(state.jobs)):
        job, tally = state.jobs[number], tree.tallies[number]
        total = job.quantity if tally.total >= job.quantity * (1 - 1e-9) else tally.total
        least = INFINITY
        if may_ship(job, total) and (tally.parts > 0 or not job.needs_run or job.home >= step.line):
            least = job_cost(job, total, tally.parts + int(job.needs_run))
        product, room = state.products[job.product], job.quantity - total
        if room > 0 and not tally.is_empty and (tally.parts == 0 or job.may_split):
            fewest = room if not job.partial else min(max(job.least - total, 0.0), room)
            for mode in range(product.first_mode, product.first_mode + product.modes):
                way = state.modes[mode]
                if way.line < step.line or not may_run_on(state, job, way.line):
                    continue
                line = state.lines[way.line]
                end = max(time if way.line == step.line else 0.0, time_at(state.corners, line, job.release))
                end += 0.0 if job.may_split else fewest / way.rate
                delay = (
                    max(moment_at(state.corners, line, end, False) - job.due, 0.0)
                    if job.draw_rate == 0
                    else 0.0
                )
                per_unit = job.backorder_cost * delay
                gain = job.margin - per_unit - 2 * job.holding * total
                units = (
                    room
                    if gain >= 2 * job.holding * room
                    else max(gain / (2 * job.holding), fewest)
                    if gain > 0
                    else fewest
                )
                setup = tally.least_setup if tally.parts == 0 else 0.0
                least = min(least, job_cost(job, total + units, 1) + per_unit * units + setup)
        bound += least
    search.work += 2 * len(state.jobs)
    promising: bool = bound < search.best_cost - 1e-12 * abs(bound)
    return promising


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
        if not is_allowed(state, number, state.lines[number].head):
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
