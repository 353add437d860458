"""A shop's least backorder cost by PyJobShop on CP-SAT, with two workers and a start from the listed plan."""

import math
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution

from benchmark.shops.plain_shop import PlainShop

_WORKERS = 2
_FINEST = 10_000


def least_backorders(plain: PlainShop, seconds: float) -> tuple[float, float]:
    """The cost that it reaches, and its time. Building the model and the start are not counted.

    A task is a setup and the making. So it may start its setup's length before it is ready, and no line
    needs the costly model of who follows whom.
    """
    shop, jobs, lines, model = plain.shop, plain.instance.jobs, plain.instance.lines, Model()
    setups = _setups(plain)
    making = {
        (number, line): plain.making(number, line) for number in setups for line in plain.lines_for(number)
    }
    weights = np.where(np.isfinite(jobs.due), jobs.backorder_cost * jobs.quantity, 0.0)
    dues = np.where(weights > 0, jobs.due, 0.0)
    waits = [each.wait for each in shop.operations]
    per_hour = _scale([*making.values(), *setups.values(), *waits, *dues, *shop.release, *lines.downtime])
    per_money = _scale(weights.tolist())

    def ticks(time: float) -> int:
        return round(time * per_hour)

    machines = [model.add_machine([(0, ticks(down))] if down else None) for down in lines.downtime.tolist()]
    crews = [model.add_renewable(round(crew.people * 100)) for crew in plain.instance.problem.crews]
    owners = [
        model.add_job(round(weight * per_money), due_date=ticks(due - waits[routing[-1]]))
        for weight, due, routing in zip(weights.tolist(), dues.tolist(), shop.routings, strict=True)
    ]
    tasks: list[Any] = []
    for number, operation in enumerate(shop.operations):
        earliest = ticks(max(shop.release[operation.job] - setups[number], 0.0))
        tasks.append(model.add_task(owners[operation.job], earliest_start=earliest))
    for (number, line), length in making.items():
        needs = shop.operations[number].modes[line].crew
        resources = [machines[line], *(crews[crew] for crew, _ in needs)]
        demands = [0, *(round(people * 100) for _, people in needs)]
        model.add_mode(tasks[number], resources, ticks(setups[number] + length), demands)
    for routing, parts in zip(shop.routings, shop.parts, strict=True):
        for before, after in (*((shop.routings[part][-1], routing[0]) for part in parts), *pairwise(routing)):
            model.add_end_before_start(tasks[before], tasks[after], ticks(waits[before] - setups[after]))
    model.set_objective(weight_total_tardiness=1)

    data, modes = model.data(), {key: index for index, key in enumerate(making)}
    runs = zip(plain.listed.operation.tolist(), plain.listed.line.tolist(), plain.placed.runs, strict=True)
    placed = [
        ScheduledTask(mode, data.modes[mode].resources, ticks(run.begin), ticks(run.end))
        for number, line, run in sorted(runs, key=lambda each: each[0])
        for mode in [modes[number, line]]
    ]
    first = Solution(data, placed)
    result = model.solve(time_limit=seconds, display=False, num_workers=_WORKERS, initial_solution=first)
    return min(result.objective, first.objective) / per_hour / per_money, result.runtime


def _setups(plain: PlainShop) -> dict[int, float]:
    """By operation. Raises ValueError unless each has one setup, on whichever line and after whatever."""
    shop, found = plain.shop, {}
    sharing = Counter([*(each.kind for each in shop.operations), *shop.set_up_for])
    for number, operation in enumerate(shop.operations):
        found[number], *others = {mode.setup_time for mode in operation.modes.values()}
        apart = any(mode.setup_crew is not None for mode in operation.modes.values())
        if others or (found[number] and (apart or sharing[operation.kind] > 1)):
            raise ValueError(f"{plain.instance.problem.name}: the peer needs one setup for each step")
    return found


def _scale(figures: list[float]) -> int:
    """The least power of ten that makes them all whole, as CP-SAT needs."""
    scale = 1
    while scale < _FINEST and not all(
        math.isclose(x * scale, round(x * scale), abs_tol=1e-6) for x in figures
    ):
        scale *= 10
    return scale
