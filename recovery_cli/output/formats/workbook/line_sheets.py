"""A sheet for each line of an order book, to hang up beside it. `evaluate` reads none of them."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from recovery_cli.output.figures import printable
from recovery_cli.output.formats.workbook.sheet_style import CUSTOMER, LATE, SheetStyle
from recovery_cli.output.formats.workbook.worksheet import Book, Filled, SheetColumn
from recovery_cli.output.run_columns import DATE_FIELDS, run_columns
from recovery_cli.output.sections.customers import customer_of
from recovery_cli.output.sections.schedule import line_events
from recovery_cli.output.sections.view import View
from recovery_cli.output.sections.waits import people_of, run_note

_MOST_SHEETS = 100
"""Nobody leafs through more. The Schedule has every line."""
_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\']")


def line_sheets(book: Book, view: View, style: SheetStyle) -> None:
    busy = [line for line in range(len(view.evaluation.lines)) if view.runs_on(line)]
    if not view.is_book or len(busy) > _MOST_SHEETS:
        return
    table, titles = _columns(view, style), set[str]()
    for line in busy:
        own = view.runs_on(line)
        shown = {
            column: values
            for column, values in table.items()
            if column.heading == "notes" or any(each is not None for each in values[own.start : own.stop])
        }
        events = defaultdict(list)
        for above, event in line_events(view, line, own):
            events[above].append([*[None] * (len(shown) - 1), Filled(event.text, LATE)])
        rows: list[list[Any]] = [*events[0]]
        for above, run in enumerate(own, 1):
            rows += [[values[run] for values in shown.values()], *events[above]]
        book.add_sheet(_title(view.evaluation.lines[line].name, titles), list(shown), rows, wrap=True)


def _columns(view: View, style: SheetStyle) -> dict[SheetColumn, list[Any]]:
    """With a value for every run. A heading `quantity` would have the sheet taken for the schedule."""
    evaluation, values = view.evaluation, run_columns(view.problem, view.evaluation)
    runs, steps = evaluation.runs, evaluation.shop.runs if evaluation.shop else ()
    setup, start, end = (
        values[key] for key in (DATE_FIELDS if style.dated else ("setup_start", "start", "end"))
    )
    defects = not np.array_equal(runs.quantity, runs.units_to_start)
    return {
        style.name("order"): values["order"],
        style.name("step"): [run.step for run in steps],
        style.name("product"): values["product"],
        CUSTOMER: [customer_of(view, job) or None for job in runs.job.tolist()],
        style.units("good units"): values["quantity"],
        style.units("units to start"): values["units_to_start"] * defects,
        style.when("setup"): [None if at == then else at for at, then in zip(setup, start, strict=True)],
        style.when("start"): start,
        style.when("end"): end,
        style.name("tool"): [run.tool for run in steps],
        SheetColumn("people", 26): [people_of(run) or None for run in steps],
        SheetColumn("notes", 44): [run_note(view, run, with_needs=False) or None for run in range(len(runs))],
    }


def _title(line: str, taken: set[str]) -> str:
    """One that a spreadsheet allows, and no other sheet has. It is added to `taken`."""
    name = _NOT_IN_A_TITLE.sub("-", printable(line))
    title = whole = (name if name.casefold().startswith("line") else f"Line {name}")[:_LONGEST_TITLE]
    number = 1
    while title.casefold() in taken:
        suffix = f" ({(number := number + 1)})"
        title = whole[: _LONGEST_TITLE - len(suffix)] + suffix
    taken.add(title.casefold())
    return title
