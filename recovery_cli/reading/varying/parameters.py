"""The numeric keys of a problem, by the names that `sensitivity` takes."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.clock import Moment
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Changeover, LaterStop, Problem, Product, Stop
from recovery_cli.core.resources import Absence, LateDelivery, MissedTruck, ResourceStop
from recovery_cli.core.routing import Step
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.schema import keys
from recovery_cli.reading.schema.hints import meant_key
from recovery_cli.reading.schema.keys import canonical
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.overrides import changeover_name
from recovery_cli.reading.schema.resource_keys import CREW, DELIVERY, MATERIAL, TRUCK
from recovery_cli.reading.schema.routing_keys import OTHER_LINE, STEP
from recovery_cli.reading.schema.sections import Section
from recovery_cli.reading.values.quantities import DURATION


@dataclass(frozen=True, slots=True)
class _Home:
    """Where the problem keeps the values of a section."""

    head: str
    section: Section
    fields: tuple[str, ...] = ()
    """Of the problem: each a tuple of parts, or one part. Empty where the problem is the part."""
    inner: str = ""
    inner_fields: tuple[str, ...] = ()
    """Of each of those parts, where the values lie one list deeper."""
    of_steps: bool = False
    """Whether that list is one of each of their steps."""

    @property
    def name(self) -> str:
        return self.inner or self.head

    def amount(self, key: str) -> Amount | None:
        kind = self.section.keys[key].kind if key in self.section.keys and key != "version" else None
        return kind if isinstance(kind, Amount) else None


_HOMES = (
    _Home("", keys.PROBLEM),
    _Home("products", keys.PRODUCT, ("products",)),
    _Home("orders", keys.ORDER, ("orders",)),
    _Home("crews", CREW, ("crews",)),
    _Home("disruptions", keys.DISRUPTION, ("stops", "later_stops", "resource_stops")),
    _Home("lines", keys.LINE, ("lines",)),
    _Home("limits", keys.LIMITS),
    _Home("depreciation", keys.DEPRECIATION, ("depreciation",)),
    _Home("changeovers", keys.CHANGEOVER, ("changeovers",)),
    _Home("materials", MATERIAL, ("materials",)),
    _Home("trucks", TRUCK, ("trucks",)),
    _Home("products", OTHER_LINE, ("products",), "also_on", ("also_on",)),
    _Home("lines", keys.EXTRA_SHIFT, ("lines",), "overtime", ("overtime", "weekly_overtime")),
    _Home("lines", keys.CLOSURE, ("lines",), "closed", ("closed",)),
    _Home("materials", DELIVERY, ("materials",), "deliveries", ("deliveries",)),
    *(_Home(head, STEP, (head,), "steps", ("steps",)) for head in ("products", "orders")),
    *(_Home(head, OTHER_LINE, (head,), "also_on", ("also_on",), True) for head in ("products", "orders")),
)
_NUMERIC_KEYS = tuple(dict.fromkeys(key for home in _HOMES for key in home.section.keys if home.amount(key)))
_UNNAMED = ("limits", "depreciation")
_WITH_NAMED_ENTRIES = ("steps", "deliveries")
_OF_SEVERAL_MEANINGS = ("cost", "length")
_OF_THE_FIRST_HOME = ("at", "quantity", "stock", "people")
"""Alone, each of these means one thing, though several sections have it."""

Change = Callable[[Any], Any]


@dataclass(frozen=True, slots=True)
class Parameter:
    homes: tuple[_Home, ...]
    """Several where an order, a step or another line may give its own figure in place of the product's."""
    name: str | None
    """Of the one entry meant, in the list of the first home. None means all."""
    key: str
    kind: Amount
    inner_name: str | None = None
    """Of the one step or delivery meant."""

    def value_of(self, part: Any) -> float | None:
        """The `downtime` of a delivery, a crew or a truck is the working time until its disruption ends."""
        if isinstance(part, ResourceStop) and self.key == "downtime":
            return part.until.time - part.at if part.until else None
        value: float | Moment | None = getattr(part, self.key)
        return value.time if isinstance(value, Moment) else value

    def values(self, problem: Problem) -> list[float]:
        """Wherever it is given."""
        found: list[float | None] = []

        def note(part: Any) -> Any:
            found.append(self.value_of(part))
            return part

        self.changed(problem, note)
        return [value for value in found if value is not None]

    def changed(self, problem: Problem, change: Change, *, also_unset: bool = False) -> Problem:
        """With `change` applied to each part that has a value for the key, or that could have one."""
        for home in self.homes:
            # An order's own price is set only by name: setting the product's does for the others.
            unset = also_unset and (
                self.key == "max_wait" if home.inner == "steps" else home is self.homes[0]
            )

            def where_it_applies(part: Any, unset: bool = unset) -> Any:
                applies = _can_have(part, self.key) and (unset or self.value_of(part) is not None)
                return change(part) if applies else part

            problem = self._in_home(problem, home, where_it_applies)
        return problem

    def _in_home(self, problem: Problem, home: _Home, change: Change) -> Problem:
        def innermost(part: Any) -> Any:
            return change(part) if self.inner_name is None or part.name == self.inner_name else part

        def in_lists(holder: Any) -> Any:
            return _within(holder, home.inner_fields, innermost)

        def entry(part: Any) -> Any:
            # The steps of a product are also those that its orders have of their own.
            if self.name is not None:
                name = _name_of(part) if home.head == self.homes[0].head else part.product
                if name != self.name:
                    return part
            return _within(part, ("steps",), in_lists) if home.of_steps else in_lists(part)

        changed: Problem = _within(problem, home.fields, entry)
        return changed


