"""A saved schedule: a row for each run."""

from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.reading.plans.entries import Entries
from recovery_cli.reading.plans.remit import Lot, Remit
from recovery_cli.reading.plans.saved_lots import HAS_ENDED, no_such_cycle, report_missing
from recovery_cli.reading.plans.saved_steps import hold_of, step_of

_NEEDS_POSITION = "give every run a position"


@dataclass(slots=True, eq=False)
class SavedRun:
    job: int
    line: str
    quantity: float
    row: int | None = None
    """None for a run that the schedule does not have."""
    position: float | None = None
    priority: float | None = None
    not_before: float | datetime | None = None


@dataclass(frozen=True)
class SavedRuns:
    entries: Entries
    lines: dict[str, list[SavedRun]]
    """Each line's runs in running order."""
    by_lot: dict[Lot, list[SavedRun]]

    def units(self, lot: Lot) -> float:
        return sum(run.quantity for run in self.by_lot.get(lot, ()))

    def arrangement(self) -> dict[str, list[tuple[object, ...]]]:
        return {
            line: [(run.job, run.quantity, run.priority, run.not_before) for run in runs]
            for line, runs in self.lines.items()
        }


def read_runs(entries: Entries, remit: Remit) -> SavedRuns:
    rows = list(entries)
    positioned = not rows or any(entries.filled(row, "position") for row in rows)
    runs = [run for row in rows if (run := _run(entries, row, remit))]
    saved = SavedRuns(entries, in_running_order(entries, runs), {})
    for run in runs:
        if remit.is_last_step(run.job):
            saved.by_lot.setdefault(remit.lots[run.job], []).append(run)
    if not positioned:
        _order_as_listed(saved, runs, remit, all_read=len(runs) == len(rows))
    return saved


def in_running_order(entries: Entries, runs: list[SavedRun]) -> dict[str, list[SavedRun]]:
    """By line. Where no row has a position, the runs stay as their rows stand."""
    lines: dict[str, list[SavedRun]] = {}
    for run in runs:
        lines.setdefault(run.line, []).append(run)
    if any(entries.filled(row, "position") for row in entries):
        newcomers = _among_another_lines_rows(runs)
        for line, own in lines.items():
            _order_by_position(entries, line, own, newcomers)
    return lines


def _run(entries: Entries, row: int, remit: Remit) -> SavedRun | None:
    job = _order(entries, row, remit) if remit.problem.orders else _lot(entries, row, remit)
    if job is None:
        return None
    home = remit.listed[job]
    line = entries.name(row, "line", remit.lines) if entries.filled(row, "line") else home.line
    if line is not None and line != home.line and line not in (able := remit.lines_for(job)):
        task = f"do {remit.job_name(job)}" if home.step else f"make {quoted(home.product)}"
        cause = (
            f"{quoted(line)} cannot {task}, which runs on {listed([quoted(each) for each in able], 'or')}; "
            f"if it can, add it under the {'step' if home.step else 'product'}'s also_on"
        )
        entries.fault(row, "line", cause)
        line = None
    quantity = entries.quantity(row, "quantity")
    position = entries.number(row, "position") if entries.filled(row, "position") else None
    run = SavedRun(job, line or "", quantity or 0.0, row, position)
    if remit.routings:
        run.priority = entries.number(row, "priority") if entries.filled(row, "priority") else None
        run.not_before = hold_of(entries, row, remit.problem.clock)
        if run.quantity < 0:
            entries.fault(row, "quantity", "a run cannot make less than 0")
    else:
        for field in (field for field in ("step", "not_before") if entries.filled(row, field)):
            text = "is not read, as the problem has no steps, tools, crews, materials or trucks"
            entries.remarks.note("step", f"{entries.place(row, field)}: {field} {text}")
    return None if line is None else run


def _lot(entries: Entries, row: int, remit: Remit) -> int | None:
    name = entries.name(row, "product", remit.products)
    if name is None or (cycle := entries.number(row, "cycle")) is None:
        return None
    job = remit.jobs.get((name, cycle))
    if job is None:
        cause = no_such_cycle(cycle, remit) or f"{remit.lot_name((name, int(cycle)))} {HAS_ENDED}"
        entries.fault(row, "cycle", cause)
    return job


def _order(entries: Entries, row: int, remit: Remit) -> int | None:
    if (name := entries.name(row, "order", remit.orders)) is None:
        return None
    if name not in (remit.routings or remit.jobs):
        entries.fault(row, "order", f"order {quoted(name)} {HAS_ENDED}")
        return None
    if (
        job := step_of(entries, row, name, remit.routings[name]) if remit.routings else remit.jobs[name]
    ) is None:
        return None
    ordered = remit.listed[job].product
    named = entries.name(row, "product", remit.products) if entries.filled(row, "product") else None
    if named not in (None, ordered):
        entries.fault(row, "product", f"order {quoted(name)} is for {quoted(ordered)}, not {quoted(named)}")
    return job


