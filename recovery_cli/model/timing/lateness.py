"""How late each job's units are: a run's ship together as it ends, or refill a store as they are made."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import FLOAT_ERROR, ROUND_OFF, SAME, TINY
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.timing.runs import Timing


@dataclass(frozen=True, eq=False, kw_only=True)
class Lateness:
    run_delay: Floats
    """Per run, that of its latest unit."""
    run_unit_time: Floats
    """Per run, the sum of its units' delays."""
    made_delay: Floats
    """Per job, that of the latest of the units made before the stop."""
    made_unit_time: Floats
    late_units: Floats
    """Per job; lost units are not among them."""
    first_missed: Floats
    """Per job that refills a store, when its first late or lost unit is due. Else infinite."""


@dataclass(frozen=True, eq=False)
class _Stretches:
    """Parts of runs along which units arrive evenly: from a share of the run to another, in this time."""

    run: Indices
    share: Floats
    """Two columns, like `time`."""
    time: Floats

    def up_to(self, share: Floats) -> "_Stretches":
        """Each cut off where its run has come this far."""
        width = np.maximum(np.diff(self.share)[:, 0], TINY)
        kept = np.clip((share - self.share[:, 0]) / width, 0.0, 1.0)[:, None]
        return _Stretches(
            self.run, *(ends[:, :1] + kept * (ends - ends[:, :1]) for ends in (self.share, self.time))
        )


def lateness_of(instance: Instance, timing: Timing, *, share_done: Floats | None = None) -> Lateness:
    """With `share_done`, only so much of each run that refills a store is counted."""
    jobs, lineup = instance.jobs, timing.lineup
    by_run, by_job = (
        _as_runs_end(instance, timing) if timing.placement is None else _shipped(instance, timing)
    )
    (run_delay, run_unit_time, run_late_units), (made_delay, made_unit_time, made_late_units) = by_run, by_job
    first_missed = np.full(len(jobs), np.inf)

    if len(stored := np.flatnonzero(jobs.draw_rate > 0)):
        # A job's made units are its first, its lost units come next, and its runs make the last.
        finishing = timing.finishing
        still_to_make = finishing.per_job(finishing.lineup.quantity)
        # The made ones are in store already. Had they come late, an earlier plan has paid for it.
        made_delay[stored] = made_unit_time[stored] = made_late_units[stored] = 0.0
        unmade = (jobs.quantity - jobs.shipped - jobs.made)[stored]
        loses = unmade - still_to_make[stored] > SAME * jobs.quantity[stored]
        first_missed[stored] = np.where(loses, jobs.due[stored] - unmade / jobs.draw_rate[stored], np.inf)

        runs = np.flatnonzero(jobs.draw_rate[lineup.job] > 0)
        run_delay[runs] = run_unit_time[runs] = run_late_units[runs] = 0.0
        made_so_far = np.zeros(len(lineup))
        if timing.is_finishing is None:
            parts, made_so_far = _stretches(timing, runs[lineup.quantity[runs] > 0]), timing.made_so_far
        else:
            parts = _placed_stretches(instance, timing, runs[timing.is_finishing[runs]])
            made_so_far[timing.is_finishing] = finishing.made_so_far
        if share_done is not None:
            parts = parts.up_to(share_done[parts.run])
        job, quantity = lineup.job[parts.run], lineup.quantity[parts.run]
        after_run = still_to_make[job] - made_so_far[parts.run]
        beyond = after_run[:, None] + (1 - parts.share) * quantity[:, None]
        due = jobs.due[job, None] - beyond / jobs.draw_rate[job, None]
        mean, share, missed = _shortage(parts.time, due)
        units = quantity * np.diff(parts.share)[:, 0]
        np.maximum.at(run_delay, parts.run, _past(parts.time, due).max(axis=1, initial=0.0))
        np.add.at(run_unit_time, parts.run, mean * units)
        np.add.at(run_late_units, parts.run, share * units)
        np.minimum.at(first_missed, job, missed)
    return Lateness(
        run_delay=run_delay,
        run_unit_time=run_unit_time,
        made_delay=made_delay,
        made_unit_time=made_unit_time,
        late_units=made_late_units + timing.per_job(run_late_units),
        first_missed=first_missed,
    )


def _as_runs_end(instance: Instance, timing: Timing) -> tuple[Floats, Floats]:
    """For the runs, and for each job's made units: rows of the longest delay, all delay and late units."""
    jobs, lineup = instance.jobs, timing.lineup
    first_end = timing.per_job(np.where(timing.is_first, timing.end, 0.0), empty=np.nan)
    ships = np.where(np.isnan(first_end), instance.lines.downtime[jobs.line], first_end)
    ships[jobs.partial & instance.problem.ship_made_units] = 0.0
    return (
        _delayed(_past(timing.end, jobs.due[lineup.job]), lineup.quantity),
        _delayed(_past(ships, jobs.due) * (jobs.made > 0), jobs.made),
    )


