"""Plain annealing on a list of priorities, as the yardstick for shops too large for any exact peer.

The list names an order once for each of its steps. A move shifts one entry, or gives a step another line,
and the whole shop is then timed again.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from numba import njit

from benchmark.shops.plain_shop import PlainShop
from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.model.lineup import Lineup, Steps

_MOVES_AT_A_TIME = 500
_SHARE_OF_LINE_MOVES = 0.3
_HOTTEST, _COLDEST = 0.1, 0.0005
"""As shares of what a move that makes the listed plan worse costs, in the median."""


class _Shop(NamedTuple):
    first: Indices
    """Per job, like the next three: its first operation."""
    release: Floats
    due: Floats
    weight: Floats
    kind: Indices
    """Per operation, like `wait`."""
    wait: Floats
    first_mode: Indices
    """Per operation, and one more for the end."""
    line: Indices
    """Per mode, like the next three."""
    making: Floats
    setup_time: Floats
    setup_cost: Floats
    downtime: Floats
    """Per line."""


def anneal(plain: PlainShop, seconds: float, seed: int = 0) -> tuple[Lineup, float, int]:
    """The best plan, what its lateness and setups cost, and the moves tried. Compiling is not counted."""
    if any(plain.shop.parts) or plain.instance.problem.crews:
        raise ValueError("plain annealing models neither `after` nor crews")
    shop, listed = _packed(plain), plain.listed
    order, mode = listed.job[plain.placed.order], np.zeros(len(listed), np.int64)
    for number, line in zip(listed.operation.tolist(), listed.line.tolist(), strict=True):
        mode[number] = shop.first_mode[number] + plain.lines_for(number).index(line)
    best_order, best_mode, rises = order.copy(), mode.copy(), np.zeros(_MOVES_AT_A_TIME)
    _seed(seed)
    _walk(shop, order, mode, best_order, best_mode, 0.0, rises)
    usual, moves, started = (
        float(np.median(rises[rises > 0])) if rises.max() > 0 else 1.0,
        0,
        time.perf_counter(),
    )
    while (share := (time.perf_counter() - started) / seconds) < 1:
        temperature = usual * _HOTTEST * (_COLDEST / _HOTTEST) ** share
        _walk(shop, order, mode, best_order, best_mode, temperature, rises)
        moves += len(rises)
    return _lineup(plain, shop, best_order, best_mode), float(_cost(shop, best_order, best_mode)), moves


def _packed(plain: PlainShop) -> _Shop:
    operations, jobs = plain.shop.operations, plain.instance.jobs
    modes = [
        (line, plain.making(number, line), each.modes[line].setup_time, each.modes[line].setup_cost)
        for number, each in enumerate(operations)
        for line in plain.lines_for(number)
    ]
    line, making, setup_time, setup_cost = np.array(modes).T.copy()
    return _Shop(
        first=np.array([routing[0] for routing in plain.shop.routings]),
        release=np.array(plain.shop.release),
        due=jobs.due.copy(),
        weight=jobs.backorder_cost * jobs.quantity,
        kind=np.array([each.kind for each in operations]),
        wait=np.array([each.wait for each in operations], float),
        first_mode=np.cumsum([0, *(len(plain.lines_for(number)) for number in range(len(operations)))]),
        line=line.astype(int),
        making=making,
        setup_time=setup_time,
        setup_cost=setup_cost,
        downtime=plain.instance.lines.downtime.copy(),
    )


def _lineup(plain: PlainShop, shop: _Shop, order: Indices, mode: Indices) -> Lineup:
    following, operation = shop.first.copy(), np.zeros(len(order), int)
    for place, job in enumerate(order.tolist()):
        operation[place], following[job] = following[job], following[job] + 1
    line, steps = shop.line[mode[operation]], np.arange(len(order), dtype=float)
    quantity, no_holds = plain.instance.jobs.quantity[order], np.full(len(order), np.nan)
    lineup = Lineup(order, line, quantity, plain.listed.worked, Steps(operation, steps, no_holds))
    return lineup.take(np.argsort(line, kind="stable"))


@njit  # type: ignore[untyped-decorator]
def _seed(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002


@njit  # type: ignore[untyped-decorator]
def _cost(shop: _Shop, order: Indices, mode: Indices) -> float:
    following, ready, free = shop.first.copy(), shop.release.copy(), shop.downtime.copy()
    set_up_for, cost = np.full(len(free), -1), 0.0
    for job in order:
        operation = following[job]
        following[job] += 1
        own = mode[operation]
        line = shop.line[own]
        if set_up_for[line] != shop.kind[operation]:
            set_up_for[line] = shop.kind[operation]
            free[line] += shop.setup_time[own]
            cost += shop.setup_cost[own]
        free[line] = max(free[line], ready[job]) + shop.making[own]
        ready[job] = free[line] + shop.wait[operation]
    for job in range(len(ready)):
        cost += shop.weight[job] * max(ready[job] - shop.due[job], 0.0)
    return cost


@njit  # type: ignore[untyped-decorator]
def _shift(order: Indices, source: int, target: int) -> None:
    job, step = order[source], 1 if target > source else -1
    for place in range(source, target, step):
        order[place] = order[place + step]
    order[target] = job


@njit  # type: ignore[untyped-decorator]
def _walk(
    shop: _Shop,
    order: Indices,
    mode: Indices,
    best_order: Indices,
    best_mode: Indices,
    temperature: float,
    rises: Floats,
) -> None:
    """Tries a move for each entry of `rises`, and notes there what it would cost."""
    cost, least, count = _cost(shop, order, mode), _cost(shop, best_order, best_mode), len(order)
    for move in range(len(rises)):
        chance = np.random.random(5)  # noqa: NPY002
        source = target = operation = int(chance[0] * count)
        before = mode[operation]
        if chance[1] < _SHARE_OF_LINE_MOVES:
            first, end = shop.first_mode[operation], shop.first_mode[operation + 1]
            mode[operation] = first + int(chance[2] * (end - first))
        else:
            # Every order of magnitude is as likely a distance.
            distance = int(count ** chance[2]) * (1 if chance[3] < 0.5 else -1)
            target = min(max(source + distance, 0), count - 1)
        _shift(order, source, target)
        rises[move] = _cost(shop, order, mode) - cost
        if rises[move] <= -temperature * math.log(1 - chance[4]):
            cost += rises[move]
            if cost < least:
                least, best_order[:], best_mode[:] = cost, order, mode
        else:
            _shift(order, target, source)
            mode[operation] = before
