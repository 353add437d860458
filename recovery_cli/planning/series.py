"""One stop after another: each is planned afresh from the state in which it finds the plant."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.issued import Stage
from recovery_cli.core.problem import Problem
from recovery_cli.core.resources import subject_of
from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.in_force.matching import stage_at
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.past import as_it_ran, as_saved
from recovery_cli.planning.result import Change, Replan
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS, resolve

if TYPE_CHECKING:
    from recovery_cli.model.later_stops.handover import Handover


_LEAST_SHARE_OF_THE_LAST = 0.25


def solve_series(
    problem: Problem, options: SolveOptions, deadline: Deadline, saved: Sequence[Stage] = ()
) -> list[Answer]:
    """Every stop in turn, up to the first that has no plan. `saved` has an order book's plans for the
    stops before the last, if they are known."""
    instance = first_instance(problem)
    if not (problem.orders and problem.later_times):
        first = solve_stop(instance, options, first_share(problem, deadline))
        return with_later_stops(first, options, deadline)
    stages = dict(zip((0.0, *problem.later_times), saved, strict=False))
    # A plan that was issued at a later stop may not carry those before it.
    issued_from = 0.0
    if problem.issued and stage_at(problem.issued, instance) is None:
        first_issued = problem.issued.stages[0].at
        issued_from = min(problem.later_times, key=lambda at: abs(at - first_issued))

    def past(instance: Instance) -> Answer:
        if stages:
            return as_saved(instance, stages[instance.at])
        if (issued := problem.issued) is None or instance.at >= issued_from:
            return as_it_ran(instance, options)
        cost = 0.0 if issued.sets_change_cost else problem.change_cost
        before = replace(instance, problem=replace(problem, issued=None, change_cost=cost))
        answer = as_it_ran(
            before if instance.at or problem.freeze else replace(before, in_force=None), options
        )
        return (
            answer if answer.lineup is None else replace(answer, instance=instance).with_plan(answer.lineup)
        )

    def planned(handover: "Handover", solves_left: int) -> Answer:
        if solves_left > 1:
            return past(handover.instance)
        # The past takes as long as it takes, and must not leave the plan that counts with no time.
        least = _LEAST_SHARE_OF_THE_LAST * options.time_limit
        return solve_after(handover, options, deadline if deadline.remaining > least else Deadline(least))

    return _series(past(instance), planned)


def first_share(problem: Problem, deadline: Deadline) -> Deadline:
    """Of the time for a whole series, that for its first stop."""
    return _share(deadline, _moments(problem))


def with_later_stops(first: Answer, options: SolveOptions, deadline: Deadline) -> list[Answer]:
    """The first stop's answer, and one for each later stop up to the first that has no plan."""

    def planned(handover: "Handover", solves_left: int) -> Answer:
        if solves_left > 1 and handover.instance.problem.issued:
            return as_it_ran(handover.instance, options)
        return solve_after(handover, options, _share(deadline, solves_left))

    return _series(as_it_ran(first.instance, options) if _ran_as_issued(first) else first, planned)


def _ran_as_issued(first: Answer) -> bool:
    return bool(first.instance.problem.issued and first.instance.problem.later_times)


def _series(first: Answer, planned: "Callable[[Handover, int], Answer]") -> list[Answer]:
    """`planned` is also told how many stops are left, with its own."""
    problem = first.instance.problem
    moments = _moments(problem)
    line_of = {product.name: product.line for product in problem.products}
    lines = tuple(stop.line or line_of[stop.product] for stop in problem.stops)
    answers = [replace(first, stopped_lines=lines)]
    for at in problem.later_times:
        last, stops = answers[-1], [stop for stop in problem.later_stops if stop.at == at]
        if last.lineup is None:
            break
        handover = next_stop(last.instance, last.lineup, at)
        answers.append(
            replace(
                planned(handover, moments - len(answers)),
                stopped_lines=tuple(dict.fromkeys(stop.line for stop in stops)),
                loss_before=last.loss_before + handover.loss_incurred,
            )
        )
    if problem.later_times and answers[-1].lineup is None:
        answers[-1] = _blame(answers[-1], len(answers), problem)
    return answers


def next_stop(instance: Instance, lineup: Lineup, at: float) -> "Handover":
    """The plant as the problem's stops at this time find it, under the plan."""
    from recovery_cli.model.later_stops.handover import hand_over

    problem, downtime = instance.problem, np.maximum(instance.lines.downtime - (at - instance.at), 0.0)
    for stop in (stop for stop in problem.later_stops if stop.at == at):
        line = instance.lines.names.index(stop.line)
        downtime[line] = max(downtime[line], stop.downtime)
    return hand_over(instance, lineup, at, downtime, stops=[s for s in problem.resource_stops if s.at <= at])


