"""A loss that no plan within the levers can beat, from each job's best outcome and the setups needed."""

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.tolerances import SAME
from recovery_cli.model.costs import unit_costs
from recovery_cli.model.evaluator import ideal_plan
from recovery_cli.model.instance import Instance
from recovery_cli.model.placing.shortages import may_go_without
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.bounds.earliest import earliest
from recovery_cli.solvers.search.bounds.line_prices import priced
from recovery_cli.solvers.search.bounds.setups import must_run, setups_needed
from recovery_cli.solvers.search.bounds.ways import ways_of

_SHARES = np.concatenate([np.arange(16) / 16, 1 - 4.0 ** -np.arange(3, 13), [1.0]])
"""Of what a job has left. A span is timed at its start, so they crowd where the job is nearly whole."""
_DEEPEST_ASSEMBLY = 4


class LeastLoss:
    """Tables have a row for each job, and a column for each span of the new units that it may make."""

    def __init__(self, instance: Instance) -> None:
        jobs, (listed, ideal) = instance.jobs, ideal_plan(instance)
        self._instance, self._ways, self._base = instance, ways_of(instance), jobs.made + jobs.shipped
        self._edges = np.maximum(jobs.quantity - self._base, 0.0)[:, None] * _SHARES
        self._earliest = earliest(instance, self._ways, self._base[:, None] + self._edges[:, :-1])
        self._margin = (
            jobs.price
            + jobs.lost_sale_cost
            - sum(unit_costs(instance.column).values(), np.zeros(1))[jobs.product]
        )
        self._holding = instance.holding_cost / (2 * jobs.rate)
        self._least, may_stay = _least_to_make(instance)
        setups, (held, waited) = setups_needed(instance, self._ways, listed), _made_units(instance)
        waiting = float(instance.holding_cost @ (jobs.made * instance.lines.downtime[jobs.line]))
        self._besides = setups.besides + waited + waiting - float(ideal.costs["write_offs"].sum())

        ships, is_short = self._earliest.ships, np.isinf(self._earliest.ships)
        late = self._late(np.where(is_short, -np.inf, ships))
        first = np.where(self._earliest.in_one_run[:, None], late, late[:, :1])
        self._of_runs = np.where(is_short, np.inf, setups.shares[:, None] + held[:, None] * first)
        self._with_runs = self._of_runs + self._cheapest(*self._lateness(late))
        # Only lines that are timed alone have empty runs, which made units may ship with.
        is_plain, downtime = instance.shop is None, instance.lines.downtime[jobs.line, None]
        stays = held * self._late(np.minimum(downtime, ships[:, :1]) if is_plain else downtime)[:, 0]
        stays += setups.shares * (is_plain & must_run(instance)) + self._lost(self._edges[:, :1])[:, 0]
        self._without_runs = np.where(may_stay, stays, np.inf)
        self.alone = self._total(self._with_runs)
        """The bound if no job is in another's way."""

    def with_queues(self, deadline: Deadline) -> float:
        """A closer one, by which the lines' time must go round. It takes longer."""
        worth = self._margin - self._holding * (self._instance.jobs.quantity + self._base)
        if (
            prices := priced(self._instance, self._ways, self._earliest, worth, self._least, deadline)
        ) is None:
            return self.alone
        has_no_time = np.isinf(prices.unit_cost)[:, None]
        paying = self._of_runs + self._cheapest(
            np.zeros(1), np.where(has_no_time, 0.0, prices.unit_cost[:, None])
        )
        total = self._total(np.maximum(self._with_runs, paying))
        return max(self.alone, total - prices.paid_back * (1 + SAME))

    def _late(self, ships: Floats) -> Floats:
        """What a unit pays that ships then."""
        jobs = self._instance.jobs
        return jobs.backorder_cost[:, None] * np.maximum(ships - jobs.due[:, None], 0.0)

    def _lateness(self, late: Floats) -> tuple[Floats, Floats]:
        """What the new units pay within each span: so much, and so much more for each of them."""
        jobs, edges, widths = self._instance.jobs, self._edges, np.diff(self._edges)
        before = np.cumsum(late * widths, axis=1) - late * edges[:, 1:]
        fixed = np.where(self._earliest.in_one_run[:, None], 0.0, before)
        # A store's units are due one after another, the last that is made at the job's due time.
        stores = np.flatnonzero(jobs.draw_rate > 0)
        delay = np.nan_to_num(self._earliest.ships[stores], posinf=0.0) - jobs.due[stores, None]
        for span in range(1, late.shape[1] if len(stores) else 0):
            sooner = (edges[stores, span, None] - edges[stores, 1 : span + 1]) / jobs.draw_rate[stores, None]
            unit_time = np.maximum(delay[:, :span] + sooner, 0.0) * widths[stores, :span]
            fixed[stores, span] = jobs.backorder_cost[stores] * unit_time.sum(axis=1)
            fixed[stores, span] -= late[stores, span] * edges[stores, span]
        return fixed, late

    def _lost(self, units: Floats) -> Floats:
        """By making only so many new units."""
        quantity, total = self._instance.jobs.quantity[:, None], self._base[:, None] + units
        return (quantity - total) * (self._margin[:, None] - self._holding[:, None] * (quantity + total))

    def _cheapest(self, fixed: Floats, per_unit: Floats) -> Floats:
        """The least loss in each span. Infinite where the job must make more."""
        gain, holding, least = self._margin[:, None] - per_unit, self._holding[:, None], self._least[:, None]
        peak = np.divide(gain, 2 * holding, out=np.where(gain > 0, np.inf, 0.0), where=holding > 0)
        units = np.clip(
            peak - self._base[:, None], np.maximum(self._edges[:, :-1], least), self._edges[:, 1:]
        )
        is_allowed = (self._edges[:, 1:] >= least) & (self._edges[:, -1:] > 0)
        return np.where(is_allowed, self._lost(units) + fixed + per_unit * units, np.inf)

    def _total(self, with_runs: Floats) -> float:
        whole, cut = with_runs[:, -1], with_runs[:, :-1].min(axis=1)
        shop, passed_on = self._instance.shop, np.zeros(len(whole))
        if shop is not None and any(shop.parts):
            # What a part saves by not being whole, it passes on to the assemblies that need it whole.
            assembly, part = np.array(
                [(job, part) for job, parts in enumerate(shop.parts) for part in parts]
            ).T
            for _ in range(_DEEPEST_ASSEMBLY):
                best = np.minimum(np.minimum(whole, cut) + passed_on, self._without_runs)
                saves = np.subtract(
                    whole + passed_on, best, out=np.zeros(len(best)), where=np.isfinite(whole)
                )
                passed_on = np.bincount(assembly, saves[part] / np.bincount(part)[part], len(best)).astype(
                    float
                )
            whole = whole - saves * (np.bincount(part, minlength=len(whole)) > 0)
        return self._besides + float(np.minimum(np.minimum(whole, cut) + passed_on, self._without_runs).sum())


