"""Prints an experiment, and writes its output files."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode, describe_unwritten
from recovery_cli.cli.options import FormatName
from recovery_cli.cli.output_files import OutputFiles
from recovery_cli.cli.streams import print_blocks, print_data, print_warnings
from recovery_cli.output.blocks import Block
from recovery_cli.output.encoding import csv_bytes, csv_text, json_line, json_page
from recovery_cli.planning.result import Result
from recovery_cli.workers.batch import Failure

if TYPE_CHECKING:
    from recovery_cli.output.studies.panels import Chart

DATA_SUFFIXES = (".json", ".csv")
CHART_SUFFIXES = (".svg", ".png")


def wants_chart(outputs: Iterable[Path]) -> bool:
    return any(path.suffix.lower() in CHART_SUFFIXES for path in outputs)


def exit_code_of(outcome: Result | Failure) -> ExitCode:
    if isinstance(outcome, Failure) and outcome.fault:
        return ExitCode.FAULT
    return EXIT_FOR_STATUS[outcome.status]


@dataclass(frozen=True, slots=True)
class StudyOutput:
    blocks: Callable[[], Iterable[Block]]
    document: dict[str, Any]
    rows: Sequence[Sequence[object]]
    chart: Callable[[], Chart | None] | None = None
    """Called only for a chart file, as even importing Matplotlib writes to the disk."""
    other_files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    """By suffix."""

    def deliver(self, format: FormatName, outputs: Sequence[Path]) -> ExitCode:
        files = OutputFiles()
        # Files first, in case a pipe closes.
        for path in dict.fromkeys(outputs):
            try:
                if content := self._content(path):
                    files.write(path, content)
            except Exception as error:
                files.give_up(path, *describe_unwritten(error))
        with files.reported_afterwards():
            if format == "table":
                print_blocks(self.blocks())
            else:
                print_data(json_line(self.document) if format == "json" else csv_text(self.rows))
        return files.code

    def _content(self, path: Path) -> bytes | None:
        suffix = path.suffix.lower()
        if suffix == ".json":
            return json_page(self.document).encode()
        if suffix == ".csv":
            return csv_bytes(csv_text(self.rows))
        if suffix in self.other_files:
            return self.other_files[suffix]()
        if (chart := self.chart() if self.chart else None) is None:
            print_warnings([f"{path} was not written, as there is nothing to draw"])
            return None
        print_warnings(chart.warnings(suffix))
        return chart.content(suffix)
