"""Changeovers as a from-to matrix: a row for each product that ends, and a column for each that starts."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import FaultyCell, Row, Sheet, cell_name
from recovery_cli.reading.schema.hints import squashed as folded
from recovery_cli.reading.tables.cells.assumptions import not_applied, rare_gaps, units_named
from recovery_cli.reading.tables.cells.values import DASHES, amount_value, plain_value, without_line_end
from recovery_cli.reading.tables.columns.caption import cells_meaning, rows_are_to, unknown_words
from recovery_cli.reading.tables.columns.heading import ABOUT_A_FIELD
from recovery_cli.reading.tables.columns.vocabulary import CHANGEOVERS, squashed
from recovery_cli.reading.tables.listing import Needs, decimal_shown
from recovery_cli.reading.tables.record import ColumnRecord, TableRecord
from recovery_cli.reading.tables.rows.selection import warn_of_hidden_rows
from recovery_cli.reading.tables.source import Source
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.numbers import infer_decimal
from recovery_cli.reading.values.units import Unit, parse_unit

_SUMS = ("total", "sum", "average", "grand total")
_LINE_TITLES = {"line", *map(squashed, CHANGEOVERS.titles["line"].split(", "))}
_NOTHING = re.compile(r"(?i)[xX×\\/]|n/a|0+(?:[.,:]0+)*(?: ?[a-z]+)?")


@dataclass(slots=True)
class _Block:
    """One matrix. A sheet may hold one of times and one of costs."""

    header: Row
    corner: int
    """The column of the rows' products."""
    caption: str
    rows: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)
    """Below the last matrix."""


def _in_any_case(cells: Iterable[str]) -> set[str]:
    return {cell.casefold() for cell in cells if cell}


def matrix_header(top: list[Row]) -> tuple[Row, int] | None:
    """The row whose cells recur down a column left of them, and that column."""
    for position, (number, cells) in enumerate(top):
        below = [texts for _, texts in top[position + 1 :]]
        for corner in range(min(len(cells) - 1, 4)):
            across = _in_any_case(cells[corner + 1 :])
            down = _in_any_case(texts[corner] for texts in below if len(texts) > corner + 1)
            shared = len(across & down)
            is_labelled = bool(re.search(r"(?i)\bfrom\b.*\bto\b|\bto\b.*\bfrom\b", cells[corner]))
            if (
                across
                and down
                and (is_labelled or (shared >= 2 and 2 * shared >= min(len(across), len(down))))
            ):
                return (number, cells), corner
    return None


