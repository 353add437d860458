"""Good plans for long shared lines, by a dynamic program over each line's delay.

All that a line's later jobs need to know of the earlier ones is its delay. So, with prices in place of the
budget and the fill rates, one sweep back along the line finds the best lots for every delay on a grid.
That picks the lots to drop, which is where a local search goes wrong; Clarabel then finds the exact sizes.
"""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import TINY
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.incumbent import Incumbent
from recovery_cli.solvers.exact.relaxation import Relaxation

# SCIP settles shorter lines by itself.
_FEWEST_JOBS = 100
_GRID_POINTS = 400
_SHARES = np.array([0.0, 0.25, 0.5, 0.75, 1.0])[:, None]
"""The cuts that are tried: these shares of what would end the delay, or of the lot if that is less."""
_MOST_ROUNDS = 4
_MOST_PRICES = 12
_LEAST_GAIN = 1e-4


def has_long_line(model: Formulation) -> bool:
    return bool(model.jobs.count[model.jobs.plant.line_size > 1].max(initial=0) >= _FEWEST_JOBS)


def plan_long_lines(incumbent: Incumbent, deadline: Deadline) -> Relaxation:
    """Sweeps and polishes in turn, for as long as the polished plan's prices bring a better one."""
    model, plans = incumbent.model, sweep_long_lines(incumbent, deadline)
    relaxation = Relaxation(incumbent, deadline, careful=False)
    program, before = relaxation.program, np.inf
    for _ in range(_MOST_ROUNDS):
        for lots in plans:
            relaxation.descend(program.point(lots, model.delays(lots)), deadline, _LEAST_GAIN / 10)
        best = relaxation.best
        if best is None or before - incumbent.loss <= _LEAST_GAIN * abs(incumbent.loss):
            break
        before = incumbent.loss
        plans = sweep_long_lines(incumbent, deadline, program.shadow_prices(best.duals), program.lots(best.x))
    relaxation.solve()
    return relaxation


def sweep_long_lines(
    incumbent: Incumbent, deadline: Deadline, prices: Floats | None = None, lots: Floats | None = None
) -> list[Floats]:
    """Offers and returns the plans found at these prices of the constraints, in the space that `lots` use."""
    model = incumbent.model
    prices = np.zeros(model.constraints.shape[0]) if prices is None else prices
    tallest = _tallest_lots(model, model.feasible_point if lots is None else lots)
    plans = _plans_around_budget(model, prices, tallest, deadline.share(0.7))
    for each in plans:
        incumbent.offer(tidy(model, each))
    return plans


def _tallest_lots(model: Formulation, lots: Floats) -> Floats:
    """Each line keeps the space that it has in this plan, and gets a share of what is unused."""
    row, space = model.constraints.of_kind("space"), model.space_per_unit
    if space is None or not model.constraints.can_bind[row].any():
        return model.upper
    held, wanted = (model.with_reserves(each)[len(lots) :] for each in (lots, model.upper))
    unused = max(float(model.slack(lots)[row][0]), 0.0)
    room = held + (wanted - held) * unused / max(float((wanted - held).sum()), TINY)
    fits = np.divide(room[model.jobs.line], space, out=model.upper.copy(), where=space > 0)
    return np.clip(fits, model.lower, model.upper)


def _plans_around_budget(
    model: Formulation, prices: Floats, tallest: Floats, deadline: Deadline
) -> list[Floats]:
    """The best plans found within the budget and just over it. Only one, if it does not bind."""
    constraints, cost = model.constraints, model.unit_costs["production"]
    budget = constraints.limit[constraints.of_kind("budget")].min(initial=np.inf)
    fill_rate = constraints.of_kind("fill_rate")
    earns = model.margin - (prices[fill_rate] @ constraints.matrix[fill_rate])[: len(cost)]

    def value(lots: Floats) -> float:
        return float(model.loss(lots) - (earns - model.margin) @ lots)

    over = _sweep(model, earns, tallest, deadline)
    if over is None or cost @ over <= budget:
        return [] if over is None else [over]
    within = model.feasible_point
    for _ in range(_MOST_PRICES):
        # At this price the two plans are equally good, so a better one lies between them.
        price = (value(within) - value(over)) / max(float(cost @ (over - within)), TINY)
        if (lots := _sweep(model, earns - price * cost, tallest, deadline)) is None:
            break
        gain = value(over) - value(lots) + price * float(cost @ (over - lots))
        if gain > 0:
            within, over = (lots, over) if cost @ lots <= budget else (within, lots)
        if gain <= _LEAST_GAIN * abs(value(lots)):
            break
    return [_spliced(model, within, over, budget), over]


