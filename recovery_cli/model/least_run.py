"""The least run that a solver with levers makes. Like `allow`, it binds no planner and changes no score."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import TOLERANCE
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, part_units

_LEAST_SHARE = 0.1


def least_runs(instance: Instance) -> Floats:
    """Per job, in new units: a tenth of it, or its `min_lot` or all that it has left if that is less.

    No run in force is too short. It is 0 without levers, and for a product that comes in multiples.
    """
    jobs = instance.jobs
    if not instance.lines.allow[instance.lines.is_open].any():
        return np.zeros(len(jobs))
    min_lot, left = instance.column("min_lot")[jobs.product], jobs.quantity - jobs.made - jobs.shipped
    least = np.minimum(_LEAST_SHARE * jobs.quantity, np.where(min_lot > 0, min_lot, np.inf))
    if (plan := instance.in_force) is not None:
        np.minimum.at(least, plan.job[plan.quantity > 0], plan.quantity[plan.quantity > 0])
    return np.where(instance.lot_multiple[jobs.product] > 0, 0.0, np.clip(left, 0.0, least))


def to_finish_a_unit(instance: Instance) -> Floats:
    """Per job, what its part-made unit lacks. A job's only run may make just that, and so end it there."""
    return -part_units(instance) % 1.0 * (part_units(instance) > 0)


def has_short_run(instance: Instance, lineup: Lineup) -> bool:
    """Whether a run makes something, but less than a solver may. The lineup must be joined.

    Runs of tied lines are not judged: what they make depends on the steps before them.
    """
    if lineup.steps is not None:
        return False
    job, noise = lineup.job, TOLERANCE * instance.jobs.quantity[lineup.job]
    is_only = np.bincount(job, minlength=len(instance.jobs))[job] == 1
    makes_more = lineup.quantity > is_only * to_finish_a_unit(instance)[job] + noise
    return bool((makes_more & (lineup.quantity < least_runs(instance)[job] - noise)).any())
