"""The product table, as CSV and as XLSX."""

import io
import zipfile
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

from recovery_cli.reading.problem.loader import load
from tests.reading.samples import GEAR, entry, error_of, errors_of, problem

HEADER = ",".join(GEAR)
ROWS = ["gear,400,1000,50,10,25,0.1", "Fräser,300,1000,50,10,25,0.1"]
TABLE = "\n".join([HEADER, *ROWS]) + "\n"
EXPECTED = problem(entry(name="Fräser", demand=300)).products


@pytest.fixture
def table(tmp_path):
    """Loads a problem whose products are the given text, bytes or workbook."""

    def load_table(content, rest="", name="products.csv", overrides=()):
        if isinstance(content, Workbook):
            name = "products.xlsx"
            content.save(tmp_path / name)
        else:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "shop.yaml").write_text(f"time_unit: day\nrecovery_cycles: 3\nproducts: {name}\n{rest}")
        return load(tmp_path / "shop.yaml", overrides)

    return load_table


def one_row(**changes):
    values = {key: value for key, value in (GEAR | changes).items() if value is not None}
    return f"{','.join(values)}\n{','.join(map(str, values.values()))}\n"


def book(number_format=None, **changes):
    """One product in row 2. The format goes on the changed cells."""
    workbook = Workbook()
    values = {key: value if key == "name" else float(value) for key, value in GEAR.items()} | changes
    for column, (key, value) in enumerate(values.items(), start=1):
        workbook.active.cell(1, column, key)
        cell = workbook.active.cell(2, column, value)
        if number_format and key in changes:
            cell.number_format = number_format
    return workbook


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", ";").replace(".", ",").replace("1000", "1.000").encode("cp1252"),
        TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        TABLE.replace("1000", '"1,000"').encode("utf-8-sig"),
        TABLE.replace("gear", '"gear" ').replace(",", ", "),
        TABLE.replace("\n", ",\n"),
        TABLE.replace("\n", "\n\n,,,\n"),
        "sep=~\n" + TABLE.replace(",", "~"),
        "Products; by line; March\nName: all\n\n" + TABLE,
        "Price, cost, and demand\n" + TABLE.replace(",", ";"),
        "".join(f",,{line}\n" for line in TABLE.splitlines()),
        "\n".join([HEADER, ROWS[0], HEADER, ROWS[1]]),
        "\n".join([HEADER.upper().replace("_", " ").replace("NAME", "Product"), *ROWS]),
    ],
)
def test_a_table_in_any_dress(table, content):
    loaded = table(content)
    assert (loaded.products, loaded.warnings) == (EXPECTED, ())


def test_the_table_is_an_input_and_is_found_beside_the_problem_file(table, tmp_path):
    assert table(TABLE).inputs == (str(tmp_path / "shop.yaml"), str(tmp_path / "products.csv"))
    message = error_of(table, TABLE, overrides=["products=absent.csv"])
    assert message.endswith("absent.csv: no such file")


@pytest.mark.parametrize(
    "row",
    [
        *("Total,700,,,,,", "GRAND TOTAL:,700,2000,100,20,50,0.2", ",Sum,2000,,,,", "Gesamtsumme,,,,,,"),
        *("Total mill,700,2000,100,20,50,0.2", "All products,700,,,,,", ",700,,100,,,", ",mill Total,,,,,"),
    ],
)
def test_a_totals_row_is_skipped_with_a_warning(table, row):
    loaded = table(TABLE + row)
    assert loaded.products == EXPECTED
    assert "products.csv:4: the totals row" in loaded.warnings[0]


def test_each_subtotal_is_known_by_its_sum(table):
    demands = {"a": 1, "b": 2, "Mill total": 3, "c": 4, "d": 5, "Lathe total": 9, "Total kit": 7, "All": 19}
    rows = [f"{name},{demand},1000,50,10,25,0.1" for name, demand in demands.items()]
    assert [item.name for item in table("\n".join([HEADER, *rows])).products] == [*"abcd", "Total kit"]


