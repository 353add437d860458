"""Keeps what compiled libraries print off the user's terminal.

SCIP's LP solver writes straight to the process's standard error, whatever SCIP is told.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from functools import cache
from typing import TextIO

_STANDARD_ERROR = 2


class _Silence:
    """Threads share the descriptor, so the first one in turns it away and the last one out restores it."""

    def __init__(self) -> None:
        self._lock, self._users, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            self._users += 1
            if self._users == 1:
                # With no standard error there is nothing to keep quiet.
                with suppress(OSError):
                    self._begin()
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._undo.close()

    def _begin(self) -> None:
        bypass = _bypass()
        os.dup2(_STANDARD_ERROR, bypass.fileno(), inheritable=False)
        # Python's own messages, such as a progress line, must still get through.
        with suppress(AttributeError, ValueError):
            if sys.stderr.fileno() == _STANDARD_ERROR:
                self._undo.enter_context(redirect_stderr(bypass))
        self._undo.callback(os.dup2, bypass.fileno(), _STANDARD_ERROR)
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, _STANDARD_ERROR)
        os.close(nowhere)


@cache
def _bypass() -> TextIO:
    """Never closed, as another thread may still be writing to it."""
    encoding = getattr(sys.stderr, "encoding", None)
    return os.fdopen(os.dup(_STANDARD_ERROR), "w", 1, encoding, "backslashreplace", closefd=False)


silenced = _Silence().held
