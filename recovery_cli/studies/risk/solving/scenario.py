"""Plans the problem with its ranges at one set of values. This is what a worker does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.planning.actions.listing import actions_of
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.result import Action, Status
from recovery_cli.planning.series import first_share, with_later_stops
from recovery_cli.planning.without_stop import lot_options, only_sizes_lots
from recovery_cli.reading.varying.draws import with_values
from recovery_cli.sizing.formulate import can_size, formulation_of, is_plain_rotation
from recovery_cli.solvers.base import ONE_CENT, Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.risk.solving.nearby import NearbyPlan
from recovery_cli.studies.risk.solving.ties import lines_interact

Values = Mapping[str, float]
"""By `Range.key`. The other ranges are at their likely values."""

NEARBY_EFFORT = 0.02
"""The share of its usual work that a solver does from a plan for nearly the same figures."""
FURTHER_EFFORT = 0.2
"""And for a figure that is shown by itself. Where only lots are sized, that one is proven."""


@dataclass(frozen=True, slots=True)
class Scenario:
    values: Values
    nearby: Sequence[NearbyPlan] = ()
    """Plans to start from, the nearest first."""
    effort: float = 1.0
    in_full: bool = True
    """Whether the plan itself is wanted, and not only its figures."""
    with_gain: bool = False


class Delivery(NamedTuple):
    ships: float
    """The working time by which the whole order has shipped. Infinite if it is short."""
    date: datetime | None
    is_late: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    status: Status
    timed_out: bool = False
    message: str | None = None
    loss: float | None = None
    """With later stops, of all the plans together; the plan and its actions are those of the first."""
    lost_units: Floats = field(default_factory=lambda: np.zeros(0))
    """Per product, like `runs_out`."""
    runs_out: Flags = field(default_factory=lambda: np.zeros(0, bool))
    orders: tuple[Delivery, ...] = ()
    """In file order."""
    plan: NearbyPlan | None = None
    actions: tuple[Action, ...] = ()
    gain: float | None = None
    """If asked for, what the plan earns more than the nearest one, provided that meets the constraints."""

    @property
    def is_unknown(self) -> bool:
        """The time ran out before a plan was found, which says nothing about the plant."""
        return self.timed_out and self.loss is None


def solve_scenario(problem: Problem, elapsed: float, scenario: Scenario, options: SolveOptions) -> Outcome:
    try:
        drawn = with_values(problem, scenario.values)
    except InputError as overloaded:
        return Outcome(status="infeasible", message=overloaded.diagnostics[0].cause)
    deadline, (instance, loss_before) = Deadline(options.time_limit), opening(drawn, elapsed)
    for_first = options_for(instance, options)
    # A convex problem has one optimum, whichever plan its solve starts from.
    is_convex = for_first.solver == "exact" and formulation_of(instance).is_convex
    plans = scenario.nearby[:1] if is_convex else scenario.nearby
    fitted = [lineup for plan in plans if (lineup := plan.fitted_to(instance)) is not None]
    loss_of = cache(partial(_loss_if_feasible, instance))
    sizes_lots = not SOLVERS[for_first.solver].pulls_levers
    effort = 1.0 if not fitted or (sizes_lots and scenario.effort >= FURTHER_EFFORT) else scenario.effort
    start = min(fitted, key=loss_of) if fitted[1:] else next(iter(fitted), None)
    first = solve_stop(instance, replace(for_first, effort=effort), first_share(drawn, deadline), start)
    # Of two plans that earn the same the simpler is shown, but the figures are those of either.
    may_swap = first.status != "optimal" or scenario.in_full or drawn.later_times
    if start is not None and may_swap and (first.loss is None or loss_of(start) <= first.loss + ONE_CENT):
        first = first.or_better(start)
    answers = [replace(first, loss_before=loss_before)]
    if drawn.later_times:
        # A later stop opens a new window, with the whole of the budget and the fill rates.
        anew = replace(answers[0], instance=replace(instance, problem=drawn))
        solver = options.solver if can_size(instance) else "search"
        answers = with_later_stops(anew, replace(options, solver=solver, effort=effort), deadline)
    outcome = outcome_of(answers)
    if outcome.loss is None or first.loss is None or first.lineup is None:
        return outcome
    nearest = loss_of(fitted[0]) if fitted and scenario.with_gain else np.inf
    return replace(
        outcome,
        plan=NearbyPlan.of(instance, first.lineup) if scenario.in_full else None,
        actions=actions_of(first) if scenario.in_full else (),
        gain=max(nearest - first.loss, 0.0) if nearest < np.inf else None,
    )


def _loss_if_feasible(instance: Instance, lineup: Lineup) -> float:
    scored = score(instance, lineup)
    return scored.loss if scored.feasible else np.inf


def outcome_of(answers: list[Answer]) -> Outcome:
    """The figures of these plans together."""
    last, timed_out = answers[-1], any(answer.timed_out for answer in answers)
    if last.loss is None:
        return Outcome(status=last.status, timed_out=timed_out, message=last.message)
    return Outcome(
        status="optimal" if all(answer.status == "optimal" for answer in answers) else "feasible",
        timed_out=timed_out,
        loss=last.loss_before + last.loss,
        lost_units=_lost_units(answers),
        runs_out=_runs_out(answers),
        orders=_deliveries(answers) if last.instance.problem.orders else (),
    )


def options_for(instance: Instance, options: SolveOptions) -> SolveOptions:
    """With the solver that suits what is left to plan."""
    if only_sizes_lots(instance, options):
        return lot_options(options)
    return replace(options, solver=finisher(instance.problem, options))


def finisher(problem: Problem, options: SolveOptions) -> str:
    """The solver for a window that has begun. The paper's searches cannot plan one, nor use `exact`."""
    return "exact" if options.solver in ("exact", "search") and is_plain_rotation(problem) else "search"


