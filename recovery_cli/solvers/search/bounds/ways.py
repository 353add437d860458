"""The lines that the levers leave to each operation, and the least that a setup takes there."""

from dataclasses import dataclass, fields, replace

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.costs import depreciation_per_setup
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.shop import SAME_UNITS, Shop


@dataclass(frozen=True, eq=False)
class Ways:
    """One entry for each operation on each line that a plan may put it on, line after line."""

    operation: Indices
    line: Indices
    kind: Indices
    """What the line is set up for."""
    rate: Floats
    time: Floats
    """With `rate` and `batch`, as in a shop's `Mode`."""
    batch: Floats
    setup_time: Floats
    setup_cost: Floats
    """With its depreciation."""
    extra_cost: Floats
    head_start: Floats
    """The work that is under way."""

    def take(self, kept: Indices | Flags) -> "Ways":
        return Ways(*(getattr(self, each.name)[kept] for each in fields(self)))

    def duration(self, units: Floats) -> Floats:
        """Given a row of quantities for each way."""
        batches = np.maximum(np.ceil(units / self.batch[:, None] - 2 * SAME_UNITS), 1)
        work: Floats = units / self.rate[:, None] + self.time[:, None] * batches - self.head_start[:, None]
        return np.maximum(work, 0.0)


def ways_of(instance: Instance) -> Ways:
    lines, operations = instance.lines, instance.operations
    ways = _of_jobs(instance) if instance.shop is None else _of_operations(instance.shop)
    home = operations.home[ways.operation]
    is_allowed = (ways.line == home) | (lines.may("move")[home] & lines.is_open[ways.line])
    if (before := instance.in_force) is not None:
        is_allowed |= np.isin(
            ways.operation * len(lines) + ways.line, before.operation * len(lines) + before.line
        )
    ways = ways.take(is_allowed)
    ways = ways.take(np.argsort(ways.line, kind="stable"))
    product = instance.jobs.product[operations.job[ways.operation]]
    time, cost = least_setups(instance, product, ways.setup_time, ways.setup_cost)
    time = np.where(is_set_up(instance, ways), np.minimum(time, lines.setup_left[ways.line]), time)
    return replace(ways, setup_time=time, setup_cost=cost)


def is_set_up(instance: Instance, ways: Ways) -> Flags:
    """Per way: its line begins set up for it."""
    set_up_for = np.array((instance.shop or instance.lines).set_up_for)
    found: Flags = set_up_for[ways.line] == ways.kind
    return found


def least_setups(instance: Instance, product: Indices, time: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """Given the own setups of these products, the least of those and of every changeover to them."""
    entries = instance.modes.changeovers
    if len(entries):
        least = np.full((entries.code_count, 2), np.inf)
        np.fmin.at(least, entries.keys % entries.code_count, np.column_stack(entries.listed[:2])[:-1])
        time, cost = np.minimum([time, cost], least[entries.codes[:, product]].min(axis=0).T)
    return time, cost + depreciation_per_setup(instance)[product]


def _of_jobs(instance: Instance) -> Ways:
    modes, product = instance.modes, instance.jobs.product
    by_job = Groups(np.bincount(modes.product)[product])
    mode = np.searchsorted(modes.product, product)[by_job.group] + by_job.position
    none = np.zeros(len(mode))
    setup = modes.setup_time[mode], modes.setup_cost[mode]
    pace = modes.rate[mode], none, none + np.inf
    return Ways(
        by_job.group, modes.line[mode], modes.product[mode], *pace, *setup, modes.extra_cost[mode], none
    )


def _of_operations(shop: Shop) -> Ways:
    work = {(each.operation, line): each.work for line, each in enumerate(shop.under_way) if each}
    rows = [
        (number, line, operation.kind, *mode[:6], work.get((number, line), 0.0))
        for number, operation in enumerate(shop.operations)
        for line, mode in operation.modes.items()
    ]
    operation, line, kind, *figures = np.reshape(rows, (-1, 10)).T
    return Ways(operation.astype(int), line.astype(int), kind.astype(int), *figures)
