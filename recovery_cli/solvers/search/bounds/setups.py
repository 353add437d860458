"""The setups that no plan can do without."""

from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.costs import depreciation_per_setup
from recovery_cli.model.in_force.leeway import in_parts, may_leave_out
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.shortages import may_go_without
from recovery_cli.model.timing.runs import Timing
from recovery_cli.solvers.search.bounds.ways import Ways, is_set_up, least_setups


class LeastSetups(NamedTuple):
    shares: Floats
    """Per job, what it answers for if it has a run."""
    besides: float
    """The rest, less the listed plan's setups."""


def setups_needed(instance: Instance, ways: Ways, listed: Timing) -> LeastSetups:
    """Each kind of work needs one setup, unless a line has it already. Its jobs share that equally."""
    jobs, lines, operations = instance.jobs, instance.lines, instance.operations
    is_free = ~_keeps_its_runs(instance, ways)
    ways, count = ways.take(is_free[ways.line]), len(operations.job)
    job = operations.job[ways.operation]
    each_job = instance.set_up_each_job[jobs.product[job]]
    cost = ways.setup_cost * np.where(each_job, ~jobs.has_setup[job], ~is_set_up(instance, ways))
    kind = np.where(each_job, ways.kind.max(initial=0) + 1 + job, ways.kind)
    least = np.full(kind.max(initial=0) + 1, np.inf)
    np.minimum.at(least, kind, cost)
    kind_of = np.full(count, NOTHING)
    kind_of[ways.operation] = kind
    paying = np.flatnonzero((kind_of != NOTHING) & takes_every_unit(instance))
    share = least[kind_of[paying]] / np.bincount(kind_of[paying])[kind_of[paying]]

    wear = depreciation_per_setup(instance)
    of_runs = listed.setups.cost + listed.setups.made * wear[jobs.product[listed.lineup.job]]
    closing = listed.closing.cost + listed.closing.made * wear[lines.next_product]
    line = np.flatnonzero(
        is_free & (lines.next_product != NOTHING) & instance.set_up_each_job[lines.next_product]
    )
    product, modes = lines.next_product[line], instance.modes
    mode = modes.mode(product, line) if len(line) else line
    closing[line] -= least_setups(instance, product, modes.setup_time[mode], modes.setup_cost[mode])[1]
    saved = of_runs[is_free[listed.lineup.line]].sum() + closing[is_free].sum()
    return LeastSetups(np.bincount(operations.job[paying], share, len(jobs)).astype(float), -float(saved))


def takes_every_unit(instance: Instance) -> Flags:
    """Per operation: no unit that its job has yet to make has been through it."""
    jobs, operations = instance.jobs, instance.operations
    return operations.done <= (jobs.made + jobs.shipped)[operations.job]


def must_run(instance: Instance) -> Flags:
    """Per job: it has a run, if only an empty one."""
    jobs = instance.jobs
    needed: Flags = ~may_leave_out(instance) & (jobs.shipped == 0)
    return needed if instance.shop is None else needed & ~may_go_without(instance)


def _keeps_its_runs(instance: Instance, ways: Ways) -> Flags:
    """Per line: every plan gives it the listed plan's runs, and so its setups."""
    lines, operations = instance.lines, instance.operations
    varies = ~must_run(instance)[operations.job] | (
        np.bincount(ways.operation, minlength=len(operations.job)) > 1
    )
    varies |= in_parts(instance)
    if instance.shop is not None:
        # A job that is begun may end at what a step has done. A tool's next setup depends on the priorities.
        varies |= np.bincount(operations.job, operations.done)[operations.job] > 0
        varies |= [
            any(mode.tool != NOTHING for mode in each.modes.values()) for each in instance.shop.operations
        ]
    keeps = ~(lines.may("reorder") | lines.may("split"))
    keeps[ways.line[varies[ways.operation]]] = False
    return keeps
