"""The plans that a planner would make without help."""

from typing import Literal

import numpy as np

from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.planning.result import Alternative


def unaided_plans(instance: Instance) -> dict[Literal["run_late", "listed_order", "earliest_due"], Lineup]:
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


def alternatives(instance: Instance, profit: float) -> tuple[Alternative, ...]:
    scored = {name: evaluate_lineup(instance, lineup) for name, lineup in unaided_plans(instance).items()}
    return tuple(
        Alternative(name, each.profit, profit - each.profit, each.broken, int(each.jobs.late.sum()))
        for name, each in scored.items()
    )
