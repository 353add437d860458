"""Values that are each in range, but must also fit together."""

from dataclasses import replace

import pytest

from recovery_cli.reading.problem.checks import check
from tests.reading.samples import entry, error, error_of, problem

PUBLISHED = "formulation: published\n"


def stop(**values):
    pairs = ", ".join(
        f"{key}: {value}" for key, value in ({"product": "gear", "downtime": 1} | values).items()
    )
    return f"disruptions: [{{{pairs}}}]\n"


def test_demand_beyond_the_line_gives_both_figures():
    assert error(demand=2400, production_rate="100/h", reliability="95%") == (
        "shop.yaml:5: products[gear].demand: "
        "2,400 a day is more than its line can make (2,280 good units a day)"
    )
    # 0.55 · 100 is a little over 55 in floats.
    assert "55 a day is all that its line can make (55 good" in error(
        demand=55, production_rate=100, reliability=0.55
    )


@pytest.mark.parametrize("key", ["production_rate", "reliability"])
def test_a_line_that_makes_nothing(key):
    assert f"{key}: is 0, so the line makes 0 good units a day for a demand of 400" in error(**{key: 0})


def test_an_overloaded_line_gives_its_load_and_each_share():
    message = error(entry(name="worm", line="mill", demand=750), line="mill")
    assert 'line "mill" is overloaded: its load is 115%' in message
    assert "(gear 40% and worm 75%)" in message


def test_produced_may_reach_the_lot_but_not_pass_it():
    assert problem(stop(produced=1000, downtime=0)).stops[0].produced == 1000
    assert error(stop(produced=1101)).endswith("produced: 1,101 is more than the lot of 1,000")


def test_up_to_a_tenth_more_than_the_lot_finishes_it():
    overrun = problem(stop(produced=1100))
    assert overrun.stops[0].produced == 1000
    assert "produced: 1,100 is more than the lot of 1,000; the lot counts as finished" in overrun.warnings[0]


@pytest.mark.parametrize("produced", ["999.9999999", "1000.0000001"])
def test_produced_all_but_equal_to_the_lot_is_the_lot(produced):
    assert problem(stop(produced=produced) + "whole_units: false", lot_size=1000).stops[0].produced == 1000


def test_the_published_lot_is_not_rounded():
    """sqrt(2 · 50.08 · 1000 / 0.1) is 1000.8, which the operational formulation rounds to 1001."""
    assert problem(stop(produced=1001), setup_cost=50.08).stops[0].produced == 1001
    assert "the lot of 1,000.8" in error(PUBLISHED + stop(produced=1200), setup_cost=50.08)


def test_a_fixed_lot_or_cycle_must_leave_room_for_setups():
    """A setup of 0.6 days at a load of 40% needs a cycle of 0.6 / 0.6 = 1 day, or 400 units."""
    assert problem(setup_time=0.6, lot_size=400).products[0].lot_size == 400
    assert error(setup_time=0.6, lot_size=399).endswith("the least is 400")
    assert error("lines: [{name: gear, cycle_time: 0.9}]", setup_time=0.6).endswith("the least is 1 days")


@pytest.mark.parametrize("key", ["setup_cost", "holding_cost"])
def test_a_cost_of_zero_needs_a_fixed_lot_or_cycle(key):
    assert "no economic lot size" in error(**{key: 0})
    assert getattr(problem(lot_size=500, **{key: 0}).products[0], key) == 0
    assert problem("lines: [{name: gear, cycle_time: 2}]", **{key: 0}).lines[0].cycle_time == 2


