"""A plan as one reader sees it: how much of it, and in which units."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.problem import Problem, Shift
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.blocks import Column
from recovery_cli.output.figures import decimals_for, fixed, money, quantity
from recovery_cli.planning.result import Result

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Detail:
    """How long a table may grow before it shows only what matters most."""

    rows: int
    lots: int
    """A table of lots up to this size is shown whole, unchanged ones included."""
    runs: int
    """So is a schedule of so many runs."""
    see_rest: str


BRIEF = Detail(rows=12, lots=200, runs=40, see_rest="Add --all to see the rest.")
EVERYTHING = Detail(rows=10**9, lots=10**9, runs=10**9, see_rest="")


@dataclass(frozen=True)
class View:
    result: Result
    evaluation: Evaluation
    detail: Detail

    @property
    def problem(self) -> Problem:
        return self.result.problem

    @property
    def is_book(self) -> bool:
        """Whether the jobs are orders, and not a rotation's lots."""
        return bool(self.problem.orders)

    @property
    def given(self) -> bool:
        """True for a plan that was given to `evaluate`; a solver's own plan breaks nothing."""
        return self.result.best is not None or self.result.status == "infeasible"

    @cached_property
    def has_stop(self) -> bool:
        """Without one the result is a plain schedule, and nothing speaks of a stop."""
        return bool(self.problem.later_stops or self.problem.resource_stops) or any(
            stop.downtime or stop.behind for stop in self.problem.stops
        )

    @cached_property
    def stop_name(self) -> str:
        """What the plan with no stop is without. A plan of runs cannot undo what earlier stops have done."""
        history = self.result.history
        if not history[1:] or self.result.without_stop is None:
            return "stop"
        down = {line.name for line in self.evaluation.lines if line.downtime > 0}
        if any(stage.other_stops for stage in history[:-1]):
            return "remaining disruption"
        return "last stop" if down <= set(history[-1].stopped_lines) else "remaining downtime"

    @property
    def order_name(self) -> str:
        """A later stop finds some orders closed."""
        return "open order" if len(self.evaluation.jobs) < len(self.problem.orders) else "order"

    @property
    def title(self) -> str:
        return "recovery plan" if self.has_stop else "production plan"

    @cached_property
    def changed(self) -> Flags:
        """By product and cycle."""
        return self.evaluation.cut | self.evaluation.late

    @cached_property
    def moved(self) -> Flags:
        """By run."""
        moved: Flags = self.evaluation.runs.line != home_lines(self.evaluation)
        return moved

    @cached_property
    def has_steps(self) -> bool:
        return bool(self.evaluation.shop and any(run.step for run in self.evaluation.shop.runs))

    @cached_property
    def is_part(self) -> Flags:
        """By run: its operation has others."""
        operation = operations_of(self.evaluation)
        is_part: Flags = np.bincount(operation, minlength=1)[operation] > 1
        return is_part

    @cached_property
    def departures(self) -> dict[int, list[str]]:
        """By run, how it departs from the listed plan: as a part of its operation, or on another line.
        And whether the issued plan had it so."""
        evaluation, found = self.evaluation, dict[int, list[str]]()
        operation, home = operations_of(evaluation), home_lines(evaluation)
        parts, so_far = np.bincount(operation, minlength=1), Counter[int]()
        split = np.flatnonzero(self.is_part)
        for run in split[np.argsort(evaluation.runs.start[split], kind="stable")].tolist():
            so_far[own := operation.item(run)] += 1
            found[run] = [f"part {so_far[own]} of {parts[own]}"]
        for run in np.flatnonzero(self.moved).tolist():
            found.setdefault(run, []).append(f"moved from {evaluation.lines[home[run]].name}")
        if since := self.result.since:
            for run in np.flatnonzero(since.new_runs).tolist():
                is_new = since.orders[evaluation.runs.job[run]] is None
                found.setdefault(run, []).append("new order" if is_new else "changed since the issued plan")
        return found

    @cached_property
    def run_counts(self) -> Indices:
        """By job."""
        return np.bincount(self.evaluation.runs.job, minlength=len(self.evaluation.jobs))

    def runs_on(self, line: int) -> range:
        """Places in `Evaluation.runs`. Here and below a line is its place in `Evaluation.lines`."""
        return range(self._first_runs[line], self._first_runs[line + 1])

    @cached_property
    def runs_of(self) -> list[list[int]]:
        """Each job's places in `Evaluation.runs`, in order of their start."""
        runs: list[list[int]] = [[] for _ in range(len(self.evaluation.jobs))]
        for run in np.argsort(self.evaluation.runs.start, kind="stable").tolist():
            runs[self.evaluation.runs.job.item(run)].append(run)
        return runs

    def shifts_on(self, line: int) -> list[Shift]:
        return self._shifts_by_line[self.evaluation.lines[line].name]

    @cached_property
    def _shifts_by_line(self) -> dict[str, list[Shift]]:
        shifts = defaultdict(list)
        for shift in self.evaluation.overtime:
            shifts[shift.line].append(shift)
        return shifts

    @cached_property
    def _first_runs(self) -> list[int]:
        lines = np.arange(len(self.evaluation.lines) + 1)
        first: list[int] = np.searchsorted(self.evaluation.runs.line, lines).tolist()
        return first

    @cached_property
    def has_named_lines(self) -> bool:
        products = self.problem.products
        return len(self.evaluation.lines) != len(products) or any(each.line != each.name for each in products)

    def is_assumed(self, line: int) -> bool:
        """A rotation's file says where a line stands in its cycle only if it is in the first stop."""
        products = self.evaluation.lines[line].products
        return not self.is_book and bool(products) and self._placed.isdisjoint(products)

    @cached_property
    def _placed(self) -> set[int]:
        named = {stop.product for stop in self.problem.stops}
        return {row for row, product in enumerate(self.problem.products) if product.name in named}

    @cached_property
    def products_by_harm(self) -> list[int]:
        """The rows with a cut or late lot, the greatest loss first."""
        jobs = self.evaluation.jobs
        loss = np.bincount(jobs.product, jobs.loss, len(self.problem.products))
        return _worst_first(self.changed.sum(axis=1) > 0, loss)

    @cached_property
    def lines_by_harm(self) -> list[int]:
        """The stopped lines, then those that take moved runs or extra shifts, then those with a cut or
        late job. In each group the greatest loss comes first."""
        jobs, lines = self.evaluation.jobs, self.evaluation.lines
        working = {shift.line for shift in self.evaluation.overtime}
        job, home = np.arange(len(jobs)), jobs.line
        if self.evaluation.shop:
            # An order has several lines.
            job, home = self.evaluation.runs.job, self.evaluation.runs.line
        groups = (
            np.array([line.downtime > 0 for line in lines]),
            np.isin(range(len(lines)), self.evaluation.runs.line[self.moved])
            | [line.name in working for line in lines],
            np.bincount(home, (jobs.cut | jobs.late)[job], len(lines)) > 0,
        )
        loss = np.bincount(home, jobs.loss[job], len(lines))
        return list(dict.fromkeys(line for group in groups for line in _worst_first(group, loss)))

    def worst_lines(self, most: int, worst: int | None = None) -> list[int]:
        """Every line if there are at most so many, or else the worst hit; the stopped ones first."""
        lines = self.evaluation.lines
        # Where lines are tied together, none runs on as if nothing had happened.
        ranked = list(dict.fromkeys([*self.lines_by_harm, *range(len(lines) * bool(self.evaluation.shop))]))
        chosen = range(len(lines)) if len(lines) <= most else sorted(ranked[: worst or most])
        return sorted(chosen, key=lambda line: lines[line].downtime <= 0)

    def product_of(self, job: int) -> str:
        return self.problem.products[self.evaluation.jobs.product.item(job)].name

    def job_key(self, job: int) -> list[str]:
        """The cells under `job_columns`."""
        jobs = self.evaluation.jobs
        if self.is_book:
            return [jobs.name[job], self.product_of(job)]
        return [self.product_of(job), str(jobs.cycle.item(job))]

    @property
    def job_columns(self) -> list[Column]:
        if self.is_book:
            return [Column("order", "prose"), Column("product", "prose", tucks=True)]
        return [Column("product", "prose", tucks=True), Column("cycle")]

    def run_key(self, run: int) -> list[str]:
        """The cells under `run_columns`."""
        key, shop = self.job_key(self.evaluation.runs.job.item(run)), self.evaluation.shop
        return [key[0], shop.runs[run].step or "-", key[1]] if shop and self.has_steps else key

    @property
    def run_columns(self) -> list[Column]:
        first, second = self.job_columns
        return [first, *[Column("step", "prose")] * self.has_steps, second]

    def job_name(self, job: int) -> str:
        first, second = self.job_key(job)
        return f"order {first}" if self.is_book else f"{first}'s lot {second}"

    def changed_cycles(self, rows: list[int]) -> int:
        """The last cycle, counted from 1, in which one of these products has a cut or late lot."""
        return int(self.changed[rows].nonzero()[1].max(initial=-1)) + 1

    def shortened(self, items: Sequence[Item], plural: str) -> tuple[Sequence[Item], str]:
        """The first items, and a note if that is not all of them."""
        shown = items if len(items) <= self.detail.rows else items[: self.detail.rows // 2]
        return shown, self.omission(len(shown), len(items), plural)

    def omission(self, shown: int, total: int, plural: str) -> str:
        return f"Showing {shown:,} of {total:,} {plural}. {self.detail.see_rest}" if shown < total else ""

    @cached_property
    def decimals(self) -> int:
        """Cents, or more for a plant that counts its money in thousands or millions."""
        return min(8, decimals_for(self.evaluation.ideal_revenue, 5, least=2))

    def is_nothing(self, amount: float) -> bool:
        """True for money that would be shown as 0."""
        return round(amount, self.decimals) == 0

    def money(self, value: float) -> str:
        return money(value, self.problem.currency, self.decimals)

    def price(self, value: float) -> str:
        """Money for one unit, which may be a fraction of a cent."""
        return money(value, self.problem.currency, decimals_for(value, 2, least=2))

    def units(self, value: float) -> str:
        """Fractional lots keep their trailing zeros, so that a column's points line up."""
        return quantity(value) if self.problem.whole_units else fixed(value, decimals_for(value, least=2))

    @property
    def origin(self) -> str:
        """What to call the moment from which times are counted."""
        return "first stop" if self.problem.later_times else "stop" if self.has_stop else "start"

    @cached_property
    def hour(self) -> float:
        return self.problem.clock.hour

    def duration(self, time: float) -> str:
        return self.problem.clock.duration(time)

    def span(self, time: float) -> str:
        """A duration for a narrow column: `36 min`, `11.1 h` or `1,204 h`."""
        hours = time / self.hour
        if hours < 1:
            return self.duration(time)
        return f"{fixed(hours, 1 if hours < 100 else 0).removesuffix('.0')} h"

    def elapsed(self, time: float) -> str:
        """Working hours and minutes since the origin, such as `48:21`."""
        hours, minutes = divmod(round(60 * abs(time) / self.hour), 60)
        return f"{'-' if time < 0 < hours + minutes else ''}{hours:,}:{minutes:02}"

    def when(self, time: float, *, ending: bool = False) -> str:
        """A date, or else the working time since the origin. See `Clock.moment` for `ending`."""
        moment = self.problem.clock.moment(time, ending=ending)
        return self.date(moment) if moment else self.duration(time)

    def stamp(self, time: float, *, ending: bool = False) -> str:
        """As `when`, but in the schedule's hours and minutes."""
        moment = self.problem.clock.moment(time, ending=ending)
        return self.date(moment) if moment else self.elapsed(time)

    def moment(self, time: float, date: dt.date | None) -> str:
        """For a working time whose date is known, if the file has dates."""
        return self.date(date) if date else self.elapsed(time)

    def date(self, moment: dt.date) -> str:
        day = f"{moment:%a %d %b %Y}" if self._needs_year else f"{moment:%a %d %b}"
        return f"{day} {moment:%H:%M}" if isinstance(moment, dt.datetime) else day

    def date_near(self, moment: dt.datetime, known: dt.datetime) -> str:
        """Leaves out what a date beside it says anyway, so that a table fits 80 columns."""
        days = abs((moment.date() - known.date()).days)
        if days == 0:
            return f"{moment:%H:%M}"
        return f"{moment:%a %H:%M}" if days < 7 else self.date(moment).partition(" ")[2]

    @cached_property
    def _needs_year(self) -> bool:
        clock, evaluation = self.problem.clock, self.evaluation
        due = evaluation.jobs.due[evaluation.jobs.cut | evaluation.jobs.late]
        ships = [each.at for each in evaluation.shop.shipments] if evaluation.shop else []
        times = np.concatenate([[0.0], evaluation.runs.end, due[np.isfinite(due)], ships])
        first, last = clock.moment(float(times.min())), clock.moment(float(times.max()))
        return not (first and last) or (last - first).days > 300


def operations_of(evaluation: Evaluation) -> Indices:
    """By run, a number that the runs of one step of one job share."""
    shop = evaluation.shop
    return evaluation.runs.job if shop is None else np.array([run.operation for run in shop.runs], int)


def home_lines(evaluation: Evaluation) -> Indices:
    """By run, the line that the listed plan has for it."""
    if evaluation.shop is None:
        return evaluation.jobs.line[evaluation.runs.job]
    return np.array([run.home for run in evaluation.shop.runs], int)


def _worst_first(chosen: Flags, loss: Floats | Indices) -> list[int]:
    places = np.flatnonzero(chosen)
    ranked: list[int] = places[np.argsort(-loss[places], kind="stable")].tolist()
    return ranked


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
