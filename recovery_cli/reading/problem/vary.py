"""A problem with one parameter scaled, for sensitivity analysis."""

import math
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import LaterStop, Problem, Product, Stop
from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.reading.problem.checks import check, review
from recovery_cli.reading.schema.keys import DEPRECIATION, DISRUPTION, LIMITS, LINE, PRODUCT, canonical
from recovery_cli.reading.schema.kinds import Amount

_SECTIONS = {
    "products": PRODUCT,
    "disruptions": DISRUPTION,
    "lines": LINE,
    "limits": LIMITS,
    "depreciation": DEPRECIATION,
}
_SECTION_OF = {"recovery_cycles": ""} | {
    key: name
    for name, section in _SECTIONS.items()
    for key, spec in section.keys.items()
    if isinstance(spec.kind, Amount)
}
_LISTS = {"products": ("products",), "disruptions": ("stops", "later_stops"), "lines": ("lines",)}


@dataclass(frozen=True, slots=True)
class _Parameter:
    section: str
    name: str | None
    """Of the one product, line or first stop meant. None means all."""
    key: str

    def applies_to(self, part: Any) -> bool:
        if getattr(part, self.key, None) is None:
            return False
        return self.name is None or self.name == _name_of(part)


def _name_of(part: Any) -> str | None:
    return None if isinstance(part, LaterStop) else part.product if isinstance(part, Stop) else part.name


def check_key(problem: Problem, key: str) -> None:
    """Raises InputError unless `scaled` can vary this key of this problem."""
    _find(problem, key)


def scaled(problem: Problem, key: str, factor: float) -> Problem:
    """`key` is such as `demand`, `products.P1.demand` or `limits.budget`. Raises InputError."""
    parameter = _find(problem, key)

    def scale(part: Any) -> Any:
        return (
            _scale(part, parameter.key, factor, problem.whole_units) if parameter.applies_to(part) else part
        )

    changes: dict[str, Any]
    if parameter.section in _LISTS:
        changes = {field: tuple(map(scale, getattr(problem, field))) for field in _LISTS[parameter.section]}
        varied = replace(problem, **changes)
    elif parameter.section == "depreciation":
        varied = replace(problem, depreciation=scale(problem.depreciation))
    else:
        varied = scale(problem)
    check(varied)
    return review(varied)[0]


def _scale(part: Any, key: str, factor: float, whole_units: bool) -> Any:
    value = getattr(part, key) * factor
    if math.isfinite(value) and factor != 1:
        if key == "recovery_cycles":
            value = math.floor(value + 0.5)
        elif whole_units and key in ("produced", "lot_size"):
            value = (value + 0.5) // 1
    changes = {key: value if factor != 1 else getattr(part, key)}
    if isinstance(part, Product):
        changes |= {other: getattr(part, other) * factor for other in _followers(part, key)}
    return replace(part, **changes)


def _followers(product: Product, key: str) -> list[str]:
    """What must change in proportion, because the file gave it relative to the unit cost."""
    followers = []
    if product.markup is not None:
        followers += {"unit_cost": ["price"], "markup": ["price"], "price": ["markup"]}.get(key, [])
    if product.holding_share is not None:
        followers += {"unit_cost": ["holding_cost"], "holding_cost": ["holding_share"]}.get(key, [])
    return followers


def _find(problem: Problem, text: str) -> _Parameter:
    def refuse(cause: str) -> InputError:
        return InputError(Diagnostic(cause, problem.file))

    path, _, last = text.strip().rpartition(".")
    head, _, name = path.partition(".")
    key = canonical(last)
    if key not in _SECTION_OF:
        raise refuse(f"unknown parameter {quoted(text)}{suggestion(last, _SECTION_OF)}")
    section = _SECTION_OF[key]
    if path and (canonical(head) != section or (name and section not in _LISTS)):
        raise refuse(f"unknown parameter {quoted(text)}; did you mean {quoted(key)}?")
    parameter = _Parameter(section, name or None, key)
    if section in _LISTS:
        parts = [part for field in _LISTS[section] for part in getattr(problem, field)]
    else:
        parts = [problem.depreciation if section == "depreciation" else problem]
    if name and name not in (names := list(filter(None, map(_name_of, parts)))):
        raise refuse(f"{quoted(text)}: {section} has no entry {quoted(name)}{suggestion(name, names)}")
    if not any(map(parameter.applies_to, parts)):
        raise refuse(f"this problem has no {quoted(text)} to vary")
    return parameter
