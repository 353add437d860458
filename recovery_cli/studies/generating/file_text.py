"""A generated problem as a file that a person can read and edit.

Written directly: PyYAML's emitter would take longer on a large plant than solving it does.
"""

import math
import re
from collections.abc import Mapping
from typing import Any

from recovery_cli.core.problem import Problem, Product

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9]*( [A-Za-z0-9]+)*")
_KEYWORDS = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}
_OPTIONAL = {"setup_time", "inspection_cost", "rejection_cost", "unit_space"}
_KEYS = (
    "demand",
    "production_rate",
    "reliability",
    "setup_time",
    "setup_cost",
    "unit_cost",
    "holding_cost",
    "inspection_cost",
    "rejection_cost",
    "backorder_cost",
    "lost_sale_cost",
    "unit_space",
)


def rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")


def round_down(value: float, digits: int = 4) -> float:
    """To so many significant digits."""
    nearest = rounded(value, digits)
    if nearest <= value:
        return nearest
    return rounded(nearest - 10 ** (math.floor(math.log10(abs(value))) - digits + 1), digits)


def problem_text(problem: Problem) -> str:
    """Covers what is drawn from Table 2: no calendar, fixed cycles, fill rates, levers or later stops."""
    lines = [
        "# Written by `recovery generate`, from the ranges of Table 2 in Malik & Sarkar (2020).",
        f"name: {_scalar(problem.name)}",
        f"formulation: {problem.formulation}",
    ]
    if problem.formulation == "published":
        lines.append(f"constraints: {problem.constraints}")
    if problem.currency != "$":
        lines.append(f"currency: {_scalar(problem.currency)}")
    lines += [
        f"time_unit: {problem.time_unit}",
        f"recovery_cycles: {problem.recovery_cycles}",
        f"whole_units: {str(problem.whole_units).lower()}",
    ]
    if problem.budget is not None or problem.space is not None:
        lines.append(f"limits: {_mapping({'budget': problem.budget, 'space': problem.space})}")
    if (wear := problem.depreciation) is not None:
        lines.append(f"depreciation: {_mapping({'a': wear.a, 'b': wear.b, 'c': wear.c})}")
    lines += ["", "products:", *(f"  - {_mapping(_fields(product))}" for product in problem.products)]
    lines += ["", "disruptions:"]
    for stop in problem.stops:
        fields = _mapping({"product": stop.product, "produced": stop.produced, "downtime": stop.downtime})
        lines.append(f"  - {fields}")
    return "\n".join(lines) + "\n"


def document_text(document: Mapping[str, Any]) -> str:
    """A file of plain values and lists of mappings. An empty list is left out."""
    lines = ["# Written by `recovery generate`."]
    for key, value in document.items():
        if not isinstance(value, list):
            lines.append(f"{key}: {_scalar(value)}")
        elif value:
            lines += ["", f"{key}:", *(f"  - {_entry(entry)}" for entry in value)]
    return "\n".join(lines) + "\n"


def _entry(entry: Mapping[str, Any]) -> str:
    """The plain values first, and then each list, with a row for each of its items."""
    text = _mapping({key: value for key, value in entry.items() if not isinstance(value, list)})[:-1]
    for key, items in entry.items():
        if isinstance(items, list):
            indent = "\n" + " " * (len(key) + 8)
            rows = (_scalar(item).replace("\n     ", indent + " ") for item in items)
            text += f",\n     {key}: [{f',{indent}'.join(rows)}]"
    return text + "}"


def _fields(product: Product) -> dict[str, str | float | None]:
    fields: dict[str, str | float | None] = {"name": product.name}
    if product.line != product.name:
        fields["line"] = product.line
    for key in _KEYS:
        if (value := getattr(product, key)) or key not in _OPTIONAL:
            fields[key] = value
        if key == "unit_cost":
            fields |= {"price": product.price} if product.markup is None else {"markup": product.markup}
    return fields


def _mapping(fields: Mapping[str, str | float | None]) -> str:
    """Five entries a row, so that a product fits the screen."""
    entries = [f"{key}: {_scalar(value)}" for key, value in fields.items() if value is not None]
    rows = (", ".join(entries[first : first + 5]) for first in range(0, len(entries), 5))
    return "{" + ",\n     ".join(rows) + "}"


def _scalar(value: str | float | Mapping[str, Any]) -> str:
    if isinstance(value, Mapping):
        return _mapping(value)
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return repr(float(value)).removesuffix(".0")
    if _PLAIN.fullmatch(value) and value.lower() not in _KEYWORDS:
        return value
    return '"' + "".join(c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08x}" for c in value) + '"'
