"""The files that `recovery init` writes: a problem file, and perhaps a workbook with its tables."""

import json
from collections.abc import Iterator
from datetime import datetime
from itertools import zip_longest

from recovery_cli.output.starter.plants import StarterColumn, StarterPlant, StarterTable
from recovery_cli.reading.schema.json_schema import SCHEMA_FILE
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.moments import DurationOrMoment

_HEAD = f"""\
# yaml-language-server: $schema={SCHEMA_FILE}
#
# Put in your own plant and stop, then run `recovery plan` on this file.
# `recovery check` shows how it is understood.
"""
_GUIDE_ENDING = (
    ("Units", None, None, "A heading's unit holds for its column. A cell may give its own: 2 h."),
    ("Stops", None, None, "Stops and levers go in the YAML file. Names must be the same in both."),
)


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
    from recovery_cli.output.formats.workbook.worksheet import DATE, Book, SheetColumn

    book, guide = Book(), []
    for table in plant.tables:
        title, columns = table.key.capitalize(), []
        for column in table.columns:
            key, unit = table.section.keys[column.key], column.unit.replace("/", " per ").strip()
            heading = f"{_title(column)} ({unit})" if unit else _title(column)
            if isinstance(key.kind, DurationOrMoment):
                columns.append(SheetColumn(heading, 22, DATE))
            else:
                number_format = "General" if isinstance(key.kind, Amount) else None
                columns.append(SheetColumn(heading, max(12, len(heading) + 3), number_format))
            needed = "yes" if column.key in table.needed else "no"
            guide.append([title, _title(column), needed, key.description])
        book.add_sheet(title, columns, zip_longest(*(column.values for column in table.columns)), frozen="B2")
    columns = list(map(SheetColumn, ("Sheet", "Column", "Needed", "Meaning"), (15, 20, 10, 95)))
    book.add_sheet("Guide", columns, [*guide, [], *_GUIDE_ENDING], wrap=True)
    return book.content()


def _title(column: StarterColumn) -> str:
    return column.key.replace("_", " ").capitalize()