def _can_have(part: Any, key: str) -> bool:
    match part:
        case Step() if part.is_outside:
            return key in ("time", "wait", "max_wait")
        case Product() if not part.line and key == "production_rate":
            return False
        case LateDelivery() | Absence() | MissedTruck() if key in ("downtime", "at"):
            return key == "downtime" or part.at > 0
    return hasattr(part, key) and (key == "cost" or not getattr(part, "starts_at", None))


def _within(holder: Any, fields: tuple[str, ...], change: Change) -> Any:
    if not fields:
        return change(holder)
    parts = {field: getattr(holder, field) for field in fields}
    changes = {
        f: tuple(map(change, part)) if isinstance(part, tuple) else change(part) for f, part in parts.items()
    }
    return holder if changes == parts else replace(holder, **changes)


def _name_of(part: Any) -> str | None:
    match part:
        case LaterStop():
            return None
        case Stop():
            return part.product or part.line
        case Changeover():
            return changeover_name(part.from_product, part.to_product)
        case LateDelivery(delivery=name) | Absence(crew=name) | MissedTruck(truck=name):
            return None if part.at else name
    return str(part.name)


def find_parameter(problem: Problem, text: str) -> Parameter:
    """`text` is such as `demand`, `products.P1.demand`, `overtime.cost` or `products.P1.steps.mix.time`."""

    def refuse(cause: str) -> InputError:
        return InputError(Diagnostic(cause, problem.file))

    path, _, last = text.strip().rpartition(".")
    key = canonical(last)
    if key not in _NUMERIC_KEYS:
        meant = meant_key(last, _NUMERIC_KEYS)
        raise refuse(
            f"unknown parameter {quoted(text)}" + (f"; did you mean {quoted(meant)}?" if meant else "")
        )
    homes = [home for home in _HOMES if home.amount(key)]
    spelled = list(dict.fromkeys(quoted(f"{home.name}.{key}") for home in homes))
    if key in _OF_SEVERAL_MEANINGS and not path:
        raise refuse(f"{quoted(text)} has several meanings; write {listed(spelled, 'or')}")
    name = inner_name = None
    if path:
        if (found := next(_along(path, homes), None)) is None:
            meant = listed(spelled, "or") if key in _OF_SEVERAL_MEANINGS else quoted(key)
            raise refuse(f"unknown parameter {quoted(text)}; did you mean {meant}?")
        first, name, inner_name = found
        of_products = first.head == "products"
        homes = [first] + [
            home for home in homes if of_products and home != first and home.inner == (first.inner or "steps")
        ]
    elif key in _OF_THE_FIRST_HOME:
        homes = homes[:1]
    elif key == "produced":
        homes = [home for home in homes if (home.head == "orders") == bool(problem.orders)]
    elif key == "time":
        of_steps = [home for home in homes if home.head != "changeovers"]
        are_timed = bool(Parameter(tuple(of_steps), None, key, Amount(DURATION)).values(problem))
        if are_timed and problem.changeovers:
            raise refuse(f'{quoted(text)} has several meanings; write "steps.time" or "changeovers.time"')
        homes = of_steps if are_timed else [home for home in homes if home not in of_steps]
    if name is not None:
        names = [_name_of(part) for field in homes[0].fields for part in getattr(problem, field)]
        if name not in names:
            known = list(filter(None, names))
            raise refuse(
                f"{quoted(text)}: {homes[0].head} has no entry {quoted(name)}{suggestion(name, known)}"
            )
    kind = homes[0].amount(key)
    assert kind is not None
    return Parameter(tuple(homes), name, key, kind, inner_name)


def _along(path: str, homes: list[_Home]) -> Iterator[tuple[_Home, str | None, str | None]]:
    """The homes that the path may mean, with the names of the entry and the inner one, dots and all."""
    head, _, name = path.partition(".")
    for home in sorted(homes, key=lambda home: not home.inner):
        if home.inner:
            inner_name = r"(?:\.(.+))?" if home.inner in _WITH_NAMED_ENTRIES else "()"
            inner = "[ _-]?".join(home.inner.split("_"))
            if match := re.fullmatch(rf"(?i)(?:{home.head}\.(?:(.+?)\.)?)?{inner}{inner_name}", path):
                yield home, match[1], match[2] or None
        elif canonical(head) == home.head and not (name and home.head in _UNNAMED):
            yield home, name or None, None
