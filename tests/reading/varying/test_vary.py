import pytest

from recovery_cli.reading.problem.loader import load_text
from recovery_cli.reading.varying.vary import check_key, current_value, read_value, scaled, with_value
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


BOOK = load_text("""
time_unit: hour
stopped_at: 2027-01-04 10:00
calendar: {days: [Mon-Fri]}
change_cost: 10
defaults: {line: L.1, production_rate: 10, unit_cost: 1, price: 2}
products:
- {name: cap, demand: 1, stock: 25, lot_multiple: 5, also_on: [{line: b, production_rate: 4, extra_cost: 1}]}
- {name: lid}
orders: [{name: A, product: cap, quantity: 50, produced: 20},
  {name: B, product: lid, quantity: 9, price: 3, due: 8}]
changeovers: [{from: cap, to: lid, time: 1}, {from: lid, to: cap, time: 2, cost: 7}]
lines:
- name: L.1
  overtime: [{at: 5, length: 8, cost: 100}, {when: Sat 06:00-14:00, cost: 200}]
  closed: [{at: 9, length: 2}]
disruptions: [{line: L.1, until: 2027-01-04 14:00}]
""")


@pytest.mark.parametrize(
    ("key", "read", "expected"),
    [
        ("change_cost", lambda p: p.change_cost, 15),
        ("stock", lambda p: [item.stock for item in p.products], [38, None]),
        ("quantity", lambda p: [order.quantity for order in p.orders], [75, 14]),
        ("produced", lambda p: p.orders[0].produced, 30),
        ("orders.B.due", lambda p: p.orders[1].due, 12),
        ("price", lambda p: [p.products[1].price, p.orders[0].price, p.orders[1].price], [3, None, 4.5]),
        ("products.lid.price", lambda p: [p.products[1].price, p.orders[1].price], [3, 3]),
        ("production_rate", lambda p: p.products[0].also_on[0].production_rate, 6),
        ("products.cap.also_on.extra_cost", lambda p: p.products[0].also_on[0].extra_cost, 1.5),
        ("changeovers.cost", lambda p: [entry.cost for entry in p.changeovers], [None, 10.5]),
        ("changeovers.lid to cap.time", lambda p: [entry.time for entry in p.changeovers], [1, 3]),
        (
            "overtime.cost",
            lambda p: [p.lines[0].overtime[0].cost, p.lines[0].weekly_overtime[0].cost],
            [150, 300],
        ),
        (
            "lines.L.1.closed.length",
            lambda p: [p.lines[0].closed[0].length, p.lines[0].overtime[0].length],
            [3, 8],
        ),
        ("disruptions.L.1.downtime", lambda p: (p.stops[0].downtime, p.stops[0].until), (6, None)),
    ],
)
def test_the_keys_of_levers_and_orders(key, read, expected):
    assert read(scaled(BOOK, key, 1.5)) == expected


def test_what_an_order_book_cannot_vary():
    assert "several meanings" in error_of(check_key, BOOK, "cost")
    assert "has no" in error_of(check_key, BOOK, "recovery_cycles")
    assert "orders[A].produced: 20 leaves nothing" in error_of(scaled, BOOK, "orders.A.quantity", 0.4)
    assert "lines[L.1].overtime.length: must be above 0" in error_of(scaled, BOOK, "overtime.length", 0)


def set_to(plant, key, text):
    return with_value(plant, key, read_value(plant, key, text))


def test_a_value_is_set_with_its_unit_also_where_there_was_none():
    assert set_to(PLANT, "disruptions.gear.downtime", "6 h").stops[0].downtime == 0.25
    assert [item.backorder_cost for item in set_to(PLANT, "backorder_cost", "$1/h").products] == [24, 24]
    assert set_to(PLANT, "space", "500").space == 500
    assert set_to(BOOK, "orders.A.due", "2027-01-04 12:00").orders[0].due == 2
    assert [order.price for order in set_to(BOOK, "price", "5").orders] == [None, 5]
    assert type(set_to(PLANT, "recovery_cycles", "7").recovery_cycles) is int


def test_a_share_of_the_unit_cost_is_set_as_a_share():
    assert [item.holding_cost for item in set_to(PLANT, "holding_cost", "2%/day").products] == [0.2, 0.2]
    assert set_to(PLANT, "unit_cost", "4").products[1].price == 8


def test_a_value_that_cannot_be_set():
    assert "wrong kind of unit" in error_of(set_to, PLANT, "demand", "9 h")
    assert "more than its line can make" in error_of(set_to, PLANT, "products.gear.demand", "2000")
    assert "has no" in error_of(set_to, PLANT, "quantity", "5")
    by_weight = problem("whole_units: false", demand="400 kg/day")
    assert "product's own unit" in error_of(set_to, by_weight, "demand", "0.5 t/day")


def test_the_current_value_is_known_where_all_agree():
    assert [current_value(PLANT, key) for key in ("demand", "downtime", "space")] == [400, None, None]
