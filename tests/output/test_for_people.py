"""What the planner, each line and the sales desk get. The press makes 10 bolts an hour, 10 hours a day."""

import io
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from recovery_cli import evaluate, plan, risk
from recovery_cli.output.formats.exports import export
from recovery_cli.output.risk.data import risk_document
from recovery_cli.output.risk.tables import risk_blocks
from recovery_cli.output.terminal.render import render
from recovery_cli.output.terminal.screen import Screen
from tests.output.shown import FIGURES, WEEKDAYS, book, chart_texts, loaded, result_of, scored, words


def sheets(result):
    workbook = openpyxl.load_workbook(io.BytesIO(export(result, ".xlsx")))
    return {sheet.title: list(sheet.values) for sheet in workbook}


def paint(downtime):
    """The listed order changes colour at every order, so any other saves setups of 400."""
    figures = {**FIGURES, "line": "filler", "production_rate": 100, "setup_cost": 400}
    orders = [
        {"name": f"A{n}", "product": "wg"[n % 2], "quantity": 500, "due": 6 * n, "customer": f"Shop {n}"}
        for n in (1, 2, 3, 4)
    ]
    stops = [{"line": "filler", "downtime": downtime}]
    products = [{"name": name, **figures} for name in "wg"]
    return loaded(products=products, orders=orders, disruptions=stops, allow=["reorder"])


def test_the_headline_leads_with_late_orders_and_does_not_boast_above_them():
    text = words(plan(paint(12)))

    assert text.startswith(
        "Shop: 4 of 4 orders are late. The worst is A2 for Shop 2, 22 h late. This plan earns"
    )
    assert "so the stop costs about $195.00" in text
    assert "than the ideal" not in text
    assert "beat the ideal" not in text


def test_risk_calls_a_gain_a_gain():
    study = risk(paint({"low": 8, "likely": 12, "high": 20}), draws=10)
    text = " ".join(render(risk_blocks(study), Screen()).split())

    assert "Expect to gain $" in text
    assert "gains at least $" in text
    assert "lose -" not in text
    assert "loss -" not in text


def test_risk_gives_each_order_its_chance_and_a_date_that_holds():
    """A ends 4 h after the repair, and is due at hour 11. Three of the ten repairs take over 7 h."""
    problem = book(("A", 40, "11 h"), ("B", 10, "90 h"), downtime={"samples": list(range(1, 11))}, **WEEKDAYS)
    first, second = risk_document(risk(problem))["orders"]

    assert (first["chance_late"], second["chance_late"]) == pytest.approx((0.3, 0))
    assert (first["p90"], first["p90_at"]) == (pytest.approx(13), "2027-03-08T09:00:00")


def day(dues, downtime, **keys):
    """Each order takes 10 h."""
    orders = [
        {"name": name, "product": "bolt", "quantity": 100, "due": f"2027-03-{due}", "customer": f"{name} Ltd"}
        for name, due in dues.items()
    ]
    return loaded(
        products=[{"name": "bolt", "line": "press", **FIGURES, "setup_time": 0}],
        orders=orders,
        disruptions=[{"line": "press", "downtime": downtime}] if downtime else [],
        **WEEKDAYS,
        **keys,
    )


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_sales_is_told_what_is_news_since_the_issued_plan(suffix):
    """The orders end on Fri 5, Mon 8 and Tue 9, and a working day later after the stop."""
    dues = {"A": "05", "B": "05", "C": "12"}
    for name, downtime in (("before", 0), ("after", 10)):
        Path(name + suffix).write_bytes(export(plan(day(dues, downtime)), suffix))
    worse = plan(day(dues | {"D": "08"}, 10, since=f"before{suffix}"))
    rows = sheets(worse)["Whom to call"][1:]

    assert [row[:4] for row in rows] == [
        ("A Ltd", "A", "bolt", "now late"),
        ("B Ltd", "B", "bolt", "later"),
        ("D Ltd", "D", "bolt", "new, and late"),
    ]
    assert rows[0][5:7] == (datetime(2027, 3, 5, 16), datetime(2027, 3, 8, 16))
    assert "new order" in sheets(worse)["Line press"][-1][-1]
    assert "No bad news for any customer" in words(plan(day(dues, 10, since=f"after{suffix}")))
    assert "In full and on time again" in words(plan(day(dues, 0, since=f"after{suffix}")))


def test_each_line_has_a_sheet_and_a_page_whatever_its_name():
    lines = ["a/b", "a:b", "Schedule", "x" * 40]
    problem = loaded(
        products=[{"name": f"p{n}", "line": line, **FIGURES} for n, line in enumerate(lines)],
        orders=[{"name": f"A{n}", "product": f"p{n}", "quantity": 10, "due": 1.5} for n in range(4)],
    )
    result = plan(problem)
    Path("plan.xlsx").write_bytes(export(result, ".xlsx"))
    found = sheets(result)

    assert [title for title in found if title.startswith("Line")] == [
        "Line a-b",
        "Line a-b (2)",
        "Line Schedule",
        "Line " + "x" * 26,
    ]
    assert found["Line a-b"][1] == ("A0", "p0", 10, 0, 1, 2, "ships 30 min late")
    assert not any("_" in heading for heading in found["Schedule"][0])
    assert evaluate(problem, "plan.xlsx").profit == result.profit
    assert export(result, ".html").count(b'<section class="short page">') == 4


def test_the_chart_marks_when_orders_are_due():
    problem = book(("A", 40, 2))

    assert {"due", "A"} <= {*chart_texts(result_of(problem, scored(problem, press=[("A", 40)])))}


def test_notes_on_tables_come_last_in_the_report():
    Path("orders.csv").write_text("order,product,quantity,due,shade\nA,bolt,10,5,red\n")
    problem = loaded(products=[{"name": "bolt", **FIGURES}], orders="orders.csv")
    result = plan(problem)
    page = export(replace(result, warnings=(*result.warnings, "mind the gap")), ".html").decode()

    assert page.index("mind the gap") < page.index('id="schedule"') < page.index("extra columns are ignored")
