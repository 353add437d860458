"""The constraints of the operational formulation, one function for each.

Those of the plant and its lines are always listed. Those of single lots are listed only when broken.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import NEGLIGIBLE, ROUND_OFF, SAME, TOLERANCE
from recovery_cli.model.costs import unit_costs, units_shipped
from recovery_cli.model.forbidden import forbidden_changeovers
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing import rules
from recovery_cli.model.timing.runs import Timing
from recovery_cli.model.timing.tools import tool_overlaps

_MOST_ROUNDING = 1e-3


@dataclass(frozen=True, slots=True)
class Constraint:
    """The slack is money for `budget`, space for `space`, time for `schedule`, `tool` and `idle`, and units
    of product for the rest. Below 0 the constraint is broken.
    """

    name: str = field(init=False)
    """The kind, and any subject after a colon: `budget`, `schedule:press`."""
    kind: str
    subject: str
    """The line, product, order or cycle that it is about. Empty for a limit of the whole plant."""
    slack: float
    binding: bool
    shadow_price: float | None = None
    """What one more unit of slack would save, at the margin."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", constraint_name(self.kind, self.subject))

    @property
    def broken(self) -> bool:
        return self.slack < 0


def constraint_name(kind: str, subject: str) -> str:
    return f"{kind}:{subject}" if subject else kind


def constraints_of(instance: Instance, timing: Timing) -> list[Constraint]:
    units = units_shipped(instance, timing)
    rise, finishing = next_units(instance, units), timing.finishing
    return [
        *_schedule(instance, timing, rise),
        *_budget(instance, units, rise),
        *_space(instance, finishing, rise),
        *_fill_rates(instance, units),
        *lot_bounds(instance, finishing, units),
        *_order_rules(instance, timing, units),
        *_lot_rules(instance, finishing),
        *(
            _of_lines_alone(instance, timing)
            if timing.placement is None
            else _of_tied_lines(instance, timing, units)
        ),
    ]


def largest_lots(instance: Instance) -> Floats:
    """Per job."""
    quantity = instance.jobs.quantity
    return np.floor(quantity * (1 + ROUND_OFF)) if instance.problem.whole_units else quantity


def is_cut(instance: Instance, units: Floats) -> Flags:
    """Per job, whether it ships less than it could, beyond the noise of the arithmetic."""
    largest = largest_lots(instance)
    return largest - units > (0.0 if instance.problem.whole_units else NEGLIGIBLE * largest)


def next_units(instance: Instance, units: Floats) -> Floats:
    """Per job, 1 if it could make one more whole unit, else 0."""
    return (is_cut(instance, units) & instance.problem.whole_units).astype(float)


def judged(
    kind: str, subjects: Sequence[str], slack: Floats, size: Floats, next_unit: Floats
) -> list[Constraint]:
    """`size` is that of a constraint's terms. It binds if it has no room for `next_unit`."""
    # Twice a solver's tolerance, as it adds the same terms in another order.
    tolerance = 2 * TOLERANCE * size
    slack = np.where(np.abs(slack) <= tolerance, 0.0, slack)
    binding = (slack >= 0) & ((slack <= NEGLIGIBLE * size) | (slack < next_unit - tolerance))
    return [Constraint(kind, *each) for each in zip(subjects, slack.tolist(), binding.tolist(), strict=True)]


def plant_wide(
    kind: str, slack: float, size: float, next_unit: Floats, subject: str = ""
) -> list[Constraint]:
    """Rounding many lots leaves more than one unit's room unused, so here a unit of each counts."""
    room = max(next_unit.max(initial=0.0), min(next_unit.sum(), _MOST_ROUNDING * size))
    return judged(kind, [subject], np.array([slack]), np.array([size]), np.array([room]))


