"""The gaps of a comparison: for each file and solver, and summed up over the files."""

import math
from collections.abc import Sequence

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Cell, Column, Table
from recovery_cli.output.figures import decimals_for
from recovery_cli.output.studies import cells
from recovery_cli.studies.comparison import GAP_DECIMALS, STOP_GAP_DECIMALS, Basis, Comparison, mean_of

_MARKS: dict[Basis | None, str] = {"bound": "<=", "best_found": ">="}
_MEANINGS = {
    "<=": "<= marks a gap from a bound, where no optimum was proven this finely.",
    ">=": ">= marks a gap from the best plan found, which is not proven best.",
    "*": "* Stopped by the time limit.",
}


def gaps_table(group: Sequence[tuple[str, Comparison]], series: bool) -> Table:
    """`group` holds each problem with its name. All of them have later stops, or none has."""
    rows: list[list[Cell]] = []
    marks = set()
    for file, instance in group:
        for name, runs in instance.solvers.items():
            mark, ends = _MARKS.get(instance.basis, ""), (runs.best, runs.worst)
            marks |= {"*" * runs.timed_out, mark}
            gaps = [_gap(instance.gap_percent(run), GAP_DECIMALS, mark) for run in ends]
            if not series:
                gaps += [_gap(instance.stop_gap_percent(run), STOP_GAP_DECIMALS, mark) for run in ends]
            rows.append([file, name + "*" * runs.timed_out, *gaps])
    headings = ["best gap %", "worst gap %", *["best stop gap %", "worst stop gap %"] * (not series)]
    explanation = (
        "A gap is the extra total loss, as a share of the default solver's. It can be negative, because no "
        "plan knows of the next stop."
        if series
        else "A gap is the profit missed, as a share of the optimum's loss. A stop gap is the same amount as "
        "a share of what the stop costs."
    )
    if any(instance.scale != instance.least_loss for _, instance in group):
        explanation += (
            " Where the best plan gains more on the listed plan than it loses, a gap is a share of that gain."
        )
    note = "\n".join([explanation, *(text for mark, text in _MEANINGS.items() if mark in marks)])
    columns = [Column("file", "prose"), Column("solver", "label"), *map(Column, headings)]
    return Table("Gaps with later stops" if series else "Gaps", columns, rows, note, key_columns=2)


def summary_table(instances: Sequence[Comparison], unreadable: int) -> Table:
    names = dict.fromkeys(name for instance in instances for name in instance.solvers)
    rows = [_summary_row(name, [each for each in instances if name in each.solvers]) for name in names]
    headings = (
        "files planned",
        "with no gap",
        "mean gap %",
        "worst gap %",
        "mean stop gap %",
        "worst stop gap %",
    )
    notes = ["Gaps are over all runs; a file has no gap if none of its runs has one."]
    if unproven := sum(instance.basis not in ("optimum", None) for instance in instances):
        notes.append(f"No optimum is proven for {counted(unproven, 'file')}, whose gaps are only limits.")
    if unreadable:
        notes.append(f"{counted(unreadable, 'more file')} could not be read.")
    columns = [Column("solver", "label"), *map(Column, (*headings, "seconds a run"))]
    return Table(f"Summary of {counted(len(instances), 'problem')}", columns, rows, "\n".join(notes))


def _summary_row(name: str, instances: Sequence[Comparison]) -> list[Cell]:
    planned = [(each, runs) for each in instances if (runs := each.solvers[name]).planned]
    worst = [each.gap_percent(runs.worst) for each, runs in planned]
    row: list[Cell] = [
        name,
        f"{len(planned):,} of {len(instances):,}",
        f"{sum(gap is not None and round(gap, GAP_DECIMALS) <= 0 for gap in worst):,}",
    ]
    for measure, decimals in (
        (Comparison.gap_percent, GAP_DECIMALS),
        (Comparison.stop_gap_percent, STOP_GAP_DECIMALS),
    ):
        gaps = [
            gap for each, runs in planned for run in runs.planned if (gap := measure(each, run)) is not None
        ]
        row += [_gap(mean_of(gaps), decimals), _gap(max(gaps, default=None), decimals)]
    return [*row, cells.number(mean_of(runs.seconds for _, runs in planned), 3)]


def _gap(percent: float | None, decimals: int, mark: str = "") -> str:
    if percent is None:
        return cells.MISSING
    # Four decimals of a gap of thousands would only split the table.
    decimals = min(decimals, decimals_for(percent or 0.1, 4))
    if mark:
        # A limit is rounded the way that keeps it true.
        percent = (math.ceil if mark == "<=" else math.floor)(percent * 10**decimals) / 10**decimals
    return mark + cells.number(percent, decimals)
