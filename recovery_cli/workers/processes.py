"""Worker processes on this machine, for `run_batch`."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

Outcome = TypeVar("Outcome")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MOST_WORKERS_ON_WINDOWS = 61


class Processes:
    death: type[Exception] = BrokenExecutor

    def __init__(self, jobs: int) -> None:
        self._jobs = min(jobs, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else jobs

    @contextmanager
    def run(self, calls: Sequence[Callable[[], Outcome]]) -> Iterator[list[Future[Outcome]]]:
        strangers = set(multiprocessing.active_children())
        context = multiprocessing.get_context("fork" if _can_fork() else "spawn")
        pool = ProcessPoolExecutor(max(1, min(self._jobs, len(calls))), context, _prepare_worker)
        ours = set()
        try:
            with _inherited_by_workers():
                try:
                    futures = [_submit(pool, call) for call in calls]
                finally:
                    ours = set(multiprocessing.active_children()) - strangers
            yield futures
        finally:
            # A shutdown alone would wait for the solves in hand, which Ctrl-C must not.
            for worker in ours:
                worker.kill()
            pool.shutdown()

    def wait(self, future: Future[Outcome]) -> Outcome:
        return future.result()


def _submit(pool: ProcessPoolExecutor, call: Callable[[], Outcome]) -> Future[Outcome]:
    try:
        return pool.submit(call)
    except BrokenExecutor as error:
        refused: Future[Outcome] = Future()
        refused.set_exception(error)
        return refused


def _can_fork() -> bool:
    """Forking saves each worker its imports, but is safe only while no other thread, BLAS's included,
    can hold a lock. The main thread holds none: it is either this one, or asleep until the command ends."""
    threads = Path("/proc/self/task")
    harmless = {threading.main_thread(), threading.current_thread()}
    return sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == len(harmless)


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


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
