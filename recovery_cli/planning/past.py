"""The plans that ran before an order book's last stop. None depends on how busy the machine is."""

import math
from dataclasses import replace

from recovery_cli.core.issued import Stage
from recovery_cli.core.plan import Plan
from recovery_cli.model.instance import Instance
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.answer import Answer, solve_stop
from recovery_cli.planning.reasons.lever_savings import lever_savings
from recovery_cli.planning.without_stop import from_plan_without_stop, plan_without_stop
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions

PAST_SHARE = 0.6
"""Of the time limit, for all the stops before the last."""
# What a plan with its reasons takes on a modest machine. These stand in for the clock, so they must be fixed.
_FULL_SECONDS, _RUNS_FOR_FULL_WORK = 15.0, 55
_SECONDS_TO_BEGIN, _SECONDS_A_RUN = 0.03, 2e-4
_LEAST_EFFORT = 1e-3


def as_saved(instance: Instance, stage: Stage) -> Answer:
    """Raises InputError if the plan was made for other jobs."""
    return Answer(instance).with_plan(lineup_of(instance, Plan.of_runs(stage.runs, stage.overtime)))


def as_it_ran(instance: Instance, options: SolveOptions) -> Answer:
    """The issued plan if there is one. Else the plan that was printed when this stop was the last, unless
    the time limit is too short for that much work at every stop: then the answer `is_rough`."""
    in_force = instance.in_force
    if in_force is not None and (instance.problem.issued or not len(instance.jobs)):
        return Answer(instance).with_plan(in_force)
    effort, unlimited = _effort(instance, options), Deadline(math.inf)
    if in_force is not None and effort < _LEAST_EFFORT:
        carried_on = Answer(instance, is_rough=True).with_plan(in_force)
        if carried_on.status != "infeasible":
            return carried_on
    if effort < 1:
        brief = replace(options, effort=options.effort * max(effort, _LEAST_EFFORT))
        return replace(solve_stop(instance, brief, unlimited, in_force), is_rough=True)
    return as_printed(solve_stop(instance, options, unlimited, in_force), options, unlimited)


def as_printed(answer: Answer, options: SolveOptions, deadline: Deadline) -> Answer:
    """After those of the solves behind an order book's reasons that may better its plan."""
    if answer.lineup is None:
        return answer
    unstopped = plan_without_stop(answer, options, deadline.share(0.5))
    answer = from_plan_without_stop(answer, unstopped, options, deadline.share(0.3))
    return lever_savings(answer, options, deadline)[0]


def _effort(instance: Instance, options: SolveOptions) -> float:
    """The share of a full plan's work that fits into this stop's part of the time limit."""
    runs = len(instance.operations.job)
    seconds = PAST_SHARE * options.time_limit / len(instance.problem.later_times)
    full = _FULL_SECONDS * options.work * min(runs / _RUNS_FOR_FULL_WORK, 1.0) ** 2
    return (seconds - _SECONDS_TO_BEGIN - _SECONDS_A_RUN * runs) / full
