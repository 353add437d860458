"""Takes the files of `recovery compare` through loading, solving and printing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from recovery_cli.cli.exits import ExitCode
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
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.output.files import check_outputs
from recovery_cli.output.studies.compare_data import compare_document, compare_rows
from recovery_cli.output.studies.compare_tables import compare_blocks
from recovery_cli.reading.problem.loader import load
from recovery_cli.studies.batch import Batch
from recovery_cli.studies.compare import compare, count_solves
from recovery_cli.studies.comparison import Comparison, Unreadable

if TYPE_CHECKING:
    from recovery_cli.output.studies.panels import Chart


def compare_files(
    files: Sequence[str],
    overrides: Sequence[str],
    solvers: Sequence[str],
    runs: int,
    batch: Batch,
    format: FormatName,
    outputs: Sequence[Path],
    *,
    everything: bool,
) -> ExitCode:
    if wants_chart(outputs) and set(solvers) == {"exact"}:
        raise InputError(Diagnostic("a chart of convergence needs ga, ps or search", key="--solvers"))
    loaded = [_load(file, overrides) for file in files]
    problems = [problem for problem in loaded if isinstance(problem, Problem)]
    inputs = [*files, *(name for problem in problems for name in problem.inputs)]
    check_outputs(outputs, (*CHART_SUFFIXES, *DATA_SUFFIXES), inputs)
    if len(problems) < len(files):
        _spare_unknown_tables(outputs)

    with progress("Comparing", sum(count_solves(problem, solvers, runs) for problem in problems)) as advance:
        solved = compare(problems, solvers, runs, replace(batch, advance=advance))
    in_order = iter(solved)
    instances = [next(in_order) if isinstance(each, Problem) else each for each in loaded]

    drawable = [instance for instance in solved if instance.yardstick.planned]

    def chart() -> "Chart":
        from recovery_cli.output.studies.convergence_chart import convergence_chart

        return convergence_chart(drawable)

    code = StudyOutput(
        lambda: compare_blocks(instances, everything=everything),
        compare_document(instances, batch.options),
        compare_rows(instances),
        chart if drawable else None,
    ).deliver(format, outputs)
    return max([code, *(setback for instance in instances for setback in _report_setbacks(instance))])


def _load(file: str, overrides: Sequence[str]) -> Problem | Unreadable:
    try:
        problem = load(file, overrides)
    except InputError as error:
        print_error(_in_file(file, str(error)))
        return Unreadable(file, str(error))
    print_warnings(_in_file(file, warning) for warning in problem.warnings)
    return problem


def _in_file(file: str, message: str) -> str:
    return message if message.startswith(file) else f"{file}: {message}"


def _spare_unknown_tables(outputs: Sequence[Path]) -> None:
    cause = "exists, and may be the product table of a file that could not be read; choose another name"
    if doubtful := [path for path in outputs if path.suffix.lower() == ".csv" and path.exists()]:
        raise InputError(Diagnostic(cause, str(path)) for path in doubtful)


def _report_setbacks(instance: Comparison | Unreadable) -> Iterator[ExitCode]:
    if isinstance(instance, Unreadable):
        yield ExitCode.BAD_INPUT
        return
    file = instance.problem.file
    solvers_by_message: dict[str, list[str]] = {}
    for name, runs in instance.solvers.items():
        if runs.message:
            solvers_by_message.setdefault(runs.message.removeprefix(f"{file}: "), []).append(name)
        yield from map(exit_code_of, runs.setbacks)
    for message, names in solvers_by_message.items():
        print_error(f"{file}: {', '.join(names)}: {message}")
