"""A plan as an XLSX workbook, with real numbers and dates, that `evaluate` can read back."""

import shlex
from collections.abc import Iterator
from datetime import datetime

from recovery_cli.output.formats.workbook.history_sheet import history_sheet
from recovery_cli.output.formats.workbook.line_sheets import line_sheets
from recovery_cli.output.formats.workbook.plan_sheets import (
    lots_sheet,
    original_sheet,
    overtime_sheet,
    schedule_sheet,
)
from recovery_cli.output.formats.workbook.sales_sheet import calls_sheet, sales_sheet
from recovery_cli.output.formats.workbook.sheet_style import FINE, SheetStyle
from recovery_cli.output.formats.workbook.shop_sheets import shop_sheets
from recovery_cli.output.formats.workbook.worksheet import MONEY, Book, SheetColumn
from recovery_cli.output.sections.disruptions import lines_in_short
from recovery_cli.output.sections.headline import headline
from recovery_cli.output.sections.holdups import holdup_story
from recovery_cli.output.sections.limits import TIME_LIMITS, meaning
from recovery_cli.output.sections.money import accounts
from recovery_cli.output.sections.view import View
from recovery_cli.reading.plans.contents import NO_OVERRIDES, OVERRIDES_LABEL, PLAN_VERSION, VERSION_LABEL

_ITEMS = {"lost sales": "lost sales (penalty only)", "write offs": "written off"}
_HOW_TO_EDIT = (
    "Edit the columns with green headings, save, and run: recovery evaluate FILE WORKBOOK. On Schedule, "
    "position decides the order (2.5 goes between 2 and 3); delete a row to skip it; to split it, copy it, "
    "share out the quantity and give the copy another position. No other cell follows your edit. "
    "Red is cut short; amber is late."
)
_HOW_TO_EDIT_STEPS = (
    "Give every step of an order the same total. Leave priority as it is: it only decides between lines, "
    "and the least goes first. A run does not start making before its date under not before."
)


def workbook(view: View) -> bytes:
    book, style = Book(), SheetStyle.of(view)
    book.add_sheet("Summary", [SheetColumn("item", 24), SheetColumn("value", 100)], _summary(view), wrap=True)
    sheets = [_to_do, sales_sheet if view.is_book else lots_sheet, schedule_sheet, overtime_sheet]
    sheets += [
        calls_sheet,
        line_sheets,
        _why_late,
        shop_sheets,
        _closures,
        _stock,
        _costs,
        _limits,
        _stops,
        history_sheet if view.is_book else original_sheet,
    ]
    for sheet in sheets:
        sheet(book, view, style)
    return book.content()


def _summary(view: View) -> Iterator[tuple[str, object]]:
    result, evaluation, problem = view.result, view.evaluation, view.problem
    savings = result.explanation.levers if result.explanation else ()
    entries = {
        "name": problem.name,
        "in short": " ".join(paragraph.text for paragraph in headline(view)),
        "status": result.status,
        "profit": evaluation.profit,
        "ideal profit": evaluation.ideal_profit,
        "loss": evaluation.loss,
        "loss without stop": result.loss_without_stop,
        "total loss": result.total_loss,
        "bound": result.bound,
        "levers allowed": ", ".join(result.levers) or None,
        **{f"{each.lever} saves{'' if each.proven else ' at most'}": each.saving for each in savings},
        "currency": problem.currency,
        "time unit": problem.time_unit,
        "stopped at": problem.clock.stopped_at,
        "time zone": problem.clock.stopped_at and problem.clock.stopped_at.tzinfo,
        "formulation": problem.formulation,
        "solver": result.solver.name,
        "file": problem.file,
        OVERRIDES_LABEL: shlex.join(problem.overrides) or NO_OVERRIDES,
        VERSION_LABEL: PLAN_VERSION,
        "to try a change": _HOW_TO_EDIT + f" {_HOW_TO_EDIT_STEPS}" * bool(evaluation.shop),
    }
    yield from ((item, value) for item, value in entries.items() if value is not None)
    yield from (("warning", warning) for warning in result.warnings)


