"""What stands around the entries of any table: notes, units, descriptions, headings and sums."""

import pytest

from tests.reading import books
from tests.reading.samples import error_of, errors_of
from tests.reading.tables.plants import CHANGEOVERS, ORDERS, REPAIRS, changeovers_of

MATRIX = [["From/To", "cap", "lid"], ["cap", None, 30], ["lid", 120]]
IN_HOURS = {("cap", "lid"): (0.5, None), ("lid", "cap"): (2, None)}


def test_the_sentences_around_a_fence_are_no_entries(loaded):
    problem = loaded("Here it is:\n```csv\nOrder,Product,Qty\nA,cap,5\n```\n\nBest wishes, and more", ORDERS)
    assert [order.name for order in problem.orders] == ["A"]
    assert problem.warnings[0].endswith('table:7: the note "Best wishes, and more" is skipped')


@pytest.mark.parametrize("start", ["<title>Orders</title>", "<center>", "<br>", "<h5>Orders</h5>"])
def test_a_web_page_may_start_with_any_usual_tag(loaded, start):
    table = "<table><tr><td>Order<td>Product<td>Qty<tr><td>A<td>cap<td>5</table>"
    assert loaded(start + table, ORDERS).orders[0].quantity == 5


@pytest.mark.parametrize(
    "content",
    [
        "Name,Setup time\ncap,45\nAll times: minutes",
        "Setups (minutes)\n\n\nName,Setup time\ncap,45",
        ",Minuten\nName,Setup time\ncap,45",
        ",Stück/Tag\nName,Demand\ncap,45",
        ",x1000\nName,Demand\ncap,45",
        ",pcs/day\n,required\nName,Demand\ncap,45",
        ",hours\nName,Setup time (min)\ncap,45",
    ],
)
def test_a_unit_that_is_not_applied_is_named(plant, content):
    assert any("is not applied" in warning for warning in plant(content).warnings)


def test_a_labelled_unit_above_a_title(plant):
    assert plant(",Unit: min\nName,Setup time\ncap,45").products[0].setup_time == 0.75


@pytest.mark.parametrize("row", ["e.g. 4711,e.g. cap,e.g. 500", "The order,What to make,How many"])
def test_a_row_of_examples_or_of_prose_is_skipped(loaded, row):
    problem = loaded(f"Order,Product,Qty\n{row}\nA,cap,5", ORDERS)
    assert [order.name for order in problem.orders] == ["A"]
    assert "has words for figures" in problem.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "From/To,cap,lid\n,min,min\ncap,,30\nlid,120,",
        "From/To (min),cap,lid\nText,Decimal,Decimal\ncap,,30\nlid,120,",
        ",To,\nFrom,cap,lid\ncap,,0.5\nlid,2,",
        "From/To (min),cap_x000D_,lid\ncap,,30\nlid_x000D_,120,",
    ],
)
def test_rows_about_a_matrix(loaded, content):
    problem = loaded(content, CHANGEOVERS)
    assert (changeovers_of(problem), problem.warnings) == (IN_HOURS, ())


@pytest.mark.parametrize(
    ("rows", "hidden", "cause"),
    [
        ([*MATRIX, [], ["All times in minutes"]], [], '"All times in minutes" is not applied'),
        ([["Cost in thousands"], *MATRIX], [], "is not applied"),
        (MATRIX, [2], 'hidden or filtered out, and read all the same: "lid" in row 3'),
        ([*MATRIX[:2], ["lid", None, 0]], [], "and not that of the other way round"),
        ([["From", "To", "Time"], ["cap", "lid", 1]], [1], 'all the same: "cap" to "lid" in row 2'),
    ],
)
def test_what_changeovers_leave_open(loaded, rows, hidden, cause):
    (warning,) = loaded(books.xlsx({"Sheet": rows}, hidden=hidden), CHANGEOVERS).warnings
    assert cause in warning


@pytest.mark.parametrize(
    "rows",
    [
        "Week 9,,,11\nA,cap,2027-03-02,5\nB,lid,2027-03-03,6",
        "cap,,,11\nA,cap,2027-03-02,5\nB,cap,2027-03-03,6",
        "cap,,,5\nA,cap,2027-03-02,5\nlid,,,6\nB,lid,2027-03-03,6",
        ",cap,,\nA,cap,2027-03-02,5\n,lid,,\nB,lid,2027-03-03,6",
    ],
)
def test_the_groups_of_an_order_book(loaded, rows):
    problem = loaded(f"Order,Product,Due,Qty\n{rows}", ORDERS)
    assert [order.name for order in problem.orders] == ["A", "B"]
    assert problem.warnings[0].endswith("is skipped")


@pytest.mark.parametrize("row", [",cap,2027-03-04,11", "C,,2027-03-04,11"])
def test_an_unfinished_order_is_no_sum_by_chance(loaded, row):
    content = f"Order,Product,Due,Qty\nA,cap,2027-03-02,5\nB,lid,2027-03-03,6\n{row}"
    assert "4 is empty" in error_of(loaded, content, ORDERS)


def test_a_pivot_table_fills_every_cell_of_a_sum(plant):
    rows = "press lines,press,30,300,3,5\ncap,press,10,100,1,2\nlid,press,20,200,2,3"
    problem = plant(f"Name,Line,Demand,Production rate,Unit cost,Price\n{rows}")
    assert [product.name for product in problem.products] == ["cap", "lid"]


def test_the_sums_of_a_list_of_changeovers(loaded):
    problem = loaded("From,To,Time\ncap,,3\ncap,lid,1\ncap,tub,2\n,,3", CHANGEOVERS)
    assert changeovers_of(problem) == {("cap", "lid"): (1, None), ("cap", "tub"): (2, None)}


