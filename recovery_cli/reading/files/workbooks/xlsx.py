"""An XLSX workbook's sheets, with each cell as the sheet shows it.

The XML is read directly. openpyxl is several times slower, refuses strict workbooks and some styles,
and in its streaming mode tells nothing of merged cells, hidden rows, or a formula beside its result.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from xml.etree.ElementTree import Element

from recovery_cli.core.size_limits import MAX_TABLE_CELLS, MEGABYTE
from recovery_cli.reading.files.sheet import FaultyCell, NumberCell, Row, Sheet
from recovery_cli.reading.files.workbooks import damage
from recovery_cli.reading.files.workbooks.cell_formats import (
    PLAIN,
    NumberFormat,
    error_cell,
    formatted,
    iso_cell,
    unsure_zero,
)
from recovery_cli.reading.files.workbooks.merges import Merges
from recovery_cli.reading.files.workbooks.xlsx_package import YES, Package, text_of
from recovery_cli.reading.files.workbooks.xml_stream import local
from recovery_cli.reading.files.xlsx_escape import unescape

EXPECTED = "an XLSX workbook"
_MERGE = re.compile(rb"mergeCell ref=[\"']([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})[\"']")
_CALCULATED = re.compile(rb"(?:f>|f [^<>]{0,200}/>)\s*<(?:\w+:)?v>(?!0(?:\.0)?<)[^<]")
_MOST_MERGES = 200_000
_NEVER_CALCULATED = (
    "holds a formula that was never calculated: the program that wrote the workbook stored 0 for it; "
    "open the workbook in a spreadsheet program, recalculate (Ctrl+Shift+F9 in LibreOffice) and save it"
)


def read_xlsx(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    book = Package(archive)
    return [_sheet(book, file, name, part, hidden) for name, part, hidden in book.sheets]


def _sheet(book: Package, file: str, name: str, part: str, hidden: bool) -> Sheet:
    sheet = Sheet(file, name, lambda: damage.guarded(reader.rows(), file, EXPECTED), hidden=hidden)
    reader = _SheetReader(book, part, sheet)
    return sheet


@lru_cache(maxsize=256)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"it has a column {letters[:20]}")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


@dataclass(frozen=True, slots=True)
class _Survey:
    """What the rows need to know of the whole sheet."""

    merges: set[tuple[int, int, int, int]]
    has_results: bool
    """Whether any formula has a saved result other than 0."""


class _SheetReader:
    def __init__(self, book: Package, part: str, sheet: Sheet) -> None:
        self._book, self._part, self._sheet = book, part, sheet
        self._columns: dict[str, int] = {}

    @cached_property
    def _survey(self) -> _Survey:
        """Searching the bytes takes a small part of the time of parsing them."""
        merges: set[tuple[int, int, int, int]] = set()
        has_results, text, cells, rows = False, b"", 0, 0
        with self._book.archive.open(self._book.name_of(self._part)) as stream:
            while piece := stream.read(MEGABYTE):
                text = text[-256:] + piece
                cells += piece.count(b"<c ") + piece.count(b"<c>") + piece.count(b"<c/>")
                rows += piece.count(b"<row")
                if cells > MAX_TABLE_CELLS or rows > damage.LAST_ROW + 1 or len(merges) > _MOST_MERGES:
                    raise damage.TooLargeError(f"{damage.TOO_MANY_CELLS}, or {_MOST_MERGES:,} merged ones")
                has_results = has_results or (
                    (b"f>" in text or b"f " in text) and bool(_CALCULATED.search(text))
                )
                for left, top, right, bottom in _MERGE.findall(text) if b"mergeCell" in text else ():
                    merges.add((int(top), _column(left.decode()), int(bottom), _column(right.decode())))
        return _Survey(merges, has_results)

    def rows(self) -> Iterator[Row]:
        merges, number = Merges(self._sheet), 0
        for merge in self._survey.merges:
            merges.add(*merge)
        for row, _ in self._book.elements(self._part, {"row"}):
            number = int(float(row.get("r") or number + 1))
            cells = self._cells(row)
            if cells:
                if row.get("hidden") in YES or row.get("ht") == "0":
                    self._sheet.hidden_rows.add(number)
                yield number, merges.fill(number, cells)

    def _cells(self, row: Element) -> list[str]:
        """Nearly all the time of reading a large workbook is spent in this loop."""
        texts, plain_styles, columns = self._book.texts, self._book.plain_styles, self._columns
        value_tag = row.tag[:-3] + "v"
        cells: list[str] = []
        column = -1
        for cell in row:
            if reference := cell.get("r"):
                letters = reference.rstrip("0123456789")
                column = columns.get(letters) or columns.setdefault(letters, _column(letters))
            else:
                column += 1
            if not len(cell):
                continue
            kind, first = cell.get("t", "n"), cell[0]
            if first.tag != value_tag or not (value := first.text):
                text = self._other_cell(cell)
            elif kind == "s":
                text = texts[int(value)]
            elif kind != "n":
                text = self._other_cell(cell)
            elif cell.get("s") in plain_styles:
                text = number = NumberCell(f"{float(value):.15g}")
                number.exact = value
            else:
                text = self._number(cell, value)
            if not text:
                continue
            if column == len(cells):
                cells.append(text)
            else:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        return cells

    def _format(self, cell: Element) -> NumberFormat:
        formats, style = self._book.formats, int(cell.get("s") or 0)
        return formats[style] if style < len(formats) else PLAIN

    def _number(self, cell: Element, value: str) -> str:
        return formatted(float(value), self._format(cell), from_1904=self._book.from_1904)

    def _other_cell(self, cell: Element) -> str:
        if cell[0].tag.endswith("}is"):
            return text_of(cell[0])
        parts = {local(child.tag): child for child in cell}
        if "is" in parts:
            return text_of(parts["is"])
        kind, value = cell.get("t", "n"), (parts["v"].text or "").strip() if "v" in parts else ""
        if "f" in parts and (doubt := self._uncalculated(parts, kind, value)):
            return doubt
        if not value:
            return ""
        if kind == "e":
            return error_cell(value)
        if kind == "b":
            return "TRUE" if value in YES else "FALSE"
        if kind == "s":
            return self._book.texts[int(value)]
        if kind == "d":
            return iso_cell(value, self._format(cell))
        return self._number(cell, value) if kind == "n" else unescape(value).strip()

    def _uncalculated(self, parts: dict[str, Element], kind: str, value: str) -> str | None:
        """Libraries that write formulas store no result or 0, and ask for a calculation on opening."""
        book, formula = self._book, f"={parts['f'].text or ''}"
        # A formula whose result is an empty text is saved with a type and an empty value.
        if not value and (kind == "n" or "v" not in parts):
            return FaultyCell.of(formula, damage.NO_SAVED_VALUE)
        if kind not in ("n", "str") or value not in ("0", "0.0") or formula == "=0":
            return None
        if book.awaits_calculation:
            return unsure_zero() if self._survey.has_results else FaultyCell.of(formula, _NEVER_CALCULATED)
        return None if book.has_calculation_settings or self._survey.has_results else unsure_zero()
