"""`recovery plan`: exit codes, options, and the data that scripts depend on."""

import csv
import io
import json
from pathlib import Path

import pytest

from recovery_cli.cli.commands import plan_files
from recovery_cli.planning.result import Result, SolverRun
from recovery_cli.version import __version__
from tests.cli.planner import (
    CONFIGS,
    IDEAL_PROFIT,
    LOSS,
    LOTS,
    documents,
    flat,
    product,
    run,
    run_json,
    shop,
    write_shop,
)

KEYS = {"version", "file", "name", "formulation", "time_unit", "status", "message", "solver"}
KEYS |= {"profit", "bound", "ideal_profit", "loss", "loss_without_stop", "revenue", "costs"}
KEYS |= {"products", "constraints", "schedule", "currency", "warnings", "lines", "explanation"}
KEYS |= {"overtime", "actions", "orders", "levers", "levers_used", "scale", "overrides", "lots_as_written"}
KEYS |= {"actions_judged"}
JOB_KEYS = ["line", "product", "cycle", "quantity", "units_to_start", "start", "end", "delay"]
JOB_KEYS += ["starts_at", "ends_at", "setup_start", "setup_starts_at", "position"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_help_lists_every_command_and_version_prints():
    listed = [line.split()[0] for line in run("--help").stdout.partition("Commands:\n")[2].splitlines()[:10]]

    assert " ".join(listed) == "init check plan evaluate promise risk compare sensitivity generate reproduce"
    assert run("--version").stdout == f"recovery {__version__}\n"


def test_a_plan_exits_0_with_nothing_on_standard_error():
    result = run("plan", write_shop())

    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.startswith("Shop: this plan loses $247.20")


def test_a_fault_in_the_program_exits_1_without_a_traceback(monkeypatch):
    monkeypatch.setattr(plan_files, "plan_with", lambda *_, **__: 1 / 0)
    result = run("plan", write_shop())

    assert (result.exit_code, result.stdout) == (1, "")
    assert "not in your input: ZeroDivisionError" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--format", "xml"),
        ("--solver", "simplex"),
        ("--time-limit", "inf"),
        ("--time-limit", "nan"),
        ("--time-limit", "0"),
        ("--seed", "-1"),
        ("--jobs", "0"),
        ("--population", "0"),
        ("--crossover-fraction", "nan"),
        ("--set", "recovery_cycles"),
        ("--set", "products.cog.demand=1"),
    ],
)
def test_bad_usage_exits_2_and_names_the_option(option, value):
    result = run("plan", write_shop(), f"{option}={value}")

    assert (result.exit_code, result.stdout) == (2, "")
    assert option in result.stderr


def test_bad_input_exits_2_and_is_a_json_result_too():
    result = run("plan", write_shop(product(demand=-1)), "--format", "json")
    [document] = documents(result)

    assert result.exit_code == 2
    assert result.stderr.startswith("error: shop.yaml:")
    assert (document["file"], document["status"]) == ("shop.yaml", "invalid")
    assert "demand" in document["message"]


def test_no_plan_exits_3_and_says_what_would_do():
    """A cycle frees at most 10 hours, so a stop of 45 needs five."""
    file = write_shop(downtime=45)
    table, data = run("plan", file), run("plan", file, "--format", "json")
    [document] = documents(data)

    assert table.exit_code == data.exit_code == 3
    assert "at least 5 cycles" in flat(table.stdout)
    assert "at least 5 cycles" in data.stderr
    assert set(document) == KEYS
    assert (document["status"], document["profit"], document["products"]) == ("infeasible", None, [])


def test_a_solver_that_gives_up_exits_4(monkeypatch):
    def give_up(problem, _):
        solver = SolverRun("ga", 0, 0, 1.0, timed_out=True)
        return Result(problem=problem, status="unsolved", solver=solver, message="raise the time limit")

    monkeypatch.setattr(plan_files, "plan_with", give_up)
    result = run("plan", write_shop())

    assert result.exit_code == 4
    assert flat(result.stdout) == "Shop: no plan was found. - raise the time limit"


def test_json_has_the_promised_keys_and_figures():
    document = run_json("plan", write_shop())

    assert set(document) == KEYS
    assert (document["version"], document["status"], document["time_unit"]) == (1, "optimal", "hour")
    assert set(document["solver"]) >= {"name", "seed", "evaluations", "seconds"}
    assert [document[key] for key in ("ideal_profit", "loss", "profit", "revenue", "loss_without_stop")] == (
        pytest.approx([IDEAL_PROFIT, LOSS, IDEAL_PROFIT - LOSS, 2000, 0])
    )
    assert document["bound"] == pytest.approx(document["profit"], abs=0.03)
    nothing = dict.fromkeys(["setup", "holding", "inspection", "rejection", "depreciation", "lost_sales"], 0)
    assert document["costs"] == pytest.approx(
        dict.fromkeys(["overtime", "moving", "changes", "rework", "write_offs"], 0)
        | {"production": 800, "backorder": 7.2, **nothing}
    )
    assert document["products"] == [
        {"name": "gear", "line": "gear", "ideal_lot": 80, "produced": 0, "lots": LOTS, "lost_units": 40}
        | {"delays": pytest.approx([6, 4, 2])}
    ]
    [constraint] = document["constraints"]
    assert set(constraint) == {"name", "slack", "binding", "shadow_price"}
    assert (constraint["name"], constraint["slack"], constraint["binding"]) == ("schedule:gear", 0, True)
    assert [list(job) for job in document["schedule"]] == [JOB_KEYS] * 3
    assert [job["end"] for job in document["schedule"]] == pytest.approx([14, 22, 30])


