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

from .support import DATA, checksum, json_keys, options, recorded, run

pytestmark = pytest.mark.usefixtures("in_copy")

OPTIONS, CALLS, OUTPUTS, GENERATED = map(recorded, ("options", "calls", "outputs", "generated"))


@pytest.mark.parametrize("command", OPTIONS)
def test_options_keep_their_spellings_choices_and_defaults(command):
    now = options(command)

    assert OPTIONS[command].keys() - now.keys() == set()
    for name, released in OPTIONS[command].items():
        assert now[name]["takes_value"] == released["takes_value"], name
        assert set(released["choices"]) <= set(now[name]["choices"]), name
        # Which solver is the default is not part of the promise.
        if released["default"] and name != "--solver":
            assert now[name]["default"] == released["default"], name


@pytest.mark.parametrize("line", CALLS)
def test_a_call_keeps_its_exit_code_and_writes_its_files(line):
    result = run(line)

    assert result.exit_code == CALLS[line]["exit_code"], result.output
    # An uncaught exception would also pass for exit code 1.
    assert isinstance(result.exception, SystemExit | None)
    assert [name for name in CALLS[line]["writes"] if not Path(name).stat().st_size] == []


@pytest.mark.parametrize("line", OUTPUTS)
def test_json_keeps_its_keys_and_status(line):
    released = OUTPUTS[line]

    result = run(f"{line} --format json")

    assert result.exit_code == released["exit_code"], result.output
    assert [json.loads(each).get("status") for each in result.stdout.splitlines()] == released["statuses"]
    now = json_keys(result.stdout)
    assert released["json"].keys() - now.keys() == set()
    # A value that was unknown may become known, but not the reverse.
    assert [path for path, kinds in released["json"].items() if {*kinds} - {"null"} - now[path]] == []


@pytest.mark.parametrize("line", OUTPUTS)
def test_csv_begins_with_the_released_columns(line):
    released = OUTPUTS[line]

    result = run(f"{line} --format csv")

    assert result.exit_code == released["exit_code"], result.output
    assert next(csv.reader(result.stdout.splitlines()), [])[: len(released["csv"])] == released["csv"]


@pytest.mark.parametrize("line", GENERATED)
def test_generate_writes_the_same_bytes(line):
    assert run(line).exit_code == 0
    assert checksum("out") == GENERATED[line]


def test_version():
    assert run("--version").stdout == f"recovery {recovery_cli.__version__}\n"


@pytest.mark.parametrize(
    ("line", "piped"),
    [
        ("plan -", "problems/disruption.yaml"),
        ("evaluate problems/disruption.yaml -", "plans/disruption.json"),
    ],
)
def test_a_dash_reads_standard_input(line, piped):
    result = run(f"{line} --format json", stdin=Path(piped).read_bytes())

    released = recorded("plans")["plans/disruption.json"]["profit"]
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
def test_a_closed_pipe_exits_141():
    reader, writer = os.pipe()
    os.close(reader)
    with start("plan", DATA / "problems/disruption.yaml", stdout=writer) as process:
        os.close(writer)

        assert process.wait(60) == 141
