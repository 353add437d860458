"""The default formulation: lines that may be shared, delays that are never negative, real stock."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import ROUND_OFF, TOLERANCE
from recovery_cli.sizing.constraints import Rows, plant_wide_row
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.lots import Lots
from recovery_cli.sizing.operational_clashes import operational_clashes
from recovery_cli.sizing.operational_program import add_backorders
from recovery_cli.sizing.program import ABSENT, RoundedRows
from recovery_cli.sizing.program_builder import ProgramBuilder


class Operational(Formulation):
    def __init__(self, jobs: Lots) -> None:
        # On a line with no idle time, float error alone must not cost a whole unit.
        noise = 10 * ROUND_OFF * jobs.per_line(np.add, jobs.lot / jobs.rate)
        self.first_delay: Floats = np.where(np.abs(jobs.first_delay) < noise, 0.0, jobs.first_delay)
        self.uncut_delay = self.first_delay[jobs.line] - jobs.along_lines(np.add, jobs.idle_before)
        self.revenue_per_unit = jobs.column("price")
        self.ideal_delay = np.zeros(len(jobs))
        self.waiting_cost = jobs.column("holding_cost") * (jobs.produced * jobs.downtime[jobs.line])
        self.fill_rate = jobs.instance.column("min_fill_rate")
        if jobs.instance.problem.space is not None:
            self.space_per_unit = jobs.column("unit_space")
        super().__init__(jobs)

    def delays(self, lots: Floats) -> Floats:
        unfloored = self.unfloored_delays(lots)
        if (lots <= self.jobs.lot).all():
            return np.maximum(unfloored, 0.0)
        # No job starts early, so an oversized lot makes a line late again after it has caught up.
        earliest = unfloored - np.maximum(lots - self.jobs.lot, 0.0) / self.jobs.rate
        return unfloored - np.minimum(self.jobs.along_lines(np.minimum, earliest), 0.0)

    def kinks(self, lots: Floats) -> Floats:
        return self.unfloored_delays(lots)[..., (self.uncut_delay > 0) & (self.backorder_cost > 0)]

    def _rows(self) -> list[Rows]:
        jobs, plant, problem = self.jobs, self.jobs.plant, self.problem
        every_job, every_line = np.arange(len(jobs)), np.arange(len(jobs.first))
        time = jobs.per_line(np.add, jobs.lot / jobs.rate) + jobs.idle - self.first_delay
        unit_time = np.where(plant.line_size == 1, 1 / jobs.rate[jobs.first], 0.0)
        rows = [
            Rows(
                "schedule", plant.line_names, jobs.line, every_job, 1 / jobs.rate, time, every_line, unit_time
            )
        ]
        if problem.budget is not None:
            rows.append(plant_wide_row("budget", every_job, self.unit_costs["production"], problem.budget))
        if problem.space is not None:
            rows.append(plant_wide_row("space", len(jobs) + every_line, np.ones(len(time)), problem.space))
        if len(promised := self._promised):
            table = jobs.table[promised]
            rows.append(
                Rows(
                    "fill_rate",
                    [problem.products[index].name for index in promised],
                    np.repeat(np.arange(len(promised)), jobs.cycles),
                    table.ravel(),
                    np.full(table.size, -1.0),
                    -(self.fill_rate * jobs.is_open[jobs.table].sum(axis=1) * plant.lot)[promised],
                    jobs.line[table[:, 0]],
                    np.ones(len(promised)),
                )
            )
        return rows

    @cached_property
    def _promised(self) -> Indices:
        """The products that have a minimum fill rate."""
        return np.flatnonzero(self.fill_rate > 0)

    @cached_property
    def feasible_point(self) -> Floats:
        """The least that may be made, spread evenly. No plan uses less time, money or space."""
        lots, cycles = self.lower.copy(), self.jobs.cycles
        if len(self._promised):
            table = self.jobs.table[self._promised]
            needed = -self.constraints.reachable_limit[self.constraints.of_kind("fill_rate")]
            for cycle in range(cycles):
                share = needed / (cycles - cycle)
                share = np.ceil(share * (1 - TOLERANCE / 4)) if self.whole_units else share
                job = table[:, cycle]
                lots[job] = np.clip(share, self.lower[job], self.upper[job])
                needed = needed - lots[job]
        return lots

    def repair(self, lots: Floats) -> Floats:
        # No step undoes an earlier one: each moves towards the feasible point, which meets them all.
        lots = self._meet_fill_rates(self._fit_space(np.clip(lots, self.lower, self.upper)))
        for kind in ("schedule", "budget"):
            rows = self.constraints.of_kind(kind)
            if self.constraints.can_bind[rows].any():
                # Lots that are already cut give way first, so that full lots stay full.
                by_line, only_cut = kind == "schedule", np.where(lots < self.upper, self.feasible_point, lots)
                if (pulled := self.pull(lots, only_cut, rows, by_line=by_line)) is not lots:
                    lots = self.pull(pulled, self.feasible_point, rows, by_line=by_line)
        return lots

    def _fit_space(self, lots: Floats) -> Floats:
        row = self.constraints.of_kind("space")
        if self.space_per_unit is None or not self.constraints.can_bind[row].any():
            return lots
        least = self.with_reserves(self.feasible_point)[len(self.jobs) :]
        extra = np.maximum(self.with_reserves(lots)[..., len(self.jobs) :] - least, 0.0)
        wanted = extra.sum(axis=-1, keepdims=True)
        free = max(self.constraints.limit[row][0] - least.sum(), 0.0)
        over = wanted > free + self.constraints.tolerance[row] / 4
        if not over.any():
            return lots
        share = np.divide(free, wanted, out=np.ones_like(wanted), where=over)
        room = (least + share * extra)[..., self.jobs.line]
        tallest = np.divide(
            room, self.space_per_unit, out=lots.copy(), where=over & (self.space_per_unit > 0)
        )
        fitted: Floats = np.maximum(np.minimum(lots, tallest), self.lower)
        return fitted

    def _meet_fill_rates(self, lots: Floats) -> Floats:
        if not len(self._promised):
            return lots
        table = self.jobs.table[self._promised]
        made = lots[..., table]
        rise = np.maximum(self.feasible_point[table] - made, 0.0)
        short = -self.constraints.reachable_limit[self.constraints.of_kind("fill_rate")] - made.sum(axis=-1)
        share = np.divide(
            short, np.maximum(rise.sum(axis=-1), short), out=np.zeros_like(short), where=short > 0
        )
        lots[..., table] = np.minimum(made + share[..., None] * rise, self.upper[table])
        return lots

    def clashes(self) -> list[str]:
        return operational_clashes(self, self.first_delay, self.fill_rate)

    def _rising(self) -> Flags:
        # Of two lots of one product, making the smaller first is never later and changes nothing else.
        # The first lot may hold units already, so it stays out of the order.
        jobs = self.jobs
        rising: Flags = (jobs.line_size == 1) & (jobs.along_lines(np.add, jobs.is_open.astype(float)) > 2)
        return rising

    def _tangent_at_upper(self) -> tuple[float, Floats]:
        return float(self.fixed_loss.sum()), self.margin - 2 * self.holding_per_square * self.upper

    def _add_backorders(self, builder: ProgramBuilder) -> None:
        builder.constant += self.jobs.per_line(np.add, self.fixed_loss)
        add_backorders(builder, self.backorder_cost, self.uncut_delay)
        if builder.whole:
            self._round_freed_space(builder)

    def _round_freed_space(self, builder: ProgramBuilder) -> None:
        """A line that must cut N units over M lots gets floor(N/M) off its largest lot for nothing.

        One unit more costs the rest of M units. Without this row fractions of it would seem free too.
        """
        jobs, constraints = self.jobs, self.constraints
        rows = constraints.of_kind("schedule")
        rate, lots = jobs.rate[jobs.first], np.maximum(np.bincount(jobs.line, jobs.is_open), 1)
        must_cut = np.rint(lots * jobs.lot[jobs.last] - constraints.reachable_limit[rows] * rate)
        free, remainder = np.divmod(must_cut, lots)
        lines = np.flatnonzero((jobs.plant.line_size == 1) & (builder.freed_space != ABSENT) & (must_cut > 0))
        if self.space_per_unit is None or not len(lines):
            return
        price = (lots - remainder)[lines]
        added = builder.add_rows(
            price * free[lines] - must_cut[lines],
            lines,
            (builder.freed_space[lines], price / self.space_per_unit[jobs.first[lines]]),
            (builder.cut_so_far[jobs.last[lines]], -1.0),
        )
        builder.rounded = RoundedRows(added, np.arange(constraints.shape[0])[rows][lines], rate[lines])
