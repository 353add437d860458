"""The workbook. `tests/cli/planner.py` works out the plant's figures."""

from datetime import datetime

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


def test_the_workbook_holds_real_numbers_and_the_plants_own_clock_times():
    book = workbook(write_shop(stopped_at="2026-12-21 09:00", calendar={"timezone": "Asia/Tokyo"}))
    summary, schedule = dict(book["Summary"].values), records(book["Schedule"])

    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["Summary", "Lots", "Schedule", "Costs", "Limits"]
    assert (summary["loss"], summary["stopped at"]) == (pytest.approx(LOSS), datetime(2026, 12, 21, 9))
    assert [cell.value for cell in book["Lots"][2]][:8] == ["gear", "gear", 80, 0, 40, 80, 80, 40]
    assert [(job["quantity"], job["delay"]) for job in schedule] == [(40, 6), (80, 4), (80, 2)]
    assert (schedule[0]["starts at"], schedule[0]["ends at"]) == (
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
