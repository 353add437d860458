"""The jobs of an order book."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Problem
from recovery_cli.model.building.lines import (
    allowed_levers,
    closures_from,
    line_names,
    open_lines,
    shifts_from,
)
from recovery_cli.model.instance import Instance, Jobs, Lines, listed_predecessors
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.modes import NOTHING, Modes
from recovery_cli.model.timing.runs import time_runs

_MOST_DOUBLINGS = 8


def order_instance(problem: Problem) -> Instance:
    names = line_names(problem)
    number = {name: index for index, name in enumerate(names)}
    modes, allow = Modes(problem, names), allowed_levers(problem, names)
    jobs = _jobs(problem, number, modes)
    downtime = np.zeros(len(names))
    for stop in problem.stops:
        downtime[number[stop.line]] = stop.downtime
    lines = Lines(
        names=names,
        downtime=downtime,
        set_up_for=_set_up_for(problem, number, jobs),
        setup_left=np.zeros(len(names)),
        is_open=open_lines(downtime, allow, modes, jobs.product, jobs.line),
        allow=allow,
        closures={},
        next_product=np.full(len(names), NOTHING),
        next_start=np.full(len(names), np.inf),
        cycle_length=np.full(len(names), np.nan),
        reserved=np.zeros(len(names)),
    )
    instance = with_line_hours(
        Instance(
            problem=problem,
            at=0.0,
            jobs=jobs,
            lines=lines,
            shifts=shifts_from(problem, names, 0.0, 0.0),
            modes=modes,
            set_up_each_job=np.zeros(len(problem.products), bool),
        )
    )
    if not np.isnan(jobs.due).any():
        return instance
    unstopped = replace(instance, lines=replace(instance.lines, downtime=np.zeros(len(names))))
    due = np.where(np.isnan(jobs.due), _listed_ends(unstopped), jobs.due)
    return replace(instance, jobs=replace(jobs, due=due))


def with_line_hours(instance: Instance) -> Instance:
    """Orders have no window, so weekly shifts and closures are laid out until well after the listed plan
    has ended, for plans that take longer."""
    problem, lines = instance.problem, instance.lines
    horizon = 0.0
    for _ in range(_MOST_DOUBLINGS):
        end = float(_listed_ends(instance).max(initial=0.0))
        if end <= horizon / 2:
            break
        horizon = 4 * end
        closures = closures_from(problem, lines.names, instance.at, horizon)
        instance = replace(instance, lines=replace(lines, closures=closures))
    return replace(instance, shifts=shifts_from(problem, lines.names, instance.at, 1.5 * end))


def _listed_ends(instance: Instance) -> Floats:
    return time_runs(instance, listed_lineup(instance)).end


def _jobs(problem: Problem, number: dict[str, int], modes: Modes) -> Jobs:
    """`due` is NaN where it follows from the listed plan."""
    row = {product.name: index for index, product in enumerate(problem.products)}
    products = [problem.products[row[order.product]] for order in problem.orders]
    pairs = list(zip(problem.orders, products, strict=True))
    home = np.array([number[order.line or product.line] for order, product in pairs], int)
    listed = np.argsort(home, kind="stable")

    def own(key: str) -> Floats:
        values = [getattr(p if getattr(order, key) is None else order, key) for order, p in pairs]
        return np.array(values, float)[listed]

    due, draw_rate = np.array([order.due for order in problem.orders], float), np.zeros(len(home))
    covered = {product.name: product.stock for product in problem.products if product.stock is not None}
    for index, (order, product) in enumerate(pairs):
        if product.name in covered and order.due is None:
            covered[product.name] += order.quantity
            due[index], draw_rate[index] = covered[product.name] / product.demand, product.demand
    product_of: Indices = np.array([row[order.product] for order in problem.orders], int)[listed]
    return Jobs(
        product=product_of,
        line=home[listed],
        cycle=np.zeros(len(home), int),
        order=listed,
        quantity=own("quantity"),
        made=own("produced"),
        shipped=np.zeros(len(home)),
        release=own("release"),
        due=due[listed],
        draw_rate=draw_rate[listed],
        rate=modes.rate[modes.mode(product_of, home[listed])],
        price=own("price"),
        backorder_cost=own("backorder_cost"),
        lost_sale_cost=own("lost_sale_cost"),
        min_fill_rate=own("min_fill_rate"),
        partial=own("partial") > 0,
        has_setup=np.zeros(len(home), bool),
        setup_paid=np.zeros(len(home)),
        follows=listed_predecessors(home[listed]),
    )


def _set_up_for(problem: Problem, number: dict[str, int], jobs: Jobs) -> Indices:
    row = {product.name: index for index, product in enumerate(problem.products)}
    set_up_for = np.full(len(number), NOTHING)
    for line in problem.lines:
        if line.set_up_for is not None and line.name in number:
            set_up_for[number[line.name]] = row[line.set_up_for]
    under_way = (jobs.follows[:, 0] < 0) & (jobs.made > 0)
    set_up_for[jobs.line[under_way]] = jobs.product[under_way]
    return set_up_for
