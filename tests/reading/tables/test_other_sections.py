"""Orders, changeovers and repair logs as tables."""

from datetime import date, datetime, timedelta

import pytest

from tests.reading import books
from tests.reading.samples import error_of, errors_of
from tests.reading.tables.plants import CHANGEOVERS, ORDERS, REPAIRS, changeovers_of


def orders_of(problem):
    return [(order.name, order.product, order.quantity, order.due) for order in problem.orders]


@pytest.mark.parametrize(
    "titles",
    [
        "Name,Product,Quantity,Due",
        "Order No,Material,Open quantity,Delivery date",
        "Order,Material Number,Order quantity (GMEIN),Basic finish date",
        "AUFNR,MATNR,GAMNG,GLTRP",
        "No.,Source No.,Remaining Quantity,Due Date",
        "Production,Item number,Quantity,Delivery",
        "Reference,Product,Quantity To Produce,Deadline",
        "Document Number,Item,Qty.,Ship Date",
        "Works Order No,Stock Code,Qty Required,Date Due",
        "Job #,Part No.,Qty (pcs),Promised date",
        "order_id,product_id,qty,due_date",
        "PO Number,Part Number,Order Qty,Need By Date",
        "Order ID,Product ID,Units,Ship By",
        "WO,Part,Qty,Due Date/Time",
        "OrderNumber,SKU,OrderQty,DueDate",
    ],
)
def test_the_titles_of_erp_systems(loaded, titles):
    problem = loaded(f"{titles}\n007,cap,500,2027-03-02 06:00\n008,lid,300,2027-03-02", ORDERS)
    assert orders_of(problem) == [("007", "cap", 500, 30), ("008", "lid", 300, 48)]
    assert problem.warnings == ()


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("Due date", "02/03/2027 06:00", "13/03/2027"),
        ("Due date", "3/2/2027 6:00 AM", "3/13/2027"),
        ("Due date (DD/MM/YYYY)", "02/03/2027 06:00", "04/03/2027"),
        ("Due date mm/dd/yyyy", "03/02/2027 06:00", "03/04/2027"),
        ("Due date", "02.03.2027 06:00", "20270313"),
        ("Due date", "02-Mar-27 06:00", "13.03.27"),
        ("Due date", "3/2/27 6:00", "3/13/27"),
        ("Due (days)", "1.25", "9"),
    ],
)
def test_a_due_date_that_the_table_settles(loaded, title, first, second):
    problem = loaded(f"Order,Product,Qty,{title}\nA,cap,5,{first}\nB,cap,5,{second}", ORDERS)
    assert problem.orders[0].due == 30


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["02/03/2027", "04/03/2027"], '"02/03/2027" is ambiguous'),
        (["02/03/2027", "13/03/2027", "03/14/2027"], '"02/03/2027" is ambiguous'),
        (["46448"], "a spreadsheet's number for 2027-03-02"),
        (["31.02.2027"], "there is no such date"),
    ],
)
def test_a_due_date_is_never_guessed(loaded, cells, cause):
    rows = "".join(f"{number},cap,5,{cell}\n" for number, cell in enumerate(cells))
    error = errors_of(loaded, f"Order,Product,Qty,Due date\n{rows}", ORDERS)[0]
    assert "table:2: orders[0].due: " in error
    assert cause in error


@pytest.mark.parametrize("book", books.WORKBOOKS)
def test_date_cells_and_a_column_for_the_time(loaded, book):
    rows = [
        ["Order", "Item", "Qty", "Release", "Due date", "Due time"],
        [4711, "cap", 5, datetime(2027, 3, 1, 4, 30), date(2027, 3, 2), timedelta(hours=6)],
    ]
    (order,) = loaded(book({"Sheet": rows}), ORDERS).orders
    assert (order.name, order.release, order.due) == ("4711", 4.5, 30)