def _shipped(instance: Instance, timing: Timing) -> tuple[Floats, Floats]:
    """The same, from a placement's shipments."""
    assert instance.shop is not None and timing.placement is not None
    time, runs = instance.shop.time, len(timing.lineup)
    rows = [(each.job, each.run, each.quantity, time.working(each.at)) for each in timing.placement.shipments]
    job, run, quantity, at = np.reshape(rows, (-1, 4)).T
    delay = at - instance.at - instance.jobs.due[job.astype(int)]
    delayed = _delayed(np.where(delay > time.instant, delay, 0.0), quantity)
    totals, owner = np.zeros((3, runs + len(instance.jobs))), np.where(run < 0, runs + job, run).astype(int)
    for total, figure, operation in zip(totals, delayed, (np.maximum, np.add, np.add), strict=True):
        operation.at(total, owner, figure)
    return totals[:, :runs], totals[:, runs:]


def _delayed(delay: Floats, units: Floats) -> Floats:
    return np.array([delay, delay * units, (delay > 0) * units])


def _past(time: Floats, due: Floats) -> Floats:
    """Float error in two sums of the same times is no delay."""
    delay = time - due
    return np.where(delay > 10 * ROUND_OFF * (np.abs(time) + np.abs(due)), delay, 0.0)


def _shortage(time: Floats, due: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row of two ends: the mean delay, the share that is late, and when the first of it is due."""
    delay, span = _past(time, due), np.abs(np.diff(time - due)[:, 0])
    worst, all_late = delay.max(axis=1, initial=0.0), (delay > 0).all(axis=1)
    share = np.where(all_late, 1.0, np.divide(worst, span, out=np.sign(worst), where=span > worst))
    first = due[:, 0] + np.where(delay[:, 0] > 0, 0.0, 1 - share) * (due[:, 1] - due[:, 0])
    return share * delay.mean(axis=1), share, np.where(share > 0, first, np.inf)


def _stretches(timing: Timing, runs: Indices) -> _Stretches:
    line = timing.lineup.line[runs]
    plain = runs[~np.isin(line, list(timing.line_time.clocks))]
    run, share = [plain], [np.tile([0.0, 1.0], (len(plain), 1))]
    time = [np.column_stack([timing.start[plain], timing.end[plain]])]
    for clock, here in timing.line_time.clocks_of(line):
        start, end, corners = (
            timing.line_start[runs[here]],
            timing.line_end[runs[here]],
            np.unique(clock.line),
        )
        first = np.searchsorted(corners, start + FLOAT_ERROR * end, "right")
        parts = Groups(1 + np.maximum(np.searchsorted(corners, end - FLOAT_ERROR * end) - first, 0))
        edges = corners.take((first[parts.group] + parts.position)[:, None] + [-1, 0], mode="clip")
        edges[parts.first, 0], edges[parts.last, 1] = start, end
        shares = (edges - start[parts.group, None]) / np.maximum(end - start, TINY)[parts.group, None]
        shares[parts.last, 1] = 1.0
        run.append(runs[here][parts.group])
        share.append(shares)
        time.append(
            np.column_stack([clock.plant_time(edges[:, 0], resuming=True), clock.plant_time(edges[:, 1])])
        )
    return _Stretches(np.concatenate(run), np.concatenate(share), np.concatenate(time))


def _placed_stretches(instance: Instance, timing: Timing, runs: Indices) -> _Stretches:
    """Units reach a store after their `wait`. Those of a timed step, or from outside, come together."""
    shop, placement, rows = instance.shop, timing.placement, []
    assert shop is not None and placement is not None
    for run in runs.tolist():
        number, making = timing.lineup.operation.item(run), placement.runs[run].making
        operation = shop.operations[number]
        last = shop.routings[operation.job][-1]
        if number != last or operation.modes[timing.lineup.line.item(run)].time:
            comes = next(lot.comes for lot in placement.floor.lots[last] if lot.run == run)
            rows.append((run, 0.0, 1.0, *[shop.time.working(comes)] * 2))
            continue
        shares = np.cumsum([0.0, *(end - start for start, end in making)])
        for period, share in zip(making, pairwise(shares / shares[-1]), strict=True):
            rows.append((run, *share, *(shop.time.working(edge + operation.wait) for edge in period)))
    table = np.reshape(rows, (-1, 5))
    return _Stretches(table[:, 0].astype(int), table[:, 1:3], table[:, 3:] - instance.at)
