"""The formulation of Malik & Sarkar (2020) as printed. Numbers in brackets are its equations."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.constraints import PLANT_WIDE, Rows, plant_wide_row
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.lots import Lots
from recovery_cli.sizing.program_builder import ProgramBuilder
from recovery_cli.sizing.published_clashes import Roomiest, published_clashes, roomiest_plan


class Published(Formulation):
    def __init__(self, jobs: Lots) -> None:
        self.demand, self.setup_time = jobs.column("demand"), jobs.column("setup_time")
        sales = jobs.column("price") * self.demand
        self.revenue_per_unit = sales / jobs.rate  # (11)
        wait = jobs.downtime[jobs.line] + self.setup_time
        self.waiting_cost = jobs.column("holding_cost") * jobs.produced * wait  # (4)
        self.ideal_delay = -jobs.along_lines(np.add, jobs.idle_before)  # (8)
        self.uncut_delay = self.ideal_delay + jobs.downtime[jobs.line]
        super().__init__(jobs)

    def delays(self, lots: Floats) -> Floats:
        return self.unfloored_delays(lots)

    def kinks(self, lots: Floats) -> Floats:
        return lots[..., :0]

    def _rows(self) -> list[Rows]:
        jobs, problem = self.jobs, self.problem
        every_job = np.arange(len(jobs))
        rows = []
        if problem.constraints != "bounds" and problem.budget is not None:
            rows.append(plant_wide_row("budget", every_job, jobs.column("unit_cost"), problem.budget))  # (14)
        if problem.constraints != "bounds" and problem.space is not None:
            rows.append(plant_wide_row("space", every_job, jobs.column("unit_space"), problem.space))  # (15)
        if problem.constraints == "all":
            time = jobs.lot / self.demand - self.setup_time - jobs.on_first_jobs(jobs.downtime)
            capacity = float((jobs.rate * time).sum())
            rows.append(plant_wide_row("capacity", every_job, np.ones(len(jobs)), capacity, step=1.0))  # (19)
            rows.append(self._idle_rows())
        return rows

    def _idle_rows(self) -> Rows:
        """(23) and (24): what each cycle makes must last while the next is set up and made."""
        jobs = self.jobs
        later = np.flatnonzero(jobs.cycle > 0)
        limit = np.full(jobs.cycles, -self.setup_time[jobs.first].sum())
        limit[-1] -= (jobs.lot / jobs.rate)[jobs.first].sum()
        return Rows(
            "idle",
            [str(cycle + 1) for cycle in range(jobs.cycles)],
            np.concatenate([jobs.cycle, jobs.cycle[later] - 1]),
            np.concatenate([np.arange(len(jobs)), later]),
            np.concatenate([-1 / self.demand, 1 / jobs.rate[later]]),
            limit,
            np.full(jobs.cycles, PLANT_WIDE),
            np.zeros(jobs.cycles),
        )

    @cached_property
    def _roomiest(self) -> Roomiest:
        return roomiest_plan(self)

    @property
    def feasible_point(self) -> Floats:
        return self._roomiest.lots

    def repair(self, lots: Floats) -> Floats:
        lots = np.clip(lots, self.lower, self.upper)
        return (
            lots if self.meets_constraints(lots).all() else self.pull(lots, self.feasible_point, slice(None))
        )

    def clashes(self) -> list[str]:
        if (self.lower <= self.upper).all() and self.meets_constraints(self.upper):
            return []
        return published_clashes(self, self._roomiest)

    def _lateness_slopes(self) -> Floats:
        """What each unit cut saves in backorders: it is not late itself, and all later lots end sooner."""
        jobs = self.jobs
        lots_left = jobs.cycles - jobs.cycle
        return self.backorder_cost * (self.delays(self.upper) + lots_left * self.upper / jobs.rate)

    def _tangent_at_upper(self) -> tuple[float, Floats]:
        slope = self.margin - 2 * self.holding_per_square * self.upper - self._lateness_slopes()
        return float(self.loss(self.upper)), slope

    def _add_backorders(self, builder: ProgramBuilder) -> None:
        # With c the cuts and C their running total, the sum of c·C is (C_last² + the sum of c²) / 2.
        jobs = self.jobs
        weight = self.backorder_cost / (2 * jobs.rate)
        builder.constant += jobs.per_line(np.add, self.job_losses(self.upper))
        builder.add_cut_costs(-self._lateness_slopes(), weight)
        builder.add_squares(builder.cut_so_far[jobs.last], weight[jobs.last])
