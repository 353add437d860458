"""Runs, shifts, stores and orders in JSON, CSV and the workbook. `tests/saved_works.py` works them out."""

import csv
import io
import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from recovery_cli.model.run_moments import run_moments
from recovery_cli.output.formats.exports import export
from recovery_cli.output.formats.workbook.worksheet import Book, SheetColumn
from recovery_cli.output.order_columns import stop_blame
from recovery_cli.planning.result import Action, Blame, Explanation, LeverSaving
from recovery_cli.reading.files.spreadsheet import parse_sheets
from tests.saved_works import (
    BOOK,
    BOOK_RUNS,
    WHEEL,
    book_result,
    plant,
    records,
    result_of,
    save,
    wheel_result,
)

ACTIONS = (Action("skip", "press", "Skip nut's first lot"), Action("move", "press", "=Move it", None, True))
SAVINGS = Explanation((), (), None, (LeverSaving("skip", 12.5, True), LeverSaving("move", 3.0, False)))


def document(result):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(export(result, ".json"), parse_constant=refuse)


def clock_times(result):
    moments = run_moments(result.problem, result.evaluation)
    return [f"{run.starts_at:%a %H:%M} {run.ends_at:%a %H:%M}" for run in moments]


def with_causes():
    """The stop adds an hour to B's lateness, and is why D is late and short."""
    result = book_result()
    place = result.evaluation.jobs.name.tolist().index
    blame = {place("B"): Blame("anyway", "partly", 1.0), place("D"): Blame("stop", "yes", 1.0)}
    return replace(result, without_stop=result.evaluation, blame=blame)


def test_runs_have_their_clock_times_inside_two_shifts_of_one_weekend():
    expected = ["Fri 12:00 Sat 08:00", "Sat 08:00 Sat 10:00", "Sun 08:00 Sun 11:00", "Sun 11:00 Mon 08:00"]

    assert clock_times(book_result()) == expected


def test_a_shift_before_the_repair_holds_no_run():
    problem = plant(BOOK, disruptions=[{"line": "press", "until": "2027-01-09 18:00"}])

    assert clock_times(result_of(problem, BOOK_RUNS, (4, 4)))[:2] == [
        "Sun 08:00 Sun 12:00",
        "Mon 06:00 Mon 08:00",
    ]


def test_a_shift_on_the_night_that_the_clocks_change_counts_real_hours():
    shift = {"when": "2027-03-27 23:00-06:00", "cost": 1}
    orders = [{"name": "A", "product": "bolt", "quantity": 60}]
    problem = plant(
        BOOK, stopped_at="2027-03-26 10:00", orders=orders, lines=[{"name": "press", "overtime": [shift]}]
    )

    assert clock_times(result_of(problem, [("press", "A", 60)], (4,))) == ["Fri 12:00 Sun 04:00"]


def test_a_shift_without_a_date_follows_straight_on_from_working_hours():
    problem = plant(BOOK, lines=[{"name": "press", "overtime": [{"at": 4, "length": 3, "cost": 1}]}])

    assert clock_times(result_of(problem, BOOK_RUNS, (4,)))[:2] == [
        "Fri 12:00 Fri 16:00",
        "Fri 16:00 Mon 07:00",
    ]


def test_json_of_a_rotation():
    """The store's 10 bolts last 5 hours, and the press is down for 10."""
    data = document(wheel_result(actions=ACTIONS, explanation=SAVINGS, levers=("skip", "move")))
    bolt, nut = data["products"]

    assert [
        [row[key] for key in ("line", "position", "product", "cycle", "quantity")] for row in data["schedule"]
    ] == [
        ["press", 1, "bolt", 1, 25],
        ["press", 2, "nut", 2, 40],
        ["press", 3, "bolt", 1, 15],
        ["spare", 1, "bolt", 2, 40],
    ]
    assert data["overtime"] == [
        {"line": "press", "at": 12, "length": 4, "cost": 7, "starts_at": None, "ends_at": None}
    ]
    assert (bolt["lots"], nut["lots"], bolt["runs_out"], "runs_out" in nut) == ([40, 40], [0, 40], 5, False)
    assert data["costs"]["overtime"] == 7
    assert data["actions"][1] == {
        "kind": "move",
        "line": "press",
        "text": "=Move it",
        "even_without_stop": True,
    }
    assert data["explanation"]["levers"][0] == {"lever": "skip", "saving": 12.5, "proven": True}
    assert (data["levers"], data["orders"]) == (["skip", "move"], [])
    assert data["lines"][0]["closed"] == [{"at": 14, "length": 1}]


