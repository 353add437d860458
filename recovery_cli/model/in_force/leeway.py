"""What a solver may do: what `allow` says on the open lines, and whatever the plan in force does."""

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.core.tolerances import SAME
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup


def left_out(instance: Instance) -> Flags:
    """Per job: the plan in force has no run of it."""
    if instance.in_force is None:
        return np.zeros(len(instance.jobs), bool)
    return np.asarray(np.bincount(instance.in_force.job, minlength=len(instance.jobs)) == 0)


def in_parts(instance: Instance) -> Flags:
    """Per operation: the plan in force has several runs of it."""
    operations = np.zeros(0, int) if instance.in_force is None else instance.in_force.operation
    return np.bincount(operations, minlength=len(instance.operations.job)) > 1


def booked(instance: Instance) -> Flags:
    """Per shift: the plan in force works it."""
    return np.zeros(len(instance.shifts), bool) if instance.in_force is None else instance.in_force.worked


def may_leave_out(instance: Instance) -> Flags:
    """Per job."""
    return instance.lines.may("skip")[instance.jobs.line] | left_out(instance)


def may_split(instance: Instance) -> Flags:
    """Per operation."""
    return instance.lines.may("split")[instance.operations.home] | in_parts(instance)


def may_work(instance: Instance) -> Flags:
    """Per shift."""
    return instance.on_offer & (instance.lines.may("overtime")[instance.shifts.line] | booked(instance))


def on_other_lines(instance: Instance, lineup: Lineup) -> Flags:
    """Per run: it is on a line where the plan in force has no run of its operation, and has one elsewhere.
    Without such a plan, or such a run, it is away from home."""
    away: Flags = lineup.line != instance.operations.home[lineup.operation]
    if (before := instance.in_force) is None:
        return away
    is_usual = np.isin(_places(instance, lineup), _places(instance, before))
    return np.where(np.isin(lineup.operation, before.operation), ~is_usual, away)


def _places(instance: Instance, lineup: Lineup) -> Indices:
    return lineup.operation * len(instance.lines) + lineup.line


def keeps_frozen(instance: Instance, lineup: Lineup) -> bool:
    if (frozen := instance.frozen) is None:
        return True
    position = np.arange(len(frozen)) - np.searchsorted(frozen.line, frozen.line)
    run = np.searchsorted(lineup.line, frozen.line) + position
    if (run >= np.searchsorted(lineup.line, frozen.line, "right")).any():
        return False
    resized = np.abs(lineup.quantity[run] - frozen.quantity) > SAME * instance.jobs.quantity[frozen.job]
    return bool((lineup.operation[run] == frozen.operation).all() and not resized.any())
