"""The answer to "when can we have it?", for people and as data."""

import json
import math
import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from recovery_cli.core.wording import listed
from recovery_cli.model.evaluation import JobOutcomes
from recovery_cli.output.blocks import Block, Bullets, Column, Paragraph, Table
from recovery_cli.output.run_columns import iso
from recovery_cli.output.sections.headline import no_plan_block
from recovery_cli.output.sections.view import Detail, View
from recovery_cli.planning.promising import Offer, Promise
from recovery_cli.reading.plans.contents import PLAN_VERSION

_OF_BOTH = ("end", "ends_at", "actions")


def promise_document(promise: Promise) -> dict[str, Any]:
    base, earliest = promise.base, _offer(promise.earliest)
    return {
        "version": PLAN_VERSION,
        "file": base.problem.file,
        "time_unit": base.problem.time_unit,
        "currency": base.problem.currency,
        "message": base.message,
        "warnings": base.warnings,
        "order": _entry(promise),
        "earliest": earliest and {key: earliest[key] for key in _OF_BOTH},
        "wanted": _offer(promise.wanted),
    }


def promise_rows(promise: Promise) -> list[list[object]]:
    rows: list[list[object]] = [["part", "met", "end", "ends_at", "cost", "slipped"]]
    for part, offer in (("earliest", promise.earliest), ("wanted", promise.wanted)):
        if offer:
            met = None if promise.order.due is None else str(offer.met).lower()
            rows.append([part, met, offer.end, iso(offer.ends_at), offer.cost, "; ".join(offer.slipped)])
    return rows


def _offer(offer: Offer | None) -> dict[str, Any] | None:
    if offer is None:
        return None
    return {
        "met": offer.met,
        "end": offer.end,
        "ends_at": iso(offer.ends_at),
        "cost": offer.cost,
        "slipped": offer.slipped,
        "actions": [{"kind": each.kind, "line": each.line, "text": each.text} for each in offer.actions],
    }


def _entry(promise: Promise) -> dict[str, Any]:
    """The order as the book would list it. It is due when it is wanted, or else when it can ship."""
    order, offer = promise.order, promise.wanted or promise.earliest
    due: object = iso(order.due_at) or order.due
    if offer and not (order.due is not None and offer.met):
        due = _next_minute(promise, offer)
    quantity = int(order.quantity) if order.quantity % 1 == 0 else order.quantity
    entry = {"name": order.name, "product": order.product, "quantity": quantity, "due": due}
    entry |= {"price": order.price, "firm": True}
    return {key: value for key, value in entry.items() if value is not None}


def _next_minute(promise: Promise, offer: Offer) -> str:
    if (date := offer.ends_at) is None:
        return f"{math.ceil(100 * offer.end / promise.base.problem.clock.hour - 1e-6) / 100:g} h"
    return f"{date + timedelta(seconds=-date.second % 60):%Y-%m-%d %H:%M}"


def promise_blocks(promise: Promise, detail: Detail) -> Iterator[Block]:
    base, order = promise.base, promise.order
    if base.evaluation is None:
        yield no_plan_block(base)
        return
    view = View(base, base.evaluation, detail)
    what = f"{view.units(order.quantity)} of {order.product}"
    if earliest := promise.earliest:
        yield Paragraph(
            f"{what} can ship {_when(view, earliest)}, with no other order later or shorter.", "strong"
        )
    else:
        yield Paragraph(f"No plan was found that makes {what} and leaves every other order as it is.", "bad")
    if order.due is not None:
        yield _verdict(view, promise)
    wanted = promise.wanted
    if wanted and wanted.slipped:
        yield _slipped(view, wanted)
    is_same = earliest and wanted and earliest.actions == wanted.actions
    for title, offer in (
        ("What to do" if is_same or not wanted else "For the earliest date", earliest),
        ("For the wanted date", None if is_same else wanted),
    ):
        if offer:
            shown, note = view.shortened(offer.actions, "actions")
            yield Bullets(title, [f"{each.text}." for each in shown], note)
    if earliest or wanted:
        entry = ", ".join(f"{key}: {_as_yaml(value)}" for key, value in _entry(promise).items())
        yield Paragraph("No file was changed. To take the order, add it to the book under its own name:")
        yield Paragraph(f"- {{{entry}}}")


def _as_yaml(value: object) -> str:
    is_plain = (
        isinstance(value, str) and re.fullmatch(r"\w[\w .-]*(?::\d\d)*", value) and value.lower() != "null"
    )
    return str(value) if is_plain else json.dumps(value, ensure_ascii=False)


def _when(view: View, offer: Offer) -> str:
    if offer.ends_at:
        return f"on {view.date(offer.ends_at)}"
    return f"{view.duration(offer.end)} after the {view.origin}"


def _verdict(view: View, promise: Promise) -> Paragraph:
    order, wanted = promise.order, promise.wanted
    due = view.date(order.due_at) if order.due_at else view.when(order.due or 0.0, ending=True)
    if wanted is None:
        return Paragraph(f"Wanted by {due}: no plan was found that makes it in full.", "bad")
    cost = "nothing" if view.is_nothing(wanted.cost) else view.money(abs(wanted.cost))
    verb = "costs" if wanted.cost > 0 or cost == "nothing" else "saves"
    slips = f"{listed(wanted.slipped, most=5)} would slip" if wanted.slipped else "no other order slips"
    outcome = f"Fitting it in {verb} {cost}, apart from its own margin, and {slips}."
    if wanted.met:
        return Paragraph(f"Wanted by {due}: yes, it ships {_when(view, wanted)}. {outcome}", "good")
    return Paragraph(f"Wanted by {due}: no, the soonest found is {_when(view, wanted)}. {outcome}", "caution")


def _slipped(view: View, offer: Offer) -> Table:
    old, new = view.evaluation.jobs, offer.evaluation.jobs
    was, now = ({name: job for job, name in enumerate(jobs.name)} for jobs in (old, new))
    customers = {order.name: order.customer for order in view.problem.orders if order.customer}
    shown, note = view.shortened(offer.slipped, "orders")

    def fate(jobs: JobOutcomes, job: int) -> str:
        late = [f"{view.span(jobs.delay.item(job))} late"] * bool(jobs.late[job])
        short = [f"{view.units(jobs.lost_units.item(job))} short"] * bool(jobs.cut[job])
        return ", ".join(late + short) or "on time"

    rows = [
        [name, *[customers.get(name, "")] * bool(customers), fate(old, was[name]), fate(new, now[name])]
        for name in shown
    ]
    headings = ("order", *["customer"] * bool(customers), "without it", "with it")
    return Table("Orders that would slip", [Column(each, "prose") for each in headings], rows, note)
