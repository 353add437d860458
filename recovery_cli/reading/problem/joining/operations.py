"""Gives each order its steps from the list `operations`, and makes the orders that only that names."""

import re
from typing import Any

from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.problem.joining.routings import add_groups, in_sequence, is_fixed, step_of
from recovery_cli.reading.problem.joining.rows import (
    Joined,
    as_items,
    by_name,
    is_zero,
    name_in,
    number,
    take_rows,
)
from recovery_cli.reading.schema.row_keys import OF_AN_ORDER
from recovery_cli.reading.tables.columns.shop_vocabulary import OPERATIONS
from recovery_cli.reading.tables.rows.status import YES, state_of
from recovery_cli.reading.tables.table_row import TableRow

_OF_PROGRESS = {"quantity": "done", "at": "done_at", "time_left": "time_left", "complete": "complete"}
"""Each key of `done`, with the key of a row that gives it."""
_NOT_OF_THE_STEP = ("order", "status", *OF_AN_ORDER, *_OF_PROGRESS.values())
_PACE = ("production_rate", "time", "run_time")
_RUNNING = re.compile(r"(?i)(?:work )?(?:in[ _-])?(?:progress|process)|wip|running|started")


def join_operations(document: Entry, findings: Findings) -> bool:
    """Whether every row could be read."""
    operations = take_rows(document, "operations", "order", findings)
    if not operations:
        return operations is not None
    orders = document.get("orders") or Items()
    if not isinstance(orders, Items):
        return False
    orders = document["orders"] = orders.clone()
    add_groups(document, [row for rows in operations.values() for row in rows])
    shop, positions = _Shop(document, findings), by_name(orders)
    # An export of the open orders leaves out those whose operations are no longer wanted.
    is_export = any(isinstance(order, TableRow) for order in orders)
    for name, rows in operations.items():
        if name in positions:
            orders[positions[name]] = shop.order(Joined(orders[positions[name]]), name, rows)
        elif not positions or (not is_export and any(row.get("product") for row in rows)):
            order = Joined(rows[0], ())
            order.take("name", rows[0], "order")
            orders.add(shop.order(order, name, rows), order.line)
        else:
            cause = f"{quoted(name)} is not among the orders, so its steps are not used"
            cause += suggestion(name, positions)
            findings.warn(rows[0].where("order"), "operations", cause, "orders have only operations")
    lacking = [key for key in ("product", "quantity") if not any(key in order for order in orders if order)]
    if lacking and not positions:
        cause = f"gives no {listed(lacking, 'and no')}; add that to its rows, or list the orders under orders"
        findings.error(document.where("operations"), "operations", cause)
    return bool(positions) or not lacking


