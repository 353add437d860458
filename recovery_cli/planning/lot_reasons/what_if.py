"""What the loss would be with no stop, an hour less downtime, or one more cycle."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.plant import State
from recovery_cli.planning.result import DowntimeSaving, WhatIf
from recovery_cli.planning.step import solve_step
from recovery_cli.sizing.accounts import is_cut
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.solve import estimate_loss, solve_roughly
from recovery_cli.solvers.options import SolveOptions

_MOST_LOTS_TO_SOLVE_AGAIN = 100
_MOST_LINES_TO_SOLVE_AGAIN = 10


def loss_without_stop(model: Formulation, options: SolveOptions) -> float | None:
    """The loss of the best plan for the same window, had every line been on time and nothing made yet."""
    state = model.jobs.state
    on_time = model.in_state(State(state.at, state.interrupted, *np.zeros((4, len(state.behind)))))
    if on_time.allows(on_time.upper) and (on_time.loss_underestimate()[1] >= 0).all():
        return float(on_time.loss(on_time.upper))
    return solve_step(on_time.instance, options, Deadline(options.time_limit)).loss


def what_if(model: Formulation, lots: Floats, shadow_prices: Floats | None, deadline: Deadline) -> WhatIf:
    state, loss = model.jobs.state, float(model.loss(lots))
    time = np.minimum(state.downtime, model.problem.clock.hour)
    stopped = np.flatnonzero(time > 0).tolist()
    estimated = len(lots) > _MOST_LOTS_TO_SOLVE_AGAIN or len(stopped) > _MOST_LINES_TO_SOLVE_AGAIN
    if estimated:
        savings = _priced_savings(model, lots, time, shadow_prices)
    else:
        savings = np.zeros(len(time))
        for line in stopped:
            sooner = model.in_state(
                replace(state, downtime=state.downtime - time * (np.arange(len(time)) == line))
            )
            # The present plan still fits, so the saving is never less than it would bring.
            found = solve_roughly(sooner, deadline.share(0.5))
            savings[line] = loss - min(float(sooner.loss(lots)), np.inf if found is None else found)
    longer = model.with_cycles(model.jobs.cycles + 1)
    longer_loss = (estimate_loss if estimated else solve_roughly)(longer, deadline)
    names = model.jobs.plant.line_names
    return WhatIf(
        less_downtime=tuple(
            DowntimeSaving(names[line], float(time[line]), float(savings[line])) for line in stopped
        ),
        one_more_cycle=None if longer_loss is None else loss - longer_loss,
        estimated=estimated,
    )


def _priced_savings(model: Formulation, lots: Floats, time: Floats, shadow_prices: Floats | None) -> Floats:
    """For all lines at once, the best of a few uses of the time won, paying for what they take of a limit."""
    jobs, constraints = model.jobs, model.constraints
    sooner = model.in_state(replace(jobs.state, downtime=jobs.state.downtime - time))
    trials = [lots]
    # The time can go to all the cut lots, to those only partly cut, or to the first or last of them.
    cut = np.where(is_cut(model, lots), model.upper - lots, 0.0)
    partly = np.where(lots > model.lower + 1e-6 * model.upper, cut, 0.0)
    count = jobs.along_lines(np.add, (cut > 0).astype(float))
    first_partly = jobs.along_lines(np.add, (partly > 0).astype(float)) == 1
    for room in (
        cut,
        partly,
        partly * first_partly,
        cut * (count == 1),
        cut * (count == count[jobs.last][jobs.line]),
    ):
        needed = jobs.per_line(np.add, room / jobs.rate)
        trials.append(
            lots + room * np.divide(time, needed, out=np.ones(len(time)), where=needed > time)[jobs.line]
        )

    prices = np.zeros(constraints.shape[0]) if shadow_prices is None else shadow_prices
    prices = np.where(constraints.line == PLANT_WIDE, prices, 0.0)
    unit_prices = prices @ constraints.matrix
    line_of = np.append(jobs.line, np.arange(len(time)))[: len(unit_prices)]

    def priced_loss(of: Formulation, trial: Floats) -> Floats:
        paid = np.bincount(line_of, unit_prices * of.with_reserves(trial), len(time))
        return jobs.per_line(np.add, of.job_losses(trial)) + paid

    # A pooled capacity grows by the output that each line wins back.
    output = time * jobs.rate[jobs.first]
    looser = prices @ (sooner.constraints.limit - constraints.limit) * output / max(output.sum(), 1e-300)
    savings: Floats = priced_loss(model, lots) - np.min(
        [priced_loss(sooner, each) for each in trials], axis=0
    )
    return savings + looser
