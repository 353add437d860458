"""How little of each order a plan for a shop may make."""

from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.in_force.leeway import may_leave_out
from recovery_cli.model.instance import Instance
from recovery_cli.model.least_run import least_runs
from recovery_cli.model.placing.shortages import may_go_without, units_at_risk
from recovery_cli.solvers.search.job_rules import round_up


class JobLimits(NamedTuple):
    """Per job, as the kernel's `Job` has them."""

    quantity: Floats
    base: Floats
    step: Floats
    least_run: Floats
    min_lot: Floats
    least: Floats
    may_skip: Flags
    required: Floats
    skips_freely: Flags


def job_limits(instance: Instance) -> JobLimits:
    jobs, multiple = instance.jobs, instance.lot_multiple[instance.jobs.product]
    base, step = (
        jobs.made + jobs.shipped,
        np.where(multiple > 0, multiple, float(instance.problem.whole_units)),
    )
    quantity, least_run = np.maximum(largest_lots(instance), base), least_runs(instance)
    min_lot = np.minimum(instance.column("min_lot")[jobs.product], jobs.quantity)
    assert instance.shop is not None
    begun = np.maximum(np.array(fewest_totals(instance))[[own[-1] for own in instance.shop.routings]], base)
    one_run = np.maximum(base + np.maximum(least_run, 1e-6 * quantity), jobs.shipped + min_lot)

    def on_step(total: Floats) -> Floats:
        return np.minimum(round_up(total, step), quantity)

    promised = np.where(jobs.partial, jobs.min_fill_rate * jobs.quantity, quantity)
    lowest, usual = (
        on_step(np.maximum(begun, one_run)),
        on_step(np.maximum.reduce([begun, one_run, promised])),
    )
    can_end_here = begun <= base
    skips = can_end_here & (may_leave_out(instance) | (jobs.shipped > 0))
    skips &= (jobs.min_fill_rate * jobs.quantity <= base) & (jobs.partial | (base == 0))
    # Where units may be lost, those that are left can be too few for any of the usual rules.
    freed = may_go_without(instance)
    return JobLimits(
        quantity=quantity,
        base=base,
        step=step,
        least_run=least_run * ~freed,
        min_lot=min_lot,
        least=np.where(freed, lowest, usual),
        may_skip=np.where(freed, can_end_here, skips),
        required=usual * freed,
        skips_freely=skips,
    )


def fewest_totals(instance: Instance) -> list[float]:
    """Per operation, the most that it or an earlier step has done, less what may be written off between."""
    assert instance.shop is not None
    shop, at_risk = instance.shop, units_at_risk(instance)
    fewest = [operation.done for operation in shop.operations]
    for routing in shop.routings:
        for number in routing[1:]:
            fewest[number] = max(fewest[number - 1] - at_risk.get(number, 0.0), fewest[number])
    return fewest
