"""Simulated annealing: draws moves, and takes those that cost less than a random allowance."""

import math

from recovery_cli.solvers.search.chance import below, uniform
from recovery_cli.solvers.search.kernel.applying import apply_move, settle
from recovery_cli.solvers.search.kernel.bookkeeping import fines, save_if_best
from recovery_cli.solvers.search.kernel.clock import lay_out_clock, time_at
from recovery_cli.solvers.search.kernel.compiling import compiled, merged
from recovery_cli.solvers.search.kernel.costs import INFINITY
from recovery_cli.solvers.search.kernel.drafting import DOWN, UP, assemble
from recovery_cli.solvers.search.kernel.places import some_run_of
from recovery_cli.solvers.search.kernel.pricing import begin_move, change_line, price
from recovery_cli.solvers.search.kernel.records import (
    EXCHANGE,
    FOLLOW,
    GIVE_WAY,
    LEVEL,
    OVERTIME,
    REBALANCE,
    RECHAIN,
    SPLIT,
    TRADE,
    TRANSFER,
    Event,
)
from recovery_cli.solvers.search.kernel.resizing import level, rebalance, resize, resize_by, split, trade
from recovery_cli.solvers.search.kernel.sequencing import exchange, follow, give_way, rechain, transfer
from recovery_cli.solvers.search.kernel.state import State

_TRIES_TO_FILL_A_SHIFT = 4


@merged
def propose(state: State, kind: int, limit: float) -> bool:
    search = state.search[0]
    begin_move(search)
    job = state.focus[below(search, search.focus_count)]
    slot = some_run_of(state, job)
    if slot >= 0 and kind == EXCHANGE:
        return exchange(state, slot)
    if slot >= 0 and kind == FOLLOW:
        return follow(state, slot)
    if slot >= 0 and kind == RECHAIN:
        return rechain(state, slot, limit)
    if slot >= 0 and kind == GIVE_WAY:
        return give_way(state, slot)
    if slot >= 0 and kind == TRANSFER:
        return transfer(state, slot)
    return _propose_quantities(state, kind, job, slot)


@merged
def _propose_quantities(state: State, kind: int, job: int, slot: int) -> bool:
    if kind == TRADE:
        drafted = trade(state, job)
    elif kind == SPLIT or slot < 0:
        drafted = split(state, job)
    elif kind == REBALANCE:
        drafted = rebalance(state, slot)
    elif kind == LEVEL:
        drafted = level(state, slot)
    else:
        drafted = resize(state, slot)
    if drafted:
        assemble(state)
    state.search[0].work += 4
    return drafted


@merged
def anneal(state: State, temperature: float, work: int) -> None:
    """Goes on for so much work, which is counted in runs looked at."""
    search = state.search[0]
    until = search.work + work
    while search.work < until:
        draw, kind = uniform(search), 0
        while draw > search.odds[kind]:
            kind += 1
        search.work += 3
        search.tried[kind] += 1
        before = search.cost + fines(search)
        limit = -temperature * math.log(uniform(search))
        if kind == OVERTIME:
            taken = _try_overtime(state, limit)
        else:
            taken = (
                propose(state, kind, limit)
                and price(state, INFINITY, False) <= limit
                and price(state, limit, True) <= limit
                and apply_move(state, limit)
            )
        if taken:
            search.uphill[kind] += search.cost + fines(search) > before + 0.05 * temperature
            if search.cost < search.best_cost:
                save_if_best(state)


@compiled
def _toggle(state: State, shift: Event, checking: bool) -> bool:
    """Works a shift that was not worked, or the reverse. False if that puts a job's runs out of order."""
    search, line = state.search[0], state.lines[shift.line]
    shift.worked = not shift.worked
    search.cost += shift.cost if shift.worked else -shift.cost
    lay_out_clock(state, line)
    for slot in range(line.head + 1, line.head + line.count + 1):
        state.runs[slot].release = time_at(state.corners, line, state.jobs[state.runs[slot].job].release)
    begin_move(search)
    change_line(state, shift.line, line.head)
    search.work += line.count + line.events
    return settle(state, INFINITY, checking)


@merged
def _try_overtime(state: State, limit: float) -> bool:
    """A shift often pays only if it is filled, or replaces another, so those are tried with it."""
    search = state.search[0]
    first = state.offers[below(search, len(state.offers))]
    shift, ceiling = state.events[first], search.cost + fines(search) + limit
    line = state.lines[shift.line]
    second = line.first_event + below(search, line.events)
    swapping = (
        state.events[second].is_shift
        and state.events[second].worked != shift.worked
        and below(search, 2) == 0
    )
    if swapping:
        _toggle(state, state.events[second], False)
    if _toggle(state, shift, True):
        if search.cost + fines(search) <= ceiling:
            return True
        for _ in range(0 if swapping or line.count == 0 else _TRIES_TO_FILL_A_SHIFT):
            slot = line.head + 1 + below(search, line.count)
            units = shift.length * state.modes[state.runs[slot].mode].rate
            begin_move(search)
            if resize_by(state, slot, units if shift.worked else -units, DOWN if below(search, 2) else UP):
                assemble(state)
                if apply_move(state, ceiling - search.cost - fines(search)):
                    return True
    _toggle(state, shift, False)
    if swapping:
        _toggle(state, state.events[second], False)
    return False
