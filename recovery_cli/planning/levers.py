"""Which levers a plan pulls, and whether a solver may."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.core.problem import LEVERS, Lever
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.placing.shortages import may_go_without
from recovery_cli.model.timing.runs import time_runs


def levers_allowed(instance: Instance) -> tuple[Lever, ...]:
    """Those that a solver may pull on some line."""
    return tuple(lever for lever in LEVERS if instance.lines.may(lever).any())


def levers_used(instance: Instance, lineup: Lineup) -> tuple[Lever, ...]:
    return tuple(lever for lever, lines in _pulled(instance, lineup).items() if len(lines))


def levers_overstepped(instance: Instance, lineup: Lineup) -> tuple[Lever, ...]:
    """Those that the plan pulls where a solver may not."""
    lines, away = instance.lines, lineup.line != instance.operations.home[lineup.operation]
    return tuple(
        lever
        for lever, pulled in _pulled(instance, lineup, excusing=True).items()
        if not lines.may(lever)[pulled].all()
        or (lever == "move" and not lines.is_open[lineup.line[away]].all())
    )


def _pulled(instance: Instance, lineup: Lineup, *, excusing: bool = False) -> dict[Lever, Indices]:
    """For each lever, the lines for whose own jobs or shifts it is pulled. A shortage excuses a skip."""
    job, home, rank, *_ = instance.operations
    operation, count = lineup.operation, len(instance.jobs)
    at_home = lineup.line == home[operation]
    firsts = operation[at_home & first_runs(instance, lineup) & (rank[operation] >= 0)]
    has_work = np.bincount(job[rank >= 0], minlength=count) > 0
    skipped = has_work & (np.bincount(lineup.job, minlength=count) == 0)
    if instance.shop is not None:
        # An order whose runs have ended stays open until its units have left.
        skipped &= instance.jobs.shipped == 0
    if excusing and instance.shop is not None and skipped.any():
        skipped &= ~may_go_without(instance)
    return {
        "skip": instance.jobs.line[skipped],
        "reorder": home[firsts[1:][(np.diff(rank[firsts]) < 0) & (np.diff(home[firsts]) == 0)]],
        "split": home[np.bincount(operation, minlength=len(home)) > 1],
        "move": home[operation[~at_home]],
        "overtime": instance.shifts.line[lineup.worked],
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
    lines = instance.lines
    stopped = lines.downtime > 0
    is_open = (
        lines.is_open & stopped if lever == "move" and stopped.any() and not instance.shop else lines.is_open
    )
    allow = lines.allow & (np.array(LEVERS) != lever)
    return replace(instance, lines=replace(lines, allow=allow, is_open=is_open))
