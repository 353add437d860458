"""Prints what `presenting` has rendered, and writes its files."""

from pathlib import Path

from recovery_cli.cli.exits import ExitCode
from recovery_cli.cli.presenting import Presentation, Rendered
from recovery_cli.cli.streams import print_data, print_error, print_note, print_text, print_warnings
from recovery_cli.core.errors import InputError
from recovery_cli.output.encoding import csv_bytes
from recovery_cli.output.files import write_file
from recovery_cli.output.formats.plan_data import csv_heading


class Printer:
    """Prints results as they come, and writes the output files once it has them all."""

    def __init__(self, presentation: Presentation, expected: int = 1) -> None:
        self.code = ExitCode.DONE
        self._presentation, self._awaited = presentation, expected
        self._printed = False
        self._parts: dict[str, list[bytes]] = {}

    def add(self, rendered: Rendered) -> None:
        self.code = max(self.code, rendered.code)
        self._awaited -= 1
        for suffix, content in rendered.files.items():
            self._parts.setdefault(suffix, []).append(content)
        print_warnings(rendered.warnings)
        # Files first: `| head` may end the program in the middle of the printing.
        written = [] if self._awaited else self._write_files()
        if rendered.text:
            self._print(rendered.text)
        if rendered.error:
            print_error(rendered.error)
        for path in written:
            print_note(f"wrote {path}")

    def _print(self, text: str) -> None:
        format = self._presentation.format
        if format == "table":
            print_text("\n" * self._printed + text)
        elif format == "csv" and not self._printed:
            print_data(csv_heading(with_file=self._presentation.batch) + text)
        else:
            print_data(text)
        self._printed = True

    def _write_files(self) -> list[Path]:
        written = []
        for path in dict.fromkeys(self._presentation.outputs):
            content = b"".join(self._parts.get(path.suffix.lower(), ()))
            if not content:
                if self.code != ExitCode.BAD_INPUT:
                    print_warnings([f"{path} was not written, as there is no plan"])
                continue
            if self._presentation.batch and path.suffix.lower() == ".csv":
                content = csv_bytes(csv_heading(with_file=True) + content.decode())
            try:
                write_file(path, content)
                written.append(path)
            except InputError as error:
                # The solve is done: a full disk must not cost the planner the printed plan too.
                print_error(str(error))
                self.code = max(self.code, ExitCode.BAD_INPUT)
        return written
