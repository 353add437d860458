"""The constraints that hold a plan back, and those that it breaks."""

from collections.abc import Iterator

from recovery_cli.core.wording import counted
from recovery_cli.model.constraints import Constraint
from recovery_cli.output.blocks import Block, Bullets, Column, Paragraph, Table
from recovery_cli.output.figures import quantity
from recovery_cli.output.sections.view import View
from recovery_cli.planning.result import Easing

_MEANINGS = {
    "budget": "the budget",
    "space": "the storage space",
    "capacity": "the plant's capacity",
    "schedule": "getting {} back on schedule",
    "idle": "the idle time of cycle {}",
    "fill_rate": "the minimum fill rate of {}",
    "lot": "making between none and all of each job of {}",
    "whole_units": "whole units of {}",
    "min_lot": "the least run of {}",
    "lot_multiple": "the lot multiple of {}",
    "partial": "making order {} in full in one run, or not at all",
    "changeover": "the forbidden changeovers of {}",
    "tool": "the one tool for {}",
    "flow": "finishing every unit of order {} that is begun",
    "material": "the supply of {}",
    "max_wait": "the longest wait between the steps of order {}",
    "after": "making the parts of order {} in full",
    "truck": "the room on truck {}",
}
_BREACHES = {
    "budget": "the budget is exceeded by {size}",
    "space": "the storage space is exceeded by {size}",
    "capacity": "the plant's capacity is exceeded by {size}",
    "schedule": "{subject} ends {size} behind schedule",
    "idle": "cycle {subject} is {size} short of time",
    "fill_rate": "{subject} is {size} below its minimum fill rate",
    "lot": "a job of {subject} is {size} beyond what it can make",
    "whole_units": "a run of {subject} is {size} off a whole number",
    "min_lot": "a run of {subject} is {size} below its least run",
    "lot_multiple": "a run of {subject} is {size} off its lot multiple",
    "partial": "order {subject} must be made in full in one run, and is {size} short of that",
    "changeover": "{subject} makes {size}",
    "tool": "{subject} needs its one tool on two lines at once, for {size}",
    "flow": "the steps of order {subject} differ by {size}: each must bring it to the same total",
    "material": "the plan uses {size} more of {subject} than will ever come",
    "max_wait": "order {subject} waits {size} too long between two steps",
    "after": "order {subject} is made, but one of its parts is {size} short",
    "truck": "truck {subject} has no departure for {size}",
}
TIME_LIMITS = ("schedule", "idle", "tool", "max_wait")
"""The kinds whose slack is a time."""


def meaning(constraint: Constraint) -> str:
    """A constraint's name in words."""
    return _MEANINGS.get(constraint.kind, "{1}").format(constraint.subject, constraint.name)


def breach(view: View, constraint: Constraint) -> str:
    """A broken constraint as a clause."""
    kind, subject = constraint.kind, constraint.subject
    clause = _BREACHES.get(kind, "{name} is broken by {size}")
    if kind == "lot" and view.is_book and (view.evaluation.runs.quantity >= 0).all():
        clause = "an order of {subject} gets {size} more than was ordered"
    return clause.format(name=constraint.name, subject=subject, size=_size(view, constraint))


def _size(view: View, constraint: Constraint) -> str:
    """How far the plan is past the constraint's edge, with its unit."""
    return _amount(view, constraint.kind, abs(constraint.slack))


def _amount(view: View, kind: str, amount: float) -> str:
    if kind == "budget":
        return view.price(amount)
    if kind == "changeover":
        return counted(round(amount), "forbidden changeover")
    if kind in TIME_LIMITS:
        return view.duration(amount)
    return f"{quantity(amount)} {'unit' if amount == 1 else 'units'}{' of space' * (kind == 'space')}"


def broken_constraints(view: View) -> Iterator[Block]:
    """Never shortened: a planner must mend every one."""
    if broken := view.evaluation.broken:
        yield Bullets("Broken constraints", [breach(view, row) for row in broken])


def binding_table(view: View) -> Iterator[Block]:
    binding = [row for row in view.evaluation.constraints if row.binding and not row.broken]
    # The plant's own limits first; then the rest by their worth.
    binding.sort(key=lambda row: (bool(row.subject), -(row.shadow_price or 0)))
    shown, omitted = view.shortened(binding, "limits that bind")
    explanation = view.result.explanation
    if not shown:
        # A whole pallet or run may not fit a limit that has room for single units.
        named = (
            {name for each in explanation.shortfalls for name in each.causes + each.joint}
            if explanation
            else set()
        )
        limited = (view.problem.budget, view.problem.space) != (None, None)
        if limited and not view.given and named.isdisjoint(row.name for row in view.evaluation.constraints):
            yield Paragraph("No limit binds.")
        return
    easings = {each.limit: each for each in explanation.easings} if explanation else {}
    if all(row.shadow_price is None and row.name not in easings for row in shown):
        yield Bullets("Limits that bind", [meaning(row) for row in shown], omitted)
        return
    columns = [Column("limit", "prose"), Column("easing it saves", "prose")]
    rows = [[meaning(row), _worth(view, row, easings.get(row.name))] for row in shown]
    yield Table("Limits that bind", columns, rows, omitted)


def _worth(view: View, constraint: Constraint, easing: Easing | None) -> str:
    kind, price = constraint.kind, constraint.shadow_price
    if easing and easing.amount > 0 and not view.is_nothing(easing.saving):
        saving = f"{'' if easing.proven else 'at least '}{view.money(easing.saving)}"
        return (
            f"{saving} for {_amount(view, kind, easing.amount)} {'less' if kind == 'fill_rate' else 'more'}"
        )
    if easing and easing.proven:
        return "nothing by itself"
    if easing or price is None:
        return "not known"
    # A price at the margin takes lots to be divisible.
    what_if = view.result.explanation.what_if if view.result.explanation else None
    about = "about " if view.problem.whole_units and what_if and what_if.estimated else ""
    if kind in TIME_LIMITS:
        return f"{about}{view.price(price * view.hour)} an hour"
    if kind == "budget":
        return f"{about}{view.price(price)} for each {view.money(1)}"
    return f"{about}{view.price(price)} a unit{' of space' * (kind == 'space')}"
