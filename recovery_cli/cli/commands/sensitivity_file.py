"""Takes the file of `recovery sensitivity` through loading, solving and printing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode
from recovery_cli.cli.options import FormatName
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_data, print_error, print_warnings
from recovery_cli.cli.study_output import (
    CHART_SUFFIXES,
    DATA_SUFFIXES,
    StudyOutput,
    exit_code_of,
    wants_chart,
)
from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.output.encoding import json_line
from recovery_cli.output.files import check_outputs
from recovery_cli.output.studies import cells
from recovery_cli.output.studies.sensitivity_data import (
    invalid_document,
    sensitivity_document,
    sensitivity_rows,
)
from recovery_cli.output.studies.sensitivity_tables import sensitivity_blocks
from recovery_cli.reading.problem.loader import load
from recovery_cli.solvers.registry import check_solver
from recovery_cli.studies.batch import Batch
from recovery_cli.studies.sensitivity import (
    Grid,
    Sensitivity,
    choose_parameters,
    read_values,
    sensitivity,
    solves_in,
)
from recovery_cli.studies.sweep import sweep, usual_changes

if TYPE_CHECKING:
    from recovery_cli.output.studies.panels import Chart


@dataclass(frozen=True, slots=True)
class Question:
    """What to vary, and how. Each is empty where the option was not given."""

    parameters: Sequence[str]
    changes: Sequence[float]
    values: Sequence[str]

    def grids(self, problem: Problem, *, with_chart: bool) -> tuple[Grid, Grid]:
        """The rows of the table, and the points of the chart."""
        if self.values:
            values = read_values(problem, self.parameters, self.values)
            return values, {key: sorted(values[key]) for key in values if with_chart}
        keys = choose_parameters(problem, self.parameters)
        changes = {key: self.changes or usual_changes(problem, key) for key in keys}
        return changes, {key: sweep(problem, key, changes[key]) for key in keys if with_chart}


def sensitivity_of_file(
    file: str,
    overrides: Sequence[str],
    question: Question,
    batch: Batch,
    format: FormatName,
    outputs: Sequence[Path],
) -> ExitCode:
    try:
        problem = load(file, overrides)
        check_solver(batch.options.solver, problem)
    except InputError as error:
        if format == "json":
            print_data(json_line(invalid_document(str(error))))
        raise
    print_warnings(problem.warnings)
    check_outputs(outputs, (*CHART_SUFFIXES, *DATA_SUFFIXES), problem.inputs)
    grid, sweeps = question.grids(problem, with_chart=wants_chart(outputs))

    with progress("Solving", 1 + len(solves_in(grid, sweeps))) as advance:
        study = sensitivity(problem, [grid, sweeps], replace(batch, advance=advance))

    def chart() -> "Chart":
        from recovery_cli.output.studies.sensitivity_chart import sensitivity_chart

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
            print_error(f"{file}: {key} {cells.change(change)}: {point.message}")
            yield exit_code_of(point.failure)
