"""Product tables with side columns, sums, gaps and further sheets."""

import re
from datetime import timedelta

import pytest

from recovery_cli.core.errors import InputError
from tests.reading import books
from tests.reading.books import Shown
from tests.reading.samples import error_of

TITLES = ["Name", "Line", "Demand", "Production rate", "Setup cost", "Unit cost", "Price", "Holding cost"]
CAP, LID = ["cap", "press", 60, 240, 300, 1.2, 2.1, 0.01], ["lid", "press", 90, 200, 220, 0.8, 1.5, 0.01]
TUB = ["tub", "moulder", 40, 100, 410, 2.5, 4.4, 0.01]


def csv(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("titles", "cells", "key", "value"),
    [
        ("Scrap %", "4", "reliability", 0.96),
        ("Scrap (%)", "1", "reliability", 0.99),
        ("% scrap", "0.5%", "reliability", 0.995),
        ("Reject rate", "0.04", "reliability", 0.96),
        ("Defect rate,Yield", "4%,96%", "reliability", 0.96),
        ("Price,Scrap qty", "2,17", "reliability", 1),
        ("Setup time (mm:ss)", "22:30", "setup_time", 0.375),
        ("Setup [min:sec]", "45:00:00", "setup_time", 0.75),
        ("Setup time (min)", "0:45:00", "setup_time", 0.75),
        ("Setup time (h)", "1h 30m", "setup_time", 1.5),
        ("Setup time (h)", "45m", "setup_time", 0.75),
        ("Setup time,Setup time unit", "45,MIN", "setup_time", 0.75),
        ("Setup time,Time unit", "45,min", "setup_time", 0.75),
        ("Minutes per unit", "0.5", "production_rate", 120),
        ("sec/pc", "18", "production_rate", 200),
        ("Hours per 1000 pcs", "4", "production_rate", 250),
        ("Cycle time (s)", "30", "production_rate", 120),
        ("Cycle time (s),Cavities", "30,4", "production_rate", 480),
        ("Cycle time (mm:ss)", "1:30", "production_rate", 40),
        ("Time per piece (min)", "2", "production_rate", 30),
        ("Run time (min/unit)", "2", "production_rate", 30),
        ("Production rate (min/pc)", "2", "production_rate", 30),
        ("Pieces per hour", "150", "production_rate", 150),
        ("Price per 1000", "2500", "price", 2.5),
        ("Price (€/100 pcs)", "250", "price", 2.5),
        ("Price/100", "2.5/pc", "price", 2.5),
        ("Unit cost per 100", "120", "unit_cost", 1.2),
        ("Price,Price unit", "2500,1000", "price", 2.5),
        ("Price,Per", "250,100", "price", 2.5),
        ("Standard price,Price unit", "120,100", "unit_cost", 1.2),
        ("price_unit", "2.5", "price", 2.5),
        ("Demand,Demand unit", "480,day", "demand", 20),
        ("Demand,Period", "480,daily", "demand", 20),
        ("Demand (cases/h),Price per case", "20,3", "price", 3),
        ("Stock value", "900", "stock", None),
        ("Minimum lot size", "5", "min_lot", 5),
    ],
)
def test_a_column_in_other_terms(plant, titles, cells, key, value):
    product = plant(f"Name,{titles}\ncap,{cells}").products[0]
    assert getattr(product, key) == pytest.approx(value)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Demand (kg/h),Price per tonne", "10,2500"),
        ("Demand,UoM,Price per t", "10,KG,2500"),
        ("Demand,Unit,Price,Price unit", "10,kg,2500,t"),
    ],
)
def test_a_price_per_tonne_with_a_demand_in_kg(plant, titles, cells):
    assert plant(f"Name,{titles}\ncap,{cells}", "whole_units: false").products[0].price == 2.5


