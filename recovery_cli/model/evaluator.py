"""The evaluator's full account of one plan. Every figure that is shown comes from here."""

from dataclasses import astuple
from functools import cached_property, lru_cache

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import FLOAT_ERROR, NEGLIGIBLE, ROUND_OFF
from recovery_cli.model import published
from recovery_cli.model.constraints import Constraint, constraints_of, is_cut
from recovery_cli.model.costs import Ledger, charge, units_shipped
from recovery_cli.model.evaluation import Evaluation, JobOutcomes, Schedule, Store, TimedRuns
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup, part_units
from recovery_cli.model.naming import plan_of
from recovery_cli.model.placing.outcome import in_shifts, shop_outcome
from recovery_cli.model.timing.lateness import Lateness, lateness_of
from recovery_cli.model.timing.line_recovery import line_recoveries
from recovery_cli.model.timing.runs import Timing, time_runs

_COSTS_OF_RUNNING = ("setup", "depreciation", "holding", "moving", "changes")


class Score:
    """A plan's times, money and constraints. Each is worked out when first asked for, as most plans are
    only compared, and never shown."""

    def __init__(self, instance: Instance, lineup: Lineup) -> None:
        self.instance, self._lineup = instance, lineup
        self._published = instance.problem.formulation == "published"

    @cached_property
    def _timed(self) -> tuple[Timing, Lateness]:
        """By the operational rules, which the published formulation then amends."""
        timing = time_runs(self.instance, self._lineup.joined())
        return timing, lateness_of(self.instance, timing)

    @cached_property
    def timing(self) -> Timing:
        timing = self._timed[0]
        return published.published_timing(self.instance, timing) if self._published else timing

    @cached_property
    def lateness(self) -> Lateness:
        timing, lateness = self._timed
        return published.published_lateness(self.instance, timing, lateness) if self._published else lateness

    @cached_property
    def ledger(self) -> Ledger:
        instance, (timing, lateness) = self.instance, self._timed
        ledger = charge(instance, timing, ideal_plan(instance)[0], lateness)
        if not self._published:
            return ledger
        return published.published_ledger(instance, units_shipped(instance, timing), ledger, stopped=True)

    @cached_property
    def ideal(self) -> Ledger:
        """That of the listed plan with no stop."""
        return ideal_plan(self.instance)[1]

    @cached_property
    def constraints(self) -> list[Constraint]:
        of_plan = published.published_constraints if self._published else constraints_of
        return of_plan(self.instance, self.timing)

    @cached_property
    def loss(self) -> float:
        return self.ledger.loss_against(self.ideal)

    @property
    def broken(self) -> tuple[Constraint, ...]:
        return tuple(constraint for constraint in self.constraints if constraint.broken)

    @property
    def feasible(self) -> bool:
        return not self.broken

    @cached_property
    def jobs(self) -> JobOutcomes:
        return _job_outcomes(self.instance, self, _shortest_delay(self.instance))

    @cached_property
    def stores(self) -> tuple[Store, ...]:
        return _stores(self.instance, self.lateness, self.jobs)

    @cached_property
    def evaluation(self) -> Evaluation:
        evaluation = _evaluation(self)
        # These are as large as the evaluation, and a series of stops keeps a score for each.
        del self._timed, self.timing, self.lateness, self.ledger, self.ideal
        return evaluation


def score(instance: Instance, lineup: Lineup) -> Score:
    """Any arrangement is scored, whatever levers the file allows."""
    return Score(instance, lineup)


def evaluate_lineup(instance: Instance, lineup: Lineup) -> Evaluation:
    """Its times count from the first stop, in the problem's time unit."""
    return Score(instance, lineup).evaluation


@lru_cache(maxsize=2)
def ideal_plan(instance: Instance) -> tuple[Timing, Ledger]:
    """The listed plan with nothing late. Plans are scored one after another, and this is half the work."""
    listed = time_runs(instance, listed_lineup(instance))
    ledger = charge(instance, listed, listed, None)
    if instance.problem.formulation == "published":
        ledger = published.published_ledger(instance, instance.jobs.quantity, ledger, stopped=False)
    return listed, ledger


