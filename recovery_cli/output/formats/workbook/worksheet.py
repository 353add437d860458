"""Writes a workbook sheet by sheet: numbers and dates as such, and text that stays text."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from html import escape
from math import ceil, isfinite
from typing import Literal, NamedTuple

from recovery_cli.output.formats.workbook.xlsx_parts import MAIN, SheetPart, Style, package
from recovery_cli.reading.files.sheet import cell_name

MONEY, DATE = "#,##0.00", "ddd yyyy-mm-dd hh:mm"

_DAY_ALONE = "ddd yyyy-mm-dd"
_HEADING_FILL, _EDITABLE_FILL = "E4E8EE", "CFE8CF"
_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(1)
_FIRST_YEAR = 1901  # Spreadsheets count earlier days wrongly, or not at all.
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
_PRINTING = (
    '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
    '<pageSetup fitToHeight="0" orientation="landscape"/>'
    "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
)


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
        self._sheets: list[SheetPart] = []
        self._styles: dict[Style, int] = {Style(): 0}
        self._texts: dict[str, int] = {}

    def content(self) -> bytes:
        return package(self._sheets, list(self._styles), self._texts)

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
        letters = [cell_name(1, index)[:-1] for index in range(len(columns))]
        # The indent keeps text clear of a number to its left.
        styles = [
            Style(column.number_format, "right") if column.number_format else Style("@", "left", 1, wrap)
            for column in columns
        ]
        headings = [
            f'<c r="{letter}1"{self._cell(column.heading, _heading_style(column, filters))}'
            for letter, column in zip(letters, columns, strict=True)
        ]
        body = [
            f'<row r="1">{"".join(headings)}</row>',
            *self._rows(rows, letters, styles, columns if wrap else None),
        ]
        # A row that a planner adds takes the column's style, so that `007` stays a name.
        widths = "".join(
            f'<col min="{number}" max="{number}" width="{column.width}" '
            f'style="{self._place_of(style)}" customWidth="1"/>'
            for number, (column, style) in enumerate(zip(columns, styles, strict=True), 1)
        )
        whole = f"A1:{letters[-1]}{len(body)}"
        xml = [
            f'<worksheet xmlns="{MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>',
            f'<dimension ref="{whole}"/>',
            _view(frozen, selected=not self._sheets),
            f"<cols>{widths}</cols><sheetData>",
            *body,
            "</sheetData>",
            f'<autoFilter ref="{whole}"/>' * filters,
            _choices(columns, letters, len(body)),
            _PRINTING,
            f'<ignoredErrors><ignoredError sqref="{whole}" numberStoredAsText="1"/></ignoredErrors>',
            "</worksheet>",
        ]
        filtered = f"$A$1:${letters[-1]}${len(body)}" if filters else None
        self._sheets.append(SheetPart(title, "".join(xml), hidden, filtered))

    def _rows(
        self,
        rows: Iterable[Sequence[object]],
        letters: list[str],
        styles: list[Style],
        wrapped: Sequence[SheetColumn] | None,
    ) -> Iterable[str]:
        """Nearly all cells are a number in a column of numbers, or a name that has come before."""
        of_numbers = [None if style.number_format == "@" else self._place_of(style) for style in styles]
        known: list[dict[str, str]] = [{} for _ in styles]
        for number, row in enumerate(rows, 2):
            cells = [f'<row r="{number}"{_height(row, wrapped) if wrapped else ""}>']
            for index, value in enumerate(row):
                if (
                    (type(value) is float or type(value) is int)
                    and (style := of_numbers[index])
                    and isfinite(value)
                ):
                    cells.append(f'<c r="{letters[index]}{number}" s="{style}"><v>{value}</v></c>')
                    continue
                if not isinstance(value, str):
                    rest = self._cell(value, styles[index])
                elif not (rest := known[index].get(value, "")):
                    rest = known[index][value] = self._cell(value, styles[index])
                if rest:
                    cells.append(f'<c r="{letters[index]}{number}"{rest}')
            yield "".join(cells) + "</row>"

    def _cell(self, value: object, style: Style) -> str:
        """What follows the cell's address, or nothing for an empty one."""
        if isinstance(value, Filled):
            return self._cell(value.value, style._replace(colour=value.colour))
        if value is None or (isinstance(value, float) and not isfinite(value)):
            return ""
        kind, shown = "", style.number_format
        if isinstance(value, date) and value.year >= _FIRST_YEAR:
            shown = DATE if isinstance(value, datetime) else _DAY_ALONE
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            # A cell has no time zone: it holds the plant's own clock time.
            value = (moment.replace(tzinfo=None) - _DAY_ZERO) / _DAY
        elif isinstance(value, float | int) and not isinstance(value, bool):
            shown = shown if shown != "@" else MONEY if isinstance(value, float) else "General"
        else:
            # The text format keeps Excel from reading a name as a number or a formula when it is edited.
            text = str(value)
            kind, shown = ' t="s"', "@" if len(text) < 255 else "General"
            value = self._texts.setdefault(text, len(self._texts))
        if shown != style.number_format:
            style = style._replace(number_format=shown)
        return f' s="{self._place_of(style)}"{kind}><v>{value}</v></c>'

    def _place_of(self, style: Style) -> int:
        return self._styles.setdefault(style, len(self._styles))


def _heading_style(column: SheetColumn, filters: bool) -> Style:
    # A filter's button covers the right edge of its heading.
    align, indent = ("right", 2 * filters) if column.number_format else ("left", 1)
    return Style("@", align, indent, bold=True, colour=_EDITABLE_FILL if column.editable else _HEADING_FILL)


def _height(row: Sequence[object], columns: Sequence[SheetColumn]) -> str:
    """Not every program makes room for wrapped text by itself."""
    pairs = zip(row, columns, strict=False)
    lines = max(
        (len(text) / (0.9 * column.width) for text, column in pairs if isinstance(text, str)), default=0
    )
    return f' ht="{min(_LINE_HEIGHT * ceil(lines), _TALLEST_ROW)}" customHeight="1"' if lines > 1 else ""


def _view(frozen: str, *, selected: bool) -> str:
    split = 'activePane="bottomLeft"' if frozen == "A2" else 'xSplit="1" activePane="bottomRight"'
    return (
        f'<sheetViews><sheetView tabSelected="{selected:d}" workbookViewId="0">'
        f'<pane ySplit="1" topLeftCell="{frozen}" {split} state="frozen"/></sheetView></sheetViews>'
    )


def _choices(columns: Sequence[SheetColumn], letters: Sequence[str], last_row: int) -> str:
    rules = [
        f'<dataValidation type="list" allowBlank="1" sqref="{letter}2:{letter}{last_row}">'
        f'<formula1>"{escape(",".join(column.choices))}"</formula1></dataValidation>'
        for letter, column in zip(letters, columns, strict=True)
        if column.choices and last_row > 1
    ]
    return f'<dataValidations count="{len(rules)}">{"".join(rules)}</dataValidations>' if rules else ""
