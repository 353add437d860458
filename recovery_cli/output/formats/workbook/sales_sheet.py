"""The sheets for the sales desk. They hold no cost, price or margin, and no word of the floor."""

from math import inf
from typing import Any

from recovery_cli.output.formats.workbook.sheet_style import CUSTOMER, CUT, LATE, SheetStyle
from recovery_cli.output.formats.workbook.worksheet import Book, Filled, SheetColumn
from recovery_cli.output.order_columns import order_columns
from recovery_cli.output.sections.calls import calls
from recovery_cli.output.sections.customers import has_customers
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
        *[CUSTOMER] * (named := has_customers(view.problem)),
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
            *[order["customer"]] * named,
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


def calls_sheet(book: Book, view: View, style: SheetStyle) -> None:
    """Those who have recovered come last."""
    if view.result.since is None:
        return
    jobs, rows = view.evaluation.jobs, list[list[object]]()
    for call in sorted(calls(view), key=lambda call: call.has_recovered):
        order, due = view.problem.orders[jobs.order[call.job]], jobs.due.item(call.job)
        due_at = order.due_at or (view.problem.clock.moment(due, ending=True) if due < inf else None)
        old, new = (each and (each[1] or each[0]) for each in (call.old, call.new))
        news = call.news if call.has_recovered else Filled(call.news, CUT if jobs.cut[call.job] else LATE)
        rows.append(
            [
                order.customer,
                order.name,
                order.product,
                news,
                due_at or due,
                old,
                new,
                call.old_units,
                call.units,
            ]
        )
    columns = [CUSTOMER, *map(style.name, ("order", "product")), SheetColumn("news", 22)]
    columns += [
        *map(style.when, ("due", "was to ship", "now ships")),
        *map(style.units, ("units before", "units now")),
    ]
    book.add_sheet("Whom to call", columns, rows or [["Nobody"]], filters=True)


def _status(order: dict[str, Any]) -> object:
    if not order["lost_units"]:
        done = "done, " * order["closed"]
        return Filled(f"{done}late", LATE) if order["delay"] else f"{done}on time"
    return Filled("not made" if order["made"] <= 0 else "late and short" if order["delay"] else "short", CUT)
