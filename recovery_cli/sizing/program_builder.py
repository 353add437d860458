"""Assembles a program in the plant's own units, then scales it.

The decision for each job is the total cut from its product so far. A row that adds up a product's lots
then holds one variable, and so does a row that rounds a delay to whole units.
"""

import numpy as np
from scipy import sparse

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.sizing.constraints import Constraints
from recovery_cli.sizing.lots import Lots
from recovery_cli.sizing.program import ABSENT, BilinearTerms, Program, RoundedRows, Squares

Term = tuple[Indices, Floats | float]
"""One variable and coefficient for each of a set of rows."""


class ProgramBuilder:
    def __init__(
        self, jobs: Lots, full_lots: Floats, most_cut: Floats, rising: Flags, *, whole: bool, bilinear: bool
    ) -> None:
        """A `rising` job may be taken to make at least as much as the job before it."""
        self.jobs, self.full_lots, self.most_cut = jobs, full_lots, most_cut
        self.whole, self.bilinear, self._rising = whole, bilinear, rising
        self.constant = np.zeros(len(jobs.first))
        self._variables: list[tuple[Floats, Floats, Indices, Floats]] = []
        self._linear: list[tuple[Indices, Floats]] = []
        self._own_squares: list[tuple[Indices, Floats]] = []
        self._differences: list[tuple[Indices, Indices, Floats]] = []
        self._bilinear_terms = BilinearTerms(np.zeros(0), np.zeros(0, int), np.zeros(0, int))
        self.rounded = RoundedRows(np.zeros(0, int), np.zeros(0, int), np.zeros(0))
        self._entries: list[tuple[Indices, Indices, Floats]] = []
        self._rows: list[tuple[Floats, Indices]] = []
        self._variable_count = self._row_count = 0
        self.freed_space = np.full(len(jobs.first), ABSENT)
        self._freed_space_rows = self.freed_space.copy()
        self._constraint_rows = self._late_jobs = np.zeros(0, int)

        self.most_cut_so_far = np.empty(len(jobs))
        self.most_cut_so_far[jobs.table] = most_cut[jobs.table].cumsum(axis=1)
        scale = most_cut[jobs.table].max(axis=1)[jobs.product]
        self.cut_so_far = self.add_variables(self.most_cut_so_far, scale, jobs.line, np.ones(len(jobs)))
        self.cut_before = np.where(jobs.cycle > 0, self.cut_so_far - jobs.line_size, ABSENT)
        self._may_be_largest = ~np.roll(rising, -1)
        floored, capped, later = map(np.flatnonzero, (self._may_be_largest, ~rising, rising))
        self.add_rows(np.zeros(len(floored)), jobs.line[floored], *self.cut(floored, -1.0))
        self.add_rows(most_cut[capped], jobs.line[capped], *self.cut(capped, 1.0))
        self._bound_rows = self._row_count
        self.add_rows(
            np.zeros(len(later)), jobs.line[later], *self.cut(later, 1.0), *self.cut(later - 1, -1.0)
        )

    def cut(self, job: Indices, coefficient: Floats | float) -> tuple[Term, Term]:
        """The units cut from these jobs, times a coefficient."""
        return (job, coefficient), (self.cut_before[job], -coefficient)

    def add_variables(self, upper: Floats, scale: Floats, line: Indices, step: Floats) -> Indices:
        """The rows must keep them between 0 and `upper` wherever that matters to the optimum."""
        self._variables.append((upper, np.where(scale > 0, scale, 1.0), line, step * self.whole))
        self._variable_count += len(upper)
        return np.arange(self._variable_count - len(upper), self._variable_count)

    def add_delays(self, late_jobs: Indices, longest: Floats, scale: Floats) -> Indices:
        """These must be the last variables added."""
        self._late_jobs = late_jobs
        return self.add_variables(longest, scale, self.jobs.line[late_jobs], np.zeros(len(late_jobs)))

    def add_rows(self, limit: Floats, line: Indices, *terms: Term) -> Indices:
        rows = np.arange(self._row_count, self._row_count + len(limit))
        self._row_count += len(limit)
        self._rows.append((limit, line))
        self._entries += [(rows, variable, np.full(len(rows), value)) for variable, value in terms]
        return rows

    def add_linear(self, variable: Indices, cost: Floats) -> None:
        self._linear.append((variable, cost))

    def add_squares(self, variable: Indices, weight: Floats) -> None:
        """A negative weight makes the program non-convex."""
        self._own_squares.append((variable, weight))

    def add_squared_differences(self, first: Indices, second: Indices, weight: Floats) -> None:
        self._differences.append((first, second, weight))

    def set_bilinear_terms(self, job: Indices, variable: Indices, weight: Floats) -> None:
        self._bilinear_terms = BilinearTerms(weight, job, variable)

    def add_cut_costs(self, per_unit: Floats, per_square: Floats) -> None:
        self.add_linear(self.cut_so_far, per_unit)
        self.add_linear(self.cut_before, -per_unit)
        self.add_squared_differences(self.cut_so_far, self.cut_before, per_square)

    def add_constraints(self, constraints: Constraints, space_per_unit: Floats | None) -> None:
        """Restates the rows that can bind in terms of what is cut and what space is given up."""
        jobs, live = self.jobs, constraints.can_bind
        full = self.full_lots
        if space_per_unit is not None:
            reserves = jobs.reserves(full * space_per_unit)
            full = np.concatenate([full, reserves])
            if live[constraints.of_kind("space")].any():
                self._add_freed_space(reserves, space_per_unit)
        limit = (constraints.reachable_limit if self.whole else constraints.limit) - constraints.usage(full)
        self._constraint_rows = np.full(len(live), ABSENT)
        self._constraint_rows[live] = self.add_rows(limit[live], constraints.line[live])

        kept = live[constraints.row]
        row, column = self._constraint_rows[constraints.row[kept]], constraints.column[kept]
        value = constraints.value[kept]
        self._entries.append((row, np.concatenate([self.cut_so_far, self.freed_space])[column], -value))
        on_lots = column < len(jobs)
        self._entries.append((row[on_lots], self.cut_before[column[on_lots]], value[on_lots]))

    def _add_freed_space(self, reserves: Floats, space_per_unit: Floats) -> None:
        jobs = self.jobs
        headroom = reserves[jobs.line] - space_per_unit * self.full_lots
        most = jobs.per_line(np.minimum, headroom + space_per_unit * self.most_cut)
        held = jobs.reserves(np.zeros(len(jobs)))
        most = np.where(held > 0, np.minimum(most, reserves - held), most)
        lines = np.flatnonzero(most > 0)
        step = np.where(jobs.plant.line_size == 1, space_per_unit[jobs.first], 0.0)
        self.freed_space[lines] = freed_space = self.add_variables(
            most[lines], most[lines], lines, step[lines]
        )
        self._freed_space_rows[lines] = self.add_rows(np.zeros(len(lines)), lines, (freed_space, -1.0))
        holding = lines[held[lines] > 0]
        self.add_rows(most[holding], holding, (self.freed_space[holding], 1.0))
        tall = (headroom < most[jobs.line]) & self._may_be_largest
        by_product = tall & (jobs.line_size > 1) & self.whole & jobs.is_open[jobs.table[jobs.product, 0]]
        self._free_space_by_product(np.flatnonzero(by_product & (jobs.cycle == 0)), headroom, space_per_unit)
        job = np.flatnonzero(tall & ~by_product)
        line = jobs.line[job]
        self.add_rows(
            headroom[job], line, (self.freed_space[line], 1.0), *self.cut(job, -space_per_unit[job])
        )

    def _free_space_by_product(self, first_jobs: Indices, headroom: Floats, space_per_unit: Floats) -> None:
        """A product's smallest cut is a whole number too, and SCIP can ask that of it alone."""
        if not len(first_jobs):
            return
        table, line = self.jobs.table[self.jobs.product[first_jobs]], self.jobs.line[first_jobs]
        most = self.most_cut[table].min(axis=1)
        smallest = self.add_variables(most, most, line, np.ones(len(line)))
        self.add_rows(
            headroom[first_jobs], line, (self.freed_space[line], 1.0), (smallest, -space_per_unit[first_jobs])
        )
        self.add_rows(np.zeros(len(line)), line, (smallest, -1.0))
        job, each = table.ravel(), np.repeat(smallest, self.jobs.cycles)
        self.add_rows(np.zeros(len(job)), self.jobs.line[job], (each, 1.0), *self.cut(job, -1.0))

    def finish(self, typical_loss: float) -> Program:
        upper, scale, variable_line, step = map(np.concatenate, zip(*self._variables, strict=True))
        limit, row_line = map(np.concatenate, zip(*self._rows, strict=True))
        money = typical_loss if typical_loss > 0 else 1.0

        row, column, value = map(np.concatenate, zip(*self._entries, strict=True))
        present = column != ABSENT
        row, column = row[present], column[present]
        rows = sparse.csc_array((value[present] * scale[column], (row, column)), (len(limit), len(scale)))
        rows.eliminate_zeros()
        row_scale = np.zeros(len(limit))
        np.maximum.at(row_scale, rows.indices, np.abs(rows.data))
        row_scale[row_scale == 0] = 1.0
        rows.data[:] /= row_scale[rows.indices]

        own_squares = self._gather(self._own_squares) * scale**2 / money
        job, variable = self._bilinear_terms.job, self._bilinear_terms.variable
        # Once a line has caught up, its lots cost the same in any order. The cost is convex, so evening
        # them out loses nothing.
        alike = self._rising.copy()
        alike[self._late_jobs] = alike[(self._late_jobs + 1) % len(alike)] = False
        return Program(
            money=money,
            constant=self.constant / money,
            linear=self._gather(self._linear) * scale / money,
            squares=self._convex_squares(own_squares, scale, money),
            concave=np.minimum(own_squares, 0.0),
            bilinear=BilinearTerms(
                self._bilinear_terms.weight * scale[job] * scale[variable] / money, job, variable
            ),
            rows=rows,
            limit=limit / row_scale,
            row_line=row_line,
            upper=upper / scale,
            variable_line=variable_line,
            scale=scale,
            step=step / scale,
            full_lots=self.full_lots,
            previous_job=self.cut_before,
            most_cut=self.most_cut,
            alike=alike,
            bound_rows=self._bound_rows,
            late_jobs=self._late_jobs,
            freed_space_rows=self._freed_space_rows,
            constraint_rows=self._constraint_rows,
            rounded=self.rounded,
            row_scale=row_scale,
        )

    def _gather(self, terms: list[tuple[Indices, Floats]]) -> Floats:
        total = np.zeros(self._variable_count + 1)
        for variable, value in terms:
            # The shift sends ABSENT to a spare slot.
            total += np.bincount(variable + 1, value, len(total))
        return total[1:]

    def _convex_squares(self, own_squares: Floats, scale: Floats, money: float) -> Squares:
        first, second, weight = map(np.concatenate, zip(*self._differences, strict=True))
        alone = second == ABSENT
        ratio = np.where(alone, 0.0, scale[second] / scale[first])
        every = np.arange(len(scale))
        weight = np.concatenate([weight * scale[first] ** 2 / money, own_squares])
        kept = weight > 0
        return Squares(
            weight[kept],
            np.concatenate([first, every])[kept],
            np.concatenate([np.where(alone, first, second), every])[kept],
            np.concatenate([ratio, np.zeros(len(every))])[kept],
        )
