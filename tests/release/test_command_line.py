"""The released command line is still there. Later releases may add to it."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import recovery_cli

from .support import DATA, checksum, each_recorded, json_keys, options, recorded, recorded_keys, run

pytestmark = pytest.mark.usefixtures("in_copy")


@each_recorded("options")
def test_options_keep_their_spellings_choices_and_defaults(release, key):
    then, now = recorded(release, "options")[key], options(key)

    assert then.keys() - now.keys() == set()
    for name, released in then.items():
        assert now[name]["takes_value"] == released["takes_value"], name
        assert set(released["choices"]) <= set(now[name]["choices"]), name
        # Which solver is the default is not part of the promise.
        if released["default"] and name != "--solver":
            assert now[name]["default"] == released["default"], name


@each_recorded("calls")
def test_a_call_keeps_its_exit_code_and_writes_its_files(release, key):
    released = recorded(release, "calls")[key]

    result = run(key)

    assert result.exit_code == released["exit_code"], result.output
    # An uncaught exception would also pass for exit code 1.
    assert isinstance(result.exception, SystemExit | None)
    assert [name for name in released["writes"] if not Path(name).stat().st_size] == []


@each_recorded("outputs")
def test_json_keeps_its_keys_and_status(release, key):
    released = recorded(release, "outputs")[key]

    result = run(f"{key} --format json")

    assert result.exit_code == released["exit_code"], result.output
    assert [json.loads(each).get("status") for each in result.stdout.splitlines()] == released["statuses"]
    now = json_keys(result.stdout)
    assert released["json"].keys() - now.keys() == set()
    # A value that was unknown may become known, but not the reverse.
    assert [path for path, kinds in released["json"].items() if {*kinds} - {"null"} - now[path]] == []


@pytest.mark.parametrize(
    ("release", "key"), [pair for pair in recorded_keys("outputs") if "check" not in pair[1]]
)
def test_csv_begins_with_the_released_columns(release, key):
    released = recorded(release, "outputs")[key]

    result = run(f"{key} --format csv")

    assert result.exit_code == released["exit_code"], result.output
    assert next(csv.reader(result.stdout.splitlines()), [])[: len(released["csv"])] == released["csv"]


@each_recorded("generated")
def test_generate_writes_the_same_bytes(release, key):
    assert run(key).exit_code == 0
    assert checksum("out") == recorded(release, "generated")[key]


def test_version():
    assert run("--version").stdout == f"recovery {recovery_cli.__version__}\n"


@pytest.mark.parametrize(
    ("line", "piped"),
    [
        ("plan -", "problems/disruption.yaml"),
        ("evaluate problems/disruption.yaml -", "plans/disruption.json"),
    ],
)
def test_a_dash_reads_standard_input(release, line, piped):
    result = run(f"{line} --format json", stdin=Path(piped).read_bytes())

    released = recorded(release, "plans")["plans/disruption.json"]["profit"]
    assert json.loads(result.stdout)["profit"] == pytest.approx(released, abs=0.01)


def start(*arguments, **streams):
    """Signals and closed pipes only happen to a real process."""
    home = Path(recovery_cli.__file__).parents[1]
    return subprocess.Popen([sys.executable, "-m", "recovery_cli", *arguments], cwd=home, **streams)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_keeps_its_exit_code(number, code):
    # A shell's background job ignores SIGINT, and its children would inherit that.
    with start(
        "plan", "-", stdin=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as process:
        # More than a pipe holds, so this returns only once the command is reading.
        process.stdin.write(b"#\n" * 100_000)
        process.stdin.flush()
        process.send_signal(number)

        assert process.wait(60) == code


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_exits_141(release):
    reader, writer = os.pipe()
    os.close(reader)
    with start("plan", DATA / release / "problems/disruption.yaml", stdout=writer) as process:
        os.close(writer)

        assert process.wait(60) == 141
