"""How soon the search has a good plan, and how its time and memory grow."""

import json
import os
import time
from collections.abc import Iterator
from importlib.metadata import version
from importlib.util import find_spec
from unittest.mock import patch

from benchmark.bench import Bench
from benchmark.processes import run_python
from benchmark.public_books import SETS, published_values, read_book
from benchmark.report import Figure, duration, print_header, print_row, signed_share, times
from recovery_cli import plan
from recovery_cli.solvers.search.solve import prepare
from recovery_cli.studies.generating.request import Request

_HEAD_START = 100
"""The peer has so many times as long."""
_SHARE_FOR_SEARCHING = 0.8
"""The rest of our time is for scoring the plan, which follows the limit."""


def beside_pyjobshop(bench: Bench) -> Iterator[Figure]:
    if bench.data is None or find_spec("pyjobshop") is None:
        print("\nLeft out: it needs --data, and the extra `peers`.")
        return
    from benchmark.job_shop_peer import least_lateness

    prepare()
    print(f"\nPyJobShop {version('pyjobshop')} on OR-Tools {version('ortools')}")
    print_header("book", "PyJobShop's gap", "after", "our gap", "after")
    values, reached, longest = published_values(bench.data), [], 0.0
    for belongs in SETS.values():
        names = [name for name, value in values.items() if belongs(name, value) and value > 0]
        for part in range(bench.problems):
            name = names[int((part + 0.5) * len(names) / bench.problems)]
            if (book := read_book(bench.data, name)).changeover_costs is not None:
                continue  # PyJobShop has no cost of a changeover apart from its time.
            problem, started = book.problem(), time.perf_counter()
            limit = _SHARE_FOR_SEARCHING * bench.time_limit / _HEAD_START
            loss = plan(problem, time_limit=limit, explain=False).loss
            assert loss is not None
            ours, seconds = book.objective(loss), time.perf_counter() - started
            theirs, their_seconds = least_lateness(book, bench.time_limit)
            gaps = [signed_share(each / values[name] - 1) for each in (theirs, ours)]
            print_row(name, gaps[0], duration(their_seconds), gaps[1], duration(seconds))
            reached.append(ours <= theirs + 1e-3)
            longest = max(longest, seconds)
    yield Figure(
        f"as good as PyJobShop after {duration(bench.time_limit)}",
        f"{sum(reached)} of {len(reached)} books, in at most 1/{bench.time_limit / longest:.0f} of the time",
    )


def more_orders(bench: Bench) -> Iterator[Figure]:
    prepare()
    print_header("`recovery plan`", "time", "memory", "cut short")
    runs = []
    for orders, lines in ((200, 4), (2_000, 40)):
        path = bench.file("book.yaml", Request(kind="orders", orders=orders, lines=lines).writer()(1))
        # The limit is lifted, as it would hide any growth.
        run = run_python("-m", "recovery_cli", "plan", path, "--format", "json", "--time-limit", 900)
        cut_short = run.output is None or json.loads(run.output)["solver"]["timed_out"]
        figures = duration(run.seconds), f"{run.mebibytes:.0f} MiB", "yes" if cut_short else "no"
        print_row(f"{orders:,} orders on {lines} lines", *figures)
        runs.append(run)
    measured = f"{times(runs[1].seconds / runs[0].seconds)} the time, {runs[1].mebibytes:.0f} MiB"
    yield Figure("ten times the orders and lines", measured)


def compiling(bench: Bench) -> Iterator[Figure]:
    print_header("loading the search", "time")
    code = "from recovery_cli.solvers.search.solve import prepare; prepare()"
    with patch.dict(os.environ, RECOVERY_CACHE=str(bench.folder / "cache")):
        first, later = (run_python("-c", code).seconds for _ in range(2))
    print_row("the first time, which compiles it", duration(first))
    print_row("later", duration(later))
    yield Figure("loading the compiled search", f"{times(first / later)} as fast as compiling it")
