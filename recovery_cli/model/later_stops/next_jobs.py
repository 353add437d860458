"""The jobs that are left at a later stop, with those that enter a rotation's window."""

from dataclasses import dataclass, replace

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.building.order_jobs import with_line_hours
from recovery_cli.model.building.rotation_jobs import rotation_instance
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.progress import Progress, whole_but_for
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.rotation import Phase, Rotation


@dataclass(frozen=True, eq=False)
class NextJobs:
    instance: Instance
    """Complete but for `Jobs.follows` and `Lines.is_open`, which depend on the plan in force."""
    earlier: Indices
    """Per job, its number under the plan in force, or NOTHING for one that enters the window."""
    further_setups: Floats
    """Per product, the listed setups that the ideal plan gains as the window moves on."""


def next_orders(old: Instance, progress: Progress, downtime: Floats) -> NextJobs:
    instance = with_line_hours(orders_left(old, progress, downtime))
    return NextJobs(instance, np.flatnonzero(~progress.closed), np.zeros(len(old.problem.products)))


def orders_left(old: Instance, progress: Progress, downtime: Floats) -> Instance:
    """The open orders and the state of the lines, whose hours are yet to be laid out."""
    jobs = replace(
        old.jobs,
        made=progress.made,
        shipped=progress.shipped,
        release=old.jobs.release - progress.now,
        due=old.jobs.due - progress.now,
    ).take(np.flatnonzero(~progress.closed))
    lines = replace(
        old.lines,
        downtime=downtime,
        set_up_for=progress.set_up_for,
        setup_left=progress.setup_left,
        closures={},
    )
    return replace(old, at=progress.at, jobs=jobs, lines=lines, in_force=None, frozen=None)


def next_rotation(old: Instance, progress: Progress, downtime: Floats, *, same_window: bool) -> NextJobs:
    assert old.rotation is not None
    window, plant = old.rotation, old.rotation.plant
    count = len(window.first)
    open_job = np.full(len(window), NOTHING)
    open_job[old.places[~progress.closed]] = np.flatnonzero(~progress.closed)
    first_open = window.per_line(np.minimum, np.where(open_job != NOTHING, window.position, np.inf))
    front = _front(old, progress, np.zeros(count) if same_window else first_open, open_job)
    phase = _phase(window, progress, front, old.column("demand"))
    fresh = rotation_instance(old.problem, plant, phase, downtime[:count], progress.at)
    new = fresh.rotation
    assert new is not None

    position = new.position + front.moved[new.line]
    known = position < window.count[new.line]
    earlier = np.where(known, open_job[window.first[new.line] + (position * known).astype(int)], NOTHING)
    place = np.flatnonzero(~known | (earlier != NOTHING))

    def carried(of_old_jobs: Floats, otherwise: Floats) -> Floats:
        return np.where(earlier != NOTHING, np.append(of_old_jobs, 0.0)[earlier], otherwise)

    is_next = (position == window.count[new.line]) & progress.closing_begun[new.line]
    beyond = front.moved > window.count
    has_setup = (
        carried(
            progress.has_setup.astype(float),
            (is_next | fresh.jobs.has_setup & beyond[new.line]).astype(float),
        )
        > 0
    )
    jobs = replace(
        fresh.jobs,
        made=carried(progress.made, fresh.jobs.made),
        shipped=carried(progress.shipped, fresh.jobs.shipped),
        has_setup=has_setup,
        setup_paid=has_setup * plant.setup_cost[new.product],
    )
    in_ideal_lots = np.append(beyond, np.zeros(len(old.lines) - count, bool))
    finished = (progress.closing_begun | (old.lines.next_product == NOTHING)) & same_window
    lines = replace(
        fresh.lines,
        downtime=downtime,
        set_up_for=np.where(in_ideal_lots, fresh.lines.set_up_for, progress.set_up_for),
        setup_left=np.where(in_ideal_lots, fresh.lines.setup_left, progress.setup_left),
        next_product=np.where(finished, NOTHING, fresh.lines.next_product),
        next_start=np.where(finished, np.inf, fresh.lines.next_start),
    )
    as_listed = len(place) == len(new) and all(
        np.array_equal(getattr(one, key), getattr(other, key))
        for one, other, keys in (
            (jobs, fresh.jobs, ("made", "shipped", "has_setup")),
            (lines, fresh.lines, ("set_up_for", "setup_left", "next_product")),
        )
        for key in keys
    )
    instance = replace(fresh, jobs=jobs.take(place), lines=lines, as_listed=as_listed)
    # The old plan answered for the setup after its window, and this one answers for the next such.
    enters = (position > window.count[new.line]) & ~has_setup
    further = np.bincount(new.product, enters, len(plant.lot)).astype(float)
    further[new.product[new.first]] += front.moved > 0
    return NextJobs(instance, earlier[place], further)


@dataclass(frozen=True, eq=False)
class _Front:
    """Per line, where its new window begins."""

    moved: Floats
    """How many jobs after the start of the old one. It may be more than an integer holds."""
    job: Indices
    """The job of the old window that this is, or that it repeats some cycles later."""
    since_ideal_start: Floats
    made: Floats
    setup_left: Floats
    has_setup: Flags


def _front(old: Instance, progress: Progress, first_open: Floats, open_job: Indices) -> _Front:
    window = old.rotation
    assert window is not None
    plant, now, count = window.plant, progress.now, len(window.first)
    instant, period = progress.instant[:count], plant.cycle_length
    # Past its window a line repeats the ideal first cycle, so wind its clock back to that cycle.
    past = np.isinf(first_open)
    cycles = past * (
        window.cycles + np.maximum((now + instant - window.ideal_end[window.last]) // period, 0.0)
    )
    clock = now - cycles * period
    ideally_ended = (window.cycle == 0) & (window.ideal_end <= (clock + instant)[window.line])
    position = np.minimum(window.per_line(np.add, ideally_ended.astype(float)), plant.line_size - 1)
    position = np.where(past, position, first_open)
    job, moved = window.first + position.astype(int), cycles * plant.line_size + position

    since = clock - (window.ideal_end[job] - window.lot[job] / window.rate[job])
    made = np.clip(since * window.rate[job], 0.0, window.lot[job])
    if old.problem.whole_units:
        made = whole_but_for(made, instant * window.rate[job])
    made = np.where(past, made * (since > instant), np.append(progress.made, 0.0)[open_job[job]])
    setup, beyond = plant.setup_time[window.product[job]], moved > window.count
    has_setup = np.where(
        past, progress.closing_begun[:count], np.append(progress.has_setup, False)[open_job[job]]
    )
    has_setup = np.where(beyond, since > instant - setup, has_setup)
    left = np.where(beyond, np.clip(-since, 0.0, setup), progress.setup_left[:count])
    return _Front(moved, job, since, made, np.where(has_setup, left, setup), has_setup)


def _phase(window: Rotation, progress: Progress, front: _Front, demand: Floats) -> Phase:
    plant = window.plant
    behind = front.since_ideal_start - front.made / window.rate[front.job]
    first_job = window.table[:, 0]
    line, size = window.line[first_job], window.line_size[first_job]
    lots_passed = (front.moved[line] + size - 1 - window.position[first_job]) // size
    return Phase(
        interrupted=(window.phase.interrupted + window.position[front.job]) % plant.line_size,
        produced=front.made,
        behind=np.where(np.abs(behind) <= 2 * progress.instant[: len(behind)], 0.0, behind),
        setup_left=front.setup_left,
        lot_shipped=~front.has_setup,
        stock=window.phase.stock + lots_passed * plant.lot - demand * progress.now,
    )