def test_a_row_that_repeats_a_demand_is_a_total_only_if_it_has_gaps(table):
    assert len(table(one_row() + ROWS[0].replace("gear", "Total kit")).products) == 2
    assert len(table(one_row() + "Mill total,400,,,,,").products) == 1
    assert "cell A3 is empty" in error_of(table, one_row() + ROWS[0].replace("gear", ""))


def test_a_footnote_is_skipped_but_an_unfinished_product_is_not(table):
    assert "the note" in table(TABLE + "\nExported on Monday").warnings[0]
    assert "cell B4 is empty" in errors_of(table, TABLE + "worm,,,,,,")[0]
    assert table(one_row(name="Total care kit")).products[0].name == "Total care kit"


@pytest.mark.parametrize(
    ("title", "cell", "key", "value"),
    [
        ("Setup time (min)", "90", "setup_time", 0.0625),
        ("Setup time (min)", "3 h", "setup_time", 0.125),
        ("setup_time_h", "3", "setup_time", 0.125),
        ("Setup time in hours", "1:30", "setup_time", 0.0625),
        ("Setup time (hh:mm)", "1:30", "setup_time", 0.0625),
        ("Setup time / min", "90", "setup_time", 0.0625),
        ("Demand per week (units)", "700", "demand", 100),
        ("Weekly demand [pcs/week]", "700", "demand", 100),
        ('"Holding cost per year, %"', "73", "holding_cost", 0.02),
        ("Backorder cost per hour ($)", "2", "backorder_cost", 48),
        ('"Backorder cost, €/(unit·h)"', "2", "backorder_cost", 48),
        ("DemandPerWeek", "700", "demand", 100),
        ("Demand rate (per week)", "700", "demand", 100),
        ("Reliability (0-1)", "0.9", "reliability", 0.9),
        ("Holding cost (% of unit cost per year)", "73", "holding_cost", 0.02),
        ("Demand per week", "700", "demand", 100),
        ("Weekly demand", "700", "demand", 100),
        ("Demand [pcs/h]", "10", "demand", 240),
        ("Demand/week", "5/h", "demand", 120),
        ("Reliability %", "95", "reliability", 0.95),
        ("Reliability (%)", "95%", "reliability", 0.95),
        ("Holding cost (%/year)", "73", "holding_cost", 0.02),
        ("Holding cost per year", "73%", "holding_cost", 0.02),
        ("Unit cost ($)", "12", "unit_cost", 12),
        ("Unit space (m²)", "2", "unit_space", 2),
    ],
)
def test_a_headers_unit_holds_for_its_column(table, title, cell, key, value):
    assert getattr(table(one_row(**{key: None, title: cell})).products[0], key) == pytest.approx(value)


@pytest.mark.parametrize(
    ("title", "cell", "key", "value"),
    [
        ("Part No.", "007", "name", "007"),
        ("Machine", "mill", "line", "mill"),
        ("Selling price ($)", "30", "price", 30),
        ("Yield %", "90", "reliability", 0.9),
        ("Setup (min)", "90", "setup_time", 0.0625),
    ],
)
def test_a_usual_other_title_stands_in_with_a_warning(table, title, cell, key, value):
    loaded = table(one_row(**{key: None, title: cell}))
    assert getattr(loaded.products[0], key) == value
    assert loaded.warnings[0].endswith(f'column "{title}" is read as {key}')


def test_a_keys_own_name_beats_another_title(table):
    loaded = table(one_row(**{"SKU": "X1", "Line no.": 10, "Machine": "M7", "Setup": 5}, line="mill"))
    gear = loaded.products[0]
    assert (gear.name, gear.line, gear.setup_time) == ("gear", "mill", 0)
    assert loaded.warnings[0].endswith('ignored: "SKU", "Line no.", "Machine" and "Setup"')


def test_a_row_that_does_not_line_up_is_the_only_error(table):
    stop = "disruptions: [{product: worm, downtime: 1}]"
    assert "has 8 cells" in error_of(table, TABLE + "worm,400,1,000,50,10,25,0.1", stop)


