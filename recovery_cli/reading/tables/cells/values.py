"""One cell as a value: empty, in error, a name, or an amount with its column's unit."""

import re
from contextlib import suppress

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import ERROR_TEXT, FaultyCell, NumberCell, TimeCell, UnsureZero
from recovery_cli.reading.schema.hints import LOOKS_SHORTENED, SHORTENED
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.numbers import DecimalMark, TableText
from recovery_cli.reading.values.units import Unit, parse_unit

DITTO = frozenset({'"', "”", "〃", "''", "ditto", "Ditto"})
DASHES = frozenset({"-", "--", "–", "—"})
_NOT_GIVEN = frozenset({"n/a", "n.a.", "none", "null", "nan"})
_ACCOUNTING_ZERO = re.compile(r"[$€£¥₹]\s*-\s*|-\s*[$€£¥₹]")
_TEXT_AS_FORMULA = re.compile(r'(?:of:)?="([^"]*)"')
_WHOLE_MINUTES = re.compile(r"([0-9]{1,6}):([0-5][0-9]):00")
_LIKELY_HOURS = 4
"""Under a title in minutes, `1:30:00` is likelier an hour and a half, and `15:00:00` a quarter of one."""


def plain_value(entry: TableRow, key: str, findings: Findings, *, is_name: bool) -> str | None:
    """The cell under a key, None if it counts as empty, or a `FaultyCell`."""
    cell: str = entry[key]
    if not cell or (not is_name and cell in DASHES):
        return None
    if cell[-1] == '"' and (constant := _TEXT_AS_FORMULA.fullmatch(cell)):
        return constant[1] or None
    if isinstance(cell, UnsureZero):
        cause = (
            "holds a formula whose saved result is 0, perhaps because it was never calculated; "
            "to be sure, open the workbook in a spreadsheet program and save it"
        )
        findings.warn(entry.where(key), key, cause, "formulas may not have been calculated")
    if type(cell) is not str:
        return cell
    if not is_name and cell.lower() in _NOT_GIVEN:
        findings.warn(entry.where(key), key, f"{quoted(cell)} counts as empty", "cells count as empty")
        return None
    if cell[0] in "#E" and (cell.startswith("###") or ERROR_TEXT.fullmatch(cell)):
        return FaultyCell.of(cell, f"holds the error {cell}")
    if is_name and SHORTENED.fullmatch(cell):
        findings.warn(entry.where(key), key, f"{quoted(cell)} {LOOKS_SHORTENED}", "codes look shortened")
    return without_line_end(cell)


def without_line_end(cell: str) -> str:
    """Programs that copy a workbook's text leave its spelling of a carriage return in it."""
    return cell.replace("_x000D_", "").strip() if "_x000D_" in cell else cell


def value_with_own_unit(entry: TableRow, key: str, decimal: DecimalMark) -> str:
    """A cell under a title that names no unit, and means nothing without one."""
    cell = entry[key]
    text = cell.exact if isinstance(cell, NumberCell) else cell
    if not re.search(r"[^\W\d]", text):
        return FaultyCell.of(cell, f"{quoted(cell)} needs a unit, as the first cell of its column has")
    if key == "time_per_unit" and not re.search("/|per |each", text):
        text = f"{text} per {entry.get('cavities') or 'unit'}"
    return TableText.of(text, "." if isinstance(cell, NumberCell) else decimal)


def amount_value(entry: TableRow, key: str, unit: str, decimal: DecimalMark, findings: Findings) -> str:
    """The cell as a `TableText`, or a `FaultyCell`."""
    cell: str = entry[key]
    if ":" in cell and (time := _time_value(entry, key, unit, findings)):
        return time
    if isinstance(cell, NumberCell):
        return TableText.of(cell.exact, ".", unit)
    return TableText.of("0" if "-" in cell and _ACCOUNTING_ZERO.fullmatch(cell) else cell, decimal, unit)


def _time_value(entry: TableRow, key: str, unit: str, findings: Findings) -> str | None:
    """A spreadsheet takes a typed `45:00` for hours, whatever the title above it says."""
    cell, title = entry[key], Unit()
    with suppress(ValueError):
        title = parse_unit(unit)
    text = cell
    if isinstance(cell, TimeCell):
        hours, seconds = divmod(cell.seconds, 3600)
        text = f"{hours:.0f}:{seconds // 60:02.0f}:{seconds % 60:06.3f}".removesuffix(".000")
    as_stored = TableText.of(text, ".", unit) if isinstance(cell, TimeCell) and title.per_item else None
    match = _WHOLE_MINUTES.fullmatch(text)
    if not match or title.time not in ("minute", "second") or not getattr(cell, "shows_hours", True):
        return as_stored
    first, second = int(match[1]), int(match[2])
    if not first and (title.time == "minute" or not second):
        return as_stored
    long, short = f"{first} h {second} min", f"{first} min {second} s"
    if title.with_seconds and first >= _LIKELY_HOURS:
        return TableText.of(f"{first}:{second:02}", ".", unit)
    if title.time == "minute" and not title.with_seconds and first < _LIKELY_HOURS:
        cause = (
            f"the time {text} under minutes is read as {long}, not as {short}; write a number to settle it"
        )
        findings.warn(entry.where(key), key, cause, "times stand under minutes")
        return as_stored
    return FaultyCell.of(
        text, f"the time {text} under {title.time}s is ambiguous: {short} or {long}? Write a number"
    )
