"""What an ERP system adds to a list of orders: items, open quantities and statuses."""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress

from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import Row, cell_number
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.tables.columns.vocabulary import squashed
from recovery_cli.reading.tables.rows.selection import Selection
from recovery_cli.reading.tables.rows.sums import MARKS, label_of

# In SAP's list of statuses, DLV is delivered, TECO technically complete and DLFL marked for deletion.
_OVER = re.compile(
    r"(?i:cancell?ed|cancel|closed|complete|completed|done|finished|ended|delivered|shipped|invoiced|billed|"
    r"built|deleted|void|voided|rejected)|(?:[A-Z]+ +)*(?:DLV|TECO|CLSD|DLFL)(?: +[A-Z]+)*"
)
_SAP_DIGITS = 18
_NOT_FIRM = re.compile(r"(?i).*\b(?:hold|blocked|draft|quote|quotation|simulated)\b.*")


def settle_quantity(header: Header) -> None:
    """Chooses the columns that say what is left to make, so that nothing is taken off twice."""
    columns = header.columns
    if (
        "uom" in columns
        and not columns.keys() & {"quantity", "open"}
        and columns["uom"].title.lower() == "units"
    ):
        header.use(columns["uom"], "quantity")
    if "open" in columns and not ("quantity" in columns and "produced" in columns):
        if "quantity" in columns or "produced" in columns:
            cause = (
                f"column {quoted(columns['open'].title)} is read as quantity, "
                "since it is what is left to make; "
                "delete it to plan the whole orders"
            )
            header.findings.warn(header.place(columns["open"].index), "", cause)
        header.use(columns["open"], "quantity")
        header.ignore("produced")
        header.ignore("delivered")
    header.ignore("open")
    if "produced" in columns or "quantity" not in columns:
        header.ignore("delivered")


def settle_names(header: Header, rows: list[Row], products: Collection[str]) -> None:
    """`Item` and `Line` may number an order's items; a product may go by its code or its description."""

    def cells_of(column: Column) -> list[str]:
        return [cells[column.index] if column.index < len(cells) else "" for _, cells in rows]

    columns = header.columns
    if "product" in columns:
        choices = [columns["product"], *(rival for rival in header.rivals if rival.key == "product")]
        best = max(choices, key=lambda column: sum(cell in products for cell in cells_of(column)))
        if best is not choices[0]:
            header.use(best, "product")
            header.rivals.append(choices[0])
    names = cells_of(columns["name"]) if "name" in columns else []
    repeats = len(set(names)) < len(names)
    other_line = next((rival for rival in header.rivals if rival.key == "line"), None)
    items = [rival for rival in header.rivals if squashed(rival.title) in ("item", "itemno", "itemnumber")]
    if "line" in columns and squashed(columns["line"].title) == "line" and (repeats or other_line):
        items.append(columns["line"])
    for column in items if "position" not in columns else ():
        numbers = cells_of(column)
        if all(map(str.isdecimal, numbers)) and len(set(zip(names, numbers, strict=False))) == len(names):
            header.use(column, "position")
            if column.key == "line":
                cause = (
                    f"column {quoted(column.title)} is read as the number of each order's item; "
                    'if it is the production line, call it "Machine"'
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


def leave_out_finished(header: Header, selection: Selection) -> None:
    kept = []
    for number, cells in selection.entries:
        status, name = header.cell(cells, "status"), quoted(label_of(header, cells))
        quantity, delivered = header.cell(cells, "quantity"), header.cell(cells, "delivered")
        if _OVER.fullmatch(status):
            cause = f"order {name} is left out, since its status is {quoted(status)}"
        elif re.fullmatch("0+(?:[.,]0*)?", quantity) or (delivered and _covers(delivered, quantity)):
            cause = f"order {name} is left out, since nothing of it is open"
        else:
            if _NOT_FIRM.fullmatch(status):
                cause = (
                    f"order {name} is planned, though its status is {quoted(status)}; "
                    "delete it if it is not to be"
                )
                header.findings.warn(header.place(0, number), "", cause, "orders are planned though not firm")
            kept.append((number, cells))
            continue
        selection.skip(number, cause, "orders are left out as finished")
    selection.entries = kept


def _covers(delivered: str, quantity: str) -> bool:
    """The decimal mark is not known yet, so this must hold for each one that gives two numbers."""
    verdicts = set()
    for mark in MARKS:
        with suppress(ValueError):
            verdicts.add(cell_number(delivered, mark) >= cell_number(quantity, mark) > 0)
    return delivered == quantity or verdicts == {True}


def item_names(header: Header, rows: list[Row]) -> dict[int, str]:
    """By row, the names of the items of orders that have several: `4711/10`."""
    orders = Counter(header.cell(cells, "name") for _, cells in rows)
    return {
        number: f"{name}/{position}"
        for number, cells in rows
        if (name := header.cell(cells, "name"))
        and orders[name] > 1
        and (position := header.cell(cells, "position"))
    }
