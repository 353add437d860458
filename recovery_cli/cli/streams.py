"""Results go to standard output; warnings and errors to standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, TextIO

from recovery_cli.cli.progress import progress_hidden
from recovery_cli.core.errors import RecoveryError
from recovery_cli.output.blocks import Block
from recovery_cli.output.figures import printable
from recovery_cli.output.terminal.render import render
from recovery_cli.output.terminal.screen import Screen


class OutputError(RecoveryError):
    """Standard output takes no more."""


class ClosedPipeError(OutputError):
    """Its reader went away, as `head` does."""


def print_blocks(blocks: Iterable[Block]) -> None:
    print_text(render(blocks, Screen.of(sys.stdout)))


def print_text(text: str) -> None:
    """For people: in the terminal's own encoding."""
    _write(text.encode(sys.stdout.encoding or "utf-8", "backslashreplace"))


def print_data(text: str) -> None:
    """For programs: JSON and CSV are UTF-8 whatever the terminal is."""
    _write(text.encode("utf-8", "backslashreplace"))


def print_note(message: str) -> None:
    _tell("", message)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _tell("warning: ", warning)


def print_error(message: str) -> None:
    _tell("error: ", message)


def guard_streams() -> None:
    """Holds whatever libraries write, such as help and usage errors, to the same rules as our own text."""
    for name, guard in (("stdout", _standard_output), ("stderr", _standard_error)):
        # Python has None for a stream that the shell closed.
        stream = getattr(sys, name) or Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
        setattr(sys, name, _Guarded(stream, guard))


def silence(*descriptors: int) -> None:
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        for descriptor in descriptors:
            os.dup2(nowhere.fileno(), descriptor)


class _Guarded:
    def __init__(self, stream: TextIO, guard: Callable[[], AbstractContextManager[None]]) -> None:
        self._stream, self._guard = stream, guard

    def write(self, text: str) -> int:
        with self._guard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def _standard_output() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError as error:
        raise ClosedPipeError from error
    except OSError as error:
        raise OutputError(f"standard output cannot be written: {error.strerror}") from error


@contextmanager
def _standard_error() -> Iterator[None]:
    """There is nowhere to report that this failed, and a lost warning must not cost the plan."""
    try:
        yield
    except OSError:
        silence(2)


def _write(content: bytes) -> None:
    with progress_hidden(), _standard_output():
        rest = memoryview(content)
        # An unbuffered stream may take only a part.
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()


def _tell(label: str, message: str) -> None:
    """Lines are never wrapped, so that editors can jump to `file:line`."""
    with progress_hidden():
        sys.stderr.write("".join(f"{label}{printable(line)}\n" for line in message.split("\n")))
        sys.stderr.flush()
