"""Why a plan of small whole lots loses the sales it does: what keeps out each next unit."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.constraints import Constraint
from recovery_cli.planning.reasons.lots.baseline import Baseline
from recovery_cli.planning.reasons.lots.shortfalls import lot_shortfall
from recovery_cli.planning.result import Shortfall


def shortfalls_by_unit(base: Baseline, lifted: dict[int, Floats]) -> tuple[Shortfall, ...]:
    """`lifted` has, for each constraint whose lifting is known to save money, the plan that shows it."""
    model, lots, constraints = base.model, base.lots, base.model.constraints
    one_more = lots + np.eye(len(lots))
    earns = model.margin - model.holding_per_square * (2 * lots + 1) > 0
    pays = model.loss(one_more) < model.loss(lots)
    breaks = model.slack(one_more) < -constraints.tolerance
    obstacles = breaks.sum(axis=1)

    found = []
    for product, jobs in zip(model.problem.products, model.jobs.table, strict=True):
        if not len(cut := jobs[base.cut[jobs]]):
            continue
        # A limit is a cause if lifting it alone saves money, and brings back some of these sales.
        limits = breaks[cut[pays[cut] & (obstacles[cut] == 1)]].any(axis=0)
        limits[[row for row, better in lifted.items() if better[jobs].sum() > lots[jobs].sum()]] = True
        causes: list[Constraint | str] = [base.limits[row] for row in np.flatnonzero(limits)]
        joint = []
        if not causes and len(wanted := cut[earns[cut]]):
            # No one limit will do, so name all that keep out the unit which is nearest to being made.
            nearest = wanted[(obstacles + ~pays)[wanted].argmin()]
            joint = [base.limits[row] for row in np.flatnonzero(breaks[nearest])]
        causes += ["lateness"] * bool((earns & ~pays)[cut].any()) + ["unprofitable"] * (not earns[cut].all())
        found.append(lot_shortfall(product.name, causes, joint))
    return tuple(found)
