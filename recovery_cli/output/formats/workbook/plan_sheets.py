"""The sheets of a workbook that hold the plan itself, and that `evaluate` reads back."""

from collections import Counter
from datetime import datetime

import numpy as np

from recovery_cli.model.run_moments import shifts_that_add_time
from recovery_cli.output.formats.workbook.sheet_style import CUT, LATE, SheetStyle
from recovery_cli.output.formats.workbook.worksheet import MONEY, Book, Filled, SheetColumn
from recovery_cli.output.run_columns import (
    DATE_FIELDS,
    counts,
    run_columns,
    step_columns,
)
from recovery_cli.output.sections.reasons import causes
from recovery_cli.output.sections.view import View
from recovery_cli.output.sections.waits import people_of, waiting_for
from recovery_cli.reading.plans.contents import ORIGINAL_SHEET


def lots_sheet(book: Book, view: View, style: SheetStyle) -> None:
    evaluation, explanation = view.evaluation, view.result.explanation
    why = {row.product: causes(row) for row in explanation.shortfalls} if explanation else {}
    columns = [
        *map(style.name, ("product", "line")),
        *map(style.units, ("ideal lot", "produced")),
        *_cycle_columns(view, style),
        style.units("lost units"),
        SheetColumn("why", 60),
    ]
    lots, ideal, produced, lost = map(
        counts, (evaluation.plan.lots, evaluation.ideal_lots, evaluation.produced, evaluation.lost_units)
    )
    for row, cycle in np.argwhere(evaluation.cut | evaluation.late).tolist():
        lots[row][cycle] = Filled(lots[row][cycle], CUT if evaluation.cut[row, cycle] else LATE)
    rows = (
        [product.name, product.line, ideal[row], produced[row], *lots[row], lost[row], why.get(product.name)]
        for row, product in enumerate(view.problem.products)
    )
    book.add_sheet("Lots", columns, rows, frozen="B2")


def original_sheet(book: Book, view: View, style: SheetStyle) -> None:
    plan = view.evaluation.plan
    rows = ([name, *lots] for name, lots in zip(plan.products, counts(plan.lots), strict=True))
    book.add_sheet(ORIGINAL_SHEET, [style.name("product"), *_cycle_columns(view, style)], rows, hidden=True)


def _cycle_columns(view: View, style: SheetStyle) -> list[SheetColumn]:
    return [style.units(f"cycle {cycle + 1}", editable=True) for cycle in range(view.problem.recovery_cycles)]


def schedule_sheet(book: Book, view: View, style: SheetStyle) -> None:
    runs, jobs = view.evaluation.runs, view.evaluation.jobs
    columns = [
        style.name("line", editable=True),
        style.name("product", editable=not view.is_book),
        style.name("order", editable=True) if view.is_book else SheetColumn("cycle", 8, "0", True),
        *[SheetColumn("step", style.name_width, None, True)] * view.has_steps,
        style.units("quantity", editable=True),
        SheetColumn("position", 10, "General", True),
        style.units("units_to_start"),
        # Dates come first: they are what the floor works by.
        *map(style.date, DATE_FIELDS if style.dated else ()),
    ]
    values = run_columns(view.problem, view.evaluation)
    if shop := view.evaluation.shop:
        values |= step_columns(view.evaluation)
        if style.dated:
            values["not_before"] = [run.hold_date and _unmistakable(run.hold_date) for run in shop.runs]
        values["waits_for"] = [waiting_for(view, run) or None for run in range(len(runs))]
        values["tool"], values["people"] = (
            [run.tool for run in shop.runs],
            [people_of(run) or None for run in shop.runs],
        )
        told = [key for key in ("waits_for", "tool", "people") if any(values[key]) or key == "waits_for"]
        columns += [
            *(
                SheetColumn(key, min(40, 3 + max(len(text or "") for text in (key, *values[key]))))
                for key in told
            ),
            style.when("not_before")._replace(editable=True),
            SheetColumn("priority", 10, "General", True),
        ]
    columns += map(style.time, ("setup_start", "start", "end", "delay"))
    for field, marked, colour in (("quantity", jobs.cut[runs.job], CUT), ("delay", runs.late, LATE)):
        for run in np.flatnonzero(marked).tolist():
            values[field][run] = Filled(values[field][run], colour)
    if notes := _notes(view):
        columns.append(SheetColumn("note", min(60, 3 + max(map(len, notes.values())))))
        values["note"] = [notes.get(run) for run in range(len(runs))]
    book.add_sheet(
        "Schedule", _in_words(columns), zip(*(values[column.heading] for column in columns), strict=True)
    )


def _in_words(columns: list[SheetColumn]) -> list[SheetColumn]:
    """The reader takes a space for an underscore."""
    return [column._replace(heading=column.heading.replace("_", " ")) for column in columns]


def _unmistakable(date: datetime) -> datetime | str:
    """A cell has no time zone, so a date in the hour that the clocks repeat is written as text."""
    is_repeated = date.replace(fold=0).utcoffset() != date.replace(fold=1).utcoffset()
    return date.isoformat(" ") if is_repeated else date


def _notes(view: View) -> dict[int, str]:
    """By run, what sets it apart from the listed plan's."""
    evaluation = view.evaluation
    runs, notes = evaluation.runs, {run: list(own) for run, own in view.departures.items()}
    in_overtime, shifts = ~np.isnan(runs.in_shifts).all(axis=1), shifts_that_add_time(evaluation)
    for number, line in enumerate(evaluation.lines if shifts else ()):
        for shift in shifts.get(line.name, ()):
            in_overtime |= (runs.line == number) & (runs.setup_start < shift.at) & (shift.at < runs.end)
    for run in np.flatnonzero(in_overtime).tolist():
        notes.setdefault(run, []).append("uses an extra shift")
    return {run: "; ".join(texts) for run, texts in notes.items()}


def overtime_sheet(book: Book, view: View, style: SheetStyle) -> None:
    """Every extra shift on offer, so that a planner only has to say yes or no."""
    evaluation = view.evaluation
    unmatched = Counter(evaluation.overtime)
    shifts = [*evaluation.shifts_on_offer, *(unmatched - Counter(evaluation.shifts_on_offer)).elements()]
    if not shifts:
        return
    dates = ("starts_at", "ends_at") if any(shift.starts_at for shift in shifts) else ()
    columns = [
        style.name("line"),
        SheetColumn("worked", 10, None, True, ("yes", "no")),
        *map(style.date, dates),
        *map(style.time, ("at", "length")),
        SheetColumn("cost", 14, MONEY),
    ]
    rows = []
    for shift in shifts:
        worked = Filled("yes", LATE) if unmatched[shift] > 0 else "no"
        unmatched[shift] -= 1
        rows.append([shift.line, worked, *(getattr(shift, column.heading) for column in columns[2:])])
    book.add_sheet("Overtime", _in_words(columns), rows)
