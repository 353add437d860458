"""A sensitivity study for the terminal: the paper's Table 8, with the loss beside the profit."""

import shlex
from collections.abc import Iterator

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Bullets, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.figures import decimals_for, money
from recovery_cli.output.studies import cells
from recovery_cli.studies.sensitivity import Grid, Point, Sensitivity, Value
from recovery_cli.studies.sweep import is_cycle_count, is_zero, sweep

_NO_PLAN = {"invalid": "invalid", "infeasible": "no plan", "unsolved": "unsolved"}


def sensitivity_blocks(study: Sensitivity, grid: Grid) -> Iterator[Block]:
    """The paragraphs and tables that `sensitivity` prints."""
    decimals = decimals_for(study.base.loss or 0, least=2)
    yield _headline(study, decimals)
    reasons: dict[str | None, int] = {}
    rows: list[list[Cell]] = []
    for key, change, point in study.rows(grid):
        label = cells.change(change)
        if is_cycle_count(key) and point.recovery_cycles is not None and not isinstance(change, Value):
            label += f" ({point.recovery_cycles})"
        if point.profit is None:
            number = reasons.setdefault(point.message, len(reasons) + 1)
            verdict = Toned(f"{_NO_PLAN[point.status]} [{number}]", "caution")
            rows.append([key, label, verdict, *[cells.MISSING] * 3])
        else:
            rows.append([key, label + "*" * point.timed_out, *_figures(point, decimals)])
    series = bool(study.problem.later_times)
    columns = [
        Column("parameter", "prose"),
        Column("change"),
        Column("last plan's profit" if series else "profit"),
        Column("profit change %"),
        Column("total loss" if series else "loss"),
        Column("loss change %"),
    ]
    note = "Each loss is measured from the ideal plan with the same changed figure."
    if any(point.timed_out and point.profit is not None for _, _, point in study.rows(grid)):
        note += "\n* Stopped by the time limit, so a better plan may exist."
    if any(point.status == "feasible" and not point.timed_out for _, _, point in study.rows(grid)):
        note += "\nSome plans are not proven best, so a small change may be the solver's doing."
    yield Table(f"One figure changed at a time, in {study.problem.currency}", columns, rows, note, 2)
    if reasons:
        yield Bullets("Points without a plan", [f"[{number}] {why}" for why, number in reasons.items()])
    yield from _advice(study, grid)


def _headline(study: Sensitivity, decimals: int) -> Paragraph:
    problem, base = study.problem, study.base
    if base.profit is None or base.loss is None:
        return Paragraph(f"{problem.name} has no plan as it stands: {base.message}", "bad")
    profit, loss = (money(amount, problem.currency, decimals) for amount in (base.profit, base.loss))
    if problem.later_times:
        stops = counted(1 + len(problem.later_times), "stop")
        figures = f"loses {loss} over {stops}, and its last plan earns {profit}"
    else:
        figures = f"earns {profit}, a loss of {loss} against its ideal plan"
    late = ", stopped by the time limit" if base.timed_out else ""
    return Paragraph(f"As it stands, {problem.name} {figures} (solver: {study.solver}{late}).", "strong")


def _figures(point: Point, decimals: int) -> list[str]:
    return [
        cells.number(point.profit, decimals),
        cells.significant(point.profit_change_percent, signed=True),
        cells.number(point.loss, decimals),
        cells.significant(point.loss_change_percent, signed=True),
    ]


def _advice(study: Sensitivity, grid: Grid) -> Iterator[Paragraph]:
    """Rows that are all invalid, or all the same problem, teach nothing. So say what would do."""
    for key in grid:
        if not (changes := [change for change in grid[key] if not isinstance(change, Value)]):
            continue
        if is_zero(study.problem, key):
            options = f"--parameter {shlex.quote(key)} --values LIST"
            yield Paragraph(f"{key} is 0, which no percentage changes. To vary it, use\n{options}")
        elif all(study.points[key, change].status == "invalid" for change in changes):
            steps = sweep(study.problem, key, changes)
            # Ends that were asked for are valid problems, and it was the solver that refused them.
            if ends := [end for end in (steps[0], steps[-1]) if end and end not in changes]:
                listed = ",".join(f"{end:g}" for end in ends)
                options = f"--parameter {shlex.quote(key)} --changes={listed}"
                yield Paragraph(f"To see {key} over the changes that are valid, use\n{options}")
