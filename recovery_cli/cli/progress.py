"""A progress line on standard error, for work that takes a while, and only on a terminal."""

from __future__ import annotations

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from recovery_cli.core.progress import listening
from recovery_cli.output.figures import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.7
_ALMOST = 0.999
"""Rich stops the clock of a task that is complete, and more work may follow."""
_lock = threading.RLock()
_shown: list[Progress] = []


class _Listener:
    def __init__(self, follow: Callable[[str, float], None] | None = None) -> None:
        self._follow = follow
        self._announced: set[str] = set()

    def report(self, label: str, share_done: float) -> None:
        if self._follow:
            self._follow(label, share_done)

    def announce(self, text: str) -> None:
        """Once, however many workers say it."""
        if text not in self._announced:
            self._announced.add(text)
            with progress_hidden():
                print(printable(text), file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yields a function to call after each of `total` steps. With no total, the line shows what the work
    itself reports through `core.progress`, and a clock until then."""
    if not sys.stderr.isatty():
        with listening(_Listener()):
            yield lambda: None
        return
    display = _display(counting=total is not None)
    task = display.add_task(printable(label), total=total)

    def follow(label: str, share_done: float) -> None:
        display.update(task, description=printable(label), total=1.0, completed=min(share_done, _ALMOST))

    def show() -> None:
        with _lock:
            display.start()
            _shown.append(display)

    timer = threading.Timer(_QUIET_SECONDS, show)
    timer.daemon = True
    timer.start()
    try:
        with listening(_Listener(follow if total is None else None)):
            yield lambda: display.advance(task)
    finally:
        timer.cancel()
        timer.join()
        stop_progress()


@contextlib.contextmanager
def progress_hidden() -> Iterator[None]:
    """Takes the progress line away while something else is printed."""
    with _lock:
        for display in _shown:
            display.stop()
        yield
        for display in _shown:
            display.start()


def stop_progress() -> None:
    """Clears the line and gives the cursor back."""
    # A writer that is stuck on a full pipe holds the lock, and has hidden the line already.
    if _lock.acquire(timeout=0.2):
        try:
            while _shown:
                _shown.pop().stop()
        finally:
            _lock.release()


def _display(*, counting: bool) -> Progress:
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress,
        TaskProgressColumn,
        TextColumn,
        TimeElapsedColumn,
    )

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn() if counting else TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        redirect_stderr=False,
    )
