"""The files that `recovery init` writes: one small plant, with its products in YAML or in a workbook."""

import io
import json
from typing import NamedTuple

from recovery_cli.reading.schema.json_schema import SCHEMA_FILE
from recovery_cli.reading.schema.keys import PRODUCT


class _Column(NamedTuple):
    key: str
    unit: str
    values: tuple[str | float | None, ...]


_COLUMNS = (
    _Column("name", "", ("bracket", "hinge")),
    _Column("line", "", ("press 1", "press 2")),
    _Column("demand", "/day", (1800, 900)),
    _Column("production_rate", "/h", (100, 45)),
    _Column("reliability", "%", (95, 98)),
    _Column("setup_time", " min", (45, 30)),
    _Column("setup_cost", "", (400, 250)),
    _Column("lot_size", "", (3600, 1800)),
    _Column("unit_cost", "", (30, 18)),
    _Column("price", "", (46, 29)),
    _Column("holding_cost", "%/year", (20, 20)),
    _Column("backorder_cost", "/day", (5, 0.8)),
    _Column("lost_sale_cost", "", (3, 4)),
    _Column("inspection_cost", "", (None, None)),
    _Column("rejection_cost", "", (None, None)),
    _Column("unit_space", "", (None, None)),
    _Column("min_fill_rate", "%", (None, None)),
)

_NOTES = {
    "line": "products with the same line run in turn",
    "demand": "good units wanted",
    "production_rate": "defects included",
    "reliability": "the share of good units",
    "lot_size": "remove for the economic lot, and on a shared line",
    "price": "or markup: 1.5, a multiple of the unit cost",
    "holding_cost": "a share of the unit cost, or money: 0.02/day",
    "backorder_cost": "for each unit and day late",
    "lost_sale_cost": "for each unit not made, on top of its margin",
}

_PROBLEM = """\
# yaml-language-server: $schema={schema}
#
# Put in your own plant and stop, then run `recovery plan` on this file.
name: My plant
time_unit: day              # a number without a unit is in days, or per day
recovery_cycles: 5          # how many lots a product has to get back on schedule

{products}

disruptions:                # one entry for each line that stopped
  - product: bracket        # what it was making
    produced: 750           # good units of that lot already made
    downtime: 30 h          # working time lost, restart included
  # If a line stops again, add an entry with the time since the first stop:
  # - {{at: 3 days, line: press 1, downtime: 4 h}}

# To cap production spending or storage (which needs each product's unit_space):
# limits: {{budget: 700000, space: 8000}}

# To see the schedule as dates. A day then has the hours of its shifts, not 24.
# stopped_at: 2026-12-21 09:30
# calendar:
#   days: [Mon-Fri]
#   shifts: [06:00-14:00, 14:00-22:00, 22:00-06:00]
#   holidays: [2026-12-25]
#   timezone: Europe/Berlin
"""


def problem_template(workbook_name: str | None = None) -> str:
    if workbook_name is None:
        products = "\n".join(["products:", *_product(0, _NOTES), "", *_product(1, {})])
    else:
        path = json.dumps(workbook_name, ensure_ascii=False)
        products = f"# One row a product, in a workbook beside this file.\nproducts: {path}"
    return _PROBLEM.format(schema=SCHEMA_FILE, products=products)


def _product(index: int, notes: dict[str, str]) -> list[str]:
    lines = []
    for key, unit, values in _COLUMNS:
        if values[index] is not None:
            line = f"  {'-' if key == 'name' else ' '} {key}: {values[index]}{unit}"
            lines.append(f"{line:<27} # {notes[key]}" if key in notes else line)
    return lines


def workbook_template() -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill

    book = Workbook()
    book.properties.creator = "recovery"
    products, guide = book.worksheets[0], book.create_sheet("Guide")
    products.title = "Products"
    guide.append(["Column", "Needed", "Meaning"])
    for number, (key, unit, values) in enumerate(_COLUMNS, start=1):
        title = key.replace("_", " ").capitalize()
        shown_unit = unit.replace("/", " per ").strip()
        heading = products.cell(1, number, f"{title} ({shown_unit})" if unit else title)
        column = products.column_dimensions[heading.column_letter]
        column.width = 16
        # As text, or the spreadsheet program would turn a name such as 007 into 7.
        column.number_format = "@" if isinstance(values[0], str) else "General"
        for row, value in enumerate(values, start=2):
            products.cell(row, number, value).number_format = column.number_format
        needed = PRODUCT.keys[key].required or key == "price"
        guide.append([title, "yes" if needed else "no", PRODUCT.keys[key].description])
    guide.append([])
    guide.append(["Units", None, "A heading's unit holds for its column. A cell may give its own: 2 h."])
    guide.append(["Stops", None, "Stops go in the YAML file. If you rename a product, rename it there too."])
    for letter, width in zip("ABC", (18, 9, 90), strict=True):
        guide.column_dimensions[letter].width = width
    for cell in (*products[1], *guide[1]):
        cell.font = Font(bold=True)
        cell.fill = PatternFill("solid", fgColor="E4E8EE")
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    products.row_dimensions[1].height = 32
    products.freeze_panes = "B2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