class Matrices:
    """Reads one matrix after another into the same entries as a list of changeovers gives."""

    def __init__(self, needs: Needs, source: Source, currency: str, findings: Findings) -> None:
        self._source = source
        self._needs, self._currency, self._findings = needs, currency, findings
        self._entries: dict[tuple[str, str, str | None], TableRow] = {}
        self._cells = 0
        alike = Counter(name.casefold() for name in needs.products)
        self._spellings = {name.casefold(): name for name in needs.products if alike[name.casefold()] == 1}

    @property
    def entries(self) -> list[TableRow]:
        return list(self._entries.values())

    def read(self, sheet: Sheet, header: Row, corner: int) -> list[TableRecord]:
        source, blocks = self._source, list(self._blocks(sheet, header, corner))
        corners = {folded(block.header[1][corner]) for block in blocks} | {"corner", "rows"}
        if (
            source.columns.get("rows", "to").lower() not in ("from", "to")
            or source.where
            or not corners >= set(map(folded, source.columns))
        ):
            cause = "a matrix takes no where, and only such columns as {corner: time (min), rows: from}"
            raise InputError(Diagnostic(cause, *source.place, source.key))
        return [self._read_block(sheet, block) for block in blocks]

    def _blocks(self, sheet: Sheet, header: Row, corner: int) -> Iterator[_Block]:
        products, block = _in_any_case(header[1][corner + 1 :]), None
        loose: list[Row] = []
        most, too_many = self._needs.limit
        for number, cells in sheet.rows():
            self._cells += len(cells)
            if self._cells > 4 * most:  # Room for times and costs, and for the cells that give none.
                raise InputError(Diagnostic(too_many, sheet.file, sheet.place(number, 0)))
            label = cells[corner].casefold() if corner < len(cells) else ""
            if (
                number >= header[0]
                and _in_any_case(cells[corner + 1 :]) == products
                and label not in products
            ):
                if block:
                    yield block
                captions = [cell for _, texts in loose for cell in texts if cell]
                caption = " ".join([*cells[: corner + 1], *captions[::-1]])
                block, loose = _Block((number, cells), corner, caption), []
            elif block and not block.rows and label not in products and self._is_about(cells[corner + 1 :]):
                block.caption = f"{next(filter(None, cells[corner + 1 :]))} {block.caption}"
            elif block and label and (label in products or any(cells[corner + 1 :])):
                block.rows.append((number, cells))
            elif block and sum(map(bool, cells)) > 1:
                self._findings.error(
                    (sheet.file, sheet.place(number, corner)), "changeovers", "the row names no product"
                )
            else:
                loose.append((number, cells))
        if block:
            block.notes = loose
            yield block

    def _is_about(self, cells: list[str]) -> bool:
        """Whether a row below the products gives the one unit or type of their columns."""
        words = {cell.strip("()[]") for cell in cells if cell}
        if len(words) != 1:
            return False
        with suppress(ValueError):
            return bool(ABOUT_A_FIELD.fullmatch(word := words.pop())) or parse_unit(word) != Unit()
        return False

    def _read_block(self, sheet: Sheet, block: _Block) -> TableRecord:
        body = [cell for _, cells in block.rows for cell in cells[block.corner + 1 :]]
        corner = block.header[1][block.corner]
        said = [
            key for title, key in self._source.columns.items() if folded(title) in (folded(corner), "corner")
        ]
        key, unit = cells_meaning([*said, corner, block.caption, sheet.name], body, self._currency)
        typed = (cell for cell in body if type(cell) is str)
        decimal = self._needs.decimal or infer_decimal(typed, commas_likely=sheet.separator == ";")
        beside = [cell for _, cells in [block.header, *block.rows] for cell in cells[: block.corner]]
        down, across = ("to", "from") if rows_are_to(corner, beside, block.caption) else ("from", "to")
        if way := {folded(title): key for title, key in self._source.columns.items()}.get("rows"):
            down, across = ("to", "from") if way.lower() == "to" else ("from", "to")
        source = self._source.adding(
            columns={} if said else {"corner": f"{key} ({unit})" if unit else key}
        ).adding(columns={"rows": down})
        if not self._source.columns and (words := unknown_words(corner, self._currency)):
            cause = (
                f"{listed([*map(quoted, words)])} in the corner: not understood, so each row is read as "
                f"{down}, and each cell as a {key} {f'in {unit}' if unit else 'with no unit'}; "
                f"to settle it, write {source.line()}"
            )
            self._findings.warn((sheet.file, sheet.place(block.header[0], block.corner)), "", cause)
        pairs, gaps = 0, []
        none_reported: set[str] = set()  # Shared, as a large matrix has very many entries.
        left = [squashed(title) for title in block.header[1][: block.corner]]
        line = next((index for index, title in enumerate(left) if title in _LINE_TITLES), None)
        for (number, cells), index, names, cell in self._pairs(sheet, block):
            entry = TableRow(sheet, number, {down: block.corner, across: index, key: index}, none_reported)
            entry.update({down: names[0], across: names[1], key: cell})
            entry.lines[across] = block.header[0]
            if line is not None:
                entry["line"], entry.columns["line"] = cells[line] or None, line
            pairs += 1
            gaps += [] if cell else [entry]
            entry[key] = plain_value(entry, key, self._findings, is_name=False)
            if entry[key] is not None:
                if not isinstance(entry[key], FaultyCell):
                    entry[key] = amount_value(entry, key, unit, decimal, self._findings)
                self._add(entry, key)
        self._warn_of_gaps(gaps, pairs, key)
        self._warn_of_surroundings(sheet, block, has_unit=bool(unit))
        first, last = (cell_name(1, index)[:-1] for index in (block.corner + 1, len(block.header[1]) - 1))
        return TableRecord(
            section="changeovers",
            file=sheet.file,
            sheet=sheet.name,
            header_row=block.header[0],
            rows=pairs - len(gaps),
            decimal=decimal_shown(decimal),
            columns=(
                ColumnRecord(column=cell_name(1, block.corner)[:-1], title=corner, key=down),
                ColumnRecord(column=f"{first}-{last}", title=f"({across})", key=key, unit=unit),
            ),
            paste=source.lines(source),
        )

    def _warn_of_gaps(self, gaps: list[TableRow], pairs: int, key: str) -> None:
        """A matrix may well list only the changeovers that matter, but half of one may mean both ways."""
        empty = {(gap["from"], gap["to"]) for gap in gaps}
        is_half = 2 * len(gaps) == pairs and not any((second, first) in empty for first, second in empty)
        if gaps and (len(gaps) <= rare_gaps(pairs) or is_half):
            named = listed([f"{quoted(gap['from'])} to {quoted(gap['to'])}" for gap in gaps], most=5)
            cause = (
                f"is empty for {named}, so the product's own setup {key} is taken"
                f"{', and not that of the other way round' * is_half}; write a value, or a dash"
            )
            self._findings.warn(gaps[0].where(key), key, cause)

    def _warn_of_surroundings(self, sheet: Sheet, block: _Block, *, has_unit: bool) -> None:
        hidden = {row: quoted(cells[block.corner]) for row, cells in block.rows if row in sheet.hidden_rows}
        warn_of_hidden_rows(sheet, hidden, self._findings)
        notes = [(number, cell) for number, cells in block.notes for cell in cells if cell]
        for number, note in [(block.header[0], block.caption), *notes]:
            named = units_named(note)
            if "scale" in named or ("time" in named and not has_unit):
                cause = not_applied(note, "the corner cell, and write each figure in full")
                self._findings.warn((sheet.file, sheet.place(number, 0)), "", cause, "notes are not applied")

    def _pairs(self, sheet: Sheet, block: _Block) -> Iterator[tuple[Row, int, tuple[str, str], str]]:
        """The row, the column, the two products and the cell of each changeover."""
        titles = block.header[1]
        columns = list(self._product_columns(sheet, block))
        for number, cells in block.rows:
            name = self._product(cells[block.corner])
            if any(cells[len(titles) :]):
                cause = f"has {len(cells)} cells under a header of {len(titles)}"
                self._findings.error((sheet.file, sheet.place(number, 0)), "changeovers", cause)
                continue
            for index, title in columns if name.lower() not in _SUMS else ():
                cell = cells[index] if index < len(cells) else ""
                if title != name:
                    yield (number, cells), index, (name, title), cell
                elif cell and cell not in DASHES and not _NOTHING.fullmatch(cell):
                    cause = f"{quoted(cell)} is ignored: there is no changeover from {quoted(name)} to itself"
                    self._findings.warn(
                        (sheet.file, sheet.place(number, index)), "", cause, "cells are ignored"
                    )

    def _product(self, cell: str) -> str:
        """Titles are often styled in capitals. Case counts only where it tells two products apart."""
        name = without_line_end(cell)
        return self._spellings.get(name.casefold(), name)

    def _product_columns(self, sheet: Sheet, block: _Block) -> Iterator[tuple[int, str]]:
        """A column of words under a title that no row has is a description or a remark."""
        products = {self._product(cells[block.corner]) for _, cells in block.rows}
        for index, title in list(enumerate(map(self._product, block.header[1])))[block.corner + 1 :]:
            column = [cells[index] for _, cells in block.rows if index < len(cells) and cells[index]]
            is_text = title not in products and all(
                cell[0].isalpha() and cell[-1].isalpha() for cell in column
            )
            if title and title.lower() not in _SUMS and not is_text:
                yield index, title
            elif column:
                cause = f"column {quoted(title)} is no product's, and is ignored"
                self._findings.warn((sheet.file, sheet.place(block.header[0], index)), "", cause)

    def _add(self, entry: TableRow, key: str) -> None:
        first = self._entries.setdefault((entry["from"], entry["to"], entry.get("line")), entry)
        if len(self._entries) > self._needs.limit[0]:
            raise InputError(Diagnostic(self._needs.limit[1], *entry.where(key)))
        if first is entry:
            return
        if key in first:
            cause = (
                f"the {key} from {quoted(entry['from'])} to {quoted(entry['to'])} is given twice; "
                "the first is at "
                f'{first.where(key)[1]}. Name a matrix of costs so, or pick one sheet as in "file.xlsx#Sheet"'
            )
            self._findings.error(entry.where(key), "changeovers", cause)
        else:
            first[key] = entry[key]
            first.elsewhere = {key: entry.where(key)}