@pytest.mark.parametrize(
    ("rest", "changes", "cause"),
    [
        (entry(name="worm", line="gear"), {"lot_size": 500}, "is shared, so fix its cycle_time"),
        ("lines: [{name: gaer, cycle_time: 2}]", {}, 'unknown line "gaer"; did you mean "gear"?'),
        (stop(product="gaer"), {}, 'unknown product "gaer"; did you mean "gear"?'),
        (stop(product="mill"), {"line": "mill"}, '"mill" is a line'),
        ("disruptions: [{at: 1, line: gear, downtime: 1}]", {"line": "mill"}, 'its line is "mill"'),
        ("disruptions: [{product: gear, downtime: 1}, {product: gear, downtime: 2}]", {}, "already stops"),
        ("disruptions: [{line: gear, downtime: 1}]", {}, "a first stop names the product"),
        ("disruptions: [{at: 1, product: gear, downtime: 1}]", {}, "a later stop has only at, line"),
        ("disruptions: [{at: 1, downtime: 1}]", {}, "line: is required"),
        ("disruptions: [{at: , line: gear, downtime: 1}]", {}, "at: has no value"),
        ("disruptions: [{product: gear}]", {}, "give downtime or until"),
        ("constraints: bounds", {}, "only with formulation: published"),
        (
            "depreciation: {a: 1, b: 0.5, c: 1}",
            {"setup_cost": 0, "lot_size": 9},
            "depreciation divides by it",
        ),
        ("depreciation: {a: 1, b: 500, c: 1}", {"setup_cost": 0.1}, "too large to compute with"),
        ("", {"setup_cost": "1e30", "holding_cost": "1e-30"}, "too large to compute with"),
        ("", {"demand": 0}, "none has any demand"),
    ],
)
def test_parts_that_do_not_fit(rest, changes, cause):
    assert cause in error(rest, **changes)


@pytest.mark.parametrize(
    ("rest", "changes"),
    [
        ("", {"line": "gear"}),
        ("", {"lot_size": 500}),
        ("defaults: {min_fill_rate: 0}", {}),
        ("lines: [{name: gear, cycle_time: 2}]", {}),
        (stop(behind=0), {}),
        ("disruptions: [{at: 1, line: gear, downtime: 1}]", {}),
    ],
)
def test_keys_that_the_published_formulation_refuses(rest, changes):
    assert error(PUBLISHED + rest, **changes).endswith("is not part of the published formulation")


def test_a_published_setup_must_fit_its_cycle():
    """A lot of 1,000 lasts 2.5 days and takes 1 to make."""
    assert problem(PUBLISHED, setup_time=1.5).formulation == "published"
    assert "1.6 days does not fit the 1.5 days" in error(PUBLISHED, setup_time=1.6)


def test_later_stops_need_no_first_stop_and_are_put_in_order():
    loaded = problem(
        "disruptions:\n"
        "- {at: 3, line: gear, downtime: 1}\n"
        "- {at: 12 h, line: gear, downtime: 2}\n"
        "- {at: 72 h, line: gear, downtime: 4}\n"
    )
    assert [(later.at, later.downtime) for later in loaded.later_stops] == [(0.5, 2), (3, 4)]
    assert loaded.stops == ()
    assert "the longer downtime counts" in loaded.warnings[0]


def test_a_product_without_demand_is_left_out_with_its_stop():
    loaded = problem("  - {name: old, demand: 0}\n" + stop(product="old"))
    assert ([item.name for item in loaded.products], loaded.stops) == (["gear"], ())
    assert loaded.warnings[0] == "shop.yaml:11: products[old].demand: is 0, so the product is left out"
    assert "name the product that its line makes next" in error(
        "  - {name: old, line: gear, demand: 0}\n" + stop(product="old")
    )


def test_a_price_below_the_cost_of_a_good_unit_is_a_warning():
    """At 80%, a good unit takes 1.25 started at 10 + 2, and 0.25 rejected at 4: 16 in all."""
    costs = {"reliability": 0.8, "inspection_cost": 2, "rejection_cost": 4}
    assert problem(price=16, **costs).warnings == ()
    assert problem(price=15, **costs).warnings[0].endswith("15, is below the cost of a good unit, 16")


def test_rounding_a_lot_by_over_two_percent_is_a_warning():
    assert problem(lot_size=10.1).warnings == ()
    assert "from 10.4 to 10, by 3.8%" in problem(lot_size=10.4).warnings[0]
    assert problem("whole_units: false", lot_size=10.4).warnings == ()


def test_lines_spelled_nearly_alike_are_a_warning():
    assert "planned as two lines" in problem(entry(name="worm", line="Mill 1"), line="mill1").warnings[0]


def test_a_long_run_of_like_warnings_is_counted():
    loaded = problem("".join(entry(name=f"cheap {number}", price=1) for number in range(12)))
    assert len(loaded.warnings) == 6
    assert loaded.warnings[-1] == "shop.yaml: 7 more products sell below their cost"


def test_a_problem_made_in_code_is_checked_too():
    loaded = problem()
    check(loaded)
    assert (
        error_of(check, replace(loaded, budget=float("nan"))) == "shop.yaml: limits.budget: is not a number"
    )
    assert "1,000,000 lots" in error_of(check, replace(loaded, recovery_cycles=1_000_001))
