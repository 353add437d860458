"""What only a shop has to do: hold a run back, let one go ahead of another line's, and write units off."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from recovery_cli.model.modes import NOTHING
from recovery_cli.planning.actions.layout import Layout, Told, job_name, units
from recovery_cli.planning.actions.places import counterparts
from recovery_cli.planning.actions.shifts import moment_name
from recovery_cli.planning.result import Action

_MOST_RIVALS = 200
"""The latest so many runs that use a crew or a material may be the one that a run gives way to."""


def holds(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    if (shop := new.instance.shop) is None:
        return
    before, anyway = _holds_in(old, new), _holds_in(unstopped, new)
    now = shop.time.at(new.instance.at)
    for run, hold in enumerate(_holds_in(new, new)):
        if abs(max(hold, now) - max(before[run], now)) <= shop.time.instant:
            continue
        text = f"Lift the hold on {new.name(run)}"
        if hold > now:
            text = f"Hold {new.name(run)}: do not start making it before {moment_name(new.instance, hold)}"
        too = hold > now and abs(hold - anyway[run]) <= shop.time.instant
        yield new.operation.item(run), Action("hold", new.line_name(run), text, new.job.item(run), too)


def _holds_in(plan: Layout | None, new: Layout) -> list[float]:
    """For each new run, the hold that it has in this plan, or 0."""
    if plan is None or plan.lineup.steps is None:
        return [0.0] * len(new.job)
    found: list[float] = np.append(np.nan_to_num(plan.lineup.steps.not_before), 0.0)[
        plan.run_for(new.operation, new.part)
    ].tolist()
    return found


def priorities(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    """Where a run waits for what a run of another line has, and it was the other way round before."""
    if new.instance.shop is None:
        return
    waiting: dict[tuple[int, str], list[int]] = {}
    was, too = _turns_in(old, new), _turns_in(unstopped, new)
    for run, rivals, what in _contests(new):
        ahead = [each for each in rivals if was[each] > was[run] >= 0 and new.line[each] != new.line[run]]
        if ahead:
            waiting.setdefault((ahead[-1], what), []).append(run)
    for (run, what), others in waiting.items():
        text = f"Give {new.name(run)} {what} before {new.name(others[0])} on {new.line_name(others[0])}"
        text += f", and before {len(others) - 1:,} more" * bool(others[1:])
        anyway = all(0 <= too[run] < too[each] for each in others)
        yield new.operation.item(run), Action("priority", new.line_name(run), text, new.job.item(run), anyway)


def _turns_in(plan: Layout | None, new: Layout) -> list[int]:
    """For each new run, when it is placed in this plan; -1 if it has no place on the same line there."""
    if plan is None:
        return [-1] * len(new.job)
    turns: list[int] = np.append(np.argsort(plan.placement.order), -1)[counterparts(plan, new)].tolist()
    return turns


def _contests(plan: Layout) -> Iterator[tuple[int, list[int], str]]:
    """Each run that a tool, people or material hold up, with the runs placed before it that have them."""
    shop, problem, runs = plan.instance.shop, plan.instance.problem, plan.placement.runs
    assert shop is not None
    users: dict[tuple[str, str | None], list[int]] = {}
    for run in plan.placement.order:
        placed, mode = runs[run], shop.operations[plan.operation[run]].modes[plan.line.item(run)]
        if wait := placed.held_by:
            rivals = users.get((wait.kind, wait.name), [])[-_MOST_RIVALS:]
            if wait.kind == "tool" and wait.run != NOTHING:
                yield run, [wait.run], f"the tool {wait.name}"
            elif wait.kind == "material":
                yield run, [each for each in rivals if runs[each].start < wait.until], f"its {wait.name}"
            elif wait.kind == "crew":
                idle = pairwise([(0.0, placed.line_free), *placed.setting_up, *placed.making])
                resumes = [start for (_, end), (start, _) in idle if start > end]
                frees = [each for each in rivals if runs[each].end in resumes]
                yield run, frees, f"its {wait.name}"
        crews = {problem.crews[crew].name for crew, _ in (*mode.crew, *(mode.setup_crew or ()))}
        for key in [("crew", name) for name in crews] + [
            ("material", problem.materials[material].name) for material, _ in placed.takes
        ]:
            users.setdefault(key, []).append(run)


def write_offs(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    if (shop := new.instance.shop) is None:
        return
    for number, quantity in new.placement.written_off.items():
        operation = shop.operations[number]
        if abs(quantity - old.placement.written_off.get(number, 0.0)) > new.noise[operation.job]:
            text = f"Write off {units(quantity)} of {job_name(new.instance, operation.job)}"
            text += f" that have been through {shop.operations[number - 1].name}"
            anyway = unstopped is not None and number in unstopped.placement.written_off
            line = new.instance.lines.names[operation.home]
            yield number, Action("write_off", line, text, operation.job, anyway)