def _schedule(instance: Instance, timing: Timing, rise: Floats) -> list[Constraint]:
    jobs, lines, lineup, by_line = instance.jobs, instance.lines, timing.lineup, timing.by_line
    rotating = np.flatnonzero(lines.next_product != NOTHING)
    deadline = lines.next_start[rotating]
    in_hand = timing.line_time.of(deadline, rotating, with_shifts=True)
    in_hand += np.minimum(deadline - lines.downtime[rotating], 0.0) - timing.closing.time[rotating]
    slack = in_hand - by_line.reduce(np.maximum, timing.line_end)[rotating]

    work = instance.jobs_by_line.reduce(np.add, jobs.quantity / jobs.rate)[rotating]
    size = work + 0.01 * (np.abs(deadline) + lines.downtime[rotating])
    # In the listed order a line waits only once it has caught up, so all its waiting is time to spare.
    strays = by_line.reduce(
        np.add, 1.0 * (lineup.job != instance.jobs_by_line.first[lineup.line] + by_line.position)
    )
    as_listed = ((strays == 0) & (by_line.count == instance.jobs_by_line.count))[rotating]
    as_listed &= ~np.isin(rotating, list(timing.line_time.clocks)) & (slack >= -2 * TOLERANCE * size)
    busy = by_line.reduce(np.add, timing.setups.time + timing.line_end - timing.line_start)[rotating]
    slack = np.where(as_listed, in_hand - busy, slack)

    home, moved_end = jobs.line[lineup.job], np.full(len(lines), -np.inf)
    np.maximum.at(moved_end, home[home != lineup.line], timing.end[home != lineup.line])
    slack = np.minimum(slack, deadline - moved_end[rotating])
    next_unit = instance.jobs_by_line.reduce(np.maximum, rise / jobs.rate)[rotating]
    return judged("schedule", [lines.names[line] for line in rotating.tolist()], slack, size, next_unit)


def _budget(instance: Instance, units: Floats, rise: Floats) -> list[Constraint]:
    if (budget := instance.problem.budget) is None:
        return []
    jobs = instance.jobs
    cost = unit_costs(instance.column)["production"][jobs.product]
    return plant_wide(
        "budget", budget - float(cost @ (units - jobs.shipped)), float(cost @ jobs.quantity), cost * rise
    )


def _space(instance: Instance, timing: Timing, rise: Floats) -> list[Constraint]:
    if (space := instance.problem.space) is None:
        return []
    of_runs, of_jobs = units_held(instance, timing)
    now = space_reserved(instance, timing, of_runs, of_jobs)
    larger = space_reserved(instance, timing, of_runs + rise[timing.lineup.job], of_jobs)
    return plant_wide("space", space - now.sum(), space_for_whole_jobs(instance), larger - now)


def units_held(instance: Instance, timing: Timing) -> tuple[Floats, Floats]:
    """What each run holds as it ends; and per job without a run, the units already made."""
    made, lineup = instance.jobs.made, timing.lineup
    return lineup.quantity + timing.is_first * made[lineup.job], made * (timing.by_job.count == 0)


def space_reserved(instance: Instance, timing: Timing, of_runs: Floats, of_jobs: Floats) -> Floats:
    """Per line, room for the most that it holds at once, given units as from `units_held`."""
    unit_space = instance.column("unit_space")[instance.jobs.product]
    by_runs = timing.by_line.reduce(np.maximum, unit_space[timing.lineup.job] * of_runs)
    alone = instance.jobs_by_line.reduce(np.maximum, unit_space * of_jobs)
    return np.maximum(np.maximum(by_runs, alone), instance.lines.reserved)


def space_for_whole_jobs(instance: Instance) -> float:
    """What the lines reserve if every job is made at home, in one run."""
    taken = instance.column("unit_space")[instance.jobs.product] * instance.jobs.quantity
    return float(np.maximum(instance.jobs_by_line.reduce(np.maximum, taken), instance.lines.reserved).sum())


def _fill_rates(instance: Instance, units: Floats) -> list[Constraint]:
    jobs, products, rate = instance.jobs, instance.problem.products, instance.column("min_fill_rate")
    promised = np.flatnonzero(rate > 0)
    if instance.problem.orders or not len(promised):
        return []
    wanted, made = (
        np.bincount(jobs.product, each, len(rate)).astype(float)[promised] for each in (jobs.quantity, units)
    )
    names = [products[index].name for index in promised.tolist()]
    return judged(
        "fill_rate",
        names,
        made - rate[promised] * wanted,
        wanted,
        np.full(len(names), float(instance.problem.whole_units)),
    )


