"""Why a plan loses the sales it does, and what it saves against planning unaided."""

from typing import Literal

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.instance import NEGLIGIBLE
from recovery_cli.planning.result import Alternative, Shortfall
from recovery_cli.sizing.accounts import binding_rows, evaluate_lots, is_cut
from recovery_cli.sizing.formulation import Formulation

_BALANCED = 0.02
"""A plan that is optimal to 0.01% of the loss balances a unit's worth and its lateness only this well."""


def shortfalls(model: Formulation, lots: Floats, shadow_prices: Floats | None) -> tuple[Shortfall, ...]:
    """Asks of each cut lot what stands in the way of making one more unit."""
    jobs, constraints = model.jobs, model.constraints
    cut = is_cut(model, lots)
    causes: dict[int, list[str]] = {product: [] for product in np.unique(jobs.product[cut]).tolist()}

    def blame(cause: str, guilty: Flags) -> None:
        for product in np.unique(jobs.product[guilty & cut]).tolist():
            causes[product].append(cause)

    earns = model.margin - model.holding_per_square * (2 * lots + model.whole_units)
    lateness = _lateness_of_one_more(model, lots)
    worth_making = cut & (earns > 0) & (lateness < earns * (1 - _BALANCED))

    binding = binding_rows(model, lots)
    priced = binding if shadow_prices is None else binding & (shadow_prices > 0)
    # A limit with no price may still keep out a whole unit that nothing else explains.
    for rows, suspects in ((priced, cut & (earns > 0)), (binding & ~priced, worth_making)):
        unexplained = {product for product, found in causes.items() if not found}
        for row, product in _limits_in_the_way(model, lots, rows, suspects):
            if product in unexplained:
                causes[product].append(constraints.names[row])
    blame("lateness", (earns > 0) & ~worth_making)
    blame("unprofitable", earns <= 0)
    products = model.problem.products
    return tuple(
        Shortfall(products[row].name, tuple(found or ["unexplained"])) for row, found in causes.items()
    )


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
) -> list[tuple[int, int]]:
    """Pairs of a row and a product whose suspect lots would use more of it."""
    jobs, constraints = model.jobs, model.constraints
    uses = rows[constraints.row] & (constraints.value > 0)
    row, column = constraints.row[uses], constraints.column[uses]
    on_lots = column < len(lots)
    row_of, job = row[on_lots], column[on_lots]
    if model.space_per_unit is not None and not on_lots.all():
        reserves = model.with_reserves(lots)[len(lots) :][jobs.line]
        tallest = np.flatnonzero((lots + _one_more(model)) * model.space_per_unit > reserves)
        row_of, job = np.append(row_of, np.full(len(tallest), row[~on_lots][0])), np.append(job, tallest)
    pairs = np.unique((row_of * len(jobs.table) + jobs.product[job])[suspects[job]])
    return [divmod(pair, len(jobs.table)) for pair in pairs.tolist()]


def alternatives(model: Formulation, profit: float) -> tuple[Alternative, ...]:
    unaided: dict[Literal["cut_first_lots", "run_late"], Floats] = {
        "cut_first_lots": _cut_first_lots(model),
        "run_late": model.upper,
    }
    scored = {name: evaluate_lots(model, lots) for name, lots in unaided.items()}
    return tuple(
        Alternative(name, each.profit, profit - each.profit, each.broken) for name, each in scored.items()
    )


def _cut_first_lots(model: Formulation) -> Floats:
    """Each lot in turn gives up as much as it takes to end on time."""
    jobs = model.jobs
    time_to_cut = jobs.along_lines(np.add, (jobs.lot - model.lower) / jobs.rate)
    cut_before = time_to_cut - (jobs.lot - model.lower) / jobs.rate
    cut = np.maximum(model.uncut_delay - cut_before, 0.0) * jobs.rate
    lots = np.floor(jobs.lot - cut + 1e-9) if model.whole_units else jobs.lot - cut
    return np.clip(lots, model.lower, model.upper)
