"""The sheet of orders for the sales desk. It holds no cost, price or margin, and no word of the floor."""

from math import inf
from typing import Any

from recovery_cli.output.formats.workbook.sheet_style import CUT, LATE, SheetStyle
from recovery_cli.output.formats.workbook.worksheet import Book, Filled, SheetColumn
from recovery_cli.output.order_columns import order_columns
from recovery_cli.output.sections.view import View


def sales_sheet(book: Book, view: View, style: SheetStyle) -> None:
    """Late and short orders come first, each group by due date."""
    values = order_columns(view.result, view.evaluation)
    orders = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    orders.sort(
        key=lambda order: (
            not (order["delay"] or order["lost_units"]),
            inf if order["due"] is None else order["due"],
            str(order["due_at"]),
        )
    )
    due, end = ("due_at", "ships_at") if style.dated else ("due", "ships")
    columns = [
        *map(style.name, ("order", "product")),
        style.units("quantity"),
        SheetColumn("status", 17),
        *map(
            style.when,
            ("due date", "new date")
            if style.dated
            else ("due after", "ships after" if view.evaluation.shop else "ready after"),
        ),
        SheetColumn("late by", 22, '#,##0.0 "working hours"'),
        style.units("short by"),
    ]
    blames = view.has_stop and view.result.without_stop is not None
    columns += [SheetColumn(f"caused by the {view.stop_name}", 19 + len(view.stop_name))] * blames
    hour = view.problem.clock.hour
    rows = (
        [
            order["name"],
            order["product"],
            order["quantity"],
            _status(order),
            order[due],
            order[end],
            order["delay"] / hour or None,
            order["lost_units"] or None,
            *[order["caused_by_stop"]] * blames,
        ]
        for order in orders
    )
    book.add_sheet("Orders", columns, rows, frozen="B2", filters=True)


def _status(order: dict[str, Any]) -> object:
    if not order["lost_units"]:
        done = "done, " * order["closed"]
        return Filled(f"{done}late", LATE) if order["delay"] else f"{done}on time"
    return Filled("not made" if order["made"] <= 0 else "late and short" if order["delay"] else "short", CUT)
