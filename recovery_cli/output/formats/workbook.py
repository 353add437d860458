"""A plan as an XLSX workbook, with real numbers and dates, that `evaluate` can read back."""

import io
from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook

from recovery_cli.output.formats.worksheet import DATE, MONEY, Filled, SheetColumn, add_sheet
from recovery_cli.output.run_columns import DATE_FIELDS, counts, run_columns
from recovery_cli.output.sections.headline import headline
from recovery_cli.output.sections.limits import meaning
from recovery_cli.output.sections.money import accounts
from recovery_cli.output.sections.reasons import causes
from recovery_cli.output.sections.view import View
from recovery_cli.reading.plans.saved_lots import PLAN_VERSION
from recovery_cli.reading.plans.saved_sheets import ORIGINAL_SHEET, VERSION_LABEL

_FINE = "#,##0.0000"
_CUT, _LATE = "F8CBC4", "FFE9B3"
_WIDEST_NAME = 40


def workbook(view: View) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "recovery"
    names = [name for product in view.problem.products for name in (product.name, product.line)]
    name_width = min(_WIDEST_NAME, max(12, max(map(len, names)) + 3))
    add_sheet(
        book, "Summary", [SheetColumn("item", 24), SheetColumn("value", 100)], _summary(view), wrap=True
    )
    _lots(book, "Lots", view, name_width)
    _schedule(book, view, name_width)
    _costs(book, view)
    _limits(book, view, name_width)
    if view.result.history[1:]:
        _stops(book, view, name_width)
    _lots(book, ORIGINAL_SHEET, view, name_width).sheet_state = "hidden"
    page = io.BytesIO()
    book.save(page)
    return page.getvalue()


def _summary(view: View) -> Iterator[tuple[str, object]]:
    result, evaluation, problem = view.result, view.evaluation, view.problem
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
        "currency": problem.currency,
        "time unit": problem.time_unit,
        "stopped at": problem.clock.stopped_at,
        "time zone": problem.clock.stopped_at and problem.clock.stopped_at.tzinfo,
        "formulation": problem.formulation,
        "solver": result.solver.name,
        "file": problem.file,
        VERSION_LABEL: PLAN_VERSION,
        "to try a change": "Edit a cycle's lot on the Lots sheet, save, and run: recovery evaluate FILE "
        "WORKBOOK. No other cell follows your edit. Red lots are cut short; amber lots are late.",
    }
    yield from ((item, value) for item, value in entries.items() if value is not None)
    yield from (("warning", warning) for warning in result.warnings)


def _lots(book: Workbook, title: str, view: View, name_width: float) -> Any:
    evaluation, units = view.evaluation, _units_format(view)
    explanation = view.result.explanation
    why = {row.product: causes(row.causes) for row in explanation.shortfalls} if explanation else {}
    columns = [SheetColumn("product", name_width), SheetColumn("line", name_width)]
    cycles = (f"cycle {cycle + 1}" for cycle in range(view.problem.recovery_cycles))
    columns += [
        SheetColumn(heading, 14, units) for heading in ("ideal lot", "produced", *cycles, "lost units")
    ]

    lots, ideal, produced, lost = map(
        counts, (evaluation.plan.lots, evaluation.ideal_lots, evaluation.produced, evaluation.lost_units)
    )

    def cells(row: int) -> list[object]:
        product = view.problem.products[row]
        marked = zip(lots[row], evaluation.cut[row], evaluation.late[row], strict=True)
        return [
            product.name,
            product.line,
            ideal[row],
            produced[row],
            *(Filled(lot, _CUT if cut else _LATE) if cut or late else lot for lot, cut, late in marked),
            lost[row],
            why.get(product.name),
        ]

    rows = map(cells, range(len(view.problem.products)))
    return add_sheet(book, title, [*columns, SheetColumn("why", 60)], rows, frozen="B2")


def _schedule(book: Workbook, view: View, name_width: float) -> None:
    units = _units_format(view)
    # With dates, those come first: they are what the floor works by.
    dates = DATE_FIELDS if view.problem.clock.stopped_at else ()
    columns = [
        *(SheetColumn(field, name_width) for field in ("line", "product")),
        SheetColumn("cycle", 8, "0"),
        *(SheetColumn(field, 16, units) for field in ("quantity", "units_to_start")),
        *(SheetColumn(field, 22, DATE) for field in dates),
        *(SheetColumn(field, 16, _time_format(view)) for field in ("setup_start", "start", "end", "delay")),
    ]
    values = run_columns(view.problem, view.evaluation)
    add_sheet(book, "Schedule", columns, zip(*(values[column.heading] for column in columns), strict=True))


def _costs(book: Workbook, view: View) -> None:
    headings, figures = accounts(view.evaluation, view.result.best)
    columns = [SheetColumn("item", 16), *(SheetColumn(heading, 22, MONEY) for heading in headings)]
    add_sheet(book, "Costs", columns, ([item, *values] for item, values in figures.items()))


def _limits(book: Workbook, view: View, name_width: float) -> None:
    columns = [
        SheetColumn("constraint", name_width + 12),
        SheetColumn("slack", 22, _FINE),
        SheetColumn("state"),
    ]
    rows = (
        [
            row.name,
            row.slack,
            "broken" if row.broken else "binding" if row.binding else None,
            row.shadow_price,
            meaning(row.name),
        ]
        for row in view.evaluation.constraints
    )
    columns += [SheetColumn("shadow price", 22, _FINE), SheetColumn("which stands for", 60)]
    add_sheet(book, "Limits", columns, rows)


def _stops(book: Workbook, view: View, name_width: float) -> None:
    columns = [
        SheetColumn("at", 16, _time_format(view)),
        SheetColumn("date", 22, DATE),
        SheetColumn("lines", name_width),
    ]
    rows = (
        [stage.at, view.problem.clock.moment(stage.at), ", ".join(stage.stopped_lines), stage.added_loss]
        for stage in view.result.history
    )
    add_sheet(book, "Stops", [*columns, SheetColumn("added loss", 22, MONEY)], rows)


def _units_format(view: View) -> str:
    return "#,##0" if view.problem.whole_units else "#,##0.000"


def _time_format(view: View) -> str:
    """Shows the time unit, while the cell stays a number."""
    return f'{_FINE} "{view.problem.time_unit}s"'