def _to_do(book: Book, view: View, style: SheetStyle) -> None:
    """Where a plan can only cut lots, the sheet of lots says the same."""
    result = view.result
    if result.levers or view.is_book or any(action.kind != "cut" for action in result.actions):
        has_stop = bool(view.problem.resource_stops) or any(
            line.downtime > 0 for line in view.evaluation.lines
        )
        unknown = "cause not known" if result.stop_cost_rough and not result.actions_judged else None
        rows: list[list[object]] = [
            [
                action.line,
                action.text,
                f"also without the {view.stop_name}" if action.even_without_stop and has_stop else unknown,
            ]
            for action in result.actions
        ]
        columns = [style.name("line"), SheetColumn("what to do", 100), SheetColumn("note", 24)]
        book.add_sheet(
            "To do", columns, rows or [[None, "Nothing changes: follow the Schedule sheet."]], wrap=True
        )


def _why_late(book: Book, view: View, style: SheetStyle) -> None:
    jobs = view.evaluation.jobs
    rows = [
        [jobs.name[job], jobs.delay.item(job) / view.hour, holdup_story(view, job)]
        for job in sorted(view.result.holdups, key=lambda job: -jobs.delivery_loss[job])
    ]
    if rows:
        late_by = SheetColumn("late by", 22, '#,##0.0 "working hours"')
        book.add_sheet("Why late", [style.name("order"), late_by, SheetColumn("why", 100)], rows, wrap=True)


def _when(view: View, time: float, *, ending: bool = False) -> datetime | float:
    return view.problem.clock.moment(time, ending=ending) or time


def _closures(book: Book, view: View, style: SheetStyle) -> None:
    """Those that begin before their line's last run ends."""
    runs = view.evaluation.runs
    rows = [
        [
            line.name,
            closure.starts_at or _when(view, closure.at),
            closure.ends_at or _when(view, closure.at + closure.length, ending=True),
            closure.length,
        ]
        for number, line in enumerate(view.evaluation.lines)
        if line.closures
        for last_end in [runs.end[runs.line == number].max(initial=0.0)]
        for closure in line.closures
        if closure.at < last_end
    ]
    if rows:
        columns = [style.name("line"), *map(style.when, ("closed from", "until")), style.time("time lost")]
        book.add_sheet("Closures", columns, rows)


def _stock(book: Book, view: View, style: SheetStyle) -> None:
    stock = {product.name: product.stock for product in view.problem.products}
    rows = [
        [
            store.product,
            stock[store.product],
            "never" if store.runs_out is None else _when(view, store.runs_out),
            store.short_units,
        ]
        for store in view.evaluation.stores
    ]
    if rows:
        columns = [
            style.name("product"),
            style.units("stock at the start"),
            style.when("runs out"),
        ]
        book.add_sheet("Stock", [*columns, style.units("units served late or never")], rows)


def _costs(book: Book, view: View, style: SheetStyle) -> None:
    headings, figures = accounts(view.evaluation, view.result.best)
    columns = [SheetColumn("item", 28), *(SheetColumn(heading, 22, MONEY) for heading in headings)]
    if view.evaluation.shop is None:
        del figures["write offs"]
    book.add_sheet("Costs", columns, ([_ITEMS.get(item, item), *values] for item, values in figures.items()))


def _limits(book: Book, view: View, style: SheetStyle) -> None:
    columns = [
        SheetColumn("constraint", style.name_width + 12),
        SheetColumn("slack", 22, FINE),
        SheetColumn("state"),
    ]
    columns += [
        SheetColumn("shadow price", 22, FINE),
        SheetColumn("which stands for", 60),
        SheetColumn("slack is in"),
    ]
    times = dict.fromkeys(TIME_LIMITS, f"{view.problem.time_unit}s")
    units = {
        "budget": view.problem.currency,
        "space": "space",
        "capacity": None,
        "changeover": "changeovers",
        **times,
    }
    rows = [
        [
            row.name,
            row.slack,
            "broken" if row.broken else "binding" if row.binding else None,
            row.shadow_price,
            meaning(row),
            units.get(row.kind, "units"),
        ]
        for row in view.evaluation.constraints
    ]
    if rows:
        book.add_sheet("Limits", columns, rows)


def _stops(book: Book, view: View, style: SheetStyle) -> None:
    if view.result.history[1:]:
        columns = [
            style.time("at"),
            style.date("date"),
            style.name("lines"),
            SheetColumn("added loss", 22, MONEY),
        ]
        rows = (
            [
                stage.at,
                view.problem.clock.moment(stage.at),
                ", ".join((*lines_in_short(view, stage.stopped_lines), *stage.other_stops)),
                stage.added_loss,
            ]
            for stage in view.result.history
        )
        book.add_sheet("Stops", columns, rows)
