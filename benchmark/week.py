"""A simulated week: how much calmer a plan is for starting from the day before's, and what that costs."""

import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from random import Random

import numpy as np

from benchmark.bench import Bench
from benchmark.report import Figure, duration, mean, print_header, print_row, signed_share, times
from recovery_cli import Evaluation, Problem, Result, SearchSettings, plan, promise
from recovery_cli.core.issued import usual_change_cost
from recovery_cli.core.problem import Line, Order
from recovery_cli.output.formats.exports import export
from recovery_cli.planning.actions.places import longest_rise
from recovery_cli.reading.plans.issued_plan import read_issued
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.search.solve import prepare

_ORDERS, _NEW_A_DAY, _DAYS = 40, 3, 5
_PRODUCTS, _LINES = 12, 3
_MONDAY = datetime(2027, 3, 1, 6)


def simulated_week(bench: Bench, settings: SearchSettings | None = None) -> Iterator[Figure]:
    """Each day the plan was followed and three orders are new. The book is planned afresh, and `since`."""
    print_header("book", "day", "orders that change place, afresh", "with `since`", "its cost, of the scale")
    afresh, calm, costs, ratios, actions = 0, 0, [], [], []
    for seed in range(bench.problems):
        dice, problem = Random(seed), _monday(seed)
        prepare(problem)
        started = time.perf_counter()
        issued = plan(problem, settings=settings)
        seconds, started = time.perf_counter() - started, time.perf_counter()
        promise(problem, problem.products[0].name, 500, problem.clock.day, settings=settings)
        ratios.append((time.perf_counter() - started) / seconds)
        actions.append(len(plan(_since(bench, problem, issued), seed=1, settings=settings).actions))
        for day in range(1, _DAYS):
            problem = _next_day(problem, issued, dice, day)
            fresh = plan(problem, settings=settings)
            carried = plan(_since(bench, problem, issued), settings=settings)
            moved = [_orders_moved(issued, each) for each in (fresh, carried)]
            # What changes cost is a weight for the search, and no money.
            lost = _planned(carried).loss - _planned(carried).costs.changes - _planned(fresh).loss
            costs.append(lost / (fresh.scale or 1.0))
            print_row(str(seed), str(day + 1), *map(str, moved), signed_share(costs[-1]))
            afresh, calm, issued = afresh + moved[0], calm + moved[1], carried
        print_row(str(seed), "`promise`", "", "", f"{times(ratios[-1])} a plan's {duration(seconds)}")
    yield Figure("orders that change place with `since`, against a fresh plan", f"{calm} against {afresh}")
    yield Figure(
        "its cost, of the scale", f"{signed_share(mean(costs))}, at worst {signed_share(max(costs))}"
    )
    yield Figure("actions of a plan since itself, with another seed", f"at most {max(actions)}")
    yield Figure("time of `promise`, against `plan`", f"at most {times(max(ratios))}")


def _planned(result: Result) -> Evaluation:
    assert result.evaluation is not None
    return result.evaluation


def _monday(seed: int) -> Problem:
    """Two shifts on three lines, with about a week's work and a stop of most of a day."""
    dice = Random(f"plant {seed}")
    products = "".join(
        f"\n  - {{name: P{n}, line: L{n % _LINES}, also_on: [L{(n + 1) % _LINES}], "
        f"production_rate: {dice.randint(80, 160)}, setup_time: {dice.randint(2, 8) / 4}, "
        f"setup_cost: {dice.randint(80, 300)}, backorder_cost: {dice.randint(2, 10) / 100}}}"
        for n in range(_PRODUCTS)
    )
    problem = load_text(
        f"time_unit: hour\nstopped_at: {_MONDAY:%F %H:%M}\nallow: [reorder, move, split]\nopen_lines: all\n"
        "calendar: {days: [Mon-Fri], shifts: ['06:00-14:00', '14:00-22:00']}\n"
        f"defaults: {{unit_cost: 6, price: 10, min_fill_rate: 1}}\nproducts:{products}\n"
        "orders: [{name: first, product: P0, quantity: 1}]\ndisruptions: [{line: L0, downtime: 12}]\n"
    )
    orders = sorted((_order(dice, f"A{n}", 8) for n in range(_ORDERS)), key=lambda order: order.due or 0.0)
    return replace(problem, orders=tuple(orders))


def _order(dice: Random, name: str, soonest: float) -> Order:
    product, quantity = f"P{dice.randrange(_PRODUCTS)}", 50.0 * dice.randint(6, 22)
    return Order(name=name, product=product, quantity=quantity, due=dice.uniform(soonest, 100))


def _next_day(problem: Problem, issued: Result, dice: Random, day: int) -> Problem:
    """The book as tomorrow's export has it: by due date, with what was made, and each line's setup."""
    evaluation, now = _planned(issued), problem.clock.day
    runs, jobs = evaluation.runs, evaluation.jobs
    share = np.clip((now - runs.start) / np.maximum(runs.end - runs.start, 1e-9), 0.0, 1.0)
    made = dict(
        zip(jobs.name, np.bincount(runs.job, np.floor(runs.quantity * share), len(jobs)), strict=True)
    )
    orders = [
        replace(order, produced=order.produced + made[order.name], due=(order.due or 0.0) - now)
        for order in problem.orders
    ]
    orders = [order for order in orders if order.produced < order.quantity]
    orders += [_order(dice, f"N{day}-{n}", now) for n in range(_NEW_A_DAY)]
    # A begun order is listed first on the line that has it, as that line is then taken to be set up for it.
    begun = np.flatnonzero(runs.start < now).tolist()
    last = {evaluation.lines[runs.line[run]].name: runs.job.item(run) for run in begun}
    running = {jobs.name[job]: line for line, job in last.items()}
    orders = [replace(order, line=running.get(order.name)) for order in orders]
    orders.sort(key=lambda order: (order.name not in running, order.due))
    lines = (
        Line(name=line, set_up_for=problem.products[jobs.product[job]].name) for line, job in last.items()
    )
    clock = replace(problem.clock, stopped_at=problem.clock.moment(now))
    return replace(problem, clock=clock, orders=tuple(orders), lines=tuple(lines), stops=())


def _since(bench: Bench, problem: Problem, issued: Result) -> Problem:
    path = bench.folder / "issued.json"
    path.write_bytes(export(issued, ".json") or b"")
    return replace(problem, issued=read_issued(path, problem)[0], change_cost=usual_change_cost(problem))


def _orders_moved(before: Result, after: Result) -> int:
    """Of those in both plans, the fewest that must move for the others to keep their line and order."""
    old, new = (_places(each) for each in (before, after))
    both = [name for name in new if name in old]
    kept = 0
    for line in {line for line, _ in new.values()}:
        kept += int(
            longest_rise([old[name][1] for name in both if new[name][0] == old[name][0] == line]).sum()
        )
    return len(both) - kept


def _places(result: Result) -> dict[str | None, tuple[str, int]]:
    """By order, the line and the position of its last run, which is the one that a day's work leaves."""
    evaluation = _planned(result)
    runs, ends = list(evaluation.plan.runs or ()), evaluation.runs.end
    last = {runs[run].order: run for run in np.argsort(ends, kind="stable").tolist()}
    return {runs[run].order: (runs[run].line, runs[run].position) for run in sorted(last.values())}