@pytest.mark.parametrize(
    ("titles", "cells", "cause"),
    [
        ("Scrap %,Reliability", "4,0.98", "do not add up to 100%"),
        ("Scrap %", "0.04", "ambiguous: 0.04% or 4%?"),
        ("Reject rate", "4", "such as 0.04 or 4%"),
        ("Setup time (min)", "45:00:00", "45 min 0 s or 45 h 0 min"),
        ("Cycle time (s)", "0", "must be above 0"),
        ("Demand,UoM,Price per piece", "10,case,2", "is in pieces, but the product is measured in cases"),
        ("Price,Price unit", "250,#N/A", "#N/A"),
        ("Setup time,Time unit", "5,kg", '"kg" is the wrong kind of unit'),
    ],
)
def test_a_column_that_cannot_be_settled(plant, titles, cells, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        plant(f"Name,{titles}\ncap,{cells}")


def test_one_scrap_figure_above_1_shows_that_all_are_percentages(plant):
    assert [p.reliability for p in plant("Name,Scrap %\ncap,0.5\nlid,2").products] == [0.995, 0.98]


@pytest.mark.parametrize("book", books.WORKBOOKS)
def test_a_time_cell_under_a_title_in_minutes(plant, book):
    def setup(title, cell):
        loaded = plant(book({"Sheet": [["Name", title], ["cap", cell]]}))
        return loaded.products[0].setup_time, loaded.warnings

    assert setup("Setup time (min)", timedelta(minutes=45)) == (0.75, ())
    assert setup("Setup time (mm:ss)", timedelta(hours=45)) == (0.75, ())
    time, (warning,) = setup("Setup time (min)", timedelta(minutes=90))
    assert (time, "read as 1 h 30 min, not as 1 min 30 s" in warning) == (1.5, True)
    assert "ambiguous" in error_of(setup, "Setup time (min)", timedelta(hours=15))


def test_a_time_that_shows_no_hours_is_what_it_shows(plant):
    content = books.xlsx({"Sheet": [["Name", "Setup time (min)"], ["cap", Shown(300 / 1440, "[mm]:ss", "")]]})
    assert plant(content).products[0].setup_time == 5


def test_one_currency_and_one_unit_need_no_warning(plant):
    loaded = plant("Name,Price,Currency,UoM\ncap,2,EUR,EA\nlid,2,€,pcs")
    assert (loaded.currency, loaded.warnings) == ("€", ())


@pytest.mark.parametrize(
    ("above", "titles", "merges"),
    [
        ([None, "per day", "minutes"], ["Name", "Demand", "Setup time"], []),
        (["Plant 2", "[pcs/day]", "Times in min"], ["Name", "Demand", "Setup time"], []),
        (["Product", "Demand", "Setup"], ["name", "per day", "time (min)"], []),
        ([None, "Volumes (per day)", None, "min"], ["Name", "Stock", "Demand", "Setup time"], [(0, 1, 0, 2)]),
        ([None, None, "Setup"], ["Name", "Daily demand", "Cost", "Time (min)"], [(0, 2, 0, 3)]),
    ],
)
def test_a_header_of_two_rows(plant, above, titles, merges):
    cells = ["cap", *[240] * (len(titles) - 2), 45]
    product = plant(books.xlsx({"Sheet": [above, titles, cells]}, merges=merges)).products[0]
    assert (product.demand, product.setup_time) == (10, 0.75)


@pytest.mark.parametrize(
    "note", ["All times in minutes", "Prices per 100 pieces", "Amounts in thousands", ",,thousands"]
)
def test_a_note_that_names_a_unit_is_not_passed_over(plant, note):
    written = note.strip(",")
    (warning,) = plant(f"{note}\nName,Setup time,Price\ncap,1,2").warnings
    assert f'the note "{written}" is not applied' in warning


@pytest.mark.parametrize(
    "about",
    [
        [["varchar(40)", "varchar(40)", *["decimal(10"] * 6]],
        [["name", "line", "demand", "production_rate", "setup_cost", "unit_cost", "price", "holding_cost"]],
        [["Required", "Optional", *["Required"] * 6], ["", "", "pcs/h", "pcs/h", "$", "$", "$", "$/h"]],
        [
            [
                "Its name",
                "Where",
                "Units wanted",
                "Units made",
                "Money a lot",
                "Each costs",
                "Each earns",
                "Storage",
            ]
        ],
    ],
)
def test_rows_that_describe_the_fields(loaded, about):
    assert loaded(csv(TITLES, *about, CAP, LID)).products == loaded(csv(TITLES, CAP, LID)).products


@pytest.mark.parametrize(
    "rows",
    [
        [["press (2)", "", 150, "", "", "", "", ""], CAP, LID, ["moulder (1)", "", 40, *[""] * 5], TUB],
        [["press", "", 150, 440, "", "", "", ""], CAP, LID, ["moulder", *[""] * 7], TUB],
        [["Plant (3)", "", 190, *[""] * 5], ["", "press", 150, *[""] * 5], CAP, LID, TUB],
        [["Total", "", 190, *[""] * 5], ["Total press", "", 150, *[""] * 5], CAP, LID, TUB],
        [CAP, LID, ["Closures", "", 150, 440, 520, 2, 3.6, 0.02], TUB],
        [CAP, LID, ["* ", "", 150, *[""] * 5], TUB, ["**", "", 190, *[""] * 5]],
    ],
)
def test_group_sums_above_or_below_their_rows(loaded, rows):
    plant = loaded(csv(TITLES, *rows))
    assert [product.name for product in plant.products] == ["cap", "lid", "tub"]
    assert [warning.endswith("is skipped") for warning in plant.warnings] == [True] * (len(rows) - 3)


def test_a_product_whose_demand_is_a_sum_by_chance_is_kept(loaded):
    bucket = ["bucket (2)", "big", 150, 440, 300, 1, 2, 0.01]
    assert len(loaded(csv(TITLES, bucket, CAP, LID)).products) == 3


@pytest.mark.parametrize("book", [*books.WORKBOOKS, books.web_page])
def test_hidden_rows_are_read_and_named(loaded, book):
    plant = loaded(book({"Sheet": [TITLES, CAP, LID]}, hidden=[2]))
    assert len(plant.products) == 2
    assert 'hidden or filtered out, and read all the same: "lid" in row 3' in plant.warnings[0]


@pytest.mark.parametrize("book", books.WORKBOOKS)
@pytest.mark.parametrize("more", [[TITLES, TUB], [TUB], [["Item", "Price"], ["tub", 4.4]]])
def test_products_on_a_further_sheet_are_named(loaded, book, more):
    (warning,) = loaded(book({"Products": [TITLES, CAP, LID], "More": more})).warnings
    assert 'sheet "More" seems to hold products too, but only "Products" is read' in warning


def test_a_sheet_of_notes_needs_no_warning_and_a_sheet_can_be_picked(loaded):
    notes = [["Column", "Meaning"], ["Price", "List price"], ["Updated", 2027]]
    assert loaded(books.xlsx({"Notes": notes, "Data": [TITLES, CAP], "Empty": []})).warnings == ()
    content = books.xlsx({"May": [TITLES, CAP], "June": [TITLES, TUB]})
    plant = loaded(content, "recovery_cycles: 3\nproducts: table#june")
    assert (plant.products[0].name, plant.warnings) == ("tub", ())
    assert 'no sheet "Jun"; did you mean "June"?' in error_of(
        loaded, content, "recovery_cycles: 3\nproducts: table#Jun"
    )


def test_a_gap_is_named_unless_a_dash_or_a_default_settles_it(plant, loaded):
    (warning,) = plant("Name,Setup time\ncap,1\nlid,\ntub,").warnings
    assert 'setup_time: is empty for "lid" and "tub", so 0 is taken' in warning
    assert plant("Name,Setup time\ncap,1\nlid,-").warnings == ()
    assert plant("Name,Price\ncap,3\nlid,").warnings == ()
    assert plant("Name,Reliability,Min lot\ncap,,5\nlid,,").warnings == ()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            "Name,Price,OEE\ncap,2,85%",
            'column "OEE" has no effect: the production rate is taken as it stands',
        ),
        ("Name,Price,Active\ncap,2,no", "may say which rows count, but is not read, so all do"),
        (
            "Name,Price,Min lots\ncap,2,5",
            "if it gives min_lot, write products: {path: table, columns: {Min lots: min_lot}}",
        ),
        ("Name,,Price\ncap,0.9,2", 'the column with "0.9" has no title'),
        ("Name,Price\n4.00638E+12,2", "a long code that a spreadsheet shortened"),
    ],
)
def test_what_is_ignored_and_may_matter_is_said(plant, content, cause):
    assert any(cause in warning for warning in plant(content).warnings)


