"""Revenue and every cost. A cost is a field of `Costs` and an entry of `unit_costs` or of `charge`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.tolerances import ROUND_OFF
from recovery_cli.model.in_force.leeway import on_other_lines
from recovery_cli.model.instance import Instance, start_of
from recovery_cli.model.timing.lateness import Lateness
from recovery_cli.model.timing.runs import Timing


@dataclass(frozen=True, slots=True)
class Costs:
    setup: float
    production: float
    holding: float
    inspection: float
    rejection: float
    depreciation: float
    backorder: float
    lost_sales: float
    """The penalty for units that are not made. Their lost margin shows in the revenue."""
    overtime: float = 0.0
    moving: float = 0.0
    changes: float = 0.0
    rework: float = 0.0
    write_offs: float = 0.0


def unit_costs(column: Callable[[str], Floats]) -> dict[str, Floats]:
    """The costs of each good unit, given a way to look up a figure of its product. Every solver
    charges what is listed here."""
    good, mended = column("good_share"), column("mended_share")
    return {
        "production": column("unit_cost") / good,
        "inspection": column("inspection_cost") / good,
        "rejection": column("rejection_cost") * (1 / good - 1),
        "rework": column("rework_cost") * mended / good,
    }


def lot_earnings(instance: Instance, units: Floats) -> Floats:
    """Per job, what it earns by shipping so many units, before the costs that follow its runs."""
    earnings: Floats = instance.jobs.price * units - sum(_lot_costs(instance, units).values())
    return earnings


def _lot_costs(instance: Instance, units: Floats) -> dict[str, Floats]:
    jobs = instance.jobs
    return {
        **{name: cost[jobs.product] * units for name, cost in unit_costs(instance.column).items()},
        "holding": instance.holding_cost * units**2 / (2 * jobs.rate),
        "lost_sales": jobs.lost_sale_cost * (jobs.quantity - units),
    }


def depreciation_per_setup(instance: Instance) -> Floats:
    """Per product."""
    wear = instance.problem.depreciation
    if wear is None:
        return np.zeros(len(instance.problem.products))
    per_setup: Floats = (
        wear.a * instance.column("setup_cost") ** -wear.b * instance.column("reliability") ** wear.c
    )
    return per_setup


@dataclass(frozen=True, eq=False)
class Ledger:
    """Each entry has a figure for each job, but `overtime`, which has one for each extra shift."""

    revenue: Floats
    costs: dict[str, Floats]

    @property
    def totals(self) -> Costs:
        return Costs(**{name: float(cost.sum()) for name, cost in self.costs.items()})

    def loss_against(self, ideal: "Ledger") -> float:
        """Job by job, so that a small loss in a large plant keeps its digits."""
        dearer = sum(float((cost - ideal.costs[name]).sum()) for name, cost in self.costs.items())
        return float((ideal.revenue - self.revenue).sum()) + dearer


def units_shipped(instance: Instance, timing: Timing) -> Floats:
    """Per job, Y."""
    jobs, timing = instance.jobs, timing.finishing
    units: Floats = jobs.shipped + jobs.made + timing.per_job(timing.lineup.quantity)
    # Taking a part-made unit off a lot and adding it again must give the lot.
    for exact in (np.rint(units) if instance.problem.whole_units else units, jobs.quantity):
        units = np.where(np.abs(units - exact) <= ROUND_OFF * jobs.quantity, exact, units)
    return units


def is_change(instance: Instance, timing: Timing) -> Flags:
    """Per run: it follows another job than it did in the listed plan, or in the plan in force.
    With an issued plan, a run on another line than it was is a change too."""
    operation = timing.lineup.operation
    before = np.where(timing.by_line.position == 0, start_of(timing.lineup.line), np.roll(operation, 1))
    changed: Flags = ~(instance.operations.follows[operation] == before[:, None]).any(axis=1)
    return changed | on_other_lines(instance, timing.lineup) if instance.problem.issued else changed


def charge(instance: Instance, timing: Timing, listed: Timing, lateness: Lateness | None) -> Ledger:
    """What a plan earns and costs. `listed` is the listed plan's timing, from which a rotation's setups
    before and after its window are counted. Without `lateness`, nothing is late and nothing waits."""
    jobs, lineup, problem = instance.jobs, timing.lineup, instance.problem
    units = units_shipped(instance, timing)
    setup_cost, wear = _setup_costs(instance, timing, listed)
    waiting = unit_time = changes = np.zeros(len(jobs))
    if lateness is not None:
        waiting = jobs.made * instance.lines.downtime[jobs.line]
        unit_time = timing.per_job(lateness.run_unit_time) + lateness.made_unit_time
        changes = timing.per_job(is_change(instance, timing).astype(float))
    away = lineup.line != instance.operations.home[lineup.operation]
    costs = _lot_costs(instance, units)
    costs |= {
        "setup": setup_cost,
        "holding": costs["holding"] + instance.holding_cost * waiting,
        "depreciation": wear,
        "backorder": jobs.backorder_cost * unit_time,
        "overtime": instance.shifts.cost * lineup.worked,
        "moving": timing.per_job(away * timing.extra_cost * lineup.quantity),
        "changes": problem.change_cost * changes,
        "write_offs": instance.column("unit_cost")[jobs.product] * _written_off(instance, timing),
    }
    return Ledger(jobs.price * units, costs)


def _written_off(instance: Instance, timing: Timing) -> Floats:
    """Per job."""
    units = np.zeros(len(instance.jobs))
    for operation, quantity in timing.placement.written_off.items() if timing.placement else ():
        units[instance.operations.job[operation]] += quantity
    return units


def _setup_costs(instance: Instance, timing: Timing, listed: Timing) -> tuple[Floats, Floats]:
    """Per job, the cost of its setups and their depreciation. The setup after a line's window goes
    with the line's first job or, if it has none left, with the job that it runs last."""
    jobs, by_line, wear = instance.jobs, instance.jobs_by_line, depreciation_per_setup(instance)
    count = timing.per_job(timing.setups.made.astype(float)) + jobs.has_setup
    cost, worn = timing.per_job(timing.setups.cost) + jobs.setup_paid, count * wear[jobs.product]
    runs_last = np.append(timing.lineup.job, 0)[timing.by_line.last]
    charged = np.flatnonzero(by_line.count + timing.by_line.count)
    job = np.where(by_line.count > 0, by_line.first, runs_last)[charged]
    further = timing.closing.made.astype(float) - listed.closing.made
    np.add.at(cost, job, (timing.closing.cost - listed.closing.cost)[charged])
    np.add.at(worn, job, (further * wear[instance.lines.next_product])[charged])
    return cost, worn
