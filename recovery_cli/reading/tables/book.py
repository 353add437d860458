"""Finds the sheet of a workbook that holds a kind of table, and names the sheets that nothing read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_KEYS
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import NumberCell, Row, Sheet
from recovery_cli.reading.files.spreadsheet import read_sheets
from recovery_cli.reading.tables.columns.heading import (
    ROWS_ABOVE_HEADER,
    ROWS_BELOW_HEADER,
    header_row,
    is_all_words,
    likeliest_header,
)
from recovery_cli.reading.tables.columns.kinds import KINDS
from recovery_cli.reading.tables.columns.titles import COLUMN_BY_LETTER, Titles
from recovery_cli.reading.tables.columns.vocabulary import CHANGEOVERS, REPAIRS, TableKind
from recovery_cli.reading.tables.matrix import matrix_header

_ROWS_TO_EXPLAIN = 10_000
"""How far a header is looked for, only to say that it stands too low."""


@dataclass(frozen=True, slots=True)
class Found:
    sheet: Sheet
    top: list[Row]
    """The sheet's first rows."""
    header: Row
    keys: set[str]
    corner: int | None = None
    """For a matrix, the column of its rows' products."""

    def is_surely(self, kind: TableKind) -> bool:
        return self.corner is not None or any(keys <= self.keys for keys in kind.telltales)


