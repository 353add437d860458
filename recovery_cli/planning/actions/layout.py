"""A plan laid out for comparing with another, and the words for its jobs and runs."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import NEGLIGIBLE, SAME
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, part_units
from recovery_cli.model.timing.runs import time_runs

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


def ordinal(number: int) -> str:
    if number <= len(_ORDINALS):
        return _ORDINALS[number - 1]
    ending = "th" if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def units(amount: float) -> str:
    if abs(amount - round(amount)) < SAME:
        return f"{round(amount):,}"
    return f"{amount:,.2f}".rstrip("0").rstrip(".") if abs(amount) >= 1 else f"{amount:.3g}"


def job_name(instance: Instance, job: int) -> str:
    """Such as `O17`, `order 4711` or `bracket's first lot`."""
    name, rotation = instance.job_names[job], instance.rotation
    if rotation is None:
        return f"order {name}" if name[:1].isdigit() else str(name)
    which = f"{ordinal(instance.jobs.cycle.item(job) + 1)} " if rotation.cycles > 1 else ""
    return f"{name}'s {which}lot"


class Layout:
    """`count` and `total` have an entry for each job; the other arrays have one for each run."""

    def __init__(self, instance: Instance, lineup: Lineup) -> None:
        self.instance, self.lineup = instance, lineup
        self.job, self.line = lineup.job, lineup.line
        jobs = instance.jobs
        self.count: Indices = np.bincount(self.job, minlength=len(jobs))
        self._by_job = Groups(self.count)
        is_split = self.count.max(initial=0) > 1
        self._job_order = (
            time_runs(instance, lineup).job_order if is_split else np.argsort(self.job, kind="stable")
        )
        self.part: Indices = np.empty(len(lineup), int)
        """Counts a job's runs from 0, in order of their start."""
        self.part[self._job_order] = self._by_job.position
        self.quantity: Floats = lineup.quantity + (self.part == 0) * part_units(instance)[self.job]
        """As the schedule shows it."""
        self.total: Floats = jobs.shipped + jobs.made + np.bincount(self.job, lineup.quantity, len(jobs))
        self.noise: Floats = np.minimum(
            NEGLIGIBLE * jobs.quantity, 1e-3 if instance.problem.whole_units else np.inf
        )

    def runs_of(self, job: int) -> list[int]:
        first = self._by_job.first.item(job)
        runs: list[int] = self._job_order[first : first + self.count.item(job)].tolist()
        return runs

    def run_for(self, job: Indices, part: Indices) -> Indices:
        """-1 where the job has no such run."""
        has = part < self.count[job]
        run = np.full(len(job), -1)
        run[has] = self._job_order[self._by_job.first[job[has]] + part[has]]
        return run

    @cached_property
    def position(self) -> Indices:
        """On its line, from 0."""
        return np.arange(len(self.line)) - np.searchsorted(self.line, self.line)

    def line_name(self, run: int) -> str:
        return self.instance.lines.names[self.line.item(run)]

    def name(self, run: int) -> str:
        job = self.job.item(run)
        name, count, part = job_name(self.instance, job), self.count.item(job), self.part.item(run)
        if count == 1:
            return name
        return f"the {'rest' if part == count - 1 else f'{ordinal(part + 1)} part'} of {name}"

    def place(self, run: int) -> str:
        """Where it stands on its line."""
        return f"after {self.name(run - 1)}" if self.position[run] else "first"
