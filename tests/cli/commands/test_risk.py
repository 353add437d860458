"""`recovery risk` on the plants of tests/studies/risk/plants.py."""

import csv
import json
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from tests.cli.planner import files_here, flat, product, run, run_json
from tests.studies.risk.plants import gears_text, one_order_text, triangle

MOVE = "Move O1 from main to spare"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(text):
    Path("plant.yaml").write_text(text, encoding="utf-8")
    return "plant.yaml"


def worked_case(samples=(10, 10, 30), **changes):
    return written(one_order_text({"samples": list(samples)}, **changes))


def test_it_leads_with_move_and_what_waiting_would_cost():
    result = run("risk", worked_case())

    assert (result.exit_code, result.stderr) == (0, "")
    assert flat(result.stdout).startswith(
        "Do not wait for main: move work off it now. Expect to lose $300 on average. Waiting would lose $433."
    )
    assert MOVE in result.stdout


def test_it_leads_with_wait_and_when_to_think_again():
    shown = flat(run("risk", worked_case([10, 10, 10, 10, 30])).stdout)

    assert shown.startswith("Wait for main")
    assert "Moving work now would lose $300." in shown
    assert "or if it is still down 10 h after the stop" in shown


def test_what_another_line_must_do_is_said_once_and_first():
    products = [product(), product("shaft")]
    stops = [{"product": "gear", "downtime": {"samples": [4, 10]}}, {"product": "shaft", "downtime": 8}]

    shown = run("risk", written(gears_text(0, products=products, disruptions=stops))).stdout

    before, playbook = shown.split("Playbook")
    assert "Cut shaft's first lot from 80 to 60" in before
    assert "Cut gear's first lot from 80 to 40" in playbook
    assert "Cut shaft" not in playbook


def test_rows_that_differ_only_in_size_are_shown_as_one_and_all_lists_each():
    file = written(gears_text({"samples": [7, 8, 9]}, gear={"backorder_cost": 0.01}))

    brief, full = flat(run("risk", file).stdout), flat(run("risk", file, "--all").stdout)

    assert brief.count("If gear runs again") == 1
    assert (
        "up to 30 units lost - Cut gear's first lot from 80 to 50 The sizes are for a repair of 9 h." in brief
    )
    assert "7 h $69 10 8 h $128 20 9 h $188 30" in full


def test_a_few_draws_do_not_speak_for_nine_cases_in_ten():
    file = written(gears_text(10, gear={"price": triangle(9, 10, 12)}))

    few, enough = (flat(run("risk", file, "--draws", draws).stdout) for draws in (3, 10))

    assert ("In 9 of 10 cases" in few, "too few to rely on" in few) == (False, True)
    assert ("In 9 of 10 cases" in enough, "too few to rely on" in enough) == (True, False)


def test_it_warns_that_plan_does_not_know_what_has_elapsed():
    file = written(one_order_text({"samples": [10, 30], "elapsed": 4}))

    assert "as if no time had passed" in flat(run("risk", file).stdout)


def test_the_json_has_every_key_and_null_for_what_does_not_apply():
    found = run_json("risk", worked_case())

    assert [found[key] for key in ("version", "file", "time_unit", "draws")] == [1, "plant.yaml", "hour", 3]
    assert (found["status"], found["no_plan"], found["fuzzy"]) == ("optimal", 0, None)
    assert found["loss"] == pytest.approx({"mean": 100, "error": 0, "p10": 0, "p50": 0, "p90": 300})
    assert found["products"] == [{"name": "part", "chance_of_lost_sale": 0, "chance_of_running_out": None}]
    assert found["swings"] == [{"key": "disruptions.main.downtime", "low": 0, "high": 300, "regret": None}]
    assert found["start"]["candidates"][0] == pytest.approx(
        {"downtime": 10, "expected_loss": 1300 / 3, "no_plan": 0}
    )
    (book,) = found["playbook"]
    assert (book["line"], book["no_loss_until"]) == ("main", 30)
    assert list(book["rows"][1]) == ["downtime", "restarts_at", "status", "loss", "lost_units", "actions"]
    assert book["rows"][1]["actions"] == found["start"]["actions"]


def test_a_swing_has_the_key_that_set_takes():
    file = written(gears_text(triangle(9, 10, 11, fuzzy=True), gear={"price": triangle(9, 10, 14)}))

    price, downtime = run_json("risk", file, "--draws", 1)["swings"]

    for swing, value in ((price, 14), (downtime, 11)):
        assert run_json("plan", file, "--set", f"{swing['key']}={value}")["loss"] == pytest.approx(
            swing["high"]
        )


