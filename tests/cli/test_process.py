"""What only a real process shows: signals, pipes, terminals and what it imports."""

import contextlib
import os
import select
import signal
import subprocess
import sys

import pytest

from tests.cli.planner import CONFIGS, files_here, product, write_shop

pty = pytest.importorskip("pty", reason="needs POSIX terminals and signals")

ENDLESS = ("--solver", "ga", "--generations", "999999999", "--stall-generations", "999999999")
PATIENCE = 120
HIDE_CURSOR, SHOW_CURSOR = b"\x1b[?25l", b"\x1b[?25h"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(CONFIGS.parent))
    monkeypatch.setenv("TERM", "xterm")
    for name in ("FORCE_COLOR", "NO_COLOR", "PYTHONUNBUFFERED"):
        monkeypatch.delenv(name, raising=False)


@contextlib.contextmanager
def started(*arguments, python=(), **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    # A test runner in the background ignores SIGINT, and its children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    command = [sys.executable, *python, "-m", "recovery_cli", *arguments]
    with subprocess.Popen(command, start_new_session=True, **streams) as process:
        signal.signal(signal.SIGINT, before)
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def read_terminal(terminal, until=None):
    """Reads until the text appears, or else until every process has let go of the terminal."""
    shown = b""
    with contextlib.suppress(OSError):
        while not (until and until in shown):
            assert select.select([terminal], [], [], PATIENCE)[0], shown
            if not (more := os.read(terminal, 65536)):
                break
            shown += more
    return shown


@pytest.mark.parametrize("batch", [(), ("shop.yaml", "--jobs", "2")], ids=["one file", "workers"])
def test_a_terminal_shows_progress_and_ctrl_c_ends_quietly(batch):
    terminal, its_end = pty.openpty()
    arguments = ("plan", write_shop(), *batch, *ENDLESS, "--time-limit", "999", "--output", "plan.csv")
    with started(*arguments, stderr=its_end) as process:
        os.close(its_end)
        shown = read_terminal(terminal, until=b"Planning")
        os.killpg(process.pid, signal.SIGINT)  # A terminal signals the whole group.
        shown += read_terminal(terminal)
        printed, _ = process.communicate(timeout=PATIENCE)
    os.close(terminal)

    assert (process.returncode, printed) == (130, b"")
    assert b"Planning" in shown
    assert not any(word in shown for word in (b"Traceback", b"Interrupt", b"error", b"Abort"))
    assert shown.rindex(SHOW_CURSOR) > shown.rindex(HIDE_CURSOR)
    assert files_here() == ["shop.yaml"]


def test_a_pipe_gets_no_progress_and_no_colour_from_a_long_solve():
    with started("plan", write_shop(), *ENDLESS, "--time-limit", "2") as process:
        printed, told = process.communicate(timeout=PATIENCE)

    assert (process.returncode, told) == (0, b"")
    assert printed.startswith(b"Shop: this plan loses")
    assert b"\x1b" not in printed


@pytest.mark.parametrize("format", ["table", "json"])
def test_a_closed_pipe_ends_quietly_and_the_files_are_still_written(format):
    reader, writer = os.pipe()
    os.close(reader)
    with started("plan", write_shop(), "--format", format, "--output", "plan.csv", stdout=writer) as process:
        os.close(writer)
        _, told = process.communicate(timeout=PATIENCE)

    assert (process.returncode, told) == (141, b"")
    assert files_here() == ["plan.csv", "shop.yaml"]


def test_a_legacy_console_gets_a_plan_without_waiting_for_unused_libraries(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    file = write_shop(product("Ø齿"), whole_units=False)
    with started("plan", file, python=("-X", "importtime")) as process:
        printed, told = process.communicate(timeout=PATIENCE)
    imported = {line.rpartition("|")[2].strip() for line in told.decode("cp1252").splitlines()}

    assert process.returncode == 0
    assert "Ø\\u9f7f" in printed.decode("cp1252")
    assert "numpy" in imported
    assert not imported & {
        "matplotlib",
        "openpyxl",
        "jinja2",
        "deap",
        "distributed",
        "scipy.optimize",
        "scipy.stats",
    }
