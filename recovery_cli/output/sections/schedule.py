"""Each line's runs in order, with its stop, closures and extra shifts between them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isnan

import numpy as np

from recovery_cli.core.problem import Closure, Shift
from recovery_cli.model.run_moments import run_moments
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.sections.customers import with_customers
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.output.sections.waits import needs_of, run_note

_FEWEST_RUNS_A_LINE = 6


def schedule_tables(view: View) -> Iterator[Block]:
    """A table for each named line. Lines that are known only by their one product share a table."""
    runs, lines = view.evaluation.runs, view.evaluation.lines
    chosen = _selection(view)
    if not chosen:
        return
    groups: dict[str, list[tuple[int, range]]] = defaultdict(list)
    for line, own in chosen:
        title = f"Schedule of {lines[line].name}" if view.has_named_lines else "Schedule"
        groups[title + " (times assumed)" * view.is_assumed(line)].append((line, own))
    defects = not np.array_equal(runs.quantity, runs.units_to_start)
    columns = [*view.run_columns, Column("good units"), *[Column("units to start")] * defects]
    columns += map(Column, ("setup", "start", "end"))
    # Lateness counts from when an order ships, so where lines are tied together it is told in the notes.
    columns += [] if view.evaluation.shop else [Column("late by")]
    shown = [run for _, own in chosen for run in own]
    row_of = dict(zip(shown, _rows(view, shown, defects=defects), strict=True))
    for title, members in groups.items():
        rows: list[list[Cell]] = []
        asides: dict[int, list[Toned]] = defaultdict(list)
        for line, own in members:
            for rows_above, aside in _asides(view, line, own):
                asides[len(rows) + rows_above].append(aside)
            rows += (row_of[run] for run in own)
        table = Table(title, columns, rows, key_columns=2 + view.has_steps, asides=asides)
        if view.is_book:
            table = replace(table, page_note=f"{view.problem.name}: {view.title}. {_time_note(view)}")
        here = [run for _, own in members for run in own]
        yield with_notes(view, with_customers(view, table, runs.job[here].tolist()), here)
    assumed = any(view.is_assumed(line) for line, _ in chosen)
    assumption = (
        f"The file does not say where {'the other lines' if view.problem.stops else 'the lines'} stand"
    )
    notes = (
        _time_note(view),
        f"{assumption}, so each is assumed to begin its cycle at the {view.origin}." * assumed,
        view.omission(len(shown), len(runs), "runs"),
    )
    yield Paragraph(sentences(*notes), "quiet")


def with_notes(view: View, table: Table, runs: Sequence[int | None]) -> Table:
    """Where lines are tied together, adds what each row's run waits for and needs."""
    if (shop := view.evaluation.shop) is None:
        return table
    needs = {needs_of(shop.runs[run]) for run in runs if run is not None}
    shared = needs.pop() if len(needs) == 1 and len(runs) > 1 else ""
    notes = ["" if run is None else run_note(view, run, with_needs=not shared) for run in runs]
    table = replace(table, note=sentences(f"Each run needs {shared}." * bool(shared), table.note))
    if not any(notes):
        return table
    rows = [[*row, note] for row, note in zip(table.rows, notes, strict=True)]
    return replace(table, columns=[*table.columns, Column("notes", "prose", tucks=True)], rows=rows)


