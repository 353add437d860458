"""Whether a published problem has a plan, and why not.

Its idle rows ask for large lots and the others for small ones, so it takes a linear program to tell.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from recovery_cli.model.formulation import Formulation
from recovery_cli.model.types import Floats, Indices
from recovery_cli.model.wording import at_least, cycles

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
    if (lots := _evenly_cut(model)) is not None:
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


def _evenly_cut(model: Formulation) -> Floats | None:
    """Cutting every lot by one share often leaves room enough, and spares loading the LP solver."""
    shares, size = np.linspace(0, 1, 201)[:, None], model.constraints.size
    room = ((1 - shares) * model.slack(model.lower) + shares * model.slack(model.upper)) / size
    best = int(room.min(axis=1).argmax())
    rounding = 2 / max(float(model.upper.min()), 1.0) if model.whole_units else 0.0
    lots: Floats = model.lower + shares[best] * (model.upper - model.lower)
    return lots if room[best].min() > _ROOM_ENOUGH + rounding else None


def _least_excess(model: Formulation, elastic: Floats) -> Any:
    """Minimises how far the `elastic` rows are broken, as a share of their size, while the rest hold."""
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
        remedies.append(f"the plant needs at least {cycles(count)}")
    remedy = ", or ".join(remedies) or "no one limit or longer window would do; try `constraints: bounds`"
    return [f"{', '.join(names)} cannot be met{' together' * (len(names) > 1)}: {remedy}"]


def _cycles_needed(model: Formulation) -> int | None:
    now, products = model.jobs.cycles, len(model.problem.products)
    for count in range(now + 1, now + 1 + min(_MOST_EXTRA_CYCLES, _MOST_LOTS_TO_TRY // (products * now))):
        longer = model.with_cycles(count)
        if longer.meets_constraints(longer.anchor):
            return count
    return None
