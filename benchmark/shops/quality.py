"""How near the search comes to the best known plans for shops, with default options."""

from collections.abc import Iterator
from functools import partial

from benchmark.bench import ROOT, Bench
from benchmark.report import Figure, mean, signed_share
from benchmark.search_quality import Outcome, known_cases, measured, print_outcomes, print_outcomes_header
from benchmark.shops.public_shops import CREDITS, PublicShop, backorders, families
from recovery_cli import load

_STEP_CASES = ROOT / "tests" / "step_cases"


def step_cases(bench: Bench) -> Iterator[Figure]:
    yield from known_cases(bench, _STEP_CASES / "small.csv", "tiny shops")
    yield from known_cases(bench, _STEP_CASES / "large.csv", "large shops")


def public_shops(bench: Bench) -> Iterator[Figure]:
    if bench.shops is None:
        print("\nLeft out: it needs --shops.")
        return
    print_outcomes_header("family", "shops")
    for title, shops in families(bench):
        gaps = [each.gap for each in print_outcomes(title, bench, [partial(_solve, shop) for shop in shops])]
        # Some values are 0 or nearly, and their own gaps say little.
        excess = sum(gap * max(shop.value, 1.0) for gap, shop in zip(gaps, shops, strict=True))
        summed = excess / max(sum(shop.value for shop in shops), 1.0)
        figures = f"{signed_share(summed)} of the sum, {signed_share(mean(gaps))} on average"
        yield Figure(f"{title}: gap to the best known", figures)
    print(f"\n{CREDITS}")


def _solve(shop: PublicShop) -> Outcome:
    return measured(
        load(shop.path), 0, lambda result: (backorders(result) - shop.value) / max(shop.value, 1.0)
    )
