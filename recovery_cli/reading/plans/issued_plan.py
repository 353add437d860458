"""Reads a plan that was made for the book as it stood on another day, or before another stop."""

import os
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.issued import IssuedPlan, SavedOrder, Stage
from recovery_cli.core.plan import Run, WorkedShift
from recovery_cli.core.problem import Problem, Product
from recovery_cli.core.routing import Step
from recovery_cli.core.size_limits import MAX_LOTS
from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.plans.contents import Contents
from recovery_cli.reading.plans.entries import Entries, Remarks
from recovery_cli.reading.plans.remit import Names, Remit
from recovery_cli.reading.plans.saved_plan import contents_of, plan_bytes
from recovery_cli.reading.plans.saved_runs import SavedRun, in_running_order
from recovery_cli.reading.plans.saved_shifts import worked_rows
from recovery_cli.reading.plans.saved_steps import fine_date, hold_of

_OF_A_ROTATION = "is the plan of a rotation, and holds no orders; since needs the plan of an order book"


def read_issued(path: str | os.PathLike[str], problem: Problem) -> tuple[IssuedPlan, tuple[str, ...]]:
    """With the warnings. Raises an InputError if the file is no plan for orders."""
    file, data = os.fspath(path), plan_bytes(path)
    remarks = Remarks(file)
    try:
        issued = _Reader(contents_of(data, Remit(problem, (), ()), remarks), problem, remarks).plan()
    except InputError:
        if _is_of_a_rotation(data, problem):
            raise InputError(Diagnostic(_OF_A_ROTATION, file)) from None
        raise
    return issued, remarks.warnings


def strangers(issued: IssuedPlan, problem: Problem, complete: set[str]) -> str | None:
    """What to say if the book knows fewer than half of the plan's orders. `complete` are left out of it."""
    known = complete | {order.name for order in problem.orders}
    unknown = [quoted(name) for name in issued.orders if name not in known]
    if 2 * len(unknown) <= len(issued.orders):
        return None
    count = len(issued.orders) - len(unknown)
    return (
        f"{f'only {count:,}' if count else 'none'} of the {len(issued.orders):,} orders in {issued.path} "
        f"{'is' if count < 2 else 'are'} in this book, so it may be another plant's plan; "
        f"it has {listed(unknown, most=3)}"
    )


def _is_of_a_rotation(data: bytes, problem: Problem) -> bool:
    rotation = replace(problem, orders=(), recovery_cycles=MAX_LOTS)
    with suppress(InputError):
        contents = contents_of(data, Remit(rotation, (), ()), Remarks(""))
        if not contents.schedules:
            return contents.orders is None or not list(contents.orders)
        return any(entries.filled(row, "cycle") for entries in contents.schedules for row in entries)
    return False


