"""Prices of line time, by which jobs that are judged one by one pay for keeping each other waiting.

Any prices give a true bound: each job pays for the time that it takes, and all the time that there is is
paid back. A linear program only looks for good ones.
"""

from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import NEGLIGIBLE, TINY
from recovery_cli.model.in_force.leeway import may_work
from recovery_cli.model.instance import Instance
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.bounds.earliest import Clocks, Earliest
from recovery_cli.solvers.search.bounds.setups import takes_every_unit
from recovery_cli.solvers.search.bounds.ways import Ways

_MOST_COLUMNS, _FEWEST_PERIODS, _MOST_PERIODS = 12_000, 4, 64


class Priced(NamedTuple):
    unit_cost: Floats
    """Per job, the least that a new unit pays in lateness, for moving and for line time."""
    paid_back: float


class _Periods(NamedTuple):
    starts: Floats
    """In working time. The last period has no end."""
    open_time: Floats
    """For each line and period."""
    shifts: Indices
    """Those that may be worked, and then for each its place in `open_time`, flattened."""
    cells: Indices


def priced(
    instance: Instance, ways: Ways, earliest: Earliest, worth: Floats, least: Floats, deadline: Deadline
) -> Priced | None:
    """Per job, `worth` is what a unit earns, and `least` how many new ones it must make."""
    jobs, operations, shifts = instance.jobs, instance.operations, instance.shifts
    ways, load = _busiest_steps(instance, ways)
    count = min(_MOST_COLUMNS // max(len(ways.line), 1), _MOST_PERIODS)
    if count < _FEWEST_PERIODS or not len(ways.line) or deadline.passed:
        return None
    job, periods = operations.job[ways.operation], _periods(instance, load, count)
    ships = np.maximum(periods.starts, np.nan_to_num(earliest.ships[job, :1], posinf=0.0))
    cost = jobs.backorder_cost[job, None] * np.maximum(ships - jobs.due[job, None], 0.0)
    cost += (ways.extra_cost * (ways.line != operations.home[ways.operation]))[:, None]
    is_open = periods.open_time > 0
    is_open.flat[periods.cells] = True
    is_ready = (
        np.append(periods.starts[1:], np.inf) * (1 + NEGLIGIBLE) >= earliest.starts[ways.operation, None]
    )
    way, period = np.nonzero(is_open[ways.line] & is_ready)
    columns = _Columns(
        job[way], ways.line[way] * count + period, _pace(instance, ways)[way], cost[way, period]
    )
    if (prices := _best_prices(instance, columns, periods, worth, least, deadline)) is None:
        return None
    unit_cost = np.zeros(len(jobs))
    unit_cost[job] = np.inf
    np.minimum.at(unit_cost, columns.job, columns.cost + columns.pace * prices[columns.cell])
    bargains = prices[periods.cells] * shifts.length[periods.shifts] - shifts.cost[periods.shifts]
    paid_back = prices[prices > 0] @ periods.open_time.ravel()[prices > 0] + np.maximum(bargains, 0.0).sum()
    return Priced(unit_cost, float(paid_back))


def _pace(instance: Instance, ways: Ways) -> Floats:
    """The least line time for a unit."""
    largest = np.minimum(ways.batch, instance.jobs.quantity[instance.operations.job[ways.operation]])
    return 1 / ways.rate + ways.time / largest


def _busiest_steps(instance: Instance, ways: Ways) -> tuple[Ways, Floats]:
    """Each job is judged at one step, that whose lines are busy for longest. Also gives each line's work."""
    operations = instance.operations
    job, at_home = operations.job[ways.operation], ways.line == operations.home[ways.operation]
    left = np.maximum(instance.jobs.quantity[job] - operations.done[ways.operation], 0.0)
    work = at_home * (left * _pace(instance, ways) + ways.setup_time)
    load = np.bincount(ways.line, work, len(instance.lines)).astype(float)
    busy = np.full(len(operations.job), np.inf)
    np.minimum.at(busy, ways.operation, (load + instance.lines.downtime)[ways.line])
    counts = np.isfinite(busy) & takes_every_unit(instance)
    counts[ways.operation[(ways.head_start > 0) | (left == 0)]] = False
    ranked = np.flatnonzero(counts)[np.argsort(-busy[counts], kind="stable")]
    chosen = ranked[np.unique(operations.job[ranked], return_index=True)[1]]
    return ways.take(np.isin(ways.operation, chosen)), load


def _periods(instance: Instance, load: Floats, count: int) -> _Periods:
    lines, shifts, every = instance.lines, instance.shifts, np.arange(len(instance.lines))
    clocks, rotates = Clocks(instance, np.zeros(len(shifts), bool)), np.isfinite(lines.next_start)
    done_by = np.where(rotates, lines.next_start, clocks.working(clocks.ending(load[:, None], every))[:, 0])
    first = lines.downtime.min()
    starts = np.linspace(first, first + 1.01 * max(done_by[load > 0].max() - first, clocks.noise), count)
    starts[0] -= clocks.noise
    edges = np.minimum(clocks.moment(starts), lines.next_start[:, None] + clocks.noise)
    open_time = np.column_stack([np.diff(clocks.open_time(edges, every)), np.where(rotates, 0.0, np.inf)])
    open_time[:, -1][lines.next_start > starts[-1]] = np.inf
    usable = np.flatnonzero(may_work(instance) & (shifts.at <= lines.next_start[shifts.line] + clocks.noise))
    period = np.maximum(np.searchsorted(starts, shifts.at[usable], "right") - 1, 0)
    return _Periods(starts, open_time, usable, shifts.line[usable] * count + period)


class _Columns(NamedTuple):
    """One entry for each job on each line in each period."""

    job: Indices
    cell: Indices
    pace: Floats
    cost: Floats


def _best_prices(
    instance: Instance, columns: _Columns, periods: _Periods, worth: Floats, least: Floats, deadline: Deadline
) -> Floats | None:
    """For each line and period, flattened: the duals of sharing out their time among the jobs' units."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    jobs, shifts, (job, cell, pace, cost) = instance.jobs, instance.shifts, columns
    left, open_time = jobs.quantity - jobs.made - jobs.shipped, periods.open_time.ravel()
    # The variables are shares: of a job's units in a cell, of a shift that is worked, of a job that is lost.
    placed = np.unique(job)
    money = np.concatenate([cost * left[job], shifts.cost[periods.shifts], (worth * left)[placed]])
    most = np.concatenate([np.ones(len(money) - len(placed)), 1 - (least / np.maximum(left, TINY))[placed]])
    hours, dollars = periods.starts[1] - periods.starts[0], max(float(np.abs(money).mean()), TINY)
    taken = np.append(pace * left[job], -shifts.length[periods.shifts]) / hours
    cells = np.append(cell, periods.cells)
    limited = np.intersect1d(cells, np.flatnonzero(np.isfinite(open_time)))
    times = coo_array((taken, (cells, np.arange(len(cells)))), (len(open_time), len(money))).tocsr()[limited]
    shares = np.delete(np.arange(len(money)), np.s_[len(job) : len(cells)])
    rows = np.searchsorted(placed, np.append(job, placed))
    if not len(limited) or not np.isfinite(money).all():
        return None
    found = linprog(
        money / dollars,
        times,
        open_time[limited] / hours,
        coo_array((np.ones(len(shares)), (rows, shares))),
        np.ones(len(placed)),
        np.column_stack([np.zeros(len(most)), np.maximum(most, 0.0)]),
        options={"time_limit": deadline.remaining},
    )
    if deadline.passed or not found.success:
        return None
    prices = np.zeros(len(open_time))
    prices[limited] = np.maximum(-found.ineqlin.marginals, 0.0) * dollars / hours
    return prices
