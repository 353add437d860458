"""How each line of a rotation recovers, and which stores run out."""

from collections.abc import Iterator

from recovery_cli.model.evaluation import LineRecovery
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.sections.view import View, sentences


def lines_table(view: View) -> Iterator[Block]:
    every = view.evaluation.lines
    chosen = view.worst_lines(view.detail.rows, view.detail.rows // 2)
    lines = {line: every[line] for line in chosen if every[line].products}
    jobs = view.evaluation.jobs
    upset = {
        *jobs.line[jobs.late | jobs.cut].tolist(),
        *jobs.line[view.evaluation.runs.job[view.moved]].tolist(),
    }
    if not lines:
        return
    columns = [Column("line", "prose"), *[Column("down for")] * view.has_stop, Column("cycle length")]
    columns.append(Column("back on schedule", "label"))
    rows: list[list[Cell]] = [
        [
            line.name,
            *[view.duration(line.downtime) if line.downtime else "-"] * view.has_stop,
            view.duration(line.cycle_length) if line.cycle_length else "-",
            _back_on_schedule(view, line, upset=number in upset),
        ]
        for number, line in lines.items()
    ]
    counted_from = view.evaluation.at > 0 and not view.problem.clock.stopped_at
    note = sentences(
        '"after" counts from the first stop.' * counted_from, view.omission(len(chosen), len(every), "lines")
    )
    yield Table("Lines", columns, rows, note)


def _back_on_schedule(view: View, line: LineRecovery, *, upset: bool) -> Cell:
    """`upset`: one of its own jobs is late, cut or moved."""
    if not line.recovers:
        return Toned("not within the plan", "bad")
    if line.back_on_schedule is None:
        return "once repaired" if upset and line.downtime else "never behind"
    when = view.when(line.back_on_schedule)
    return when if view.problem.clock.stopped_at else f"after {when}"


def stores_table(view: View) -> Iterator[Block]:
    stores = view.evaluation.stores
    empty = sorted(
        ((each.runs_out, each) for each in stores if each.runs_out is not None), key=lambda x: x[0]
    )
    if stores and not empty:
        yield Paragraph("No product runs out of stock.")
    shown, omitted = view.shortened(empty, "products that run out")
    if shown:
        after = "" if view.problem.clock.stopped_at else "after "
        rows: list[list[Cell]] = [
            [store.product, Toned(after + view.when(time), "caution"), _short_units(view, store.short_units)]
            for time, store in shown
        ]
        columns = [Column("product", "prose"), Column("runs out", "label"), Column("units late or lost")]
        since = "This counts from the last stop." * (view.evaluation.at > 0)
        yield Table("Out of stock", columns, rows, sentences(since, omitted))


def _short_units(view: View, units: float) -> str:
    """Demand draws on a store evenly, so the count is seldom whole."""
    return view.units(max(1, round(units)) if view.problem.whole_units else units)