@pytest.mark.parametrize(
    "rows",
    [
        [["Name", "Demand low", "Demand per day", "Demand high"], ["cap", 216, 240, 288], ["lid", None, 240]],
        [["Name", "Low demand (%)", "Demand (likely)", "Demand (high)"], ["cap", -10, 10, "+20%"]],
        [
            ["Name", "Demand", "Demand low", "Demand high"],
            ["cap", 10, *(Shown(x, "0%", "") for x in (-0.1, 0.2))],
        ],
        [[None, "Demand", None, None], ["Name", "low", "likely", "high"], ["cap", 9, 10, 12]],
    ],
)
def test_the_ends_of_a_range_in_columns_of_their_own(plant, rows):
    (demand,) = plant(books.xlsx({"Sheet": rows})).ranges
    assert (demand.low, demand.likely, demand.high) == pytest.approx((9, 10, 12))


def test_a_ditto_mark_repeats_the_cell_above(plant):
    loaded = plant(
        books.xlsx({"Sheet": [["Name", "Line", "Price"], ["cap", "mill", 3], ["lid", '"', "ditto"]]})
    )
    assert [(product.line, product.price) for product in loaded.products] == [("mill", 3)] * 2


def test_other_lines_in_one_cell(plant):
    cap = plant('Name,Line,Also on\ncap,a,"b, c"\nlid,b,').products[0]
    assert [other.line for other in cap.also_on] == ["b", "c"]
