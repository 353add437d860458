"""The `--output` files of one command. One that fails costs neither the others nor the printed result."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from recovery_cli.cli.exits import ExitCode
from recovery_cli.cli.streams import ClosedPipeError, print_error, print_note
from recovery_cli.core.errors import InputError
from recovery_cli.output.files import write_file


class OutputFiles:
    def __init__(self) -> None:
        self.code = ExitCode.DONE
        self._written: list[Path] = []
        self._errors: list[str] = []

    def write(self, path: Path, content: bytes) -> None:
        try:
            write_file(path, content)
            self._written.append(path)
        except InputError as error:
            self.give_up(path, error.diagnostics[0].cause, ExitCode.BAD_INPUT)

    def give_up(self, path: Path, cause: str, code: ExitCode) -> None:
        self._errors.append(f"{path}: {cause}")
        self.code = max(self.code, code)

    @contextmanager
    def reported_afterwards(self) -> Iterator[None]:
        """Print the result inside this, so that what became of the files is the last thing on the screen."""
        try:
            yield
        except ClosedPipeError:
            self._written.clear()
            raise
        finally:
            for path in self._written:
                print_note(f"wrote {path}")
            for error in self._errors:
                print_error(error)
