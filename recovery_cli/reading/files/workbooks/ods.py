"""The sheets of an OpenDocument spreadsheet, which stores with each value the text that it shows."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO
from xml.etree.ElementTree import Element

from recovery_cli.core.wording import printable
from recovery_cli.reading.files.sheet import FaultyCell, Sheet, TimeCell
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.cell_formats import (
    NumberFormat,
    formatted,
    iso_cell,
    number_cell,
    without_scale,
)
from recovery_cli.reading.files.workbooks.loaded import LoadedSheets
from recovery_cli.reading.files.workbooks.xml_stream import attributes, elements, local
from recovery_cli.reading.values.numbers import NUMBER, parse_number

EXPECTED = "an OpenDocument spreadsheet"
_MOST_SPACES = 10
_SHOWN_NUMBER = re.compile(rf"[-−(]?([^-0-9]*?)[-−(]?({NUMBER})\)?([^0-9]*)")


def read_ods(stream: IO[bytes], file: str) -> list[Sheet]:
    book = LoadedSheets(file)
    hidden_styles: set[str] = set()
    table, number = None, 0
    for element, parents in elements(stream, {"table-row", "table-properties"}):
        given = attributes(element)
        if local(element.tag) == "table-properties":
            if given.get("display") == "false":
                hidden_styles.add(attributes(parents[-1]).get("name", ""))
            continue
        owner = next(parent for parent in parents if local(parent.tag) == "table")
        if owner is not table:
            table, number, about = owner, 0, attributes(owner)
            book.start(about.get("name") or "Sheet", hidden=about.get("style-name") in hidden_styles)
        repeats = max(int(given.get("number-rows-repeated", 1)), 1)
        cells = _cells(element, number + 1, book)
        for repeat in range(1, repeats + 1) if cells else ():
            book.add(number + repeat, list(cells), hidden=given.get("visibility", "visible") != "visible")
        number += repeats
    return book.sheets


def _cells(row: Element, number: int, book: LoadedSheets) -> list[str]:
    cells: list[str] = []
    column = 0
    book.count(len(row))
    for cell in row:
        given = attributes(cell)
        repeats = max(int(given.get("number-columns-repeated", 1)), 1)
        if local(cell.tag) == "table-cell" and (text := _value(cell, given)):
            if column + repeats > damage.LAST_COLUMN:
                raise damage.TooLargeError(f"more than the limit of {damage.LAST_COLUMN:,} columns")
            cells += [""] * (column - len(cells)) + [text] * repeats
            down, across = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            book.merges.add(number, column, number + down - 1, column + across - 1)
        column += repeats
    return cells


def _value(cell: Element, given: dict[str, str]) -> str:
    if len(cell) == 1 and not len(cell[0]):
        shown = (cell[0].text or "").strip()
    else:
        shown = "\n".join("".join(_texts(part)) for part in cell if local(part.tag) == "p").strip()
    kind = given.get("value-type")  # LibreOffice adds a second one, which may say `error`.
    if kind == "error":
        return FaultyCell.of(shown or "#ERROR", f"holds the error {printable(shown)}")
    is_number = kind in ("float", "percentage", "currency")
    # A spreadsheet program saves the text of each result. A library that calculates nothing does not.
    has_result = len(cell) or "string-value" in given or (is_number and float(given.get("value") or 0))
    if "formula" in given and not has_result:
        return FaultyCell.of(given["formula"], damage.NO_SAVED_VALUE)
    if is_number and given.get("value"):
        value = float(given["value"])
        if kind == "float" and shown == given["value"]:
            return number_cell(shown, shown)
        if kind == "percentage" or shown.endswith("%"):
            return formatted(value, NumberFormat("%"))
        return formatted(
            value, NumberFormat(unit=given["currency"]) if "currency" in given else _format(value, shown)
        )
    if kind in ("date", "time") and f"{kind}-value" in given:
        moment = iso_cell(given[f"{kind}-value"])
        if isinstance(moment, TimeCell) and shown.count(":") == 1:
            moment.shows_hours = (
                not shown.lstrip("0").startswith(f"{moment.seconds // 60:.0f}:".lstrip("0"))
                or not moment.seconds
            )
        return moment
    if kind == "boolean":
        return given.get("boolean-value", shown).upper()
    return shown or given.get("string-value", "").strip()


def _format(value: float, shown: str) -> NumberFormat:
    """The format that the shown text reveals."""
    match = _SHOWN_NUMBER.fullmatch(" ".join(shown[:100].split()))
    if not match:
        return NumberFormat()
    before, digits, after = match.groups()
    unit = f"{before} {after}".strip()
    if unit and value and not _shows(digits, abs(value)):
        unit = without_scale(unit)
    return NumberFormat(re.sub("[0-9]", "0", digits) if not unit and digits.isdigit() else "", unit)


def _shows(digits: str, value: float) -> bool:
    """False for a number that is shown in thousands."""
    for mark in (".", ","):
        with suppress(ValueError):
            if math.isclose(parse_number(digits, "." if mark == "." else ","), value, abs_tol=0.5):
                return True
    return False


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
