"""A result as each kind of file that `--output` can write."""

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.output.encoding import csv_bytes, json_page
from recovery_cli.output.formats.plan_data import csv_heading, csv_rows, plan_document
from recovery_cli.output.sections.view import EVERYTHING, View
from recovery_cli.planning.result import Result

SUFFIXES = (".json", ".csv", ".xlsx", ".html", ".svg", ".png")
_MOST_CYCLES_IN_A_SHEET = 16_000


def check_fits(problem: Problem, path: str) -> None:
    """Raises InputError if that kind of file cannot hold a plan for the problem."""
    if path.lower().endswith(".xlsx") and problem.recovery_cycles > _MOST_CYCLES_IN_A_SHEET:
        cause = f"a sheet has columns for at most {_MOST_CYCLES_IN_A_SHEET:,} cycles; write .csv or .json"
        raise InputError(Diagnostic(cause, path))


def export(result: Result, suffix: str) -> bytes | None:
    """None where there is no plan to put in this kind of file. Each kind imports its own library."""
    if suffix == ".json":
        return json_page(plan_document(result)).encode()
    if result.evaluation is None:
        return None
    if suffix == ".csv":
        return csv_bytes(csv_heading(with_file=False) + csv_rows(result, with_file=False))
    view = View(result, result.evaluation, EVERYTHING)
    if suffix == ".xlsx":
        from recovery_cli.output.formats.workbook.plan_workbook import workbook

        return workbook(view)
    if suffix == ".html":
        from recovery_cli.output.formats.report import report

        return report(view)
    from recovery_cli.output.formats.gantt import gantt

    return gantt(view, suffix)


def export_warnings(result: Result, suffix: str) -> list[str]:
    """What a file of that kind will fail to show."""
    if suffix != ".png" or result.evaluation is None:
        return []
    from recovery_cli.output.charts import characters_without_font
    from recovery_cli.output.formats.gantt import chart_names

    missing = characters_without_font(chart_names(View(result, result.evaluation, EVERYTHING)))
    advice = f"no installed font has {missing[:20]}, so the PNG chart shows boxes; an .svg chart may not"
    return [advice] if missing else []