def test_units_in_a_row_of_their_own(table):
    gear = table("\n".join([HEADER, ",per week,units/h,$,$,$,-", ROWS[0]])).products[0]
    assert (gear.demand, gear.production_rate) == pytest.approx((400 / 7, 24_000))


def test_a_row_of_units_may_have_a_label_or_lie_under_merged_titles(table):
    assert table("\n".join([HEADER, "Unit,per week,,,,,", ROWS[0]])).products[0].demand == 400 / 7
    workbook = book()
    workbook.active.insert_rows(2)
    workbook.active["B2"] = "per week"
    for column in "AC":
        workbook.active.merge_cells(f"{column}1:{column}2")
    assert [(item.name, item.demand) for item in table(workbook).products] == [("gear", 400 / 7)]


def test_a_row_of_units_adds_to_the_units_in_the_titles(table):
    header = HEADER.replace("demand", "Demand per week").replace("holding_cost", "Holding cost (per hour)")
    gear = table("\n".join([header, ",pcs/week,,$,$,$,$", ROWS[0]])).products[0]
    assert (gear.demand, gear.holding_cost) == pytest.approx((400 / 7, 2.4))


def test_extra_columns_are_listed(table):
    loaded = table(one_row(Supplier="Acme", **{"Price (last year)": 9, "Line manager": "Ann"}))
    assert loaded.products == EXPECTED[:1]
    assert loaded.warnings[0].endswith('"Supplier", "Price (last year)" and "Line manager"')


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (one_row(relaibility=0.9), ':1: products: unknown column "relaibility"; did you mean "reliability"?'),
        (one_row(**{"Setup tme (min)": 5}), 'did you mean "setup_time"?'),
        (one_row(setup_cost=None, setup_costs=50), 'did you mean "setup_cost"?'),
        (one_row(**{"Setup time (kg)": 5}), 'column "Setup time (kg)": wrong kind of unit'),
        (one_row(**{"Demand (dozen/day)": 5}, demand=None), 'unknown unit "dozen"'),
        (one_row(**{"Demand per week (pcs/day)": 5}, demand=None), "its units contradict each other"),
        (one_row(**{"Reliability (%)": 0.95}), "ambiguous: 0.95% or 95%?"),
        (one_row(**{"Holding cost (%/year)": 0.2}, holding_cost=None), "ambiguous: 0.2% or 20%?"),
        (one_row(**{"Setup time per day": 5}), "wrong kind of unit"),
        (one_row(**{"Setup time (min)": "1:30"}), "ambiguous"),
        (one_row(**{"Unit Cost": 5}), "two columns give unit_cost, in E1 and H1"),
        (TABLE.replace("demand", "wanted"), 'no column "demand"'),
        (one_row(price=None), 'no column "price" or "markup"'),
        (one_row(demand=""), ":2: products[gear].demand: cell B2 is empty"),
        (one_row(line="#N/A"), "holds the error #N/A"),
        (TABLE + "worm,400,1,000,50,10,25,0.1", ":4: products: has 8 cells under a header of 7"),
        (one_row(setup_cost="1,500", line=""), "has 9 cells under a header of 8"),
        (one_row(holding_cost=1, setup_cost="1.500").replace(",", ";"), "ambiguous"),
        (TABLE + ROWS[0], "listed twice; the first is at"),
        (TABLE + '"worm,1\nmore', ":4: cannot be read as CSV"),
        (HEADER, "no products below the header"),
        ("a,b\n1,2", "no product table"),
        ("", "the file is empty"),
    ],
)
def test_a_faulty_table_gets_one_error_that_says_where(table, content, message):
    assert message in error_of(table, content)


def test_an_empty_cell_takes_the_default(table):
    gear = table(one_row(demand="", reliability="-", setup_time=""), "defaults: {demand: 250}").products[0]
    assert (gear.demand, gear.reliability, gear.setup_time) == (250, 1, 0)


