"""How near the search comes to the best known plans, with default options."""

import csv
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from benchmark.bench import ROOT, Bench
from benchmark.public_books import CREDITS, SETS, published_values, read_book
from benchmark.report import Figure, duration, mean, print_header, print_row, signed_share
from recovery_cli import Problem, load, plan
from recovery_cli.solvers.search.solve import prepare

_RUN_CASES = ROOT / "tests" / "run_cases"
_SAME = 1e-6


class Outcome(NamedTuple):
    gap: float
    seconds: float
    timed_out: bool


def run_cases(bench: Bench) -> Iterator[Figure]:
    with (_RUN_CASES / "large.csv").open(encoding="utf-8") as file:
        known = list(csv.DictReader(file))
    _print_header("case", "seeds")
    every: list[Outcome] = []
    for row in known:
        solve = partial(_solve_case, row["case"], float(row["profit"]), float(row["scale"]))
        every += _print_outcomes(row["case"], bench, [partial(solve, seed) for seed in range(bench.seeds)])
    gaps = [each.gap for each in every]
    measured = f"{signed_share(mean(gaps))} on average, {signed_share(max(gaps))} at worst"
    yield Figure(
        "plants with levers or orders: gap to the best known plan, as a share of the scale", measured
    )


def public_books(bench: Bench) -> Iterator[Figure]:
    if bench.data is None:
        print("\nLeft out: it needs --data.")
        return
    values = published_values(bench.data)
    _print_header("set", "books")
    for title, belongs in SETS.items():
        names = [name for name, value in values.items() if belongs(name, value)]
        solves = [partial(_solve_book, bench.data, name, values[name]) for name in names]
        gap = mean([each.gap for each in _print_outcomes(title, bench, solves)])
        yield Figure(f"{title}: mean gap to the published value", signed_share(gap))
    print(f"\n{CREDITS}")


def _solve_case(name: str, profit: float, scale: float, seed: int) -> Outcome:
    return _solve(load(_RUN_CASES / f"{name}.yaml"), seed, lambda _, earned: (profit - earned) / scale)


def _solve_book(folder: Path, name: str, value: float) -> Outcome:
    book = read_book(folder, name)
    return _solve(book.problem(), 0, lambda loss, _: (book.objective(loss) - value) / max(value, 1.0))


def _solve(problem: Problem, seed: int, gap_of: Callable[[float, float], float]) -> Outcome:
    """`gap_of` is given the loss and the profit."""
    prepare()
    started = time.perf_counter()
    result = plan(problem, seed=seed)
    assert result.loss is not None and result.profit is not None, f"no plan for {problem.name}"
    return Outcome(gap_of(result.loss, result.profit), time.perf_counter() - started, result.solver.timed_out)


def _print_header(*titles: str) -> None:
    print_header(*titles, "mean gap", "worst gap", "as good or better", "mean time", "longest", "cut short")


def _print_outcomes(title: str, bench: Bench, solves: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    prepare()
    with ProcessPoolExecutor(bench.jobs, get_context("spawn")) as pool:
        outcomes = [each.result() for each in [pool.submit(solve) for solve in solves]]
    gaps, seconds, timed_out = zip(*outcomes, strict=True)
    print_row(
        title,
        str(len(outcomes)),
        *map(signed_share, (mean(gaps), max(gaps))),
        str(sum(gap <= _SAME for gap in gaps)),
        *map(duration, (mean(seconds), max(seconds))),
        str(sum(timed_out)),
    )
    return outcomes
