"""The workbook and the Gantt chart. `tests/cli/planner.py` works out the plant's figures."""

from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.cli.planner import IDEAL_PROFIT, LOSS, product, run, write_shop

TWO_STOPS = [{"product": "gear", "downtime": 10}, {"at": 1004, "line": "gear", "downtime": 10}]


def workbook(file):
    run("plan", file, "--output", "plan.xlsx")
    return openpyxl.load_workbook("plan.xlsx")


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def chart_texts(file):
    run("plan", file, "--output", "chart.svg")
    return [element.text for element in ElementTree.parse("chart.svg").findall(".//{*}text")]


def test_the_workbook_holds_real_numbers_and_the_plants_own_clock_times():
    book = workbook(write_shop(stopped_at="2026-12-21 09:00", calendar={"timezone": "Asia/Tokyo"}))
    summary, schedule = dict(book["Summary"].values), records(book["Schedule"])

    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["Summary", "Lots", "Schedule", "Costs", "Limits"]
    assert (summary["loss"], summary["stopped at"]) == (pytest.approx(LOSS), datetime(2026, 12, 21, 9))
    assert [cell.value for cell in book["Lots"][2]][:8] == ["gear", "gear", 80, 0, 40, 80, 80, 40]
    assert [(job["quantity"], job["delay"]) for job in schedule] == [(40, 6), (80, 4), (80, 2)]
    assert (schedule[0]["starts_at"], schedule[0]["ends_at"]) == (
        datetime(2026, 12, 21, 19),
        datetime(2026, 12, 21, 23),
    )
    assert list(book["Costs"].values)[-1][1:] == pytest.approx((IDEAL_PROFIT, IDEAL_PROFIT - LOSS, -LOSS))


def test_the_workbook_marks_lots_and_names_its_time_unit():
    book = workbook(write_shop(product(), product("cog"), disruptions=TWO_STOPS[:1]))
    cut, late, untouched = (book["Lots"][place].fill for place in ("E2", "F2", "F3"))

    assert len({cut.fgColor.rgb, late.fgColor.rgb, untouched.fgColor.rgb}) == 3
    assert untouched.fill_type is None
    assert '"hours"' in book["Schedule"][2][-1].number_format


def test_the_workbook_lists_later_stops():
    book = workbook(write_shop(disruptions=TWO_STOPS))
    stops = records(book["Stops"])

    assert [stop["at"] for stop in stops] == [0, 1004]
    assert sum(stop["added loss"] for stop in stops) == pytest.approx(
        dict(book["Summary"].values)["total loss"]
    )


def test_the_chart_shows_the_stop_setups_and_cut_and_late_lots():
    texts = chart_texts(write_shop(product(line="hobber", setup_time=0.5)))

    assert {"hobber", "ideal", "plan", "10 h", "gear 80", "Working hours since the stop"} <= set(texts)
    assert {"stop", "setup", "cut short", "late", "back on schedule"} <= set(texts)


def test_the_chart_of_a_later_stop_shows_when_it_came_and_what_was_made():
    assert {"last stop", "made already"} <= set(chart_texts(write_shop(disruptions=TWO_STOPS)))


def test_the_chart_of_a_large_plant_says_what_it_leaves_out():
    """Idle time wins back a stop of 10 hours in five cycles, so the sixth is the first on time."""
    products = [product(f"part-{number}") for number in range(30)]
    stops = [{"product": f"part-{number}", "downtime": 10 if number >= 22 else 1} for number in range(30)]
    texts = chart_texts(write_shop(*products, recovery_cycles=20, disruptions=stops))

    assert {text for text in texts if text.startswith("part-") and " " not in text} == {
        f"part-{n}" for n in range(22, 30)
    }
    assert any("8 of 30 lines hit hardest and the first 6 of 20 cycles" in text for text in texts)


def test_a_png_warns_of_a_character_that_no_font_has():
    result = run("plan", write_shop(product("gear \U000f1234")), "--output", "chart.png")

    assert Path("chart.png").read_bytes().startswith(b"\x89PNG")
    assert "no installed font has" in result.stderr
