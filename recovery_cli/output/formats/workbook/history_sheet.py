"""A hidden sheet with the plans that ran before the last stop, so that `evaluate` need not solve them."""

from collections.abc import Iterator
from typing import Any

from recovery_cli.output.formats.workbook.sheet_style import SheetStyle
from recovery_cli.output.formats.workbook.worksheet import Book, SheetColumn
from recovery_cli.output.run_columns import as_text, run_columns, shift_columns, step_columns
from recovery_cli.output.sections.view import View
from recovery_cli.reading.plans.contents import HISTORY_SHEET

_OF_RUNS = ("line", "position", "order", "step", "quantity", "priority", "not_before", "start")
_FIELDS = (*_OF_RUNS, "at", "length", "starts_at")


def history_sheet(book: Book, view: View, style: SheetStyle) -> None:
    if view.is_book and view.result.history[1:]:
        columns = [SheetColumn(field) for field in ("stop", "kind", *_FIELDS)]
        book.add_sheet(HISTORY_SHEET, columns, _rows(view), hidden=True)


def _rows(view: View) -> Iterator[list[Any]]:
    for stage in view.result.history:
        yield [stage.at, "stop", *[None] * len(_FIELDS)]
    for stage in view.result.history[:-1]:
        runs = run_columns(view.problem, stage.evaluation) | step_columns(stage.evaluation)
        tables = {
            "run": {field: runs[field] for field in _OF_RUNS},
            "overtime": as_text(shift_columns(stage.evaluation.overtime)),
        }
        for kind, columns in tables.items():
            for row in range(len(columns["line"])):
                yield [
                    stage.at,
                    kind,
                    *(columns[field][row] if field in columns else None for field in _FIELDS),
                ]
