"""Reading a plan back, as it was written or as a planner has edited it."""

import json
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from recovery_cli import InputError, load
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.planning.saved_plans import read_saved_plan

SAVED = Path(__file__).parent / "saved_plans"
# Idle time wins back 6 of the gear line's 10 hours, so 40 units go from a lot that already holds 10.
LOTS = [[30, 80, 80], [1200, 1200, 1200]]
EDITED = [[30, 70, 80], LOTS[1]]
WIDE = "product,cycle 1,cycle 2,cycle 3\n"
SECOND = "=Ø12,1200,1200,1200\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(path):
    saved = read_saved_plan(path, first_instance(load(SAVED / "shop.yaml")))
    return SimpleNamespace(lots=saved.plan.lots.tolist(), warnings=saved.warnings)


def refusal(path):
    with pytest.raises(InputError) as raised:
        read(path)
    return str(raised.value)


def written(text, file="plan.csv", encoding="utf-8"):
    Path(file).write_bytes(text.encode(encoding))
    return file


def workbook(edit=None, **sheets):
    """The saved workbook with other values in some cells: `Lots={"F2": 70}`."""
    book = openpyxl.load_workbook(SAVED / "version1.xlsx")
    for sheet, cells in sheets.items():
        for place, value in cells.items():
            book[sheet][place] = value
    if edit:
        edit(book)
    book.save("plan.xlsx")
    return "plan.xlsx"


def document(edit):
    content = json.loads((SAVED / "version1.json").read_text())
    edit(content)
    return written(json.dumps(content), "plan.json")


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_version_1_stays_readable(kind):
    plan = read(SAVED / f"version1.{kind}")

    assert (plan.lots, plan.warnings) == (LOTS, ())


@pytest.mark.parametrize(("sheet", "cell"), [("Lots", "F2"), ("Schedule", "D3")])
def test_where_sheets_disagree_the_edited_one_is_scored_and_both_are_named(sheet, cell):
    plan = read(workbook(**{sheet: {cell: 70}}))
    [warning] = plan.warnings

    assert plan.lots == EDITED
    assert f"{sheet}!{cell} says 70" in warning
    assert "says 80" in warning
    assert f"scoring {sheet}!{cell}" in warning


def test_sheets_that_were_edited_alike_need_no_remark():
    plan = read(workbook(Lots={"F2": 70}, Schedule={"D3": 70}))

    assert (plan.lots, plan.warnings) == (EDITED, ())


def test_sheets_that_were_edited_differently_are_refused():
    message = refusal(workbook(Lots={"F2": 70}, Schedule={"D3": 60}))

    assert 'cycle 2 of "gear"' in message
    assert "Lots!F2 says 70, Schedule!D3 says 60" in message


def test_without_the_hidden_original_the_units_to_start_show_the_edit():
    assert read(workbook(lambda book: book.remove(book["As written"]), Lots={"F2": 70})).lots == EDITED


def test_an_edit_of_the_units_to_start_alone_is_not_passed_over_in_silence():
    plan = read(workbook(Schedule={"E3": 50}))

    assert plan.lots == LOTS
    assert "50 units to start at Schedule!E3" in plan.warnings[0]


def test_a_workbook_may_be_rearranged():
    def rearrange(book):
        book.remove(book["Schedule"])
        book["Lots"].insert_rows(1, 2)
        book["Lots"].insert_cols(1)
        book["Lots"].title = "Mine"
        book.create_sheet("Notes", 0)["A1"] = "ask the night shift"

    assert read(workbook(rearrange, Lots={"F2": "70"})).lots == EDITED


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"F2": None}, "Lots!F2: the cell is empty"),
        ({"F2": "=E2+40"}, "Lots!F2: "),
        ({"F2": "#N/A"}, "#N/A"),
        ({"F2": True}, "Lots!F2: "),
        ({"F2": "1,500"}, "Lots!F2: "),
        ({"A2": "gaer"}, 'Lots!A2: the problem has no product "gaer"; did you mean "gear"?'),
        ({"A1": "part"}, "Lots: the headings product and cycle 1 are missing"),
        ({"G1": "cycle 4"}, "Lots!G1: there is no cycle 4"),
    ],
)
def test_a_fault_in_a_workbook_names_its_cell(cells, expected):
    assert expected in refusal(workbook(Lots=cells))


