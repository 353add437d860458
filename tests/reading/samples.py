"""Small problem files to vary one thing at a time."""

import pytest

from recovery_cli.core.errors import InputError
from recovery_cli.reading.problem.loader import load_text

# The economic lot is sqrt(2 · 50 · 1000 / 0.1) = 1,000, in a cycle of 2.5 days.
GEAR = {
    "name": "gear",
    "demand": "400",
    "production_rate": "1000",
    "setup_cost": "50",
    "unit_cost": "10",
    "price": "25",
    "holding_cost": "0.1",
}


def entry(**changes):
    """One product as a YAML list item, one key a line. A value of None leaves its key out."""
    values = {key: value for key, value in (GEAR | changes).items() if value is not None}
    return "  - " + "    ".join(f"{key}: {value}\n" for key, value in values.items())


def text(rest="", *, time_unit="day", **changes):
    """The product starts on line 4, and without added keys `rest` starts on line 11."""
    return f"time_unit: {time_unit}\nrecovery_cycles: 3\nproducts:\n{entry(**changes)}{rest}\n"


def problem(rest="", overrides=(), **changes):
    return load_text(text(rest, **changes), "shop.yaml", overrides)


def product(rest="", **changes):
    return problem(rest, **changes).products[0]


def errors_of(action, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        action(*arguments, **keywords)
    return [str(diagnostic) for diagnostic in caught.value.diagnostics]


def error_of(action, *arguments, **keywords):
    """The one error: a fault must not drag others in its wake."""
    (error,) = errors_of(action, *arguments, **keywords)
    return error


def error(rest="", overrides=(), **changes):
    return error_of(problem, rest, overrides, **changes)
