"""The XML spreadsheet of Excel 2003, which NetSuite and other systems still export under the name .xls."""

from datetime import datetime
from typing import IO
from xml.etree.ElementTree import Element

from recovery_cli.reading.files.sheet import FaultyCell, Sheet
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.cell_formats import (
    PLAIN,
    NumberFormat,
    error_cell,
    formatted,
    iso_cell,
    number_format,
    unsure_zero,
)
from recovery_cli.reading.files.workbooks.loaded import LoadedSheets
from recovery_cli.reading.files.workbooks.xml_stream import attributes, elements, local

EXPECTED = "an XML spreadsheet"
_DAY_ZERO = datetime(1899, 12, 31)
_MOST_FORMATS = 65_536


def read_excel_xml(stream: IO[bytes], file: str) -> list[Sheet]:
    book = LoadedSheets(file)
    formats: dict[str, NumberFormat] = {}
    column_styles: dict[int, str] = {}
    worksheet, number, column = None, 0, 0
    for element, parents in elements(stream, {"NumberFormat", "Column", "Row"}):
        given = attributes(element)
        book.count(len(element))
        if local(element.tag) == "NumberFormat":
            if len(formats) < _MOST_FORMATS:
                style = attributes(parents[-1]).get("ID", "")
                formats[style] = number_format(given.get("Format", ""))
            continue
        if parents[-2] is not worksheet:
            worksheet, number, column, column_styles = parents[-2], 0, 0, {}
            book.start(attributes(worksheet).get("Name") or "Sheet")
        if local(element.tag) == "Column":
            first = int(given.get("Index", column + 1))
            column = first + int(given.get("Span", 0))
            book.count(column - first)
            column_styles |= dict.fromkeys(range(first - 1, column), given.get("StyleID", ""))
            continue
        number = int(given.get("Index", number + 1))
        cells: list[str] = []
        for cell in element:
            about = attributes(cell)
            index = int(about.get("Index", len(cells) + 1)) - 1
            last = index + int(about.get("MergeAcross", 0))
            if not len(cells) <= index <= last < damage.LAST_COLUMN:
                raise ValueError(f"a cell of row {number} is out of place")
            style = about.get("StyleID") or given.get("StyleID") or column_styles.get(index, "")
            text = _value(cell, about.get("Formula"), formats.get(style, PLAIN))
            if last > len(cells):
                book.count(last - len(cells))
            cells += [*[""] * (index - len(cells)), text, *[""] * (last - index)]
            book.merges.add(number, index, number + int(about.get("MergeDown", 0)), last)
        book.add(number, cells, hidden=given.get("Hidden") == "1")
        number += int(given.get("Span", 0))
    return book.sheets


def _value(cell: Element, formula: str | None, form: NumberFormat) -> str:
    data = next((child for child in cell if local(child.tag) == "Data"), None)
    text = "" if data is None else "".join(data.itertext()).strip()
    kind = "Number" if data is None else attributes(data).get("Type")
    if not text:
        return FaultyCell.of(formula, damage.NO_SAVED_VALUE) if formula and kind == "Number" else ""
    if kind == "Number":
        return unsure_zero() if formula and not float(text) else formatted(float(text), form)
    if kind == "Error":
        return error_cell(text)
    if kind == "Boolean":
        return "TRUE" if text == "1" else "FALSE"
    return iso_cell(text, form, _DAY_ZERO) if kind == "DateTime" else text
