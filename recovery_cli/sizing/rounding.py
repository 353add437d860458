"""Turns fractional lots into whole ones that still meet the constraints."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import NEGLIGIBLE, ROUND_OFF
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.formulation import Formulation

# From rounding to the nearest unit to always rounding a cut up, which can break no upper limit.
_THRESHOLDS = (0.5, 0.45, 0.35, 0.2, 1e-3, 1e-7, 0.0)
_NEARLY_WHOLE = 1e-4


def whole_reserves(model: Formulation, lots: Floats) -> Floats | None:
    """Room on each line for a whole largest lot, within the space. None where space cannot bind."""
    row, count = model.constraints.of_kind("space"), len(model.jobs)
    if model.space_per_unit is None or not model.constraints.can_bind[row].any():
        return None
    least, wanted, low, high = (
        model.with_reserves(each)[count:]
        for each in (model.feasible_point, lots, np.floor(lots), np.ceil(lots))
    )
    reserves = np.maximum(low, least)
    free = model.constraints.limit[row][0] + model.constraints.tolerance[row][0] / 4 - reserves.sum()
    extra = high - reserves
    candidates = np.flatnonzero((extra > 0) & (wanted - reserves > _NEARLY_WHOLE * extra))
    for line in candidates[np.argsort((reserves - wanted)[candidates] / extra[candidates], kind="stable")]:
        if extra[line] <= free:
            free -= extra[line]
            reserves[line] = high[line]
    return reserves


def round_lots(model: Formulation, lots: Floats, reserves: Floats | None) -> Floats:
    """Whole lots near these. They can break a constraint only in the published formulation."""
    whole, share = _best_rounding(model, lots, reserves), 0.25 / float(model.upper.max() + 1)
    # Where constraints push both ways no rounding is safe, so back away from them until one fits.
    while share < 1 and not model.meets_constraints(whole):
        share = min(2 * share, 1.0)
        whole = _best_rounding(model, lots + share * (model.feasible_point - lots), reserves)
    return whole


def _best_rounding(model: Formulation, lots: Floats, reserves: Floats | None) -> Floats:
    """Each product's running total is rounded, not each lot, so errors do not add up along a line."""
    jobs, tallest = model.jobs, model.upper
    if reserves is not None and (space := model.space_per_unit) is not None:
        fits = np.divide(reserves[jobs.line] * (1 + ROUND_OFF), space, out=tallest.copy(), where=space > 0)
        tallest = np.minimum(tallest, np.floor(fits))
    cut_so_far = (model.upper - model.repair(np.minimum(lots, tallest)))[jobs.table].cumsum(axis=1)
    cuts = np.diff(np.ceil(cut_so_far - np.array(_THRESHOLDS)[:, None, None]), axis=-1, prepend=0.0)
    candidates = np.empty((len(_THRESHOLDS), len(jobs)))
    candidates[:, jobs.table] = cuts
    candidates = np.clip(model.upper - candidates, model.lower, tallest)

    # A line that breaks a constraint of its own takes the next, safer rounding.
    constraints = model.constraints
    broken = (model.slack(candidates) < -constraints.tolerance) & (constraints.line != PLANT_WIDE)
    for index in reversed(range(len(candidates) - 1)):
        if broken[index].any():
            unsafe = np.isin(jobs.line, constraints.line[broken[index]])
            candidates[index, unsafe] = candidates[index + 1, unsafe]
    best: Floats = candidates[np.lexsort((model.loss(candidates), ~model.meets_constraints(candidates)))[0]]
    return best


def tidy(model: Formulation, lots: Floats) -> Floats:
    """A solver's lots made fit to show: within every constraint, and whole if they must be."""
    lots = settle(model, lots)
    return round_lots(model, lots, whole_reserves(model, lots)) if model.whole_units else lots


def settle(model: Formulation, lots: Floats) -> Floats:
    """Fractional lots within every constraint, and full or empty where they nearly are."""
    repaired = model.repair(lots)
    # An interior-point method stops just short of the bounds.
    near = NEGLIGIBLE * model.upper
    snapped = np.where(
        model.upper - lots < near, model.upper, np.where(lots - model.lower < near, model.lower, lots)
    )
    if np.array_equal(snapped, lots):
        return repaired
    snapped = model.repair(snapped)
    loss = model.loss(repaired)
    return snapped if model.loss(snapped) <= loss + 1e-7 * abs(loss) else repaired
