import pytest

from recovery_cli.reading.problem.vary import check_key, scaled
from tests.reading.samples import entry, error_of, problem

PLANT = problem(
    entry(name="worm.2", price=None, markup=2, holding_cost="1%/day")
    + "limits: {budget: 9000}\n"
    + "depreciation: {a: 8, b: 0.5, c: 1}\n"
    + "lines: [{name: gear, cycle_time: 2}]\n"
    + "disruptions: [{product: gear, downtime: 1, produced: 750}, {at: 2, line: gear, downtime: 3}]"
)


def test_a_product_key_changes_all_products_or_one():
    assert [item.demand for item in scaled(PLANT, "demand", 1.5).products] == [600, 600]
    assert [item.demand for item in scaled(PLANT, "products.worm.2.demand", 1.5).products] == [400, 600]


def test_downtime_changes_every_stop_or_one_first_stop():
    every, one = scaled(PLANT, "downtime", 2), scaled(PLANT, "disruptions.gear.downtime", 2)
    assert (every.stops[0].downtime, every.later_stops[0].downtime) == (2, 6)
    assert (one.stops[0].downtime, one.later_stops[0].downtime) == (2, 3)


def test_keys_outside_the_products():
    assert scaled(PLANT, "budget", 2).budget == scaled(PLANT, "limits.budget", 2).budget == 18_000
    assert scaled(PLANT, "depreciation.a", 0.5).depreciation.a == 4
    assert scaled(PLANT, "Cycle Time", 1.5).lines[0].cycle_time == 3


def test_counts_are_rounded_half_up():
    assert scaled(PLANT, "recovery_cycles", 1.5).recovery_cycles == 5
    assert scaled(PLANT, "produced", 0.75).stops[0].produced == 563


def test_what_was_given_relative_to_the_unit_cost_follows_it():
    gear, worm = scaled(PLANT, "unit_cost", 2).products
    assert (gear.price, gear.holding_cost) == (25, 0.1)
    assert (worm.price, worm.holding_cost) == pytest.approx((40, 0.2))
    assert scaled(PLANT, "markup", 1.5).products[1].price == 30


@pytest.mark.parametrize(
    ("key", "factor", "cause"),
    [
        ("products.gear.reliability", 1.25, "products[gear].reliability: must be at most 1"),
        ("products.gear.demand", 3, "more than its line can make"),
        ("products.gear.demand", 0, "must be above 0"),
        ("produced", 1.5, "1,125 is more than the lot of 800"),
        ("recovery_cycles", 0.1, "must be above 0"),
        ("recovery_cycles", float("inf"), "too large"),
        ("budget", -1, "must not be negative"),
    ],
)
def test_an_invalid_point_says_why(key, factor, cause):
    assert cause in error_of(scaled, PLANT, key, factor)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("downtme", 'did you mean "downtime"?'),
        ("name", "unknown parameter"),
        ("limits.demand", 'did you mean "demand"?'),
        ("products.gaer.demand", 'did you mean "gear"?'),
        ("space", 'has no "space"'),
        ("lot_size", 'has no "lot_size"'),
    ],
)
def test_a_key_that_cannot_be_varied(key, cause):
    assert cause in error_of(check_key, PLANT, key)
