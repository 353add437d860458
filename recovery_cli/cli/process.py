"""Runs a command so that Ctrl-C ends it at once, and leaves nothing behind."""

import atexit
import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from recovery_cli.cli.exits import ExitCode, report_exception
from recovery_cli.cli.progress import stop_progress
from recovery_cli.cli.streams import OutputError, guard_streams, silence
from recovery_cli.core.system_errors import system_trouble
from recovery_cli.output.files import WRITING

_CLEANUP_SECONDS = 1.0


def run_interruptibly(command: Callable[[], object]) -> NoReturn:
    """Python sees a signal only between bytecodes of the main thread, and a solver can stay in native
    code for its whole time limit. So the command gets a thread of its own, and the main one waits."""
    code: int | str | None = ExitCode.FAULT
    guard_streams()
    sys.unraisablehook = _report_unraisable

    def run() -> None:
        nonlocal code
        try:
            command()
            code = ExitCode.DONE
        except SystemExit as request:
            code = request.code
        except Exception as error:
            code = report_exception(error)

    owner = os.getpid()

    def on_signal(number: int, _frame: object) -> None:
        # A forked worker inherits this handler, but has nothing of its own to clean up.
        if os.getpid() != owner:
            os._exit(128 + number)
        _leave(128 + number)

    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, on_signal)
    thread = threading.Thread(target=run, name="command", daemon=True)
    thread.start()
    while thread.is_alive():
        # Windows cannot interrupt a wait, and elsewhere the signal may reach another thread.
        thread.join(0.1)
    if code == ExitCode.CLOSED_PIPE:
        _leave(ExitCode.CLOSED_PIPE)
    try:
        sys.stdout.flush()
    except OutputError:
        # It was reported when first seen; Python would report it again on the way out.
        silence(1)
    gc.freeze()  # Spares the exit a search for garbage through everything that was imported.
    sys.exit(code)


def _leave(code: int) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    with contextlib.suppress(OSError):
        stop_progress()
    silence(1, 2)
    WRITING.acquire(timeout=5 * _CLEANUP_SECONDS)
    _kill_workers()
    # Libraries remove their temporary files and close their connections in exit handlers.
    cleanup = threading.Thread(target=atexit._run_exitfuncs, daemon=True)
    cleanup.start()
    cleanup.join(_CLEANUP_SECONDS)
    # The command is still running, and may have replaced the workers that it lost.
    _kill_workers()
    os._exit(code)


def _report_unraisable(unraisable: Any) -> None:
    """A library whose file could not be written fails again as it tidies up. Once is enough to hear of it."""
    if not system_trouble(unraisable.exc_value):
        sys.__unraisablehook__(unraisable)


def _kill_workers() -> None:
    if "multiprocessing.process" in sys.modules:
        from multiprocessing.process import active_children

        for worker in active_children():
            with contextlib.suppress(ValueError):
                worker.kill()
