"""The jobs of a rotation's recovery window."""

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.building.lines import (
    allowed_levers,
    closures_from,
    line_names,
    open_lines,
    shifts_from,
)
from recovery_cli.model.building.window import Window
from recovery_cli.model.instance import Instance, Jobs, Lines, Rotation, listed_predecessors
from recovery_cli.model.modes import NOTHING, Modes


def rotation_instance(window: Window) -> Instance:
    """The window's lots as jobs, each released at its ideal start and due at its ideal end."""
    plant, state, problem = window.plant, window.state, window.plant.problem
    names = line_names(problem)
    modes, allow = Modes(problem, names), allowed_levers(problem, names)

    def with_spares(values: Floats, spare: float) -> Floats:
        return np.append(values, np.full(len(names) - len(values), spare))

    first_product = window.product[window.first]
    shipped_lot = np.zeros(len(first_product), bool) if state.lot_shipped is None else state.lot_shipped
    idle = np.where(state.interrupted == 0, plant.idle, 0.0)
    next_start = window.ideal_end[window.last] + idle + plant.setup_time[first_product]
    downtime = with_spares(state.downtime, 0.0)
    horizon = float(next_start.max())
    lines = Lines(
        names=names,
        downtime=downtime,
        set_up_for=with_spares(
            np.where(shipped_lot, window.product[window.last], first_product), NOTHING
        ).astype(int),
        setup_left=with_spares(np.where(shipped_lot, 0.0, state.setup_left), 0.0),
        is_open=open_lines(downtime, allow, modes, window.product, window.line),
        allow=allow,
        # A planner's own plan may run on past the window.
        closures=closures_from(problem, names, state.at, 3 * horizon + float(downtime.max())),
        next_product=with_spares(first_product.astype(float), NOTHING).astype(int),
        next_start=with_spares(next_start, np.inf),
        cycle_length=with_spares(plant.cycle_length, np.nan),
        reserved=np.zeros(len(names)),
    )
    set_up_each_job = np.zeros(len(problem.products), bool)
    set_up_each_job[first_product] = plant.line_size == 1
    return Instance(
        problem=problem,
        at=state.at,
        jobs=_jobs(window, window.on_first_jobs(np.where(shipped_lot, 0.0, 1.0)) > 0),
        lines=lines,
        shifts=shifts_from(problem, names, state.at, horizon),
        modes=modes,
        set_up_each_job=set_up_each_job,
        window=window,
        rotation=Rotation(window, np.arange(len(window))),
    )


def store_levels(window: Window) -> Floats:
    """Per product, or NaN for one without a store."""
    if window.state.stock is not None:
        return window.state.stock
    return np.array([product.stock for product in window.plant.problem.products], float)


def _jobs(window: Window, has_setup: Flags) -> Jobs:
    count, stock = len(window), store_levels(window)[window.product]
    draw_rate = np.where(np.isnan(stock), 0.0, window.column("demand"))
    runs_dry = (stock + (window.cycle + 1) * window.lot) / np.where(draw_rate > 0, draw_rate, 1.0)
    return Jobs(
        product=window.product,
        line=window.line,
        cycle=window.cycle,
        order=np.full(count, NOTHING),
        quantity=window.lot,
        made=window.produced,
        shipped=np.zeros(count),
        release=window.ideal_end - window.lot / window.rate,
        due=np.where(draw_rate > 0, runs_dry, window.ideal_end),
        draw_rate=draw_rate,
        rate=window.rate,
        price=window.column("price"),
        backorder_cost=window.column("backorder_cost"),
        lost_sale_cost=window.column("lost_sale_cost"),
        min_fill_rate=np.zeros(count),
        partial=np.ones(count, bool),
        has_setup=has_setup,
        setup_paid=has_setup * window.plant.setup_cost[window.product],
        follows=listed_predecessors(window.line),
    )
