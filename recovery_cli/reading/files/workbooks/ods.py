"""The sheets of an OpenDocument spreadsheet."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import IO
from xml.etree.ElementTree import Element

from recovery_cli.reading.files.sheet import ERROR_TEXT, FaultyCell, Sheet
from recovery_cli.reading.files.workbooks import damage, ods_styles
from recovery_cli.reading.files.workbooks.cell_formats import (
    DAY_ZERO,
    PLAIN,
    NumberFormat,
    error_cell,
    format_shown,
    formatted,
    iso_cell,
    number_cell,
    number_format,
)
from recovery_cli.reading.files.workbooks.loaded import LoadedSheets
from recovery_cli.reading.files.workbooks.xml_stream import attributes, elements, local

EXPECTED = "an OpenDocument spreadsheet"
_MOST_SPACES = 10


def read_ods(parts: Iterable[IO[bytes]], file: str) -> list[Sheet]:
    """`parts` are the file's XML documents, with the styles before the cells."""
    reader = _Reader(file)
    for part in parts:
        with part:
            for element, parents in elements(
                part, {"table-row", "table-column", "null-date", *ods_styles.ELEMENTS}
            ):
                reader.add(element, parents)
    return reader.book.sheets


class _Reader:
    def __init__(self, file: str) -> None:
        self.book, self._styles, self._day_zero = LoadedSheets(file), ods_styles.Styles(), DAY_ZERO
        self._table: Element | None = None
        self._number = 0
        self._column_styles: list[str] = []

    def add(self, element: Element, parents: tuple[Element, ...]) -> None:
        book, tag, given = self.book, local(element.tag), attributes(element)
        book.count(len(element))
        if tag in ods_styles.ELEMENTS:
            self._styles.add(element)
        elif tag == "null-date":
            self._day_zero = datetime.fromisoformat(given.get("date-value", "1899-12-30")[:10])
        elif table := [parent for parent in parents if local(parent.tag) == "table"][:1]:
            if table[0] is not self._table:
                self._table, self._number, self._column_styles = table[0], 0, []
                about = attributes(table[0])
                book.start(
                    about.get("name") or "Sheet", hidden=about.get("style-name") in self._styles.hidden
                )
            if tag == "table-row":
                self._add_row(element, given)
            else:
                repeats = min(_repeats(given, "columns"), damage.LAST_COLUMN - len(self._column_styles))
                self._column_styles += [given.get("default-cell-style-name", "")] * repeats

    def _add_row(self, row: Element, about: dict[str, str]) -> None:
        cells: list[str] = []
        column, number = 0, self._number + 1
        for cell in row:
            given = attributes(cell)
            repeats = _repeats(given, "columns")
            style = given.get("style-name") or about.get("default-cell-style-name")
            form = self._styles.format_of(style or "".join(self._column_styles[column : column + 1]))
            if local(cell.tag) == "table-cell" and (text := _value(cell, given, form, self._day_zero)):
                if column + repeats > damage.LAST_COLUMN:
                    raise damage.TooLargeError(f"more than the limit of {damage.LAST_COLUMN:,} columns")
                cells += [""] * (column - len(cells)) + [text] * repeats
                # Like cells side by side may each have the format of their own column.
                for other in range(column + 1, column + repeats) if not style else ():
                    form = self._styles.format_of("".join(self._column_styles[other : other + 1]))
                    cells[other] = _value(cell, given, form, self._day_zero)
                down, across = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
                self.book.merges.add(number, column, number + down - 1, column + across - 1)
            column += repeats
        for repeat in range(_repeats(about, "rows")) if cells else ():
            self.book.add(
                number + repeat, list(cells), hidden=about.get("visibility", "visible") != "visible"
            )
        self._number += _repeats(about, "rows")


def _repeats(given: dict[str, str], way: str) -> int:
    return max(int(given.get(f"number-{way}-repeated", 1)), 1)


def _value(cell: Element, given: dict[str, str], form: NumberFormat | None, day_zero: datetime) -> str:
    if len(cell) == 1 and not len(cell[0]):
        shown = (cell[0].text or "").strip()
    else:
        shown = "\n".join("".join(_texts(part)) for part in cell if local(part.tag) == "p").strip()
    kind = given.get("value-type")  # LibreOffice adds a second one, which may say `error`.
    if kind == "error" or (kind != "string" and ERROR_TEXT.fullmatch(shown)):
        return error_cell(shown)
    is_number = kind in ("float", "percentage", "currency")
    # A spreadsheet program saves the text of each result. A library that calculates nothing does not.
    has_result = len(cell) or "string-value" in given or (is_number and float(given.get("value") or 0))
    if "formula" in given and not has_result:
        return FaultyCell.of(given["formula"], damage.NO_SAVED_VALUE)
    if is_number and given.get("value"):
        if kind == "float" and shown == given["value"] and form in (None, PLAIN):
            return number_cell(shown, shown)
        value = float(given["value"])
        if kind == "percentage" and not (form and "%" in form.digits):
            form = NumberFormat("%")
        elif "currency" in given and not (form and form.unit):
            form = number_format(f"0[${given['currency']}-0]")
        return formatted(value, form or format_shown(value, shown) or PLAIN)
    if kind in ("date", "time") and f"{kind}-value" in given:
        return iso_cell(given[f"{kind}-value"], form, day_zero)
    if kind == "boolean":
        return given.get("boolean-value", shown).upper()
    return shown or given.get("string-value", "").strip()


def _texts(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        name = local(child.tag)
        if name == "s":
            yield " " * min(int(attributes(child).get("c", 1)), _MOST_SPACES)
        elif name in ("tab", "line-break"):
            yield "\n"
        else:
            yield from _texts(child)
        yield child.tail or ""