def _selection(view: View) -> list[tuple[int, range]]:
    """Lines, each with its runs. Of a large plan, the first runs of the lines hit hardest."""
    count, most = len(view.evaluation.lines), view.detail.runs
    if len(view.evaluation.runs) <= most:
        lines, each = view.worst_lines(count), most
    else:
        room = most * 3 // 5
        lines = view.worst_lines(room // _FEWEST_RUNS_A_LINE) or list(range(room // _FEWEST_RUNS_A_LINE))
        each = room // len(lines)
    return [(line, own[:each]) for line in lines if (own := view.runs_on(line))]


def _rows(view: View, own: list[int], *, defects: bool) -> Iterator[list[Cell]]:
    runs, jobs = view.evaluation.runs, view.evaluation.jobs
    for run, times in zip(own, run_times(view, own), strict=True):
        job, units = runs.job.item(run), view.units(runs.quantity.item(run))
        late = Toned(view.span(runs.delay.item(run)), "caution") if runs.late.item(run) else "-"
        yield [
            *view.run_key(run),
            Toned(units, "bad") if jobs.cut.item(job) else units,
            *([view.units(runs.units_to_start.item(run))] if defects else ()),
            *times,
            *([] if view.evaluation.shop else [late]),
        ]


def run_times(view: View, which: Sequence[int]) -> Iterator[tuple[str, str, str]]:
    """For these places in `Evaluation.runs`, when the setup begins, and when the run starts and ends."""
    runs, places = view.evaluation.runs, np.asarray(which, int)
    times = np.column_stack([runs.setup_start, runs.start, runs.end])[places].tolist()
    dated = view.problem.clock.stopped_at is not None
    moments = run_moments(view.problem, view.evaluation, places) if dated else [(None,) * 3] * len(places)
    for time, depth, (setup_at, start_at, end_at) in zip(
        times, runs.in_shifts[places].tolist(), moments, strict=True
    ):
        if setup_at and start_at and end_at:
            setup = view.date_near(setup_at, start_at) if setup_at != start_at else "-"
            yield setup, view.date(start_at), view.date_near(end_at, start_at)
        else:
            # Working time stands still in an extra shift.
            setup, start, end = (
                view.elapsed(at) if isnan(into) else f"shift +{view.elapsed(into)}"
                for at, into in zip(time, depth, strict=True)
            )
            yield setup if time[0] < time[1] or setup != start else "-", start, end


def _asides(view: View, line: int, own: range) -> Iterator[tuple[int, Toned]]:
    """Each with the number of runs above it."""
    for row, run in enumerate(own, 1):
        if not view.evaluation.shop and (remarks := view.departures.get(run)):
            yield row, Toned(f"^ {', '.join(remarks)}", "quiet")
    yield from line_events(view, line, own)


def line_events(view: View, line: int, own: range) -> Iterator[tuple[int, Toned]]:
    """Its stop, closures and extra shifts, each with the number of these runs before it."""
    evaluation, runs = view.evaluation, view.evaluation.runs
    described = evaluation.lines[line]
    whose = "" if view.has_named_lines else f"{described.name}: "
    restart, last = evaluation.at + described.downtime, runs.end.item(own[-1])
    if described.downtime:
        yield 0, Toned(f"{whose}down until {view.stamp(restart)}", "bad")
    events = [
        (shift.at, Toned(f"{whose}extra shift {shift_hours(view, shift)}", "good"))
        for shift in view.shifts_on(line)
        if shift.at <= last or own == view.runs_on(line)
    ]
    events += [
        (each.at, Toned(f"{whose}closed {_closed_hours(view, each)}", "caution"))
        for each in described.closures
        if each.at < last and each.at + each.length > restart
    ]
    starts = runs.start[own.start : own.stop].tolist() if events else []
    for at, aside in sorted(events, key=lambda event: event[0]):
        yield bisect_left(starts, at), aside


def shift_hours(view: View, shift: Shift) -> str:
    """Such as `Sat 09 Jan 06:00 to 14:00`, or `of 8 h at 70:00`."""
    if shift.starts_at and shift.ends_at:
        return f"{view.date(shift.starts_at)} to {view.date_near(shift.ends_at, shift.starts_at)}"
    return f"of {view.duration(shift.length)} at {view.stamp(shift.at, ending=shift.at > 0)}"


def _closed_hours(view: View, closure: Closure) -> str:
    start, end, moment = closure.at, closure.at + closure.length, view.problem.clock.moment
    first, last = moment(start), moment(end, ending=True)
    if first and last:
        return f"{view.date(first)} to {view.date_near(last, first)}"
    return f"{view.elapsed(start)} to {view.elapsed(end)}"


def _time_note(view: View) -> str:
    stopped_at = view.problem.clock.stopped_at
    if not stopped_at:
        return f"Times are working hours:minutes since the {view.origin}. Set stopped_at for dates."
    zone = f" ({stopped_at.tzinfo})" if stopped_at.tzinfo else ""
    subject = f"The {view.origin} was" if view.has_stop else "The plan starts"
    return f"{subject} on {stopped_at:%a %d %b %Y at %H:%M}{zone}. Lateness is in working time."
