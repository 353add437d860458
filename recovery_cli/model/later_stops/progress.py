"""How far the plan in force has come at one moment."""

from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import FLOAT_ERROR, ROUND_OFF
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import part_units
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.timing.runs import Timing


@dataclass(frozen=True, eq=False, kw_only=True)
class Progress:
    at: float
    """The moment, counted from the first stop."""
    now: float
    """The same, counted from when the plan came into force."""
    instant: Floats
    """Per line, the float error in a time."""

    begun: Flags
    """Per run, like the next two: it, or its setup, has begun."""
    ended: Flags
    units: Floats

    closing_begun: Flags
    """Per line, like the next two: it has turned to the job after its window."""
    set_up_for: Indices
    setup_left: Floats

    closed: Flags
    """Per job, like the rest."""
    made: Floats
    shipped: Floats
    made_shipped: Floats
    """Of the units that the plan found made, those that are now among `shipped`."""
    has_setup: Flags


def progress_at(instance: Instance, timing: Timing, at: float, down_next: Flags) -> Progress:
    """An extra shift that starts just at `at` is still to come.

    A line that has not restarted, and is `down_next` too, has not ended even a run with nothing to make.
    """
    jobs, lines, lineup, now = instance.jobs, instance.lines, timing.lineup, at - instance.at
    every_line = np.arange(len(lines))
    instant = (
        FLOAT_ERROR * np.where(np.isnan(lines.cycle_length), at, lines.cycle_length) + ROUND_OFF / 10 * at
    )
    line_now = timing.line_time.of(np.full(len(lines), now), every_line)
    still_down = down_next & (line_now <= instant)

    # A run that ends at this very moment has ended, whichever way float error falls.
    noise, clock = instant[lineup.line], line_now[lineup.line]
    ended = (timing.end <= now + noise) & (timing.line_end <= clock + noise) & ~still_down[lineup.line]
    begun = ended | (timing.line_start - timing.setups.time < clock - noise)
    running = np.where(clock > timing.line_start + noise, clock - timing.line_start, 0.0)
    units = np.where(ended, lineup.quantity, running * timing.rate)

    set_up_for, setup_left = lines.set_up_for.copy(), lines.setup_left.copy()
    count = timing.by_line.reduce(np.add, begun.astype(float)).astype(int)
    latest = (timing.by_line.first + count - 1)[count > 0]
    set_up_for[count > 0] = jobs.product[lineup.job[latest]]
    setup_left[count > 0] = np.clip(timing.line_start - clock, 0.0, timing.setups.time)[latest]

    rotates = lines.next_product != NOTHING
    next_start = np.where(rotates, lines.next_start, 0.0)
    to_go = timing.line_time.of(next_start, every_line, with_shifts=True) - line_now
    closing = rotates & (timing.by_line.reduce(np.add, (~ended).astype(float)) == 0)
    closing &= (to_go < timing.closing.time - instant) | (next_start < now - instant)
    set_up_for[closing] = lines.next_product[closing]
    setup_left[closing] = np.clip(to_go, 0.0, timing.closing.time)[closing]

    has_runs = timing.by_job.count > 0
    given_up = (jobs.due <= now + instant[jobs.line]) | closing[jobs.line]
    first_ended = timing.per_job((ended & timing.is_first).astype(float)) > 0
    ship_alone = ~has_runs & ((lines.downtime <= now) & ~still_down)[jobs.line]
    made_shipped = first_ended * jobs.made + ship_alone * (jobs.made - part_units(instance))
    made = jobs.made - made_shipped + timing.per_job(units * ~ended)
    shipped = jobs.shipped + made_shipped + timing.per_job(units * ended)
    if instance.problem.whole_units:
        made, shipped = (whole_but_for(each, instant[jobs.line] * jobs.rate) for each in (made, shipped))
    had_setup = jobs.has_setup | (timing.per_job(begun.astype(float)) > 0)
    still_counts = np.isin(jobs.product, set_up_for) | instance.set_up_each_job[jobs.product]
    return Progress(
        at=at,
        now=now,
        instant=instant,
        begun=begun,
        ended=ended,
        units=units,
        closing_begun=closing,
        set_up_for=set_up_for,
        setup_left=np.where(setup_left > instant, setup_left, 0.0),
        closed=np.where(has_runs, timing.per_job((~ended).astype(float)) == 0, given_up),
        made=np.minimum(made, jobs.quantity - shipped),
        shipped=shipped,
        made_shipped=made_shipped,
        has_setup=had_setup & still_counts & (jobs.order == NOTHING),
    )


def whole_but_for(units: Floats, error: Floats) -> Floats:
    return np.where(np.abs(units - np.rint(units)) <= error, np.rint(units), units)
