"""The spread of the loss, against closed forms and separate plans."""

import gc
import math
from pathlib import Path

import numpy as np
import pytest

from recovery_cli import load, plan, risk
from recovery_cli.model.instance import Instance
from recovery_cli.studies.risk.parts.spread import drawn_values, latin_hypercube
from tests.cli.planner import product
from tests.studies.risk.plants import gears, one_order, triangle

CONFIGS = Path(__file__).parents[3] / "configs"


def test_a_triangular_downtime():
    """From 2 over 6 to 26 h, the chance of more than t ≥ 6 is (26 − t)² / 480. The loss is 60 × (t − 6)."""
    study = risk(gears(triangle(2, 6, 26)), draws=100)

    def loss_at(share):
        return 60 * max(0, 20 - math.sqrt(480 * (1 - share)))

    mean, square = 60 * 20**3 / (3 * 480), 60**2 * 20**4 / (6 * 480)
    assert (study.draws, study.no_plan) == (100, 0)
    assert study.loss.mean == pytest.approx(mean, rel=0.005)
    assert study.loss.error == pytest.approx(math.sqrt((square - mean**2) / 100), rel=0.03)
    for share, found in {0.1: study.loss.p10, 0.5: study.loss.p50, 0.9: study.loss.p90}.items():
        assert loss_at(share - 0.01) - 0.01 <= found <= loss_at(share) + 0.01
    assert study.products[0].chance_of_lost_sale == pytest.approx(400 / 480, abs=0.01)
    assert study.products[0].chance_of_running_out is None


def test_what_has_elapsed_cuts_off_the_triangle():
    """What is left falls straight from 14 to 26 h, so its mean is 18 h."""
    study = risk(gears(triangle(2, 6, 26, elapsed=14)), draws=40)

    assert study.loss.mean == pytest.approx(60 * 12, rel=0.005)
    assert study.playbook[0].rows[0].downtime == 14


@pytest.mark.parametrize("file", ["disruption.yaml", "repeated-stops.yaml", "tutorial/plant.yaml"])
def test_the_mean_over_samples_is_that_of_separate_plans(file):
    stop = load(CONFIGS / file).stops[0].product
    times, key = ["3 h", "11 h", "11 h", "20 h"], f"disruptions.{stop}.downtime"

    study = risk(load(CONFIGS / file, [f"{key}={{samples: [{', '.join(times)}]}}"]))

    results = [plan(load(CONFIGS / file, [f"{key}={time}"]), explain=False) for time in times]
    losses = [result.total_loss or result.loss for result in results]
    assert len(set(losses)) == 3
    assert (study.loss.mean, study.loss.error) == pytest.approx((sum(losses) / 4, 0))
    assert (study.loss.p10, study.loss.p50, study.loss.p90) == pytest.approx([losses[n] for n in (0, 1, 3)])


def test_a_log_with_more_repairs_than_the_playbook_has_rows_counts_each_once():
    times = [10 + n / 2 for n in range(15)]
    study = risk(one_order({"samples": times}, allow=[]))

    assert (study.draws, study.loss.error) == (15, 0)
    assert study.loss.losses == pytest.approx([100 * (time - 10) for time in times])


def test_a_draw_without_a_plan_counts_in_no_other_figure():
    study = risk(gears({"samples": [4, 10, 16, 40]}))

    assert study.no_plan == 0.25
    assert study.loss.mean == pytest.approx((0 + 240 + 600) / 3, abs=0.01)
    assert study.products[0].chance_of_lost_sale == pytest.approx(2 / 3)


def test_a_demand_that_overloads_the_fixed_cycle_has_no_plan():
    """The line makes 10 an hour, and a quarter of the triangle lies above that."""
    study = risk(gears(10, gear={"demand": triangle(8, 8, 12)}), draws=20)

    assert study.no_plan == 0.25
    assert (study.playbook, study.start, study.fuzzy) == (None, None, None)


def test_the_chance_that_a_store_runs_out():
    """40 in store last 5 hours, and the first lot is as late as the repair is long."""
    study = risk(gears({"samples": [1, 2, 3, 6]}, gear={"stock": 40}, whole_units=True))

    assert study.products[0].chance_of_running_out == 0.25


def test_ranges_are_independent_and_a_default_is_one_draw():
    products = [product(), product("shaft"), product("pin", price=triangle(8, 10, 12))]
    for each in products[:2]:
        del each["price"]
    problem = gears(10, products=products, defaults={"price": triangle(8, 10, 12)})

    draws = drawn_values(problem, 200, seed=0)

    assert draws[0].keys() == {"defaults.price", "products.pin.price"}
    assert abs(np.corrcoef(np.array([[*each.values()] for each in draws]).T)[0, 1]) < 0.05


@pytest.mark.parametrize("count", [1, 7, 200])
def test_each_range_has_one_draw_in_every_band(count):
    shares = latin_hypercube(count, 5, seed=3)

    assert (np.arange(count) == np.sort(shares * count // 1, axis=0).T).all()
    assert np.array_equal(shares, latin_hypercube(count, 5, seed=3))
    assert not np.array_equal(shares, latin_hypercube(count, 5, seed=4))


@pytest.mark.parametrize("problem", [gears(triangle(2, 6, 26)), one_order(triangle(5, 10, 30))])
def test_a_draw_frees_its_memory_without_the_garbage_collector(problem):
    """The command seldom runs it, and each draw of a large plant takes megabytes."""

    def instances_left_after(draws):
        gc.collect()
        gc.disable()
        try:
            risk(problem, draws=draws)
            return sum(type(each) is Instance for each in gc.get_objects())
        finally:
            gc.enable()

    assert instances_left_after(2) >= instances_left_after(20)
