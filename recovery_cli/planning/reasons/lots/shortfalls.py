"""Why a plan loses the sales it does, judged at the margin. That suits fractional lots and large ones."""

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.constraints import Constraint
from recovery_cli.planning.reasons.lots.baseline import Baseline
from recovery_cli.planning.result import Shortfall, shortfall
from recovery_cli.sizing.formulation import Formulation

_BALANCED = 0.02
"""A plan that is optimal to 0.01% of the loss balances a unit's worth and its lateness only this well."""


def shortfalls_at_the_margin(base: Baseline, prices: Floats | None) -> tuple[Shortfall, ...]:
    """Asks of each cut lot what stands in the way of making one more unit."""
    model, lots, cut = base.model, base.lots, base.cut
    jobs, limits = model.jobs, base.limits
    causes: dict[int, list[Constraint | str]] = {product: [] for product in _products(model, cut)}
    earns = model.margin - model.holding_per_square * (2 * lots + model.whole_units)
    wanted = cut & (earns > 0)
    too_late = wanted & (_lateness_of_one_more(model, lots) >= earns * (1 - _BALANCED))

    joint: dict[int, list[Constraint]] = {}
    if prices is None and model.whole_units:
        # With no prices, only a unit that pays and has one limit in its way shows that easing saves money.
        row, job = _limits_in_the_way(model, lots, base.binding, wanted)
        alone = (np.bincount(job, minlength=len(jobs)) == 1) & ~too_late
        blamed = _by_product(model, row[alone[job]], job[alone[job]])
        others = sorted({*_by_product(model, row, job)} - {*blamed})
    else:
        priced = base.binding if prices is None else prices > 0
        blamed = _by_product(model, *_limits_in_the_way(model, lots, priced, wanted))
        # A limit that saves nothing by itself is not blamed, but is named where no other limit is.
        unexplained = np.ones(len(jobs.table), bool)
        unexplained[[product for _, product in blamed]] = False
        suspects = wanted & unexplained[jobs.product]
        others = _by_product(model, *_limits_in_the_way(model, lots, base.binding & ~priced, suspects))
    for limit, product in blamed:
        causes[product].append(limits[limit])
    for limit, product in others:
        joint.setdefault(product, []).append(limits[limit])
    for cause, guilty in (("lateness", too_late), ("unprofitable", cut & ~wanted)):
        for product in _products(model, guilty):
            causes[product].append(cause)
    products = model.problem.products
    return tuple(
        lot_shortfall(products[row].name, found, joint.get(row, [])) for row, found in causes.items()
    )


def lot_shortfall(product: str, causes: list[Constraint | str], joint: list[Constraint]) -> Shortfall:
    return shortfall(product, causes or ["joint_limits" if joint else "unexplained"], joint)


def _products(model: Formulation, jobs: Flags) -> list[int]:
    products: list[int] = np.flatnonzero(jobs[model.jobs.table].any(axis=1)).tolist()
    return products


def _one_more(model: Formulation) -> Floats:
    """A unit, or the least that is not lost in the solver's rounding."""
    return np.maximum(float(model.whole_units), 10 * NEGLIGIBLE * model.jobs.lot)


def _lateness_of_one_more(model: Formulation, lots: Floats) -> Floats:
    """The unit is late itself, and holds up every later lot that has no time in hand."""
    jobs = model.jobs
    nudge = jobs.per_line(np.maximum, _one_more(model) / jobs.rate)
    # Rounding can leave a line a few units in hand, which says nothing of why hundreds were cut.
    spare = _BALANCED * jobs.per_line(np.maximum, (model.upper - lots) / jobs.rate)
    delays, nudged = (
        model.delays(lots + jobs.on_first_jobs(time) * jobs.rate) for time in (spare, spare + nudge)
    )
    exposed = model.backorder_cost * lots * (nudged - delays) / nudge[jobs.line]
    from_here_on = jobs.per_line(np.add, exposed)[jobs.line] - jobs.along_lines(np.add, exposed) + exposed
    return model.backorder_cost * nudged + from_here_on / jobs.rate


def _limits_in_the_way(
    model: Formulation, lots: Floats, rows: Flags, suspects: Flags
) -> tuple[Indices, Indices]:
    """Pairs of one of the rows and a suspect job, whose next unit would use more of it."""
    jobs, constraints = model.jobs, model.constraints
    uses = rows[constraints.row] & (constraints.value > 0)
    row, column = constraints.row[uses], constraints.column[uses]
    on_lots = column < len(lots)
    row_of, job = row[on_lots], column[on_lots]
    if model.space_per_unit is not None and not on_lots.all():
        reserves = model.with_reserves(lots)[len(lots) :][jobs.line]
        tallest = np.flatnonzero((lots + _one_more(model)) * model.space_per_unit > reserves)
        row_of, job = np.append(row_of, np.full(len(tallest), row[~on_lots][0])), np.append(job, tallest)
    return row_of[suspects[job]], job[suspects[job]]


def _by_product(model: Formulation, row: Indices, job: Indices) -> list[tuple[int, int]]:
    """The distinct pairs of a row and a product, in order."""
    count = len(model.jobs.table)
    return [divmod(pair, count) for pair in sorted(set((row * count + model.jobs.product[job]).tolist()))]