class _Reader:
    def __init__(self, contents: Contents, problem: Problem, remarks: Remarks) -> None:
        self._contents, self._clock, self._remarks = contents, problem.clock, remarks
        steps = [step for product in problem.products for step in product.steps]
        steps += [step for order in problem.orders for step in order.steps]
        makers: list[Product | Step] = [*problem.products, *steps]
        lines = [line.name for line in problem.lines] + [each.line for each in makers if each.line]
        lines += [other.line for each in makers for other in each.also_on]
        self._names = {
            "order": Names("order", (order.name for order in problem.orders)),
            "line": Names("line", lines),
            "step": Names("step", (step.name for step in steps if step.name)),
        }
        self._origin, self._later_times = self._its_first_stop(), problem.later_times

    def plan(self) -> IssuedPlan:
        contents, remarks = self._contents, self._remarks
        if not contents.schedules:
            remarks.fault(
                "", "a plan for orders needs a schedule, with the order and the quantity of each run"
            )
        elif len(contents.schedules) > 1:
            titles = listed([each.title for each in contents.schedules])
            remarks.fault("", f"holds several schedules, on {titles}; keep only the one that was issued")
        remarks.raise_faults()
        stops = contents.stops or [(self._its_stop(contents.schedules[0]), contents.schedules[0], None)]
        stages = [self._stage(at, runs, [shifts] if shifts else []) for at, runs, shifts in stops[:-1]]
        stages.append(self._stage(stops[-1][0], contents.schedules[0], contents.shifts))
        orders = self._orders_of_runs(contents.schedules[0]) | self._listed_orders()
        remarks.raise_faults()
        if not stages[-1].runs:
            remarks.note("empty", "the issued plan has no runs")
        return IssuedPlan(remarks.file, tuple(stages), orders)

    def _its_first_stop(self) -> float:
        """On the problem's clock. Without dates on both sides, the two clocks are taken to be one."""
        for entries in self._contents.schedules:
            for row in entries:
                date, time = self._date(entries, row, "starts_at"), entries.any_number(row, "start")
                if date is not None and time is not None:
                    origin = self._clock.time_of(date) - time
                    return origin if abs(origin) > self._clock.convert(2, "second") else 0.0
        return 0.0

    def _its_stop(self, runs: Entries) -> float:
        """Where the plan does not say: the last of the problem's stops by which no run has begun."""
        times = [time for row in runs if (time := runs.any_number(row, "setup_start")) is not None]
        first = min(times, default=0.0) + self._clock.convert(2, "second")
        at = max((at for at in self._later_times if at <= first and not self._origin), default=0.0)
        if at:
            text = "does not carry the runs before its own stop, so those are planned again"
            self._remarks.note("past", text)
        return at

    def _stage(self, at: float, runs: Entries, shifts: list[Entries]) -> Stage:
        named, saved = list[Run](), list[SavedRun]()
        for row in runs:
            if (order := self._name(runs, row, "order")) is None:
                runs.fault(row, "order", "the run names no order")
            position = runs.number(row, "position") if runs.filled(row, "position") else None
            priority = runs.number(row, "priority") if runs.filled(row, "priority") else None
            if (quantity := runs.quantity(row, "quantity") or 0.0) < 0:
                runs.fault(row, "quantity", "a run cannot make less than 0")
            hold = hold_of(runs, row, self._clock)
            hold = hold + self._origin if isinstance(hold, float) else hold
            line, step = self._name(runs, row, "line") or "", self._name(runs, row, "step")
            saved.append(SavedRun(len(named), line, quantity, row, position))
            named.append(
                Run(line, 0, "", quantity, order=order, step=step, priority=priority, not_before=hold)
            )
        in_order, starts = list[Run](), list[float]()
        for own in in_running_order(runs, saved).values():
            in_order += [named[run.job]._replace(position=place) for place, run in enumerate(own, 1)]
            # A planner who changes positions leaves the times as they were.
            starts += sorted(runs.any_number(run.row or 0, "start") or 0.0 for run in own)
        worked = (self._shift(entries, row) for entries in shifts for row in worked_rows(entries))
        return Stage(at + self._origin, tuple(in_order), tuple(worked), tuple(starts))

    def _shift(self, entries: Entries, row: int) -> WorkedShift:
        date = self._date(entries, row, "starts_at")
        at = self._clock.time_of(date) if date else (entries.number(row, "at") or 0.0) + self._origin
        return WorkedShift(
            self._name(entries, row, "line") or "", at, entries.any_number(row, "length"), date
        )

    def _orders_of_runs(self, runs: Entries) -> dict[str, SavedOrder]:
        orders: dict[str, SavedOrder] = {}
        for row in sorted(runs, key=lambda row: runs.any_number(row, "end") or 0.0):
            if name := self._name(runs, row, "order"):
                end, date = self._when(runs, row, "end", "ends_at")
                orders[name] = SavedOrder(end=end, ends_at=date)
        return orders

    def _listed_orders(self) -> dict[str, SavedOrder]:
        """From the orders of a JSON result, or the sheet for the sales desk."""
        orders, entries = {}, self._contents.orders
        for row in entries or ():
            assert entries is not None
            if name := self._name(entries, row, "order" if entries.for_people else "name"):
                quantity = entries.any_number(row, "quantity")
                short = entries.any_number(row, "short_by" if entries.for_people else "lost_units") or 0.0
                time = next(filter(lambda key: entries.has(row, key), _TIMES), "end")
                date = next(filter(lambda key: entries.has(row, key), _DATES), "ends_at")
                closed = "done" in _text(entries, row, "status") or _text(entries, row, "closed") == "True"
                made = None if quantity is None else quantity - short
                orders[name] = SavedOrder(quantity, made, *self._when(entries, row, time, date), closed)
        return orders

    def _when(self, entries: Entries, row: int, time: str, date: str) -> tuple[float | None, datetime | None]:
        if moment := self._date(entries, row, date):
            return self._clock.time_of(moment), moment
        since_its_stop = entries.any_number(row, time)
        return None if since_its_stop is None else since_its_stop + self._origin, None

    def _date(self, entries: Entries, row: int, field: str) -> datetime | None:
        with suppress(ValueError, OverflowError):
            moment = fine_date(entries.text(row, field), self._clock)
            self._clock.time_of(moment)
            return moment
        return None

    def _name(self, entries: Entries, row: int, field: str) -> str | None:
        """As the problem spells it, if it has it."""
        if not (text := _text(entries, row, field)).strip():
            return None
        return self._names.get(field, self._names["order"]).find(text, from_csv=entries.from_csv) or text


_TIMES = ("ships", "ships_after", "ready_after")
_DATES = ("ships_at", "new_date")


def _text(entries: Entries, row: int, field: str) -> str:
    with suppress(ValueError):
        return str(entries.text(row, field))
    return ""
