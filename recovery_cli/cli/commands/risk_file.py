"""Takes the file of `recovery risk` through loading, solving and printing."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from recovery_cli.cli.exits import EXIT_FOR_STATUS, ExitCode
from recovery_cli.cli.options import FormatName
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_error, print_warnings
from recovery_cli.cli.study_output import CHART_SUFFIXES, DATA_SUFFIXES, StudyOutput
from recovery_cli.core.problem import Problem
from recovery_cli.output.files import check_outputs
from recovery_cli.output.risk.data import playbook_rows, risk_document
from recovery_cli.output.risk.tables import risk_blocks
from recovery_cli.reading.problem.loader import load
from recovery_cli.studies.risk.result import Risk

if TYPE_CHECKING:
    from recovery_cli.output.studies.panels import Chart


def risk_of_file(
    file: str,
    overrides: Sequence[str],
    weigh: Callable[[Problem], Risk],
    format: FormatName,
    outputs: Sequence[Path],
    everything: bool,
) -> ExitCode:
    problem = load(file, overrides)
    check_outputs(outputs, (".html", ".xlsx", *CHART_SUFFIXES, *DATA_SUFFIXES), problem.inputs)
    with progress("Planning"):
        study = weigh(problem)
    print_warnings(study.warnings)
    code = StudyOutput(
        partial(risk_blocks, study, everything),
        risk_document(study),
        playbook_rows(study),
        partial(_chart, study),
        {".html": partial(_report, study), ".xlsx": partial(_workbook, study)},
    ).deliver(format, outputs)
    if study.likely_loss is None and format != "table":
        print_error(f"{problem.file}: there is no plan for the likely values: {study.message}")
    return max(code, EXIT_FOR_STATUS[study.status])


def _chart(study: Risk) -> "Chart | None":
    from recovery_cli.output.risk.chart import risk_chart

    return risk_chart(study)


def _report(study: Risk) -> bytes:
    from recovery_cli.output.risk.report import risk_report

    return risk_report(study)


def _workbook(study: Risk) -> bytes:
    from recovery_cli.output.risk.workbook import risk_workbook

    return risk_workbook(study)
