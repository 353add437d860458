import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from recovery_cli.cli.app import app

ROOT = Path(__file__).parents[3]
PLANT = """time_unit: day
recovery_cycles: 3
calendar: {days: [Mon-Fri], shifts: [06:00-22:00]}
defaults: {holding_cost: 0.1/day, price: 25}
products: parts.csv
lines: [{name: mill, cycle_time: 2}]
disruptions: [{product: gear, downtime: {samples: repairs.csv}}]
allow: move
"""
PARTS = """\
Name,Line,Demand (per day),Demand high,Production rate (per h),Setup cost,Unit cost,Price,Also on,Colour
gear,mill,400,+10%,100,50,10,30,"lathe, drill",red
worm,mill,200,,50,50,10,,,blue
"""


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.yaml").write_text(PLANT)
    Path("parts.csv").write_text(PARTS)
    Path("repairs.csv").write_text("Duration (h)\n4\n32\n8\n")


def run(*arguments):
    return CliRunner().invoke(app, ["check", *map(str, arguments)], env={"COLUMNS": "100"})


def words(text):
    return [line.split() for line in text.splitlines()]


def test_json_says_how_each_part_was_understood():
    result = run("plant.yaml", "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["status"], found["hours_a_day"]) == (0, "valid", 16)
    parts, repairs = found["tables"]
    assert {
        "column": "E",
        "title": "Production rate (per h)",
        "key": "production_rate",
        "unit": "per h",
    } in parts["columns"]
    assert (parts["ignored_columns"], repairs["rows"]) == (["Colour"], 3)
    taken = {d["key"]: (d["value"], d["source"], d["entries"]) for d in found["defaults"]}
    assert taken["price"] == ("25", "defaults", ["worm"])
    assert taken["backorder_cost"] == ("0", "built in", ["gear", "worm"])
    assert "unit_cost" not in taken
    mill, *spares = found["lines"]
    assert (mill["load"], mill["cycle_time"], mill["lots"]) == (0.5, 2, [800, 400])
    assert [(line["name"], line["also_makes"]) for line in spares] == [
        ("lathe", ["gear"]),
        ("drill", ["gear"]),
    ]
    assert [(r["key"], r["likely"], round(r["high"])) for r in found["ranges"]] == [
        ("products.gear.demand", 400, 440),
        ("disruptions.gear.downtime", 0.5, 2),
    ]


def test_the_tables_say_the_same():
    result = run("plant.yaml", "--set", "products.worm.demand=400")
    rows = words(result.stdout)
    assert ["E", "Production", "rate", "(per", "h)", "production_rate", "per", "h"] in rows
    assert ["price", "25", "defaults", "product", "worm"] in rows
    assert ["mill", "gear,", "worm", "75%", "2", "days,", "given", "800;", "800"] in rows
    assert 'Columns ignored: "Colour"' in " ".join(result.stdout.split())
    assert "Mon-Fri: 06:00-22:00" in result.stdout
    assert "the likely value is used" in result.stderr


def test_a_file_in_error_still_shows_its_tables():
    Path("parts.csv").write_text(PARTS.replace(",200,", ",lots,"))
    table, data = run("plant.yaml"), run("plant.yaml", "--format", "json")
    assert (table.exit_code, data.exit_code) == (2, 2)
    assert "Products from parts.csv" in table.stdout
    assert "error: parts.csv:3: products[worm].demand" in table.stderr
    found = json.loads(data.stdout)
    assert (found["status"], found["tables"][0]["rows"]) == ("invalid", 2)
    assert '"lots" is not a number' in found["message"]


def test_a_missing_table_is_reported_where_it_is_named():
    Path("repairs.csv").unlink()
    assert "error: plant.yaml:7: disruptions[gear].downtime.samples: repairs.csv" in run("plant.yaml").stderr


def test_a_long_list_is_cut_unless_all_is_asked_for():
    book = ROOT / "tests/run_cases/large-book-20.yaml"
    assert "8 more; --all shows them" in run(book).stdout
    assert "O20" in run(book, "--all").stdout


def test_a_name_cannot_steer_the_terminal():
    Path("parts.csv").write_text(PARTS.replace("Colour", "\x1b[31mColour"))
    result = run("plant.yaml")
    assert "Colour" in result.stdout
    assert "\x1b" not in result.stdout + result.stderr


@pytest.mark.parametrize("format", ["table", "json"])
def test_every_example_can_be_shown(format):
    for file in [*ROOT.glob("configs/**/*.yaml"), *ROOT.glob("tests/run_cases/tiny-*.yaml")]:
        assert run(file, "--format", format).exit_code == 0, file


def test_routings_and_what_they_wait_for_are_shown():
    file = ROOT / "configs/filling-plant.yaml"
    shown = " ".join(run(file).stdout.split())
    for text in ("2 h to 24 h", "3 on Mon-Fri 14:00-22:00", "PO-4471 comes Wed 2027-03-03 14:00"):
        assert text in shown
    # 54,000 good bottles of shampoo are still to be filled, and 98% come out good.
    assert "69,000 55,102" in shown
    data = json.loads(
        run(file, "--set", "products.lemon soap.steps.fill.tool=cap", "--format", "json").stdout
    )
    assert data["products"][0]["steps"][1]["uses"] == {"bottle 250": 1}
    assert data["tools"] == [{"name": "cap", "products": ["lemon soap"]}]
    assert data["trucks"][0]["weekly"] == ["Tue 18:00", "Thu 18:00"]
    assert data["other_disruptions"][0]["until"] == {"time": 40, "date": "2027-03-03T14:00:00"}
