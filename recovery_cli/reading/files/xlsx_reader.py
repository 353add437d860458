"""A workbook's sheets, with each cell as the sheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial
from itertools import repeat
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_TABLE_CELLS, MAX_UNPACKED_BYTES, MEGABYTE
from recovery_cli.core.wording import printable
from recovery_cli.reading.files.sheet import FaultyCell, NumberCell, Row, Sheet

_LAST_ROW = 1_048_576
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGE = re.compile(rb"mergeCell ref=[\"']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})[\"']")
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|([$€£¥])|\[[^\]]*\]|[_*].')
_NO_SAVED_VALUE = (
    "holds a formula with no saved value; open the workbook in a spreadsheet program and save it"
)


def read_xlsx(data: bytes, file: str) -> list[Sheet]:
    with _reading(file):
        _check_archive(data, file)
        return [
            Sheet(file, sheet.title, partial(_rows, sheet, data, file), hidden=sheet.sheet_state != "visible")
            for sheet in _open(data, saved_values=True).worksheets
        ]


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of every feature that it would lose on saving.
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in openpyxl in more ways than can be listed.
        cause = f"is damaged, or not an XLSX workbook ({printable(str(error))})"
        raise InputError(Diagnostic(cause, file)) from None


def _check_archive(data: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            cause = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB a workbook"
            raise InputError(Diagnostic(cause, file))
        # A part that understates its size fails its checksum here, a piece at a time, and not in
        # openpyxl, which would inflate it whole. Other methods than these two cannot be read in pieces.
        usual = all(part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts)
        if not usual or archive.testzip():
            raise zipfile.BadZipFile("a part of it cannot be unpacked")


def _open(data: bytes, *, saved_values: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)


def _rows(sheet: Any, data: bytes, file: str) -> Iterator[Row]:
    rows = _all_rows(sheet, data, file)
    while True:
        with _reading(file):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _all_rows(sheet: Any, data: bytes, file: str) -> Iterator[Row]:
    has_formulas, merges = _scan(sheet)
    formulas = _grid(_open(data, saved_values=False)[sheet.title]) if has_formulas else repeat(())
    merged: dict[int, tuple[int, str]] = {}
    cells_read = 0
    for number, (cells, sources) in enumerate(zip(_grid(sheet), formulas, strict=False), start=1):
        cells_read += len(cells)
        if number > _LAST_ROW or cells_read > MAX_TABLE_CELLS:
            cause = f"more than the limit of {_LAST_ROW:,} rows or {MAX_TABLE_CELLS:,} cells"
            raise InputError(Diagnostic(cause, file, sheet.title))
        texts = ["" if cell.value is None else _shown(cell) for cell in cells]
        for column, (cell, source) in enumerate(zip(cells, sources, strict=False)):
            # A formula whose result is an empty text is saved with a type; one never computed is not.
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                texts[column] = FaultyCell.of(str(source.value), _NO_SAVED_VALUE)
        if not any(texts):
            continue
        # A cell merged downwards, such as one line's name beside its products, holds for every row.
        merged = {column: merge for column, merge in merged.items() if merge[0] >= number}
        merged |= {
            column: (last, texts[column]) for column, last in merges.get(number, ()) if column < len(texts)
        }
        for column, (_, text) in merged.items():
            texts += [""] * (column + 1 - len(texts))
            texts[column] = text
        yield number, texts


def _grid(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs write a size that leaves cells out.
    rows: Iterator[Any] = sheet.iter_rows()
    return rows


def _scan(sheet: Any) -> tuple[bool, dict[int, set[tuple[int, int]]]]:
    """Whether there are formulas, and by first row the column and last row of each downward merge.

    openpyxl tells neither in its read-only mode, the only one whose memory stays small.
    """
    from openpyxl.utils import column_index_from_string

    has_formulas, text = False, b""
    merges: dict[int, set[tuple[int, int]]] = {}
    with sheet._get_source() as source:
        while piece := source.read(MEGABYTE):
            text = text[-64:] + piece
            has_formulas = has_formulas or bool(_FORMULA.search(text))
            for letters, first, last in _MERGE.findall(text):
                if first != last:
                    column = column_index_from_string(letters.decode()) - 1
                    merges.setdefault(int(first), set()).add((column, int(last)))
    return has_formulas, merges


def _shown(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return FaultyCell.of(str(value), f"holds the error {printable(str(value))}")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    if isinstance(value, time | timedelta) or (
        isinstance(value, datetime) and value.year in (1899, 1900, 1904)
    ):
        return _duration(value, cell.parent.parent.epoch)
    return str(value).removesuffix(" 00:00:00") if isinstance(value, date) else str(value).strip()


def _number_cell(shown: str, exact: str) -> NumberCell:
    cell = NumberCell(shown)
    cell.exact = exact
    return cell


def _number(value: float, number_format: str) -> NumberCell:
    digits, unit = _format_parts(number_format)
    if "%" in digits:
        percent = f"{value * 100:.15g}%"
        return _number_cell(percent, f"{percent} {unit}".strip())
    shown = f"{value:.15g}"
    if re.fullmatch(r"0+(\.0+)?", digits):
        padded = f"{value:0{len(digits)}.{len(digits.partition('.')[2])}f}"
        shown = padded if float(padded) == value else shown
    return _number_cell(shown, f"{value!r} {unit}".strip())


@lru_cache(maxsize=256)
def _format_parts(number_format: str) -> tuple[str, str]:
    """The placeholders of a format such as `0.0 "min"`, and its literal text."""
    positive = number_format.partition(";")[0]
    literal = "".join("".join(groups) for groups in _FORMAT_PART.findall(positive))
    return _FORMAT_PART.sub("", positive).strip(), literal.strip()


def _duration(value: time | timedelta | datetime, epoch: datetime) -> NumberCell:
    from openpyxl.utils.datetime import to_excel

    seconds = round(to_excel(value, epoch) * 86_400, 3)  # type: ignore[no-untyped-call]
    return _number_cell(f"{seconds // 3600:.0f}:{seconds % 3600 // 60:02.0f}", f"{seconds!r} s")
