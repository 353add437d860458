"""Shadow prices: the duals of the fractional program at a plan."""

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.convex import ConvexSolver

_MOST_ROWS_TO_LOOSEN = 8
_MOST_LOTS_TO_LOOSEN = 200
_NUDGE = 1e-5


def shadow_prices(model: Formulation, lots: Floats, binds: Flags, deadline: Deadline) -> Floats | None:
    """What one more unit of each constraint is worth; 0 unless it `binds`. None if time ran out."""
    constraints = model.constraints
    binding = np.flatnonzero(binds & constraints.can_bind)
    prices = np.zeros(constraints.shape[0])
    if not len(binding):
        return prices
    program = model.program(float(model.loss(lots)), whole=False)
    x = program.point(lots, model.delays(lots))
    # Where two limits bind at once a dual is not unique. Loosening one picks the worth of more of it.
    one_by_one = len(binding) <= _MOST_ROWS_TO_LOOSEN and len(lots) <= _MOST_LOTS_TO_LOOSEN
    for rows in binding[:, None] if one_by_one else [binding]:
        loosened = program.loosened(rows[0], _NUDGE * constraints.size[rows[0]]) if one_by_one else program
        found = ConvexSolver(loosened, 1e-10 if one_by_one else 1e-6).descend(x, deadline, least_gain=1e-5)
        if found is None or deadline.passed:
            return None
        # What is left of a dual that is really zero shrinks with the tolerance.
        prices[rows] = program.shadow_prices(np.where(found.duals > 1e-9, found.duals, 0.0))[rows]
    return prices
