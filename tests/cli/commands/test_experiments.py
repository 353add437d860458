import csv
import json
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from recovery_cli.studies import batch
from recovery_cli.studies.paper import printed as paper_figures
from recovery_cli.version import __version__
from tests.cli.experiment_runner import CASES, HASTY, run, untimed

SINGLE, PAPER = CASES / "single-1x5.yaml", CASES / "paper-example3-instance1.yaml"
ODD_NAME = "$a_b$ [m8] <b>:100:"


def svg_text(path):
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


def test_compare_prints_plans_and_figures_within_80_columns():
    result = run("compare", PAPER, "--runs", 1)

    assert result.exit_code == 0
    assert result.stdout.count("profit $5,121,090.33") == result.stdout.count("6,092") == 3
    assert "Average deviation of GA from PS over 1 problem: 0.0000000%" in result.stdout
    assert max(len(line) for line in result.stdout.splitlines() if str(PAPER) not in line) <= 80


def test_compare_tries_every_file_and_exits_with_the_highest_code(tmp_path):
    files = [tmp_path / "missing.yaml", CASES / "single-too-long.yaml", SINGLE]

    result = run("compare", *files, *HASTY, "--format", "json", "--output", tmp_path / "out.csv")

    document = json.loads(result.stdout)
    missing, too_long, good = document["instances"]
    assert result.exit_code == 3
    assert "missing.yaml" in result.stderr
    assert "at least 8 cycles" in result.stderr
    assert (missing["status"], too_long["solvers"]["ga"]["profit"]) == ("invalid", None)
    ga, ps, exact = good["solvers"].values()
    assert ga["worst_profit"] < ga["mean_profit"] < ga["profit"]
    assert exact["profit"] == pytest.approx(571839.19, abs=0.05)
    deviation = 100 * abs(ga["profit"] - ps["profit"]) / ps["profit"]
    assert document["average_deviation_percent"] == good["deviation_percent"] == pytest.approx(deviation)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row["status"] for row in rows[:4]] == ["invalid", *["infeasible"] * 3]
    assert float(rows[4]["profit"]) == ga["profit"]


def test_the_json_of_compare_holds_what_it_takes_to_run_it_again_and_to_draw_it():
    document = json.loads(
        run("compare", PAPER, "--solvers", "ps,exact", "--runs", 2, "--seed", 7, "--format", "json").stdout
    )

    ps, exact = document["instances"][0]["solvers"].values()
    assert (document["version"], ps["seeds"], exact["seeds"]) == (__version__, [7, 8], [7])
    assert ps["lots"]["P2"] == exact["lots"]["P2"] == [6092, 6892, 6892, 6892, 6892]
    for each in ps["runs"]:
        evaluations, profits = zip(*each["convergence"], strict=True)
        assert list(evaluations) == sorted(evaluations) and profits[0] < profits[-1]


def test_compare_leads_many_files_with_a_summary_and_names_them():
    brief, full = (
        run("compare", SINGLE, PAPER, *HASTY, "--runs", 1, *more).stdout for more in ((), ["--all"])
    )

    assert brief.startswith("Summary of 2 problems")
    assert f"{SINGLE.name} ga " in " ".join(brief.split())
    assert "cycle 1" not in brief and "cycle 1" in full
    assert max(map(len, brief.splitlines())) <= 80


def test_sensitivity_by_value_has_rows_json_and_a_chart(tmp_path):
    outputs = ("--output", tmp_path / "chart.svg", "--output", tmp_path / "rows.json")
    result = run("sensitivity", PAPER, "--parameter", "reliability", "--values", "100%,0.94", *outputs)

    rows = json.loads((tmp_path / "rows.json").read_text())["rows"]
    assert "to 100%" in result.stdout
    assert [(row["value"], row["change_percent"]) for row in rows] == [(1, None), (0.94, None)]
    assert "(0.94, 100%)" in svg_text(tmp_path / "chart.svg")


def test_sensitivity_says_how_to_vary_a_figure_that_is_0():
    printed = run("sensitivity", PAPER, "--parameter", "min_fill_rate", "--parameter", "price").stdout

    assert printed.count("--values") == printed.count("--parameter min_fill_rate --values") == 1