@pytest.mark.parametrize(
    ("titles", "cells", "quantity", "produced"),
    [
        ("Order qty,Open qty", "500,300", 300, 0),
        ("Order qty,Delivered qty,Open qty", "500,200,300", 300, 0),
        ("Order qty,Delivered qty", "500,200", 300, 0),
        ("Remaining Quantity,Finished Quantity", "300,200", 300, 0),
        ("Quantity,Finished Quantity,Remaining Quantity", "500,200,300", 500, 200),
    ],
)
def test_what_is_made_already_is_taken_off_once(loaded, titles, cells, quantity, produced):
    problem = loaded(f"Order,Material,{titles}\nA,cap,{cells}", ORDERS)
    assert (problem.orders[0].quantity, problem.orders[0].produced) == (quantity, produced)
    assert bool(problem.warnings) == (quantity < 500)


def test_finished_orders_and_totals_are_left_out(loaded):
    rows = (
        "A,cap,5,REL PRT\nB,cap,6,REL CNF DLV\nC,cap,7,Cancelled\nD,cap,0,Open\nE,cap,2,On hold\nTotal,,20,"
    )
    problem = loaded(f"Order,Material,Open qty,Status\n{rows}", ORDERS)
    assert [order.name for order in problem.orders] == ["A", "E"]
    assert len(problem.warnings) == 5


@pytest.mark.parametrize("titles", ["Sales document,Item,Material", "Order,Line,Item", "SO,Line No,Part"])
def test_the_items_of_one_order_are_orders_of_their_own(loaded, titles):
    problem = loaded(f"{titles},Qty\n4711,10,cap,5\n4711,20,lid,6\n4712,10,cap,7", ORDERS)
    assert [order[:2] for order in orders_of(problem)] == [
        ("4711/10", "cap"),
        ("4711/20", "lid"),
        ("4712", "cap"),
    ]


def test_products_go_by_the_column_that_names_them(loaded):
    problem = loaded("Order,Name,Material,Material description,Qty\nA,Acme Ltd,100234,cap,5", ORDERS)
    assert orders_of(problem) == [("A", "cap", 5, None)]


def test_a_product_with_its_code_in_brackets_and_a_date_that_is_not_due(loaded):
    problem = loaded("Reference,Product,Quantity,Scheduled Date\nA,[C-1] cap,5,2027-03-02", ORDERS)
    assert orders_of(problem) == [("A", "cap", 5, None)]
    assert any('if "Scheduled Date" does, write orders: {' in warning for warning in problem.warnings)


def test_an_order_is_converted_to_its_products_unit(loaded):
    by_weight = ORDERS.replace("rate: 100", "rate: 100 kg/h") + "\nwhole_units: false"
    problem = loaded("Order,Product,Qty,UoM\nA,cap,2,TO\nB,lid,300,KG", by_weight)
    assert [order.quantity for order in problem.orders] == [2000, 300]
    assert "is in cases" in error_of(loaded, "Order,Product,Qty,UoM\nA,cap,2,CS", by_weight)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,cup,5", 'table:2: orders[A].product: unknown product "cup"'),
        ("A,cap,5\nA,cap,6", 'table:3: orders[A].name: "A" is listed twice'),
        ("A,cap,\nB,cap,5", "table:2: orders[A].quantity: cell C2 is empty"),
    ],
)
def test_a_faulty_order_names_its_row(loaded, rows, cause):
    assert cause in error_of(loaded, f"Order,Product,Qty\n{rows}", ORDERS)


