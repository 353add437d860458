"""A table with one entry in each row."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import counted
from recovery_cli.reading.files.sheet import FaultyCell, cell_name
from recovery_cli.reading.tables.cells.assumptions import warn_of_gaps, warn_of_unit_notes
from recovery_cli.reading.tables.cells.dates import settle_dates
from recovery_cli.reading.tables.cells.side_columns import apply_side_columns, row_unit
from recovery_cli.reading.tables.cells.values import DITTO, amount_value, plain_value, value_with_own_unit
from recovery_cli.reading.tables.columns.advice import lines_as_read
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.report import report_columns
from recovery_cli.reading.tables.columns.shop_vocabulary import OPERATIONS, STEPS
from recovery_cli.reading.tables.columns.unread import question_unread
from recovery_cli.reading.tables.columns.vocabulary import ORDERS, PRODUCTS
from recovery_cli.reading.tables.record import ColumnRecord, TableRecord
from recovery_cli.reading.tables.rows import order_book, order_lines, routings
from recovery_cli.reading.tables.rows.selection import Selection
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.dates import looks_like_date
from recovery_cli.reading.values.numbers import DecimalMark, infer_decimal

_NAMES = ("name", "product", "from", "to", "order", "material")
_GIVES = {"time_per_unit": "production_rate", "scrap": "reliability"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Needs:
    """What the problem file says that bears on a table."""

    limit: tuple[int, str]
    """The most entries, and the message for one more."""
    decimal: DecimalMark | None
    required: Collection[str] = ()
    defaults: Collection[str] = ()
    products: Collection[str] = ()
    stopped: date | None = None
    """The day of the first stop."""


def read_listing(header: Header, needs: Needs) -> tuple[list[TableRow], TableRecord]:
    selection = _select(header, needs)
    names = order_lines.name_lines(header, selection) if header.kind is ORDERS else {}
    question_unread(header, selection.entries, needs.defaults)
    entries = _entries(header, selection)
    if header.kind is ORDERS:
        for entry in entries:
            if entry.line in names:
                entry["name"] = names[entry.line]
    for entry in entries:
        if entry.get("product"):
            entry["product"] = order_book.known_product(entry["product"], needs.products)
    settle_dates(entries, header, needs.stopped)
    decimal = _mark_amounts(entries, header, needs.decimal)
    apply_side_columns(entries, header)
    aligned = [row for row in selection.entries if row[0] not in selection.misaligned]
    warn_of_gaps(header, aligned, needs.required, needs.defaults)
    warn_of_unit_notes(header, selection.notes)
    return entries, _record(header, selection, decimal)


def _select(header: Header, needs: Needs) -> Selection:
    kind = header.kind
    needed = [key for key in needs.required if key not in needs.defaults]
    if kind is ORDERS:
        order_book.settle_quantity(header)
        selection = Selection(header, needs.limit, needed)
        order_lines.fill_from_heads(header, selection)
        order_book.settle_names(header, selection.entries, needs.products)
        report_columns(header, needs.required, needs.defaults)
    elif kind in (STEPS, OPERATIONS):
        routings.settle_columns(header)
        selection = Selection(header, needs.limit, needed)
        routings.fill_outline(header, selection)
        report_columns(header, needs.required, needs.defaults)
    else:
        if kind is PRODUCTS:
            routings.settle_batch(header)
        report_columns(header, needs.required, needs.defaults)
        selection = Selection(header, needs.limit, needed)
    selection.sift()
    if not selection.entries:
        cause = f"no {'open ' * (kind is ORDERS and bool(selection.skipped))}{kind.noun}s below the header"
        cause += f"; where leaves out {counted(selection.dropped, 'row')}" * bool(selection.dropped)
        raise InputError(Diagnostic(cause, *header.place(0, header.heading.last_row)))
    return selection


def _entries(header: Header, selection: Selection) -> list[TableRow]:
    indexes = {key: column.index for key, column in header.columns.items()}
    places = {key: indexes[side] for side, key in _GIVES.items() if side in indexes} | indexes
    entries: list[TableRow] = []
    for number, cells in selection.entries:
        is_aligned = number not in selection.misaligned
        entry = TableRow(header.sheet, number, places, header.refused if is_aligned else None)
        for key, index in indexes.items():
            # A row in error keeps its name, or a stop that names it would be called wrong too.
            if is_aligned or key == "name":
                cell = entry[key] = cells[index] if index < len(cells) else ""
                if cell in DITTO and entries and key != "name":
                    entry[key] = entries[-1].get(key)
                else:
                    entry[key] = plain_value(entry, key, header.findings, is_name=key in _NAMES)
        entries.append(entry)
    return entries


def _mark_amounts(entries: list[TableRow], header: Header, declared: DecimalMark | None) -> DecimalMark:
    """Gives every amount its unit and the table's decimal mark, which it returns."""
    keys = [key for key in header.columns if header.titles.measure(key)]
    typed = (
        entry[key]
        for key in keys
        for entry in entries
        if type(entry.get(key)) is str and not (key in header.kind.dated and looks_like_date(entry[key]))
    )
    decimal = declared or infer_decimal(typed, commas_likely=header.sheet.separator == ";")
    varies = any(key.endswith("unit") for key in header.columns)
    for key in keys:
        unit = row_unit(entries[0], key, header)
        for entry in entries:
            if entry.get(key) is not None and not isinstance(entry[key], FaultyCell):
                unit = row_unit(entry, key, header) if varies else unit
                if header.columns[key].meaning.unit_in_cells:
                    entry[key] = value_with_own_unit(entry, key, decimal)
                else:
                    entry[key] = amount_value(entry, key, unit, decimal, header.findings)
    return decimal


def decimal_shown(decimal: DecimalMark) -> str:
    return {",": ",", ".": ".", "declared .": "."}.get(decimal, "")


def _record(header: Header, selection: Selection, decimal: DecimalMark) -> TableRecord:
    columns = (
        ColumnRecord(
            column=cell_name(1, column.index)[:-1],
            title=" ".join(column.title.split()),
            key=_GIVES.get(column.key, column.key),
            unit=" ".join(column.unit.translate(str.maketrans("()[]", "    ")).split()),
        )
        for column in header.all_read()
    )
    return TableRecord(
        section=header.kind.section,
        file=header.sheet.file,
        sheet=header.sheet.name,
        header_row=header.heading.row,
        rows=len(selection.entries),
        decimal=decimal_shown(decimal),
        columns=tuple(columns),
        ignored_columns=tuple(title for _, title in sorted(header.extra.items())),
        skipped_rows=tuple(sorted(selection.skipped)),
        dropped_rows=selection.dropped,
        paste=lines_as_read(header),
    )