def solve_after(handover: "Handover", options: SolveOptions, deadline: Deadline) -> Answer:
    """Plans what is left, starting from the plan in force."""
    instance, carried_on = handover.instance, handover.carried_on
    if len(instance.jobs):
        answer = solve_stop(instance, options, deadline, carried_on)
    else:
        nothing = replace(carried_on, worked=np.zeros_like(carried_on.worked))
        answer = Answer(instance, "unsolved", Solution(nothing, 0, least_loss=0.0), 0.0).with_plan(nothing)
    answer = replace(answer, in_force=carried_on, earlier_job=handover.earlier_job)
    pulls_levers = SOLVERS[resolve(options.solver, instance.problem)].pulls_levers
    return answer.or_better(carried_on) if pulls_levers and len(instance.jobs) else answer


def _moments(problem: Problem) -> int:
    return 1 + len(problem.later_times)


def _share(deadline: Deadline, solves_left: int) -> Deadline:
    """Twice an even share while many are left, as most solves end early and leave their time to the rest."""
    return deadline.share(2 / (solves_left + 1))


def _blame(answer: Answer, number: int, problem: Problem) -> Answer:
    stop = "the first stop"
    if number > 1:
        after = problem.clock.duration(answer.instance.at)
        struck = ", ".join([*answer.stopped_lines, *_other_stops(answer)])
        stop = f"stop {number}, on {struck} {after} after the first"
    return replace(answer, message=f"no plan after {stop}: {answer.message}")


def _other_stops(answer: Answer) -> tuple[str, ...]:
    instance = answer.instance
    stops = (stop for stop in instance.problem.resource_stops if max(stop.at, 0.0) == instance.at)
    return tuple(dict.fromkeys(" ".join(subject_of(stop)) for stop in stops))


def history(answers: list[Answer]) -> tuple[Replan, ...]:
    replans, total = [], 0.0
    for last, answer in pairwise([answers[0], *answers]):
        if (evaluation := answer.evaluation) is not None:
            before, total = total, answer.loss_before + evaluation.loss
            lines, others = answer.stopped_lines, _other_stops(answer)
            replans.append(
                Replan(evaluation.at, lines, evaluation, total - before, others, _opened(last, answer))
            )
    return tuple(replans)


def _opened(last: Answer, answer: Answer) -> tuple[str, ...]:
    lines = answer.instance.lines
    opened = lines.is_open & ~last.instance.lines.is_open & lines.allow.any(axis=1)
    return tuple(lines.names[line] for line in np.flatnonzero(opened).tolist())


def changes(before: Answer, answer: Answer) -> tuple[Change, ...]:
    """The jobs of the new plan that differ in size or end from what the plan before had for them."""
    assert before.score is not None and answer.score is not None and answer.earlier_job is not None
    old, new, earlier = before.score.jobs, answer.score.jobs, answer.earlier_job
    problem, rate, planned = answer.instance.problem, answer.instance.jobs.rate, earlier != NOTHING
    lot = new.quantity - new.lost_units
    lot_before = np.where(planned, (old.quantity - old.lost_units)[earlier], new.quantity)
    end, end_before = (
        _ends(answer),
        np.where(planned, _ends(before)[earlier], new.release + new.quantity / rate),
    )
    if answer.instance.shop is not None:
        end_before[np.isnan(end) & (end_before <= answer.instance.at)] = np.nan
    moved = np.where(np.isnan(end_before) == np.isnan(end), np.nan_to_num(end - end_before), np.inf)
    differs = np.maximum(np.abs(lot - lot_before), np.abs(moved) * rate) > NEGLIGIBLE * new.quantity
    return tuple(
        Change(
            problem.products[new.product[job]].name,
            int(new.cycle[job]),
            lot_before.item(job),
            lot.item(job),
            _time_or_none(end_before.item(job)),
            _time_or_none(end.item(job)),
            None if new.cycle[job] else new.name[job],
        )
        for job in np.flatnonzero(differs).tolist()
    )


def _ends(answer: Answer) -> Floats:
    """Per job, or NaN. An order of a shop ends when its last units ship, as its runs may be long over."""
    assert answer.evaluation is not None
    if answer.evaluation.shop is None:
        return answer.evaluation.jobs.end
    ends = np.full(len(answer.instance.jobs), np.nan)
    for shipment in answer.evaluation.shop.shipments:
        ends[shipment.job] = shipment.at
    return ends


def _time_or_none(time: float) -> float | None:
    return None if np.isnan(time) else time
