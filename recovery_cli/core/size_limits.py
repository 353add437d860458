"""How large an input may be."""

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_DEPTH = 20
MAX_PRODUCTS = 50_000
MAX_LOTS = 1_000_000
MAX_LATER_STOPS = 1_000
MAX_ORDERS = 10_000
MAX_STEPS = 50
"""Of one routing."""
MAX_OPERATIONS = 50_000
"""The steps of all orders together."""
MAX_CHANGEOVERS = 250_000
MAX_OTHER_LINES = 100
MAX_LINE_PERIODS = 1_000
"""Entries under one line's `overtime`, and under its `closed`."""
MAX_SAMPLES = 100_000
MAX_WHOLE_COUNT = 1e15
MAX_WEEKS_AHEAD = 520
"""How far weekly shifts and closures are laid out."""

TOO_LARGE = f"larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB a file"
TOO_DEEP = f"nesting is deeper than the limit of {MAX_DEPTH}"
TOO_MANY_PRODUCTS = f"more than the limit of {MAX_PRODUCTS:,} products"
TOO_MANY_OPERATIONS = f"more than the limit of {MAX_OPERATIONS:,} steps in all orders together"
TOO_MANY_LATER_STOPS = f"more than the limit of {MAX_LATER_STOPS:,} later stops"

# No valid problem within the limits above comes near these. They end the reading of a file that
# is small in bytes but would take long to unfold.
MAX_VALUES = 2_000_000
MAX_KEYS = 1_000
MAX_TABLE_CELLS = 20_000_000
MAX_CALENDAR_ITEMS = 10_000
MAX_VALUE_LENGTH = 200
MAX_NAME_LENGTH = 1_000

_LIST_LIMITS = {
    "products": (MAX_PRODUCTS, "products"),
    "orders": (MAX_ORDERS, "orders"),
    "changeovers": (MAX_CHANGEOVERS, "changeovers"),
    "also_on": (MAX_OTHER_LINES, "other lines for one product"),
    "steps": (MAX_STEPS, "steps in one routing"),
    "routings": (MAX_OPERATIONS, "steps in all routings together"),
    "operations": (MAX_OPERATIONS, "steps in all orders together"),
    "except": (MAX_LINE_PERIODS, "exceptions for one crew"),
    "overtime": (MAX_LINE_PERIODS, "extra shifts for one line"),
    "closed": (MAX_LINE_PERIODS, "closures for one line"),
    "samples": (MAX_SAMPLES, "repair times"),
}


def list_limit(key: str) -> tuple[int, str]:
    """How many items the list under a key may hold, and the message for one more."""
    if key == "disruptions":
        return MAX_PRODUCTS + MAX_LATER_STOPS, f"{TOO_MANY_LATER_STOPS} besides one stop a line"
    most, what = _LIST_LIMITS.get(key, (MAX_PRODUCTS, "items in a list"))
    return most, f"more than the limit of {most:,} {what}"
