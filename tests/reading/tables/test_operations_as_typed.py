"""A table of operations, as other people and systems write it. Each order has 100 units."""

from datetime import timedelta

import pytest

from tests.reading import books
from tests.reading.tables.test_columns_and_where import pasted, refusal
from tests.reading.tables.test_what_counts import said

SHOP = """stopped_at: 2027-03-01 00:00
defaults: {unit_cost: 1, price: 2, backorder_cost: 0.1}
products: [{name: cap}]
operations: table"""
TITLES = "Order,Product,Qty,Operation,Machine"
STEPS = [("cut", "saw", 50), ("form", "press", 25)]


def table(titles, first, second):
    return f"{TITLES},{titles}\nA,cap,100,cut,saw,{first}\nA,cap,100,form,press,{second}"


def steps_of(order):
    return [(step.name, step.line, pytest.approx(step.production_rate)) for step in order.steps]


@pytest.mark.parametrize(
    "columns",
    [
        ("Run time (min/pc)", "1.2", "2.4"),
        ("Run time per unit (s)", "72", "144"),
        ("Run time,Unit of measure", "120,MIN", "4,H"),
        (
            "Run time,Start,End",
            "120,2027-03-02 06:00,2027-03-02 08:30",
            "240,2027-03-02 10:00,2027-03-02 14:00",
        ),
    ],
)
def test_the_unit_of_a_run_time(loaded, columns):
    (order,) = loaded(table(*columns), SHOP).orders
    assert steps_of(order) == STEPS


@pytest.mark.parametrize("book", books.WORKBOOKS)
def test_run_times_as_a_workbook_keeps_them(loaded, book):
    rows = [
        [*TITLES.split(","), "Run time"],
        ["A", "cap", 100, "cut", "saw", timedelta(hours=2)],
        [None, None, None, "form", "press", books.Shown(240, '0 "min"', "240 min")],
    ]
    assert steps_of(loaded(book({"Sheet": rows}), SHOP).orders[0]) == STEPS


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("Done", "x", ""),
        ("Completed", "TRUE", "FALSE"),
        ("Finished", "1", "0"),
        ("Actual end", "2027-02-26 10:00", ""),
    ],
)
def test_a_step_that_is_ticked_off(loaded, title, first, second):
    (order,) = loaded(table(f"Run time (h),{title}", f"2,{first}", f"4,{second}"), SHOP).orders
    assert [done.quantity for done in order.done] == [100, 0]


@pytest.mark.parametrize(("title", "status"), [("Order status", "Cancelled"), ("WO status", "Closed")])
def test_an_orders_status_on_its_first_row(loaded, title, status):
    content = table(f"Run time (h),{title}", f"2,{status}", "4,") + "\nB,cap,100,cut,saw,2,Open"
    assert [order.name for order in loaded(content, SHOP).orders] == ["B"]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (("Run time (h),Zustand", "2,fertig", "4,offen"), '"fertig" in 1 row'),
        (("Run time (h),Gutmenge", "2,100", "4,20"), "{Gutmenge: done}"),
        (("Run time (h),Pos", "2,20", "4,10"), "{Pos: sequence}"),
        (("Run time (h),Queue time (h)", "2,8", "4,0"), "no wait is taken"),
        (("Run time (min),Setup", "120,30", "240,45"), "{Setup: setup_time (min)}"),
        (("Run time (h),Start,End", *["120,2027-03-02 06:00,2027-03-02 08:00"] * 2), "far longer than"),
    ],
)
def test_what_may_be_misread_is_said(loaded, columns, words):
    assert words in said(loaded(table(*columns), SHOP))


@pytest.mark.parametrize(
    "rows",
    [
        "A,cap,100,,,6\n,,,cut,saw,2\n,,,form,press,4\nB,cap,100,,,2\n,,,cut,saw,2",
        "A,cap,100,cut,saw,2\nA,cap,100,form,press,4\nA Total,,,,,6\nB,cap,100,cut,saw,2\n,,,,,8",
        "A,cap,100,cut,saw,2\n,,,form,press,4\n\nB,,,,,\n,cap,100,cut,saw,2",
    ],
)
def test_heads_and_sums_are_no_steps(loaded, rows):
    problem = loaded(f"{TITLES},Run time (h)\n{rows}", SHOP)
    assert {order.name: steps_of(order) for order in problem.orders} == {"A": STEPS, "B": STEPS[:1]}


def test_the_line_that_a_refusal_prints_reads_the_operations(loaded):
    content = "OF;Réf;Qté;Phase;Poste;Durée (min)\nA;cap;100;cut;saw;120\nA;cap;100;form;press;240"
    (order,) = loaded(content, pasted(SHOP, refusal(loaded, content, SHOP))).orders
    assert steps_of(order) == STEPS
