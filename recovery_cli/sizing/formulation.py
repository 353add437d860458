"""What every formulation offers the solvers, and the scoring that both share.

`lots` are the lots that ship, Y in the docs, one per job: a single plan, or a population with one
plan to a row.
"""

from abc import ABC, abstractmethod
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.tolerances import ROUND_OFF, SAME, TOLERANCE
from recovery_cli.model.building.rotation_jobs import with_cycles
from recovery_cli.model.costs import unit_costs
from recovery_cli.sizing.constraints import Constraints, Rows
from recovery_cli.sizing.lots import Lots
from recovery_cli.sizing.program import Program
from recovery_cli.sizing.program_builder import ProgramBuilder


class Formulation(ABC):
    # A subclass sets these before it calls __init__.
    revenue_per_unit: Floats
    waiting_cost: Floats
    """Holding the units that were made before the stop."""
    ideal_delay: Floats
    uncut_delay: Floats
    """Each job's delay if no lot is cut, before any floor at zero."""
    space_per_unit: Floats | None = None
    """Set where each line reserves room for its largest lot."""

    def __init__(self, jobs: Lots) -> None:
        self.jobs, self.instance = jobs, jobs.instance
        self.problem = problem = jobs.instance.problem
        self.whole_units = problem.whole_units
        self.lower, self.upper = jobs.produced, jobs.lot
        if self.whole_units:
            self.lower = np.ceil(jobs.produced * (1 - TOLERANCE))
            self.upper = np.floor(jobs.lot * (1 + ROUND_OFF))

        self.unit_costs = unit_costs(jobs.column)
        self.backorder_cost = jobs.column("backorder_cost")
        self.holding_per_square: Floats = jobs.column("holding_cost") / (2 * jobs.rate)
        self.margin: Floats = (
            self.revenue_per_unit + jobs.column("lost_sale_cost") - sum(self.unit_costs.values())
        )
        """What each unit cut from a lot loses, holding and lateness aside."""
        self.fixed_loss: Floats = self.waiting_cost - self.backorder_cost * jobs.lot * self.ideal_delay

    def with_cycles(self, cycles: int) -> Self:
        return type(self)(Lots(with_cycles(self.instance, cycles)))

    def eased(self, row: int, amount: float) -> Self:
        """With this much more slack in one constraint; infinity lifts it. `instance` stays as it is."""
        eased = copy(self)
        eased.constraints = self.constraints.eased(row, amount)
        vars(eased).pop("feasible_point", None)
        return eased

    @cached_property
    def constraints(self) -> Constraints:
        corners = self.with_reserves(self.lower), self.with_reserves(self.upper)
        return Constraints(self._rows(), *corners, self.whole_units)

    def with_reserves(self, lots: Floats) -> Floats:
        """The point at which the constraints are tested."""
        if self.space_per_unit is None:
            return lots
        return np.concatenate([lots, self.jobs.reserves(lots * self.space_per_unit)], axis=-1)

    def slack(self, lots: Floats) -> Floats:
        return self.constraints.limit - self.constraints.usage(self.with_reserves(lots))

    def meets_constraints(self, lots: Floats) -> Flags:
        """Leaves out the bounds of the lots and whether they are whole; `allows` has those too."""
        return np.asarray((self.slack(lots) >= -self.constraints.tolerance).all(axis=-1))

    def allows(self, lots: Floats) -> bool:
        if self.whole_units and not (lots == np.rint(lots)).all():
            return False
        return bool(((lots >= self.lower) & (lots <= self.upper)).all() and self.meets_constraints(lots))

    def unfloored_delays(self, lots: Floats) -> Floats:
        return self.uncut_delay - self.jobs.along_lines(np.add, (self.jobs.lot - lots) / self.jobs.rate)

    def job_losses(self, lots: Floats) -> Floats:
        """Each job's ideal profit less its profit, worked from the cut so that small losses keep digits."""
        ideal = self.jobs.lot
        lost_profit = (ideal - lots) * (self.margin - self.holding_per_square * (ideal + lots))
        return lost_profit + self.backorder_cost * lots * self.delays(lots) + self.fixed_loss

    def loss(self, lots: Floats) -> Floats:
        return np.asarray(self.job_losses(lots).sum(axis=-1))

    def program(self, known_loss: float, *, whole: bool, bilinear: bool = False) -> Program:
        """The mathematical program. It may leave out plans that lose more than `known_loss`.

        With `whole` it is tightened by rows that only whole lots are sure to meet.
        """
        least_loss, slope = self.loss_underestimate()
        span = self.upper - self.lower
        room = max(known_loss - least_loss, 0.0)
        # Twice the cut that would alone use up the known loss: this sizes the variables, and never binds.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            worthwhile = np.where(slope > 0, 2 * room / slope + SAME * self.upper, np.inf)
        most_cut = np.minimum(span, np.ceil(worthwhile) + 1 if self.whole_units else worthwhile)

        builder = ProgramBuilder(
            self.jobs, self.upper, most_cut, self._rising(), whole=whole, bilinear=bilinear
        )
        cut_cost = self.margin - 2 * self.holding_per_square * self.upper
        builder.add_cut_costs(cut_cost, self.holding_per_square)
        builder.add_constraints(self.constraints, self.space_per_unit)
        self._add_backorders(builder)
        return builder.finish(room if np.isfinite(room) else float(np.abs(slope * span).sum()))

    def loss_underestimate(self) -> tuple[float, Floats]:
        """A loss that no plan goes below, and the least that each unit cut from each job adds."""
        at_upper, slope = self._tangent_at_upper()
        return at_upper + float((np.minimum(slope, 0) * (self.upper - self.lower)).sum()), slope

    def pull(self, lots: Floats, target: Floats, rows: slice, *, by_line: bool = False) -> Floats:
        """Moves plans straight towards `target`, just far enough to meet these rows if it meets them.

        The rows must not concern reserved space. With `by_line` there is one row for each line,
        and each line moves by itself.
        """
        constraints = self.constraints
        usage = constraints.usage(lots)[..., rows]
        excess = usage - constraints.reachable_limit[rows]
        broken = excess > constraints.tolerance[rows] / 4
        if not broken.any():
            return lots
        relief = usage - constraints.usage(target)[..., rows]
        share = np.divide(excess, np.maximum(relief, excess), out=np.zeros_like(excess), where=broken)
        share = share[..., self.jobs.line] if by_line else share.max(axis=-1, keepdims=True)
        return np.clip(lots + share * (target - lots), self.lower, self.upper)

    def _rising(self) -> Flags:
        """Jobs whose lot, in some best plan, is no smaller than the lot before."""
        return np.zeros(len(self.jobs), bool)

    @property
    def is_convex(self) -> bool:
        return bool((self.jobs.plant.line_size == 1).all())

    @abstractmethod
    def delays(self, lots: Floats) -> Floats: ...

    @abstractmethod
    def kinks(self, lots: Floats) -> Floats:
        """Linear functions of the lots, along the last axis. The loss has a kink where one is zero."""

    @property
    @abstractmethod
    def feasible_point(self) -> Floats:
        """Lots that meet the constraints if any do. They need not be whole, and are seldom good."""

    @abstractmethod
    def repair(self, lots: Floats) -> Floats:
        """Nearby lots that meet the bounds and the constraints, provided that `feasible_point` does."""

    @abstractmethod
    def clashes(self) -> list[str]:
        """Proven reasons why no plan exists, each with what would do. Empty if there are none."""

    @abstractmethod
    def _rows(self) -> list[Rows]: ...

    @abstractmethod
    def _tangent_at_upper(self) -> tuple[float, Floats]:
        """A linear function of the cuts that is never above the loss: its value at none, and its slopes."""

    @abstractmethod
    def _add_backorders(self, builder: ProgramBuilder) -> None:
        """Adds the cost of lateness, and the part of the loss that no cut changes."""
