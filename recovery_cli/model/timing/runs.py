"""When each run is set up, starts and ends."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import TINY, TOLERANCE
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.placement import Placement, place_runs
from recovery_cli.model.timing.line_clock import LineClock, LineClocks

_PER_RUN = ("rate", "extra_cost", "setup_start", "start", "end", "line_start", "line_end", "is_finishing")


@dataclass(frozen=True, eq=False)
class Setups:
    made: Flags
    time: Floats
    """Without a setup of its own this is 0, or what is left of one under way."""
    cost: Floats


class LineTime:
    """Converts between the plant's working time and each line's own. Lines come in rising order."""

    def __init__(self, downtime: Floats, clocks: dict[int, LineClock]) -> None:
        """A line with no clock runs at the plant's pace from its downtime on."""
        self.clocks, self._downtime = clocks, downtime
        self._together = LineClocks(list(clocks.values())) if clocks else None
        self._clock_of = np.full(len(downtime), NOTHING)
        self._clock_of[list(clocks)] = np.arange(len(clocks))

    def clocks_of(self, line: Indices) -> Iterator[tuple[LineClock, slice]]:
        """Each clock of these lines, with the entries that it serves."""
        numbers = np.fromiter(self.clocks, int, len(self.clocks))
        first, end = np.searchsorted(line, numbers), np.searchsorted(line, numbers, "right")
        for index in np.flatnonzero(end > first).tolist():
            yield self.clocks[numbers.item(index)], slice(first.item(index), end.item(index))

    def of(self, moment: Floats, line: Indices, *, with_shifts: bool = False) -> Floats:
        worked = np.maximum(moment - self._downtime[line], 0.0)
        if self._together:
            here = (which := self._clock_of[line]) != NOTHING
            worked[here] = self._together.line_time(moment[here], which[here], with_shifts=with_shifts)
        return worked

    def moment(self, worked: Floats, line: Indices, *, resuming: bool = False) -> Floats:
        moment = worked + self._downtime[line]
        if self._together:
            here = (which := self._clock_of[line]) != NOTHING
            moment[here] = self._together.plant_time(worked[here], which[here], resuming=resuming)
        return moment


@dataclass(frozen=True, eq=False, kw_only=True)
class Timing:
    """One entry for each run of the lineup, in the plant's working time unless said otherwise."""

    lineup: Lineup
    by_line: Groups
    line_time: LineTime
    rate: Floats
    """Good units per time, on average."""
    extra_cost: Floats
    """Per good unit, on this line."""
    setups: Setups
    setup_start: Floats
    start: Floats
    end: Floats
    line_start: Floats
    """On the line's own clock, like `line_end`."""
    line_end: Floats
    closing: Setups
    """Per line, for the job after a rotation's window."""
    job_count: int
    placement: Placement | None = None
    """Where lines are tied together, like the next."""
    is_finishing: Flags | None = None
    """The run is of its job's last step on a line."""

    @cached_property
    def finishing(self) -> "Timing":
        """Only the runs that make what their jobs ship."""
        if (kept := self.is_finishing) is None or kept.all():
            return self
        columns = {name: getattr(self, name)[kept] for name in _PER_RUN}
        return replace(
            self,
            lineup=self.lineup.take(kept),
            by_line=Groups(np.bincount(self.lineup.line[kept], minlength=len(self.by_line.count))),
            setups=Setups(*(column[kept] for column in vars(self.setups).values())),
            **columns,
        )

    @cached_property
    def by_job(self) -> Groups:
        """Groups the runs as `job_order` lists them."""
        return Groups(np.bincount(self.lineup.job, minlength=self.job_count))

    @cached_property
    def job_order(self) -> Indices:
        """The runs job after job, each job's in order of their start and then of their lines."""
        job = self.lineup.job
        if self.by_job.count.max(initial=0) <= 1:
            return np.argsort(job, kind="stable")
        # Float error must not decide between two runs that start together.
        scale = TOLERANCE * max(float(np.abs(self.start).max()), TINY)
        return np.lexsort((np.rint(self.start / scale), job))

    @cached_property
    def is_first(self) -> Flags:
        first = np.empty(len(self.lineup), bool)
        first[self.job_order] = self.by_job.position == 0
        return first

    @cached_property
    def made_so_far(self) -> Floats:
        """By this run and its job's earlier ones."""
        total = np.empty(len(self.lineup))
        total[self.job_order] = self.by_job.accumulate(np.add, self.lineup.quantity[self.job_order])
        return total

    def per_job(self, values: Floats, operation: np.ufunc = np.add, empty: float = 0.0) -> Floats:
        return self.by_job.reduce(operation, values[self.job_order], empty)


