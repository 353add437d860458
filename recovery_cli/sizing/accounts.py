"""Lots in the listed order, on their way to the evaluator and back."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.plan import Plan
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.instance import NEGLIGIBLE
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.formulation import Formulation

_MOST_ROUNDING = 1e-3


def evaluate_lots(model: Formulation, lots: Floats, shadow_prices: Floats | None = None) -> Evaluation:
    evaluation = evaluate_lineup(model.instance, listed_lineup(model.instance, lots))
    if shadow_prices is None:
        return evaluation
    priced = [
        replace(row, shadow_price=price * row.binding)
        for row, price in zip(evaluation.constraints, shadow_prices.tolist(), strict=False)
    ]
    return replace(evaluation, constraints=(*priced, *evaluation.constraints[len(priced) :]))


def lots_of(model: Formulation, plan: Plan) -> Floats:
    """The lots that ship, one for each job."""
    return lots_in(model, lineup_of(model.instance, plan))


def lots_in(model: Formulation, lineup: Lineup) -> Floats:
    """The lots that ship, one for each job, rid of the float error of adding the made units back."""
    lots: Floats = np.bincount(lineup.job, lineup.quantity, len(model.jobs)) + model.jobs.produced
    meant = np.rint(lots) if model.whole_units else model.upper
    return np.where(np.abs(lots - meant) <= 1e-15 * model.upper, meant, lots)


def is_cut(model: Formulation, lots: Floats) -> Flags:
    return model.upper - lots > (0.0 if model.whole_units else NEGLIGIBLE * model.upper)


def binding_rows(model: Formulation, lots: Floats) -> Flags:
    """With whole units a row binds if it has no room for the next unit of some lot.

    Rounding many lots leaves more than that of a plant-wide row unused, so there a unit of each counts.
    """
    constraints, slack = model.constraints, model.slack(lots)
    next_unit = np.zeros(len(slack))
    if model.whole_units:
        rise = is_cut(model, lots).astype(float)
        point = model.with_reserves(lots)
        rise = (model.with_reserves(lots + rise) - point)[constraints.column]
        use = np.maximum(constraints.value * rise, -constraints.value)
        np.maximum.at(next_unit, constraints.row, use)
        rounding = np.minimum(
            np.bincount(constraints.row, use, len(slack)), _MOST_ROUNDING * constraints.size
        )
        next_unit = np.maximum(next_unit, np.where(constraints.line == PLANT_WIDE, rounding, 0.0))
    tight = slack <= NEGLIGIBLE * constraints.size
    return (slack >= -constraints.tolerance) & (tight | (slack < next_unit - constraints.tolerance))
