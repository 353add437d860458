"""A planner changes the order, lines, quantities or shifts of a saved plan."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from recovery_cli import InputError
from tests.saved_works import (
    BOOK,
    BOOK_RUNS,
    WHEEL,
    WHEEL_RUNS,
    book_result,
    plant,
    read_back,
    result_of,
    save,
    wheel_result,
)

KINDS = ("json", "csv", "xlsx")
A, B, C, D = BOOK_RUNS
FIRST_BOLTS, NUTS, MORE_BOLTS, MOVED = WHEEL_RUNS


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def edited(result, kind, edit):
    return read_back(save(result, kind, edit), result.problem)


def of_runs(kind, edit):
    """Lets one edit of a list of dicts act on the schedule of any kind of file."""

    def in_a_sheet(book):
        sheet = book["Schedule"]
        headings, *values = sheet.values
        edit(rows := [dict(zip(headings, row, strict=True)) for row in values])
        sheet.delete_rows(2, len(values))
        for number, row in enumerate(rows, 2):
            for column, heading in enumerate(headings, 1):
                sheet.cell(number, column, row.get(heading))

    return {"json": lambda document: edit(document["schedule"]), "csv": edit, "xlsx": in_a_sheet}[kind]


def cells(**sheets):
    def edit(book):
        for sheet, values in sheets.items():
            for place, value in values.items():
                book[sheet][place] = value

    return edit


def refusal(result, kind, edit):
    with pytest.raises(InputError) as raised:
        edited(result, kind, edit)
    assert all(diagnostic.file == f"plan.{kind}" for diagnostic in raised.value.diagnostics)
    return str(raised.value)


def typed(text, problem, name="plan.csv"):
    Path(name).write_text(text)
    return read_back(name, problem)


@pytest.mark.parametrize("kind", KINDS)
def test_an_untouched_plan_comes_back_whole_and_without_a_word(kind):
    assert edited(book_result(), kind, None) == (BOOK_RUNS, ["Sat", "Sun"], "")
    assert edited(wheel_result(), kind, None) == (WHEEL_RUNS, [12], "")


@pytest.mark.parametrize("kind", KINDS)
def test_a_schedule_without_runs_is_scored_with_a_warning(kind):
    runs, _, warnings = edited(result_of(plant(WHEEL), []), kind, None)

    assert (runs, "a plan that makes nothing" in warnings) == ([], True)


EDITS = {
    "reorder": (lambda rows: rows[3].update(position=1.5), [A, D, B, C]),
    "move": (lambda rows: rows[2].update(line="spare"), [A, B, D, ("spare", "C", 30)]),
    "resize": (lambda rows: rows[3].update(quantity=50), [A, B, C, ("press", "D", 50)]),
    "delete": (lambda rows: rows.pop(1), [A, C, D]),
    "add": (
        lambda rows: rows.insert(2, {"line": "press", "order": "D", "quantity": 20, "position": 2.5}),
        [A, B, ("press", "D", 20), C, D],
    ),
    "add without a position or line": (
        lambda rows: rows.insert(1, {"order": "D", "quantity": 20}),
        [A, ("press", "D", 20), B, C, D],
    ),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", EDITS)
def test_an_ordinary_edit_of_an_order_book_is_scored(name, kind):
    edit, expected = EDITS[name]

    assert edited(book_result(), kind, of_runs(kind, edit))[:2] == (expected, ["Sat", "Sun"])


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_whose_line_alone_was_edited_goes_before_the_one_that_has_its_position(kind):
    result = result_of(plant(BOOK), [B, D, ("spare", "A", 40), ("spare", "C", 30)])
    runs, _, warnings = edited(result, kind, of_runs(kind, lambda rows: rows[3].update(line="press")))

    assert runs == [B, C, D, ("spare", "A", 40)]
    assert 'keeps position 2 on its new line "press"' in warnings


@pytest.mark.parametrize("kind", KINDS)
def test_rows_of_a_rotation_may_be_deleted_added_and_resized_at_once(kind):
    def edit(rows):
        rows[0].update(quantity=20)
        rows[1] = {"line": "press", "product": "nut", "cycle": 1, "quantity": 30, "position": 2}

    runs, _, warnings = edited(wheel_result(), kind, of_runs(kind, edit))

    assert runs == [("press", "bolt 1", 20), ("press", "nut 1", 30), MORE_BOLTS, MOVED]
    assert warnings.count("the one that was edited") == (0 if kind == "csv" else 3)


@pytest.mark.parametrize("kind", KINDS)
def test_positions_decide_over_rows_and_the_planner_is_told(kind):
    runs, _, warnings = edited(book_result(), kind, of_runs(kind, lambda rows: rows.insert(0, rows.pop(2))))

    assert runs == BOOK_RUNS
    assert 'the rows of "press" do not stand in the order of their positions' in warnings


@pytest.mark.parametrize(
    ("lots", "expected", "note"),
    [
        ({"F3": 35}, [FIRST_BOLTS, ("press", "nut 2", 35), MORE_BOLTS, MOVED], "scoring Lots!F3"),
        ({"E2": 30}, [FIRST_BOLTS, NUTS, ("press", "bolt 1", 5), MOVED], "which leaves 25 and 5"),
        ({"E2": 20}, [("press", "bolt 1", 20), NUTS, MOVED], "which leaves 20"),
        (
            {"E3": 10},
            [FIRST_BOLTS, ("press", "nut 1", 10), NUTS, MORE_BOLTS, MOVED],
            'after cycle 1 of "bolt"',
        ),
        ({"B2": "spare"}, WHEEL_RUNS, "Lots!B2: this line is not read"),
    ],
)
def test_an_edited_total_changes_its_runs(lots, expected, note):
    runs, _, warnings = edited(wheel_result(), "xlsx", cells(Lots=lots))

    assert runs == expected
    assert note in warnings


def test_two_different_edits_of_one_lot_are_a_contradiction():
    message = refusal(wheel_result(), "xlsx", cells(Lots={"E2": 30}, Schedule={"D2": 20}))

    assert "Lots!E2 says 30, Schedule!D2 and Schedule!D4 add up to 35; both were edited" in message


def test_a_products_total_does_not_say_which_order_gets_it():
    message = refusal(book_result(), "json", lambda document: document["products"][0].update(lots=[60]))

    assert 'products[0].lots[0]: "bolt" has several orders' in message


def test_of_a_sheet_and_its_copy_the_edited_one_counts():
    def copied(**values):
        def edit(book):
            copy = book.copy_worksheet(book["Schedule"])
            for place, value in values.items():
                copy[place] = value

        return edit

    assert edited(wheel_result(), "xlsx", copied())[0] == WHEEL_RUNS
    assert edited(wheel_result(), "xlsx", copied(D3=35))[0][1] == ("press", "nut 2", 35)
    assert "hold different schedules" in refusal(wheel_result(), "xlsx", copied(E2=2.5))


@pytest.mark.parametrize(
    ("kind", "edit", "expected"),
    [
        ("xlsx", cells(Overtime={"B2": "No"}), ["Sun"]),
        ("xlsx", cells(Overtime={"B2": None, "B3": None}), []),
        ("xlsx", lambda book: book["Overtime"].delete_rows(3), ["Sat"]),
        ("xlsx", lambda book: book.remove(book["Overtime"]), []),
        ("xlsx", cells(Overtime={"B3": "no", "C2": datetime(2027, 1, 10, 8)}), ["Sun"]),
        ("csv", lambda rows: rows.pop(4), ["Sun"]),
        ("json", lambda document: document["overtime"].pop(0), ["Sun"]),
        ("json", lambda document: document.update(overtime=[{"line": "press", "at": 4}] * 2), ["Sat", "Sun"]),
    ],
)
def test_shifts_may_be_dropped_or_changed(kind, edit, expected):
    assert edited(book_result(), kind, edit)[1] == expected


def test_shifts_may_be_added():
    by_date = {"line": "press", "kind": "overtime", "starts_at": "10 Jan 2027 08:00"}

    assert edited(wheel_result(), "xlsx", cells(Overtime={"B3": "yes"}))[1] == [12, 30]
    assert edited(result_of(plant(BOOK), BOOK_RUNS), "csv", lambda rows: rows.append(by_date))[1] == ["Sun"]


def test_a_shift_is_worked_whole_whatever_its_row_says():
    _, shifts, warnings = edited(
        wheel_result(), "json", lambda document: document["overtime"][0].update(at=30)
    )

    assert shifts == [30]
    assert "overtime[0].length: a shift is worked whole, so its 2 h are scored" in warnings


def test_an_at_that_two_shifts_share_is_pointed_out():
    edit = lambda document: document.update(overtime=[{"line": "press", "at": 4}])  # noqa: E731

    assert "several shifts have this at; scoring the first" in edited(book_result(), "json", edit)[2]


@pytest.mark.parametrize(
    ("result", "values", "expected"),
    [
        (book_result, {"A2": "pres"}, 'Schedule!A2: the problem has no line "pres"; did you mean "press"?'),
        (book_result, {"A3": "spare"}, 'Schedule!A3: "spare" cannot make "nut", which runs on "press"'),
        (book_result, {"C2": "Z"}, 'Schedule!C2: the problem has no open order "Z"'),
        (book_result, {"C2": None}, "Schedule!C2: the order's name is empty"),
        (book_result, {"B2": "nut"}, 'Schedule!B2: order "A" is for "bolt", not "nut"'),
        (
            book_result,
            {"E4": 1},
            'Schedule!E4: position 1 on "press" is given twice; it is also at Schedule!E2',
        ),
        (book_result, {"E4": "last"}, 'Schedule!E4: "last" is not a number'),
        (book_result, {"C1": "job"}, "Schedule: the headings order and quantity are missing"),
        (wheel_result, {"C2": 3}, "Schedule!C2: there is no cycle 3"),
        (wheel_result, {"B2": None}, "Schedule!B2: the product's name is empty"),
    ],
)
def test_a_fault_in_a_schedule_names_its_cell(result, values, expected):
    assert expected in refusal(result(), "xlsx", cells(Schedule=values))


@pytest.mark.parametrize(
    ("kind", "edit", "expected"),
    [
        (
            "xlsx",
            cells(Overtime={"C2": 13}),
            'Overtime!C2: an extra shift on "press" at 13 is not on offer; it has',
        ),
        ("xlsx", cells(Overtime={"B2": "maybe"}), 'Overtime!B2: expected yes or no, not "maybe"'),
        ("xlsx", cells(Overtime={"A1": "machine"}), "Overtime: the headings line, worked"),
        (
            "csv",
            lambda rows: rows[4].update(line="spare"),
            'cell P6: an extra shift on "spare" at 12 is not on',
        ),
        ("csv", lambda rows: rows.append(rows[4]), "cell P7: this extra shift is given twice"),
        ("csv", lambda rows: rows[4].update(kind="shift"), 'cell O6: expected run or overtime, not "shift"'),
        (
            "json",
            lambda document: document["overtime"][0].pop("at"),
            "overtime[0].at: an extra shift needs at",
        ),
    ],
)
def test_a_fault_in_the_shifts_names_its_place(kind, edit, expected):
    assert expected in refusal(wheel_result(), kind, edit)


def test_without_positions_the_plan_is_in_the_listed_order():
    runs, _, warnings = typed("order,quantity\nD,30\nA,40\nB,20\n", plant(BOOK))

    assert runs == [A, B, D]
    assert "in the listed order, not in that of the rows" in warnings
    assert 'no row names order "C"; scored as skipped' in warnings


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "press,A,20\npress,B,20\npress,A,20\n",
            'cell C4: order "A" is given twice; it is also at cell C2; to split',
        ),
        (
            "spare,A,40\n",
            'cell A2: order "A" belongs on "press"; to move it to "spare", give every run a position',
        ),
    ],
)
def test_without_positions_no_job_may_be_split_or_moved(rows, expected):
    with pytest.raises(InputError, match=expected):
        typed(f"line,order,quantity\n{rows}", plant(BOOK))


def test_a_bare_json_may_skip_everything():
    assert typed(json.dumps({"schedule": [], "overtime": []}), plant(BOOK), "plan.json")[:2] == ([], [])


@pytest.mark.parametrize("shown", ["4.00638E+12", "4,00638E+12", "4006380000000"])
def test_a_code_that_a_spreadsheet_shortened_is_recognised(shown):
    codes = ["4006381333931", "4006381333948"]
    problem = plant(BOOK, orders=[{"name": code, "product": "bolt", "quantity": 5} for code in codes])

    with pytest.raises(
        InputError, match=r"cell A2: .* looks like the code .* which a spreadsheet has shortened"
    ):
        typed(f"order;quantity;position\n{shown};5;1\n{shown};5;2\n", problem)


def test_a_shortened_code_is_not_taken_for_another_that_it_equals():
    codes = ["4006380000000", "4006381333948"]
    problem = plant(BOOK, orders=[{"name": code, "product": "bolt", "quantity": 5} for code in codes])

    assert typed('order,quantity,position\n"=""4006381333948""",5,1\n', problem)[0] == [
        ("press", codes[1], 5)
    ]
    with pytest.raises(InputError, match="shortened"):
        typed("order,quantity,position\n4.00638E+12,5,1\n", problem)


@pytest.mark.parametrize("kind", KINDS)
def test_other_set_options_are_pointed_out(kind):
    options = ("change_cost=3", "name=Joe's shop")
    path = save(result_of(plant(WHEEL, *options), WHEEL_RUNS), kind)

    assert read_back(path, plant(WHEEL, *options[::-1]))[2] == ""
    assert "was saved with --set change_cost=3 --set " in read_back(path, plant(WHEEL))[2]
    path = save(wheel_result(), kind)
    with pytest.raises(
        InputError, match="saved with no --set option, but is scored with --set recovery_cycles=1"
    ):
        read_back(path, plant(WHEEL, "recovery_cycles=1"))
