"""Which rows of an export are orders: statuses, flags, further lines and child rows."""

import pytest

from recovery_cli.core.size_limits import MAX_ORDERS
from tests.reading.samples import error_of, errors_of
from tests.reading.tables.plants import CHANGEOVERS, ORDERS, REPAIRS, changeovers_of
from tests.reading.tables.test_columns_and_where import pasted, refusal


def two_orders(title, first, second):
    return f"Order,Product,Qty,Due,{title}\nA,cap,500,9,{first}\nB,lid,600,9,{second}"


def said(problem):
    """Without the mere list of extra columns."""
    return "\n".join(warning for warning in problem.warnings if "extra columns" not in warning)


@pytest.mark.parametrize(
    "column",
    [
        ("WO Status", "Released", "Cancelled"),
        ("Status (text)", "in_progress", "done"),
        ("System status", "REL/PRT", "REL;DLFL"),
        ("Is Cancelled", "FALSE", "TRUE"),
        ("is_deleted", "0", "1"),
        ("Deletion indicator", "", "L"),
        ("Status,User status", "Open,New", "Open,Void"),
        ("Produced,Open qty", "0,500", "0,0"),
    ],
)
def test_an_order_that_is_over_is_left_out(loaded, column):
    problem = loaded(two_orders(*column), ORDERS)
    assert [order.name for order in problem.orders] == ["A"]
    (warning,) = problem.warnings
    assert 'order "B" is left out' in warning


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Open", "Annulé"),
        ("Status", "REL", "REL LKD"),
        ("Status", "Open", "Not completed"),
        ("Estado", "Abierto", "Cancelado"),
        ("状态", "已下达", "已取消"),
        ("Sts", "40", "99"),
        ("docstatus", "1", "2"),
        ("Löschvormerkung", "", "X"),
        ("Del. ind.", "", "L"),
        ("Absagegrund", "", "03"),
        ("Reason for rejection", "", "Too dear"),
        ("Cancelled on", "", "2027-02-01"),
        ("Gesloten", "nee", "ja"),
        ("Remark", "", "cancelled by customer"),
    ],
)
def test_what_may_be_over_is_named_with_the_line_that_drops_it(loaded, column):
    content, dead = two_orders(*column), column[2]
    problem = loaded(content, ORDERS)
    assert len(problem.orders) == 2
    assert f'"{dead}" in 1 row' in said(problem)
    chosen = pasted(ORDERS, said(problem)).replace(f', "{dead}"]', "]").replace(f", {dead}]", "]")
    problem = loaded(content, chosen)
    assert ([order.name for order in problem.orders], problem.warnings) == (["A"], ())


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (("Priorité", "1", "2"), "no row is favoured"),
        (("ME", "ST", "KAR"), "holds units"),
        (("Restmenge", "100", "0"), "{Restmenge: open}"),
        (("Received", "500", "0"), "{Received: produced}"),
        (("Cancelled qty", "0", "100"), "second quantity"),
    ],
)
def test_an_unread_column_that_may_matter(loaded, column, words):
    assert words in said(loaded(two_orders(*column), ORDERS))


@pytest.mark.parametrize(
    "column", [("Customer", "Acme", "Birch"), ("Plant", "1000", "1000"), ("Blocked", "No", "No")]
)
def test_an_unread_column_that_changes_nothing(loaded, column):
    assert said(loaded(two_orders(*column), ORDERS)) == ""


def test_statuses_count_in_every_table(loaded, plant):
    problem = loaded("From,To,Time,Deleted\ncap,lid,1,X\ncap,lid,2,", CHANGEOVERS)
    assert changeovers_of(problem) == {("cap", "lid"): (2, None)}
    log = loaded("Hours,Status\n2,Closed\n50,Cancelled\n9,Doublon", REPAIRS)
    assert log.ranges[0].samples == (2, 9)
    assert 'row counts: "Doublon" in 1 row;' in said(log)
    products = plant("Name,Status\ncap,Active\nlid,Deleted")
    assert len(products.products) == 2
    assert '"Deleted" in 1 row' in said(products)


