import json
from pathlib import Path

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from recovery_cli.cli.app import app
from recovery_cli.reading.problem.loader import load, load_text


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(app, arguments)


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("arguments", [("--workbook",), ("problem.xlsx",), ("--orders",)])
def test_what_it_writes_reads_without_a_warning(arguments):
    run("init", *arguments)
    checked = run("check", "problem.yaml")
    assert (checked.exit_code, checked.stderr) == (0, "")


@pytest.mark.parametrize("arguments", [(), ("--orders", "--workbook")])
def test_what_it_writes_plans_as_it_is(arguments):
    assert "recovery plan problem.yaml" in run("init", *arguments).stdout
    planned = run("plan", "problem.yaml", "--format", "json")
    assert (planned.exit_code, planned.stderr) == (0, "")
    assert json.loads(planned.stdout)["loss"] > 0


def test_the_file_names_a_schema_that_lies_beside_it():
    run("init", "plant.yaml")
    schema = Path("plant.yaml").read_text().splitlines()[0].partition("$schema=")[2]
    assert "recovery_cycles" in json.loads(Path(schema).read_text())["properties"]


def test_the_workbook_holds_the_same_plant_and_edits_to_it_count():
    run("init", "plain.yaml")
    run("init", "my #1 plant.yaml", "--workbook")
    assert load("my #1 plant.yaml").products == load("plain.yaml").products
    workbook = load_workbook("my #1 plant.xlsx")
    workbook["Products"]["C2"] = 1100
    workbook.save("my #1 plant.xlsx")
    assert load("my #1 plant.yaml").products[0].demand == 1100


def test_one_workbook_holds_the_same_order_book_on_three_sheets():
    run("init", "plain.yaml", "--orders")
    run("init", "book.xlsx", "--orders")
    plain, book = load("plain.yaml"), load("book.yaml")
    assert load_workbook("book.xlsx").sheetnames == ["Products", "Orders", "Changeovers", "Guide"]
    assert (book.products, book.orders, book.changeovers) == (plain.products, plain.orders, plain.changeovers)
    assert (len(book.orders), len(book.allow), book.warnings) == (6, 5, ())
    assert book.inputs == ("book.yaml", "book.xlsx")


def test_the_commented_options_work_when_uncommented():
    starts = ("  # - ", "# limits", "# stopped_at", "# calendar", "#   ")
    lines = run("init", "-").stdout.splitlines()
    loaded = load_text("\n".join(line.replace("# ", "", line.startswith(starts)) for line in lines))
    assert loaded.later_stops and loaded.budget and loaded.clock.stopped_at.tzinfo
    assert files() == []


@pytest.mark.parametrize("taken", ["plant.yaml", "plant.xlsx"])
def test_it_never_overwrites(taken):
    Path(taken).write_text("mine")
    refused = run("init", "plant.yaml", "--workbook")
    assert refused.exit_code == 2
    assert f"{taken}: already exists" in refused.stderr
    assert (files(), Path(taken).read_text()) == ([taken], "mine")


@pytest.mark.parametrize("name", ["absent/plant.yaml", ".", "plant.csv"])
def test_a_name_that_cannot_be_used_leaves_nothing_behind(name):
    assert run("init", name, "--workbook").exit_code == 2
    assert files() == []


def test_the_shop_with_steps_is_the_same_in_a_workbook():
    run("init", "plain.yaml", "--steps")
    run("init", "book.xlsx", "--steps")
    plain, book = load("plain.yaml"), load("book.yaml")
    assert (book.products, book.orders) == (plain.products, plain.orders)
    assert [done.quantity for done in book.orders[0].done] == [120, 40, 0, 0]
    assert book.warnings == plain.warnings == ()
