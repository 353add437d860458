"""One stop after another: what each cost, and what the last one changed."""

from collections.abc import Iterator

from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.sections.customers import with_customers
from recovery_cli.output.sections.disruptions import lines_in_short
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Change, Replan

_MOST_LINES_NAMED = 4


def stops_table(view: View) -> Iterator[Block]:
    history, total = view.result.history, view.result.total_loss
    if len(history) < 2:
        return
    numbered = list(enumerate(history, 1))[-view.detail.rows :]
    rows: list[list[Cell]] = [
        [
            f"{number:,}",
            view.when(stage.at),
            _names((*lines_in_short(view, stage.stopped_lines), *stage.other_stops)),
            view.money(stage.added_loss),
        ]
        for number, stage in numbered
    ]
    if total is not None:
        rows.append([Toned("total", "strong"), "", "", Toned(view.money(total), "strong")])
    what = "what failed" if any(stage.other_stops for stage in history) else "line"
    columns = [Column("stop", "label"), Column("at", "label"), Column(what, "prose"), Column("loss")]
    mixed = "Each includes what its new plan gains or loses for other reasons."
    note = sentences(
        mixed * (bool(view.result.levers) or view.is_book),
        *(_gain(view, number, stage) for number, stage in numbered if stage.opened_lines),
        view.omission(len(numbered), len(history), "stops"),
    )
    yield Table("Loss of each stop", columns, rows, note)


def _gain(view: View, number: int, stage: Replan) -> str:
    if stage.added_loss >= 0 or view.is_nothing(-stage.added_loss):
        return ""
    return (
        f"The gain at stop {number} is not the stop's doing: it opens {_names(stage.opened_lines)}, where no "
        'lever could act until then. With "open_lines: all", the plan before could have used them too.'
    )


def changes_table(view: View) -> Iterator[Block]:
    if len(view.result.history) < 2 or view.given or not len(view.evaluation.jobs):
        return
    # A new quantity matters more on the floor than a new time.
    ranked = sorted(
        view.result.changes, key=lambda change: view.units(change.lot) == view.units(change.lot_before)
    )
    shown, note = view.shortened(ranked, "changes")
    if not shown:
        yield Paragraph("The last stop changes nothing in the plan before it.")
        return
    rows = [
        [
            *([row.product, str(row.cycle)] if row.order is None else [row.order, row.product]),
            *map(view.units, (row.lot_before, row.lot)),
            _shift(view, row),
        ]
        for row in shown
    ]
    columns = [*view.job_columns, Column("units before"), Column("units now")]
    if view.evaluation.produced.any():
        note = sentences("These include the units already made.", note)
    ends = Column("now ends" if view.evaluation.shop is None else "now ships", "label")
    job = {name: place for place, name in enumerate(view.evaluation.jobs.name.tolist())}
    table = Table("Changes from the plan before", [*columns, ends], rows, note)
    yield with_customers(view, table, [job.get(row.order) for row in shown])


def _names(lines: tuple[str, ...]) -> str:
    others = len(lines) - _MOST_LINES_NAMED
    return ", ".join(lines[:_MOST_LINES_NAMED]) + (f" and {others:,} more" if others > 0 else "") or "none"


def _shift(view: View, change: Change) -> str:
    if change.end is None or change.end_before is None:
        return "has no run" if change.end is None else view.when(change.end)
    shift = view.duration(abs(change.end - change.end_before))
    if shift == view.duration(0):
        return "as before"
    return f"{shift} {'later' if change.end > change.end_before else 'earlier'}"
