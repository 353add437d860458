"""Prints what `presenting` has rendered, and writes its files."""

from recovery_cli.cli.exits import ExitCode
from recovery_cli.cli.output_files import OutputFiles
from recovery_cli.cli.presenting import Presentation, Rendered
from recovery_cli.cli.streams import OutputError, print_data, print_error, print_text, print_warnings
from recovery_cli.output.encoding import csv_bytes
from recovery_cli.output.formats.plan_data import csv_heading


class Printer:
    """Prints results as they come, and writes the output files once it has them all."""

    def __init__(self, presentation: Presentation, expected: int = 1) -> None:
        self.code = ExitCode.DONE
        self._presentation, self._awaited = presentation, expected
        self._printed = False
        self._parts: dict[str, list[bytes]] = {}
        self._unwritten: dict[str, tuple[str, ExitCode]] = {}
        self._stream_error: OutputError | None = None

    def add(self, rendered: Rendered) -> None:
        """Raises OutputError if standard output fails, but not while files still wait for results."""
        self.code = max(self.code, rendered.code)
        self._awaited -= 1
        for suffix, content in rendered.files.items():
            self._parts.setdefault(suffix, []).append(content)
        self._unwritten |= rendered.unwritten
        print_warnings(rendered.warnings)
        # Files first: `| head` may end the program in the middle of the printing.
        files = OutputFiles() if self._awaited else self._write_files()
        self.code = max(self.code, files.code)
        with files.reported_afterwards():
            if rendered.text and not self._stream_error:
                try:
                    self._print(rendered.text)
                except OutputError as error:
                    self._stream_error = error
            if self._stream_error and not (self._awaited and self._presentation.outputs):
                raise self._stream_error
            if rendered.error:
                print_error(rendered.error)

    def _print(self, text: str) -> None:
        format = self._presentation.format
        if format == "table":
            print_text("\n" * self._printed + text)
        elif format == "csv" and not self._printed:
            print_data(csv_heading(with_file=self._presentation.batch) + text)
        else:
            print_data(text)
        self._printed = True

    def _write_files(self) -> OutputFiles:
        files = OutputFiles()
        for path in dict.fromkeys(self._presentation.outputs):
            suffix = path.suffix.lower()
            content = b"".join(self._parts.get(suffix, ()))
            if suffix in self._unwritten:
                files.give_up(path, *self._unwritten[suffix])
            elif not content:
                if self.code != ExitCode.BAD_INPUT:
                    print_warnings([f"{path} was not written, as there is no plan"])
            elif self._presentation.batch and suffix == ".csv":
                files.write(path, csv_bytes(csv_heading(with_file=True) + content.decode()))
            else:
                files.write(path, content)
        return files
