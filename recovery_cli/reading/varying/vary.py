"""A problem with one parameter scaled or set, for sensitivity analysis.

A key is such as `demand`, `products.P1.demand`, `limits.budget` or `overtime.cost`. Every function raises
InputError for a key that the problem does not have, and for a value that makes it invalid.
"""

import math
from dataclasses import replace
from typing import Any

from recovery_cli.core.clock import Moment
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import LaterStop, Order, Problem, Product, Stop
from recovery_cli.core.resources import Delivery, LateDelivery, Material, ResourceStop
from recovery_cli.core.wording import printable, quoted
from recovery_cli.reading.problem.checks import check, review
from recovery_cli.reading.values.quantities import Reading, ShareOfCost
from recovery_cli.reading.varying.parameters import Parameter, find_parameter

_COUNTED = ("produced", "lot_size", "quantity", "stock", "min_lot", "lot_multiple")


def check_key(problem: Problem, key: str) -> None:
    """Raises InputError unless `scaled` can vary this key of this problem."""
    _given(problem, key)


def current_value(problem: Problem, key: str) -> float | None:
    """In the problem's units. None if it is not given, or differs from one entry to another."""
    values = set(find_parameter(problem, key).values(problem))
    return values.pop() if len(values) == 1 else None


def scaled(problem: Problem, key: str, factor: float) -> Problem:
    """With the key multiplied wherever it is given. Counts are rounded half up."""
    parameter = _given(problem, key)

    def scale(part: Any) -> Any:
        value = (parameter.value_of(part) or 0) * factor
        if math.isfinite(value) and parameter.key == "recovery_cycles":
            value = math.floor(value + 0.5)
        elif math.isfinite(value) and problem.whole_units and _is_counted(part, parameter.key):
            value = (value + 0.5) // 1
        return _with(part, parameter.key, value)

    return _checked(problem if factor == 1 else parameter.changed(problem, scale))


def _is_counted(part: Any, key: str) -> bool:
    """A material may be weighed where the products are not."""
    return key in _COUNTED and not isinstance(part, Material | Delivery | LateDelivery)


def read_value(problem: Problem, key: str, text: str) -> float:
    """A value as the file would have it, such as `9 h` or `20%/year`, in the problem's units."""
    parameter = find_parameter(problem, key)
    reading = Reading(clock=problem.clock, currency=problem.currency, whole_units=problem.whole_units)
    try:
        value: float = parameter.kind.read(text.strip(), reading)
        # A problem does not keep its products' units, so tonnes could not be turned into kilograms.
        if unit := reading.goods_unit or getattr(value, "unit", ""):
            raise ValueError(f"{quoted(text)}: leave out {unit}, and use the product's own unit")
    except ValueError as error:
        raise InputError(Diagnostic(str(error), problem.file, key=printable(key))) from None
    return value if isinstance(value, ShareOfCost) else float(value)


def with_value(problem: Problem, key: str, value: float) -> Problem:
    """With the key at a value from `read_value`, also where the file left it out."""
    parameter = find_parameter(problem, key)
    if parameter.key == "recovery_cycles" and value % 1 == 0:
        value = int(value)
    parts = []

    def assign(part: Any) -> Any:
        parts.append(part)
        return _with(part, parameter.key, value)

    varied = parameter.changed(problem, assign, also_unset=True)
    if not parts or _is_unused(problem, parameter):
        raise _absent(problem, key)
    return _checked(varied)


def _given(problem: Problem, key: str) -> Parameter:
    parameter = find_parameter(problem, key)
    if not parameter.values(problem) or _is_unused(problem, parameter):
        raise _absent(problem, key)
    return parameter


def _is_unused(problem: Problem, parameter: Parameter) -> bool:
    return bool(problem.orders) and parameter.key in ("recovery_cycles", "behind", "lot_size", "cycle_time")


def _absent(problem: Problem, key: str) -> InputError:
    return InputError(Diagnostic(f"this problem has no {quoted(key)} to vary", problem.file))


def _checked(problem: Problem) -> Problem:
    check(problem)
    return review(problem)[0]


def _with(part: Any, key: str, value: float) -> Any:
    if isinstance(part, Product):
        return replace(part, **_with_followers(part, key, value))
    changes: dict[str, Any] = {key: value}
    if isinstance(part, Stop | LaterStop) and key in ("downtime", "at"):
        changes["until"] = None
    if isinstance(part, Stop) and key == "downtime":
        changes["at_least"] = 0.0
    if isinstance(part, ResourceStop) and key == "downtime":
        changes = {"until": Moment(part.at + value)}
    elif isinstance(part, ResourceStop) and key == "at" and part.until:
        changes["until"] = Moment(part.until.time - part.at + value)
    elif isinstance(part, Delivery) and key == "at":
        changes["at"] = Moment(value)
    if key == "release":
        changes["release_at"] = None
    if key == "produced" and isinstance(part, Order) and part.done:
        changes["done"] = (*part.done[:-1], replace(part.done[-1], quantity=value))
    if key == "due":
        changes["due_at"] = None
    return replace(part, **changes)


def _with_followers(product: Product, key: str, value: float) -> dict[str, Any]:
    """What the file gave relative to the unit cost stays relative to it."""
    changes: dict[str, Any] = {key: float(value)}
    cost = changes.get("unit_cost", product.unit_cost)
    if isinstance(value, ShareOfCost):
        return {"holding_share": float(value), "holding_cost": value * cost}
    for amount, multiple in (("price", "markup"), ("holding_cost", "holding_share")):
        ratio = changes.get(multiple, getattr(product, multiple))
        if ratio is not None and key in ("unit_cost", multiple):
            changes[amount] = ratio * cost
        elif ratio is not None and key == amount:
            changes[multiple] = value / cost if cost else None
    return changes
