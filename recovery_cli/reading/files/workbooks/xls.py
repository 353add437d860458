"""The sheets of an Excel 97-2003 workbook, read by xlrd, which keeps their number formats."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.reading.files.sheet import FaultyCell, Sheet
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.cell_formats import (
    BUILT_IN,
    error_cell,
    formatted,
    number_format,
    unsure_zero,
)
from recovery_cli.reading.files.workbooks.loaded import MAX_LOADED_CELLS, TOO_MANY_LOADED_CELLS, LoadedSheets

EXPECTED = "an old .xls workbook"
# The numbers of the file's records, from Microsoft's [MS-XLS].
_FORMULA, _PASSWORD, _START, _SHEET, _SEVERAL_NUMBERS, _MERGES = 0x06, 0x2F, 0x809, 0x85, 0xBD, 0xE5
_CELLS = (_FORMULA, 0xBE, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E, _SEVERAL_NUMBERS)
_SEVERAL = (0xBE, _SEVERAL_NUMBERS)
_FIRST_CUSTOM_FORMAT = 50


def read_xls(data: bytes, file: str) -> list[Sheet]:
    stream = _workbook_stream(data, file)
    unsure = _survey(stream, file)
    source = xlrd.open_workbook(
        file_contents=stream, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    formats = [number_format(_format_code(source, style.format_key)) for style in source.xf_list]
    book = LoadedSheets(file)
    for index in range(source.nsheets):
        sheet = source.sheet_by_index(index)
        book.start(sheet.name, hidden=bool(sheet.visibility))
        for top, below, left, right in sheet.merged_cells:
            book.merges.add(top + 1, left, below, right - 1)
        for row in range(sheet.nrows):
            cells = [
                _value(cell, formats, source, is_unsure=(index, row, column) in unsure)
                for column, cell in enumerate(sheet.row(row))
            ]
            book.add(row + 1, cells, hidden=row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden))
        source.unload_sheet(index)
    return book.sheets


def _format_code(source: Any, key: int) -> str:
    # xlrd fills in the built-in formats as the United States show them, dollar signs included.
    code = (
        source.format_map[key].format_str
        if key >= _FIRST_CUSTOM_FORMAT and key in source.format_map
        else None
    )
    return code or BUILT_IN.get(key, "")


def _workbook_stream(data: bytes, file: str) -> bytes:
    sector, short_sector = struct.unpack_from("<HH", data, 30)
    if sector not in (9, 12) or short_sector != 6:
        raise ValueError("its header is broken")
    document = CompDoc(data, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name == "EncryptedPackage":
            raise _has_password(file)
        # xlrd would follow a chain of short sectors that runs in a circle for ever.
        is_short = (
            entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream
        )
        link, seen = entry.first_SID if is_short else -1, set()
        while link >= 0:
            if link in seen:
                raise ValueError("its sectors run in a circle")
            seen.add(link)
            link = document.SSAT[link]
    for name in ("Workbook", "Book"):
        memory, start, length = document.locate_named_stream(name)
        if memory:
            return bytes(memory[start : start + length])
    raise ValueError("it holds no sheets")


def _has_password(file: str) -> InputError:
    return InputError(Diagnostic("is a workbook with a password; save it without one", file))


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    position = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        if not kind:
            return
        yield position, kind, stream[position + 4 : position + 4 + length]
        position += 4 + length


def _survey(stream: bytes, file: str) -> set[tuple[int, int, int]]:
    """Checks the size before xlrd lays out the cells, and finds the formulas, of which xlrd says nothing.

    Returns the sheet, row and column of each formula, if none has a result other than 0 or an empty text.
    """
    formulas: set[tuple[int, int, int]] = set()
    starts: dict[int, int] = {}
    widths: dict[int, int] = {}
    has_results, sheet, size = False, -1, 0
    for count, (position, kind, body) in enumerate(_records(stream)):
        if kind in _CELLS:
            row, column = struct.unpack_from("<HH", body)
            width = 1 + (struct.unpack("<H", body[-2:])[0] if kind in _SEVERAL else column)
            size += max(width - widths.get(row, 0), 0)
            widths[row] = max(width, widths.get(row, 0))
            if kind == _FORMULA and not has_results:
                has_results = any(result := body[6:14]) and not (result[0] == 3 and result[6:] == b"\xff\xff")
                formulas.add((sheet, row, column))
        elif kind == _MERGES:
            size += sum(
                bottom - top + 1 for top, bottom, _, _ in struct.iter_unpack("<4H", body[2:]) if bottom > top
            )
        elif kind == _SHEET and body[5] == 0:
            if struct.unpack_from("<I", body)[0] in starts:
                raise ValueError("two sheets start at one place")
            starts[struct.unpack_from("<I", body)[0]] = len(starts)
        elif kind == _START and position in starts:
            sheet, widths = starts[position], {}
        elif kind == _PASSWORD:
            raise _has_password(file)
        if size > MAX_LOADED_CELLS or count > 2 * MAX_LOADED_CELLS:
            raise damage.TooLargeError(TOO_MANY_LOADED_CELLS)
    return set() if has_results else formulas


def _value(cell: Any, formats: list[Any], source: Any, *, is_unsure: bool) -> str:
    if is_unsure:
        return FaultyCell.of("=", damage.NO_SAVED_VALUE) if cell.ctype == xlrd.XL_CELL_TEXT else unsure_zero()
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return formatted(cell.value, formats[cell.xf_index], from_1904=bool(source.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
    return str(cell.value).strip()