def time_elapsed(problem: Problem) -> float:
    """How long the lines have followed the listed plan, or 0 where that is what they should have done."""
    if not (elapsed := max((spread.elapsed for spread in problem.ranges), default=0.0)):
        return 0.0
    if len(problem.stops) == 1 and not lines_interact(problem) and not any(x.closes for x in problem.lines):
        return 0.0
    return min([elapsed, *problem.later_times])


def opening(problem: Problem, now: float) -> tuple[Instance, float]:
    """What there is to plan once that time has elapsed, and the loss that can no longer be avoided."""
    instance = first_instance(problem)
    if not now:
        return instance, 0.0
    listed, downtime = listed_lineup(instance, largest_lots(instance)), instance.lines.downtime - now
    handover = hand_over(instance, listed, now, np.maximum(downtime, 0.0), same_window=True)
    # Nobody sized the lots that have ended, so the space that they took must not rule out every plan.
    lines = replace(handover.instance.lines, reserved=instance.lines.reserved)
    return replace(handover.instance, lines=lines), handover.loss_incurred


def _lost_units(answers: list[Answer]) -> Floats:
    lost = np.zeros(len(answers[0].instance.problem.products))
    for answer, following in zip(answers, [*answers[1:], None], strict=True):
        assert answer.score is not None
        jobs = answer.score.jobs
        for_good = jobs.cut.copy()
        if following is not None and following.earlier_job is not None:
            for_good &= ~np.isin(np.arange(len(jobs)), following.earlier_job)
        np.add.at(lost, jobs.product[for_good], jobs.lost_units[for_good])
    return lost


def _deliveries(answers: list[Answer]) -> tuple[Delivery, ...]:
    """Each as the last plan that holds it has it."""
    problem = answers[0].instance.problem
    found = [Delivery(0.0, None, False)] * len(problem.orders)
    for answer in answers:
        assert answer.score is not None and answer.lineup is not None
        jobs, shop = answer.score.jobs, answer.instance.shop and answer.score.evaluation.shop
        shipped = {each.job: (each.at, each.date) for each in shop.shipments} if shop else {}
        # Working time stands still in an extra shift, so only the next working moment is sure to be later.
        ending = not answer.lineup.worked.any()
        for job, end in enumerate(np.nan_to_num(jobs.end, nan=answer.instance.at).tolist()):
            time, date = shipped.get(job) or (end, problem.clock.moment(end, ending=ending))
            when = (np.inf, None) if jobs.cut[job] else (time, date)
            found[jobs.order[job]] = Delivery(*when, bool(jobs.late[job]))
    return tuple(found)


def _runs_out(answers: list[Answer]) -> Flags:
    empty = set()
    for answer, until in zip(answers, [*(answer.instance.at for answer in answers[1:]), np.inf], strict=True):
        assert answer.score is not None
        stores = answer.score.stores
        empty |= {store.product for store in stores if store.runs_out is not None and store.runs_out < until}
    return np.array([product.name in empty for product in answers[0].instance.problem.products])
