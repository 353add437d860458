"""Which levers a plan pulls, and whether a solver may."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.core.problem import LEVERS, Lever
from recovery_cli.model.building.lines import opened_by_name
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.in_force.leeway import booked, in_parts, left_out, on_other_lines
from recovery_cli.model.in_force.relisting import relisted
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.placing.shortages import may_go_without
from recovery_cli.model.timing.runs import time_runs


def levers_allowed(instance: Instance) -> tuple[Lever, ...]:
    """Those that a solver may pull on some line."""
    return tuple(lever for lever in LEVERS if instance.lines.may(lever).any())


def late_on_closed_lines(instance: Instance, evaluation: Evaluation) -> tuple[str, ...]:
    lines, runs = instance.lines, evaluation.runs
    has_late = np.bincount(runs.line[evaluation.jobs.late[runs.job]], minlength=len(lines)) > 0
    closed = has_late & ~lines.is_open & lines.allow.any(axis=1) & bool(instance.problem.orders)
    return tuple(lines.names[line] for line in np.flatnonzero(closed).tolist())


def levers_used(instance: Instance, lineup: Lineup) -> tuple[Lever, ...]:
    """Beyond what an issued plan, or else the listed one, does."""
    pulled = _pulled(*_from_in_force(_as_levers_count(instance), lineup))
    return tuple(lever for lever, lines in pulled.items() if len(lines))


def _as_levers_count(instance: Instance) -> Instance:
    """What a plan for an earlier stop did with a lever is that lever's doing too. So its lines are open."""
    if (plan := instance.in_force) is None or instance.problem.issued or instance.frozen is not None:
        return instance
    listed, is_open = listed_lineup(instance), instance.lines.is_open.copy()
    for line in np.flatnonzero(~is_open).tolist():
        is_open[line] = not _runs_alike(plan, listed, line)
    is_open[instance.shifts.line[plan.worked]] = True
    return replace(instance, in_force=None, lines=replace(instance.lines, is_open=is_open))


def _runs_alike(one: Lineup, other: Lineup, line: int) -> bool:
    return np.array_equal(one.operation[one.line == line], other.operation[other.line == line])


def levers_overstepped(instance: Instance, lineup: Lineup) -> tuple[Lever, ...]:
    """Those that the plan pulls where a solver may not."""
    instance, lineup = _from_in_force(instance, lineup)
    lines, away = instance.lines, on_other_lines(instance, lineup)
    return tuple(
        lever
        for lever, pulled in _pulled(instance, lineup, excusing=True).items()
        if not lines.may(lever)[pulled].all()
        or (lever == "move" and not lines.is_open[lineup.line[away]].all())
    )


def _from_in_force(instance: Instance, lineup: Lineup) -> tuple[Instance, Lineup]:
    if instance.in_force is None:
        return instance, lineup
    view = relisted(instance)
    return view.instance, view.from_true(lineup)


def _pulled(instance: Instance, lineup: Lineup, *, excusing: bool = False) -> dict[Lever, Indices]:
    """For each lever, the lines for whose own jobs or shifts it is pulled. A shortage excuses a skip."""
    job, home, rank, *_ = instance.operations
    operation, count = lineup.operation, len(instance.jobs)
    at_home = lineup.line == home[operation]
    firsts = operation[at_home & first_runs(instance, lineup) & (rank[operation] >= 0)]
    has_work = np.bincount(job[rank >= 0], minlength=count) > 0
    skipped = has_work & (np.bincount(lineup.job, minlength=count) == 0) & ~left_out(instance)
    if instance.shop is not None:
        # An order whose runs have ended stays open until its units have left.
        skipped &= instance.jobs.shipped == 0
    if excusing and instance.shop is not None and skipped.any():
        skipped &= ~may_go_without(instance)
    overtaken = home[firsts[1:][(np.diff(rank[firsts]) < 0) & (np.diff(home[firsts]) == 0)]]
    if (plan := instance.in_force) is not None and len(overtaken):
        # No list can hold every order of a shop's runs, as its whole steps might wait for each other.
        overtaken = overtaken[[not _runs_alike(lineup, plan, line) for line in overtaken]]
    return {
        "skip": instance.jobs.line[skipped],
        "reorder": overtaken,
        "split": home[(np.bincount(operation, minlength=len(home)) > 1) & ~in_parts(instance)],
        "move": home[operation[on_other_lines(instance, lineup)]],
        "overtime": instance.shifts.line[lineup.worked & ~booked(instance)],
    }


def first_runs(instance: Instance, lineup: Lineup) -> Flags:
    """Per run, whether it is the first of its operation to start."""
    if np.bincount(lineup.operation).max(initial=0) <= 1:
        return np.ones(len(lineup), bool)
    order, first = time_runs(instance, lineup).job_order, np.zeros(len(lineup), bool)
    first[order[np.unique(lineup.operation[order], return_index=True)[1]]] = True
    return first


def without_lever(instance: Instance, lever: Lever) -> Instance:
    """As if the file did not allow it. Without `move`, the lines that only took moved runs are not open."""
    was_open, instance = instance.lines.is_open, _as_levers_count(instance)
    lines = instance.lines
    stopped = lines.downtime > 0
    kept = stopped | opened_by_name(instance.problem, lines.names) | ~was_open
    is_open = (
        lines.is_open & kept if lever == "move" and stopped.any() and not instance.shop else lines.is_open
    )
    allow = lines.allow & (np.array(LEVERS) != lever)
    return replace(instance, lines=replace(lines, allow=allow, is_open=is_open))
