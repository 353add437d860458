"""What each limit is worth to a plan that only sizes lots, and which of them cost sales."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.planning.reasons.lots.baseline import Baseline
from recovery_cli.planning.reasons.lots.easing import try_limits
from recovery_cli.planning.reasons.lots.shortfalls import shortfalls_at_the_margin
from recovery_cli.planning.reasons.lots.unit_shortfalls import shortfalls_by_unit
from recovery_cli.planning.result import Easing, Shortfall
from recovery_cli.solvers.base import ONE_CENT, Deadline
from recovery_cli.solvers.exact.prices import shadow_prices

_WIDEST_GAP_TO_PRICE = 0.01


def marginal_prices(base: Baseline, from_solve: Floats | None, deadline: Deadline) -> Floats | None:
    """For each of the formulation's constraints, with fractional lots. None if they are not known."""
    if base.least_loss is None:
        return None
    if from_solve is not None:
        return from_solve * base.binding
    # Prices read off a plan that may be far from the best would say little.
    if base.evaluation.loss - base.least_loss > _WIDEST_GAP_TO_PRICE * abs(base.evaluation.loss) + ONE_CENT:
        return None
    return shadow_prices(base.model, base.lots, base.binding, deadline)


def limits_and_causes(
    base: Baseline, prices: Floats | None, deadline: Deadline
) -> tuple[Evaluation, tuple[Shortfall, ...], tuple[Easing, ...]]:
    """From the prices at the margin. The evaluation has them as they hold for the lots that can be made."""
    model = base.model
    tested = try_limits(base, prices, deadline) if model.whole_units and base.least_loss is not None else None
    if tested is not None:
        prices = tested.prices
    elif prices is not None and model.whole_units:
        # A limit that fractions would not miss can still keep out a whole unit.
        prices = np.where(base.binding & model.constraints.can_bind & (prices == 0), np.nan, prices)

    if base.is_coarse and base.is_small:
        shortfalls = shortfalls_by_unit(base, tested.lifted if tested else {})
    else:
        shortfalls = shortfalls_at_the_margin(base, prices)
    evaluation = base.evaluation if prices is None else _priced(base, prices)
    return evaluation, shortfalls, tested.easings if tested else ()


def _priced(base: Baseline, prices: Floats) -> Evaluation:
    """A limit that is worth easing holds the plan back, even if it has room for one more unit."""
    priced = {
        row.name: Constraint(
            row.kind, row.subject, row.slack, row.binding or price > 0, price if price >= 0 else None
        )
        for row, price in zip(base.limits, prices.tolist(), strict=True)
    }
    constraints = tuple(priced.get(row.name, row) for row in base.evaluation.constraints)
    return replace(base.evaluation, constraints=constraints)
