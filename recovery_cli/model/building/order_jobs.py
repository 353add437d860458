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
    """For a book whose lines can each be timed alone."""
    names, row = line_names(problem), {product.name: index for index, product in enumerate(problem.products)}
    number = {name: index for index, name in enumerate(names)}
    product = np.array([row[order.product] for order in problem.orders], int)
    homes = (order.line or problem.products[row[order.product]].line for order in problem.orders)
    home, made = np.array([number[name] for name in homes], int), [order.produced for order in problem.orders]
    instance = bare_instance(problem, names, home, np.ones(len(home)), np.array(made, float))
    modes, lines = instance.modes, instance.lines
    jobs = replace(instance.jobs, rate=modes.rate[modes.mode(product, home)][instance.jobs.order])
    is_open = open_lines(lines.downtime, lines.allow, modes, jobs.product, jobs.line)
    lines = replace(lines, set_up_for=_set_up_for(problem, number, jobs), is_open=is_open)
    instance = with_line_hours(replace(instance, jobs=jobs, lines=lines))
    if not np.isnan(jobs.due).any():
        return instance
    due = np.where(np.isnan(jobs.due), _listed_ends(instance.undisrupted()), jobs.due)
    return replace(instance, jobs=replace(jobs, due=due))


def bare_instance(
    problem: Problem, names: tuple[str, ...], home: Indices, rate: Floats, made: Floats
) -> Instance:
    """Given those three for each order. Its lines are all open, are set up for nothing, and keep no hours."""
    number, downtime = {name: index for index, name in enumerate(names)}, np.zeros(len(names))
    for stop in problem.stops:
        downtime[number[stop.line]] = stop.downtime
    lines = Lines(
        names=names,
        downtime=downtime,
        set_up_for=np.full(len(names), NOTHING),
        setup_left=np.zeros(len(names)),
        is_open=np.ones(len(names), bool),
        allow=allowed_levers(problem, names),
        closures={},
        next_product=np.full(len(names), NOTHING),
        next_start=np.full(len(names), np.inf),
        cycle_length=np.full(len(names), np.nan),
        reserved=np.zeros(len(names)),
    )
    return Instance(
        problem=problem,
        at=0.0,
        jobs=_jobs(problem, home, rate, made),
        lines=lines,
        shifts=shifts_from(problem, names, 0.0, 0.0),
        modes=Modes(problem, names),
        set_up_each_job=np.zeros(len(problem.products), bool),
    )


def with_line_hours(instance: Instance) -> Instance:
    """Orders have no window, so weekly shifts and closures are laid out until well after the listed plan
    has ended, for plans that take longer."""
    problem, lines = instance.problem, instance.lines
    horizon = 0.0
    if not any(line.closes or line.offers_overtime for line in problem.lines):
        return instance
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


def _jobs(problem: Problem, home: Indices, rate: Floats, made: Floats) -> Jobs:
    """`due` is NaN where it follows from the listed plan."""
    row = {product.name: index for index, product in enumerate(problem.products)}
    products = [problem.products[row[order.product]] for order in problem.orders]
    pairs = list(zip(problem.orders, products, strict=True))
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
        made=made[listed],
        shipped=np.zeros(len(home)),
        release=own("release"),
        due=due[listed],
        draw_rate=draw_rate[listed],
        rate=rate[listed],
        price=own("price"),
        backorder_cost=own("backorder_cost"),
        lost_sale_cost=own("lost_sale_cost"),
        min_fill_rate=np.maximum(own("min_fill_rate"), own("firm")),
        partial=own("partial") > 0,
        firm=own("firm") > 0,
        has_setup=np.zeros(len(home), bool),
        setup_paid=np.zeros(len(home)),
        follows=listed_predecessors(home[listed]),
    )


def _set_up_for(problem: Problem, number: dict[str, int], jobs: Jobs) -> Indices:
    row = {product.name: index for index, product in enumerate(problem.products)}
    # Each of three rules overrides the one before: the first order begun, the file, a begun first order.
    set_up_for, begun = np.full(len(number), NOTHING), np.flatnonzero(jobs.made > 0)
    lines, first = np.unique(jobs.line[begun], return_index=True)
    set_up_for[lines] = jobs.product[begun[first]]
    for line in problem.lines:
        if line.set_up_for is not None and line.name in number:
            set_up_for[number[line.name]] = row[line.set_up_for]
    under_way = (jobs.follows[:, 0] < 0) & (jobs.made > 0)
    set_up_for[jobs.line[under_way]] = jobs.product[under_way]
    return set_up_for