@pytest.mark.parametrize(
    "content",
    [
        "Date,Hours\n2026-05-04,2\n2026-05-08,9\nMean,5.5\nMax,9",
        "Date,Cause,Hours\nMay,,11\n2026-05-04,belt,2\n2026-05-08,motor,9",
        "Machine,Cause,Hours\npress,belt,2\npress,motor,9\n,both,11",
    ],
)
def test_the_sums_and_means_of_a_log(loaded, content):
    assert loaded(content, REPAIRS).ranges[0].samples == (2, 9)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Name,Lot size\na,50\nb,50\nc,50\nd,", '"d", so the economic lot is taken'),
        ("Name,One tool\na,yes\nb,no\nc,yes\nd,", '"d", so no is taken'),
        ("Name,Setup time,Time unit\na,5,min\nb,5,", '"b", so the unit of the title or the file is'),
    ],
)
def test_a_gap_names_the_value_taken(plant, content, cause):
    assert any(cause in warning for warning in plant(content).warnings)


def test_a_line_on_its_first_row_only_is_named_despite_a_default(loaded):
    problem = ORDERS.replace("products: [{name: cap}, {name: lid}, {name: tub}]", "products: table")
    problem = problem.replace("orders: table", "orders: [{name: A, product: cap, quantity: 5}]")
    warning = loaded("Name,Line\ncap,a\nlid,\ntub,b\ntray,", problem).warnings[0]
    assert 'is empty for "lid" and "tray", so the line under defaults is taken' in warning


def test_a_shortened_code_is_called_so(loaded):
    rows = "4.00638E+12,cap,5\n4.00638E+12,4.00638E+12,5\nC,4.00638E+12,5"
    errors = errors_of(loaded, f"Order,Product,Qty\n{rows}", ORDERS)
    assert ["a long code that a spreadsheet shortened" in error for error in errors] == [True] * len(errors)


def test_the_pages_of_a_printed_list(loaded):
    pages = (f"\fOpen orders, page {n}\nOrder;Product;Qty\n{n};cap;5\nPage {n} of 2\n" for n in (1, 2))
    problem = loaded("".join(pages) + "2 rows selected.", ORDERS)
    assert [order.name for order in problem.orders] == ["1", "2"]


@pytest.mark.parametrize(
    ("content", "problem", "cause"),
    [
        ("Order,Product,Qty,Price\nA,cap,5,3\nB,cap,6,\nC,lid,4,3", ORDERS, '"B", so the product\'s own'),
        ("Order,Product,Qty,Line\nA,cap,5,press\nB,cap,6,\nC,lid,4,", ORDERS, '"B" and "C", so the'),
        ("From,To,Time\ncap,lid,1\nlid,cap,\ncap,tub,1", CHANGEOVERS, '"lid" to "cap", so the'),
        ("Line,From,To,Time\npress,cap,lid,1\n,lid,cap,2\n,cap,tub,2", CHANGEOVERS, "so every line"),
        ("From,To,Time,Both ways\ncap,lid,1,yes", CHANGEOVERS, "one way only"),
    ],
)
def test_what_a_short_list_leaves_open(loaded, content, problem, cause):
    assert any(cause in warning for warning in loaded(content, problem).warnings)


def test_a_star_for_any_product_is_no_total(loaded):
    problem = loaded("From,To,Time\ncap,lid,1\n*,lid,1", CHANGEOVERS)
    assert len(problem.changeovers) == 2
    assert not any("totals" in warning for warning in problem.warnings)


def test_repairs_on_a_further_sheet_are_named(loaded):
    rows = [["Ticket", "Hours"], [1, 2], [2, 9]]
    problem = loaded(books.xlsx({"Repairs": rows, "Repairs (2)": rows}), REPAIRS)
    assert 'sheet "Repairs (2)" seems to hold repairs too' in "".join(problem.warnings)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Closures,,30,,,", "Tubs,,5,,,"),
        ("press,press,30,,,", "mill,mill,5,,,"),
        ("Press line,,30,400,2,4", "Mill line,,5,100,1,2"),
        ("press (2),press,30,400,2,4", "mill (1),mill,5,100,1,2"),
        (",press,30,,,", ",mill,5,,,"),
    ],
)
def test_the_sum_of_a_group_of_one_is_known_by_the_other_sums(loaded, first, second):
    rows = [first, "cap,press,10,200,1,2", "lid,press,20,200,1,2", second, "tub,mill,5,100,1,2"]
    problem = loaded(
        "\n".join(["Name,Line,Demand,Production rate,Unit cost,Price", *rows]),
        "recovery_cycles: 3\nproducts: table\ndefaults: {setup_cost: 50, holding_cost: 0.01}",
    )
    assert [product.name for product in problem.products] == ["cap", "lid", "tub"]
    assert [warning.endswith("is skipped") for warning in problem.warnings] == [True, True]


def test_a_rate_as_one_over_a_time_and_words_that_are_no_unit(plant):
    problem = plant("Plant 2,Volumes,(optional)\n,[1/day],\nName,Demand,Price\ncap,240,2")
    assert (problem.products[0].demand, problem.warnings) == (10, ())


def test_a_product_with_figures_of_its_own_is_no_sum_of_one(plant):
    rows = "Press line,,30,400,2,4\ncap,press,10,200,1,2\nlid,press,20,200,1,2\n"
    rows += "pail,,5,90,1,3\ntub,mill,5,100,1,2"
    problem = plant(f"Name,Line,Demand,Production rate,Unit cost,Price\n{rows}")
    assert [product.name for product in problem.products] == ["cap", "lid", "pail", "tub"]