@pytest.mark.parametrize(
    ("cells", "quantity", "produced"), [("2,5,", 5, 0), ("6,5,", 10, 6), ("2,,5", 5, 0), ("2,,10", 10, 2)]
)
def test_units_that_have_left_are_not_made_again(loaded, cells, quantity, produced):
    made, gone, left = cells.split(",")
    content = (
        f"Order,Product,Qty,Produced,{'Shipped' if gone else 'Open qty'}\nA,cap,10,{made},{gone or left}"
    )
    (order,) = loaded(content, ORDERS).orders
    assert (order.quantity, order.produced) == (quantity, produced)


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        ("A,x,7,cap,4\n,,,lid,4\n,,,tub,8\nB,y,9,cap,5\nTotal,,,,21", "A/1 4 7, A/2 4 7, A/3 8 7, B 5 9"),
        ("A,x,7,,\n,,,cap,4\n,,,lid,6\nB,y,9,,\n,,,cap,5", "A/1 4 7, A/2 6 7, B 5 9"),
        ("A,x,7,,10\n,,,cap,4\n,,,lid,6\nB,y,9,,5\n,,,cap,5", "A/1 4 7, A/2 6 7, B 5 9"),
        ("A,,,,\n,,7,cap,4\n,,8,lid,6\n\nB,,,,\n,,9,cap,5", "A/1 4 7, A/2 6 8, B 5 9"),
        ("A,x,7,cap,4\nA,,,lid,6\nB,y,9,cap,5", "A/1 4 7, A/2 6 7, B 5 9"),
        ("A,x,7,cap,4\n,,,cap,3\nB,y,9,cap,5", "A/1 4 7, A/2 3 7, B 5 9"),
        ("A,x,7,cap,4\nditto,ditto,ditto,lid,6", "A/1 4 7, A/2 6 7"),
        ("A,x,7,cap,4\nB,y,9,cap,5\nA,x,8,cap,4", "A/1 4 7, B 5 9, A/2 4 8"),
        ("A,pin,7,cap,4\n,leaf,,,\nB,pin,9,cap,5\nB,bolt,,,", "A 4 7, B 5 9"),
        ("A,pin,7,cap,4\nA,leaf,7,cap,4\nA,pin,7,lid,6\nA,bolt,7,lid,6", "A/1 4 7, A/2 6 7"),
    ],
)
def test_an_order_of_several_rows(loaded, rows, lines):
    problem = loaded(f"Order,Teil,Due,Product,Qty\n{rows}", ORDERS)
    assert ", ".join(f"{order.name} {order.quantity:g} {order.due:g}" for order in problem.orders) == lines
    assert said(problem)


def test_a_heads_status_holds_for_its_lines_but_a_lines_flag_does_not(loaded):
    heads = "Order,Status,Product,Qty\nA,Cancelled,cap,4\n,,lid,6\nB,Open,cap,5"
    assert [order.name for order in loaded(heads, ORDERS).orders] == ["B"]
    items = "Order,Pos,Product,Qty,Deleted\nA,10,cap,4,X\nA,20,lid,6,\nB,10,cap,5,"
    assert [order.quantity for order in loaded(items, ORDERS).orders] == [6, 5]


def test_rows_that_count_once_can_be_made_to_count_each(loaded):
    content = "Order,Product,Qty,Ship-to\nA,cap,4,Leeds\nA,cap,4,York"
    once = loaded(content, ORDERS)
    assert [order.name for order in once.orders] == ["A"]
    assert [order.name for order in loaded(content, pasted(ORDERS, said(once))).orders] == [
        "A/Leeds",
        "A/York",
    ]


def test_numbered_items_that_are_alike_are_each_planned(loaded):
    problem = loaded("Order,Pos,Product,Qty\nA,10,cap,4\nA,20,cap,4", ORDERS)
    assert [order.name for order in problem.orders] == ["A/10", "A/20"]
    assert 'the rows of "A" repeat' in said(problem)


def test_rows_of_one_product_and_date_need_a_column_that_tells_them_apart(loaded):
    content = "Order,Product,Qty,Abruf\nA,cap,4,1\nA,cap,6,2"
    message = refusal(loaded, content, ORDERS)
    assert "listed twice" in message
    assert [order.name for order in loaded(content, pasted(ORDERS, message)).orders] == ["A/1", "A/2"]


def test_operations_that_differ_are_refused_by_their_column(loaded):
    content = "Order,Product,Qty,Op,Due\nA,cap,4,10,7\nA,cap,4,20,9"
    assert 'a row for each "Op", and they differ under "Due"' in error_of(loaded, content, ORDERS)


@pytest.mark.parametrize(
    "titles",
    [
        "Order Reference,Order Lines/Product/Name,Order Lines/Quantity,Delivery Date",
        "name,order_line/product_id/default_code,order_line/product_uom_qty,commitment_date",
        "name,production_item,qty,expected_delivery_date",
    ],
)
def test_titles_that_reach_through_other_records(loaded, titles):
    problem = loaded(f"{titles}\nA,cap,4,2027-03-02", ORDERS)
    assert [(order.product, order.quantity, order.due) for order in problem.orders] == [("cap", 4, 48)]
    assert problem.warnings == ()


def test_closed_orders_do_not_count_towards_the_limit(loaded):
    closed = "".join(
        f"X{n},cap,4,{n % 2 * 4},{'' if n % 2 else 'Closed'}\n" for n in range(2 * MAX_ORDERS + 50)
    )
    problem = loaded(f"Order,Product,Qty,Produced,Status\n{closed}A,cap,5,0,Open", ORDERS)
    assert [order.name for order in problem.orders] == ["A"]


@pytest.mark.parametrize("first", ["Report", "Orders", "Product:,all,Quantity:,any"])
def test_a_header_below_the_rows_that_are_searched(loaded, first):
    content = f"{first}\n" + "plant: north,all\n" * 60 + "Order,Product,Qty\nA,cap,4"
    assert "the header is in row 62, but only the first 50" in errors_of(loaded, content, ORDERS)[0]
    assert "path:" not in refusal(loaded, content, ORDERS)
