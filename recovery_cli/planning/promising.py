"""Answers "when can we have it?": the soonest that harms no other order, and what a wanted date costs."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.problem import Order, Problem
from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.costs import unit_costs
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.run_moments import run_moments
from recovery_cli.planning.actions.layout import Layout, units
from recovery_cli.planning.actions.listing import actions_of
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.new_order import Enquiry, enquiry
from recovery_cli.planning.past import as_printed
from recovery_cli.planning.planner import SOLVE_SHARE
from recovery_cli.planning.result import Action, Result
from recovery_cli.planning.series import solve_series
from recovery_cli.planning.summary import summarise
from recovery_cli.reading.problem.new_order import new_order
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import AUTO, DEFAULT_TIME_LIMIT, SearchSettings, SolveOptions
from recovery_cli.solvers.registry import prepared

# Of a full search. With the base plan, that is less than three plans' work.
_EFFORT_FOR_SOONEST, _EFFORT_TO_SETTLE, _EFFORT_FOR_WANTED = 0.5, 0.25, 0.75


@dataclass(frozen=True, slots=True)
class Offer:
    """A plan that makes the new order in full."""

    end: float
    """When its last units ship, in working time since the first stop."""
    ends_at: dt.datetime | None
    met: bool
    """It ships by its due time, if it has one."""
    cost: float
    """The base plan's profit, plus the order's revenue less its production cost, less this plan's profit."""
    slipped: tuple[str, ...]
    """The orders that gain delay or lose units."""
    actions: tuple[Action, ...]
    """What to do differently from the base plan."""
    evaluation: Evaluation


@dataclass(frozen=True, slots=True)
class Promise:
    order: Order
    base: Result
    """The plan without the order. If there is none, there is no offer either."""
    earliest: Offer | None
    """The soonest found while no other order is made shorter or later. None if there is no such plan."""
    wanted: Offer | None
    """The best plan found in which the order is firm. None without a due time, or with no plan."""


def promise(
    problem: Problem,
    product: str,
    quantity: float | str,
    due: float | str | dt.date | None = None,
    *,
    price: float | str | None = None,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    settings: SearchSettings | None = None,
) -> Promise:
    """Finds when a new order could ship. Its figures may be written as in a problem file.

    `time_limit` is in seconds, for each of the three plans: the base, the earliest and the wanted.
    """
    order = new_order(problem, product, quantity, due, price)
    options = prepared(SolveOptions(AUTO, seed, time_limit, settings or SearchSettings()), problem)
    deadline = Deadline(time_limit)
    *earlier, last = solve_series(problem, options, deadline.share(SOLVE_SHARE))
    answers = [*earlier, as_printed(last, options, deadline)]
    base = summarise(answers, options)
    if base.evaluation is None:
        return Promise(order, base, None, None)
    asked = enquiry(answers, order)
    earliest = _earliest(asked, options, Deadline(time_limit))
    wanted = None if order.due is None else _wanted(asked, earliest, options, Deadline(time_limit))
    return Promise(order, base, _offer(asked, earliest), _offer(asked, wanted))


def _earliest(asked: Enquiry, options: SolveOptions, deadline: Deadline) -> Answer | None:
    """Every other order is firm for the time that it has. One search finds how soon the new one can be, at
    any price, and a second undoes what that did not need."""
    rushed = asked.rushed()
    brief = replace(options, effort=_EFFORT_FOR_SOONEST)
    soonest = solve_stop(rushed, brief, deadline.share(0.6), asked.start)
    found = [soonest.lineup, asked.start]
    if soonest.score is not None:
        settled = asked.settled(soonest.score.jobs.delay.item(asked.job))
        brief = replace(options, effort=_EFFORT_TO_SETTLE)
        found.insert(0, solve_stop(settled, brief, deadline, soonest.lineup).or_better(soonest.lineup).lineup)
    answers = (Answer(asked.instance).with_plan(lineup) for lineup in found if lineup is not None)
    return next((each for each in answers if _makes_it(asked, each) and not _slips(asked, each).any()), None)


def _wanted(
    asked: Enquiry, earliest: Answer | None, options: SolveOptions, deadline: Deadline
) -> Answer | None:
    start = earliest.lineup if earliest else None
    brief = replace(options, effort=_EFFORT_FOR_WANTED)
    known = Answer(asked.steady).or_better(asked.start).or_better(start)
    found = solve_stop(asked.steady, brief, deadline, known.lineup or asked.start).or_better(start)
    answer = None if found.lineup is None else Answer(asked.instance).with_plan(found.lineup)
    return answer if answer and _makes_it(asked, answer) else None


def _makes_it(asked: Enquiry, answer: Answer) -> bool:
    """A shortage may excuse even a firm order from being made in full."""
    return answer.status != "infeasible" and answer.score is not None and not answer.score.jobs.cut[asked.job]


def _slips(asked: Enquiry, answer: Answer) -> Flags:
    """Per job, against the base plan."""
    assert answer.score is not None
    now, hour = answer.score.jobs, asked.instance.problem.clock.hour
    later = now.late & (now.delay > asked.delay + NEGLIGIBLE * hour)
    slips: Flags = later | (now.quantity - now.lost_units < asked.units - NEGLIGIBLE * now.quantity)
    slips[asked.job] = False
    return slips


def _offer(asked: Enquiry, answer: Answer | None) -> Offer | None:
    if answer is None or (evaluation := answer.evaluation) is None:
        return None
    instance, job, jobs = asked.instance, asked.job, asked.instance.jobs
    production = unit_costs(instance.column)["production"].item(jobs.product[job])
    margin = (jobs.price.item(job) - production) * jobs.quantity.item(job)
    slipped = np.flatnonzero(_slips(asked, answer))
    return Offer(
        *_shipped(instance.problem, evaluation, job),
        met=not evaluation.jobs.late[job],
        cost=asked.base_profit + margin - evaluation.profit,
        slipped=tuple(instance.job_names[slipped[np.argsort(jobs.order[slipped])]]),
        actions=tuple(_actions(asked, answer)),
        evaluation=evaluation,
    )


def _shipped(problem: Problem, evaluation: Evaluation, job: int) -> tuple[float, dt.datetime | None]:
    if evaluation.shop is not None:
        last = [each for each in evaluation.shop.shipments if each.job == job][-1]
        return last.at, last.date
    runs = np.flatnonzero(evaluation.runs.job == job)
    dates = [each.ends_at for each in run_moments(problem, evaluation, runs) if each.ends_at]
    return evaluation.jobs.end.item(job), max(dates, default=None)


def _actions(asked: Enquiry, answer: Answer) -> Iterator[Action]:
    """Where the new order's runs go, and then what else changes."""
    assert answer.lineup is not None
    layout = Layout(asked.instance, answer.lineup)
    own = np.flatnonzero(layout.job == asked.job)
    for run in own[np.lexsort((layout.part[own], layout.operation[own]))].tolist():
        line = layout.line_name(run)
        text = f"Make {units(layout.quantity[run])} of {layout.name(run)} {layout.place(run)} on {line}"
        yield Action("add", line, text, asked.job)
    without = asked.start.take(asked.start.job != asked.job)
    for action in actions_of(replace(answer, in_force=without)):
        if action.job != asked.job or action.kind in ("hold", "priority"):
            yield action
