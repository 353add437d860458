"""The tables in a saved JSON result."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.plans.contents import Contents, LotEntries, check_version
from recovery_cli.reading.plans.entries import Entries, Remarks
from recovery_cli.reading.plans.remit import Remit
from recovery_cli.reading.plans.saved_lots import no_such_cycle

_OF_A_STOP = ("schedule", "overtime")
_TEXTS = {
    "name": "a product's name",
    "product": "a product's name",
    "order": "an order's name",
    "line": "a line's name",
    "step": "a step's name",
    "not_before": "a number, or a date",
}


def json_contents(text: str, remit: Remit, remarks: Remarks) -> Contents:
    """`products` and `schedule` both hold every lot; either is enough."""
    file = remarks.file
    document = _parse(text, file)
    if not isinstance(document, dict):
        raise InputError(Diagnostic('is not a plan: expected an object with "schedule" or "products"', file))
    check_version(document.get("version", 1), file, "version")
    contents = Contents()
    products, schedule, overtime = map(document.get, ("products", "schedule", "overtime"))
    if products not in (None, []):
        contents.lots.append(_lots(_Objects("products", products, remarks), remit))
    # A plan may skip every job. But an empty list also stands for no plan, or beside lots for no schedule.
    skips_all = overtime is not None if contents.lots else "status" not in document
    if schedule is not None and (schedule != [] or skips_all):
        contents.schedules.append(_Objects("schedule", schedule, remarks))
    if not (contents.lots or contents.schedules):
        status = document.get("status")
        why = (
            f"its status is {quoted(status)}"
            if isinstance(status, str)
            else 'it has no "schedule" or "products"'
        )
        raise InputError(Diagnostic(f"holds no plan: {why}", file))
    if overtime is not None:
        contents.shifts.append(_Objects("overtime", overtime, remarks))
    if isinstance(original := document.get("lots_as_written"), dict):
        rows = [{"name": name, "lots": lots} for name, lots in original.items()]
        with suppress(InputError):
            contents.original = _lots(_Objects("lots_as_written", rows, Remarks(file)), remit)
    if isinstance(options := document.get("overrides"), list):
        contents.overrides = tuple(map(str, options))
    if isinstance(orders := document.get("orders"), list):
        contents.orders = _Objects("orders", orders, Remarks(file))
    if isinstance(history := document.get("history"), list) and remit.problem.orders:
        contents.stops = _stops(history, remarks)
    return contents


def _stops(history: list[Any], remarks: Remarks) -> list[tuple[float, Entries, Entries | None]]:
    """None unless each has its time and its schedule."""
    stops: list[tuple[float, Entries, Entries | None]] = []
    for index, stop in enumerate(history):
        if not (isinstance(stop, dict) and isinstance(stop.get("at"), float) and "schedule" in stop):
            return []
        tables = (_Objects(f"history[{index}].{key}", stop.get(key, []), remarks) for key in _OF_A_STOP)
        stops.append((stop["at"], next(tables), next(tables)))
    return stops


def _parse(text: str, file: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entry = dict(pairs)
        if len(entry) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(Diagnostic(f"the key {quoted(key)} is given twice in one object", file))
        return entry

    try:
        # As a float, a number with thousands of digits is merely infinite.
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=float)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and text[error.pos] == "{":
            cause = "holds the results of several files; keep only the line of the plan to score"
        else:
            cause = f"is not valid JSON: {error.msg.removesuffix(' at').lower()} at column {error.colno}"
        raise InputError(Diagnostic(cause, file, str(error.lineno))) from None
    except RecursionError:
        raise InputError(Diagnostic("is nested too deeply to be a plan", file)) from None


class _Objects(Entries):
    def __init__(self, title: str, items: Any, remarks: Remarks) -> None:
        super().__init__(title, remarks)
        self.objects: dict[int, dict[str, Any]] = {}
        if not isinstance(items, list):
            remarks.fault(title, f"expected a list, not {_shown(items)}")
            return
        for row, item in enumerate(items):
            if isinstance(item, dict):
                self.objects[row] = item
            else:
                remarks.fault(f"{title}[{row}]", f"expected an object, not {_shown(item)}")

    def __iter__(self) -> Iterator[int]:
        return iter(self.objects)

    def place(self, row: int, field: str) -> str:
        return f"{self.title}[{row}].{field}"

    def has(self, row: int, field: str) -> bool:
        return field in self.objects[row]

    def filled(self, row: int, field: str) -> bool:
        return self.objects[row].get(field) is not None

    def text(self, row: int, field: str) -> str:
        value = self.objects[row].get(field)
        if isinstance(value, str):
            return value
        if field in ("worked", "closed") and isinstance(value, bool | None):
            return str(bool(value))
        raise ValueError(f"expected {_TEXTS.get(field, 'a text')} in quotes, not {_shown(value)}")

    def _number(self, row: int, field: str) -> float:
        value = self.objects[row].get(field)
        if isinstance(value, float) and math.isfinite(value):
            return value
        raise ValueError(f"expected a finite number, not {_shown(value)}")


def _lots(products: _Objects, remit: Remit) -> LotEntries:
    """Gives each lot of a list a field of its own."""
    cycles = remit.problem.recovery_cycles
    by_row: dict[int, list[tuple[int, str]]] = {}
    for row, product in products.objects.items():
        lots = product.get("lots")
        if not isinstance(lots, list) or not lots:
            products.fault(row, "lots", f"expected a list with a lot for each cycle, not {_shown(lots)}")
            lots = []
        if len(lots) > cycles:
            products.fault(row, f"lots[{cycles}]", no_such_cycle(cycles + 1, remit) or "")
        by_row[row] = fields = [(index + 1, f"lots[{index}]") for index in range(min(len(lots), cycles))]
        product.update((field, lot) for (_, field), lot in zip(fields, lots, strict=False))
    return LotEntries(products, "name", by_row)


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list" if value else "an empty list"
    return "nothing" if value is None else printable(json.dumps(value, ensure_ascii=False))