def _broken(
    kind: str, instance: Instance, job: Indices, slack: Floats, tolerance: float
) -> Iterator[Constraint]:
    """The worst breach of each product, given a slack for each of these jobs."""
    breach = slack < -tolerance * instance.jobs.quantity[job]
    worst = np.zeros(len(instance.problem.products))
    np.minimum.at(worst, instance.jobs.product[job[breach]], slack[breach])
    for product in np.flatnonzero(worst).tolist():
        yield Constraint(kind, instance.problem.products[product].name, worst.item(product), binding=False)


def lot_bounds(instance: Instance, timing: Timing, units: Floats) -> Iterator[Constraint]:
    jobs, lineup = instance.jobs, timing.lineup
    slack = np.minimum(timing.per_job(lineup.quantity, np.minimum), jobs.quantity - units)
    yield from _broken("lot", instance, np.arange(len(jobs)), slack, TOLERANCE)
    if instance.problem.whole_units:
        total = (jobs.made + jobs.shipped)[lineup.job] + timing.made_so_far
        yield from _broken("whole_units", instance, lineup.job, -np.abs(total - np.rint(total)), TOLERANCE)


def _order_rules(instance: Instance, timing: Timing, units: Floats) -> Iterator[Constraint]:
    jobs, orders = instance.jobs, instance.problem.orders
    if not orders:
        return
    lacking = units - jobs.quantity, units - jobs.min_fill_rate * jobs.quantity
    further, is_begun = rules.units_in_further_runs(instance, timing.lineup), units > 0
    if timing.placement is not None:
        is_begun = rules.is_begun(instance, timing.lineup, timing.placement)
        is_bound = ~rules.going_without(instance, timing.placement, units)
        lacking = lacking[0] * is_bound, lacking[1] * is_bound
    in_one = np.where(further > 0, np.minimum(lacking[0], 0.0) - further, lacking[0])
    slacks = {"fill_rate": lacking[1], "partial": np.where(jobs.partial | ~is_begun, 0.0, in_one)}
    for kind, slack in slacks.items():
        for job in np.flatnonzero(slack < -SAME * jobs.quantity).tolist():
            yield Constraint(kind, orders[jobs.order[job]].name, slack.item(job), binding=False)


def _lot_rules(instance: Instance, timing: Timing) -> Iterator[Constraint]:
    jobs, lineup = instance.jobs, timing.lineup
    if not (instance.column("min_lot").any() or instance.lot_multiple.any()):
        return
    making = lineup.quantity > SAME * jobs.quantity[lineup.job]
    job = lineup.job[making]
    product, quantity = jobs.product[job], jobs.quantity[job]
    counted = lineup.quantity[making] + timing.is_first[making] * jobs.made[job]
    least = np.minimum(instance.column("min_lot")[product], quantity)
    yield from _broken("min_lot", instance, job, counted - least, SAME)

    total, multiple = (
        (jobs.made + jobs.shipped)[job] + timing.made_so_far[making],
        instance.lot_multiple[product],
    )
    nearest = multiple * np.rint(total / np.where(multiple > 0, multiple, 1.0))
    off = np.minimum(np.abs(total - nearest), np.abs(total - quantity)) * (multiple > 0)
    yield from _broken("lot_multiple", instance, job, -off, SAME)


def _of_lines_alone(instance: Instance, timing: Timing) -> Iterator[Constraint]:
    counts = forbidden_changeovers(instance, timing.lineup)
    for line in np.flatnonzero(counts).tolist():
        yield Constraint("changeover", instance.lines.names[line], -float(counts[line]), binding=False)
    if instance.column("one_tool").any():
        for product, overlap in tool_overlaps(instance, timing):
            yield Constraint("tool", instance.problem.products[product].name, -overlap, binding=False)


def _of_tied_lines(instance: Instance, timing: Timing, units: Floats) -> Iterator[Constraint]:
    assert timing.placement is not None
    left, names = (
        rules.material_left(instance, timing.placement),
        [m.name for m in instance.problem.materials],
    )
    yield from judged(
        "material", names, left, timing.placement.floor.used + np.abs(left), rules.next_uses(instance, units)
    )
    for kind, subject, slack in rules.breaches(instance, timing.lineup, timing.placement, units):
        yield Constraint(kind, subject, slack, binding=False)
