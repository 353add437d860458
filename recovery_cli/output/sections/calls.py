"""Whom the sales desk must call: what each customer was told by the issued plan, and what holds now."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.order_columns import Ready, due_order, ship_times
from recovery_cli.output.sections.customers import customer_of
from recovery_cli.output.sections.orders import due_date
from recovery_cli.output.sections.view import View
from recovery_cli.planning.result import IssuedOrder

_RECOVERED = "back on time"


class Call(NamedTuple):
    job: int
    news: str
    old: tuple[float | None, datetime | None] | None
    """When it was to ship. None for a new order."""
    new: Ready | None
    old_units: float | None
    units: float

    @property
    def has_recovered(self) -> bool:
        return self.news == _RECOVERED


def calls(view: View) -> list[Call]:
    """By customer, and then by due date. An order that is as late or short as before is not among them."""
    jobs, since, found = view.evaluation.jobs, view.result.since, []
    assert since is not None
    ships = ship_times(view.problem, view.evaluation, list(range(len(jobs))))
    for job, issued in enumerate(since.orders):
        units = jobs.quantity.item(job) - jobs.lost_units.item(job) * bool(jobs.cut[job])
        if news := _news(view, job, issued, ships.get(job), units):
            old, made = ((issued.end, issued.ends_at), issued.made) if issued else (None, None)
            found.append(Call(job, news, old, ships.get(job), made, units))
    return sorted(
        found,
        key=lambda call: (customer_of(view, call.job).casefold(), due_order(view.problem, jobs, call.job)),
    )


def _news(view: View, job: int, issued: IssuedOrder | None, new: Ready | None, units: float) -> str:
    jobs, minute = view.evaluation.jobs, view.hour / 60
    is_late, is_short = bool(jobs.late[job]), bool(jobs.cut[job])
    state = " and ".join(["late"] * is_late + ["short"] * is_short)
    if issued is None:
        return state and f"new, and {state}"
    was_short = issued.made < issued.quantity * (1 - NEGLIGIBLE)
    was_late = _was_late(view, job, issued)
    if not state:
        return _RECOVERED * (was_late or was_short)
    if (is_late and not was_late) or (is_short and not was_short):
        return f"now {state}"
    if (is_short or was_short) and abs(units - issued.made) > NEGLIGIBLE * issued.quantity:
        return "fewer units" if units < issued.made else "more units"
    if new and new[1] and issued.ends_at:
        later = float((new[1].date() - issued.ends_at.date()).days)
    else:
        later = round((new[0] - issued.end) / minute) if new and issued.end is not None else 0
    return "" if not later else "later" if later > 0 else f"sooner, still {state}"


def _was_late(view: View, job: int, issued: IssuedOrder) -> bool:
    """By today's due date. Working time stands still over a weekend, so dates decide where both have one."""
    due = view.problem.orders[view.evaluation.jobs.order.item(job)].due_at
    if due and issued.ends_at:
        if isinstance(due, datetime):
            return (issued.ends_at.replace(tzinfo=None) - due.replace(tzinfo=None)).total_seconds() > 1
        return issued.ends_at.date() > due
    return issued.end is not None and issued.end > view.evaluation.jobs.due.item(job) + view.hour / 3600


def whom_to_call(view: View) -> Iterator[Block]:
    if view.result.since is None:
        return
    every = calls(view)
    if to_call := [call for call in every if not call.has_recovered]:
        yield _table(view, "Whom to call", to_call)
    else:
        yield Paragraph("No bad news for any customer since the issued plan.", "good")
    if recovered := [call for call in every if call.has_recovered]:
        yield _table(view, "In full and on time again", recovered)


def _table(view: View, title: str, chosen: list[Call]) -> Table:
    shown, note = view.shortened(chosen, "orders")
    named = any(customer_of(view, call.job) for call in shown)
    resized = [
        call.old_units not in (None, call.units) or view.evaluation.jobs.cut[call.job] for call in shown
    ]
    rows: list[list[Cell]] = [
        [
            *[customer_of(view, call.job) or "-"] * named,
            view.evaluation.jobs.name[call.job],
            due_date(view, call.job),
            _when(view, call.old, "-"),
            _when(view, call.new, "never"),
            *[_units(view, call) if is_resized else "-"] * any(resized),
            Toned(call.news, "good" if call.has_recovered else "caution"),
        ]
        for call, is_resized in zip(shown, resized, strict=True)
    ]
    columns = [*[Column("customer", "prose", tucks=True)] * named, Column("order", "prose")]
    columns += map(Column, ("due", "was to ship", "now ships", *["units"] * any(resized)))
    return Table(title, [*columns, Column("news", "prose", tucks=True)], rows, note, key_columns=1 + named)


def _when(view: View, when: tuple[float | None, datetime | None] | None, otherwise: str) -> str:
    time, date = when or (None, None)
    return otherwise if time is None and date is None else view.moment(time or 0.0, date)


def _units(view: View, call: Call) -> str:
    changed = call.old_units is not None and call.old_units != call.units
    return f"{view.units(call.old_units or 0.0)} to " * changed + view.units(call.units)
