"""Results go to standard output; warnings and errors to standard error."""

import sys
from collections.abc import Iterable

from recovery_cli.cli.progress import progress_hidden
from recovery_cli.core.errors import InputError
from recovery_cli.output.blocks import Block
from recovery_cli.output.figures import printable
from recovery_cli.output.terminal.render import render
from recovery_cli.output.terminal.screen import Screen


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


def _write(content: bytes) -> None:
    with progress_hidden():
        try:
            rest = memoryview(content)
            # An unbuffered stream may take only a part.
            while rest:
                rest = rest[sys.stdout.buffer.write(rest) :]
            sys.stdout.buffer.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"standard output cannot be written: {error.strerror}") from error


def _tell(label: str, message: str) -> None:
    """Lines are never wrapped, so that editors can jump to `file:line`."""
    with progress_hidden():
        sys.stderr.write("".join(f"{label}{printable(line)}\n" for line in message.split("\n")))
        sys.stderr.flush()