def test_not_applicable_is_empty_and_an_accountants_dash_is_zero(table):
    content = one_row(lot_size="N/A", lost_sale_cost=" $-  ")
    loaded = table(content, "defaults: {lot_size: 500, lost_sale_cost: 9}")
    assert (loaded.products[0].lot_size, loaded.products[0].lost_sale_cost) == (500, 0)
    assert loaded.warnings[0].endswith(':2: lot_size: "N/A" counts as empty')


def test_the_table_has_its_own_decimal_mark(table):
    german = one_row(setup_cost="1.500").replace(",", ";").replace("0.1", "0,1")
    loaded = table(german, "limits: {budget: 2.854}")
    assert (loaded.products[0].setup_cost, loaded.budget) == (1500, 2.854)
    assert table(german.replace("0,1", "1"), "decimal: ','").products[0].setup_cost == 1500


def test_an_override_reaches_a_row(table):
    assert table(TABLE, overrides=["products.Fräser.demand=9"]).products[1].demand == 9
    assert error_of(table, TABLE, overrides=["products.gear.demand=x"]).startswith("--set")


@pytest.mark.parametrize(
    ("key", "value", "number_format", "expected"),
    [
        ("reliability", 0.9525, "0%", 0.9525),
        ("unit_cost", 1.234, '"$"#,##0.0', 1.234),
        ("unit_cost", 1.5, r"#,##0.00\ [$€-407]", 1.5),
        ("setup_time", time(1, 30), "h:mm", 0.0625),
        ("setup_time", timedelta(hours=30), "[h]:mm", 1.25),
        ("setup_time", datetime(1900, 1, 1, 6), "h:mm", 1.25),
        ("setup_time", 90, '0 "min"', 0.0625),
        ("name", 7, "000", "007"),
        ("name", 1.1, "0.00", "1.10"),
        ("name", 1200, "General", "1200"),
        ("name", "007", "@", "007"),
    ],
)
def test_a_cell_reads_as_the_sheet_shows_it(table, key, value, number_format, expected):
    gear = table(book(number_format, **{key: value}), "decimal: ','").products[0]
    assert getattr(gear, key) == expected


def test_the_table_may_be_on_a_later_sheet_among_formatted_blanks(table):
    workbook = book()
    workbook.active["A5000"].number_format = "0%"
    workbook.create_sheet("Notes", 0).append(["name", "price"])
    assert table(workbook).products == EXPECTED[:1]


def test_two_product_sheets_need_one_to_be_named(table):
    workbook = book()
    copy = workbook.copy_worksheet(workbook.active)
    copy["B2"] = 123
    assert "each hold products" in error_of(table, workbook)
    copy.title = "Products"
    assert table(workbook).products[0].demand == 123


def test_a_merged_cell_holds_for_all_its_rows(table):
    workbook = book(line="mill")
    for name in ("worm", "pin"):
        workbook.active.append([name, 100, 1000, 50, 10, 25, 0.1])
    workbook.active.merge_cells("H2:H3")
    assert [item.line for item in table(workbook).products] == ["mill", "mill", "pin"]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=B2/400", "holds a formula with no saved value"),
        ("#N/A", "holds the error #N/A"),
        (True, "is not a number"),
        (datetime(2026, 5, 1), "is not a number"),
    ],
)
def test_a_cell_without_a_usable_value_is_named(table, value, cause):
    message = error_of(table, book(reliability=value))
    assert "products.xlsx:Sheet!H2: products[gear].reliability: " in message
    assert cause in message


def test_a_formulas_saved_value_is_used(table):
    plain, computed = io.BytesIO(), io.BytesIO()
    book(demand="=2*150").save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(computed, "w") as target:
        for part in source.namelist():
            target.writestr(part, source.read(part).replace(b"</f><v />", b"</f><v>300</v>"))
    assert table(computed.getvalue(), name="products.xlsx").products[0].demand == 300


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TABLE, "a renamed CSV file"),
        (b"PK\x03\x04 cut short", "is damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_what_is_not_a_workbook_says_what_it_is(table, content, cause):
    assert cause in error_of(table, content, name="products.xlsx")
