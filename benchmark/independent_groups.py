"""A book of groups of lines that share nothing, planned whole and group by group."""

import time
from collections.abc import Iterable, Iterator

import numpy as np

from benchmark.bench import Bench
from benchmark.report import Figure, duration, print_header, print_row, signed_share
from recovery_cli import Problem, plan
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.search.solve import prepare

_PRODUCTS = 4


def _book(groups: Iterable[int], orders: int) -> Problem:
    """Each group has two lines, four products that both can make, so many orders, and one long stop."""
    lists: dict[str, list[str]] = {"products": [], "orders": [], "disruptions": []}
    for group in groups:
        chance, lines = np.random.default_rng(group), (f"left {group}", f"right {group}")
        rates, busy = chance.integers(60, 160, _PRODUCTS), [0.0, 0.0]
        lists["products"] += [
            f"name: P{group}-{kind}, line: {lines[kind % 2]}, also_on: [{lines[1 - kind % 2]}], "
            f"production_rate: {rate}, setup_time: 1.5, setup_cost: {chance.integers(50, 200)}, "
            f"unit_cost: 5, price: {chance.integers(7, 12)}, backorder_cost: {chance.uniform(0.02, 0.15):.2f}"
            for kind, rate in enumerate(rates)
        ]
        for number, kind in enumerate(chance.integers(_PRODUCTS, size=orders)):
            quantity = 100 * chance.integers(2, 13)
            busy[kind % 2] += 1 + quantity / rates[kind]
            due = round(busy[kind % 2] + chance.uniform(0, 10))
            lists["orders"].append(
                f"name: O{group}-{number}, product: P{group}-{kind}, quantity: {quantity}, due: {due}"
            )
        lists["disruptions"].append(f"line: {lines[0]}, downtime: {chance.integers(20, 60)}")
    tables = (f"{key}:" + "".join(f"\n  - {{{row}}}" for row in rows) for key, rows in lists.items())
    return load_text("time_unit: hour\nallow: all\n" + "\n".join(tables))


def whole_and_apart(bench: Bench) -> Iterator[Figure]:
    print_header("book", "the whole's gap", "after", "cut short", "the groups took")
    for groups, orders in ((5, 40), (20, 100)):
        prepare(book := _book(range(groups), orders))
        started = time.perf_counter()
        whole, seconds = plan(book, explain=False), time.perf_counter() - started
        apart = [plan(_book([group], orders), explain=False) for group in range(groups)]
        assert whole.loss is not None
        lost, scale = sum(each.loss or 0.0 for each in apart), sum(each.scale or 0.0 for each in apart)
        name, gap = (
            f"{groups * orders:,} orders in {groups} groups",
            signed_share((whole.loss - lost) / scale),
        )
        took = duration(sum(each.solver.seconds for each in apart))
        print_row(name, gap, duration(seconds), "yes" if whole.solver.timed_out else "no", took)
        yield Figure(f"{name}, against each group's own plan", f"{gap} of their scale")
