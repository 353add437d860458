"""Writes one sheet of a workbook: numbers and dates as such, and text that stays text."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from recovery_cli.output.figures import printable

MONEY, DATE = "#,##0.00", "ddd yyyy-mm-dd hh:mm"
_HEADING_FILL = PatternFill("solid", fgColor="E4E8EE")
_BOLD = Font(name="Calibri", size=11, bold=True)
# The indent keeps text clear of a number to its left.
_LEFT, _RIGHT = Alignment(horizontal="left", indent=1), Alignment(horizontal="right")
_WRAPPED = Alignment(horizontal="left", indent=1, wrap_text=True, vertical="top")


class SheetColumn(NamedTuple):
    heading: str
    width: float = 14
    number_format: str | None = None


class Filled(NamedTuple):
    value: float
    colour: str


def add_sheet(
    book: Workbook,
    title: str,
    columns: Sequence[SheetColumn],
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
        heading = _holding(WriteOnlyCell(sheet), column.heading)
        heading.font, heading.fill = _BOLD, _HEADING_FILL
        heading.alignment = _RIGHT if column.number_format else _LEFT
        headings.append(heading)
    sheet.append(headings)
    # Styling a cell takes longer than writing it. A row is written at once, so the next can reuse its cells.
    styled: dict[tuple[int, str | None, str | None], Any] = {}

    def cell_for(index: int, content: object) -> Any:
        value, colour = content if isinstance(content, Filled) else (content, None)
        value, number_format = _stored(value, columns[index].number_format)
        if (cell := styled.get(style := (index, number_format, colour))) is None:
            cell = styled[style] = WriteOnlyCell(sheet)
            cell.number_format = number_format or "General"
            if colour:
                cell.fill = PatternFill("solid", fgColor=colour)
            if not columns[index].number_format:
                cell.alignment = _WRAPPED if wrap else _LEFT
        return _holding(cell, value)

    for row in rows:
        sheet.append([None if each is None else cell_for(index, each) for index, each in enumerate(row)])
    return sheet


def _stored(value: object, number_format: str | None) -> tuple[object, str | None]:
    """The value as a cell holds it, and its format."""
    if isinstance(value, int | float):
        return value, number_format or (MONEY if isinstance(value, float) else None)
    if isinstance(value, datetime):
        # A cell has no time zone: it holds the plant's own clock time.
        return value.replace(tzinfo=None), DATE
    # The text format keeps Excel from reading a name as a number or a formula when the cell is edited.
    text = printable(str(value))
    return text, "@" if len(text) < 255 else None


def _holding(cell: Any, value: object) -> Any:
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"  # openpyxl would take `=1+1` for a formula and `#N/A` for an error.
    return cell
