"""A plan laid out for comparing with another, and the words for its jobs and runs."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import NEGLIGIBLE, SAME
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, part_units
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.timing.runs import Timing, time_runs
from recovery_cli.planning.result import Action

Told = tuple[int, Action]
"""An action, and the operation with which it falls due."""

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


def operation_name(instance: Instance, operation: int) -> str:
    """Such as `O17 (fill)`. An order of one step goes by its own name."""
    job, shop = instance.operations.job.item(operation), instance.shop
    step = f" ({shop.operations[operation].name})" if shop and len(shop.routings[job]) > 1 else ""
    return job_name(instance, job) + step


class Layout:
    """`count` has an entry for each operation, `has_run`, `total` and `noise` for each job, and the other
    arrays for each run. Without a shop, each job is one operation."""

    def __init__(self, instance: Instance, lineup: Lineup) -> None:
        self.instance, self.lineup = instance, lineup
        self.job, self.operation, self.line = lineup.job, lineup.operation, lineup.line
        jobs = instance.jobs
        self.count: Indices = np.bincount(self.operation, minlength=len(instance.operations.job))
        self.has_run: Flags = np.bincount(self.job, minlength=len(jobs)) > 0
        self._by_operation = Groups(self.count)
        by_start = self._timing.job_order if self.count.max(initial=0) > 1 else np.arange(len(lineup))
        self._in_order = by_start[np.argsort(self.operation[by_start], kind="stable")]
        self.part: Indices = np.empty(len(lineup), int)
        """Counts an operation's runs from 0, in order of their start."""
        self.part[self._in_order] = self._by_operation.position
        self.quantity: Floats = lineup.quantity + (self.part == 0) * part_units(instance)[self.job]
        """As the schedule shows it."""
        last = [own[-1] for own in instance.shop.on_lines if own] if instance.shop else None
        finished = lineup.quantity if last is None else lineup.quantity * np.isin(self.operation, last)
        self.total: Floats = jobs.shipped + jobs.made + np.bincount(self.job, finished, len(jobs))
        self.noise: Floats = np.minimum(
            NEGLIGIBLE * jobs.quantity, 1e-3 if instance.problem.whole_units else np.inf
        )

    @cached_property
    def _timing(self) -> Timing:
        return time_runs(self.instance, self.lineup)

    @property
    def placement(self) -> Placement:
        """Only a shop has one."""
        assert self._timing.placement is not None
        return self._timing.placement

    def runs_of(self, operation: int) -> list[int]:
        first = self._by_operation.first.item(operation)
        runs: list[int] = self._in_order[first : first + self.count.item(operation)].tolist()
        return runs

    def run_for(self, operation: Indices, part: Indices) -> Indices:
        """-1 where the operation has no such run."""
        has = part < self.count[operation]
        run = np.full(len(operation), -1)
        run[has] = self._in_order[self._by_operation.first[operation[has]] + part[has]]
        return run

    def first_operation(self, job: int) -> int:
        """The first for which the job has a run."""
        shop = self.instance.shop
        return job if shop is None else next(each for each in shop.routings[job] if self.count[each])

    @cached_property
    def position(self) -> Indices:
        """On its line, from 0."""
        return np.arange(len(self.line)) - np.searchsorted(self.line, self.line)

    def line_name(self, run: int) -> str:
        return self.instance.lines.names[self.line.item(run)]

    def name(self, run: int) -> str:
        operation = self.operation.item(run)
        name, count, part = (
            operation_name(self.instance, operation),
            self.count.item(operation),
            self.part.item(run),
        )
        if count == 1:
            return name
        return f"the {'rest' if part == count - 1 else f'{ordinal(part + 1)} part'} of {name}"

    def place(self, run: int) -> str:
        """Where it stands on its line."""
        return f"after {self.name(run - 1)}" if self.position[run] else "first"
