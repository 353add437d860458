"""The explanation of a plan that only sizes lots."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.lot_reasons.baseline import Baseline
from recovery_cli.planning.lot_reasons.easing import try_limits
from recovery_cli.planning.lot_reasons.shortfalls import shortfalls_at_the_margin
from recovery_cli.planning.lot_reasons.unit_shortfalls import shortfalls_by_unit
from recovery_cli.planning.lot_reasons.what_if import what_if
from recovery_cli.planning.result import Alternative, Explanation
from recovery_cli.sizing.accounts import lots_in
from recovery_cli.sizing.by_hand import plans_by_hand
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.prices import shadow_prices

_WIDEST_GAP_TO_PRICE = 0.01


def explain_lots(answer: Answer, deadline: Deadline) -> tuple[Evaluation, Explanation]:
    """The answer's evaluation with the limits' prices, and the plan's reasons.

    Prices and what-ifs take the exact solver, so a plan without a bound goes without them.
    """
    assert answer.lineup is not None and answer.evaluation is not None
    model = formulation_of(answer.instance)
    base = Baseline(model, lots_in(model, answer.lineup), answer.evaluation, answer.solution.least_loss)
    prices = savings = tested = None
    if base.least_loss is not None:
        if answer.solution.shadow_prices is not None:
            prices = answer.solution.shadow_prices * base.binding
        # Prices read off a plan that may be far from the best would say little.
        elif (
            base.evaluation.loss - base.least_loss <= _WIDEST_GAP_TO_PRICE * abs(base.evaluation.loss) + 0.01
        ):
            prices = shadow_prices(model, base.lots, base.binding, deadline.share(0.6))
        savings = what_if(base, prices, deadline.share(0.6 if model.whole_units and base.is_small else 1.0))
        tested = try_limits(base, prices, deadline) if model.whole_units else None
    if tested is not None:
        prices = tested.prices
    elif prices is not None and model.whole_units:
        # A limit that fractions would not miss can still keep out a whole unit.
        prices = np.where(base.binding & model.constraints.can_bind & (prices == 0), np.nan, prices)

    if base.is_coarse and base.is_small:
        shortfalls = shortfalls_by_unit(base, tested.lifted if tested else {})
    else:
        shortfalls = shortfalls_at_the_margin(base, prices)
    explanation = Explanation(
        shortfalls, _alternatives(base), savings, easings=tested.easings if tested else ()
    )
    return base.evaluation if prices is None else _priced(base, prices), explanation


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


def _alternatives(base: Baseline) -> tuple[Alternative, ...]:
    instance, own, found = base.model.instance, base.evaluation, []
    for name, lots in plans_by_hand(base.model).items():
        scored = score(instance, listed_lineup(instance, lots))
        found.append(Alternative(name, own.ideal_profit - scored.loss, scored.loss - own.loss, scored.broken))
    return tuple(found)
