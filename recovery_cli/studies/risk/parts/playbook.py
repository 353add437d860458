"""For each uncertain stop: if the line runs again by then, do this."""

from dataclasses import replace
from functools import partial

import numpy as np

from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import Range
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.reading.schema.keys import OWN_KEY
from recovery_cli.solvers.base import ONE_CENT, Deadline
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.risk.result import Playbook, PlaybookRow
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import (
    FURTHER_EFFORT,
    NEARBY_EFFORT,
    Outcome,
    Scenario,
    solve_scenario,
)

MOST_ROWS = 12
_FINEST_SHARE = 2e-4
"""Of the range: how closely `no_loss_until` is found."""
_LABEL = "Playbook"


def uncertain_stops(problem: Problem) -> list[Range]:
    """Of lines, deliveries, crews and trucks, in the order of the file."""
    return [spread for spread in problem.ranges if spread.field in ("downtime", *OWN_KEY)]


def _lines_down(problem: Problem, stop: Range) -> tuple[str, ...]:
    lines = {} if problem.orders else {each.name: each.line for each in problem.products}
    return tuple(lines.get(name, name) for name in stop.targets if stop.field == "downtime")


def downtimes(stop: Range) -> list[float]:
    """Those that get a row."""
    if 0 < len(distinct := sorted(set(stop.samples))) <= MOST_ROWS:
        return distinct
    spaced = np.linspace(stop.least, stop.high, MOST_ROWS).tolist()
    return sorted(
        {
            stop.likely_value if np.isclose(each, stop.likely_value, FLOAT_ERROR, 0) else each
            for each in spaced
        }
    )


def playbooks(runner: Runner, deadline: Deadline) -> tuple[Playbook, ...]:
    """The first stop's is always made, as the decision rests on it. The others wait for time."""
    found, stops = [], uncertain_stops(runner.problem)
    for number, stop in enumerate(stops):
        if number and deadline.passed:
            break
        found.append(_playbook(runner, stop, deadline.share(max(1 / (len(stops) - number), 0.25))))
    return tuple(found)


def _playbook(runner: Runner, stop: Range, deadline: Deadline) -> Playbook:
    times = downtimes(stop)
    # A sample is planned just as `plan` would plan it.
    scenarios = [
        Scenario({stop.key: time})
        if time in stop.samples
        else runner.near({stop.key: time}, effort=FURTHER_EFFORT, in_full=True)
        for time in times
    ]
    runner.solve(_LABEL, scenarios, deadline.share(0.85), at_least=len(times))
    if SOLVERS[runner.options.solver].pulls_levers:
        _learn_from_each_other(runner, stop, times, deadline.share(0.5))
    outcomes = [runner.known[runner.point({stop.key: time})] for time in times]
    patterns = [outcome.plan.pattern if outcome.plan else outcome.status for outcome in outcomes]
    rows = tuple(
        PlaybookRow(
            downtime=time,
            restarts_at=runner.problem.clock.moment(time),
            status=outcome.status,
            loss=outcome.loss,
            lost_units=None if outcome.loss is None else float(outcome.lost_units.sum()),
            actions=outcome.actions,
            message=outcome.message,
            like_next=pattern == following,
        )
        for time, outcome, pattern, following in zip(
            times, outcomes, patterns, [*patterns[1:], None], strict=True
        )
    )
    until = _no_loss_until(runner, stop, times, outcomes, deadline)
    lines = _lines_down(runner.problem, stop)
    return Playbook(
        line=lines[0] if len(lines) == 1 else stop.key.partition(".")[2].rpartition(".")[0],
        key=stop.key,
        no_loss_until=until,
        rows=rows,
        kind="line" if lines else stop.field,
        lines=lines,
    )


def _learn_from_each_other(runner: Runner, stop: Range, times: list[float], deadline: Deadline) -> None:
    """One row's plan may suit another better than its own, and no longer stop may seem to cost less."""
    values = [{stop.key: time} for time in times]
    unproven = [
        each for each in values if runner.known[runner.point(each)].status in ("feasible", "unsolved")
    ]
    scenarios = [
        runner.near(each, each, *values, {}, effort=NEARBY_EFFORT, in_full=True) for each in unproven
    ]
    for each, outcome in zip(unproven, runner.outcomes(_LABEL, scenarios, deadline), strict=False):
        before = runner.known[runner.point(each)].loss
        if outcome.loss is not None and (before is None or outcome.loss < before - ONE_CENT):
            runner.known[runner.point(each)] = outcome


def _loses_no_sale(outcome: Outcome) -> bool:
    return outcome.loss is not None and not outcome.lost_units.any()


def _no_loss_until(
    runner: Runner, stop: Range, times: list[float], outcomes: list[Outcome], deadline: Deadline
) -> float | None:
    row = max((row for row, outcome in enumerate(outcomes) if _loses_no_sale(outcome)), default=None)
    if row is None or row == len(times) - 1:
        return None if row is None else times[row]
    between = runner.near({}, *({stop.key: time} for time in times[row : row + 2]), effort=NEARBY_EFFORT)
    task = partial(_bisect, runner.problem, runner.elapsed, stop, between, times[row], times[row + 1])
    safe, hurried = next(iter(runner.run(_LABEL, [task], deadline)), (times[row], True))
    runner.hurried |= hurried
    return safe


def _bisect(
    problem: Problem,
    elapsed: float,
    stop: Range,
    between: Scenario,
    safe: float,
    too_long: float,
    options: SolveOptions,
) -> tuple[float, bool]:
    """Also says whether the time limit ended it early."""
    deadline, finest = Deadline(options.time_limit), _FINEST_SHARE * (stop.high - stop.least)
    while too_long - safe > finest and not deadline.passed:
        middle = (safe + too_long) / 2
        scenario = replace(between, values={stop.key: middle})
        in_time = replace(options, time_limit=deadline.remaining / 2)
        outcome = solve_scenario(problem, elapsed, scenario, in_time)
        if outcome.is_unknown:
            break
        safe, too_long = (middle, too_long) if _loses_no_sale(outcome) else (safe, middle)
    return safe, too_long - safe > finest
