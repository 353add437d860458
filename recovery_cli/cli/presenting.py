"""Turns a result, or the lack of one, into everything that `plan` and `evaluate` print and write.

Rendering may happen in a worker process, so it is kept apart from printing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode, describe
from recovery_cli.cli.options import FormatName
from recovery_cli.cli.streams import print_data, print_error, print_note, print_text, print_warnings
from recovery_cli.output.blocks import Paragraph
from recovery_cli.output.encoding import csv_bytes, json_line
from recovery_cli.output.exports import export, export_warnings
from recovery_cli.output.files import write_file
from recovery_cli.output.plan_data import csv_heading, csv_rows, failure_document, plan_document
from recovery_cli.output.screen import Screen
from recovery_cli.output.sections.headline import no_plan
from recovery_cli.output.sections.outline import result_blocks
from recovery_cli.output.sections.view import BRIEF, EVERYTHING
from recovery_cli.output.terminal import render
from recovery_cli.problem.errors import InputError
from recovery_cli.studies.result import Result

SUFFIXES_OF_A_BATCH = (".json", ".csv")


@dataclass(frozen=True, slots=True)
class Rendered:
    code: ExitCode
    text: str = ""
    """For standard output."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """By suffix. In a batch, this result's part of each file."""
    warnings: Sequence[str] = ()
    error: str = ""


@dataclass(frozen=True, slots=True)
class Presentation:
    format: FormatName
    screen: Screen
    everything: bool
    outputs: Sequence[Path]
    batch: bool = False

    def of_result(self, result: Result) -> Rendered:
        file, suffixes = result.problem.file, sorted({path.suffix.lower() for path in self.outputs})
        warnings = [*result.warnings, *(text for each in suffixes for text in export_warnings(result, each))]
        if self.batch:
            warnings = [text if text.startswith(file) else f"{file}: {text}" for text in warnings]
            files = {
                suffix: self._data(result, suffix[1:]).encode(errors="backslashreplace")
                for suffix in suffixes
            }
        else:
            files = {suffix: content for suffix in suffixes if (content := export(result, suffix))}
        code, error = EXIT_FOR_STATUS[result.status], ""
        if self.format == "table":
            blocks = result_blocks(result, EVERYTHING if self.everything else BRIEF)
            text = render([*[Paragraph(f"== {file}", "strong")] * self.batch, *blocks], self.screen)
        else:
            text = self._data(result, self.format)
            # The tables say this themselves; data may go to a program that shows nothing.
            if code:
                error = f"{file}: {result.message if result.evaluation else no_plan(result)}"
        return Rendered(code, text, files, warnings, error)

    def of_exception(self, file: str, error: Exception) -> Rendered:
        message, code = describe(error)
        return self.of_failure(file, message, code)

    def of_failure(self, file: str, message: str, code: ExitCode) -> Rendered:
        status = "invalid" if code == ExitCode.BAD_INPUT else "unsolved"
        line = json_line(failure_document(file, status, message))
        return Rendered(
            code,
            text=line if self.format == "json" else "",
            files={".json": line.encode()} if self.batch else {},
            error=f"{file}: {message}" if self.batch and not message.startswith(file) else message,
        )

    def _data(self, result: Result, kind: str) -> str:
        return json_line(plan_document(result)) if kind == "json" else csv_rows(result, with_file=self.batch)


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