@pytest.mark.parametrize(
    "content",
    [
        "From,To,Time\ncap,lid,0.5\nlid,cap,2",
        "From material;To material;Setup time (min)\ncap;lid;30\nlid;cap;120",
        "Previous product,Next product,Minutes\ncap,lid,30\nlid,cap,120",
        ",cap,lid\ncap,0,0.5\nlid,2,0",
        "From \\ To (min),cap,lid\ncap,-,30\nlid,120,x",
        "Changeover times in minutes\n\n,lid,cap\ncap,30,\nlid,,120",
        "To / From,cap,lid\ncap,,2 h\nlid,30 min,",
        "From/To (m),cap,lid\ncap,,30\nlid,120,",
        "s,cap,lid\ncap,,1800\nlid,7200,",
        "Next \\ Previous,cap,lid\ncap,,2\nlid,0.5,",
        "To → / From ↓,cap,lid\ncap,,0.5\nlid,2,",
        "Rows: to. Columns: from\n,cap,lid\ncap,,2\nlid,0.5,",
        ",,From,\n,,cap,lid\nTo,cap,,2\n,lid,0.5,",
        "From,To,Cleaning (min)\ncap,lid,30\nlid,cap,120",
        ",,To,\n,,cap,lid\nFrom,cap,,0:30\n,lid,2:00,",
        ",CAP,LID\ncap,0,0.5\nlid,2,0",
        ",lid,cap\nCap,0.5,0\nLid,0,2",
        "From/To (min),LID,Cap\ncap,30,-\nLid,-,120",
    ],
)
def test_changeovers_as_a_list_or_a_matrix(loaded, content):
    problem = loaded(content, CHANGEOVERS)
    assert changeovers_of(problem) == {("cap", "lid"): (0.5, None), ("lid", "cap"): (2, None)}
    assert problem.warnings == ()


def test_a_matrix_of_times_and_one_of_costs(loaded):
    times, costs = ([[None, "cap", "lid"], ["cap", None, a], ["lid", b]] for a, b in ((30, 120), (70, 90)))
    both = {("cap", "lid"): (0.5, 70), ("lid", "cap"): (2, 90)}
    on_two_sheets = books.xlsx({"Changeover minutes": times, "Changeover costs": costs})
    on_one = books.xlsx({"Sheet": [["Time (min)"], *times, [], ["Cost"], *costs]})
    assert [changeovers_of(loaded(content, CHANGEOVERS)) for content in (on_two_sheets, on_one)] == [
        both,
        both,
    ]
    assert "is given twice" in errors_of(loaded, books.xlsx({"A": times, "B": costs}), CHANGEOVERS)[0]


def test_two_matrices_may_differ_in_the_case_and_order_of_their_titles(loaded):
    problem = loaded("Time (h),cap,lid\ncap,,1\nlid,2,\n\nCost,LID,CAP\nlid,,90\ncap,70,", CHANGEOVERS)
    assert changeovers_of(problem) == {("cap", "lid"): (1, 70), ("lid", "cap"): (2, 90)}


def test_case_counts_in_a_matrix_where_it_tells_two_products_apart(loaded):
    twins = CHANGEOVERS.replace("name: tub", "name: CAP")
    problem = loaded("From/To,CAP,cap\ncap,1,\nCAP,,2", twins)
    assert changeovers_of(problem) == {("cap", "CAP"): (1, None), ("CAP", "cap"): (2, None)}
    assert 'unknown product "Cap"' in error_of(loaded, "From/To,Cap,lid\ncap,-,1\nlid,2,-", twins)


def test_a_matrix_names_a_product_once_in_any_case(loaded):
    assert "is given twice" in error_of(loaded, "From/To,cap,lid,LID\ncap,,1,3\nlid,2,,", CHANGEOVERS)


def test_a_matrix_with_a_column_for_the_line_and_one_of_remarks(loaded):
    problem = loaded("Machine,From/To,cap,lid,Remark\npress,cap,,1,wash\npress,lid,2,,", CHANGEOVERS)
    assert [(each.line, each.time) for each in problem.changeovers] == [("press", 1), ("press", 2)]
    assert problem.warnings[0].endswith('column "Remark" is no product\'s, and is ignored')


