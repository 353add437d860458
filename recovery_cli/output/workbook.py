"""A plan as an XLSX workbook, with real numbers and dates, that `evaluate` can read back."""

import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from recovery_cli.output.figures import printable
from recovery_cli.output.jobs import DATE_FIELDS, counts, job_columns
from recovery_cli.output.sections.headline import headline
from recovery_cli.output.sections.limits import meaning
from recovery_cli.output.sections.money import accounts
from recovery_cli.output.sections.reasons import causes
from recovery_cli.output.sections.view import View
from recovery_cli.problem.saved_lots import PLAN_VERSION
from recovery_cli.problem.saved_sheets import ORIGINAL_SHEET, VERSION_LABEL

_MONEY, _FINE, _DATE = "#,##0.00", "#,##0.0000", "ddd yyyy-mm-dd hh:mm"
_CUT = PatternFill("solid", fgColor="F8CBC4")
_LATE = PatternFill("solid", fgColor="FFE9B3")
_HEADING_FILL = PatternFill("solid", fgColor="E4E8EE")
_BOLD = Font(bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
_WIDEST_NAME = 40


class _Column(NamedTuple):
    heading: str
    width: float = 14
    number_format: str | None = None


class _Filled(NamedTuple):
    value: float
    fill: PatternFill


def workbook(view: View) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "recovery"
    names = [name for product in view.problem.products for name in (product.name, product.line)]
    name_width = min(_WIDEST_NAME, max(12, max(map(len, names)) + 3))
    _sheet(book, "Summary", [_Column("item", 24), _Column("value", 100)], _summary(view), wrap=True)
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
    columns = [_Column("product", name_width), _Column("line", name_width)]
    cycles = (f"cycle {cycle + 1}" for cycle in range(view.problem.recovery_cycles))
    columns += [_Column(heading, 14, units) for heading in ("ideal lot", "produced", *cycles, "lost units")]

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
            *(_Filled(lot, _CUT if cut else _LATE) if cut or late else lot for lot, cut, late in marked),
            lost[row],
            why.get(product.name),
        ]

    rows = map(cells, range(len(view.problem.products)))
    return _sheet(book, title, [*columns, _Column("why", 60)], rows, frozen="B2")


def _schedule(book: Workbook, view: View, name_width: float) -> None:
    units = _units_format(view)
    # With dates, those come first: they are what the floor works by.
    dates = DATE_FIELDS if view.problem.clock.stopped_at else ()
    columns = [
        *(_Column(field, name_width) for field in ("line", "product")),
        _Column("cycle", 8, "0"),
        *(_Column(field, 16, units) for field in ("quantity", "units_to_start")),
        *(_Column(field, 22, _DATE) for field in dates),
        *(_Column(field, 16, _time_format(view)) for field in ("setup_start", "start", "end", "delay")),
    ]
    values = job_columns(view.problem, view.evaluation)
    _sheet(book, "Schedule", columns, zip(*(values[column.heading] for column in columns), strict=True))


def _costs(book: Workbook, view: View) -> None:
    headings, figures = accounts(view.evaluation, view.result.best)
    columns = [_Column("item", 16), *(_Column(heading, 22, _MONEY) for heading in headings)]
    _sheet(book, "Costs", columns, ([item, *values] for item, values in figures.items()))


def _limits(book: Workbook, view: View, name_width: float) -> None:
    columns = [_Column("constraint", name_width + 12), _Column("slack", 22, _FINE), _Column("state")]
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
    columns += [_Column("shadow price", 22, _FINE), _Column("which stands for", 60)]
    _sheet(book, "Limits", columns, rows)


def _stops(book: Workbook, view: View, name_width: float) -> None:
    columns = [
        _Column("at", 16, _time_format(view)),
        _Column("date", 22, _DATE),
        _Column("lines", name_width),
    ]
    rows = (
        [stage.at, view.problem.clock.moment(stage.at), ", ".join(stage.stopped_lines), stage.added_loss]
        for stage in view.result.history
    )
    _sheet(book, "Stops", [*columns, _Column("added loss", 22, _MONEY)], rows)


def _units_format(view: View) -> str:
    return "#,##0" if view.problem.whole_units else "#,##0.000"


def _time_format(view: View) -> str:
    """Shows the time unit, while the cell stays a number."""
    return f'{_FINE} "{view.problem.time_unit}s"'


def _sheet(
    book: Workbook,
    title: str,
    columns: Sequence[_Column],
    rows: Iterable[Sequence[object]],
    *,
    frozen: str = "A2",
    wrap: bool = False,
) -> Any:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = frozen
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    headings = []
    for number, column in enumerate(columns, 1):
        sheet.column_dimensions[get_column_letter(number)].width = column.width
        heading = _cell(sheet, column.heading, None)
        heading.font, heading.fill = _BOLD, _HEADING_FILL
        heading.alignment = Alignment(horizontal="right" if column.number_format else "left")
        headings.append(heading)
    sheet.append(headings)
    # Styling a cell takes longer than writing it. A row is written at once, so plain numbers share cells.
    numbers = [_cell(sheet, 0, column.number_format) if column.number_format else None for column in columns]
    for row in rows:
        cells = []
        for value, column, cell in zip(row, columns, numbers, strict=True):
            if cell is not None and isinstance(value, int | float):
                cell.value = value
                cells.append(cell)
            else:
                cells.append(_cell(sheet, value, column.number_format))
        for cell in cells if wrap else ():
            cell.alignment = _WRAPPED
        sheet.append(cells)
    return sheet


def _cell(sheet: Any, value: object, number_format: str | None) -> Any:
    cell = WriteOnlyCell(sheet)
    if isinstance(value, _Filled):
        value, cell.fill = value
    if isinstance(value, datetime):
        # A cell has no time zone: it holds the plant's own clock time.
        cell.value, number_format = value.replace(tzinfo=None), _DATE
    elif isinstance(value, int | float):
        cell.value = value
        number_format = number_format or (_MONEY if isinstance(value, float) else None)
    elif value is not None:
        cell.value = text = printable(str(value))
        # openpyxl would take `=1+1` for a formula and `#N/A` for an error. The format keeps Excel from
        # doing so when the cell is edited.
        cell.data_type = "s"
        number_format = "@" if len(text) < 255 else None
    if number_format:
        cell.number_format = number_format
    return cell
