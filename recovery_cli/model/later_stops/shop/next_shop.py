"""The shop that is left to plan at a later stop, and what is left of the plan in force."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.problem import LEVERS
from recovery_cli.core.resources import LateDelivery, ResourceStop
from recovery_cli.model.building.lines import shifts_from
from recovery_cli.model.building.order_jobs import with_line_hours
from recovery_cli.model.building.shop_jobs import with_only
from recovery_cli.model.building.tied_lines import tied_to_disruptions
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.next_jobs import NextJobs, orders_left
from recovery_cli.model.later_stops.shop.progress import ShopProgress
from recovery_cli.model.lineup import Lineup, Steps
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.shortages import all_that_comes
from recovery_cli.model.shop import Shop
from recovery_cli.model.timing.runs import Timing


def next_shop(
    old: Instance,
    timing: Timing,
    progress: ShopProgress,
    downtime: Floats,
    stops: Iterable[ResourceStop],
) -> tuple[NextJobs, Lineup]:
    """`stops` are all that have happened. Which lines are open, and `follows`, are left to the caller."""
    earlier = np.flatnonzero(~progress.closed)
    shop, number = with_only(progress.shop, earlier.tolist())
    new = replace(orders_left(old, progress, downtime), shop=replace(shop, stops=tuple(stops)))
    runs = _runs_left(timing, progress, number, new)
    shop = replace(
        _ranked(new, runs),
        # What a plan has used did come, whatever is learnt of its delivery afterwards.
        used=tuple((shop.used + np.minimum(all_that_comes(new), 0.0)).tolist()),
    )
    new = with_line_hours(replace(new, shop=shop))
    chosen = {old.shifts.described[shift] for shift in np.flatnonzero(timing.lineup.worked)}
    if beyond := [shift.at for shift in chosen.difference(new.shifts.described) if shift.at >= new.at]:
        new = replace(new, shifts=shifts_from(new.problem, new.lines.names, new.at, 2 * max(beyond) - new.at))
    runs = replace(runs, worked=np.array([shift in chosen for shift in new.shifts.described], bool))
    return NextJobs(new, earlier, np.zeros(len(old.problem.products))), runs


def lines_to_open(instance: Instance) -> Flags:
    """Those that are tied to a disruption which is not over."""
    shop = instance.shop
    assert shop is not None
    now = shop.time.at(instance.at)
    lasting = [
        stop
        for stop in shop.stops
        if (isinstance(stop, LateDelivery) and stop.quantity is not None)
        or (stop.until is not None and shop.time.of(stop.until) > now)
    ]
    return tied_to_disruptions(instance, instance.lines.downtime > 0, lasting)


def _runs_left(timing: Timing, progress: ShopProgress, number: Indices, new: Instance) -> Lineup:
    """Their priorities keep the order in which they were placed, which ended runs may have decided."""
    lineup, left = timing.lineup, ~progress.ended
    assert timing.placement is not None and lineup.steps is not None
    priority = np.argsort(timing.placement.order)[left].argsort().argsort().astype(float) + 1
    hold = np.where(lineup.steps.not_before > progress.shop.time.at(new.at), lineup.steps.not_before, np.nan)
    steps = Steps(number[lineup.operation[left]], priority, hold[left])
    quantity = (lineup.quantity - progress.units)[left]
    return Lineup(new.operations.job[steps.operation], lineup.line[left], quantity, lineup.worked, steps)


def _ranked(instance: Instance, runs: Lineup) -> Shop:
    """The listed plan keeps its order, and gains the steps that make written-off units again.

    Once a split operation's first run has ended, its next may stand out of that order. Where the solver
    could then not carry on, the plan in force becomes the list.
    """
    shop, (job, home, rank, done, _) = instance.shop, instance.operations
    assert shop is not None and runs.steps is not None
    order = np.argsort(np.where(rank < 0, np.inf, rank), kind="stable").tolist()
    in_force = list(dict.fromkeys(runs.operation[np.argsort(runs.steps.priority)].tolist()))
    at_home = np.array(list(dict.fromkeys(runs.operation[runs.line == home[runs.operation]].tolist())), int)
    overtaken = at_home[1:][(np.diff(rank[at_home]) < 0) & (np.diff(home[at_home]) == 0)]
    if not instance.lines.allow[home[overtaken], LEVERS.index("reorder")].all():
        order = in_force + order
    has_work = (home != NOTHING) & (done < instance.jobs.quantity[job])
    listed = (number for number in shop.after_their_suppliers(order) if has_work[number])
    ranks = {number: place for place, number in enumerate(listed)}
    operations = (replace(each, rank=ranks.get(at, NOTHING)) for at, each in enumerate(shop.operations))
    return replace(shop, operations=tuple(operations))
