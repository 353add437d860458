"""A name stays text, exactly as typed, wherever it goes."""

import csv
import html
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.cli.planner import flat, product, run, run_json, write_shop

FORMULAS = ["=1+1", "+1", "-A1", "@SUM(A1)", "'=1+1"]
MARKUP = ["<b>x</b>", "gear [m8]", "[/unit]", "A:100:B", "$x^2$", "{{ 7 * 7 }}", "{size}", "&amp;"]
OTHERS = ["007", "7", "1.10", "NO", "#N/A", "total", "Ø12", "齿轮", 'a, "b"; c', "a_x0041_b", "_hidden"]
NAMES = FORMULAS + MARKUP + OTHERS


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Each product has a lot of its own size, so that no two can be mixed up unnoticed."""
    folder = tmp_path_factory.mktemp("names")
    products = [product(name, lot_size=80 + index) for index, name in enumerate(NAMES)]
    write_shop(*products, file=folder / "shop.yaml", name="<i>[red]=Shop")
    outputs = [f"--output={folder}/plan.{kind}" for kind in ("json", "csv", "xlsx", "html")]
    result = run("plan", folder / "shop.yaml", "--all", *outputs)
    assert result.exit_code == 0
    (folder / "terminal.txt").write_text(result.stdout, encoding="utf-8")
    return folder


def test_in_the_terminal(saved):
    text = flat((saved / "terminal.txt").read_text(encoding="utf-8"))

    assert text.startswith("<i>[red]=Shop: ")
    for index, name in enumerate(NAMES):
        assert f" {name} {80 + index} " in text


def test_in_csv_a_formula_gets_an_apostrophe(saved):
    with (saved / "plan.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["cycle"] == "1"]

    expected = [f"'{name}" for name in FORMULAS] + MARKUP + OTHERS
    assert [row["product"] for row in rows] == [row["line"] for row in rows] == expected
    assert (saved / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_in_the_workbook(saved):
    book = openpyxl.load_workbook(saved / "plan.xlsx")

    assert [cell.value for cell in book["Lots"]["A"][1:]] == NAMES
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} <= {"s", "n", "inlineStr"}


def test_in_the_report(saved):
    page = (saved / "plan.html").read_text(encoding="utf-8")

    assert "<b>" not in page
    assert "<i>" not in page
    for name in NAMES:
        assert f">{name}</td>" in html.unescape(page)


@pytest.mark.parametrize("line", [None, "press"], ids=["as lines", "in the legend"])
def test_in_the_chart(line):
    names = ["=1+1", "<b>x</b>", "$x^2$", "$\\oops$", "齿轮", "_hidden"]
    products = [
        product(name, line=line, demand=1, lot_size=None, setup_cost=9, holding_cost=1) for name in names
    ]
    run("plan", write_shop(*products, disruptions=[]), "--output", "chart.svg")
    texts = {"".join(element.itertext()) for element in ElementTree.parse(Path("chart.svg")).iter()}

    assert texts >= set(names)


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_when_read_back(saved, kind):
    document = run_json("evaluate", saved / "shop.yaml", saved / f"plan.{kind}")

    assert [row["name"] for row in document["products"]] == NAMES
    assert document["products"] == document["best"]["products"]
    assert not [warning for warning in document["warnings"] if "plan." in warning]
