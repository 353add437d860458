"""`recovery evaluate`, on the plant that `planner.py` works out."""

from pathlib import Path

import openpyxl
import pytest

from tests.cli.planner import IDEAL_PROFIT, LOSS, LOTS, documents, flat, run, run_json, shop, write_shop


@pytest.fixture(autouse=True)
def in_a_folder_with_the_shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_shop()


def typed(*lots):
    Path("plan.csv").write_text("product,cycle 1,cycle 2,cycle 3\ngear,{},{},{}\n".format(*lots))
    return "plan.csv"


def test_the_best_plan_is_optimal():
    result = run("evaluate", "shop.yaml", typed(*LOTS))

    assert (result.exit_code, result.stderr) == (0, "")
    assert "meets every constraint. It earns $1,192.80" in flat(result.stdout)
    assert "the same as the solver's plan" in flat(result.stdout)
    assert run_json("evaluate", "shop.yaml", "plan.csv")["status"] == "optimal"


def test_a_worse_plan_is_set_beside_the_best():
    """Cutting the last lot instead leaves delays of 10, 8 and 2: 15.20 of backorders, not 7.20."""
    result = run("evaluate", "shop.yaml", typed(80, 80, 40))
    document = run_json("evaluate", "shop.yaml", "plan.csv")

    assert result.exit_code == 0
    assert "It earns $8.00 less than the solver's plan" in flat(result.stdout)
    assert "gear 1 80 40 gear 3 40 80" in flat(result.stdout)
    assert (document["status"], document["loss"]) == ("feasible", pytest.approx(LOSS + 8))
    assert document["best"]["profit"] == pytest.approx(IDEAL_PROFIT - LOSS)
    assert document["best"]["products"][0]["lots"] == LOTS


def test_every_broken_constraint_is_given_with_its_size():
    """250.5 units are 50.5, or 5.05 hours, too many for the schedule, and cost 1,002."""
    command = ("evaluate", "shop.yaml", typed(90, 80.5, 80), "--set", "limits.budget=1000")
    table, data = run(*command), run(*command, "--format", "json")
    [document] = documents(data)

    assert table.exit_code == data.exit_code == 3
    assert document["status"] == "infeasible"
    assert {row["name"]: row["slack"] for row in document["constraints"]} == pytest.approx(
        {"schedule:gear": -5.05, "budget": -2, "lot:gear": -10, "whole_units:gear": -0.5}
    )
    for row in (
        "gear ends 5 h 3 min behind",
        "exceeded by $2.00",
        "is 10 units beyond",
        "0.5 units off a whole",
    ):
        assert row in flat(table.stdout)
    assert "the solver's plan, which breaks nothing, earns $1,192.80" in flat(table.stdout)
    assert "the plan breaks" in data.stderr


@pytest.mark.parametrize("lot", [-500, 1e29])
def test_an_absurd_lot_is_shown_as_broken_in_every_kind_of_file(lot):
    write_shop(stopped_at="2026-12-21 09:30")
    outputs = [f"--output=out.{kind}" for kind in ("json", "csv", "xlsx", "html")]
    result = run("evaluate", "shop.yaml", typed(lot, 80, 80), *outputs)

    assert result.exit_code == 3
    assert result.stderr.count("wrote") == 4
    assert "beyond what it can make" in flat(result.stdout)
    assert "Broken constraints" in Path("out.html").read_text(encoding="utf-8")


def test_a_plan_is_scored_even_where_the_problem_has_none():
    result = run("evaluate", write_shop(downtime=45), typed(0, 0, 0))

    assert result.exit_code == 3
    assert "no plan to compare it with" in flat(result.stdout)
    assert "gear ends 15 h behind schedule" in flat(result.stdout)


def test_either_file_may_be_standard_input_but_not_both():
    saved = run("plan", "shop.yaml", "--format", "json").stdout
    both = run("evaluate", "-", "-", input=shop())

    assert run_json("evaluate", "shop.yaml", "-", input=saved)["loss"] == pytest.approx(LOSS)
    assert run_json("evaluate", "-", typed(*LOTS), input=shop())["loss"] == pytest.approx(LOSS)
    assert (both.exit_code, "not both" in both.stderr) == (2, True)


def test_a_bad_plan_exits_2():
    result = run("evaluate", "shop.yaml", typed(40, "many", 80), "--format", "json")

    assert (result.exit_code, documents(result)[0]["status"]) == (2, "invalid")
    assert result.stderr.startswith("error: plan.csv: cell C2: ")


def test_a_new_user_goes_from_init_to_an_edited_plan():
    assert run("init", "plant.yaml", "--workbook").exit_code == 0
    products = openpyxl.load_workbook("plant.xlsx")
    products.active["A3"] = "my own part"
    products.save("plant.xlsx")
    assert run("plan", "plant.yaml", "--output", "report.html", "--output", "plan.xlsx").exit_code == 0
    plan = openpyxl.load_workbook("plan.xlsx")
    plan["Lots"]["F3"] = plan["Lots"]["F3"].value - 100
    plan.save("plan.xlsx")
    result = run("evaluate", "plant.yaml", "plan.xlsx", "--format", "json")
    [document] = documents(result)

    assert "my own part" in Path("report.html").read_text(encoding="utf-8")
    assert result.exit_code == 0
    assert "scoring Lots!F3" in result.stderr
    assert document["products"][1]["lost_units"] == document["best"]["products"][1]["lost_units"] + 100
