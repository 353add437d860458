"""Reads the state of every line off the plan in force, at the moment of a later stop."""

from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.model.plant import State
from recovery_cli.sizing.formulation import Formulation


@dataclass(frozen=True, eq=False)
class Handover:
    state: State
    jobs_ended: Indices
    """Per line, how many jobs of the replaced plan have ended; at most its whole window."""
    loss_incurred: float


def hand_over(model: Formulation, lots: Floats, at: float, downtime: Floats) -> Handover:
    """`at` is counted from the first stop, and `downtime` is the new stop's, per line."""
    jobs, plant, old = model.jobs, model.jobs.plant, model.jobs.state
    timeline, setup_time = model.timeline(lots), jobs.column("setup_time")
    now = at - old.at
    period = plant.idle + jobs.per_line(np.add, setup_time + jobs.lot / jobs.rate) / jobs.cycles
    # A job that ends at this very moment has ended, whichever way float error falls.
    instant = 1e-12 * period + 1e-15 * at
    ended = timeline.end <= now + instant[jobs.line]
    jobs_ended = jobs.per_line(np.add, ended.astype(float)).astype(int)

    # Past its window a line repeats the ideal first cycle, so wind its clock back to that cycle.
    past = jobs_ended == jobs.count
    periods = jobs.cycles + np.maximum((now + instant - timeline.ideal_end[jobs.last]) // period, 0.0)
    clock = np.where(past, now - periods * period, now)
    ideally_ended = (jobs.cycle == 0) & (timeline.ideal_end <= (clock + instant)[jobs.line])
    ideal_position = np.minimum(jobs.per_line(np.add, ideally_ended.astype(float)), plant.line_size - 1)
    position = np.where(past, ideal_position.astype(int), jobs_ended)
    job = jobs.first + position

    start = np.where(past, timeline.ideal_start[job], timeline.start[job])
    setup = np.where(past, setup_time[job], timeline.start[job] - timeline.setup_start[job])
    produced = np.where(past, 0.0, jobs.produced[job]) + jobs.rate[job] * np.maximum(clock - start, 0.0)
    produced = np.minimum(produced, jobs.lot[job])
    if model.whole_units:
        whole = np.abs(produced - np.rint(produced)) <= instant * jobs.rate[job]
        produced = np.where(whole, np.rint(produced), produced)
    behind = clock - produced / jobs.rate[job] - timeline.ideal_start[job]
    state = State(
        at=at,
        interrupted=(old.interrupted + position) % plant.line_size,
        produced=produced,
        behind=np.where(np.abs(behind) <= 2 * instant, 0.0, behind),
        downtime=np.maximum(downtime, old.downtime - now),
        setup_left=np.clip(start - clock, 0.0, setup),
    )
    waited = np.divide(now, old.downtime, out=np.ones(len(job)), where=old.downtime > now)
    incurred = (model.job_losses(lots) - model.waiting_cost)[ended].sum() + model.waiting_cost[
        jobs.first
    ] @ waited
    return Handover(state, jobs_ended, float(incurred))