class _Shop:
    def __init__(self, document: Entry, findings: Findings) -> None:
        self._findings = findings
        self._products: Any = document.get("products")
        self._positions, lines = by_name(self._products), document.get("lines")
        self._group_of = (
            {name: name_in(lines[at], "group") for name, at in by_name(lines).items()} if lines else {}
        )
        self._groups = set(self._group_of.values())

    def order(self, order: Joined, name: str, rows: list[Entry]) -> Joined:
        if order.get("steps") is not None:
            self._findings.error(
                rows[0].where("order"), "operations", f"{quoted(name)} has steps of its own already"
            )
            return order
        rows = in_sequence(rows, self._findings)
        for key in OF_AN_ORDER:
            if order.get(key) is None:
                self._take_from_rows(order, key, rows)
        routing = self._routing(name_in(order, "product"))
        steps = [self._step(row, routing) for row in rows]
        order.take("steps", rows[0], "order", as_items(steps))
        named = {name_in(row, "name") for row in rows}
        if named & routing.keys() and (missing := [quoted(step) for step in routing if step not in named]):
            cause = f"has no row for its product's {listed(missing)}, which it does not go through"
            self._findings.warn(
                rows[0].where("order"), f"operations[{name}]", cause, "orders leave out steps"
            )
        if order.get("done") is None:
            self._add_progress(order, rows, steps)
        return order

    def _take_from_rows(self, order: Joined, key: str, rows: list[Entry]) -> None:
        """An order is released for its first step, and wanted from its last."""
        giving = [row for row in rows if row.get(key) is not None]
        if not giving:
            order.update({key: None} if key in rows[0] else {})
            return
        row = giving[0 if key in ("release", "after") else -1]
        order.take(key, row, key)
        other = next((each for each in giving if each[key] != row[key]), None)
        if other and isinstance(row[key], str) and isinstance(other[key], str):
            cause = f"is {quoted(other[key])}, but {quoted(row[key])} in another row of the order"
            if key == "product":
                self._findings.error(other.where(key), key, cause)
            else:
                self._findings.warn(
                    other.where(key), key, f"{cause}, which counts", "rows of an order differ"
                )

    def _routing(self, product: str | None) -> dict[str, Entry]:
        position = self._positions.get(product or "")
        steps: Any = None if position is None else self._products[position].get("steps")
        return {name: steps[at] for name, at in reversed(by_name(steps).items())}

    def _step(self, row: Entry, routing: dict[str, Entry]) -> Joined:
        """What a row leaves empty comes from its product's step of that name."""
        usual = routing.get(name_in(row, "name") or "") or Joined(row, ())
        has_no_line = row.get("line") is None
        step = step_of(
            row,
            (*_NOT_OF_THE_STEP, *["line"] * (has_no_line and bool(usual))),
            self._group_of,
            self._findings,
        )
        fixed, is_outside = is_fixed(step, self._findings), not (has_no_line or step.get("line"))
        is_paced = any(step.get(key) is not None for key in _PACE)
        is_total = not (fixed or step.get("batch") or step.get("run_time"))
        for key in () if is_outside else usual:
            if step.get(key) is None and not (is_paced and key in (*_PACE, "batch")):
                step.take(key, usual, key)
        group = self._group_of.get(name_in(step, "line") or "")
        if group and step.get("group") is None and name_in(usual, "line") == group:
            step.take("group", usual, "line")
        on_a_line = bool(step.get("line") or step.get("group"))
        if is_paced and on_a_line and is_total and step.get("time"):
            step.take("run_time", row, "time")
            del step["time"]
        elif step.get("run_time") and (fixed or not on_a_line) and not step.get("time"):
            step.take("time", row, "run_time")
            del step["run_time"]
        return step

    def _add_progress(self, order: Joined, rows: list[Entry], steps: list[Joined]) -> None:
        done = Joined(rows[0], ())
        for row, step in zip(rows, steps, strict=True):
            state, status = (
                Joined(row, (), "status" if row.get("done") is None else "done"),
                name_in(row, "status") or "",
            )
            for key, its_key in _OF_PROGRESS.items():
                if row.get(its_key) is not None:
                    state.take(key, row, its_key)
            has_ended = "at" in state and not row.keys() & {"done", "complete", "status", "time_left"}
            is_ticked = str(state.get("complete")).lower() in YES
            if has_ended or is_ticked or state_of(status, OPERATIONS) == "finished":
                state["complete"] = "true"
            if is_zero(state.get("time_left")) or not step.get("time"):
                state.pop("time_left", None)
            if (
                _RUNNING.fullmatch(status)
                and name_in(row, "line") not in self._groups | {None}
                and step.get("line")
            ):
                state.take("line", row, "line")
            if state and (name := name_in(step, "name")):
                done.take(name, row, "name", state)
        last = done.get(name_in(steps[-1], "name") or "", {})
        # An order's own count lags behind that of its last step.
        if last.get("complete") == "true" or number(order.get("produced")) <= number(last.get("quantity")):
            order.pop("produced", None)
        if done:
            order.take("done", rows[0], "order", done)