def _spliced(model: Formulation, within: Floats, over: Floats, budget: float) -> Floats:
    """One plan up to some job and the other from there on, so that the whole budget is spent."""
    extra = model.unit_costs["production"] * (over - within)
    unspent, plans = budget - model.unit_costs["production"] @ within, [within]
    for order in (slice(None), slice(None, None, -1)):
        needed, share = np.cumsum(extra[order]), np.zeros(len(extra))
        job = int((needed > unspent).argmax())
        share[:job], share[job] = 1.0, 1 - (needed[job] - unspent) / max(extra[order][job], TINY)
        plans.append(within + np.clip(share[order], 0, 1) * (over - within))
    return min(plans, key=lambda lots: float(model.loss(model.repair(lots))))


def _sweep(model: Formulation, earns: Floats, tallest: Floats, deadline: Deadline) -> Floats | None:
    """The best lots if a unit earns this much, holding and lateness aside. None if time ran out."""
    jobs, holding = model.jobs, model.holding_per_square
    unhurried = np.divide(earns, 2 * holding, out=np.where(earns > 0, np.inf, 0.0), where=holding > 0)
    lots = np.clip(unhurried, model.lower, tallest)
    # The schedule row, as the delay that the last job may have.
    schedule_slack = model.slack(jobs.lot)[model.constraints.of_kind("schedule")]
    allowed = model.uncut_delay[jobs.last] + schedule_slack
    late_jobs = np.bincount(jobs.line[model.uncut_delay > 0])
    for line in np.flatnonzero(late_jobs).tolist():
        late = slice(jobs.first[line], jobs.first[line] + late_jobs[line])
        last_delay = allowed[line] if late.stop > jobs.last[line] else np.inf
        if (sized := _Line(model, late, earns[late], lots[late]).best_lots(last_delay, deadline)) is None:
            return None
        lots[late] = sized
    return lots


class _Line:
    """The jobs of one line that may be late. No lot is larger than it would be `unhurried`."""

    def __init__(self, model: Formulation, late: slice, earns: Floats, unhurried: Floats) -> None:
        jobs = model.jobs
        self._rate, self._earns, self._unhurried = jobs.rate[late], earns, unhurried
        self._most_cut = unhurried - model.lower[late]
        self._holding, self._backorder = model.holding_per_square[late], model.backorder_cost[late]
        self._gain = jobs.idle_before[late] + (jobs.lot[late] - unhurried) / self._rate
        self._first_delay = float(model.uncut_delay[late.start])
        self._longest = np.maximum(self._first_delay - np.cumsum(self._gain), 0.0)
        # More than a unit of time can earn, so that the schedule is met.
        self._fine = 2 * float((np.abs(earns) * self._rate).max())

    def best_lots(self, last_delay: float, deadline: Deadline) -> Floats | None:
        grid, count = np.linspace(0.0, 1.0, _GRID_POINTS), len(self._rate)
        delays = grid * self._longest[-1]
        ahead = [(delays, self._fine * np.maximum(delays - last_delay, 0.0))]
        for job in range(count - 1, 0, -1):
            if deadline.passed:
                return None
            delays = grid * self._longest[job - 1]
            ahead.append((delays, self._choices(job, delays, *ahead[-1])[0].min(axis=0)))
        lots, delay = np.empty(count), np.array([self._first_delay])
        for job in range(count):
            costs, sizes, delays = self._choices(job, delay, *ahead.pop())
            best = costs.argmin()
            lots[job], delay = sizes[best, 0], delays[best]
        return lots

    def _choices(
        self, job: int, before: Floats, grid: Floats, cost_ahead: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """For each cut and each delay before the job: the cost from here on, the lot, and its delay."""
        rate, uncut = self._rate[job], np.maximum(before - self._gain[job], 0.0)
        cut = np.minimum(uncut * rate, self._most_cut[job]) * _SHARES
        lot, delay = self._unhurried[job] - cut, np.maximum(uncut - cut / rate, 0.0)
        own = lot * (self._holding[job] * lot + self._backorder[job] * delay - self._earns[job])
        return own + np.interp(delay, grid, cost_ahead), lot, delay
