"""What the exact solver and the explanations ask of the interior-point method."""

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.rounding import round_lots, settle, whole_reserves
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.incumbent import Incumbent
from recovery_cli.solvers.exact.own_lines.interior_point import Iterate, minimise
from recovery_cli.solvers.exact.own_lines.program import OwnLinesProgram

_TOLERANCE = 1e-8
"""At 1e-7, one plant in thirty is left with lots that are a hair short of full."""
_ROUGH_TOLERANCE = 3e-6
_ACCURACY = 3e-5
_ROUNDING_WORTH_MENDING = 5e-5


def relax(incumbent: Incumbent, deadline: Deadline, near: Floats | None = None) -> bool:
    """Gives the incumbent a plan, a bound and prices. False if Clarabel should try for better.

    It takes fewer steps from `near`, the lots of a plan for nearly the same figures.
    """
    model = incumbent.model
    program = OwnLinesProgram(model)
    start = None if near is None else program.point(near)
    if (ending := minimise(program, _TOLERANCE, deadline.share(0.85), start)) is None:
        return False
    found, surest = ending
    line_bounds, price_of_limits = program.line_bounds(surest.x, surest.duals)
    own_bounds, own_price = program.line_bounds(found.x, found.duals)
    lots, bound = _settled(program, found), float(line_bounds.sum()) - price_of_limits
    fractional_loss = program.loss(found.x) if model.whole_units else float(model.loss(lots))
    reserves = whole_reserves(model, lots) if model.whole_units else None
    incumbent.offer(round_lots(model, lots, reserves) if model.whole_units else lots)
    incumbent.prove(bound)
    incumbent.line_bounds = line_bounds
    if reserves is not None and incumbent.loss - fractional_loss > incumbent.allowed_gap(
        _ROUNDING_WORTH_MENDING
    ):
        # With each line's room fixed at a whole lot, what no longer fits can move to other cycles.
        program.free_at_least(model.with_reserves(model.upper)[len(lots) :] - reserves)
        if (refitted := minimise(program, _ROUGH_TOLERANCE, deadline.share(0.7))) is not None:
            incumbent.offer(round_lots(model, _settled(program, refitted.best), reserves))
    allowed = incumbent.allowed_gap(_ACCURACY)
    if abs(fractional_loss - (own_bounds.sum() - own_price)) <= allowed:
        incumbent.shadow_prices = program.shadow_prices(found.duals * (found.duals > found.slack))
    return abs(fractional_loss - bound) <= allowed


def best_lots(model: Formulation, deadline: Deadline) -> Floats | None:
    """The best fractional lots, to a few digits."""
    program = OwnLinesProgram(model)
    ending = minimise(program, _ROUGH_TOLERANCE, deadline)
    return None if ending is None else _settled(program, ending.best)


def _settled(program: OwnLinesProgram, found: Iterate) -> Floats:
    """Lots that are exactly at their bounds, unless mending what that breaks would cost too much."""
    model, loss = program.model, program.loss(found.x)
    lots = model.repair(program.lots(found.x, found.tight))
    if model.loss(lots) <= loss + _ROUGH_TOLERANCE * abs(loss):
        return lots
    return min(
        lots, settle(model, program.lots(found.x, found.slack < 0)), key=lambda each: float(model.loss(each))
    )