def test_a_newer_format_is_refused_by_name():
    def upgrade(book):
        next(row for row in book["Summary"].rows if row[0].value == "format version")[1].value = 2

    assert "format version 2" in refusal(workbook(upgrade))
    assert "format version 2" in refusal(document(lambda plan: plan.update(version=2)))


@pytest.mark.parametrize(
    "edit",
    [
        lambda plan: plan["products"][0].update(lots=EDITED[0]),
        lambda plan: plan["schedule"][1].update(quantity=70),
    ],
    ids=["products", "schedule"],
)
def test_either_part_of_the_json_may_be_edited(edit):
    plan = read(document(edit))

    assert plan.lots == EDITED
    assert "products[0].lots[1]" in plan.warnings[0]
    assert "schedule[1].quantity" in plan.warnings[0]


def test_json_needs_only_names_and_lots_in_any_order():
    products = [{"name": "=Ø12", "lots": LOTS[1]}, {"name": "gear", "lots": LOTS[0]}]

    assert read(written(json.dumps({"products": products}), "plan.json", "utf-16")).lots == LOTS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "the file is empty"),
        ("[]", "is not a plan"),
        ('{\n"products": [', "plan.json:2: is not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ('{"status": "infeasible", "products": []}', 'holds no plan: its status is "infeasible"'),
        ('{"products": []}\n{"products": []}', "several files"),
        ('{"products": 1, "products": 2}', '"products" is given twice'),
        ('{"products": [{"name": 7}]}', "products[0].name: expected a product's name"),
        ('{"products": [{"name": "gear", "lots": 5}]}', "products[0].lots: expected a list"),
        ('{"products": [{"name": "gear", "lots": [NaN]}]}', "lots[0]: expected a finite number"),
        ('{"products": [{"name": "gear", "lots": [true]}]}', "lots[0]: expected a finite number"),
        ('{"products": [{"name": "gear", "lots": [1e99]}]}', "too large"),
        ('{"products": [{"name": "gear", "lots": [1, 2, 3, 4]}]}', "lots[3]: there is no cycle 4"),
        ('{"products": [{"name": "gear", "lots": [1, 2]}]}', 'no lot for "gear" in cycle 3'),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_in_json_names_its_place(text, expected):
    assert expected in refusal(written(text, "plan.json"))


def test_an_edited_csv_quantity_is_scored_and_the_stale_units_to_start_are_pointed_out():
    text = (SAVED / "version1.csv").read_text(encoding="utf-8")
    plan = read(written(text.replace("gear,2,80,", "gear,2,70,")))

    assert plan.lots == EDITED
    assert "70 good units at cell D3 and 100 units to start at cell E3" in plan.warnings[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{WIDE}gear,30,80,80\n{SECOND}", "cp1252"),
        ("Product\tCycle_1\tCycle_2\tCycle_3\r\nGEAR \t30\t80\t80\r\n'=Ø12\t1200\t1200\t1 200\r\n", "utf-16"),
        (
            "sep=;\nWeek 52\n\nproduct;cycle1;cycle2;cycle3\n=Ø12;1.200;1200;1200\ngear;30,0;80;80\n",
            "utf-8-sig",
        ),
        (f'{WIDE}gear,30.0,80,80\n=Ø12,"1,200",1200,1.2e3\nTotal,1230,1280,1280\n', "utf-8"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text, encoding):
    assert read(written(text, encoding=encoding)).lots == LOTS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,amount\ngear,1\n", "holds no plan: expected the headings"),
        (f"{WIDE}gear,30,80,80\n", 'no lot for "=Ø12"'),
        (f"{WIDE}gear,30,80,80\ngear,30,80,80\n{SECOND}", 'cell B3: cycle 1 of "gear" is given twice'),
        (f"{WIDE}gear,30,80,80\n=Ø12,1,200,1200,1200\n", "did a comma split a number?"),
        ("product,cycle,quantity\ngear,1.5,30\n", "cell B2: there is no cycle 1.5"),
        ("product,cycle,quantity,quantity\ngear,1,30,40\n", 'cell D1: a second column "quantity"'),
        ("file,product,cycle,quantity\na,gear,1,30\nb,gear,1,30\n", "several files"),
    ],
)
def test_a_fault_in_csv_names_its_place(text, expected):
    assert expected in refusal(written(text))


def test_a_file_that_cannot_hold_a_plan_is_refused():
    assert refusal("missing.csv") == "missing.csv: no such file"
    assert "must be a .json, .csv or .xlsx file" in refusal(written("<html>", "report.html"))