def _evaluation(scored: Score) -> Evaluation:
    instance, jobs = scored.instance, scored.jobs
    moment, lineup = _shortest_delay(instance), scored.timing.lineup
    runs = _timed_runs(instance, scored, moment)
    ideal_revenue, ideal_costs = float(scored.ideal.revenue.sum()), scored.ideal.totals
    ideal_profit, loss = ideal_revenue - sum(astuple(ideal_costs)), scored.loss
    tables = _Tables(instance)
    of_runs = tables.cell[runs.job]
    finishes = True if scored.timing.is_finishing is None else scored.timing.is_finishing
    shop = None
    if (placement := scored.timing.placement) is not None:
        shop = shop_outcome(instance, lineup, placement, units_shipped(instance, scored.timing))
    lots = tables.total(runs.quantity * finishes, of_runs)
    plan = plan_of(instance, lineup, runs.quantity, lots, shop.runs if shop else ())
    rotation = instance.rotation
    ideal_end = rotation.ideal_end[instance.places] + instance.at if rotation else jobs.due
    return Evaluation(
        plan=plan,
        at=instance.at,
        profit=ideal_profit - loss,
        ideal_profit=ideal_profit,
        loss=loss,
        revenue=float(scored.ledger.revenue.sum()),
        ideal_revenue=ideal_revenue,
        costs=scored.ledger.totals,
        ideal_costs=ideal_costs,
        ideal_lots=tables.total(jobs.quantity).max(axis=1),
        produced=tables.total(jobs.produced).sum(axis=1),
        lost_units=tables.total(jobs.lost_units).sum(axis=1),
        cut=tables.total(jobs.cut.astype(float)) > 0,
        late=tables.total(jobs.late.astype(float)) > 0,
        constraints=tuple(scored.constraints),
        schedule=Schedule(
            setup_start=tables.extreme(np.fmin, runs.setup_start, of_runs),
            start=tables.extreme(np.fmin, runs.start, of_runs),
            end=tables.extreme(np.fmax, runs.end, of_runs),
            delay=np.nan_to_num(tables.extreme(np.fmax, jobs.delay)),
            ideal_start=tables.extreme(np.fmin, jobs.release),
            ideal_end=tables.extreme(np.fmax, ideal_end),
            units_to_start=tables.total(runs.units_to_start * finishes, of_runs),
        ),
        lines=line_recoveries(instance, scored.timing, runs.late, scored.constraints, moment),
        runs=runs,
        jobs=jobs,
        overtime=tuple(instance.shifts.described[shift] for shift in np.flatnonzero(lineup.worked)),
        stores=scored.stores,
        shifts_on_offer=tuple(
            instance.shifts.described[shift] for shift in np.flatnonzero(instance.on_offer)
        ),
        shop=shop,
    )


class _Tables:
    """Gathers figures of jobs, or of runs, into a row for each product and a column for each cycle."""

    def __init__(self, instance: Instance) -> None:
        self.shape = len(instance.problem.products), instance.problem.recovery_cycles
        self.cell = instance.jobs.product * self.shape[1] + instance.jobs.cycle

    def total(self, values: Floats, cell: Indices | None = None) -> Floats:
        cells = self.shape[0] * self.shape[1]
        return (
            np.bincount(self.cell if cell is None else cell, values, cells).astype(float).reshape(self.shape)
        )

    def extreme(self, operation: np.ufunc, values: Floats, cell: Indices | None = None) -> Floats:
        table = np.full(self.shape, np.nan)
        operation.at(table.reshape(-1), self.cell if cell is None else cell, values)
        return table


def _shortest_delay(instance: Instance) -> Floats:
    """Per job, a delay too short to count."""
    jobs = instance.jobs
    length = jobs.quantity / jobs.rate
    if instance.problem.orders:
        return NEGLIGIBLE * length
    cycle = instance.jobs_by_line.reduce(np.add, length)[jobs.line] / instance.problem.recovery_cycles
    if not instance.lines.allow.any():
        return NEGLIGIBLE * cycle
    # The search fills a gap to the last whole unit, which can leave every lot behind it seconds late.
    seconds = np.minimum(instance.problem.clock.convert(30, "second"), cycle / 1000)
    shortest: Floats = np.maximum(NEGLIGIBLE * cycle, seconds * (jobs.draw_rate == 0))
    return shortest


def _shown(delay: Floats, moment: Floats) -> Floats:
    return np.where(np.abs(delay) > moment / 100, delay, 0.0)


