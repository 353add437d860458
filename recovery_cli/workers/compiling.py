"""Has one worker compile a solver, while the others wait to read it from the cache."""

import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

from recovery_cli.core.problem import Problem
from recovery_cli.solvers.registry import SOLVERS, check_solver, resolve

_LONGEST_WAIT_SECONDS = 300
"""The holder of the lock may have been suspended, as by Ctrl-Z."""


def load_solver(name: str, problem: Problem) -> None:
    """Call it before a solve that may run beside others. Raises InputError if the solver refuses."""
    check_solver(name, problem)
    _load(resolve(name, problem))


@cache
def _load(name: str) -> None:
    if SOLVERS[name].compiles:
        # Every process that shares the cache shares this file, which locking does not change.
        first_alone(SOLVERS[name].load, Path(__file__))


def first_alone(work: Callable[[], object], lock: Path) -> None:
    """The first process to get here works alone. The others wait for it, and then all work at once.

    The system frees the lock of a process that dies. Where there are no locks, nobody waits.
    """
    if sys.platform == "win32":
        work()
        return
    import fcntl

    def is_taken(kind: int) -> bool:
        try:
            fcntl.flock(file, kind | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    with lock.open("rb") as file:
        if is_taken(fcntl.LOCK_EX):
            end = time.monotonic() + _LONGEST_WAIT_SECONDS
            while is_taken(fcntl.LOCK_SH) and time.monotonic() < end:
                time.sleep(0.05)
            file.close()
        work()
