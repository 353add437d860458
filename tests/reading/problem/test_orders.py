from datetime import date, datetime

import pytest

from recovery_cli.core.problem import Order, Stop
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.reading.varying.draws import with_values
from tests.reading.samples import error_of, errors_of

# Monday at 10:00, with 12 working hours left that day and 16 on each other.
BOOK = """time_unit: hour
stopped_at: 2027-01-04 10:00
calendar: {days: [Mon-Fri], shifts: [06:00-22:00]}
products:
- {name: cap, line: press, production_rate: 100, unit_cost: 1, price: 2, also_on: spare%s}
- {name: lid, line: mill, production_rate: 100, unit_cost: 1, markup: 3}
orders:
- {name: A, product: cap, quantity: 500%s}
%s
allow: all
"""


def book(order="", rest="", product="", overrides=()):
    keys = (f", {keys}" if keys else "" for keys in (product, order))
    return load_text(BOOK % (*keys, rest), "book.yaml", overrides)


def test_a_book_needs_few_keys_and_keeps_a_product_without_orders():
    plain = book(rest="disruptions: [{line: press, until: 2027-01-05 08:00}]")
    assert plain.orders == (Order(name="A", product="cap", quantity=500),)
    assert [(p.name, p.demand, p.setup_cost, p.holding_cost) for p in plain.products][1] == ("lid", 0, 0, 0)
    assert plain.stops == (Stop(product="", line="press", downtime=14, until=datetime(2027, 1, 5, 8)),)
    assert (plain.recovery_cycles, plain.warnings) == (1, ())


def test_an_order_has_figures_of_its_own():
    (order,) = book("line: spare, price: $3, backorder_cost: 32/day, min_fill_rate: 50%, partial: no").orders
    assert (order.line, order.price, order.backorder_cost) == ("spare", 3, 2)
    assert (order.min_fill_rate, order.partial) == (0.5, False)


@pytest.mark.parametrize(
    ("written", "due", "due_at"),
    [
        ("2 days", 32, None),
        ("-3 h", -3, None),
        ("2027-01-05 08:00", 14, datetime(2027, 1, 5, 8)),
        ("2027-01-05", 28, date(2027, 1, 5)),
        ("20270105", 28, date(2027, 1, 5)),
        ("9 Jan 2027", 76, date(2027, 1, 9)),
        ("2026-12-31", -20, date(2026, 12, 31)),
    ],
)
def test_a_due_date_alone_means_the_end_of_that_day(written, due, due_at):
    (order,) = book(f"due: {written}").orders
    assert (order.due, order.due_at) == (due, due_at)


@pytest.mark.parametrize(("written", "release"), [("2027-01-05", 12), ("2026-12-01", 0), ("90 min", 1.5)])
def test_a_release_date_alone_means_its_start(written, release):
    assert book(f"release: {written}").orders[0].release == release


def test_a_complete_order_is_left_out_with_a_note():
    loaded = book(rest="- {name: B, product: lid, quantity: 5, produced: 6}")
    assert [order.name for order in loaded.orders] == ["A"]
    assert loaded.warnings == ("book.yaml:9: orders[B]: is complete (6 of 5 made), so it is left out",)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"rest": "- {name: A, product: lid, quantity: 5}"}, '9: orders[A].name: "A" is listed twice'),
        ({"rest": "- {name: B, product: lit, quantity: 5}"}, 'unknown product "lit"; did you mean "lid"?'),
        ({"rest": "- {name: B, product: lid}"}, "quantity: is required"),
        ({"rest": "- {name: B, product: lid, quantity: 0}"}, "must be above 0"),
        ({"rest": "- {name: B, product: lid, quantity: 2.5}"}, "whole_units: false"),
        ({"rest": "- {name: B, product: lid, qty: 5}"}, 'did you mean "quantity"?'),
        ({"order": "due: 2027-02-30"}, '8: orders[A].due: "2027-02-30": there is no such date'),
        ({"order": "due: 03/04/2027"}, "is ambiguous"),
        ({"order": "due: soon"}, "orders[A].due"),
        ({"order": "due: 46392"}, "a spreadsheet's number for 2027-01-05"),
        ({"order": "line: mill"}, '"cap" is made on "press" or "spare"'),
        ({"order": "line: prss"}, 'unknown line "prss"'),
        ({"order": "produced: 500"}, "no order that is still to be made"),
        ({"order": "price: {likely: 2, high: 3}"}, "must be a single value"),
        ({"product": "stock: 50"}, "stock: needs a demand"),
        ({"product": "reliability: 0"}, "makes no good units"),
        ({"rest": "lines: [{name: press, set_up_for: cup}]"}, 'unknown product "cup"'),
        ({"rest": "lines: [{name: press, set_up_for: lid}]"}, '"lid" is made on "mill"'),
        ({"rest": "disruptions: [{product: cap, downtime: 1}]"}, "with orders, a stop has only line"),
        ({"rest": "disruptions: [{line: cap, downtime: 1}]"}, 'its line is "press"'),
        ({"rest": "disruptions: [{line: mill, downtime: 1}, {line: mill, downtime: 2}]"}, "one first stop"),
        ({"overrides": ["orders.B.due=5"]}, 'unknown order "B"'),
        ({"overrides": ["changeovers.cap.time=5"]}, "by its two products"),
    ],
)
def test_faults(written, message):
    assert message in error_of(book, **written)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"rest": "recovery_cycles: 3"}, "recovery_cycles: is not used"),
        ({"rest": "lines: [{name: press, cycle_time: 3}]"}, "cycle_time: is not used"),
        ({"product": "lot_size: 30"}, "lot_size: is not used"),
        ({"product": "stock: 30", "order": "due: 4"}, "write use_stock: true"),
        ({"order": "release: 5, due: 4"}, "late in every plan"),
        ({"order": "due: 14:00"}, "for a time of day, add the date"),
        ({"order": "price: 0.5"}, "orders[A].price: the price, 0.5, is below the cost"),
    ],
)
def test_warnings(written, message):
    (warning,) = book(**written).warnings
    assert message in warning


def test_the_published_formulation_has_no_orders():
    assert "book.yaml:7: orders: is not part of the published formulation" in errors_of(
        book, rest="formulation: published"
    )


def test_an_order_is_in_the_unit_of_its_product():
    rest = "- {name: B, product: cap, quantity: 5 l}\nwhole_units: false"
    assert "the product is measured in kg" in error_of(book, rest=rest, product="min_lot: 5 kg")


def test_set_reaches_orders_changeovers_and_the_stop_of_a_line():
    overrides = ("orders.A.due=2 days", "changeovers.cap to lid.time=30 min", "disruptions.mill.downtime=3")
    changed = book(rest="disruptions: [{line: mill, downtime: 1}]", overrides=overrides)
    assert (changed.orders[0].due, changed.changeovers[0].time) == (32, 0.5)
    assert ([stop.downtime for stop in changed.stops], changed.overrides) == ([3], overrides)


def test_the_range_of_a_stop_goes_by_its_line():
    unsure = book(rest="disruptions: [{line: press, downtime: {samples: [1, 2, 9]}}]")
    assert with_values(unsure, {"disruptions.press.downtime": 9}).stops[0].downtime == 9


def test_the_limit_of_orders():
    many = "".join(f"- {{name: O{n}, product: cap, quantity: 1}}\n" for n in range(9_999))
    assert len(book(rest=many).orders) == 10_000
    assert "limit of 10,000 orders" in error_of(book, rest=many + "- {name: B, product: cap, quantity: 1}")
