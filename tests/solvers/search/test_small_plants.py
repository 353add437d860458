"""A small plant gets its best plan, also where quantities are free."""

import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from recovery_cli import load
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.least_run import has_short_run
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search import lines_alone
from recovery_cli.solvers.search.second_tries import with_exact_sizes
from tests.run_plants import random_run_plant
from tests.solvers.search.walks import LINES_APART, solved, walker_on

FAULTS = Path(__file__).parents[2] / "faults"


@pytest.fixture(autouse=True)
def without_proofs(monkeypatch):
    """With thousands of sizes for each run they fail, and take most of the time."""
    monkeypatch.setattr(lines_alone, "_WORK_TO_PROVE", 0)


def press(seed, per_hour=1, longer=0.0, whole=True):
    """Four orders, a long stop and an extra shift."""
    dice, text = random.Random(seed), f"time_unit: {'hour' if per_hour == 1 else 'minute'}\nallow: all\n"
    text += f"whole_units: {str(whole).lower()}\nproducts:\n"
    for name in "ab":
        text += (
            f"  - {{name: {name}, line: press, production_rate: {dice.choice([120, 180, 240]) / per_hour}, "
            f"setup_time: {dice.choice([1, 2])} h, setup_cost: 250, unit_cost: 4, "
            f"price: {dice.randint(5, 7)}, backorder_cost: {dice.choice([0.06, 0.3, 0.6]) / per_hour}}}\n"
        )
    text += "orders:\n"
    for name in "WXYZ":
        figures = f"quantity: {dice.randrange(600, 2000, 100)}, due: {dice.randint(14, 28)} h"
        text += f"  - {{name: {name}, product: {dice.choice('ab')}, {figures}}}\n"
    text += f"disruptions: [{{line: press, downtime: {dice.randint(8, 15) + longer} h}}]\n"
    return load_text(text + "lines: [{name: press, overtime: [{at: 18 h, length: 8 h, cost: 500}]}]")


def loss(problem, seed=0):
    instance = first_instance(problem)
    return score(instance, solved(instance, seed=seed).lineup).loss


@pytest.mark.parametrize("seed", range(3))
def test_every_seed_finds_the_plan_that_one_search_often_misses(seed):
    """A-102 in full and then 1,170 crates earns 3,770 of an ideal 7,550."""
    assert loss(load(FAULTS / "misses-best.yaml"), seed) == pytest.approx(3780)


@pytest.mark.parametrize("seed", range(2))
def test_the_unit_of_time_changes_nothing_and_a_longer_stop_never_earns_more(seed):
    in_hours = loss(press(seed, whole=seed % 2 == 0))
    assert loss(press(seed, 60, whole=seed % 2 == 0)) == pytest.approx(in_hours, abs=0.005)
    assert loss(press(seed, longer=0.02, whole=seed % 2 == 0)) >= in_hours - 0.005


def test_no_other_sizes_of_the_same_runs_lose_less():
    """Two of the runs are made larger and smaller, and the evaluator judges."""
    gains = 0
    for seed in range(16):
        keys = LINES_APART - {"stock"}
        instance = first_instance(random_run_plant(seed, (2, 1), 1, orders=3 * (seed % 2), keys=keys))
        if (walker := walker_on(instance)) is None:
            continue
        walker.anneal(walker.job_worth, 300)
        if (plan := walker.best()) is None or not plan.quantities.any():
            continue
        sized = with_exact_sizes(walker, plan, Deadline(600))
        gains += sized.cost < plan.cost - 1e-6
        lineup = walker.lineup_of(sized)
        least, runs = score(instance, lineup).loss, np.flatnonzero(lineup.quantity)[:2]
        for changes in product((-9, -3, -1, 0, 1, 3, 9), repeat=len(runs)):
            other = replace(lineup, quantity=lineup.quantity.copy())
            other.quantity[runs] += changes
            if (other.quantity[runs] > 0).all() and not has_short_run(instance, other):
                scored = score(instance, other)
                assert not scored.feasible or scored.loss >= least - 1e-4, seed
    assert gains >= 2
