"""Which levers a plan pulls, and whether a solver may."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.core.problem import LEVERS, Lever
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.timing.runs import time_runs


def levers_allowed(instance: Instance) -> tuple[Lever, ...]:
    """Those that a solver may pull on some line."""
    return tuple(lever for lever in LEVERS if instance.lines.may(lever).any())


def levers_used(instance: Instance, lineup: Lineup) -> tuple[Lever, ...]:
    return tuple(lever for lever, lines in _pulled(instance, lineup).items() if len(lines))


def levers_overstepped(instance: Instance, lineup: Lineup) -> tuple[Lever, ...]:
    """Those that the plan pulls where a solver may not."""
    lines, away = instance.lines, lineup.line != instance.jobs.line[lineup.job]
    return tuple(
        lever
        for lever, pulled in _pulled(instance, lineup).items()
        if not lines.may(lever)[pulled].all()
        or (lever == "move" and not lines.is_open[lineup.line[away]].all())
    )


def _pulled(instance: Instance, lineup: Lineup) -> dict[Lever, Indices]:
    """For each lever, the lines for whose own jobs or shifts it is pulled."""
    home, runs = instance.jobs.line, np.bincount(lineup.job, minlength=len(instance.jobs))
    at_home = lineup.line == home[lineup.job]
    # Jobs are numbered line after line, so in the listed order these only ever rise.
    firsts = lineup.job[at_home & first_runs(instance, lineup)]
    return {
        "skip": home[runs == 0],
        "reorder": home[firsts[1:][np.diff(firsts) < 0]],
        "split": home[runs > 1],
        "move": home[lineup.job[~at_home]],
        "overtime": instance.shifts.line[lineup.worked],
    }


def first_runs(instance: Instance, lineup: Lineup) -> Flags:
    """Per run, whether it is the first of its job to start."""
    if np.bincount(lineup.job).max(initial=0) <= 1:
        return np.ones(len(lineup), bool)
    return time_runs(instance, lineup).is_first


def without_lever(instance: Instance, lever: Lever) -> Instance:
    """As if the file did not allow it. Without `move`, the lines that only took moved runs are not open."""
    lines = instance.lines
    stopped = lines.downtime > 0
    is_open = lines.is_open & stopped if lever == "move" and stopped.any() else lines.is_open
    allow = lines.allow & (np.array(LEVERS) != lever)
    return replace(instance, lines=replace(lines, allow=allow, is_open=is_open))