def _among_another_lines_rows(runs: list[SavedRun]) -> set[SavedRun]:
    """Runs whose positions count on from those of another line's rows: only their `line` was edited."""

    def counts_on(above: SavedRun, below: SavedRun) -> bool:
        return above.position is not None and below.position == above.position + 1

    blocks = [[run] for run in runs[:1]]
    for above, run in pairwise(runs):
        if run.line == above.line and counts_on(above, run):
            blocks[-1].append(run)
        else:
            blocks.append([run])
    return {run for one, other in pairwise(blocks) if counts_on(one[-1], other[0]) for run in one + other}


def _taking_a_place(entries: Entries, runs: list[SavedRun], newcomers: set[SavedRun]) -> set[SavedRun]:
    """Of two runs with one position, the one that has come from another line."""
    by_position: dict[float | None, list[SavedRun]] = {}
    for run in runs:
        by_position.setdefault(run.position, []).append(run)
    taking = set()
    for position, tied in by_position.items():
        if position is not None and len(tied) == 2 and len(came := newcomers.intersection(tied)) == 1:
            taking |= came
            new, old = sorted(tied, key=lambda run: run not in came)
            text = (
                f"this run keeps position {figure(position)} on its new line {quoted(new.line)}, so it goes "
                f"before the one at {entries.place(old.row or 0, 'position')}"
            )
            entries.remarks.note("moved", f"{entries.place(new.row or 0, 'position')}: {text}")
    return taking


def _order_by_position(entries: Entries, line: str, runs: list[SavedRun], newcomers: set[SavedRun]) -> None:
    """Sorts the line's runs, which come in the order of their rows."""
    ahead = _taking_a_place(entries, runs, newcomers)
    placed = [(run.position, run.row or 0) for run in runs if run.position is not None and run not in ahead]
    for (first, row), (second, other) in pairwise(sorted(placed)):
        if first == second:
            cause = (
                f"position {figure(first)} on {quoted(line)} is given twice; it is also at "
                f"{entries.place(row, 'position')}; write {figure(first - 0.5)} or {figure(first + 0.5)} "
                "to run before or after that one"
            )
            entries.fault(other, "position", cause)
    row_ahead = next((after[1] for before, after in pairwise(placed) if after[0] < before[0]), None)
    if row_ahead is not None:
        text = (
            f"the rows of {quoted(line)} do not stand in the order of their positions; "
            "the positions decide, so to reorder runs change those"
        )
        entries.remarks.note("order", f"{entries.place(row_ahead, 'position')}: {text}")
    above = float("-inf")
    for run in runs:
        if run.position is None:
            where = "first" if run is runs[0] else "straight after the row above it"
            text = f"this run has no position, so it goes {where} on {quoted(line)}"
            entries.remarks.note("position", f"{entries.place(run.row or 0, 'position')}: {text}")
            run.position = above
        above = run.position
    runs.sort(key=lambda run: (run.position or 0.0, run not in ahead))


def _order_as_listed(saved: SavedRuns, runs: list[SavedRun], remit: Remit, *, all_read: bool) -> None:
    entries = saved.entries
    first_row: dict[int, int] = {}
    for run in runs:
        row, home = run.row or 0, remit.listed[run.job].line
        if (first := first_row.setdefault(run.job, row)) != row:
            cause = f"is given twice; it is also at {entries.place(first, 'quantity')}; to split it, "
            entries.fault(row, "quantity", f"{remit.job_name(run.job)} {cause}{_NEEDS_POSITION}")
        elif run.line != home:
            cause = f"belongs on {quoted(home)}; to move it to {quoted(run.line)}, {_NEEDS_POSITION}"
            entries.fault(row, "line", f"{remit.job_name(run.job)} {cause}")
    in_another_order = any(a.job > b.job for own in saved.lines.values() for a, b in pairwise(own))
    for own in saved.lines.values():
        own.sort(key=lambda run: run.job)
    if not remit.has_levers:
        # Here a row that is not there is far likelier lost than meant to be skipped.
        if all_read:
            report_missing(entries, saved.by_lot, remit)
        return
    if in_another_order:
        text = (
            f"the runs are scored in the listed order, not in that of the rows; to reorder, {_NEEDS_POSITION}"
        )
        entries.remarks.note("order", text)
    to_do = (job for job, run in enumerate(remit.listed) if run.quantity or not remit.routings)
    if skipped := [remit.job_name(job) for job in to_do if job not in first_row]:
        entries.remarks.note("skipped", f"no row names {listed(skipped, most=5)}; scored as skipped")
