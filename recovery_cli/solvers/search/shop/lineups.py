"""Between a `Lineup` and the kernel's list."""

import math
from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, Steps
from recovery_cli.model.placing.placement import place_runs
from recovery_cli.solvers.search.compiling.records import new_table
from recovery_cli.solvers.search.shop.kernel.records import NONE, Choice, State
from recovery_cli.solvers.search.shop.state import Packed
from recovery_cli.solvers.search.shop.walker import ShopPlan


def lineup_of(instance: Instance, packed: Packed, plan: ShopPlan) -> Lineup:
    """With only the holds that change it."""
    state, count = packed.state, len(packed.shop_numbers)
    is_run = (plan.choices["quantity"] > 0) & (packed.shop_numbers[plan.choices["run"] % count] != NONE)
    runs = plan.choices[is_run]
    operation, line = packed.shop_numbers[runs["run"] % count], state.modes["line"][runs["mode"]]
    worked = np.zeros(len(instance.shifts), bool)
    worked[packed.offers] = plan.worked
    steps = Steps(operation, np.arange(1.0, len(runs) + 1), np.where(runs["hold"] > 0, runs["hold"], np.nan))
    lineup = Lineup(instance.operations.job[operation], line, runs["quantity"], worked, steps)
    lineup = lineup.take(np.argsort(line, kind="stable"))
    if not runs["hold"].any():
        return lineup
    assert lineup.steps is not None
    placement, holds = place_runs(instance, lineup), np.full(len(lineup), np.nan)
    for number, run in enumerate(placement.runs):
        is_held_up = run.held_by is not None and run.held_by.kind in ("hold", "crew")
        if is_held_up and run.waits and run.waits[-1].kind == "hold":
            # Nobody reads a hold that ends in the night as meaning the morning.
            holds[number] = placement.floor.hours[lineup.line[number]].next_open(run.waits[-1].until)
    return replace(lineup, steps=lineup.steps._replace(not_before=holds))


def plan_like(instance: Instance, packed: Packed, lineup: Lineup, *, keeps_splits: bool) -> ShopPlan:
    """The lineup as far as the levers allow it, but for the order of a line that must keep its own."""
    state, count = packed.state, len(packed.shop_numbers)
    own = np.full(len(instance.operations.job), NONE)
    own[packed.shop_numbers[packed.shop_numbers != NONE]] = np.flatnonzero(packed.shop_numbers != NONE)
    keys, mode = np.full(2 * count, math.nan), np.tile(state.operations["home_mode"], 2)
    quantity, may_split = np.zeros(2 * count), state.operations["may_split"] & keeps_splits
    for rank, run in enumerate(place_runs(instance, lineup).order):
        if (operation := own.item(lineup.operation[run])) == NONE:
            continue
        number = operation + count * bool(quantity[operation] and may_split[operation])
        if not quantity[number]:
            keys[number], mode[number] = rank, _mode_on(state, operation, lineup.line.item(run))
        quantity[number] += lineup.quantity[run]
    _make_up_shortfalls(state, quantity)
    return listed_by(state, keys, mode, quantity, lineup.worked[packed.offers])


def _mode_on(state: State, operation: int, line: int) -> int:
    first, end = state.operations["first_mode"].item(operation), state.operations["end_mode"].item(operation)
    return int(first + np.argmax(state.modes["line"][first:end] == line))


def _make_up_shortfalls(state: State, quantity: Floats) -> None:
    """Makes whole each order of which a solver may not make so little, or whose steps do not agree."""
    jobs, operations, count = state.jobs, state.operations, len(state.operations)
    job, is_step = operations["job"], ~operations["is_gate"]
    through = operations["done"] + quantity[:count] + quantity[count:]
    total = np.where(
        jobs["end_operation"] > jobs["first_operation"], through[jobs["end_operation"] - 1], jobs["base"]
    )
    total = np.where(np.bincount(job, is_step, len(jobs)) > 0, total, jobs["base"])
    is_lawful = np.where(
        total == jobs["base"], jobs["may_skip"], (total >= jobs["least"]) & (total <= jobs["quantity"])
    )
    is_lawful[
        job[is_step & (np.abs(np.maximum(total[job], operations["done"]) - through) > 1e-9 * through)]
    ] = False
    for _ in range(len(jobs)):
        links = zip(jobs["first_part"][total > 0].tolist(), jobs["end_part"][total > 0].tolist(), strict=True)
        needed = np.concatenate(
            [np.zeros(0, int), *(state.links[first:end] for first, end in links if end > first)]
        )
        is_lawful[needed[total[needed] < jobs["quantity"][needed]]] = False
        if (total[~is_lawful] == jobs["quantity"][~is_lawful]).all():
            break
        total = np.where(is_lawful, total, jobs["quantity"])
    redone = ~is_lawful[job] | ~is_step
    quantity[:count][redone], quantity[count:][redone] = (
        np.maximum(total[job] - operations["done"], 0.0)[redone],
        0.0,
    )


def listed_by(state: State, keys: Floats, mode: Indices, quantity: Floats, worked: np.ndarray) -> ShopPlan:
    """In the order of the runs' keys, but each after what it needs. A run whose key is NaN goes as late as
    that allows, or for a gate as early."""
    operations, jobs, count = state.operations, state.jobs, len(state.operations)
    is_split = quantity[count:] > 0
    key, late = (
        np.where(np.append(np.ones(count, bool), is_split), keys, -math.inf).tolist(),
        np.nanmax([0, *keys]) + 1,
    )
    step = 0.5 / (count + 1)
    for job in parts_first(state):
        first, end = jobs["first_operation"].item(job), jobs["end_operation"].item(job)
        parts = state.links[jobs["first_part"].item(job) : jobs["end_part"].item(job)].tolist()
        lasts = [
            jobs["end_operation"].item(part) - 1
            for part in parts
            if jobs["end_operation"][part] > jobs["first_operation"][part]
        ]
        after = max((max(key[each], key[each + count]) for each in lasts), default=-1.0)
        keeps_own = is_split[first:end].any()
        for number in range(first, end):
            is_needless = operations["is_gate"][number] or (not quantity[number] and quantity[end - 1])
            own = after if is_needless else late if math.isnan(key[number]) else key[number]
            key[number] = own if keeps_own and not is_needless else max(own, after + step)
            after = key[number]
    listed = np.flatnonzero(np.append(np.ones(count, bool), is_split))
    listed = listed[np.argsort(np.array(key)[listed], kind="stable")]
    return ShopPlan(
        new_table(Choice, len(listed), run=listed, mode=mode[listed], quantity=quantity[listed]), worked
    )


def parts_first(state: State) -> list[int]:
    """The jobs, each after its parts."""
    jobs, left = state.jobs, (state.jobs["end_part"] - state.jobs["first_part"]).tolist()
    order = [job for job, count in enumerate(left) if not count]
    for job in order if len(state.links) else ():
        for assembly in state.links[jobs["end_part"].item(job) : jobs["end_assembly"].item(job)].tolist():
            left[assembly] -= 1
            order += [assembly] * (not left[assembly])
    return order
