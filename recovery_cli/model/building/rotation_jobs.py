"""The jobs of a rotation's recovery window."""

from dataclasses import replace
from operator import attrgetter

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.problem import Problem
from recovery_cli.model.building.lines import (
    allowed_levers,
    closures_from,
    line_names,
    open_lines,
    shifts_from,
)
from recovery_cli.model.building.plant import file_stock
from recovery_cli.model.instance import Instance, Jobs, Lines, listed_predecessors
from recovery_cli.model.modes import NOTHING, Modes
from recovery_cli.model.rotation import Phase, Plant, Rotation


def rotation_instance(
    problem: Problem, plant: Plant, phase: Phase, downtime: Floats, at: float = 0.0
) -> Instance:
    """The window's lots as jobs, each released at its ideal start and due at its ideal end.

    `downtime` is per line; the spares may be left off.
    """
    window = Rotation(plant, phase, problem.recovery_cycles)
    names = line_names(problem)
    modes, allow = Modes(problem, names), allowed_levers(problem, names)

    def with_spares(values: Floats, spare: float) -> Floats:
        return np.append(values, np.full(len(names) - len(values), spare))

    first_product = window.product[window.first]
    shipped_lot = phase.lot_shipped
    idle = np.where(phase.interrupted == 0, plant.idle, 0.0)
    next_start = window.ideal_end[window.last] + idle + plant.setup_time[first_product]
    downtime = with_spares(downtime, 0.0)
    horizon = float(next_start.max())
    lines = Lines(
        names=names,
        downtime=downtime,
        set_up_for=with_spares(
            np.where(shipped_lot, window.product[window.last], first_product), NOTHING
        ).astype(int),
        setup_left=with_spares(np.where(shipped_lot, 0.0, phase.setup_left), 0.0),
        is_open=open_lines(downtime, allow, modes, window.product, window.line),
        allow=allow,
        # A planner's own plan may run on past the window.
        closures=closures_from(problem, names, at, 3 * horizon + float(downtime.max())),
        next_product=with_spares(first_product.astype(float), NOTHING).astype(int),
        next_start=with_spares(next_start, np.inf),
        cycle_length=with_spares(plant.cycle_length, np.nan),
        reserved=np.zeros(len(names)),
    )
    set_up_each_job = np.zeros(len(problem.products), bool)
    set_up_each_job[first_product] = plant.line_size == 1
    return Instance(
        problem=problem,
        at=at,
        jobs=_jobs(problem, window, window.on_first_jobs(np.where(shipped_lot, 0.0, 1.0)) > 0),
        lines=lines,
        shifts=shifts_from(problem, names, at, horizon),
        modes=modes,
        set_up_each_job=set_up_each_job,
        rotation=window,
        as_listed=True,
    )


def with_cycles(instance: Instance, cycles: int) -> Instance:
    """The same stop with a window of another length. The instance must be `as_listed`."""
    assert instance.rotation is not None
    problem, rotation, lines = (
        replace(instance.problem, recovery_cycles=cycles),
        instance.rotation,
        instance.lines,
    )
    changed = rotation_instance(problem, rotation.plant, rotation.phase, lines.downtime, instance.at)
    return replace(changed, lines=replace(changed.lines, is_open=lines.is_open))


def on_time(instance: Instance) -> Instance:
    """The same window, had no line stopped or fallen behind, and nothing been made yet."""
    assert instance.rotation is not None
    problem, rotation = instance.problem, instance.rotation
    phase = Phase.on_time(rotation.phase.interrupted, file_stock(problem))
    return rotation_instance(problem, rotation.plant, phase, np.zeros(len(instance.lines)), instance.at)


def _jobs(problem: Problem, window: Rotation, has_setup: Flags) -> Jobs:
    def column(key: str) -> Floats:
        return np.fromiter(map(attrgetter(key), problem.products), float)[window.product]

    count, stock = len(window), window.phase.stock[window.product]
    draw_rate = np.where(np.isnan(stock), 0.0, column("demand"))
    runs_dry = (stock + (window.cycle + 1) * window.lot) / np.where(draw_rate > 0, draw_rate, 1.0)
    return Jobs(
        product=window.product,
        line=window.line,
        cycle=window.cycle,
        order=np.full(count, NOTHING),
        quantity=window.lot,
        made=window.on_first_jobs(window.phase.produced),
        shipped=np.zeros(count),
        release=window.ideal_end - window.lot / window.rate,
        due=np.where(draw_rate > 0, runs_dry, window.ideal_end),
        draw_rate=draw_rate,
        rate=window.rate,
        price=column("price"),
        backorder_cost=column("backorder_cost"),
        lost_sale_cost=column("lost_sale_cost"),
        min_fill_rate=np.zeros(count),
        partial=np.ones(count, bool),
        firm=np.zeros(count, bool),
        has_setup=has_setup,
        setup_paid=has_setup * window.plant.setup_cost[window.product],
        follows=listed_predecessors(window.line),
    )
