"""The lots to make, and what they mean for each line."""

from collections.abc import Iterator, Sequence

from recovery_cli.model.evaluation import LineRecovery
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.sections.view import View, sentences

_MOST_CYCLES_OF_A_LARGE_PLANT = 12


def lots_table(view: View) -> Iterator[Block]:
    """A row for each product, grouped by line, and a column for each cycle."""
    evaluation = view.evaluation
    rows, cycles, omitted = _selection(view)
    if not rows:
        yield Paragraph(sentences("Every lot is made in full and on time.", view.detail.see_rest))
        return
    keys = [Column("line", "prose")] * view.has_named_lines + [Column("product", "prose")]
    has_made = bool(evaluation.produced[rows].any())
    columns = [*keys, Column("ideal lot"), *[Column("made")] * has_made]
    columns += [Column(f"cycle {cycle + 1}") for cycle in range(cycles)]
    marks = _marks(view, rows, cycles)
    body = []
    for row, row_marks in zip(rows, marks, strict=True):
        product = view.problem.products[row]
        cells: list[Cell] = [product.line, product.name] if view.has_named_lines else [product.name]
        cells.append(view.units(evaluation.ideal_lots.item(row)))
        cells += [view.units(evaluation.produced.item(row))] * has_made
        cells += map(_lot_cell, map(view.units, evaluation.plan.lots[row, :cycles].tolist()), row_marks)
        body.append(cells)
    legend = "* cut short   ! late" if view.changed.any() else ""
    made = '"made" was done before the stop and ships with cycle 1.' if has_made else ""
    note = "\n".join(filter(None, ["   ".join(filter(None, [legend, made])), omitted]))
    yield Table("Good units still to make", columns, body, note, key_columns=len(keys))


def differences_from_best(view: View) -> Iterator[Block]:
    best = view.result.best
    if best is None:
        return
    given = view.evaluation.plan.lots
    # Fractional lots from a solver carry noise in their last digits.
    differs = abs(given - best.plan.lots) > 1e-6 * view.evaluation.ideal_lots[:, None] * (
        not view.problem.whole_units
    )
    places, note = view.shortened(list(zip(*differs.nonzero(), strict=True)), "lots that differ")
    if places:
        rows = [
            [view.problem.products[row].name, str(cycle + 1)]
            + [view.units(lots.item(row, cycle)) for lots in (given, best.plan.lots)]
            for row, cycle in places
        ]
        columns = [Column("product", "prose"), Column("cycle"), Column("this plan"), Column("solver's plan")]
        yield Table("Lots that differ from the solver's plan", columns, rows, note)


def lines_table(view: View) -> Iterator[Block]:
    lines = view.worst_lines(view.detail.rows, view.detail.rows // 2)
    if not lines or not view.lines_by_harm:
        return
    shared = any(len(line.products) > 1 for line in lines)
    columns = [Column("line", "prose"), Column("down for"), Column("back on schedule", "label")]
    columns += [Column("order of jobs", "prose")] * shared
    rows: list[list[Cell]] = [
        [line.name, view.duration(line.downtime) if line.downtime else "-", _back_on_schedule(view, line)]
        + [_order(view, line)] * shared
        for line in lines
    ]
    counted_from = view.evaluation.at > 0 and not view.problem.clock.stopped_at
    note = sentences(
        '"after" counts from the first stop.' * counted_from,
        view.omission(len(lines), len(view.evaluation.lines), "lines"),
    )
    yield Table("Lines", columns, rows, note)


def _selection(view: View) -> tuple[list[int], int, str]:
    """The rows and the number of cycles to show, and what to say of the rest."""
    grouped = [row for line in view.evaluation.lines for row in line.products]
    detail, cycles = view.detail, view.problem.recovery_cycles
    if view.changed.size <= detail.lots and len(grouped) <= 2 * detail.rows:
        return grouped, cycles, ""
    chosen = set(view.products_by_harm[: detail.rows])
    rows = [row for row in grouped if row in chosen]
    if not rows:
        return [], 0, ""
    changed_cycles = view.changed_cycles(rows)
    shown = min(changed_cycles, max(_MOST_CYCLES_OF_A_LARGE_PLANT, detail.lots // len(rows)))
    harmed = len(view.products_by_harm)
    return (
        rows,
        shown,
        sentences(
            f"Products with a cut or late lot: {harmed:,} of {len(grouped):,}.",
            f"These are the {len(rows):,} hit hardest." if len(rows) < harmed else "",
            f"Showing {shown:,} of {cycles:,} cycles." if shown < cycles else "",
            "Their later lots are full and on time." if shown == changed_cycles < cycles else "",
            detail.see_rest if len(rows) < len(grouped) or shown < cycles else "",
        ),
    )


def _marks(view: View, rows: Sequence[int], cycles: int) -> list[list[str]]:
    """Each lot's marks, padded within its column so that the digits line up."""
    cut, late = view.evaluation.cut[rows, :cycles], view.evaluation.late[rows, :cycles]
    widths = (cut.astype(int) + late).max(axis=0).tolist()
    return [
        [
            ("*" * is_cut + "!" * is_late).ljust(width)
            for is_cut, is_late, width in zip(*row, widths, strict=True)
        ]
        for row in zip(cut.tolist(), late.tolist(), strict=True)
    ]


def _lot_cell(lot: str, marks: str) -> Cell:
    text = lot + marks
    return Toned(text, "bad" if "*" in marks else "caution") if marks.strip() else text


def _back_on_schedule(view: View, line: LineRecovery) -> Cell:
    if not line.recovers:
        return Toned("not within the plan", "bad")
    if line.back_on_schedule is None:
        return "never behind"
    when = view.when(line.back_on_schedule)
    return when if view.problem.clock.stopped_at else f"after {when}"


def _order(view: View, line: LineRecovery) -> str:
    shown = line.products[: view.detail.rows]
    more = f" and {len(line.products) - len(shown):,} more" if len(shown) < len(line.products) else ""
    return " > ".join(view.problem.products[row].name for row in shown) + more
