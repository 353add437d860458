"""The products of a CSV file or a workbook, as entries like those of the problem file."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_KEYS, MAX_PRODUCTS, TOO_MANY_PRODUCTS
from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.document import FROM_COMMAND_LINE, Entry, Items, Place
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import FaultyCell, NumberCell, Row, Sheet, cell_name
from recovery_cli.reading.files.spreadsheet import read_sheets
from recovery_cli.reading.schema.keys import PRODUCT
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.tables.header import Header, add_units, keys_named
from recovery_cli.reading.tables.rows import product_rows
from recovery_cli.reading.values.numbers import DecimalMark, TableText, infer_decimal

_ROWS_ABOVE_HEADER = 50
_SPREADSHEET_ERRORS = frozenset({"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"})
_DASHES = frozenset({"-", "--", "–", "—"})
_NOT_GIVEN = frozenset({"n/a", "n.a.", "none"})
_ACCOUNTING_ZERO = re.compile(r"[$€£¥₹]\s*-\s*|-\s*[$€£¥₹]")


class TableRow(Entry):
    __slots__ = ("header", "readable", "sheet")

    def __init__(self, sheet: Sheet, header: Header, row: int, readable: bool) -> None:
        super().__init__(sheet.file, row)
        self.sheet, self.header, self.readable = sheet, header, readable

    def where(self, key: str = "") -> Place:
        if self.lines.get(key) == FROM_COMMAND_LINE:
            return super().where(key)
        column = self.header.columns.get(key) or self.header.columns.get("name")
        return self.file, self.sheet.place(self.line, column.index if column else 0)

    def blank(self, key: str) -> str | None:
        if key in self.header.refused or not self.readable:
            return None
        column = self.header.columns.get(key)
        if column is None or key in self.lines:
            return super().blank(key)
        return f"cell {cell_name(self.line, column.index)} is empty, and there is no default"

    def clone(self) -> "TableRow":
        twin = TableRow(self.sheet, self.header, self.line, self.readable)
        twin.update(self)
        twin.lines = dict(self.lines)
        return twin


@dataclass(frozen=True, slots=True, kw_only=True)
class TableSettings:
    """What the problem file says that bears on its table."""

    decimal: DecimalMark | None
    currency: str
    defaults: Collection[str]


def read_products(path: str, settings: TableSettings, findings: Findings) -> Items:
    sheet, (header_row, titles) = _find_table(read_sheets(path), path)
    below = next((row for row in sheet.rows() if row[0] > header_row), (0, []))
    with_units = below[0] == header_row + 1 and add_units(titles[:MAX_KEYS], below[1], settings.currency)
    header = Header(sheet, header_row, with_units or titles[:MAX_KEYS], settings.currency, findings)
    header_row += bool(with_units)
    header.report(settings.defaults)
    entries = Items()
    rows = product_rows(sheet, header, (header_row, titles), settings.defaults, findings)
    for number, cells, readable in rows:
        if len(entries) == MAX_PRODUCTS:
            raise InputError(Diagnostic(TOO_MANY_PRODUCTS, path, sheet.place(number, 0)))
        entry = TableRow(sheet, header, number, readable)
        # A row in error keeps its name, or a stop that names it would be called wrong too.
        entry.update((key, header.cell(cells, key)) for key in header.columns if readable or key == "name")
        entries.add(entry, number)
    if not entries:
        raise InputError(Diagnostic("no products below the header", path, sheet.place(header_row, 0)))
    _mark_amounts(entries, sheet, header, settings.decimal, findings)
    return entries


def _find_table(sheets: list[Sheet], path: str) -> tuple[Sheet, Row]:
    """The header is the row that names the most keys, on the sheet that is likeliest to be meant."""
    found = []
    for sheet in sheets:
        rows = islice(sheet.rows(), _ROWS_ABOVE_HEADER)
        row = max(rows, key=lambda row: keys_named(row[1][:MAX_KEYS]), default=(0, []))
        if (count := keys_named(row[1][:MAX_KEYS])) >= min(2, len(row[1])) and count:
            found.append(((not sheet.hidden, sheet.name.strip().lower() == "products", count), sheet, row))
    if not found:
        cause = (
            "no product table: expected a header row with columns such as name, demand and production_rate"
        )
        raise InputError(Diagnostic(cause, path))
    best = max(rank for rank, _, _ in found)
    tables = [(sheet, row) for rank, sheet, row in found if rank == best]
    if len(tables) > 1:
        names = listed([quoted(sheet.name) for sheet, _ in tables])
        raise InputError(
            Diagnostic(f'sheets {names} each hold products; name the right one "Products"', path)
        )
    return tables[0]


def _mark_amounts(
    entries: Items, sheet: Sheet, header: Header, declared: DecimalMark | None, findings: Findings
) -> None:
    """Gives every amount its table's decimal mark and its column's unit, and blanks the empty cells."""
    units = {key: c.unit for key, c in header.columns.items() if isinstance(PRODUCT.keys[key].kind, Amount)}
    typed = (entry[key] for entry in entries for key in units if type(entry.get(key)) is str)
    decimal = declared or infer_decimal(typed, commas_likely=sheet.separator == ";")
    for entry in entries:
        for key, cell in entry.items():
            if not cell or (key != "name" and cell in _DASHES):
                entry[key] = None
            elif key != "name" and cell.lower() in _NOT_GIVEN:
                entry[key] = None
                findings.warn(
                    entry.where(key), key, f"{quoted(cell)} counts as empty", "cells count as empty"
                )
            elif cell in _SPREADSHEET_ERRORS:
                entry[key] = FaultyCell.of(cell, f"holds the error {cell}")
            elif key in units and not isinstance(cell, FaultyCell):
                written = "0" if _ACCOUNTING_ZERO.fullmatch(cell) else cell
                text = entry[key] = TableText(cell.exact if isinstance(cell, NumberCell) else written)
                text.decimal, text.unit = "." if isinstance(cell, NumberCell) else decimal, units[key]