def _least_to_make(instance: Instance) -> tuple[Floats, Flags]:
    """Per job, the fewest new units if it makes any, and whether it may make none."""
    jobs, base = instance.jobs, instance.jobs.made + instance.jobs.shipped
    is_bound = np.ones(len(jobs), bool) if instance.shop is None else ~may_go_without(instance)
    least = np.where(jobs.partial, jobs.min_fill_rate, 1.0) * jobs.quantity * is_bound
    promised = np.where(base > 0, least, jobs.min_fill_rate * jobs.quantity * is_bound)
    return np.maximum(least - base, 0.0), promised <= base + 2 * SAME * jobs.quantity


def _made_units(instance: Instance) -> tuple[Floats, float]:
    """Per job, those that wait to ship with its first run; and what the others pay for being late."""
    jobs, shop = instance.jobs, instance.shop
    is_due, at_once = jobs.draw_rate == 0, jobs.partial & instance.problem.ship_made_units
    if shop is None:
        paid = jobs.backorder_cost @ (jobs.made * (is_due & at_once) * np.maximum(-jobs.due, 0.0))
        return jobs.made * (is_due & ~at_once), float(paid)
    held, late = np.zeros(len(jobs)), 0.0
    for job in np.flatnonzero(is_due).tolist():
        last = shop.operations[shop.routings[job][-1]]
        if last.modes and not at_once[job] and all(lot.is_held for lot in last.waiting):
            held[job] = sum(lot.quantity for lot in last.waiting)
            continue
        for lot in last.waiting:
            delay = shop.time.working(lot.comes) - instance.at - jobs.due[job]
            late += jobs.backorder_cost[job] * lot.quantity * max(delay, 0.0)
    return held, late
