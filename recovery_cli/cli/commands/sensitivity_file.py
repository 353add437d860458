"""Takes the file of `recovery sensitivity` through loading, solving and printing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode
from recovery_cli.cli.options import FormatName
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_error, print_warnings
from recovery_cli.cli.study_output import (
    CHART_SUFFIXES,
    DATA_SUFFIXES,
    StudyOutput,
    exit_code_of,
    wants_chart,
)
from recovery_cli.output.files import check_outputs
from recovery_cli.output.research.sensitivity_data import sensitivity_document, sensitivity_rows
from recovery_cli.output.research.sensitivity_tables import sensitivity_blocks
from recovery_cli.reading.problem.loader import load
from recovery_cli.studies.effort import Effort
from recovery_cli.studies.sensitivity import Sensitivity, choose_parameters, sensitivity, solves_in
from recovery_cli.studies.sweep import sweep

if TYPE_CHECKING:
    from recovery_cli.output.research.panels import Chart


def sensitivity_of_file(
    file: str,
    overrides: Sequence[str],
    parameters: Sequence[str],
    changes: Sequence[float],
    solver: str,
    effort: Effort,
    format: FormatName,
    outputs: Sequence[Path],
) -> ExitCode:
    problem = load(file, overrides)
    print_warnings(problem.warnings)
    check_outputs(outputs, (*CHART_SUFFIXES, *DATA_SUFFIXES), problem.inputs)
    grid = dict.fromkeys(choose_parameters(problem, parameters), changes)
    sweeps = {key: sweep(problem, key, changes) for key in grid} if wants_chart(outputs) else {}

    with progress("Solving", 1 + len(solves_in(grid, sweeps))) as advance:
        study = sensitivity(problem, [grid, sweeps], solver, replace(effort, advance=advance))

    def chart() -> "Chart":
        from recovery_cli.output.research.sensitivity_chart import sensitivity_chart

        return sensitivity_chart(study, sweeps)

    code = StudyOutput(
        lambda: sensitivity_blocks(study, grid),
        sensitivity_document(study, grid),
        sensitivity_rows(study, grid),
        chart if any(point.profit is not None for point in study.points.values()) else None,
    ).deliver(format, outputs)

    return max(code, *_report_setbacks(study, format))


def _report_setbacks(study: Sensitivity, format: FormatName) -> Iterator[ExitCode]:
    """A changed problem without a plan is a finding. A solve lost to a crash is an error."""
    base, file = study.base, study.problem.file
    if base.failure or (base.profit is None and format != "table"):
        print_error(f"{file}: {base.message}")
    yield exit_code_of(base.failure) if base.failure else EXIT_FOR_STATUS[base.status]
    for (key, change), point in study.points.items():
        if change and point.failure:
            print_error(f"{file}: {key} {change:+g}%: {point.message}")
            yield exit_code_of(point.failure)
