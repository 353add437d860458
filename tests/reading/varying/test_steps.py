import pytest

from recovery_cli.core.clock import Moment
from recovery_cli.reading.varying.draws import with_values
from recovery_cli.reading.varying.vary import current_value, read_value, scaled, with_value
from tests.reading.problem.steps.plants import plant
from tests.reading.samples import error_of

MIX = "products.soap.steps.mix"


def test_a_draw_reaches_a_step_and_the_copy_that_an_order_has_of_it():
    problem = plant(
        f"{MIX}.time={{likely: 3, high: 5}}",
        f"{MIX}.wait={{likely: 2 h, high: 1 day}}",
        "orders.A.done.mix.line=mixer 2",
    )
    assert [(spread.key, spread.high) for spread in problem.ranges] == [
        (f"{MIX}.time", 5),
        (f"{MIX}.wait", 24),
    ]
    drawn = with_values(problem, {f"{MIX}.time": 4, f"{MIX}.wait": 7})
    for steps in (drawn.products[0].steps, drawn.orders[0].steps):
        assert [(step.time, step.wait) for step in steps] == [(4, 7), (4, 0), (None, 0)]


def test_a_draw_reaches_a_product_that_is_its_own_step():
    problem = plant("products.cap.time={likely: 3, high: 5}")
    assert with_values(problem, {"products.cap.time": 4}).products[1].steps[0].time == 4


def test_a_draw_moves_only_its_own_disruption():
    rest = """disruptions:
    - {crew: operators, people: 2, downtime: 40}
    - {crew: operators, people: 0, downtime: {likely: 4, high: 9}}
    - {delivery: PO-7, until: {likely: 2027-03-03 06:00, high: 2027-03-04 06:00}}"""
    drawn = with_values(plant(rest=rest), {"disruptions.operators.downtime": 7, "disruptions.PO-7.until": 41})
    assert [stop.until for stop in drawn.resource_stops] == [Moment(40), Moment(7), Moment(41)]


@pytest.mark.parametrize(("cut", "downtimes"), [(1, [3, 1, 1]), (5, [5, 5, 5])])
def test_a_power_cut_is_drawn_once_and_shortens_no_repair(cut, downtimes):
    problem = plant(
        rest="disruptions: [{line: all, downtime: {low: 1, likely: 4, high: 5}}, {line: filler, downtime: 3}]"
    )
    assert [
        stop.downtime for stop in with_values(problem, {"disruptions.all.downtime": cut}).stops
    ] == downtimes


@pytest.mark.parametrize(
    ("key", "before"),
    [
        (f"{MIX}.time", 3),
        ("steps.test.time", 4),
        ("batch", 8000),
        ("products.soap.production_rate", 2400),
        ("people", 3),
        ("materials.bottle.stock", 900),
        ("deliveries.PO-7.at", 18),
        ("materials.bottle.deliveries.quantity", 5000),
        ("disruptions.PO-7.downtime", 30),
        ("downtime", 30),
    ],
)
def test_a_parameter_is_scaled_where_it_is_given(key, before):
    problem = plant("disruptions.PO-7.downtime=30")
    assert current_value(problem, key) == before
    assert current_value(scaled(problem, key, 2), key) == 2 * before


def test_a_key_alone_keeps_to_its_plain_meaning():
    problem = plant(rest="changeovers: [{from: soap, to: cap, time: 1}]")
    assert scaled(problem, "quantity", 0.5).materials == problem.materials
    assert [step.setup_time for step in with_value(problem, "setup_time", 2).products[0].steps] == [2, 0, 2]
    assert '"steps.time" or "changeovers.time"' in error_of(scaled, problem, "time", 2)


def test_a_varied_problem_is_checked():
    problem = plant()
    assert read_value(problem, "wait", "1 day") == 24
    assert "never has more than" in error_of(scaled, plant("crews.operators.except=[]"), "people", 0.5)
    assert "must not be negative" in error_of(scaled, problem, f"{MIX}.time", -1)
