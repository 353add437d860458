"""Proven reasons why no plan exists, whatever the levers do."""

import numpy as np

from recovery_cli.core.wording import at_least
from recovery_cli.model.instance import Instance
from recovery_cli.solvers.search.dead_ends import dead_ends
from recovery_cli.solvers.search.kernel.state import State
from recovery_cli.solvers.search.packing import usable_shifts


def clashes(instance: Instance, state: State) -> list[str]:
    """Each looks only at the least that must be made, so finding none does not mean that there is a plan."""
    jobs, search, products = state.jobs, state.search[0], state.products
    count = len(products)
    least = np.bincount(jobs["product"], jobs["least"], count)
    promised = np.maximum(products["needed"] - least, 0.0)
    found = list(dead_ends(instance, state))
    unit_spend = np.zeros(count)
    unit_spend[jobs["product"]] = jobs["unit_spend"]
    cause = (
        "the fill rates" if promised.any() or instance.jobs.min_fill_rate.any() else "the units already made"
    )
    if (over := unit_spend @ (least + promised) - search["budget"]) > 0:
        needed = at_least(over + (instance.problem.budget or 0))
        found.append(f"budget clashes with {cause}: the budget must be at least {needed}")
    if (taken := (jobs["unit_space"] * jobs["made"]).max(initial=0.0)) > search["space_limit"]:
        found.append(
            f"space clashes with the units already made: the space must be at least {at_least(taken)}"
        )

    time_per_unit = np.zeros(count)
    time_per_unit[jobs["product"]] = ~jobs["may_move"] / instance.jobs.rate
    home = np.zeros(count, int)
    home[jobs["product"]] = jobs["home"]
    to_make = least + promised - np.bincount(jobs["product"], jobs["base"], count)
    work = np.bincount(home, to_make * time_per_unit, len(state.lines))
    worked = np.zeros(len(instance.shifts), bool)
    worked[usable_shifts(instance)] = True
    lines, clocks = instance.lines, instance.line_clocks(worked)
    for line in np.flatnonzero(np.isfinite(lines.next_start)).tolist():
        in_hand = lines.next_start[line] - lines.downtime[line]
        if line in clocks and in_hand >= 0:
            in_hand = clocks[line].line_time(lines.next_start[[line]], with_shifts=True)[0]
        if (short := work[line] - in_hand) > 4 * state.lines["tolerance"][line]:
            name, must = (
                lines.names[line],
                f"making only what {cause} need" if work[line] else "making nothing",
            )
            found.append(
                f"schedule:{name} cannot be met: even {must}, line {name} ends at least "
                f"{instance.problem.clock.duration(short)} behind, so it needs more recovery cycles"
            )
    return found
