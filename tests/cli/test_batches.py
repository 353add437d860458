"""`recovery plan` with several files."""

import csv
import io
import json
from pathlib import Path

import pytest

from recovery_cli.cli import printer
from recovery_cli.cli.commands import plan_files
from tests.cli.planner import documents, files_here, run, shop, write_shop


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_shop(file="a.yaml")
    write_shop(file="b.yaml", downtime=7)
    write_shop(file="hopeless.yaml", downtime=45)
    Path("broken.yaml").write_text("products: [")


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_order_and_a_bad_file_costs_only_itself(jobs):
    files = ["b.yaml", "broken.yaml", "hopeless.yaml", "-", "missing.yaml", "a.yaml"]
    result = run("plan", *files, "--format", "json", "--jobs", jobs, input=shop(downtime=8))
    results = documents(result)

    assert [each["file"] for each in results] == files
    statuses = ["optimal", "invalid", "infeasible", "optimal", "invalid", "optimal"]
    assert [each["status"] for each in results] == statuses
    assert [results[index]["products"][0]["lots"][0] for index in (0, 3, 5)] == [70, 60, 40]
    assert result.exit_code == 3
    assert [line.split(":")[1].strip() for line in result.stderr.splitlines()] == files[1:3] + files[4:5]


def test_each_result_is_printed_before_the_next_is_solved(monkeypatch):
    events, solve = [], plan_files.plan_with

    def solve_and_tell(problem, options):
        events.append(f"solve {problem.file}")
        return solve(problem, options)

    monkeypatch.setattr(plan_files, "plan_with", solve_and_tell)
    monkeypatch.setattr(printer, "print_data", lambda line: events.append(json.loads(line)["file"]))
    run("plan", "a.yaml", "b.yaml", "--format", "json")

    assert events == ["solve a.yaml", "a.yaml", "solve b.yaml", "b.yaml"]


def test_tables_are_headed_by_their_file():
    result = run("plan", "b.yaml", "broken.yaml", "a.yaml")

    assert [line for line in result.stdout.splitlines() if line.startswith("==")] == [
        "== b.yaml",
        "== a.yaml",
    ]
    assert result.exit_code == 2


def test_csv_has_one_heading_and_names_each_file():
    outputs = ("--output", "all.csv", "--output", "all.json")
    result = run("plan", "broken.yaml", "a.yaml", "b.yaml", "--format", "csv", *outputs)

    assert [row["file"] for row in csv.DictReader(io.StringIO(result.stdout))] == ["a.yaml"] * 3 + [
        "b.yaml"
    ] * 3
    assert Path("all.csv").read_text() == result.stdout
    statuses = [json.loads(line)["status"] for line in Path("all.json").read_text().splitlines()]
    assert statuses == ["invalid", "optimal", "optimal"]


def test_a_file_that_holds_one_plan_is_refused():
    result = run("plan", "a.yaml", "b.yaml", "--output", "report.html")

    assert (result.exit_code, result.stdout) == (2, "")
    assert "report.html: holds one plan" in result.stderr
    assert "report.html" not in files_here()
