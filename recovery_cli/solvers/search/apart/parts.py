"""Cuts an order book into parts whose losses add up, and puts their plans together again."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.model.building.shop_jobs import with_only
from recovery_cli.model.building.tied_lines import independent_groups
from recovery_cli.model.instance import Instance, Shifts
from recovery_cli.model.lineup import Lineup, Steps
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.shop import Shop
from recovery_cli.solvers.search.walker import in_play

# Each part takes time to set up, so small groups are bundled.
_MOST_PARTS, _FEWEST_JOBS = 32, 4


@dataclass(frozen=True, eq=False)
class Part:
    instance: Instance
    """It has every line of the whole, but only its own jobs, operations and shifts."""
    start: Lineup | None
    jobs: Indices
    """Their numbers in the whole, like the next two."""
    operations: Indices
    shifts: Indices


def parts_of(instance: Instance, start: Lineup | None) -> list[Part]:
    """The largest first. None if the book is all one."""
    problem, jobs = instance.problem, instance.jobs
    if instance.rotation is not None or problem.budget is not None or problem.space is not None:
        return []
    plans = filter(None, (start, instance.in_force))
    runs = (run for plan in plans for run in zip(plan.job.tolist(), plan.line.tolist(), strict=True))
    group = independent_groups(instance, runs)
    sizes = np.bincount(group[jobs.line], in_play(instance), group.max() + 1)
    count = min(int(np.count_nonzero(sizes)), int(sizes.sum()) // _FEWEST_JOBS, _MOST_PARTS)
    if count < 2:
        return []
    part_of, loads = np.zeros(len(sizes), int), np.zeros(count)
    for each in np.argsort(-sizes, kind="stable").tolist():
        part_of[each] = loads.argmin()
        loads[part_of[each]] += sizes[each]
    return [_part(instance, part_of[group] == number, start) for number in np.argsort(-loads, kind="stable")]


def put_together(whole: Instance, parts: Sequence[Part], plans: Sequence[Lineup]) -> Lineup:
    pairs, worked = list(zip(parts, plans, strict=True)), np.zeros(len(whole.shifts), bool)
    for part, plan in pairs:
        worked[part.shifts] = plan.worked
    operation = np.concatenate([part.operations[plan.operation] for part, plan in pairs])
    line, steps = np.concatenate([plan.line for plan in plans]), None
    if whole.shop is not None:
        _, priority, not_before = map(
            np.concatenate, zip(*filter(None, (plan.steps for plan in plans)), strict=True)
        )
        places = np.argsort(priority, kind="stable").argsort() + 1.0
        steps = Steps(operation, np.where(np.isnan(priority), np.nan, places), not_before)
    quantity = np.concatenate([plan.quantity for plan in plans])
    return Lineup(whole.operations.job[operation], line, quantity, worked, steps).take(
        np.argsort(line, kind="stable")
    )


def _part(whole: Instance, is_own: Flags, start: Lineup | None) -> Part:
    has_job, shifts = is_own[whole.jobs.line], np.flatnonzero(is_own[whole.shifts.line])
    jobs, operations = np.flatnonzero(has_job), np.flatnonzero(has_job[whole.operations.job])
    own, number = whole.jobs.take(jobs), np.cumsum(has_job) - 1
    itself, earlier = np.arange(len(jobs))[:, None], np.maximum(own.follows, 0)
    follows = np.where(own.follows < 0, own.follows, np.where(has_job[earlier], number[earlier], itself))
    closures = {line: spans for line, spans in whole.lines.closures.items() if is_own[line]}

    def own_runs(plan: Lineup | None) -> Lineup | None:
        if plan is None:
            return None
        runs = plan.take(has_job[plan.job])
        steps = runs.steps and runs.steps._replace(operation=np.searchsorted(operations, runs.operation))
        return Lineup(number[runs.job], runs.line, runs.quantity, plan.worked[shifts], steps)

    instance = replace(
        whole,
        in_force=own_runs(whole.in_force),
        frozen=own_runs(whole.frozen) or None,
        jobs=replace(own, follows=follows),
        lines=replace(whole.lines, closures=closures),
        shifts=_only_shifts(whole.shifts, shifts),
        shop=whole.shop and _only_jobs(whole.shop, jobs, operations),
    )
    return Part(instance, own_runs(start), jobs, operations, shifts)


def _only_shifts(shifts: Shifts, kept: Indices) -> Shifts:
    columns = {
        each.name: getattr(shifts, each.name)[kept] for each in fields(shifts) if each.name != "described"
    }
    return Shifts(described=tuple(shifts.described[shift] for shift in kept.tolist()), **columns)


def _only_jobs(whole: Shop, jobs: Indices, operations: Indices) -> Shop:
    shop, number = (
        with_only(whole, jobs.tolist())[0],
        {old: new for new, old in enumerate(operations.tolist())},
    )
    ranks = sorted(each.rank for each in shop.operations if each.rank != NOTHING)
    place = {rank: new for new, rank in enumerate(ranks)}
    renumbered = (
        replace(
            each,
            rank=place.get(each.rank, NOTHING),
            follows=tuple(
                number.get(before, before) for before in each.follows if before < 0 or before in number
            ),
        )
        for each in shop.operations
    )
    return replace(shop, operations=tuple(renumbered))