def test_restarts_fall_in_working_time():
    """From Friday noon, 10 hours are 4 that day and 6 on Monday."""
    dated = {"stopped_at": "2027-03-05 12:00", "calendar": {"days": ["Mon-Fri"], "shifts": ["08:00-16:00"]}}
    file = worked_case(**dated)

    assert run_json("risk", file)["playbook"][0]["rows"][0]["restarts_at"] == "2027-03-08T14:00:00"
    assert "If main runs again by Mon 08 Mar 14:00: loss $0" in run("risk", file).stdout


def test_it_writes_every_kind_of_file():
    outputs = [f"--output=risk.{suffix}" for suffix in ("csv", "html", "json", "png", "svg", "xlsx")]

    assert run("risk", worked_case(name="=1+1 <b>Works</b> $a$"), *outputs).exit_code == 0

    assert json.loads(Path("risk.json").read_text())["start"]["downtime"] == 30
    rows = list(csv.DictReader(Path("risk.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [(float(row["downtime"]), float(row["loss"])) for row in rows] == [(10, 0), (30, 300)]
    assert Path("risk.png").read_bytes().startswith(b"\x89PNG")
    assert "Which plan to start on" in Path("risk.svg").read_text(encoding="utf-8")
    report = Path("risk.html").read_text(encoding="utf-8")
    assert all(text in report for text in ("Do not wait for main", MOVE, "<svg", "&lt;b&gt;Works"))
    book = load_workbook("risk.xlsx")
    assert book.sheetnames == [
        "Decision",
        "Playbook",
        "Start",
        "Loss",
        "Orders",
        "Products",
        "Guesses",
        "Draws",
    ]
    assert book["Decision"]["A1"].data_type == "s"
    assert book["Decision"]["A2"].value.startswith("Do not wait")
    assert list(book["Start"].values)[2] == (30, 300, 0, "yes")


@pytest.mark.parametrize("log", ["repairs.csv", "repairs.xlsx"])
def test_a_log_counts_but_for_its_open_repair(log):
    rows = [("Start", "End"), *((f"2027-01-0{d} 00:00", f"2027-01-0{d} 10:00") for d in (1, 2))]
    rows += [("2027-01-04 00:00", "2027-01-05 06:00"), ("2027-01-08 00:00", "")]
    Path("repairs.csv").write_text("\n".join(map(",".join, rows)))
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save("repairs.xlsx")

    result = run("risk", written(one_order_text({"samples": log})), "--format", "json")

    assert json.loads(result.stdout)["loss"]["mean"] == pytest.approx(100)
    assert "still open is left out: row 5" in flat(result.stderr)
    assert run("risk", "plant.yaml", "--output", log).exit_code == 2


@pytest.mark.parametrize("command", ["plan", "check", "sensitivity"])
def test_other_commands_say_once_that_they_use_the_likely_value(command):
    result = run(command, written(gears_text(triangle(2, 10, 18))))

    assert result.exit_code == 0
    assert flat(result.output).count("the likely value is used for disruptions.gear.downtime") == 1


def test_no_plan_for_the_likely_values_is_exit_code_3_and_the_rest_is_still_told():
    result = run("risk", written(gears_text({"samples": [10, 40, 40]})), "--output", "risk.html")

    assert result.exit_code == 3
    assert flat(result.stdout).startswith("With every figure at its likely value there is no plan")
    assert "In 67% of cases there is no plan." in flat(result.stdout)
    assert "risk.html" in files_here()


@pytest.mark.parametrize(
    ("downtime", "options", "cause"),
    [
        (10, (), "plant.yaml: no figure is a range"),
        (triangle(12, 10, 18), (), "downtime.low: is above likely"),
        (triangle(-1, 10, 18), (), "downtime.low: must not be negative"),
        ({"samples": "nowhere.csv"}, (), "nowhere.csv"),
        ({"samples": [4, 10]}, ("--draws", 10_001), "10000"),
        ({"samples": [4, 10]}, ("--output", "risk.doc"), "risk.doc"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(downtime, options, cause):
    result = run("risk", written(gears_text(downtime)), *options)

    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in flat(result.stderr)
    assert files_here() == ["plant.yaml"]