def test_json_of_an_order_book():
    data = document(with_causes())
    keys = ("name", "product", "quantity", "made", "lost_units", "delay", "caused_by_stop")

    assert [[order[key] for key in keys] for order in data["orders"]] == [
        ["A", "bolt", 40, 40, 0, 0, None],
        ["B", "nut", 20, 20, 0, 2, "partly"],
        ["C", "bolt", 30, 30, 0, 0, None],
        ["D", "nut", 50, 30, 20, 1, "yes"],
    ]
    assert [order["due_at"] for order in data["orders"][:2]] == ["2027-01-09", "2027-01-08T12:00:00+01:00"]
    assert [row["order"] for row in data["schedule"]] == list("ABCD")
    assert data["overtime"][1]["starts_at"] == "2027-01-10T08:00:00+01:00"


def test_an_order_without_a_run_has_no_date():
    order = document(result_of(plant(BOOK), BOOK_RUNS[1:]))["orders"][0]

    assert (order["made"], order["end"], order["ends_at"]) == (0, None, None)


def test_the_stop_is_blamed_only_on_evidence():
    result = book_result()
    unstopped = result_of(plant(BOOK, disruptions=[]), BOOK_RUNS)

    assert stop_blame(result, result.evaluation) == [None] * 4
    assert stop_blame(with_causes(), result.evaluation) == [None, "partly", None, "yes"]
    assert set(stop_blame(unstopped, unstopped.evaluation)) == {None, "no"}


def test_csv_lists_shifts_after_the_runs_and_only_if_they_are_worked():
    def rows(result):
        return list(csv.DictReader(export(result, ".csv").decode().splitlines()))

    worked = rows(book_result())

    assert [row["kind"] for row in worked] == ["run"] * 4 + ["overtime"] * 2
    assert [worked[4][key] for key in ("line", "at", "length", "cost", "starts_at", "quantity")] == [
        *("press", "4.0", "4.0", "7.0", "2027-01-09T06:00:00+01:00", "")
    ]
    assert [row["order"] for row in rows(result_of(plant(BOOK), BOOK_RUNS))] == list("ABCD")


def test_the_sheet_for_the_sales_desk_has_dates_and_no_money():
    book = openpyxl.load_workbook(save(with_causes(), "xlsx"))
    headings, *rows = book["Orders"].values

    assert ", ".join(headings) == (
        "order, product, quantity, status, due date, new date, late by, short by, caused by the stop"
    )
    assert rows == [
        ("B", "nut", 20, "late", datetime(2027, 1, 8, 12), datetime(2027, 1, 9, 10), 2, None, "partly"),
        ("D", "nut", 50, "late and short", datetime(2027, 1, 11, 7), datetime(2027, 1, 11, 8), 1, 20, "yes"),
        ("A", "bolt", 40, "on time", datetime(2027, 1, 9), datetime(2027, 1, 9, 8), None, None, None),
        ("C", "bolt", 30, "on time", datetime(2027, 1, 12, 6), datetime(2027, 1, 10, 11), None, None, None),
    ]


def test_the_workbook_shows_things_to_do_runs_shifts_closures_and_stores():
    book = openpyxl.load_workbook(save(wheel_result(actions=ACTIONS, explanation=SAVINGS), "xlsx"))
    summary = dict(book["Summary"].values)

    assert [row["what to do"] for row in records(book["To do"])] == ["Skip nut's first lot", "=Move it"]
    assert book["To do"]["B3"].data_type == "s"
    assert [row["note"] for row in records(book["Schedule"])] == [
        *("part 1 of 2; uses an extra shift", None, "part 2 of 2", "moved from press")
    ]
    assert [(row["at"], row["worked"]) for row in records(book["Overtime"])] == [(12, "yes"), (30, "no")]
    assert list(book["Closures"].values)[1:] == [("press", 14, 15, 1)]
    assert list(book["Stock"].values)[1][:3] == ("bolt", 10, 5)
    assert (summary["skip saves"], summary["move saves at most"]) == (12.5, 3)


@pytest.mark.parametrize("kind", [".json", ".csv", ".xlsx"])
def test_a_plan_without_any_run_is_written(kind):
    assert export(result_of(plant(WHEEL), []), kind)


def test_any_text_comes_back_from_a_sheet_as_it_was():
    texts = ["<r><t>a</t></r>", "<r>&</r>", "a\rb", "a_x000D_b", "=1+1", "{=A1}", "http://a.example", "007"]
    book = Book()
    book.add_sheet("Sheet", [SheetColumn("text")], [[text] for text in texts])
    [sheet] = parse_sheets(book.content(), "book.xlsx")

    assert [" ".join(cells[0].split()) for _, cells in sheet.rows()][1:] == [
        " ".join(t.split()) for t in texts
    ]


def test_no_text_becomes_a_formula_or_a_link():
    texts = ["=1+1", "{=A1}", "http://a.example", "mailto:a@a.example", "internal:Sheet!A1", "1.5"]
    book = Book()
    book.add_sheet("Sheet", [SheetColumn(text) for text in texts], [texts])
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(book.content())).active for cell in row]

    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (t, "s", None) for t in texts * 2
    ]
