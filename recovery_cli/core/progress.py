"""How long work tells whoever is listening where it stands. By default nobody is, and nothing is printed."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Listener(Protocol):
    def report(self, label: str, share_done: float) -> None: ...

    def announce(self, text: str) -> None: ...


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(label: str, share_done: float) -> None:
    """The work called `label`, such as "Searching", has come this far, from 0 to 1. Cheap to call often."""
    if listener := _listener.get():
        listener.report(label, share_done)


def announce(text: str) -> None:
    """Explains a wait that is about to begin. Unlike progress, it is shown even without a terminal."""
    if listener := _listener.get():
        listener.announce(text)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Sends this thread's reports to the listener; with None, to nobody."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
