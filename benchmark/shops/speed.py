"""The search for shops beside PyJobShop, and on a very large shop beside plain annealing."""

import json
import math
from collections.abc import Iterator
from importlib.metadata import version
from importlib.util import find_spec
from statistics import median

from benchmark.bench import Bench
from benchmark.processes import run_python
from benchmark.report import Figure, duration, print_header, print_row, signed_share
from benchmark.shops.plain_shop import plain_shop
from benchmark.shops.public_shops import backorders, families
from recovery_cli import Result, load, plan
from recovery_cli.model.evaluator import score
from recovery_cli.solvers.search.solve import prepare
from recovery_cli.studies.generating.request import Request

_SAME = 1e-3
_SEQUENCING_ONLY = ("allow=[reorder, move]", "defaults.min_fill_rate=1")


def beside_pyjobshop(bench: Bench) -> Iterator[Figure]:
    if bench.shops is None or find_spec("pyjobshop") is None:
        print("\nLeft out: it needs --shops, and the extra `peers`.")
        return
    from benchmark.shops.peer import least_backorders

    print(f"\nPyJobShop {version('pyjobshop')} on OR-Tools {version('ortools')}")
    print_header("shop", "PyJobShop's gap", "after", "our gap", "after", "we had its result after about")
    shares = []
    for _, shops in families(bench):
        shops = [shop for shop in shops if shop.value > 0]
        count = min(bench.problems, len(shops))
        for shop in (shops[int((part + 0.5) * len(shops) / count)] for part in range(count)):
            problem = load(shop.path)
            result = plan(problem, explain=False)
            theirs, their_seconds = least_backorders(plain_shop(problem), bench.time_limit)
            gaps = [signed_share(each / shop.value - 1) for each in (theirs, backorders(result))]
            seconds = _time_to_reach(result, theirs)
            reached = duration(seconds) if seconds < math.inf else "never"
            ours = gaps[1], duration(result.solver.seconds), reached
            print_row(shop.name, gaps[0], duration(their_seconds), *ours)
            shares.append(seconds / their_seconds)
    if shares:
        measured = (
            f"{sum(map(math.isfinite, shares))} of {len(shares)}, {sum(x <= 0.1 for x in shares)} of them"
        )
        yield Figure(
            f"shops as good as PyJobShop after up to {duration(bench.time_limit)}",
            f"{measured} in a tenth of its time; the median is {median(shares):.2g} of it",
        )


def _time_to_reach(result: Result, cost: float) -> float:
    """The search keeps no clock, so this takes its evaluations to be equally long. Infinite for never."""
    if (ahead := cost + _SAME - backorders(result)) < 0:
        return math.inf
    run = result.solver
    assert result.profit is not None
    good_enough = (count for count, profit in run.convergence if profit >= result.profit - ahead)
    return run.seconds * next(good_enough, run.evaluations) / run.evaluations


def beside_annealing(bench: Bench, orders: int = 500, lines: int = 40) -> Iterator[Figure]:
    """Both may only reorder and move, as that is all that the annealing does."""
    from benchmark.shops.annealing import anneal

    path = bench.file("shop.yaml", Request(kind="steps", orders=orders, steps=6, lines=lines).writer()(1))
    problem, options = load(path, _SEQUENCING_ONLY), [f"--set={each}" for each in _SEQUENCING_ONLY]
    prepare(problem)
    run = run_python("-m", "recovery_cli", "plan", path, "--format", "json", *options)
    assert run.output is not None
    ours, plain = json.loads(run.output), plain_shop(problem)
    lineup, _, moves = anneal(plain, seconds := 2 * bench.time_limit)
    listed, theirs = (score(plain.instance, each).loss for each in (plain.listed, lineup))
    print_header(f"{orders} orders of 6 steps on {lines} lines", "loss", "time", "memory", "cut short")
    print_row("the listed plan", f"{listed:,.0f}", "", "", "")
    print_row(f"plain annealing, {moves:,} moves", f"{theirs:,.0f}", duration(seconds), "", "")
    figures = (
        duration(run.seconds),
        f"{run.mebibytes:.0f} MiB",
        "yes" if ours["solver"]["timed_out"] else "no",
    )
    print_row("`recovery plan`", f"{ours['loss']:,.0f}", *figures)
    # As for any gap with levers, since setups saved can bring a loss to 0.
    gap = (ours["loss"] - theirs) / max(abs(theirs), listed - theirs)
    yield Figure(
        f"a large shop: gap to {duration(seconds)} of plain annealing, as a share of the scale",
        f"{signed_share(gap)}, in {duration(run.seconds)} and {run.mebibytes:.0f} MiB",
    )
