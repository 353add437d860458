"""Writes a workbook sheet by sheet: numbers and dates as such, and text that stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from math import ceil, isfinite
from typing import Literal, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

MONEY, DATE = "#,##0.00", "ddd yyyy-mm-dd hh:mm"

_DAY_ALONE, _TEXT = "ddd yyyy-mm-dd", "@"
_HEADING_FILL, _EDITABLE_FILL = "E4E8EE", "CFE8CF"
_FIRST_YEAR = 1901  # Spreadsheets count earlier days wrongly, or not at all.
_CREATED = datetime(1980, 1, 1)  # Fixed, so that one plan always gives the same bytes.
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
_LONGEST_IN_TEXT_FORMAT = 254  # Excel shows a longer text in that format as ####.
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


class SheetColumn(NamedTuple):
    heading: str
    width: float = 14
    number_format: str | None = None
    """None for text."""
    editable: bool = False
    """Marks the heading of a column that `evaluate` reads."""
    choices: Sequence[str] = ()


class Filled(NamedTuple):
    value: object
    colour: str


class _Style(NamedTuple):
    number_format: str
    align: str
    indent: int = 0
    wrap: bool = False
    bold: bool = False
    colour: str | None = None


class Book:
    def __init__(self) -> None:
        self._page = io.BytesIO()
        self._book = Workbook(self._page, {"in_memory": True, "remove_timezone": True})
        self._book.set_properties({"created": _CREATED})
        self._formats: dict[_Style, Format] = {}

    def content(self) -> bytes:
        """The .xlsx file. No sheet can be added afterwards."""
        self._book.close()
        return self._page.getvalue()

    def add_sheet(
        self,
        title: str,
        columns: Sequence[SheetColumn],
        rows: Iterable[Sequence[object]],
        *,
        frozen: Literal["A2", "B2"] = "A2",
        wrap: bool = False,
        hidden: bool = False,
        filters: bool = False,
    ) -> None:
        """None, and a number that is not finite, leave a cell empty."""
        sheet = self._book.add_worksheet(title)
        # The indent keeps text clear of a number to its left.
        styles = [
            _Style(column.number_format, "right") if column.number_format else _Style(_TEXT, "left", 1, wrap)
            for column in columns
        ]
        last_row = 0
        for last_row, row in enumerate(rows, 1):
            for index, value in enumerate(row):
                self._write(sheet, last_row, index, value, styles[index])
            if wrap:
                sheet.set_row(last_row, _height(row, columns))
        for index, column in enumerate(columns):
            self._write(sheet, 0, index, column.heading, _heading_style(column, filters))
            # A row that a planner adds takes the column's style, so that `007` stays a name.
            sheet.set_column(index, index, column.width, self._format(styles[index]))
            if column.choices and last_row:
                choices = {"validate": "list", "source": list(column.choices), "show_error": False}
                sheet.data_validation(1, index, last_row, index, choices)
        whole = xl_range(0, 0, last_row, len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": whole})
        sheet.freeze_panes(frozen)
        _set_up_printing(sheet)
        if filters:
            sheet.autofilter(whole)
        if hidden:
            sheet.hide()

    def _write(self, sheet: Worksheet, row: int, column: int, value: object, style: _Style) -> None:
        """Never with `Worksheet.write`, which would take some texts for formulas or links."""
        if isinstance(value, Filled):
            style = style._replace(colour=value.colour)
            value = value.value
        if value is None or (isinstance(value, float) and not isfinite(value)):
            return
        shown = style.number_format
        if isinstance(value, float | int) and not isinstance(value, bool):
            write = sheet.write_number
            if shown == _TEXT:
                shown = MONEY if isinstance(value, float) else "General"
        elif isinstance(value, date) and value.year >= _FIRST_YEAR:
            # A cell has no time zone: it holds the plant's own clock time.
            write, shown = sheet.write_datetime, DATE if isinstance(value, datetime) else _DAY_ALONE
        else:
            write, value = sheet.write_string, _HALF_CHARACTER.sub("\ufffd", str(value))
            # The text format keeps Excel from reading a name as a number or a formula when it is edited.
            shown = _TEXT if len(value) <= _LONGEST_IN_TEXT_FORMAT else "General"
        if shown != style.number_format:
            style = style._replace(number_format=shown)
        write(row, column, value, self._format(style))

    def _format(self, style: _Style) -> Format:
        if style not in self._formats:
            self._formats[style] = self._book.add_format(
                {
                    "num_format": style.number_format,
                    "align": style.align,
                    "valign": "top",
                    "indent": style.indent,
                    "text_wrap": style.wrap,
                    "bold": style.bold,
                    **({"bg_color": f"#{style.colour}"} if style.colour else {}),
                }
            )
        return self._formats[style]


def _heading_style(column: SheetColumn, filters: bool) -> _Style:
    # A filter's button covers the right edge of its heading.
    align, indent = ("right", 2 * filters) if column.number_format else ("left", 1)
    return _Style(
        _TEXT, align, indent, bold=True, colour=_EDITABLE_FILL if column.editable else _HEADING_FILL
    )


def _height(row: Sequence[object], columns: Sequence[SheetColumn]) -> float:
    """In points. Not every program makes room for wrapped text by itself."""
    pairs = zip(row, columns, strict=False)
    lines = [ceil(len(text) / (0.9 * column.width)) for text, column in pairs if isinstance(text, str)]
    return min(_LINE_HEIGHT * max([1, *lines]), _TALLEST_ROW)


def _set_up_printing(sheet: Worksheet) -> None:
    """One page wide, with the headings, the sheet's name and a number on every page."""
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
    sheet.repeat_rows(0)
    sheet.set_footer("&L&A&R&P / &N")
