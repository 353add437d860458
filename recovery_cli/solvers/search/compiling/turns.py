"""Has one process compile a kernel, while the others wait to read it from the cache."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_LONGEST_WAIT_SECONDS = 300
"""The holder of the lock may have been suspended, as by Ctrl-Z."""


@contextmanager
def first_alone(lock: Path) -> Iterator[None]:
    """The first process to get here works alone. The others wait for it, and then all work at once.

    The system frees the lock of a process that dies. Where there are no locks, nobody waits.
    """
    with ExitStack() as held:
        with suppress(OSError):
            file = held.enter_context(lock.open("a+b"))
            if _is_taken(file.fileno(), alone=True):
                end = time.monotonic() + _LONGEST_WAIT_SECONDS
                while _is_taken(file.fileno(), alone=False) and time.monotonic() < end:
                    time.sleep(0.05)
                held.close()
        yield


def _is_taken(file: int, *, alone: bool) -> bool:
    """If not, it is now this process's. Raises OSError where the file system has no locks."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(file, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return False
