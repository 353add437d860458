"""A plan in an instance's own numbers, as solvers make it and the evaluator reads it."""

from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.instance import TOLERANCE, Instance


@dataclass(frozen=True, eq=False)
class Lineup:
    """One entry for each run: line after line, each in running order."""

    job: Indices
    line: Indices
    quantity: Floats
    """Good units that the run makes, exactly: it may finish a part-made unit."""
    worked: Flags
    """For each of the instance's extra shifts."""

    def __len__(self) -> int:
        return len(self.job)

    def joined(self) -> "Lineup":
        """Two neighbouring runs of one job are one run."""
        begins = (np.diff(self.job, prepend=-1) != 0) | (np.diff(self.line, prepend=-1) != 0)
        if begins.all():
            return self
        quantity = np.add.reduceat(self.quantity, np.flatnonzero(begins))
        return Lineup(self.job[begins], self.line[begins], quantity, self.worked)


def listed_lineup(instance: Instance, lots: Floats | None = None) -> Lineup:
    """Every job in one run, at home and in the listed order. `lots` are what each job ships in all,
    and by default whole."""
    jobs = instance.jobs
    quantity = (jobs.quantity if lots is None else lots) - jobs.made - jobs.shipped
    return Lineup(np.arange(len(jobs)), jobs.line, quantity, np.zeros(len(instance.shifts), bool))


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
    return made - np.floor(made * (1 + TOLERANCE)) if instance.problem.whole_units else np.zeros(len(made))
