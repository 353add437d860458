"""The numeric keys of a problem, by the names that `sensitivity` takes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Changeover, LaterStop, Problem, Stop
from recovery_cli.core.wording import listed, quoted, suggestion
from recovery_cli.reading.schema import keys
from recovery_cli.reading.schema.hints import meant_key
from recovery_cli.reading.schema.keys import canonical
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.overrides import changeover_name
from recovery_cli.reading.schema.sections import Section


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

    @property
    def name(self) -> str:
        return self.inner or self.head

    def amount(self, key: str) -> Amount | None:
        kind = self.section.keys[key].kind if key in self.section.keys and key != "version" else None
        return kind if isinstance(kind, Amount) else None


_HOMES = (
    _Home("", keys.PROBLEM),
    _Home("products", keys.PRODUCT, ("products",)),
    _Home("disruptions", keys.DISRUPTION, ("stops", "later_stops")),
    _Home("lines", keys.LINE, ("lines",)),
    _Home("limits", keys.LIMITS),
    _Home("depreciation", keys.DEPRECIATION, ("depreciation",)),
    _Home("orders", keys.ORDER, ("orders",)),
    _Home("changeovers", keys.CHANGEOVER, ("changeovers",)),
    _Home("products", keys.OTHER_LINE, ("products",), "also_on", ("also_on",)),
    _Home("lines", keys.EXTRA_SHIFT, ("lines",), "overtime", ("overtime", "weekly_overtime")),
    _Home("lines", keys.CLOSURE, ("lines",), "closed", ("closed",)),
)
_NUMERIC_KEYS = tuple(dict.fromkeys(key for home in _HOMES for key in home.section.keys if home.amount(key)))
_NAMED_LISTS = ("products", "disruptions", "lines", "orders", "changeovers")
_OF_SEVERAL_MEANINGS = ("cost", "length")

Change = Callable[[Any], Any]


@dataclass(frozen=True, slots=True)
class Parameter:
    homes: tuple[_Home, ...]
    """More than one where an order or another line may give its own figure in place of the product's."""
    name: str | None
    """Of the one product, order, line, changeover or first stop meant. None means all."""
    key: str
    kind: Amount

    def values(self, problem: Problem) -> list[float]:
        """Wherever it is given."""
        found: list[float] = []

        def note(part: Any) -> Any:
            found.append(getattr(part, self.key))
            return part

        self.changed(problem, note)
        return found

    def changed(self, problem: Problem, change: Change, *, also_unset: bool = False) -> Problem:
        """With `change` applied to each part that has a value for the key, or that could have one."""
        for home in self.homes:
            # An order's own price is set only by name: setting the product's does for the others.
            unset = also_unset and home is self.homes[0]

            def where_it_applies(part: Any, unset: bool = unset) -> Any:
                if not hasattr(part, self.key) or (self.key != "cost" and getattr(part, "starts_at", None)):
                    return part
                return change(part) if unset or getattr(part, self.key) is not None else part

            problem = self._in_home(problem, home, where_it_applies)
        return problem

    def _in_home(self, problem: Problem, home: _Home, change: Change) -> Problem:
        def entry(part: Any) -> Any:
            if self.name is not None and self.name != _name_of(part):
                return part
            return _within(part, home.inner_fields, change)

        changed: Problem = _within(problem, home.fields, entry)
        return changed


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
    return str(part.name)


def find_parameter(problem: Problem, text: str) -> Parameter:
    """`text` is such as `demand`, `products.P1.demand`, `overtime.cost` or `lines.L1.overtime.cost`."""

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
    spelled = [quoted(f"{home.name}.{key}") for home in homes]
    if key in _OF_SEVERAL_MEANINGS and not path:
        raise refuse(f"{quoted(text)} has several meanings; write {listed(spelled, 'or')}")
    name = None
    if path:
        if (found := next(_along(path, homes), None)) is None:
            meant = listed(spelled, "or") if key in _OF_SEVERAL_MEANINGS else quoted(key)
            raise refuse(f"unknown parameter {quoted(text)}; did you mean {meant}?")
        home, name = found
        homes = [home]
    elif key == "at":
        homes = homes[:1]
    elif key == "produced":
        homes = [homes[bool(problem.orders)]]
    if name is not None:
        names = [_name_of(part) for field in homes[0].fields for part in getattr(problem, field)]
        if name not in names:
            known = list(filter(None, names))
            raise refuse(
                f"{quoted(text)}: {homes[0].head} has no entry {quoted(name)}{suggestion(name, known)}"
            )
    kind = homes[0].amount(key)
    assert kind is not None
    return Parameter(tuple(homes), name, key, kind)


def _along(path: str, homes: list[_Home]) -> Iterator[tuple[_Home, str | None]]:
    """The homes that the path may mean, each with the name of its entry. A name may hold dots."""
    head, _, name = path.partition(".")
    for home in sorted(homes, key=lambda home: not home.inner):
        if home.inner:
            outer, _, inner = name.rpartition(".")
            if canonical(path) == home.inner or (canonical(head), canonical(inner)) == (
                home.head,
                home.inner,
            ):
                yield home, outer or None
        elif canonical(head) == home.head and (not name or home.head in _NAMED_LISTS):
            yield home, name or None
