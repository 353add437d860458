"""The plans that a planner would make without help."""

from collections.abc import Mapping

import numpy as np

from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.planning.result import Alternative, Unaided


def unaided_plans(instance: Instance) -> dict[Unaided, Lineup]:
    """Each makes every job whole, on its home line."""
    listed = listed_lineup(instance, largest_lots(instance))
    if instance.rotation is not None:
        return {"run_late": listed}
    if instance.shop is not None:
        return {"listed_order": listed}
    lines, jobs = instance.lines, instance.jobs
    # Like for like: a line that the solver must leave in its order stays so, unless all must.
    sorts = lines.may("reorder") if lines.may("reorder").any() else lines.is_open
    job = np.lexsort((np.where(sorts[jobs.line], jobs.due, 0.0), jobs.line))
    return {
        "listed_order": listed,
        "earliest_due": Lineup(job, listed.line, listed.quantity[job], listed.worked),
    }


def alternatives(
    instance: Instance, plans: Mapping[Unaided, Lineup], own: Evaluation, *, count_late: bool = False
) -> tuple[Alternative, ...]:
    found = []
    for name, lineup in plans.items():
        scored = score(instance, lineup)
        profit, late = own.ideal_profit - scored.loss, int(scored.jobs.late.sum()) if count_late else 0
        found.append(Alternative(name, profit, scored.loss - own.loss, scored.broken, late))
    return tuple(found)
