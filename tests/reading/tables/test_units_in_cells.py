"""Cells and titles that settle each other, and columns that are not read though they may matter."""

import pytest

from tests.reading import books
from tests.reading.books import Shown
from tests.reading.samples import error_of
from tests.reading.tables.plants import ORDERS


@pytest.mark.parametrize(
    ("titles", "cells", "key", "value"),
    [
        ("Setup", "45 min", "setup_time", 0.75),
        ("Tool change (min)", "45", "setup_time", 0.75),
        ("Cycle time", "18 s", "production_rate", 200),
        ("Cycle,Cavities", "18 s,2", "production_rate", 400),
        ("Time per piece", "0.5 min", "production_rate", 120),
        ("Speed", "5 pcs/min", "production_rate", 300),
        ("Production rate", "18 s each", "production_rate", 200),
        ("Scrap percentage", "4", "reliability", 0.96),
        ("Planned scrap", "4%", "reliability", 0.96),
        ("% Rejected", "4", "reliability", 0.96),
        ("Yield loss %", "4", "reliability", 0.96),
        ("UPH", "150", "production_rate", 150),
        ("Std hours per 100", "0.4", "production_rate", 250),
        ("CT (s)", "30", "production_rate", 120),
        ("Price per dozen", "30", "price", 2.5),
        ("Production rate,Price", "480 pallets/day,$3/pallet", "production_rate", 20),
        ("FPY", "96%", "reliability", 0.96),
        ("Price,PEINH", "250,100", "price", 2.5),
        ("Price", "Rs. 25/-", "price", 25),
        ("Price", "R 25", "price", 25),
    ],
)
def test_a_column_is_settled(plant, titles, cells, key, value):
    assert getattr(plant(f"Name,Demand,{titles}\ncap,9,{cells}").products[0], key) == pytest.approx(value)


def test_a_bare_number_below_a_cell_with_a_unit(plant):
    assert '"30" needs a unit' in error_of(plant, "Name,Price,Setup\ncap,2,45 min\nlid,2,30")


def test_a_missing_rate_points_to_the_column_that_may_give_it(loaded):
    content = "Name,Demand,Cycle time,Setup cost,Unit cost,Price,Holding cost\ncap,10,18,50,1,2,0.1"
    assert 'add its unit, as in "Cycle time (s)"' in error_of(loaded, content)


def test_an_unknown_currency_in_a_number_format_is_only_a_label(plant):
    content = books.xlsx({"Sheet": [["Name", "Price"], ["cap", Shown(2.5, "0.00 [$ден.-42F]", "")]]})
    assert plant(content).products[0].price == 2.5


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("Process loss", "a reliability of 100% is taken"),
        ("Cleaning", "a setup time of 0 is taken"),
        ("Penalty", "it adds no cost of lateness"),
        ("Takt time (s)", "the value under defaults is taken"),
        ("Cavities", "the production rate is taken as it stands"),
        ("Cost currency", "no figure is converted by it"),
    ],
)
def test_a_column_that_is_not_read_says_what_is_taken(plant, title, cause):
    assert any(cause in warning for warning in plant(f"Name,Price,{title}\ncap,2,4").warnings)


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        ("Scrap %", "4", "each product's own reliability is taken"),
        ("All or nothing", "yes", "orders may be made in part"),
        ("Start", "3", "orders may start at any time"),
        ("Due week", "12", "not as a week of the year"),
        ("UoM", "1000 pcs", 'is in "1000 pcs" for "A", and is not converted'),
        ("Wanted", "2027-03-02", 'if "Wanted" does, write orders: {path: table, columns: {Wanted: due}}'),
    ],
)
def test_a_column_of_orders_that_is_not_read(loaded, title, cell, cause):
    assert cause in loaded(f"Order,Product,Qty,{title}\nA,cap,5,{cell}", ORDERS).warnings[-1]


def test_orders_in_a_unit_that_the_product_does_not_name(loaded):
    assert loaded("Order,Product,Qty,UoM\nA,cap,5,CS\nB,lid,5,CS", ORDERS).warnings == ()
    (warning,) = loaded("Order,Product,Qty,UoM\nA,cap,5,CS\nB,lid,5,EA", ORDERS).warnings
    assert 'is in "cases" for "A", and is not converted' in warning


def test_an_order_that_was_delivered_with_some_to_spare(loaded):
    problem = loaded("Order,Product,Qty,Delivered\nA,cap,500,510\nB,lid,300,0", ORDERS)
    assert [order.name for order in problem.orders] == ["B"]


def test_the_midnights_of_a_database_are_plain_dates(loaded):
    rows = "Order,Product,Qty,Due\nA,cap,5,2027-03-02 00:00:00\nB,lid,5,2027-03-03 "
    problem = loaded(rows + "00:00:00", ORDERS)
    assert [order.due for order in problem.orders] == [48, 72]
    assert "every time is 00:00" in problem.warnings[0]
    assert [order.due for order in loaded(rows + "06:00", ORDERS).orders] == [24, 54]


def test_a_word_for_a_due_date(loaded):
    assert '"ASAP" is neither a date' in error_of(loaded, "Order,Product,Qty,Due\nA,cap,5,ASAP", ORDERS)


def test_a_code_as_a_formula_in_a_workbook(loaded):
    content = books.xlsx(
        {"Sheet": [["Order", "Product", "Qty"], ['="0042"', "cap", 5]]}, strings_to_formulas=False
    )
    assert loaded(content, ORDERS).orders[0].name == "0042"


def test_an_accent_apart_from_its_letter_is_the_same_name(loaded):
    problem = loaded("Order,Product,Qty\nA,cafe\u0301,5", ORDERS.replace("tub", "caf\u00e9"))
    assert problem.orders[0].product == "caf\u00e9"


@pytest.mark.parametrize("cell", ["1900-01-01", "1/1/1753", "31.12.9999", "99991231", "0001-01-01T00:00:00"])
def test_a_databases_date_for_none(loaded, cell):
    problem = loaded(f"Order,Product,Qty,Due\nA,cap,5,{cell}\nB,cap,5,1900", ORDERS)
    assert [order.due for order in problem.orders] == [None, 1900]
    assert "counts as empty" in problem.warnings[0]


def test_a_price_per_dozen_is_not_divided_where_dozens_are_counted(plant):
    assert "is in pieces" in error_of(plant, "Name,Demand,UoM,Price per dozen\ncap,10,dozen,30")


def test_of_two_columns_of_scrap_one_is_named(plant):
    warnings = plant("Name,Scrap %,Reject rate\ncap,4,2%").warnings
    assert 'column "Scrap %" is read as scrap, and not "Reject rate"' in warnings[0]
