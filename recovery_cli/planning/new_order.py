"""Adds an order to a plan that has been made, as the instances in which a place for it is sought."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.issued import usual_change_cost
from recovery_cli.core.problem import Order
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.in_force.adopting import with_in_force
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, Steps
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.naming import lineup_of
from recovery_cli.model.placing.placement import place_runs
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.series import next_stop

_FAR_OFF = 1e9
"""In hours. An order with no run stays open, at a later stop, until it is due."""


@dataclass(frozen=True, eq=False)
class Enquiry:
    instance: Instance
    """That of the last stop, with the order firm for its due time and its lines open. It gives the money."""
    steady: Instance
    """The same with `start` in force, and a price on changing it."""
    job: int
    start: Lineup
    """The base plan, with the new order last on its lines."""
    base_profit: float
    delay: Floats
    """Per job, in the base plan; so is `units`. The new order has no delay, and all its units."""
    units: Floats

    def rushed(self) -> Instance:
        """No other order may slip, and the new one is due now, at about the whole book's worth an hour."""
        instance = self.settled(0.0)
        jobs, is_new = instance.jobs, np.arange(len(self.delay)) == self.job
        rush = (1 + jobs.price @ jobs.quantity) / instance.problem.clock.hour / jobs.quantity
        backorder_cost = np.where(is_new, rush, jobs.backorder_cost)
        return replace(instance, jobs=replace(jobs, firm=~is_new, backorder_cost=backorder_cost))

    def settled(self, due: float) -> Instance:
        """Every order is firm: the new one for this time, and the others as the base plan has them."""
        jobs = self.steady.jobs
        dues, is_firm = jobs.due + self.delay, np.ones(len(jobs), bool)
        dues[self.job] = due
        kept = np.maximum(
            jobs.min_fill_rate, self.units / jobs.quantity * (self.units > jobs.made + jobs.shipped)
        )
        return replace(self.steady, jobs=replace(jobs, due=dues, firm=is_firm, min_fill_rate=kept))


def enquiry(answers: Sequence[Answer], order: Order) -> Enquiry:
    """`answers` are the base plan's, one for each stop, and each with a plan."""
    base, old = answers[-1].evaluation, answers[-1].instance
    assert base is not None
    far_off = _FAR_OFF * old.problem.clock.hour
    problem = replace(old.problem, orders=(*old.problem.orders, replace(order, due=far_off, firm=True)))
    instance = _with_due_times_of(first_instance(problem), answers[0].instance)
    for answer, at in zip(answers[:-1], problem.later_times, strict=True):
        assert answer.evaluation is not None
        instance = next_stop(instance, lineup_of(instance, answer.evaluation.plan), at).instance
    job = int(instance.jobs.order.argmax())
    due = instance.jobs.due.copy()
    due[job] = far_off if order.due is None else order.due - instance.at
    frozen = instance.frozen and instance.frozen.take(instance.frozen.job != job)
    instance = replace(
        instance,
        jobs=replace(instance.jobs, due=due),
        lines=replace(
            instance.lines,
            is_open=old.lines.is_open | np.isin(range(len(old.lines)), _lines_of(instance, job)),
        ),
        frozen=frozen or None,
    )
    start = _with_runs_of(instance, lineup_of(instance, base.plan), job)
    priced = replace(problem, change_cost=max(problem.change_cost, usual_change_cost(old.problem)))
    steady = replace(with_in_force(replace(instance, problem=priced), start), frozen=instance.frozen)
    delay, units = np.zeros(len(problem.orders)), np.full(len(problem.orders), order.quantity)
    delay[base.jobs.order] = np.maximum(base.jobs.delay, 0.0)
    units[base.jobs.order] = base.jobs.quantity - base.jobs.lost_units
    rows = instance.jobs.order
    return Enquiry(instance, steady, job, start, base.profit, delay[rows], units[rows])


def _with_due_times_of(instance: Instance, old: Instance) -> Instance:
    """An order without one is due when the listed plan ends it, and the new order may change that plan."""
    due = np.full(len(instance.problem.orders), np.nan)
    due[old.jobs.order] = old.jobs.due
    known = due[instance.jobs.order]
    return replace(
        instance, jobs=replace(instance.jobs, due=np.where(np.isnan(known), instance.jobs.due, known))
    )


def _lines_of(instance: Instance, job: int) -> list[int]:
    if (shop := instance.shop) is not None:
        return [line for each in shop.on_lines[job] for line in shop.operations[each].modes]
    lines: list[int] = instance.modes.line[instance.modes.product == instance.jobs.product[job]].tolist()
    return lines


def _with_runs_of(instance: Instance, lineup: Lineup, job: int) -> Lineup:
    operations = instance.operations
    own = np.flatnonzero((operations.job == job) & (operations.home != NOTHING))
    operation, line = np.append(lineup.operation, own), np.append(lineup.line, operations.home[own])
    quantity = np.append(lineup.quantity, np.full(len(own), instance.jobs.quantity[job]))
    steps, none = lineup.steps, np.full(len(own), np.nan)
    if steps is not None:
        # Without priorities, the new runs could go ahead of the others, and take their tools and people.
        turns = np.argsort(place_runs(instance, lineup).order) + 1.0
        steps = Steps(operation, np.append(turns, none), np.append(steps.not_before, none))
    longer = Lineup(operations.job[operation], line, quantity, lineup.worked, steps)
    return longer.take(np.argsort(line, kind="stable"))