def test_a_matrix_names_the_cell_of_a_fault_or_a_gap(loaded):
    rows = [[None, "cap", "lid", "tub"], ["cap", 0, 1, 1], ["lid", 1, 0, "soon"], ["tub", 1, 1, 0]]
    assert "table:Sheet!D3: " in error_of(loaded, books.xlsx({"Sheet": rows}), CHANGEOVERS)
    rows[2][3] = None
    assert 'is empty for "lid" to "tub"' in loaded(books.xlsx({"Sheet": rows}), CHANGEOVERS).warnings[0]


@pytest.mark.parametrize("book", books.WORKBOOKS)
@pytest.mark.parametrize("names", [("Orders", "Changeovers", "Products"), ("Sheet1", "Sheet2", "Sheet3")])
def test_one_workbook_for_all(loaded, book, names):
    tables = (
        [["Order", "Product", "Line", "Qty", "Price", "Backorder cost"], ["A", "lid", "press", 5, 3, 1]],
        [[None, "cap", "lid"], ["cap", None, 1], ["lid", 2]],
        [
            ["Product", "Line", "Production rate", "Unit cost", "Price"],
            *([n, "press", 9, 1, 2] for n in ("cap", "lid")),
        ],
    )
    content = book(dict(zip(names, tables, strict=True)))
    problem = loaded(content, "products: table\norders: table\nchangeovers: table")
    assert (len(problem.products), len(problem.orders), len(problem.changeovers)) == (2, 1, 2)
    assert problem.warnings == ()
    (warning,) = loaded(content, "products: table\norders: table").warnings
    assert f'sheet "{names[1]}" seems to hold changeovers, but is not read' in warning


@pytest.mark.parametrize(
    "content",
    [
        "Duration\n2\n9",
        "2 h\n9 h",
        "Hours\n2\n9",
        "Date,Cause,Downtime (min)\n2026-05-04,belt,120\n2026-05-08,motor,540\nTotal,,660",
        "Ticket;Repair time;Unit\n1;120;MIN\n2;9;H",
        # The second runs from Friday evening to Monday morning.
        "Start,End\n2026-05-04 08:00,2026-05-04 10:00\n2026-05-08 17:00,2026-05-11 10:00",
        "Start date,Start time,End date,End time\n"
        "5/4/2026,8:00,5/4/2026,10:00\n5/15/2026,17:00,5/18/2026,10:00",
        "Date,From,To\n04.05.2026,08:00,10:00\n05.05.2026,17:00,10:00",
    ],
)
def test_a_repair_log(loaded, content):
    assert loaded(content, REPAIRS).ranges[0].samples == (2, 9)


@pytest.mark.parametrize(
    "content",
    [
        "Start,End\n2026-05-04 08:00,2026-05-04 10:00\n2026-05-08 17:00,",
        "Start,End,Duration\n2026-05-04 08:00,2026-05-04 10:00,2\n2026-05-08 17:00,00.00.0000,0",
        "Date,Duration\n2026-05-04,2\n2026-05-08,ongoing",
        "Duration,Status\n2,closed\n1,Open",
    ],
)
def test_a_repair_that_is_still_open_is_left_out(loaded, content):
    problem = loaded(content, REPAIRS)
    assert problem.stops[0].downtime == 2
    assert all(each.samples == (2,) for each in problem.ranges)
    assert any("still open is left out: row 3" in warning for warning in problem.warnings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Start,End\n2026-05-08 17:00,", "no usable row"),
        ("Start,End\n2026-05-08 17:00,2026-05-07 17:00", "table:2: end: "),
        ("Start,End\n03/04/2026 17:00,03/04/2026 18:00", "ambiguous"),
        ("Duration\n-2", "must not be negative"),
        ("Machine,Start\npress,2026-05-08 17:00", 'no column "Duration", nor "Start" and "End"'),
    ],
)
def test_a_faulty_log(loaded, content, cause):
    assert cause in error_of(loaded, content, REPAIRS)