def time_runs(instance: Instance, lineup: Lineup) -> Timing:
    """The lineup must be joined, and have every run on a line that can make it."""
    return _each_line_alone(instance, lineup) if instance.shop is None else _one_at_a_time(instance, lineup)


def _one_at_a_time(instance: Instance, lineup: Lineup) -> Timing:
    shop, placement, lines = instance.shop, place_runs(instance, lineup), len(instance.lines)
    assert shop is not None
    rows, working, last = [], shop.time.working, {own[-1] for own in shop.on_lines if own}
    for run, number, line in zip(
        placement.runs, lineup.operation.tolist(), lineup.line.tolist(), strict=True
    ):
        moments, open_time = (run.begin, run.start, run.end), placement.floor.hours[line].passed_by
        extra_cost = shop.operations[number].modes[line].extra_cost
        rows.append(
            (*run.setup[:3], *map(working, moments), *map(open_time, moments[1:]), extra_cost, number in last)
        )
    made, time, cost, begin, start, end, line_start, line_end, extra, finishes = np.reshape(rows, (-1, 10)).T
    return Timing(
        lineup=lineup,
        by_line=Groups(np.bincount(lineup.line, minlength=lines)),
        line_time=LineTime(instance.lines.downtime, instance.line_clocks(lineup.worked)),
        rate=lineup.quantity / np.maximum(line_end - line_start, shop.time.instant),
        extra_cost=extra,
        setups=Setups(made > 0, time, cost),
        setup_start=begin - instance.at,
        start=start - instance.at,
        end=end - instance.at,
        line_start=line_start,
        line_end=line_end,
        closing=Setups(np.zeros(lines, bool), np.zeros(lines), np.zeros(lines)),
        job_count=len(instance.jobs),
        placement=placement,
        is_finishing=finishes > 0,
    )


def _each_line_alone(instance: Instance, lineup: Lineup) -> Timing:
    """The fast case of placing, where a run waits only for its line and its release."""
    jobs, line = instance.jobs, lineup.line
    by_line, line_time = (
        Groups(np.bincount(line, minlength=len(instance.lines))),
        LineTime(instance.lines.downtime, instance.line_clocks(lineup.worked)),
    )
    mode = instance.modes.mode(jobs.product[lineup.job], line)
    setups = _setups(instance, lineup, by_line, mode)
    length = lineup.quantity / instance.modes.rate[mode]

    # A run ends after all the work before it, and the longest wait for a release so far.
    work = by_line.accumulate(np.add, setups.time + length)
    release = line_time.of(jobs.release[lineup.job], line)
    line_end = work + np.maximum(by_line.accumulate(np.maximum, release + length - work), 0.0)
    line_start = np.maximum(line_end - length, release)
    start = line_time.moment(line_start, line, resuming=True)
    setup_start = line_time.moment(np.maximum(line_start - setups.time, 0.0), line, resuming=True)
    end = line_time.moment(line_end, line)
    return Timing(
        lineup=lineup,
        by_line=by_line,
        line_time=line_time,
        rate=instance.modes.rate[mode],
        extra_cost=instance.modes.extra_cost[mode],
        setups=setups,
        setup_start=setup_start,
        start=start,
        end=np.where(length == 0, start, end),
        line_start=line_start,
        line_end=line_end,
        closing=_closing_setups(instance, lineup, by_line),
        job_count=len(jobs),
    )


def _setups(instance: Instance, lineup: Lineup, by_line: Groups, mode: Indices) -> Setups:
    jobs, lines = instance.jobs, instance.lines
    product, opens = jobs.product[lineup.job], by_line.position == 0
    before = np.where(opens, lines.set_up_for[lineup.line], np.roll(product, 1))
    first_here = np.ones(len(lineup), bool)
    if np.bincount(lineup.job).max(initial=0) > 1:
        first_here[:] = False
        first_here[np.unique(lineup.job * len(lines) + lineup.line, return_index=True)[1]] = True
    made = (before != product) | (
        instance.set_up_each_job[product] & first_here & ~jobs.has_setup[lineup.job]
    )
    time, cost = instance.modes.setup(before, mode)
    return Setups(made, np.where(made, time, opens * lines.setup_left[lineup.line]), made * cost)


def _closing_setups(instance: Instance, lineup: Lineup, by_line: Groups) -> Setups:
    lines, has_runs = instance.lines, by_line.count > 0
    before = lines.set_up_for.copy()
    before[has_runs] = instance.jobs.product[lineup.job[by_line.last[has_runs]]]
    rotates, product = lines.next_product != NOTHING, lines.next_product
    made = rotates & ((before != product) | instance.set_up_each_job[product])
    time, cost = instance.modes.setup(before, instance.modes.mode(product, np.arange(len(lines))))
    return Setups(made, np.where(made, time, (rotates & ~has_runs) * lines.setup_left), made * cost)
