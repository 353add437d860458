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
from recovery_cli import Problem, Result, load, plan
from recovery_cli.solvers.search.solve import prepare

_RUN_CASES = ROOT / "tests" / "run_cases"
_SAME = 1e-6


class Outcome(NamedTuple):
    gap: float
    seconds: float
    timed_out: bool


def run_cases(bench: Bench) -> Iterator[Figure]:
    return known_cases(bench, _RUN_CASES / "large.csv", "plants with levers or orders")


def known_cases(bench: Bench, table: Path, title: str) -> Iterator[Figure]:
    """The table has each case's best known profit and its scale, and lies beside the cases."""
    with table.open(encoding="utf-8") as file:
        known = [row for row in csv.DictReader(file) if bench.wants(row["case"])]
    if not known:
        return
    print_outcomes_header("case", "seeds")
    gaps: list[float] = []
    for row in known:
        path = table.with_name(f"{row['case']}.yaml")
        solve = partial(_solve_case, path, float(row["profit"]), float(row["scale"]))
        solves = [partial(solve, seed) for seed in range(bench.seeds)]
        gaps += (each.gap for each in print_outcomes(row["case"], bench, solves))
    figures = f"{signed_share(mean(gaps))} on average, {signed_share(max(gaps))} at worst"
    yield Figure(f"{title}: gap to the best known plan, as a share of the scale", figures)


def public_books(bench: Bench) -> Iterator[Figure]:
    if bench.data is None:
        print("\nLeft out: it needs --data.")
        return
    values = published_values(bench.data)
    print_outcomes_header("set", "books")
    for title, belongs in SETS.items():
        names = [name for name, value in values.items() if belongs(name, value)]
        solves = [partial(_solve_book, bench.data, name, values[name]) for name in names]
        gap = mean([each.gap for each in print_outcomes(title, bench, solves)])
        yield Figure(f"{title}: mean gap to the published value", signed_share(gap))
    print(f"\n{CREDITS}")


def _solve_case(path: Path, profit: float, scale: float, seed: int) -> Outcome:
    return measured(load(path), seed, lambda result: (profit - (result.profit or 0.0)) / scale)


def _solve_book(folder: Path, name: str, value: float) -> Outcome:
    book, whole = read_book(folder, name), max(value, 1.0)
    return measured(book.problem(), 0, lambda result: (book.objective(result.loss or 0.0) - value) / whole)


def measured(problem: Problem, seed: int, gap_of: Callable[[Result], float]) -> Outcome:
    prepare(problem)
    started = time.perf_counter()
    result = plan(problem, seed=seed)
    assert result.evaluation is not None, f"no plan for {problem.name}"
    return Outcome(gap_of(result), time.perf_counter() - started, result.solver.timed_out)


def print_outcomes_header(*titles: str) -> None:
    print_header(*titles, "mean gap", "worst gap", "as good or better", "mean time", "longest", "cut short")


def print_outcomes(title: str, bench: Bench, solves: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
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
