"""One worker process on this machine, and the pipe that only it and its parent hold."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from recovery_cli.core.progress import listening
from recovery_cli.workers.failure import Failure

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_one_start_at_a_time = threading.Lock()
"""A start changes what all threads share, and puts it back."""


@dataclass(frozen=True, slots=True)
class Announcement:
    """Sent ahead of a result, for the parent to pass on."""

    text: str


class Worker:
    """Send `pipe` a call, and it answers with the outcome. Raises OSError if no process can be started."""

    def __init__(self) -> None:
        context: Any = multiprocessing.get_context("fork" if _can_fork() else "spawn")
        if context.get_start_method() == "spawn" and sys.platform != "win32":
            from multiprocessing.resource_tracker import ensure_running

            # The first spawn would start this helper, and in doing so let Ctrl-C through to the worker.
            ensure_running()
        self.pipe, far_end = context.Pipe()
        # Once the worker alone holds the far end, its death ends the pipe, even in the middle of a message.
        with far_end, _one_start_at_a_time, _inherited_by_workers(), _main_hidden(context):
            self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
            self._process.start()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _can_fork() -> bool:
    """Forking saves each worker its imports, but is safe only while no other thread, BLAS's included,
    can hold a lock. The main thread holds none: it is either this one, or asleep until the command ends."""
    threads = Path("/proc/self/task")
    harmless = {threading.main_thread(), threading.current_thread()}
    return sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == len(harmless)


@contextmanager
def _main_hidden(context: Any) -> Iterator[None]:
    """A spawned process first runs its parent's main script again, which without a `__main__` guard means
    all of it. No call needs anything from there."""
    main = sys.modules["__main__"]
    if context.get_start_method() == "spawn":
        sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def _inherited_by_workers() -> Iterator[None]:
    """One BLAS thread and deafness to Ctrl-C must hold from a worker's first import."""
    before = {name: os.environ.get(name) for name in _ONE_THREAD}
    os.environ.update(_ONE_THREAD)
    if sys.platform != "win32":
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@dataclass(frozen=True, slots=True)
class _Relay:
    pipe: Any

    def report(self, label: str, share_done: float) -> None:
        """A batch shows how many items are done, not how far each has come."""

    def announce(self, text: str) -> None:
        self.pipe.send(Announcement(text))


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with listening(_Relay(pipe)), suppress(EOFError, OSError):
        while True:
            _answer(pipe, pipe.recv_bytes())


def _answer(pipe: Any, pickled_call: bytes) -> None:
    try:
        call: Callable[[], object] = pickle.loads(pickled_call)
    except (AttributeError, ImportError) as error:
        pipe.send(Failure(f"a worker cannot import what it was sent ({error}); use jobs=1"))
        return
    outcome = call()
    try:
        pipe.send(outcome)
    except Exception as error:
        # An outcome is pickled whole before any of it is sent, so the pipe is still in step.
        pipe.send(Failure.of(error))


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
