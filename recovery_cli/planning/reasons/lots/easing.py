"""What easing each limit saves where lots are whole, found by solving again.

The price that fractional lots give can be wrong either way. A limit may be worth nothing until it has room
for a whole unit, or keep out a whole unit that a fraction of would not miss it.
"""

import math
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import SAME
from recovery_cli.planning.reasons.lots.baseline import Baseline, Retrial
from recovery_cli.planning.result import Easing
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.solvers.base import ONE_CENT, OPTIMAL_GAP, Deadline

_MOST_LIMITS = 25
_GAP_FOR_A_WITNESS = 1e-3


@dataclass(frozen=True, eq=False)
class TriedLimits:
    prices: Floats
    """For each constraint; NaN where it is not known."""
    easings: tuple[Easing, ...]
    lifted: dict[int, Floats]
    """For each constraint whose lifting saves money, the best lots found without it."""


def try_limits(base: Baseline, margins: Floats | None, deadline: Deadline) -> TriedLimits | None:
    """`margins` are the prices with fractional lots. None where there are too many solves to make."""
    if not base.is_small or len(rows := _suspects(base)) > _MOST_LIMITS:
        return None
    prices, easings, lifted = np.zeros(len(base.binding)), [], {}
    if len(doubtful := _doubtful(base, rows, deadline.share(0.3))) + len(rows) <= _MOST_LIMITS:
        rows = np.append(rows, doubtful)
    else:
        prices[doubtful] = np.nan
    for done, row in enumerate(rows.tolist()):
        turn = deadline.share(min(1.0, 3 / (len(rows) - done)))
        # With fine lots the price at the margin stands, once any plan shows that the limit costs money.
        margin = 0.0 if margins is None or base.is_coarse else margins[row]
        found = _eased(base, row, math.inf, turn, _GAP_FOR_A_WITNESS if margin else OPTIMAL_GAP)
        if margin and not _helps(base, found):
            found = _eased(base, row, math.inf, turn, OPTIMAL_GAP)
        name = base.limits[row].name
        if found.lots is None or not _helps(base, found):
            prices[row] = 0.0 if found.proven else np.nan
            easings += [Easing(name, 0.0, 0.0, proven=True)] * bool(found.proven and base.binding[row])
            continue
        prices[row] = margin or np.nan
        if found.proven or found.saving >= ONE_CENT:
            lifted[row] = found.lots
        if not margin and found.saving >= ONE_CENT:
            amount, found = _first_useful_step(base, row, found, turn)
            prices[row] = found.saving / amount
            easings.append(Easing(name, amount, found.saving, found.proven))
    return TriedLimits(prices, tuple(easings), lifted)


def _suspects(base: Baseline) -> Indices:
    """The limits that bind, and the budget and space if they nearly do: units can move several at a time."""
    model, constraints = base.model, base.model.constraints
    more = np.minimum(base.lots + model.jobs.cycles, model.upper)
    near = (constraints.line == PLANT_WIDE) & (model.slack(more) < -constraints.tolerance)
    return np.flatnonzero((base.binding | near & base.is_coarse) & constraints.can_bind)


def _doubtful(base: Baseline, suspects: Indices, deadline: Deadline) -> Indices:
    """The other limits, unless lifting them all at once is proven to save nothing.

    One with room to spare can still keep out a quite different plan, as when a unit of one product would
    take the place of several of another.
    """
    model = base.model
    unasked = model.constraints.can_bind.copy()
    unasked[suspects] = False
    others = np.flatnonzero(unasked)
    if not len(others) or not base.cut.any() or (model.is_convex and not base.is_coarse):
        return others[:0]
    for row in others.tolist():
        model = model.eased(row, math.inf)
    found = base.solve_again(model, deadline, base.lots, OPTIMAL_GAP)
    return others[:0] if found.proven and not _helps(base, found) else others


def _eased(base: Baseline, row: int, amount: float, deadline: Deadline, gap: float) -> Retrial:
    return base.solve_again(base.model.eased(row, amount), deadline.share(0.6), base.lots, gap)


def _helps(base: Baseline, found: Retrial) -> bool:
    """A better plan shows nothing unless it needs the room."""
    model = base.model
    if found.lots is None or model.meets_constraints(found.lots):
        return False
    return bool(model.loss(found.lots) <= model.loss(base.lots) - ONE_CENT)


def _first_useful_step(
    base: Baseline, row: int, lifted: Retrial, deadline: Deadline
) -> tuple[float, Retrial]:
    """A round amount if that saves money, or else a small one that does."""
    assert lifted.lots is not None
    model = base.model
    kind = base.limits[row].kind
    enough = -float(model.slack(lifted.lots)[row])
    units = np.eye(len(base.lots))
    short = -model.slack(np.vstack([base.lots + units[base.cut], base.lots - units]))[:, row]
    next_unit = float(short[short > model.constraints.tolerance[row]].min(initial=enough))
    hour = model.problem.clock.hour
    usual = {"budget": _rounded_up(next_unit), "schedule": hour, "idle": hour}.get(kind, 1.0)
    larger = {_rounded_up(each) for each in (next_unit, math.sqrt(next_unit * enough))}
    for amount in [usual, *sorted(each for each in larger if usual < each < enough)]:
        found = lifted if amount >= enough else _eased(base, row, amount, deadline, OPTIMAL_GAP)
        if found.saving >= ONE_CENT and _helps(base, found):
            return amount, found
    return _rounded_up(enough), lifted


def _rounded_up(amount: float) -> float:
    """To three digits, so that the amount as printed is enough."""
    digits = 2 - math.floor(math.log10(amount))
    return round(math.ceil(amount * 10.0**digits - SAME) / 10.0**digits, digits)