class Book:
    """The sheets of one file. A CSV file has one."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.sheets = read_sheets(path)
        self.kinds_read: dict[str, list[Found]] = {}
        self._chosen_by_name: set[str] = set()

    def find(self, titles: Titles, sheet_name: str) -> list[Found]:
        """The table that is likeliest to be meant. Only matrices may be several."""
        kind = titles.kind
        found = [
            table for sheet in self._sheets_called(sheet_name) if (table := self._table_on(sheet, titles))
        ]
        # A report's settings, far above its header, may name a key or two.
        least = min(len(kind.usual), 3) if kind.naming else 1
        if not any(table.corner is not None or len(table.keys) >= least for table in found):
            self._refuse_low_header(titles, sheet_name, max((len(table.keys) for table in found), default=1))
        if not found and any(map(COLUMN_BY_LETTER.fullmatch, titles.said)):
            found = self.untitled(sheet_name)
        if not found:
            matrix = ", or a matrix with the same products across and down" * (kind is CHANGEOVERS)
            cause = f"no {kind.noun} table: expected a header row with columns such as {listed(kind.usual)}"
            raise InputError(Diagnostic(cause + matrix, self.path))
        best = max(_rank(table, kind) for table in found)
        tables = [table for table in found if _rank(table, kind) == best]
        if len(tables) > 1 and any(table.corner is None for table in tables):
            names = listed([quoted(table.sheet.name) for table in tables])
            cause = (
                f"sheets {names} each hold {kind.section}; "
                f"name the right one {quoted(kind.section.title())}, "
                f"or add {quoted('#' + tables[0].sheet.name)} to the path"
            )
            raise InputError(Diagnostic(cause, self.path))
        if tables[0].corner is not None:
            tables = [
                t
                for t in found
                if t in tables or (t.corner is not None and _names(t.sheet, kind) and not t.sheet.hidden)
            ]
        self.kinds_read.setdefault(kind.section, []).extend(tables)
        self._chosen_by_name |= {kind.section} if sheet_name else set()
        return tables

    def untitled(self, sheet_name: str) -> list[Found]:
        """What looks like a table though none of its titles is known, on the first sheet that has one."""
        for sheet in sorted(self._sheets_called(sheet_name), key=lambda sheet: sheet.hidden):
            if (sheet_name or sheet in self.unread()) and (header := likeliest_header(top := _top(sheet))):
                return [Found(sheet, top, header, set())]
        return []

    def _refuse_low_header(self, titles: Titles, sheet_name: str, keys_found: int) -> None:
        for sheet in self._sheets_called(sheet_name):
            for row in islice(sheet.rows(), ROWS_ABOVE_HEADER, _ROWS_TO_EXPLAIN):
                keys = titles.keys_named(row[1][:MAX_KEYS]) if is_all_words(row[1]) else set()
                if len(keys) > keys_found and Found(sheet, [], row, keys).is_surely(titles.kind):
                    cause = (
                        f"the header is in row {row[0]}, but only the first {ROWS_ABOVE_HEADER} rows that "
                        "are not empty are searched for it; delete some of the rows above"
                    )
                    raise InputError(Diagnostic(cause, self.path, sheet.place(row[0], 0)))

    def unread(self) -> list[Sheet]:
        read = {table.sheet.name for tables in self.kinds_read.values() for table in tables}
        return [sheet for sheet in self.sheets if sheet.name not in read]

    def warn_of_unread(self, all_titles: Iterable[Titles], findings: Findings) -> None:
        for sheet in self.unread():
            place, name = (self.path, sheet.place(1, 0)), quoted(sheet.name)
            try:
                section = self._section_on(sheet, list(all_titles))
            except InputError:
                findings.warn(
                    place, "", f"sheet {name} cannot be read, and is ignored", "sheets are not read"
                )
                continue
            if section in self._chosen_by_name or section is None:
                continue
            if section in self.kinds_read:
                read = quoted(self.kinds_read[section][0].sheet.name)
                cause = (
                    f"sheet {name} seems to hold {section} too, but only {read} is read; "
                    "move its rows there, or delete it"
                )
            elif section == REPAIRS.section:
                continue
            else:
                cause = (
                    f"sheet {name} seems to hold {section}, but is not read; to use it, "
                    f"name this file under {section}"
                )
            findings.warn(place, "", cause, "sheets are not read")

    def _sheets_called(self, name: str) -> list[Sheet]:
        sheets = [
            sheet for sheet in self.sheets if not name or sheet.name.strip().casefold() == name.casefold()
        ]
        if name and not sheets:
            hint = suggestion(name, [sheet.name for sheet in self.sheets if sheet.name])
            raise InputError(Diagnostic(f"has no sheet {quoted(name)}{hint}", self.path))
        return sheets

    def _table_on(self, sheet: Sheet, titles: Titles) -> Found | None:
        top = _top(sheet)
        listing = header_row(top, titles)
        table = Found(sheet, top, *listing) if listing else None
        # `To` may stand above a matrix and `From` in its corner, but a list has both in one row.
        is_list = table and {"from", "to"} <= titles.keys_named(table.header[1])
        may_be_matrix = titles.kind is CHANGEOVERS and not is_list
        if may_be_matrix and (matrix := matrix_header(top)):
            return Found(sheet, top, matrix[0], set(), matrix[1])
        return table

    def _section_on(self, sheet: Sheet, all_titles: list[Titles]) -> str | None:
        tables = {titles.kind: self._table_on(sheet, titles) for titles in all_titles}
        filled = {
            kind: table for kind, table in tables.items() if table and table.top[-1][0] > table.header[0]
        }
        if sure := [kind for kind, table in filled.items() if table.is_surely(kind)]:
            return max(sure, key=lambda kind: _rank(filled[kind], kind)).section
        top = _top(sheet)
        for section, (read, *_) in self.kinds_read.items():
            table = filled.get(KINDS[section])
            has_figures = any(isinstance(cell, NumberCell) for _, cells in top for cell in cells)
            # A list that runs on over a further sheet may not repeat its titles.
            runs_on = (
                bool(top)
                and has_figures
                and _shape(top[0][1]) in {_shape(cells) for _, cells in read.top[-3:]}
            )
            if (table and has_figures and table.keys & {"name", "product"}) or (
                runs_on and "1" in _shape(top[0][1])
            ):
                return section
        return None


def _top(sheet: Sheet) -> list[Row]:
    rows = islice(sheet.rows(), ROWS_ABOVE_HEADER + ROWS_BELOW_HEADER)
    return [(number, cells if len(cells) <= MAX_KEYS else cells[:MAX_KEYS]) for number, cells in rows]


def _shape(cells: list[str]) -> str:
    return "".join("1" if isinstance(cell, NumberCell) else "a" if cell else " " for cell in cells).rstrip()


def _names(sheet: Sheet, kind: TableKind) -> bool:
    return bool(re.fullmatch(kind.sheet_names, sheet.name.strip().lower()))


def _rank(table: Found, kind: TableKind) -> tuple[int, ...]:
    name = table.sheet.name.strip().lower()
    is_sure = table.is_surely(kind)
    return not table.sheet.hidden, name == kind.section, is_sure, _names(table.sheet, kind), len(table.keys)
