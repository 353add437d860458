"""Writes a workbook sheet by sheet: numbers and dates as such, and text that stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from math import isfinite
from typing import Any, NamedTuple

from xlsxwriter import Workbook  # type: ignore[import-untyped]

MONEY, DATE = "#,##0.00", "ddd yyyy-mm-dd hh:mm"

_DAY_ALONE = "ddd yyyy-mm-dd"
_HEADING_FILL, _EDITABLE_FILL = "#E4E8EE", "#CFE8CF"
_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(1)
_FIRST_YEAR = 1901  # Spreadsheets count earlier days wrongly, or not at all.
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


class Book:
    def __init__(self) -> None:
        self._page = io.BytesIO()
        # Cells are written by their type, so no text is converted; the options only make sure.
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self._book: Any = Workbook(self._page, options)
        self._book.set_properties({"author": "recovery"})
        self._styles: dict[tuple[object, ...], Any] = {}

    def content(self) -> bytes:
        self._book.close()
        return self._page.getvalue()

    def add_sheet(
        self,
        title: str,
        columns: Sequence[SheetColumn],
        rows: Iterable[Sequence[object]],
        *,
        frozen: str = "A2",
        wrap: bool = False,
        hidden: bool = False,
        filters: bool = False,
    ) -> None:
        """None, and a number that is not finite, leave a cell empty."""
        sheet = self._book.add_worksheet(title)
        _lay_out(sheet, frozen)
        styles = [self._style(column.number_format or "@", column, wrap) for column in columns]
        for index, column in enumerate(columns):
            # A row that a planner adds takes the column's format, so that `007` stays a name.
            sheet.set_column(index, index, column.width, styles[index])
            _write_text(sheet, 0, index, column.heading, self._heading_style(column, filters))
        write_number, number = sheet.write_number, 0
        numeric = [column.number_format is not None for column in columns]
        for number, row in enumerate(rows, 1):
            for index, value in enumerate(row):
                if numeric[index] and isinstance(value, float | int):
                    if isfinite(value):
                        write_number(number, index, value, styles[index])
                elif value is not None:
                    self._write(sheet, (number, index), value, columns[index], wrap)
        for index, column in enumerate(columns):
            if column.choices and number:
                choices = {"validate": "list", "source": list(column.choices)}
                sheet.data_validation(1, index, number, index, choices)
        if filters:
            sheet.autofilter(0, 0, number, len(columns) - 1)
        if hidden:
            sheet.hide()

    def _write(
        self, sheet: Any, place: tuple[int, int], content: object, column: SheetColumn, wrap: bool
    ) -> None:
        value, colour = content if isinstance(content, Filled) else (content, None)
        if isinstance(value, date) and value.year >= _FIRST_YEAR:
            # A cell has no time zone: it holds the plant's own clock time.
            has_time = isinstance(value, datetime)
            moment = (
                value.replace(tzinfo=None) if isinstance(value, datetime) else datetime.combine(value, time())
            )
            style = self._style(DATE if has_time else _DAY_ALONE, column, wrap, colour)
            sheet.write_number(*place, (moment - _DAY_ZERO) / _DAY, style)
        elif isinstance(value, float | int):
            if isfinite(value):
                shown = column.number_format or (MONEY if isinstance(value, float) else "General")
                sheet.write_number(*place, value, self._style(shown, column, wrap, colour))
        elif value is not None:
            # The text format keeps Excel from reading a name as a number or a formula when it is edited.
            text = str(value)
            _write_text(
                sheet, *place, text, self._style("@" if len(text) < 255 else "General", column, wrap, colour)
            )

    def _style(self, shown: str | None, column: SheetColumn, wrap: bool, colour: str | None = None) -> Any:
        key = (shown, column.number_format is None, wrap, colour)
        if key not in self._styles:
            style: dict[str, object] = {"num_format": shown}
            if column.number_format is None:
                # The indent keeps text clear of a number to its left.
                style |= {"align": "left", "indent": 1, "text_wrap": wrap}
            else:
                style["align"] = "right"
            if wrap:
                style["valign"] = "top"
            if colour:
                style["bg_color"] = f"#{colour}"
            self._styles[key] = self._book.add_format(style)
        return self._styles[key]

    def _heading_style(self, column: SheetColumn, filters: bool) -> Any:
        key = ("heading", column.number_format is None, column.editable, filters)
        if key not in self._styles:
            # A filter's button covers the right edge of its heading.
            side = (
                {"align": "right", "indent": 2 * filters}
                if column.number_format
                else {"align": "left", "indent": 1}
            )
            fill = _EDITABLE_FILL if column.editable else _HEADING_FILL
            self._styles[key] = self._book.add_format({"bold": True, "bg_color": fill, **side})
        return self._styles[key]


def _lay_out(sheet: Any, frozen: str) -> None:
    sheet.freeze_panes(frozen)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if not text.isascii():
        text = _HALF_CHARACTER.sub("\ufffd", text)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take it for its own markup. In pieces, each is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
