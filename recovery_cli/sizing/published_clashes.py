"""Whether a published problem has a plan, and why not.

Its idle rows ask for large lots and the others for small ones, so it takes a linear program to tell.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.wording import at_least, counted
from recovery_cli.sizing.formulation import Formulation

_RATIOS = (1.0, 0.99, 0.98, 0.96, 0.94, 0.92, 0.9, 0.85, 0.8, 0.7, 0.5)
_ROOM_ENOUGH = 1e-3
_MOST_EXTRA_CYCLES = 60
_MOST_LOTS_TO_TRY = 200_000


@dataclass(frozen=True, eq=False)
class Roomiest:
    lots: Floats
    """A plan with slack in every constraint, or else the one whose tightest has the most."""
    clashing: Indices
    """Rows that are proven not to hold together."""


def roomiest_plan(model: Formulation) -> Roomiest:
    constraints = model.constraints
    if model.meets_constraints(model.lower) or (model.lower > model.upper).any():
        return Roomiest(model.lower, np.zeros(0, int))
    if (lots := _tapered(model)) is not None:
        return Roomiest(lots, np.zeros(0, int))
    found = _least_excess(model, np.ones(constraints.shape[0]))
    if found.x is None:
        return Roomiest(model.lower, np.zeros(0, int))
    # The duals weigh the rows into one. If no lots at all meet that one, that is the proof.
    weights = np.maximum(-found.ineqlin.marginals, 0.0) / constraints.size
    combined = weights @ constraints.matrix
    least = np.minimum(combined * model.lower, combined * model.upper).sum()
    proven = least > weights @ (constraints.reachable_limit + constraints.tolerance)
    lots = np.clip(model.lower + found.x[:-1] * (model.upper - model.lower), model.lower, model.upper)
    return Roomiest(lots, np.flatnonzero((weights > 0) & proven))


def _tapered(model: Formulation) -> Floats | None:
    """Lots that grow by one ratio towards the ideal often leave room enough, which spares the LP solver."""
    cycles_left = model.jobs.cycles - model.jobs.cycle

    def lots_at(ratio: float) -> Floats:
        return np.maximum(ratio**cycles_left * model.upper, model.lower)

    def room(lots: Floats) -> float:
        return float((model.slack(lots) / model.constraints.size).min())

    best = max(map(lots_at, _RATIOS), key=room)
    rounding = 2 / max(float(model.upper.min()), 1.0) if model.whole_units else 0.0
    return best if room(best) > _ROOM_ENOUGH + rounding else None


def _least_excess(model: Formulation, elastic: Floats) -> Any:
    """Minimises how far the `elastic` rows are broken, as a share of their size, while the rest hold."""
    from scipy import sparse
    from scipy.optimize import linprog

    constraints = model.constraints
    rows = sparse.diags_array(1 / constraints.size) @ constraints.matrix
    rows = sparse.hstack([rows @ sparse.diags_array(model.upper - model.lower), -elastic[:, None]])
    limit = (constraints.reachable_limit - constraints.usage(model.lower)) / constraints.size
    cost = np.append(np.zeros(len(model.lower)), 1.0)
    return linprog(cost, rows, limit, bounds=[(0, 1)] * len(model.lower) + [(-1, None)])


def published_clashes(model: Formulation, roomiest: Roomiest) -> list[str]:
    constraints, jobs = model.constraints, model.jobs
    if len(overfull := np.flatnonzero(model.lower > model.upper)):
        return [
            f"lot:{model.problem.products[jobs.product[job]].name} allows no whole lot between "
            f"{model.jobs.produced[job]:g} and {jobs.lot[job]:g}: set whole_units to false"
            for job in overfull
        ]
    if not len(roomiest.clashing):
        return []
    names = [constraints.names[row] for row in roomiest.clashing]
    remedies = []
    for row, name in zip(roomiest.clashing, names, strict=True):
        if name in ("budget", "space"):
            found = _least_excess(model, (np.arange(constraints.shape[0]) == row).astype(float))
            if found.x is not None:
                needed = constraints.limit[row] + found.x[-1] * constraints.size[row]
                remedies.append(f"the {name} must be at least {at_least(needed)}")
    if "capacity" in names and (count := _cycles_needed(model)):
        remedies.append(f"the plant needs at least {counted(count, 'cycle')}")
    remedy = ", or ".join(remedies) or "no one limit or longer window would do; try `constraints: bounds`"
    return [f"{', '.join(names)} cannot be met{' together' * (len(names) > 1)}: {remedy}"]


def _cycles_needed(model: Formulation) -> int | None:
    now, products = model.jobs.cycles, len(model.problem.products)
    for count in range(now + 1, now + 1 + min(_MOST_EXTRA_CYCLES, _MOST_LOTS_TO_TRY // (products * now))):
        longer = model.with_cycles(count)
        if longer.meets_constraints(longer.feasible_point):
            return count
    return None
