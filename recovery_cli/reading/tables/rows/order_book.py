"""What an ERP system adds to a list of orders: items, and open quantities."""

import re
from collections.abc import Collection

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import Row
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.tables.columns.vocabulary import squashed

_SAP_DIGITS = 18


def settle_quantity(header: Header) -> None:
    """Chooses the columns that say what is left to make, so that nothing is taken off twice."""
    columns = header.columns
    if (
        "uom" in columns
        and not columns.keys() & {"quantity", "open"}
        and columns["uom"].title.lower() == "units"
    ):
        header.use(columns["uom"], "quantity")
    if {"quantity", "produced", "open"} <= columns.keys():
        header.ignore("delivered")
    elif header.is_said("quantity") and not header.is_said("open"):
        header.ignore("open")
    elif "open" in columns:
        if columns.keys() & {"quantity", "produced"} and not header.is_said("open"):
            cause = (
                f"column {quoted(columns['open'].title)} is read as quantity, "
                "since it is what is left to make; "
                f"to plan the whole orders, {header.reading_as(columns['open'].index, IGNORE)}"
            )
            header.findings.warn(header.place(columns["open"].index), "", cause)
        header.use(columns["open"], "quantity")
        header.ignore("produced")
        header.ignore("delivered")
    if "quantity" not in columns:
        header.ignore("delivered")


def settle_names(header: Header, rows: list[Row], products: Collection[str]) -> None:
    """`Item` and `Line` may number an order's items; a product may go by its code or its description."""

    def cells_of(column: Column) -> list[str]:
        return [cells[column.index] if column.index < len(cells) else "" for _, cells in rows]

    columns = header.columns
    if "product" in columns:
        choices = [columns["product"], *(rival for rival in header.rivals if rival.key == "product")]
        best = (
            choices[0]
            if len(choices) == 1
            else max(
                choices,
                key=lambda column: sum(
                    known_product(cell, products) in products for cell in cells_of(column)
                ),
            )
        )
        if best is not choices[0]:
            header.use(best, "product")
            header.rivals.append(choices[0])
    names = cells_of(columns["name"]) if "name" in columns else []
    repeats = len(set(names)) < len(names)
    other_line = next((rival for rival in header.rivals if rival.key == "line"), None)
    items = [rival for rival in header.rivals if squashed(rival.title) in ("item", "itemno", "itemnumber")]
    if "line" in columns and squashed(columns["line"].title) == "line" and (repeats or other_line):
        items += [columns["line"]] * (not header.is_said("line"))
    for column in items if "position" not in columns else ():
        numbers = cells_of(column)
        if all(map(str.isdecimal, numbers)) and len(set(zip(names, numbers, strict=False))) == len(names):
            header.use(column, "position")
            if column.key == "line":
                cause = (
                    f"column {quoted(column.title)} is read as the number of each order's item; "
                    f"if it is the production line, {header.reading_as(column.index, 'line')}"
                )
                header.findings.warn(header.place(column.index), "", cause)
                if other_line:
                    header.use(other_line, "line")
            break


def known_product(cell: str, products: Collection[str]) -> str:
    """Odoo writes a product as `[code] name`, and SAP pads its number with zeros."""
    if cell in products:
        return cell
    both = re.fullmatch(r"\[([^]]+)\] (.+)", cell)
    forms = both.groups() if both else (cell.lstrip("0"),) if len(cell) == _SAP_DIGITS else ()
    known = [form for form in forms if form in products]
    return known[0] if len(known) == 1 else cell