def test_sensitivity_of_an_invalid_file_is_still_json():
    code, (document,) = untimed("sensitivity", SINGLE, "--set", "recovery_cycles=none")

    assert (code, document["status"], document["rows"]) == (2, "invalid", [])
    assert "recovery_cycles" in document["message"]


@pytest.mark.parametrize("case", ["shared-1x3x5", "series-idle"])
def test_shared_lines_and_later_stops_are_compared_varied_and_drawn(case, tmp_path):
    options = (CASES / f"{case}.yaml", "--set", f"name='{ODD_NAME}'", "--output", tmp_path / "chart.svg")
    series = case.startswith("series")

    compared = run("compare", *options, *HASTY, "--runs", 2)
    convergence = svg_text(tmp_path / "chart.svg")
    varied = run("sensitivity", *options, "--parameter", "downtime")
    sweeps = svg_text(tmp_path / "chart.svg")

    for result in (compared, varied):
        assert result.exit_code == 0, result.stderr
        assert ("26,085.2" if series else "6,151,838.") in result.stdout
        assert ("total loss" in result.stdout) == series
    assert ODD_NAME in varied.stdout
    for label in (ODD_NAME, "Plans evaluated", "Pattern search", "Other seeds"):
        assert label in convergence
    for label in (ODD_NAME, "Change in downtime (%)", "Total loss ($)" if series else "Profit ($)", "raised"):
        assert label in sweeps


def test_sensitivity_gives_table_8_and_a_chart_leaves_its_rows_alone(tmp_path):
    code, (document,) = untimed("sensitivity", PAPER, "--output", tmp_path / "chart.png")

    rows = document["rows"]
    assert code == 0
    assert [row["parameter"] for row in rows[::4]] == [*paper_figures.SENSITIVITY, "reliability"]
    changes = [row["profit_change_percent"] for row in rows[:4]]
    assert changes == pytest.approx([0.0248, 0.0124, -0.0124, -0.0248], abs=5e-5)
    assert [row["status"] for row in rows] == ["optimal"] * 20
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


def test_the_changes_that_sensitivity_suggests_are_valid():
    printed = run("sensitivity", PAPER, "--parameter", "reliability", "--changes=-50,50").stdout

    _, (document,) = untimed("sensitivity", PAPER, *printed.partition(", use\n")[2].split())

    assert [row["profit"] is None for row in document["rows"]] == [False, False]


def test_sensitivity_of_a_problem_without_a_plan_exits_3_and_still_draws(tmp_path):
    options = ("--parameter", "recovery_cycles", "--changes=0,25%,100", "--output", tmp_path / "chart.svg")

    result = run("sensitivity", CASES / "single-too-long.yaml", *options)

    assert result.exit_code == 3
    assert "+25% (5)" in result.stdout
    assert "+100% (8)" in result.stdout
    for label in ("No plan", "Recovery cycles", "Loss ($)"):
        assert label in svg_text(tmp_path / "chart.svg")


def test_points_with_the_same_reason_share_it():
    printed = run("sensitivity", CASES / "single-too-long.yaml", "--parameter", "price").stdout

    assert printed.count("no plan [1]") == 4
    assert "[2]" not in printed


@pytest.mark.parametrize("command", ["compare", "sensitivity"])
def test_a_fault_in_a_solve_exits_1(command, monkeypatch):
    monkeypatch.setattr(batch, "plan_with", lambda *_, **__: 1 / 0)

    result = run(command, SINGLE)

    assert result.exit_code == 1
    assert "ZeroDivisionError" in result.stderr


