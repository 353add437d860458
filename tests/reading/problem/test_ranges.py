import pickle

import pytest

from recovery_cli.core.cycle import line_cycles
from recovery_cli.core.ranges import Range, likely_values_note
from recovery_cli.reading.varying.draws import with_values
from tests.reading.samples import entry, error, error_of, problem

DATED = "stopped_at: 2027-01-04 08:00\n"


def stop(downtime, key="downtime", more=""):
    return f"disruptions: [{{product: gear, {key}: {downtime}{more}}}]\n"


def ends(spread):
    return spread.low, spread.likely, spread.high


def test_the_problem_holds_the_likely_value_and_says_so_once():
    plant = problem(
        stop("{low: 12 h, likely: 1, high: 3 days}"), demand="{low: -10%, likely: 400, high: +20%}"
    )
    demand, downtime = plant.ranges
    assert (plant.products[0].demand, plant.stops[0].downtime) == (400, 1)
    assert (demand.key, demand.targets) == ("products.gear.demand", ("gear",))
    assert ends(demand) == pytest.approx((360, 400, 480))
    assert (downtime.key, ends(downtime)) == ("disruptions.gear.downtime", (0.5, 1, 3))
    assert plant.warnings == (likely_values_note(plant.ranges),)
    assert pickle.loads(pickle.dumps(plant)) == plant


def test_a_percentage_is_relative_only_with_a_sign():
    (spread,) = problem(reliability="{low: -10%, likely: 90%, high: 95%, fuzzy: yes}").ranges
    assert ends(spread) == pytest.approx((0.81, 0.9, 0.95))
    assert spread.fuzzy


def test_a_missing_end_is_the_likely_value_and_no_width_is_no_range():
    assert ends(problem(price="{likely: 25, high: 30}").ranges[0]) == (25, 25, 30)
    assert problem(price="{likely: 25}") == problem()


def test_a_range_settles_the_decimal_mark():
    assert ends(problem(holding_cost=1, price="{low: '24,5', likely: '25,000'}").ranges[0]) == (24.5, 25, 25)


def test_a_default_is_one_draw_for_the_products_that_take_it():
    others = entry(name="worm", price=None) + entry(name="pin", price=None, markup=2)
    plant = problem(others + "defaults: {price: {low: 20, likely: 22}}", price=None)
    assert [(spread.key, spread.targets) for spread in plant.ranges] == [("defaults.price", ("gear", "worm"))]
    assert [p.price for p in with_values(plant, {"defaults.price": 21}).products] == [21, 21, 20]


def test_the_likely_sample_is_the_higher_median_of_those_that_are_longer_than_elapsed():
    plant = problem(stop("{samples: [9, 1, 2, 4, 72 h, 7], elapsed: 2}"))
    assert (plant.ranges[0].samples, plant.stops[0].downtime) == ((3, 4, 7, 9), 7)


def test_the_likely_value_is_no_less_than_elapsed():
    plant = problem(stop("{low: 1, likely: 2, high: 5, elapsed: 3}"))
    assert (plant.stops[0].downtime, plant.ranges[0].likely, plant.ranges[0].least) == (3, 2, 3)


def test_a_range_of_dates_is_one_of_downtimes():
    dates = "{low: 2027-01-04 20:00, likely: 2027-01-05 08:00, high: 2027-01-07 08:00}"
    plant = problem(DATED + stop(dates, "until"))
    assert (plant.ranges[0].key, ends(plant.ranges[0])) == ("disruptions.gear.until", (0.5, 1, 3))
    assert str(plant.stops[0].until) == "2027-01-05 08:00:00"
    drawn = with_values(plant, {"disruptions.gear.until": 2}).stops[0]
    assert (drawn.downtime, drawn.until) == (2, None)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"price": "{low: 30, likely: 25}"}, "9: products[gear].price.low: is above likely"),
        ({"price": "{likely: 25, high: -5%}"}, "price.high: is below likely"),
        ({"price": "{low: 20, high: 30}"}, "price.likely: is required but missing"),
        ({"price": "{likely: 25, low: -150%}"}, "-150% gives -12.5"),
        ({"price": "{likely: 25, hihg: 30}"}, 'did you mean "high"?'),
        ({"price": "{likely: 1, samples: [1, 2]}"}, 'unknown key "samples"'),
        ({"reliability": "{likely: 98%, high: +5%}"}, "+5% gives 1.029"),
        ({"reliability": "{likely: 98%, low: 0}"}, "reliability.low: must be above 0"),
        ({"demand": "{likely: 400, low: 0}"}, "demand.low: must be above 0"),
        ({"unit_cost": "{likely: 10, high: 12}"}, "only a first stop's downtime or until, a step's time"),
        ({"rest": "formulation: published", "price": "{likely: 25, low: 20}"}, "a range is not part"),
        ({"rest": stop("{samples: []}")}, "lists no repair time"),
        ({"rest": stop("{samples: [1, soon]}")}, '"soon" is not a number'),
        ({"rest": stop("{samples: [1, 2], likely: 1}")}, "does not go with samples"),
        ({"rest": stop("{samples: [1, 2], fuzzy: true}")}, "does not go with samples"),
        ({"rest": stop("{samples: [1, 2], elapsed: 2}")}, "the longest took 2 days"),
        ({"rest": stop("{likely: 1, high: 2, elapsed: 2}")}, "leaves no repair time"),
        ({"rest": "disruptions: [{at: 1, line: gear, downtime: {likely: 1, high: 2}}]"}, "only a first stop"),
    ],
)
def test_a_faulty_range(written, message):
    assert message in error(**written)


# The lot is 1,000 in a cycle of 2.5 days.
UNSURE = {"demand": "{low: 200, likely: 400, high: 990}", "setup_time": 0.25}


def test_a_draw_keeps_the_cycle_and_changes_the_lot():
    cycle = line_cycles(with_values(problem(**UNSURE), {"products.gear.demand": 600}))["gear"]
    assert (cycle.cycle_time, *cycle.lots) == pytest.approx((2.5, 1500))


def test_a_drawn_lot_is_never_below_what_was_made():
    plant = problem(stop(1, more=", produced: 700"), **UNSURE)
    assert line_cycles(with_values(plant, {"products.gear.demand": 200}))["gear"].lots == (700,)


def test_a_draw_that_does_not_fit_the_cycle_is_refused():
    """A tenth of the cycle is setup, so 900 a day just fits."""
    plant = problem(**UNSURE)
    assert with_values(plant, {"products.gear.demand": 900}).products[0].demand == 900
    assert "overloaded" in error_of(with_values, plant, {"products.gear.demand": 901})


def test_a_draw_must_name_a_range_and_be_valid():
    assert "is not a range" in error_of(with_values, problem(**UNSURE), {"products.gear.price": 1})
    assert "negative" in error_of(with_values, problem(**UNSURE), {"products.gear.demand": -1})


def test_quantiles():
    """The triangle 0, 2, 8 has a quarter of its area below 2, and 1/12 above 6."""
    triangle = {"key": "k", "field": "downtime", "targets": (), "low": 0, "likely": 2, "high": 8}
    assert [Range(**triangle).quantile(p) for p in (0, 1 / 16, 1 / 4, 11 / 12, 1)] == pytest.approx(
        [0, 1, 2, 6, 8]
    )
    assert [Range(**triangle, elapsed=4).quantile(p) for p in (0, 3 / 4)] == pytest.approx([4, 6])
    assert [Range(**triangle, samples=(0, 2, 8)).quantile(p) for p in (0.3, 0.4, 0.7, 1)] == [0, 2, 8, 8]
