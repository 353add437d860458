"""A plan in an instance's own numbers, as solvers make it and the evaluator reads it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.model.instance import Instance


class Steps(NamedTuple):
    """What runs have besides, where lines are tied together."""

    operation: Indices
    priority: Floats
    """NaN for none; so for `not_before`, which is a real moment."""
    not_before: Floats


@dataclass(frozen=True, eq=False)
class Lineup:
    """One entry for each run: line after line, each in running order."""

    job: Indices
    line: Indices
    quantity: Floats
    """Good units that the run makes, exactly: it may finish a part-made unit."""
    worked: Flags
    """For each of the instance's extra shifts."""
    steps: Steps | None = None
    """Given just where the instance has a `shop`."""

    def __len__(self) -> int:
        return len(self.job)

    @property
    def operation(self) -> Indices:
        """Each run's place in `Instance.operations`."""
        return self.job if self.steps is None else self.steps.operation

    def take(self, runs: Indices | Flags) -> "Lineup":
        steps = self.steps and Steps._make(column[runs] for column in self.steps)
        return Lineup(self.job[runs], self.line[runs], self.quantity[runs], self.worked, steps)

    def joined(self, joins: Flags | None = None) -> "Lineup":
        """Two neighbouring runs of one job are one run. With `steps`, only of the jobs that `joins` marks."""
        if self.steps is not None and joins is None:
            return self
        begins = (np.diff(self.job, prepend=-1) != 0) | (np.diff(self.line, prepend=-1) != 0)
        if joins is not None:
            begins |= ~joins[self.job]
        if begins.all():
            return self
        quantity = np.add.reduceat(self.quantity, np.flatnonzero(begins))
        return replace(self.take(begins), quantity=quantity)


def listed_lineup(instance: Instance, lots: Floats | None = None) -> Lineup:
    """Every operation in one run, at home and in the listed order. `lots` are what each job ships in all,
    and by default whole."""
    jobs, no_shifts = instance.jobs, np.zeros(len(instance.shifts), bool)
    lots = jobs.quantity if lots is None else lots
    if instance.shop is None:
        return Lineup(np.arange(len(jobs)), jobs.line, lots - jobs.made - jobs.shipped, no_shifts)
    job, home, rank, done, _ = instance.operations
    listed = np.flatnonzero((rank >= 0) & (lots[job] > done))
    listed = listed[np.lexsort((rank[listed], home[listed]))]
    none = np.full(len(listed), np.nan)
    steps = Steps(listed, (rank[listed] + 1).astype(float) if instance.shop.lists_priorities else none, none)
    return Lineup(job[listed], home[listed], (lots[job] - done)[listed], no_shifts, steps)


def lines_off_the_list(instance: Instance, lineup: Lineup) -> Flags:
    """Per line: it works an extra shift, or its runs are not its own jobs in the listed order."""
    own, count = instance.jobs_by_line, len(instance.lines)
    position = np.arange(len(lineup)) - np.searchsorted(lineup.line, lineup.line)
    off: Flags = np.bincount(lineup.line, minlength=count) != own.count
    off[lineup.line[lineup.job != own.first[lineup.line] + position]] = True
    off[instance.shifts.line[lineup.worked]] = True
    return off


def part_units(instance: Instance) -> Floats:
    """Per job, the part-made unit. It is shown as still to make, so that whole lots read as whole numbers."""
    made = instance.jobs.made
    if instance.shop is not None or not instance.problem.whole_units:
        return np.zeros(len(made))
    return made - np.floor(made * (1 + TOLERANCE))
