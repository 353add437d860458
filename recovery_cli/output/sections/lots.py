"""A rotation's lots, by product and cycle."""

from collections.abc import Iterator

import numpy as np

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
    columns = [*keys, Column("ideal lot"), *[Column("made so far")] * has_made]
    columns += [Column(f"cycle {cycle + 1}") for cycle in range(cycles)]
    lots, cut, late = (
        each[rows, :cycles].tolist() for each in (evaluation.plan.lots, evaluation.cut, evaluation.late)
    )
    no_run = np.isnan(evaluation.schedule.end[rows, :cycles]).tolist()
    body = []
    for row, quantities, *flags in zip(rows, lots, cut, late, no_run, strict=True):
        product = view.problem.products[row]
        cells: list[Cell] = [product.line, product.name] if view.has_named_lines else [product.name]
        cells.append(view.units(evaluation.ideal_lots.item(row)))
        cells += [view.units(evaluation.produced.item(row))] * has_made
        cells += map(_lot_cell, map(view.units, quantities), *flags)
        body.append(cells)
    renumbered = "Cycles are numbered anew from the last stop." * (evaluation.at > 0)
    yield Table(
        "Good units still to make", columns, body, sentences(renumbered, omitted), key_columns=len(keys)
    )


def _selection(view: View) -> tuple[list[int], int, str]:
    """The rows and the number of cycles to show, and what to say of the rest."""
    lines = sorted(view.evaluation.lines, key=lambda line: line.downtime <= 0)
    grouped = [row for line in lines for row in line.products]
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


def _lot_cell(lot: str, cut: bool, late: bool, no_run: bool) -> Cell:
    if not (cut or late):
        # Only a lot that was settled before a later stop lacks a run without being short.
        return "-" if no_run else lot
    words = ["skipped" if no_run else "cut"] * cut + ["late"] * (late and not (cut and no_run))
    return Toned(lot, "bad" if cut else "caution", ", ".join(words))
