"""Why an operational problem has no plan.

The feasible point makes the least that the fill rates and the units already made allow, so whatever it
breaks, every plan breaks.
"""

import math

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.core.wording import at_least, counted, listed
from recovery_cli.sizing.formulation import Formulation

_MOST_CYCLES = 1_000_000


def operational_clashes(model: Formulation, first_delay: Floats, fill_rate: Floats) -> list[str]:
    constraints, jobs = model.constraints, model.jobs
    slack = model.slack(model.feasible_point)
    clashes = []
    for row in np.flatnonzero(slack < -constraints.tolerance):
        name, line = constraints.names[row], constraints.line[row]
        if name in ("budget", "space"):
            promised = _fill_rates(model, np.flatnonzero(fill_rate > 0))
            needed = at_least(constraints.limit[row] - slack[row])
            cause = promised or "the units already made"
            clashes.append(f"{name} clashes with {cause}: the {name} must be at least {needed}")
            continue
        first_cycle = jobs.first[line] + np.arange(jobs.plant.line_size[line])
        products = jobs.product[first_cycle]
        promised = _fill_rates(model, products[fill_rate[products] > 0])
        cause = (
            f"clashes with {promised}" if promised else f"cannot be met in {counted(jobs.cycles, 'cycle')}"
        )
        if not jobs.is_open[first_cycle[0]]:
            remedy = "has already made too much to catch up"
        elif cycles := _cycles_needed(model, first_cycle, fill_rate[products], first_delay[line]):
            remedy = f"needs at least {counted(cycles, 'cycle')}" + ", or lower fill rates" * bool(promised)
        else:
            remedy = "never catches up" + " at these fill rates" * bool(promised)
        clashes.append(f"{name} {cause}: line {jobs.plant.line_names[line]} {remedy}")
    return clashes


def _fill_rates(model: Formulation, products: Indices) -> str:
    return listed([f"fill_rate:{model.problem.products[index].name}" for index in products], most=5)


def _cycles_needed(model: Formulation, first_cycle: Indices, fill_rate: Floats, delay: float) -> int | None:
    """The shortest longer window in which the line is back on schedule, making as little as it may."""
    jobs = model.jobs
    lot, rate = jobs.lot[first_cycle], jobs.rate[first_cycle]
    idle = jobs.plant.idle[jobs.line[first_cycle[0]]]
    gain_per_cycle = idle + ((1 - fill_rate) * lot / rate).sum()
    if gain_per_cycle * _MOST_CYCLES < delay:
        return None
    # Rounding up and the units already made can only cost cycles, so start from the count without them.
    start = max(jobs.cycles + 1, math.floor(delay / gain_per_cycle) if gain_per_cycle > 0 else 0)
    for count in range(start, _MOST_CYCLES):
        made = fill_rate * lot * count
        made = np.maximum(
            np.ceil(made * (1 - FLOAT_ERROR)) if model.whole_units else made, model.lower[first_cycle]
        )
        if ((lot * count - made) / rate).sum() + idle * count >= delay * (1 - FLOAT_ERROR):
            return count
    return None
