"""A full disk, a failing stream or a closed pipe loses no plan, and is not called a fault in the program."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from recovery_cli.cli import presenting
from tests.cli.planner import CONFIGS, files_here, flat, product, run, write_shop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit")
NO_SPACE = "error: standard output cannot be written: No space left on device\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(CONFIGS.parent))
    # Under a limit on file sizes, Python would leave cut-off bytecode behind.
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    write_shop()


def shell(line, **streams):
    script = f'recovery() {{ "$0" -m recovery_cli "$@"; }}; {line}'
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run(
        ["sh", "-c", script, sys.executable], text=True, timeout=120, check=False, **streams
    )


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_workbook_too_large_for_the_disk_costs_neither_the_plan_nor_the_other_file():
    write_shop(recovery_cycles=40)
    done = shell("ulimit -f 16; recovery plan shop.yaml --output x.xlsx --output x.csv")

    assert (done.returncode, done.stderr) == (
        2,
        "wrote x.csv\nerror: x.xlsx: cannot be written: file too large\n",
    )
    assert "loses $" in flat(done.stdout)
    assert files_here() == ["shop.yaml", "x.csv"]


def test_a_full_disk_is_no_fault_in_init():
    done = shell("ulimit -f 0; recovery init new.yaml --workbook")

    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1 and "fault" not in done.stderr
    assert files_here() == ["shop.yaml"]


def test_an_experiment_is_printed_though_its_chart_cannot_be_made(monkeypatch):
    def full(*_):
        raise RuntimeError("the library's own words") from OSError(28, "No space left on device")

    monkeypatch.setattr("recovery_cli.output.studies.panels.Chart.content", full)
    result = run("compare", "shop.yaml", "--solvers", "ps", "--runs", 1, "--output", "chart.svg")

    assert result.exit_code == 2
    assert result.stderr == "error: chart.svg: cannot be written: no space left on device\n"
    assert "1,192.80" in result.stdout


def test_a_real_fault_in_one_output_is_called_one_and_still_leaves_the_plan(monkeypatch):
    monkeypatch.setattr(presenting, "export", lambda *_: 1 / 0)
    result = run("plan", "shop.yaml", "--output", "x.html")

    assert result.exit_code == 1
    assert "x.html: was not written: a fault in recovery itself" in result.stderr
    assert "$247.20" in result.stdout


@pytest.mark.parametrize("arguments", ["--help", "plan --help", "--version"])
def test_help_on_a_full_disk_is_a_plain_error(arguments):
    done = shell(f"recovery {arguments} >/dev/full")

    assert (done.returncode, done.stderr) == (2, NO_SPACE)


def test_help_into_a_closed_pipe_ends_quietly(closed_pipe):
    done = shell("recovery --help", stdout=closed_pipe)

    assert (done.returncode, done.stderr) == (141, "")


def test_a_warning_that_cannot_be_shown_does_not_cost_the_plan():
    write_shop(limits={"budget": 900})
    assert "warning" in run("plan", "shop.yaml").stderr

    done = shell("recovery plan shop.yaml --format json 2>/dev/full")

    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")


def test_a_usage_error_that_cannot_be_shown_keeps_its_exit_code():
    assert shell("recovery plan --colour 2>/dev/full").returncode == 2


@pytest.mark.parametrize("failure", ["full", "closed"])
def test_a_batch_finishes_its_files_when_standard_output_fails(failure, closed_pipe):
    line = "recovery plan shop.yaml shop.yaml shop.yaml --output all.json"
    done = shell(f"{line} >/dev/full") if failure == "full" else shell(line, stdout=closed_pipe)

    assert (done.returncode, done.stderr) == (
        (2, f"wrote all.json\n{NO_SPACE}") if failure == "full" else (141, "")
    )
    assert len(Path("all.json").read_text().splitlines()) == 3


def test_a_closed_pipe_ends_a_batch_whose_workers_are_sending_large_results(closed_pipe):
    write_shop(*(product(f"gear {number}") for number in range(100)), recovery_cycles=12, whole_units=False)
    done = shell(f"recovery plan {'shop.yaml ' * 12} --jobs 4 --format json", stdout=closed_pipe)

    assert (done.returncode, done.stderr) == (141, "")
