"""What an hour less downtime, or one more cycle, would save."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.planning.lot_reasons.baseline import Baseline
from recovery_cli.planning.result import DowntimeSaving, WhatIf
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import ONE_CENT, OPTIMAL_GAP, Deadline
from recovery_cli.solvers.exact.solve import estimate_loss

_MOST_LINES_TO_SOLVE_AGAIN = 10


def what_if(base: Baseline, prices: Floats | None, deadline: Deadline) -> WhatIf:
    """A line is left out if time ran out before its hour was shown to save anything."""
    time = np.minimum(base.model.jobs.downtime, base.model.problem.clock.hour)
    solvable = base.is_small and np.count_nonzero(time > 0) <= _MOST_LINES_TO_SOLVE_AGAIN
    found = _solved(base, time, deadline) if solvable else _estimated(base, time, prices, deadline)
    known = tuple(each for each in found.less_downtime if each.proven or each.saving >= ONE_CENT)
    return replace(found, less_downtime=known)


def _sooner(model: Formulation, time: Floats) -> Formulation:
    lines = model.instance.lines
    downtime = lines.downtime - np.append(time, np.zeros(len(lines) - len(time)))
    return formulation_of(replace(model.instance, lines=replace(lines, downtime=downtime)))


def _solved(base: Baseline, time: Floats, deadline: Deadline) -> WhatIf:
    model, savings = base.model, []
    names = model.jobs.plant.line_names
    for line in np.flatnonzero(time > 0).tolist():
        sooner = _sooner(model, time * (np.arange(len(time)) == line))
        found = base.solve_again(sooner, deadline.share(0.5), base.lots, OPTIMAL_GAP)
        savings.append(DowntimeSaving(names[line], float(time[line]), found.saving, found.proven))
    longer = base.solve_again(model.with_cycles(model.jobs.cycles + 1), deadline, None, OPTIMAL_GAP)
    saving = None if longer.lots is None else longer.saving
    return WhatIf(tuple(savings), saving, estimated=False, one_more_cycle_proven=longer.proven)


def _estimated(base: Baseline, time: Floats, prices: Floats | None, deadline: Deadline) -> WhatIf:
    if prices is None or base.least_loss is None:
        return WhatIf((), None, estimated=True, one_more_cycle_proven=False)
    model, names = base.model, base.model.jobs.plant.line_names
    stopped = np.flatnonzero(time > 0)
    figures = zip(
        stopped.tolist(),
        time[stopped].tolist(),
        _priced_savings(base, time, prices)[stopped].tolist(),
        strict=True,
    )
    savings = tuple(DowntimeSaving(names[line], hour, saving) for line, hour, saving in figures)
    longer = model.with_cycles(model.jobs.cycles + 1)
    if not longer.meets_constraints(longer.feasible_point):
        return WhatIf(savings, None, estimated=True)
    if (loss := estimate_loss(longer, deadline)) is None:
        return WhatIf(savings, None, estimated=True, one_more_cycle_proven=False)
    # On shared lines the estimate is of a good plan, and a better one may exist.
    return WhatIf(savings, base.evaluation.loss - loss, estimated=True, one_more_cycle_proven=model.is_convex)


def _priced_savings(base: Baseline, time: Floats, prices: Floats) -> Floats:
    """For all lines at once, the best of a few uses of the time won, paying for what they take of a limit."""
    model, lots = base.model, base.lots
    jobs, constraints = model.jobs, model.constraints
    sooner = _sooner(model, time)
    trials = [lots]
    # The time can go to all the cut lots, to those only partly cut, or to the first or last of them.
    cut = np.where(base.cut, model.upper - lots, 0.0)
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

    prices = np.where(constraints.line == PLANT_WIDE, prices, 0.0)
    unit_prices = constraints.paid(prices)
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
