"""The products of a CSV file or a workbook, as entries like those of the problem file."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from recovery_cli.problem.document import FROM_COMMAND_LINE, Entry, Items, Place, TableText
from recovery_cli.problem.errors import Diagnostic, InputError
from recovery_cli.problem.findings import Findings
from recovery_cli.problem.kinds import Amount
from recovery_cli.problem.numbers import DecimalMark, infer_decimal
from recovery_cli.problem.schema import PRODUCT
from recovery_cli.problem.sheet import FaultyCell, NumberCell, Row, Sheet, cell_name
from recovery_cli.problem.size_limits import MAX_KEYS, MAX_PRODUCTS, TOO_MANY_PRODUCTS
from recovery_cli.problem.table_header import Header, add_units, keys_named
from recovery_cli.problem.tables import read_sheets
from recovery_cli.problem.wording import listed, quoted

_ROWS_ABOVE_HEADER = 50
_TOTAL = re.compile(
    r"(?:(?:grand|sub|overall)[ -]?)?(?:totals?|sum|summe|gesamt|average|σ)(?: ?[:(].*| all)?", re.IGNORECASE
)
_SPREADSHEET_ERRORS = frozenset({"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"})
_DASHES = ("-", "–", "—")


class TableRow(Entry):
    __slots__ = ("header", "sheet")

    def __init__(self, sheet: Sheet, header: Header, row: int) -> None:
        super().__init__(sheet.file, row)
        self.sheet, self.header = sheet, header

    def where(self, key: str = "") -> Place:
        if self.lines.get(key) == FROM_COMMAND_LINE:
            return super().where(key)
        column = self.header.columns.get(key) or self.header.columns.get("name")
        return self.file, self.sheet.place(self.line, column.index if column else 0)

    def blank(self, key: str) -> str | None:
        if key in self.header.refused:
            return None
        column = self.header.columns.get(key)
        if column is None or key in self.lines:
            return super().blank(key)
        return f"cell {cell_name(self.line, column.index)} is empty, and there is no default"

    def clone(self) -> "TableRow":
        twin = TableRow(self.sheet, self.header, self.line)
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
    for number, cells in _product_rows(sheet, header, (header_row, titles), settings, findings):
        if len(entries) == MAX_PRODUCTS:
            raise InputError(Diagnostic(TOO_MANY_PRODUCTS, path, sheet.place(number, 0)))
        entry = TableRow(sheet, header, number)
        entry.update((key, cells[c.index]) for key, c in header.columns.items() if c.index < len(cells))
        entries.add(entry, number)
    if not entries:
        raise InputError(Diagnostic("no products below the header", path, sheet.place(header_row, 0)))
    _mark_amounts(entries, sheet, header, settings.decimal)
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


def _product_rows(
    sheet: Sheet, header: Header, heading: Row, settings: TableSettings, findings: Findings
) -> Iterator[Row]:
    header_row, titles = heading
    name_column = header.columns["name"].index if "name" in header.columns else 0
    used = [column.index for column in header.columns.values()]
    width = max(index for index, title in enumerate(titles) if title) + 1
    name_suffices = {*PRODUCT.required} <= {"name", *settings.defaults}
    previous = header_row
    for number, cells in sheet.rows():
        if number <= header_row or cells == titles:
            continue
        filled = [cell for cell in cells if cell]
        name = cells[name_column] if name_column < len(cells) else ""
        place = sheet.file, sheet.place(number, 0)
        set_apart = previous > header_row and number > previous + 1 and not name_suffices
        if _TOTAL.fullmatch(name or filled[0]):
            findings.warn(place, "", f"the totals row {quoted(name or filled[0])} is skipped", "totals rows")
        elif not any(index < len(cells) and cells[index] for index in used) or (
            len(filled) == 1 and (set_apart or re.match(r"[#*] |\w[\w ]*: ", filled[0]))
        ):
            findings.warn(place, "", f"the note {quoted(filled[0])} is skipped", "notes are skipped")
        elif sheet.separator and (
            any(cells[width:]) or (len(cells) > len(titles) and _splits_a_number(cells))
        ):
            cause = f"has {len(cells)} cells under a header of {width}; put quotes around any value with a "
            findings.error(place, "products", cause + quoted(sheet.separator))
        else:
            if sheet.separator and len(cells) <= max(used, default=0):
                cause = f"has only {len(cells)} of {width} cells; the rest count as empty"
                findings.warn(place, "", cause, "rows are short")
            previous = number
            yield number, cells


def _splits_a_number(cells: list[str]) -> bool:
    """A row may end in a spare separator, but `1,500` before an empty last cell looks the same."""
    return any(
        re.fullmatch("[0-9]{1,3}", first) and re.fullmatch("[0-9]{3}", second)
        for first, second in pairwise(cells)
    )


def _mark_amounts(entries: Items, sheet: Sheet, header: Header, declared: DecimalMark | None) -> None:
    """Gives every amount its table's decimal mark and its column's unit, and blanks the empty cells."""
    units = {key: c.unit for key, c in header.columns.items() if isinstance(PRODUCT.keys[key].kind, Amount)}
    typed = (entry[key] for entry in entries for key in units if type(entry.get(key)) is str)
    decimal = declared or infer_decimal(typed, commas_likely=sheet.separator == ";")
    for entry in entries:
        for key, cell in entry.items():
            if not cell or (key != "name" and cell in _DASHES):
                entry[key] = None
            elif cell in _SPREADSHEET_ERRORS:
                entry[key] = FaultyCell.of(cell, f"holds the error {cell}")
            elif key in units and not isinstance(cell, FaultyCell):
                text = entry[key] = TableText(cell.exact if isinstance(cell, NumberCell) else cell)
                text.decimal, text.unit = "." if isinstance(cell, NumberCell) else decimal, units[key]
