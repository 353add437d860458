"""The lots in a saved JSON result."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.plans.saved_lots import Listing, Stated, check_version


def json_listings(text: str, file: str, problem: Problem) -> list[Listing]:
    """`products` and `schedule` both hold every lot; either is enough."""
    document = _parse(text, file)
    if not isinstance(document, dict):
        raise InputError(Diagnostic('is not a plan: expected an object with "products"', file))
    check_version(document.get("version", 1), file, "version")
    listings = [
        read(Listing(problem, file, key), document[key])
        for key, read in (("products", _read_products), ("schedule", _read_schedule))
        if document.get(key) not in (None, [])
    ]
    if not listings:
        status = document.get("status")
        why = f"its status is {quoted(status)}" if isinstance(status, str) else 'it has no "products"'
        raise InputError(Diagnostic(f"holds no plan: {why}", file))
    return listings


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


def _read_products(listing: Listing, entries: Any) -> Listing:
    for place, row, entry in _entries(listing, entries, "products", "name"):
        lots = entry.get("lots")
        if not isinstance(lots, list):
            listing.fault(f"{place}.lots", f"expected a list with a lot for each cycle, not {_shown(lots)}")
            listing.excuse(row)
            continue
        for index, lot in enumerate(lots):
            key = f"{place}.lots[{index}]"
            if listing.cycle(index + 1, key) is None:
                break
            listing.add(row, index, _number(listing, lot, key), key)
    return listing.checked()


def _read_schedule(listing: Listing, entries: Any) -> Listing:
    for place, row, entry in _entries(listing, entries, "schedule", "product"):
        number = _number(listing, entry.get("cycle"), f"{place}.cycle")
        cycle = None if number is None else listing.cycle(number, f"{place}.cycle")
        if cycle is not None:
            key = f"{place}.quantity"
            listing.add(row, cycle, _number(listing, entry.get("quantity"), key), key)
            if _is_number(units := entry.get("units_to_start")):
                listing.units_to_start[row, cycle] = Stated(units, f"{place}.units_to_start")
    return listing.checked()


def _entries(listing: Listing, entries: Any, section: str, key: str) -> Iterator[tuple[str, int, Any]]:
    """The place, product row and content of each entry that names a known product."""
    if not isinstance(entries, list):
        listing.fault(section, f"expected a list, not {_shown(entries)}")
        return
    for index, entry in enumerate(entries):
        place = f"{section}[{index}]"
        if not isinstance(entry, dict):
            listing.fault(place, f"expected an object, not {_shown(entry)}")
        elif not isinstance(name := entry.get(key), str):
            listing.fault(f"{place}.{key}", f"expected a product's name in quotes, not {_shown(name)}")
        elif (row := listing.product(name, f"{place}.{key}")) is not None:
            yield place, row, entry


def _is_number(value: Any) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _number(listing: Listing, value: Any, place: str) -> float | None:
    if _is_number(value):
        return float(value)
    listing.fault(place, f"expected a finite number, not {_shown(value)}")
    return None


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return "nothing" if value is None else printable(json.dumps(value, ensure_ascii=False))