def test_results_are_the_same_at_any_number_of_jobs():
    shared = CASES / "shared-1x3x5.yaml"
    for command in (("compare", SINGLE, shared, *HASTY), ("sensitivity", SINGLE, "--solver", "ga", *HASTY)):
        assert untimed(*command, "--jobs", 2) == untimed(*command)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("compare", SINGLE, "--solvers", "ga,simplex"), "'simplex' is not one of"),
        (("compare", SINGLE, "--solvers", "exact", "--output", "a.svg"), "needs ga, ps or search"),
        (("compare", SINGLE, "--output", "a.xlsx"), "must end in"),
        (("compare", SINGLE, "--set", "recovery_cycles=10001", "--solvers", "ps"), "limit of 10,000"),
        (("sensitivity", SINGLE, "--values", "1"), "needs --parameter"),
        (("sensitivity", SINGLE, "--parameter", "price", "--values", "1", "--changes", "1"), "not both"),
        (("sensitivity", SINGLE, "--parameter", "price", "--values", "5,000"), "'000' is not a value"),
        (("sensitivity", SINGLE, "--parameter", "price", "--values", "dear"), "dear"),
        (("sensitivity", SINGLE, "--changes=5,nan"), "'nan' is not a change"),
        (("sensitivity", SINGLE, "--changes="), "'' is not a change"),
        (("sensitivity", SINGLE, "--parameter", "downtme"), 'did you mean "downtime"'),
        (("sensitivity", SINGLE, "--parameter", "limits.budget"), "has no"),
        (("sensitivity", SINGLE, "--set", "recovery_cycles=10001", "--solver", "ga"), "limit of 10,000"),
        (("reproduce", "--output", "nowhere/a.json"), "no folder"),
        (("generate", "out", "--products", 50_001), "50,000"),
        (("generate", "out", "--base", "missing.yaml"), "missing.yaml"),
        (("generate", SINGLE), "is a file"),
    ],
)
def test_bad_usage_is_named_and_leaves_no_file(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    result = run(*arguments)

    assert result.exit_code == 2
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["compare", "sensitivity"])
@pytest.mark.parametrize("cycles", ["2", "broken"])
def test_a_product_table_is_never_overwritten(command, cycles, tmp_path):
    table = "name,demand,production_rate,setup_cost,unit_cost,price,holding_cost\nA,10,20,5,1,2,0.1\n"
    (tmp_path / "products.csv").write_text(table)
    (tmp_path / "plant.yaml").write_text(f"time_unit: day\nrecovery_cycles: {cycles}\nproducts: products.csv")

    assert run(command, tmp_path / "plant.yaml", "--output", tmp_path / "products.csv").exit_code == 2
    assert (tmp_path / "products.csv").read_text() == table


def test_generate_gives_the_same_bytes_in_another_process_and_for_another_count(tmp_path):
    run("generate", tmp_path / "a" / "b", "--count", 3, "--seed", 4)
    script = "from recovery_cli.cli.app import main; main()"
    subprocess.run(
        [sys.executable, "-c", script, "generate", tmp_path, "--count=2", "--seed=4"], check=True, timeout=120
    )

    assert len(list((tmp_path / "a" / "b").iterdir())) == 3
    for name in ("problem-001.yaml", "problem-002.yaml"):
        assert (tmp_path / name).read_bytes() == (tmp_path / "a" / "b" / name).read_bytes()


def test_generate_overwrites_only_with_force_and_never_its_base(tmp_path):
    mine = tmp_path / "problem-002.yaml"
    shutil.copy(PAPER, mine)

    for options in ((), ("--force", "--base", mine)):
        assert run("generate", tmp_path, "--count", 2, *options).exit_code == 2
        assert (list(tmp_path.iterdir()), mine.read_bytes()) == ([mine], PAPER.read_bytes())
    assert run("generate", tmp_path, "--count", 2, "--force", "--base", PAPER).exit_code == 0
    assert 'seed 0"\nformulation: published' in mine.read_text()


def test_reproduce_shows_every_table_and_exits_1_on_a_drift(tmp_path, monkeypatch):
    monkeypatch.setitem(paper_figures.MISPRINTED_LOT, (2, 1), 6091)

    result = run("reproduce", "--output", tmp_path / "paper.json")

    entries = json.loads((tmp_path / "paper.json").read_text())["entries"]
    assert result.exit_code == 1
    assert [entry["computed"] for entry in entries if entry["drifted"]] == [6092] * 6
    assert "Table 4, GA, instance 1, P2, X1: 6,092 is not as expected" in result.stderr
    for text in ("6042<6092", "NEW", "5664>3679", "3,148,460.78", "Table 8", "do not follow"):
        assert text in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_reproduce_says_briefly_when_the_time_limit_is_to_blame():
    result = run("reproduce", "--time-limit", 1e-9, "--format", "json")

    assert result.exit_code == 1
    assert "raise --time-limit" in result.stderr
    assert result.stderr.count("error:") == 11
