"""Turns a result, or the lack of one, into everything that `plan` and `evaluate` print and write.

Rendering may happen in a worker process, so it is kept apart from printing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode, describe, describe_unwritten
from recovery_cli.cli.options import FormatName
from recovery_cli.output.blocks import Paragraph
from recovery_cli.output.encoding import json_line
from recovery_cli.output.formats.exports import export, export_warnings
from recovery_cli.output.formats.plan_data import csv_rows, failure_document, plan_document
from recovery_cli.output.sections.headline import no_plan
from recovery_cli.output.sections.outline import result_blocks
from recovery_cli.output.sections.view import BRIEF, EVERYTHING
from recovery_cli.output.terminal.render import render
from recovery_cli.output.terminal.screen import Screen
from recovery_cli.planning.result import Result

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
    unwritten: Mapping[str, tuple[str, ExitCode]] = field(default_factory=dict)
    """By suffix, why a file could not be made."""


@dataclass(frozen=True, slots=True)
class Presentation:
    format: FormatName
    screen: Screen
    everything: bool
    outputs: Sequence[Path]
    batch: bool = False

    def of_result(self, result: Result) -> Rendered:
        file, suffixes = result.problem.file, sorted({path.suffix.lower() for path in self.outputs})
        warnings, files, unwritten = list(result.warnings), {}, {}
        for suffix in suffixes:
            try:
                if content := self._file(result, suffix):
                    files[suffix] = content
                warnings += export_warnings(result, suffix)
            except Exception as trouble:
                # The solve is done: no file may cost the planner the printed plan, or the other files.
                unwritten[suffix] = describe_unwritten(trouble)
        if self.batch:
            warnings = [text if text.startswith(file) else f"{file}: {text}" for text in warnings]
        code, error = EXIT_FOR_STATUS[result.status], ""
        if self.format == "table":
            blocks = result_blocks(result, EVERYTHING if self.everything else BRIEF)
            text = render([*[Paragraph(f"== {file}", "strong")] * self.batch, *blocks], self.screen)
        else:
            text = self._data(result, self.format)
            # The tables say this themselves; data may go to a program that shows nothing.
            if code:
                error = f"{file}: {result.message if result.evaluation else no_plan(result)}"
        return Rendered(code, text, files, warnings, error, unwritten)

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

    def _file(self, result: Result, suffix: str) -> bytes | None:
        if self.batch:
            return self._data(result, suffix[1:]).encode(errors="backslashreplace")
        return export(result, suffix)

    def _data(self, result: Result, kind: str) -> str:
        return json_line(plan_document(result)) if kind == "json" else csv_rows(result, with_file=self.batch)