def test_a_search_has_no_bound_and_repeats_with_its_seed():
    command = ("plan", write_shop(), "--solver", "GA", "--seed", 7, "--population", 10, "--generations", 3)
    document = run_json(*command)

    assert (document["status"], document["bound"], document["solver"]["seed"]) == ("feasible", None, 7)
    assert document["solver"]["profit_before_finish"] <= document["profit"]
    assert "not proven" in flat(run(*command).stdout)
    assert run(*command).stdout == run(*command).stdout


def test_later_stops_add_a_history_and_a_total():
    """The same stop again, long after the recovery, costs the same again."""
    stops = [{"product": "gear", "downtime": 10}, {"at": 1000, "line": "gear", "downtime": 10}]
    document = run_json("plan", write_shop(disruptions=stops))

    assert set(document) == KEYS | {"history", "changes", "total_loss"}
    assert [(stage["at"], stage["products"][0]["lots"]) for stage in document["history"]] == [
        (0, LOTS),
        (1000, LOTS),
    ]
    assert [stage["loss"] for stage in document["history"]] == pytest.approx([LOSS, LOSS])
    assert document["total_loss"] == pytest.approx(2 * LOSS)


def test_csv_has_a_row_for_each_job_with_dates_in_working_time():
    """With one shift of 8 hours from Friday, hour 10 is Monday 10:00, and hour 14 is 14:00."""
    calendar = {"days": ["Mon-Fri"], "shifts": ["08:00-16:00"], "timezone": "Europe/Berlin"}
    file = write_shop(stopped_at="2026-12-04 08:00", calendar=calendar)
    rows = list(csv.DictReader(io.StringIO(run("plan", file, "--format", "csv").stdout)))

    steps = ["step", "priority", "not_before", "waits_for"]
    assert list(rows[0]) == [*JOB_KEYS, "order", "kind", "at", "length", "cost", "overrides", *steps]
    assert [(row["cycle"], row["quantity"]) for row in rows] == [("1", "40"), ("2", "80"), ("3", "80")]
    assert (rows[0]["starts_at"], rows[0]["ends_at"]) == (
        "2026-12-07T10:00:00+01:00",
        "2026-12-07T14:00:00+01:00",
    )


def test_files_hold_what_standard_output_would():
    file = write_shop()
    printed = run("plan", file, "--format", "csv", "--output", "a.csv", "--output", "a.JSON")

    assert Path("a.csv").read_text() == printed.stdout
    assert json.loads(Path("a.JSON").read_text()) | {"solver": 0} == run_json("plan", file) | {"solver": 0}
    assert printed.stderr == "wrote a.csv\nwrote a.JSON\n"


def test_set_tries_other_values():
    """Four cycles win back 8 of 9 hours, so one hour, or 10 units, must go."""
    document = run_json(
        "plan", write_shop(), "--set", "recovery_cycles=4", "--set", "disruptions.gear.downtime=540 min"
    )

    assert document["products"][0]["lots"] == [70, 80, 80, 80]


def test_a_dash_reads_standard_input():
    document = run_json("plan", "-", input=shop())

    assert (document["file"], document["products"][0]["lots"]) == ("-", LOTS)


def test_warnings_go_to_standard_error_and_into_the_json():
    result = run("plan", write_shop(product(), product("scrap", price=1)), "--format", "json")
    [warning] = documents(result)[0]["warnings"]

    assert "scrap" in warning
    assert result.stderr == f"warning: {warning}\n"


@pytest.mark.parametrize("name", ["calendar", "repeated-stops", "shared-machine", "paper/instance1"])
def test_the_figures_of_each_kind_of_plant_add_up(name):
    document = run_json("plan", CONFIGS / f"{name}.yaml")
    lots = {row["name"]: row["lots"] for row in document["products"]}

    assert document["revenue"] - sum(document["costs"].values()) == pytest.approx(document["profit"])
    assert document["ideal_profit"] - document["loss"] == pytest.approx(document["profit"])
    assert {(job["product"], job["cycle"]): job["quantity"] for job in document["schedule"]} == {
        (name, cycle): lot for name, row in lots.items() for cycle, lot in enumerate(row, 1)
    }


@pytest.mark.parametrize(
    ("flags", "seconds"),
    [(["--effort", 4], 120), (["--effort", 0.5], 30), (["--effort", 4, "--time-limit", 30], 30)],
)
def test_more_effort_gets_more_time_unless_a_limit_is_given(monkeypatch, flags, seconds):
    given = []
    monkeypatch.setattr(plan_files.PlanFiles, "run", lambda request, *_: given.append(request.options) or 0)
    run("plan", write_shop(), *flags)
    assert [(options.time_limit, options.work) for options in given] == [(seconds, flags[1])]
