"""Reads the plant's state off the plan in force, as the instance that is planned next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.problem import Problem
from recovery_cli.core.resources import ResourceStop
from recovery_cli.core.tolerances import TINY
from recovery_cli.model.building.lines import open_lines, opened_by_name
from recovery_cli.model.constraints import space_reserved, units_held
from recovery_cli.model.costs import unit_costs, units_shipped
from recovery_cli.model.evaluator import Score, score
from recovery_cli.model.in_force.adopting import counting_changes_from, with_in_force, with_issued_plan
from recovery_cli.model.instance import Instance, listed_predecessors
from recovery_cli.model.later_stops.incurred import loss_incurred
from recovery_cli.model.later_stops.next_jobs import NextJobs, next_orders, next_rotation
from recovery_cli.model.later_stops.progress import Progress, progress_at
from recovery_cli.model.later_stops.shop.next_shop import lines_to_open, next_shop
from recovery_cli.model.later_stops.shop.progress import shop_progress_at
from recovery_cli.model.lineup import Lineup, lines_off_the_list
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.timing.runs import Timing


@dataclass(frozen=True, eq=False)
class Handover:
    instance: Instance
    carried_on: Lineup
    """What is left of the plan in force, and after it the jobs that enter the window, made whole."""
    earlier_job: Indices
    """Per job, its number under the plan in force, or NOTHING."""
    loss_incurred: float


def hand_over(
    old: Instance,
    lineup: Lineup,
    at: float,
    downtime: Floats,
    *,
    stops: Sequence[ResourceStop] | None = None,
    same_window: bool = False,
) -> Handover:
    """`at` counts from the first stop. `downtime` is how long each line is down from then on, and `stops`
    are all those of deliveries, crews and trucks so far, if they have changed.

    With `same_window` nothing new has stopped and no job enters a rotation. The same lines are open, each
    keeps the space that it has used, and the budget and the fill rates are what is left of the old ones.
    """
    scored = score(old, lineup)
    if old.shop is None:
        progress, following, carried_on = _each_line_alone(old, scored.timing, at, downtime, same_window)
    else:
        stops = old.shop.stops if stops is None else stops
        progress, following, carried_on = _tied_lines(old, scored.timing, at, downtime, stops, same_window)
    new, reserved = following.instance, np.zeros(len(old.lines))
    if same_window and old.problem.space is not None:
        finishing, kept = scored.timing.finishing, scored.timing.is_finishing
        of_runs, of_jobs = units_held(old, finishing)
        ended = progress.ended if kept is None else progress.ended[kept]
        reserved = space_reserved(old, finishing, of_runs * ended, of_jobs * (progress.made_shipped > 0))
    instance = replace(
        new,
        problem=_with_limits_left(old, scored, progress) if same_window else new.problem,
        lines=replace(new.lines, reserved=reserved),
    )
    if old.rotation is None:
        is_open = instance.lines.is_open | opened_by_name(old.problem, old.lines.names)
        instance = replace(instance, lines=replace(instance.lines, is_open=is_open))
        adopt = with_in_force if same_window else with_issued_plan
        instance = adopt(instance, carried_on)
        carried_on = carried_on if instance.in_force is None else instance.in_force
    return Handover(instance, carried_on, following.earlier, loss_incurred(old, scored, progress, following))


def _each_line_alone(
    old: Instance, timing: Timing, at: float, downtime: Floats, same_window: bool
) -> tuple[Progress, NextJobs, Lineup]:
    progress = progress_at(old, timing, at, down_next=(downtime > 0) & same_window)
    if old.rotation is None:
        following = next_orders(old, progress, downtime)
    else:
        following = next_rotation(old, progress, downtime, same_window=same_window)
    new, carried_on = following.instance, _carried_on(old, timing, progress, following)
    if same_window:
        past_window = np.isfinite(new.lines.cycle_length) & (new.lines.next_product == NOTHING)
        is_open: Flags = old.lines.is_open & ~past_window
    else:
        is_open = open_lines(downtime, new.lines.allow, new.modes, new.jobs.product, new.jobs.line)
    new = counting_changes_from(new, carried_on)
    if new.rotation is not None:
        # A line that has left the listed order must not be forced back by a stop elsewhere.
        is_open = is_open | lines_off_the_list(new, carried_on)
    free_to_list = not old.problem.change_cost or np.array_equal(
        new.jobs.follows, listed_predecessors(new.jobs.line)
    )
    new = replace(new, lines=replace(new.lines, is_open=is_open), as_listed=new.as_listed and free_to_list)
    return progress, replace(following, instance=new), carried_on


def _tied_lines(
    old: Instance,
    timing: Timing,
    at: float,
    downtime: Floats,
    stops: Sequence[ResourceStop],
    same_window: bool,
) -> tuple[Progress, NextJobs, Lineup]:
    progress = shop_progress_at(old, timing, at, downtime)
    following, carried_on = next_shop(old, timing, progress, downtime, stops)
    new = following.instance
    is_open = old.lines.is_open if same_window else lines_to_open(new)
    new = replace(new, lines=replace(new.lines, is_open=is_open))
    return progress, replace(following, instance=new), carried_on


def _carried_on(old: Instance, timing: Timing, progress: Progress, following: NextJobs) -> Lineup:
    new, lineup, left = following.instance, timing.lineup, ~progress.ended
    enters = following.earlier == NOTHING
    number = np.full(len(old.jobs), NOTHING)
    number[following.earlier[~enters]] = np.flatnonzero(~enters)
    job = np.append(number[lineup.job[left]], np.flatnonzero(enters))
    line = np.append(lineup.line[left], new.jobs.line[enters])
    quantity = np.append(
        (lineup.quantity - progress.units)[left], (new.jobs.quantity - new.jobs.made)[enters]
    )
    chosen = {shift for shift, worked in zip(old.shifts.described, lineup.worked, strict=True) if worked}
    worked = np.array([shift in chosen for shift in new.shifts.described], bool)
    order = np.argsort(line, kind="stable")
    return Lineup(job[order], line[order], quantity[order], worked)


def _with_limits_left(old: Instance, scored: Score, progress: Progress) -> Problem:
    """A limit is the plan's need plus its slack, so that float error that passed then passes still."""
    problem, jobs, closed, timing = old.problem, old.jobs, progress.closed, scored.timing
    units, slack = units_shipped(old, timing), {each.kind: each.slack for each in scored.constraints}
    if problem.budget is not None:
        to_ship = np.where(closed, 0.0, units - progress.shipped)
        needed = float(unit_costs(old.column)["production"][jobs.product] @ to_ship)
        problem = replace(problem, budget=needed + slack["budget"])
    if problem.space is not None:
        needed = float(space_reserved(old, timing.finishing, *units_held(old, timing.finishing)).sum())
        problem = replace(problem, space=needed + slack["space"])
    rates = old.column("min_fill_rate")
    if old.rotation is None or not rates.any() or not closed.any():
        return problem
    wanted, delivered, still_open = (
        np.bincount(jobs.product, each, len(rates))
        for each in (jobs.quantity, units * closed, jobs.quantity * ~closed)
    )
    left = np.clip((rates * wanted - delivered) / np.maximum(still_open, TINY), 0.0, 1.0) * (still_open > 0)
    pairs = zip(problem.products, left.tolist(), strict=True)
    return replace(problem, products=tuple(replace(each, min_fill_rate=rate) for each, rate in pairs))
