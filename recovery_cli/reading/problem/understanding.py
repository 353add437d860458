"""How a problem file was understood: its tables, and the defaults that it left to be taken."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import Problem
from recovery_cli.reading.files.document import Entry
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.loader import Loader
from recovery_cli.reading.problem.products import takes_default
from recovery_cli.reading.schema.keys import DISRUPTION, ORDER, PROBLEM, PRODUCT
from recovery_cli.reading.schema.routing_keys import STEP_ONLY
from recovery_cli.reading.schema.sections import Section, Values
from recovery_cli.reading.tables.record import TableRecord

# These bear on every plan. The default of any other key is told only where some entries give their own.
_ALWAYS_TOLD = {
    "": ("allow", "whole_units", "calendar"),
    "products": (
        *("line", "reliability", "setup_time", "setup_cost", "holding_cost"),
        *("inspection_cost", "rejection_cost", "backorder_cost", "lost_sale_cost", "min_fill_rate"),
    ),
    "orders": ("release", "due", "produced", "partial"),
    "disruptions": ("produced", "behind"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class TakenDefault:
    section: str
    """Empty for a key at the top of the file."""
    key: str
    value: str
    """As the file wrote it under `defaults`, or in words."""
    source: Literal["defaults", "built in"]
    entries: tuple[str, ...]
    """The names of those that took it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Understanding:
    file: str
    problem: Problem | None
    """None if the file is in error. The tables that could be read are known all the same."""
    error: InputError | None = None
    tables: tuple[TableRecord, ...] = ()
    defaults: tuple[TakenDefault, ...] = ()
    warnings: tuple[str, ...] = ()


def understand(file: str, overrides: Sequence[str] = ()) -> Understanding:
    """Reads the file as `load` does, but hands back its errors too."""
    loader = Loader(file, overrides)
    try:
        problem = loader.from_file()
    except InputError as error:
        warnings = loader.findings.warnings
        return Understanding(
            file=file, problem=None, error=error, tables=loader.tables.records, warnings=warnings
        )
    assert loader.draft is not None
    return Understanding(
        file=file,
        problem=problem,
        tables=loader.tables.records,
        defaults=tuple(_defaults_taken(loader.draft, problem)),
        warnings=problem.warnings,
    )


def _defaults_taken(draft: Draft, problem: Problem) -> Iterator[TakenDefault]:
    yield from _taken("", PROBLEM, {"": draft.top})
    routed = {p.name for p in problem.products if not p.line and (not p.steps or p.steps[0].name)}
    products = {product.name: draft.source(product) for product in problem.products}
    for taken in _taken("products", PRODUCT, products, draft.defaults):
        is_of_its_own_step = taken.key in ("line", "also_on", "production_rate", *STEP_ONLY)
        takers = tuple(name for name in taken.entries if not (is_of_its_own_step and name in routed))
        if takers or taken.key == "uses":
            yield replace(taken, entries=taken.entries if taken.key == "uses" else takers)
    yield from _taken("orders", ORDER, {order.name: draft.source(order) for order in problem.orders})
    stops = {
        stop.product: draft.first_stops[stop.product]
        for stop in problem.stops
        if stop.product in draft.first_stops
    }
    yield from _taken("disruptions", DISRUPTION, stops)


def _taken(
    name: str, section: Section, entries: dict[str, Values], defaults: Values | None = None
) -> Iterator[TakenDefault]:
    for key, spec in section.keys.items():
        takers = tuple(entry for entry, values in entries.items() if takes_default(values, key))
        if not takers:
            continue
        if defaults is not None and key in defaults:
            written = _as_written(defaults.entry[key])
            yield TakenDefault(section=name, key=key, value=written, source="defaults", entries=takers)
        elif spec.default and (key in _ALWAYS_TOLD[name] or len(takers) < len(entries)):
            named = takers if name else ()
            yield TakenDefault(section=name, key=key, value=spec.default, source="built in", entries=named)


def _as_written(value: object) -> str:
    if isinstance(value, Entry):
        return "{" + ", ".join(f"{key}: {_as_written(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_as_written, value))}]" if isinstance(value, list) else str(value)
