"""CSV text as a sheet, whatever separates its cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.size_limits import MAX_FILE_BYTES, MAX_TABLE_CELLS, MEGABYTE
from recovery_cli.reading.files.fence import split_at_last_fence, without_fence
from recovery_cli.reading.files.printed_list import is_rule, read_framed_list, read_spaced_list
from recovery_cli.reading.files.sheet import Row, Sheet

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_LINE = re.compile(r".*\n|.+")
# Exports write a code so, to keep a spreadsheet from dropping its leading zeros.
_TEXT_AS_FORMULA = re.compile(r'="([^"]*)"')
_SAMPLE_ROWS = 50
_LONGEST_CELL = 2**17
"""A longer one, such as a drawing, is cut short. No key takes a value nearly as long."""


def read_csv(text: str, file: str) -> Sheet:
    table, after = split_at_last_fence(text)
    sheet = _read_table(without_fence(table), file)
    if not after.strip():
        return sheet
    number = table.count("\n") + 1 + after[: -len(after.lstrip())].count("\n")
    note = "# " + " ".join(after[:MEGABYTE].split())
    return replace(sheet, rows=lambda: chain(sheet.rows(), [(number, [note])]))


def _read_table(text: str, file: str) -> Sheet:
    printed = None
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _clean_cells(text[:MEGABYTE], candidate))
        printed = read_framed_list(text, file) if separator == "|" or "│" in text[:MEGABYTE] else None
        if not (printed or _is_separated(text[:MEGABYTE], separator)):
            printed = read_spaced_list(text, file)
    if text.count(separator) + text.count("\n") > MAX_TABLE_CELLS:
        raise InputError(Diagnostic(f"more than the limit of {MAX_TABLE_CELLS:,} cells", file))
    return printed or Sheet(file, "", lambda: _rows(text, separator, file), separator)


def _is_separated(text: str, separator: str) -> bool:
    """In columns of spaces, commas occur only in numbers and sentences."""
    with suppress(InputError):
        rows = [cells for _, cells in islice(_rows(text, separator, ""), _SAMPLE_ROWS) if len(cells) > 1]
        return sum(not any("  " in cell for cell in cells) for cells in rows) > len(rows) / 4
    return True


def _clean_cells(text: str, separator: str) -> int:
    """Splitting at decimal commas leaves the true separator inside the cells, which then do not count."""
    count = 0
    with suppress(InputError):
        for _, cells in islice(_rows(text, separator, ""), _SAMPLE_ROWS):
            if len(cells) > 1:
                count += sum(not re.search("[;\t|]", cell) for cell in cells)
    return count


def _rows(text: str, separator: str, file: str) -> Iterator[Row]:
    # Strict quoting keeps a stray quote from swallowing rows, but would refuse padding after a quote.
    padding = re.compile(rf'(?<=[^"]")[ \xa0]+(?={re.escape(separator)}|$)')
    lines = (padding.sub("", line[0]) if '" ' in line[0] else line[0] for line in _LINE.finditer(text))
    first_line, has_formulas = 1, '="' in text
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        for cells in reader:
            trimmed = [cell.strip()[:_LONGEST_CELL] for cell in cells]
            if has_formulas:
                trimmed = [
                    match[1] if (match := _TEXT_AS_FORMULA.fullmatch(cell)) else cell for cell in trimmed
                ]
            if any(trimmed) and not (trimmed[0][:3] in ("---", "===") and is_rule("".join(trimmed))):
                yield first_line, trimmed
            first_line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        cause = f"cannot be read as CSV ({error}); look for a quotation mark without its partner"
        raise InputError(Diagnostic(cause, file, str(first_line))) from None
