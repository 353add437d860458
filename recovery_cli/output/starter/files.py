"""The files that `recovery init` writes: a problem file, and perhaps a workbook with its tables."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING

from recovery_cli.output.starter.plants import StarterColumn, StarterPlant, StarterTable
from recovery_cli.reading.schema.json_schema import SCHEMA_FILE
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.moments import DurationOrMoment

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

_HEAD = f"""\
# yaml-language-server: $schema={SCHEMA_FILE}
#
# Put in your own plant and stop, then run `recovery plan` on this file.
# `recovery check` shows how it is understood.
"""


def problem_template(plant: StarterPlant, workbook_name: str | None = None) -> str:
    """The YAML that `init` writes. Its tables stand in it, unless a workbook is named."""
    if workbook_name is None:
        tables = "\n\n".join("\n".join(_as_yaml(table)) for table in plant.tables)
    else:
        path = json.dumps(workbook_name, ensure_ascii=False)
        remark = "A sheet for each" if plant.tables[1:] else "One row a product"
        paths = (f"{table.key}: {path}" for table in plant.tables)
        tables = "\n".join([f"# {remark}, in a workbook beside this file.", *paths])
    return _HEAD + plant.text.replace("{tables}", tables)


def _as_yaml(table: StarterTable) -> Iterator[str]:
    """A product takes a line for each key, and the first is explained. Other entries take one line."""
    yield _commented(f"{table.key}:", table.remark)
    for row in range(len(table.columns[0].values)):
        filled = [column for column in table.columns if column.values and column.values[row] is not None]
        pairs = [f"{column.key}: {_written(column, row)}" for column in filled]
        if table.key != "products":
            yield f"  - {{{', '.join(pairs)}}}"
            continue
        if row:
            yield ""
        for column, pair in zip(filled, pairs, strict=True):
            yield _commented(f"  {'-' if column is filled[0] else ' '} {pair}", "" if row else column.note)


def _written(column: StarterColumn, row: int) -> str:
    value = column.values[row]
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else f"{value}{column.unit}"


def _commented(line: str, note: str) -> str:
    return f"{line:<27} # {note}" if note else line


def workbook_template(plant: StarterPlant) -> bytes:
    """The .xlsx file that goes with `problem_template`."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill

    book = Workbook()
    book.properties.creator = "recovery"
    guide = book.worksheets[0]
    guide.title = "Guide"
    guide.append(["Sheet", "Column", "Needed", "Meaning"])
    for index, table in enumerate(plant.tables):
        sheet = book.create_sheet(table.key.capitalize(), index)
        _fill(sheet, table)
        for column in table.columns:
            needed = "yes" if column.key in table.needed else "no"
            guide.append([sheet.title, _title(column), needed, table.section.keys[column.key].description])
    guide.append([])
    guide.append(
        ["Units", None, None, "A heading's unit holds for its column. A cell may give its own: 2 h."]
    )
    guide.append(
        ["Stops", None, None, "Stops and levers go in the YAML file. Names must be the same in both."]
    )
    for letter, width in zip("ABCD", (13, 18, 9, 95), strict=True):
        guide.column_dimensions[letter].width = width
    for cell in (cell for sheet in book.worksheets for cell in sheet[1]):
        cell.font = Font(bold=True)
        cell.fill = PatternFill("solid", fgColor="E4E8EE")
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    book.active = 0
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _title(column: StarterColumn) -> str:
    return column.key.replace("_", " ").capitalize()


def _fill(sheet: Worksheet, table: StarterTable) -> None:
    for number, column in enumerate(table.columns, start=1):
        unit = column.unit.replace("/", " per ").strip()
        heading = sheet.cell(1, number, f"{_title(column)} ({unit})" if unit else _title(column))
        kind = table.section.keys[column.key].kind
        layout = sheet.column_dimensions[heading.column_letter]
        layout.width = 17
        if isinstance(kind, DurationOrMoment):
            layout.number_format = "yyyy-mm-dd hh:mm"
        else:
            # As text, or the spreadsheet program would turn a name such as 007 into 7.
            layout.number_format = "General" if isinstance(kind, Amount) else "@"
        for row, value in enumerate(column.values, start=2):
            sheet.cell(row, number, value).number_format = layout.number_format
    sheet.row_dimensions[1].height = 32
    sheet.freeze_panes = "B2"
