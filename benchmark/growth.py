"""How the time grows with the cycles and the stops. Timed inside Python, as starting it would hide that."""

import statistics
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from timeit import timeit

from benchmark.bench import Bench
from benchmark.report import Figure, duration, print_header, print_row, times
from recovery_cli import Problem, plan
from recovery_cli.core.problem import LaterStop
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.studies.generating.problems import generate_text


def cycles(bench: Bench) -> Iterator[Figure]:
    print_header("run", "time")
    yield _tenfold("ten times the cycles", {f"100 × {count}": _generated(100, count) for count in (12, 120)})
    # Each stop is longer than all the idle time of its line's window, so it grows with the window.
    yield _tenfold(
        "ten times the cycles, with a stop that lasts many of them",
        {f"10 × {count:,}, long stops": _generated(10, count, long_stops=True) for count in (100, 1000)},
    )


def later_stops(bench: Bench) -> Iterator[Figure]:
    print_header("run", "time")
    problem = _generated(10, 5)
    lines, downtime = [product.line for product in problem.products], problem.stops[0].downtime
    week = problem.clock.convert(1, "week")
    stops = [LaterStop(at=week * (n + 1), line=lines[n % len(lines)], downtime=downtime) for n in range(500)]
    yield _tenfold(
        "ten times the later stops",
        {f"10 × 5, {n} later stops": replace(problem, later_stops=tuple(stops[:n])) for n in (50, 500)},
    )


def _generated(products: int, count: int, *, long_stops: bool = False) -> Problem:
    text = generate_text(0, 1, products, count, limits="binding", whole_units=False, long_stops=long_stops)
    return load_text(text, "generated")


def _tenfold(what: str, problems: dict[str, Problem]) -> Figure:
    seconds = []
    for title, problem in problems.items():
        seconds.append(statistics.median(timeit(partial(plan, problem), number=1) for _ in range(5)))
        print_row(f"`plan()`, {title}", duration(seconds[-1]))
    return Figure(what, f"{times(seconds[1] / seconds[0])} the time")
