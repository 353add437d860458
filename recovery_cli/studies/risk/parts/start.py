"""Which plan to start on while nobody knows when the repair will end."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import Range
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.lineup import Lineup
from recovery_cli.planning.series import solve_after
from recovery_cli.reading.varying.draws import with_values
from recovery_cli.solvers.base import Deadline, is_optimal
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.studies.risk.parts.spread import Draws, is_short_list, loss_spread, rows_around
from recovery_cli.studies.risk.result import Candidate, Playbook, Start
from recovery_cli.studies.risk.solving.nearby import NearbyPlan
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import FURTHER_EFFORT, NEARBY_EFFORT, opening, options_for
from recovery_cli.studies.risk.solving.ties import lines_interact

REPAIR_TIMES = 16
"""Unless there is a short list, so many equally likely times stand for the whole range."""
_QUANTILES = 1600
_FEWEST_CANDIDATES = 3
_LABEL = "Choosing the start"


def choose_start(runner: Runner, stop: Range, playbook: Playbook, deadline: Deadline) -> Start | None:
    """None if no candidate has a plan, or there was no time."""
    times, can_wait = _nearest_first(stop, playbook), not lines_interact(runner.problem)
    if can_wait:
        return _best(playbook, _all_alike(runner, stop, times, deadline), can_wait)
    plans = [(time, runner.known[runner.point({stop.key: time})].plan) for time in _spread_out(times)]
    try_out = partial(_try_out, replace(runner.problem, later_stops=()), runner.elapsed, stop)
    tasks = [partial(try_out, time, plan) for time, plan in plans if plan]
    tried = runner.run(_LABEL, tasks, deadline, fewest=_FEWEST_CANDIDATES)
    runner.hurried |= any(hurried for _, hurried in tried)
    untried = len(tasks) - sum(candidate is not None or not hurried for candidate, hurried in tried)
    candidates = sorted((each for each, _ in tried if each), key=lambda each: times.index(each.downtime))
    # One candidate is no comparison, and so no advice.
    start = None if untried and len(candidates) < 2 else _best(playbook, candidates, can_wait)
    return start and replace(start, untried=untried)


def _spread_out(times: list[float]) -> list[float]:
    """The first, and then always the farthest from those before it, in case the time runs out."""
    ordered, rest = times[:1], times[1:]
    while rest:
        ordered.append(max(rest, key=lambda time: min(abs(time - other) for other in ordered)))
        rest.remove(ordered[-1])
    return ordered


def with_the_draws(start: Start | None, problem: Problem, playbook: Playbook, draws: Draws) -> Start | None:
    """Where waiting costs nothing and only the repair time is random, the draws say best what to expect."""
    stop, *others = (spread for spread in problem.ranges if not spread.fuzzy)
    is_exact = start is not None and is_short_list(stop)
    too_few = start is not None and len(draws.outcomes) <= REPAIR_TIMES
    if others or lines_interact(problem) or is_exact or too_few or not (loss := loss_spread(draws)):
        return start
    no_plan = 1 - len(loss.losses) / len(draws.outcomes)
    return _best(playbook, [Candidate(t, loss.mean, no_plan) for t in _nearest_first(stop, playbook)], True)


def _nearest_first(stop: Range, playbook: Playbook) -> list[float]:
    """The downtimes that have a plan, by their distance from the likely one."""
    planned = (row.downtime for row in playbook.rows if row.loss is not None)
    return sorted(planned, key=lambda time: abs(time - stop.likely_value))


def _best(playbook: Playbook, candidates: list[Candidate], can_wait: bool) -> Start | None:
    """The earlier candidate wins a tie."""
    if not candidates:
        return None
    least_risk = min(each.no_plan for each in candidates)
    safest = [each for each in candidates if each.no_plan <= least_risk + FLOAT_ERROR]
    least_loss = min(each.expected_loss for each in safest)
    best = next(each for each in safest if is_optimal(each.expected_loss, least_loss))
    return Start(
        line=playbook.line,
        downtime=best.downtime,
        expected_loss=best.expected_loss,
        no_plan=best.no_plan,
        actions=next(row.actions for row in playbook.rows if row.downtime == best.downtime),
        candidates=tuple(sorted(candidates, key=lambda each: each.downtime)),
        can_wait=can_wait,
    )


def repair_times(stop: Range) -> Counter[float]:
    """Each with its weight."""
    if is_short_list(stop):
        return Counter(stop.samples)
    # A band's mean, and not its middle, so that the few very long repairs of a log count.
    shares = ((step + 0.5) / _QUANTILES for step in range(_QUANTILES))
    times = stop.samples or [stop.quantile(share) for share in shares]
    bands = np.repeat(times, REPAIR_TIMES).reshape(REPAIR_TIMES, -1)
    return Counter(np.clip(bands.mean(axis=1), bands[:, 0], bands[:, -1]).tolist())


def _candidate(downtime: float, losses: dict[float, float], weights: Counter[float]) -> Candidate | None:
    """`losses` are by repair time, for those that end with a plan."""
    if not (planned := sum(weights[time] for time in losses)):
        return None
    expected = math.fsum(weights[time] * loss for time, loss in losses.items()) / planned
    return Candidate(downtime, expected, 1 - planned / weights.total())


def _all_alike(runner: Runner, stop: Range, downtimes: list[float], deadline: Deadline) -> list[Candidate]:
    """The stopped line does nothing until it is repaired, and then knows its downtime."""
    weights, rows = repair_times(stop), {stop.key: sorted(downtimes)}
    effort = FURTHER_EFFORT if is_short_list(stop) else NEARBY_EFFORT
    wanted = [{stop.key: time} for time in weights]
    runner.solve(
        _LABEL, [runner.near(each, *rows_around(rows, each), effort=effort) for each in wanted], deadline
    )
    outcomes = {time: runner.outcome_at({stop.key: time}) for time in weights}
    if None in outcomes.values():
        return []
    losses = {time: each.loss for time, each in outcomes.items() if each and each.loss is not None}
    return [candidate for time in downtimes if (candidate := _candidate(time, losses, weights))]


class _OutOfTimeError(Exception):
    """A solve was cut short before it had a plan. That must not count as there being none."""


@dataclass(frozen=True, eq=False)
class _InForce:
    instance: Instance
    lineup: Lineup
    loss_before: float
    loss: float
    repaired_at: float
    """As this plan expects."""


def _try_out(
    problem: Problem,
    elapsed: float,
    stop: Range,
    downtime: float,
    plan: NearbyPlan,
    options: SolveOptions,
) -> tuple[Candidate | None, bool]:
    """Also says whether time ran short."""
    instance, loss_before = opening(with_values(problem, {stop.key: downtime}), elapsed)
    if (lineup := plan.fitted_to(instance)) is None:
        return None, False
    deadline, weights = Deadline(options.time_limit), repair_times(stop)
    options = replace(options, effort=NEARBY_EFFORT)
    # Scoring alone can take a large shop longer than all the candidates have, and then none is compared.
    at_the_latest = Deadline(_FEWEST_CANDIDATES * options.time_limit if instance.shop else math.inf)
    replan = partial(_replan, problem, stop.key, options, deadline, at_the_latest)
    first = _InForce(instance, lineup, loss_before, score(instance, lineup).loss, downtime)
    try:
        losses = _follow(first, stop, replan)
    except _OutOfTimeError:
        return None, True
    return _candidate(downtime, losses, weights), deadline.was_reached


def _follow(
    first: _InForce, stop: Range, replan: Callable[[_InForce, float, float, int], _InForce | None]
) -> dict[float, float]:
    """The loss for each repair time that ends with a plan."""
    in_force: _InForce | None = first
    to_come, losses = sorted(repair_times(stop)), {}
    while in_force is not None and to_come:
        now = in_force.repaired_at
        while to_come and to_come[0] <= now:
            time = to_come.pop(0)
            if ending := in_force if time == now else replan(in_force, time, time, len(to_come)):
                losses[time] = ending.loss_before + ending.loss
        # Where the median has no plan, a planner hopes for the longest repair that has one.
        median = _median_after(stop, now) if to_come else now
        hopes = [median, *(time for time in reversed(to_come) if time < median)] if median > now else []
        plans = (replan(in_force, now, hope, len(to_come)) for hope in hopes)
        in_force = next(filter(None, plans), None)
    return losses


def _median_after(stop: Range, now: float) -> float:
    return replace(stop, elapsed=now, samples=tuple(time for time in stop.samples if time > now)).quantile(
        0.5
    )


def _replan(
    problem: Problem,
    key: str,
    options: SolveOptions,
    deadline: Deadline,
    at_the_latest: Deadline,
    in_force: _InForce,
    now: float,
    repaired_at: float,
    solves_left: int,
) -> _InForce | None:
    if at_the_latest.passed:
        raise _OutOfTimeError
    old, drawn = in_force.instance, with_values(problem, {key: repaired_at})
    line_of = {product.name: product.line for product in problem.products}
    restarts = {stop.line or line_of[stop.product]: stop.downtime for stop in drawn.stops}
    downtime = np.array([max(restarts.get(name, 0.0) - now, 0.0) for name in old.lines.names])
    stops = [stop for stop in drawn.resource_stops if stop.at <= 0]
    handover = hand_over(old, in_force.lineup, now, downtime, stops=stops, same_window=True)
    options = options_for(handover.instance, options)
    answer = solve_after(handover, options, deadline.share(2 / (solves_left + 2)))
    if answer.lineup is None and answer.timed_out:
        answer = solve_after(handover, options, deadline)
    if answer.lineup is None or answer.loss is None:
        if answer.timed_out:
            raise _OutOfTimeError
        return None
    loss_before = in_force.loss_before + handover.loss_incurred
    return _InForce(handover.instance, answer.lineup, loss_before, answer.loss, repaired_at)
