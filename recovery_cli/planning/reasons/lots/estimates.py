"""What an hour less downtime, or one more cycle, would save in a plant too large to plan again for each."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import NEGLIGIBLE, TINY
from recovery_cli.planning.reasons.lots.baseline import Baseline
from recovery_cli.planning.reasons.remedies import MOST_LINES, ONE_MORE_CYCLE, less_downtime, sooner, time_won
from recovery_cli.planning.result import RemedySaving
from recovery_cli.sizing.constraints import PLANT_WIDE
from recovery_cli.sizing.formulate import formulation_of
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.solve import estimate_loss

_LOTS_THAT_HIDE_ROUNDING = 50_000
"""With so many fine lots, allowing for whole units would cost seconds and barely move an estimate."""


def needs_estimates(base: Baseline) -> bool:
    return not base.is_small or int(np.count_nonzero(base.model.jobs.downtime)) > MOST_LINES


def estimated_savings(base: Baseline, prices: Floats | None, deadline: Deadline) -> list[RemedySaving]:
    """From the prices at the margin, and fractional lots."""
    if prices is None:
        return []
    model, instance = base.model, base.model.instance
    time = time_won(instance)
    saved = _priced_savings(base, time, prices)
    savings = [
        RemedySaving(less_downtime(instance, line, time.item(line)), saved.item(line), "about")
        for line in np.flatnonzero(time > 0).tolist()
    ]
    longer = model.with_cycles(model.jobs.cycles + 1)
    if not longer.meets_constraints(longer.feasible_point):
        return [*savings, RemedySaving(ONE_MORE_CYCLE, None, "proven")]
    whole = base.is_coarse or (model.whole_units and len(model.jobs) < _LOTS_THAT_HIDE_ROUNDING)
    if (loss := estimate_loss(longer, deadline, whole=whole)) is None:
        return savings
    # On shared lines the estimate is of a good plan, and a better one may exist.
    saving = base.evaluation.loss - loss
    return [*savings, RemedySaving(ONE_MORE_CYCLE, saving, "about" if model.is_convex else "at_least")]


def _priced_savings(base: Baseline, time: Floats, prices: Floats) -> Floats:
    """For all lines at once, the best of a few uses of the time won, paying for what they take of a limit."""
    model, lots = base.model, base.lots
    jobs, constraints = model.jobs, model.constraints
    repaired, time = formulation_of(sooner(model.instance, time)), time[: len(jobs.first)]
    trials = [lots]
    # The time can go to all the cut lots, to those only partly cut, or to the first or last of them.
    cut = np.where(base.cut, model.upper - lots, 0.0)
    partly = np.where(lots > model.lower + NEGLIGIBLE * model.upper, cut, 0.0)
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
    looser = prices @ (repaired.constraints.limit - constraints.limit) * output / max(output.sum(), TINY)
    savings: Floats = priced_loss(model, lots) - np.min(
        [priced_loss(repaired, each) for each in trials], axis=0
    )
    return savings + looser
