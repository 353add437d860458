"""Runs a command so that Ctrl-C ends it at once, and leaves nothing behind."""

import atexit
import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from recovery_cli.cli.exits import ExitCode
from recovery_cli.cli.progress import stop_progress
from recovery_cli.output.files import WRITING

_CLEANUP_SECONDS = 1.0


def run_interruptibly(command: Callable[[], object]) -> NoReturn:
    """Python sees a signal only between bytecodes of the main thread, and a solver can stay in native
    code for its whole time limit. So the command gets a thread of its own, and the main one waits."""
    code: int | str | None = ExitCode.FAULT
    for name in ("stdout", "stderr"):
        # Python has None for a stream that the shell closed.
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

    def run() -> None:
        nonlocal code
        try:
            command()
            code = ExitCode.DONE
        except SystemExit as request:
            code = request.code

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
    except OSError:
        # It was reported when first seen; Python would report it again on the way out.
        _silence(1)
    gc.freeze()  # Spares the exit a search for garbage through everything that was imported.
    sys.exit(code)


def _leave(code: int) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    with contextlib.suppress(OSError):
        stop_progress()
    _silence(1, 2)
    WRITING.acquire(timeout=5 * _CLEANUP_SECONDS)
    _kill_workers()
    # Libraries remove their temporary files and close their connections in exit handlers.
    cleanup = threading.Thread(target=atexit._run_exitfuncs, daemon=True)
    cleanup.start()
    cleanup.join(_CLEANUP_SECONDS)
    # The command is still running, and may have replaced the workers that it lost.
    _kill_workers()
    os._exit(code)


def _silence(*descriptors: int) -> None:
    for descriptor in descriptors:
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _kill_workers() -> None:
    if "multiprocessing.process" in sys.modules:
        from multiprocessing.process import active_children

        for worker in active_children():
            with contextlib.suppress(ValueError):
                worker.kill()
