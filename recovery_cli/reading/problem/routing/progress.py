"""Reads how far each step of an order has come."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from recovery_cli.core.problem import Product
from recovery_cli.core.routing import Done, Step
from recovery_cli.core.wording import figure, printable, quoted, suggestion, two_figures
from recovery_cli.reading.files.document import Entry, Place, PlacedEntry
from recovery_cli.reading.problem.draft import Draft
from recovery_cli.reading.problem.resources.lists import moment_of, name_of_key
from recovery_cli.reading.schema.routing_keys import DONE
from recovery_cli.reading.schema.sections import Values


def read_progress(
    draft: Draft,
    order: Values,
    own: tuple[Step, ...],
    product: Product,
    groups: Mapping[str, tuple[str, ...]],
) -> dict[str, Any]:
    """The order's `done` and `produced`; and its `steps`, where one runs on a line of its group."""
    steps = own or product.steps
    if not (order.get("done") or (steps and order.get("produced"))):
        return {}
    if not own and "steps" in draft.source(product).failed:
        return {}
    names = [step.name for step in steps] or [None]
    written = dict(_written(draft, order, names))
    quantity = _quantity_left(draft, order, written)
    done = _filled_in(draft, order, names, written, quantity)
    if not steps:
        for key in set(written.get(None, ())) - {"quantity"}:
            cause = "applies only to a step; give the product steps or a time, or write produced"
            draft.findings.error(*written[None].at(key), cause)
        return {"produced": done[-1].quantity}
    placed = tuple(
        draft.traced(replace(step, line=state.line), draft.source(step))
        if step.group and state.line in groups.get(step.group, ())
        else step
        for step, state in zip(steps, done, strict=True)
    )
    fields = {
        "quantity": quantity,
        "produced": done[-1].quantity,
        "steps": own if placed == steps else placed,
    }
    return fields | {"done": done if set(done) != {Done(quantity=0)} else ()}


def _quantity_left(draft: Draft, order: Values, written: Mapping[str | None, Values]) -> float:
    """The order's, or less where a step is complete and fell short. Such a step has then done them all."""
    ordered: float = order.get("quantity", math.nan)
    complete = [values for values in written.values() if values.get("complete")]
    for values in complete:
        if values.get("quantity") == 0:
            cause = "is 0, but the step is complete, so it counts as having done all units"
            draft.findings.warn(*values.at("quantity"), cause, "complete steps have done nothing")
            del values["quantity"]
    shortest = min(complete, key=lambda values: values.get("quantity", math.inf), default=None)
    if shortest and shortest.get("quantity", ordered) < ordered:
        made, asked = two_figures(shortest["quantity"], ordered)
        cause = f"the step is complete with {made} of {asked}, so the order is planned for {made}"
        draft.findings.warn(*shortest.at("quantity"), cause, "orders fell short at a step")
        ordered = shortest["quantity"]
    for values in written.values():
        if ("quantity" in values and ordered < values["quantity"] <= order.get("quantity", 0)) or (
            values.get("complete") and not values.given("quantity")
        ):
            values["quantity"] = ordered
    return ordered


def _written(draft: Draft, order: Values, names: list[str | None]) -> Iterator[tuple[str | None, Values]]:
    """What `done` says of each step that it names."""
    written, (place, label) = order.get("done", []), order.at("done")
    named = list(filter(None, names))
    is_mapping = isinstance(written, Entry)
    of_one_step = is_mapping and len(names) == 1 and written.keys() & DONE.keys.keys()
    if of_one_step and not any(name_of_key(key, named) for key in written):
        yield names[0], DONE.validate(written, label, draft.reading, draft.findings)
        return
    for key, value in written.items() if is_mapping else written:
        name = names[0] if key is None else name_of_key(unicodedata.normalize("NFC", key), named)
        where = written.where(key) if is_mapping else place
        if key is None and len(names) > 1:
            cause = f"must say which step has done them, such as {{{printable(named[0])}: {value:g}}}"
            draft.findings.error(place, label, cause)
        elif key is not None and name is None:
            hint = suggestion(key, named) if named else "; its product lists no steps, so write produced"
            draft.findings.error(where, label, f"unknown step {quoted(key)}{hint}")
        elif value is not None:
            yield name, _state(draft, value, where, f"{label}.{printable(key)}" if key else label)


def _state(draft: Draft, value: Any, place: Place, label: str) -> Values:
    if isinstance(value, Entry):
        return DONE.validate(value, label, draft.reading, draft.findings)
    values = Values(PlacedEntry(place), label)
    try:
        is_read = isinstance(value, float)
        values["quantity"] = value if is_read else DONE.keys["quantity"].kind.read(value, draft.reading)
    except ValueError as error:
        draft.findings.error(place, label, str(error))
        values.failed |= {"quantity"}
    return values


def _filled_in(
    draft: Draft, order: Values, names: list[str | None], written: Mapping[str | None, Values], ordered: float
) -> tuple[Done, ...]:
    """From the last step back, as a step that is not named has done as many as the next."""
    findings = draft.findings
    done: list[Done] = []
    quantity, told_by = order.with_nan().get("produced", 0.0), order.at("produced")
    for name in reversed(names):
        values = written.get(name)
        if values is None:
            done.append(draft.traced(Done(quantity=min(quantity, ordered) if done else quantity), order))
            continue
        own = values.with_nan().get("quantity", quantity)
        if not done and "produced" in order and abs(own - quantity) > 0:
            cause = f"is {figure(quantity)}, but done gives {figure(own)} for the last step; leave one out"
            findings.error(*told_by, cause)
        elif own < min(quantity, ordered):
            later, earlier = two_figures(quantity, own)
            cause = f"{later} is more than the {earlier} that the earlier step {quoted(name or '')} has done"
            findings.error(*told_by, cause)
            own = math.nan
        if values.given("quantity"):
            quantity, told_by = own, values.at()
        if done and own > ordered:
            cause = f"{figure(own)} is more than the order's {figure(ordered)}; the rest is not counted"
            findings.warn(*values.at(), cause, "steps have done more than was ordered")
            own = ordered
        done.append(draft.traced(_done(draft, values, own), values))
    return tuple(reversed(done))


def _done(draft: Draft, values: Values, quantity: float) -> Done:
    at = moment_of(values["at"]) if "at" in values else None
    stopped_at = draft.reading.clock.stopped_at if draft.reading.clock else None
    if at and (at.time > 0 or (at.date and stopped_at and at.date > stopped_at)):
        hint = "" if at.date else "; for so long before it, put a minus sign in front"
        draft.findings.error(*values.at("at"), f"is after the stop, but says when the units ended{hint}")
    return Done(quantity=quantity, at=at, time_left=values.get("time_left"), line=values.get("line"))