def _timed_runs(instance: Instance, scored: Score, moment: Floats) -> TimedRuns:
    timing, lineup, delay = scored.timing, scored.timing.lineup, scored.lateness.run_delay
    quantity = lineup.quantity + timing.is_first * part_units(instance)[lineup.job]
    to_start = quantity / instance.column("good_share")[instance.jobs.product[lineup.job]]
    if instance.problem.whole_units:
        whole = np.abs(quantity - np.rint(quantity)) <= ROUND_OFF * instance.jobs.quantity[lineup.job]
        quantity, to_start = (
            np.where(whole, np.rint(quantity), quantity),
            np.ceil(to_start * (1 - 10 * ROUND_OFF)),
        )
    return TimedRuns(
        line=lineup.line.copy(),
        position=timing.by_line.position + 1,
        job=lineup.job.copy(),
        quantity=quantity,
        units_to_start=to_start,
        setup_start=instance.at + timing.setup_start,
        start=instance.at + timing.start,
        end=instance.at + timing.end,
        delay=_shown(delay, moment[lineup.job]),
        late=delay > moment[lineup.job],
        in_shifts=_in_shifts(instance, timing),
    )


def _in_shifts(instance: Instance, timing: Timing) -> Floats:
    if timing.placement is not None:
        return in_shifts(timing.lineup, timing.placement)
    if not timing.lineup.worked.any():
        return np.full((len(timing.lineup), 3), np.nan)
    worked = np.column_stack([timing.line_start - timing.setups.time, timing.line_start, timing.line_end])
    moments, line = np.column_stack([timing.setup_start, timing.start, timing.end]), timing.lineup.line
    opens, closes = (
        timing.line_time.of(moments.ravel(), np.repeat(line, 3), with_shifts=after).reshape(-1, 3)
        for after in (False, True)
    )
    noise = FLOAT_ERROR * (closes + instance.lines.downtime[line, None])
    # Work that ends as a shift opens, or starts as it closes, lies in working hours.
    inside = np.where([False, False, True], worked > opens + noise, worked < closes - noise) & (
        closes > opens
    )
    empty = worked[:, 1] == worked[:, 2]
    inside[empty, 2] = inside[empty, 1]
    return np.where(inside, np.maximum(worked - opens, 0.0), np.nan)


def _job_outcomes(instance: Instance, scored: Score, moment: Floats) -> JobOutcomes:
    jobs, timing, lateness = instance.jobs, scored.timing, scored.lateness
    units = units_shipped(instance, timing)
    # An empty run delays no order. A rotation's delays also tell how far its line is behind.
    counts = (timing.lineup.quantity > 0) | (not instance.problem.orders)
    delay = np.maximum(timing.per_job(lateness.run_delay * counts, np.maximum), lateness.made_delay)
    costs, lost_revenue = scored.ledger.costs, scored.ideal.revenue - scored.ledger.revenue
    dearer = {name: costs[name] - scored.ideal.costs[name] for name in costs if name != "overtime"}
    return JobOutcomes(
        name=instance.job_names.copy(),
        product=jobs.product.copy(),
        line=jobs.line.copy(),
        cycle=np.where(jobs.order < 0, jobs.cycle + 1, 0),
        order=jobs.order.copy(),
        quantity=jobs.quantity.copy(),
        produced=jobs.shipped + jobs.made - part_units(instance),
        lost_units=jobs.quantity - units,
        late_units=lateness.late_units * (delay > moment),
        release=instance.at + jobs.release,
        due=instance.at + jobs.due,
        end=instance.at + timing.per_job(timing.end, np.maximum, np.nan),
        delay=_shown(delay, moment),
        cut=is_cut(instance, units),
        late=delay > moment,
        loss=lost_revenue + sum(dearer.values()),
        delivery_loss=lost_revenue + sum(dearer[name] for name in dearer if name not in _COSTS_OF_RUNNING),
    )


def _stores(instance: Instance, lateness: Lateness, jobs: JobOutcomes) -> tuple[Store, ...]:
    products = instance.problem.products
    short = (instance.jobs.draw_rate > 0) & (jobs.cut | jobs.late)
    units = (jobs.late_units + np.maximum(jobs.lost_units, 0.0))[short]
    short_units, runs_out = (
        np.bincount(jobs.product[short], units, len(products)),
        np.full(len(products), np.inf),
    )
    np.minimum.at(runs_out, jobs.product[short], instance.at + np.maximum(lateness.first_missed[short], 0.0))
    return tuple(
        Store(product.name, time if time < np.inf else None, float(count))
        for product, time, count in zip(products, runs_out.tolist(), short_units.tolist(), strict=True)
        if product.stock is not None
    )
