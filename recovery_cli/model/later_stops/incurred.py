"""What a replaced plan has lost for good. With the loss of the last plan, these add up to the true total."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.model.costs import depreciation_per_setup, lot_earnings, units_shipped
from recovery_cli.model.evaluator import Score, ideal_plan
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.next_jobs import NextJobs
from recovery_cli.model.later_stops.progress import Progress
from recovery_cli.model.later_stops.shop.progress import ShopProgress
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.timing.lateness import lateness_of
from recovery_cli.model.timing.runs import Timing


def loss_incurred(old: Instance, scored: Score, progress: Progress, following: NextJobs) -> float:
    jobs, timing, lineup = old.jobs, scored.timing, scored.timing.lineup
    lost = lot_earnings(old, jobs.quantity) - lot_earnings(old, units_shipped(old, timing))
    waited = np.minimum(old.lines.downtime, progress.now)[jobs.line]
    away = lineup.line != old.operations.home[lineup.operation]
    past_shifts = np.array([shift.at < progress.at for shift in old.shifts.described], bool)
    listed = ideal_plan(following.instance)[0]
    if isinstance(progress, ShopProgress):
        written_off = float(old.column("unit_cost")[jobs.product] @ progress.written_off)
        of_units = _backorders_of_shop(old, timing, progress) + written_off
    else:
        of_units = _backorders(old, scored, progress) - _backorders_to_come(old, progress, following, listed)
    return float(
        lost[progress.closed].sum()
        + (old.holding_cost * jobs.made) @ waited
        + of_units
        + _setups_beyond_the_ideal(old, timing, progress, following, listed)
        + (away * timing.extra_cost) @ progress.units
        + scored.ledger.costs["overtime"][past_shifts].sum()
        # The next plan counts its changes from this one, so all of these are paid now.
        + scored.ledger.costs["changes"].sum()
    )


def _leave_at_once(instance: Instance) -> Floats:
    """Per job, 1 if its made units go to the customer without waiting for a run."""
    return (instance.jobs.partial & instance.problem.ship_made_units).astype(float)


def _late_so_far(old: Instance, timing: Timing, progress: Progress) -> Floats:
    """Per run, the sum of the delays of the units that have shipped, or reached their store."""
    done = np.divide(
        progress.units, timing.lineup.quantity, out=1.0 * progress.ended, where=progress.units > 0
    )
    of_runs = lateness_of(old, timing, share_done=done).run_unit_time
    return of_runs * (progress.ended | (old.jobs.draw_rate[timing.lineup.job] > 0))


def _backorders_of_shop(old: Instance, timing: Timing, progress: ShopProgress) -> float:
    jobs, time = old.jobs, progress.shop.time
    unit_time = timing.per_job(_late_so_far(old, timing, progress)) * (jobs.draw_rate > 0)
    for each in progress.left:
        delay = time.working(each.at) - old.at - jobs.due[each.job]
        if delay > time.instant and not jobs.draw_rate[each.job]:
            unit_time[each.job] += delay * each.quantity
    return float(jobs.backorder_cost @ unit_time)


def _backorders(old: Instance, scored: Score, progress: Progress) -> float:
    jobs, timing = old.jobs, scored.timing
    of_runs = _late_so_far(old, timing, progress)
    gone = np.divide(progress.made_shipped, jobs.made, out=np.zeros(len(jobs)), where=jobs.made > 0)
    gone = np.maximum(gone, np.maximum(_leave_at_once(old), progress.closed))
    return float(jobs.backorder_cost @ (timing.per_job(of_runs) + gone * scored.lateness.made_unit_time))


def _backorders_to_come(old: Instance, progress: Progress, following: NextJobs, listed: Timing) -> float:
    """Every next plan counts these made units as leaving at its own time 0, though they left earlier."""
    new = following.instance
    kept = np.append(old.jobs.made - progress.made_shipped, 0.0)[following.earlier]
    share = np.divide(kept, new.jobs.made, out=np.zeros(len(kept)), where=new.jobs.made > 0)
    share *= _leave_at_once(new)
    return float(new.jobs.backorder_cost @ (share * lateness_of(new, listed).made_unit_time))


def _setups_beyond_the_ideal(
    old: Instance, timing: Timing, progress: Progress, following: NextJobs, listed: Timing
) -> float:
    """A plan's loss counts its setups against those of its own listed plan. So what was spent goes with
    the difference between the two listed plans, less what the window gained."""
    of_runs, closing = _setup_costs(old, timing)
    spent = of_runs[progress.begun].sum() + closing[progress.closing_begun].sum()
    before = sum(each.sum() for each in _setup_costs(old, ideal_plan(old)[0]))
    after = sum(each.sum() for each in _setup_costs(following.instance, listed))
    each_setup = old.rotation.plant.setup_cost + depreciation_per_setup(old) if old.rotation else 0.0
    gained = (following.further_setups * each_setup).sum()
    beyond = float(spent + after - before - gained)
    return beyond if abs(beyond) > FLOAT_ERROR * (spent + after) else 0.0


def _setup_costs(instance: Instance, timing: Timing) -> tuple[Floats, Floats]:
    """With their depreciation: per run, and per line for the job after its window."""
    wear, following = depreciation_per_setup(instance), instance.lines.next_product
    return (
        timing.setups.cost + timing.setups.made * wear[instance.jobs.product[timing.lineup.job]],
        timing.closing.cost + timing.closing.made * wear[following] * (following != NOTHING),
    )
