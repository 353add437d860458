"""A comparison for the terminal: each solver's best plan, then the paper's Table 7 and the true gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table
from recovery_cli.output.figures import decimals_for
from recovery_cli.output.research import cells
from recovery_cli.output.sections.lots import lots_table
from recovery_cli.output.sections.view import Detail, View
from recovery_cli.planning.result import Result
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.compare import Comparison, Runs, Unreadable, average_deviation_percent
from recovery_cli.studies.measures import whole_loss

Numbered = Sequence[tuple[int, Comparison]]


def compare_blocks(instances: Sequence[Comparison | Unreadable], detail: Detail) -> Iterator[Block]:
    numbered = [(number, each) for number, each in enumerate(instances, 1) if isinstance(each, Comparison)]
    for number, instance in numbered:
        yield Paragraph(f"== {number}: {instance.problem.file}", "strong")
        for name, runs in instance.solvers.items():
            yield from _best_plan(name, runs, detail)
    planned = [pair for pair in numbered if any(runs.planned for runs in pair[1].solvers.values())]
    for series in (False, True):
        if group := [pair for pair in planned if bool(pair[1].problem.later_stops) == series]:
            yield from _deviations(group, series)
            yield _gaps(group, series)
    if (average := average_deviation_percent(instances)) is not None:
        count = sum(instance.deviation_percent is not None for _, instance in numbered)
        figure = cells.number(average, 7)
        yield Paragraph(
            f"Average deviation of GA from PS over {counted(count, 'problem')}: {figure}%", "strong"
        )


def _best_plan(name: str, runs: Runs, detail: Detail) -> Iterator[Block]:
    best, title = runs.best, SOLVERS[name].label.removeprefix("the ").capitalize()
    if best is None or best.evaluation is None:
        yield Paragraph(f"{title}: no plan.", "bad")
        return
    if not SOLVERS[name].proves:
        title += f", best of {counted(len(runs.outcomes), 'run')} (seed {best.solver.seed})"
    view = View(best, best.evaluation, detail)
    if best.problem.later_stops:
        title += f", plan after the last stop: total loss {view.money(whole_loss(best))}"
    else:
        title += f": profit {view.money(best.evaluation.profit)}"
    for block in lots_table(view):
        if isinstance(block, Table):
            yield replace(block, title=title)
        else:
            yield from (Paragraph(title, "strong"), block)


def _figure(run: Result | None) -> float | None:
    if run is None:
        return None
    return whole_loss(run) if run.problem.later_stops else run.profit


def _amount(instance: Comparison, value: float | None) -> str:
    return cells.number(value, decimals_for(instance.least_loss or 0, least=2))


def _gap(percent: float | None) -> str:
    """Four decimals of a gap of thousands would only split the table."""
    return cells.number(percent, min(4, decimals_for(percent or 0.1, 4)))


def _deviations(group: Numbered, series: bool) -> Iterator[Table]:
    if not {"ga", "ps"} <= set(group[0][1].solvers):
        return
    rows = []
    for number, instance in group:
        pair = instance.solvers["ga"], instance.solvers["ps"]
        rows.append(
            [
                str(number),
                *(_amount(instance, _figure(runs.best)) for runs in pair),
                cells.number(instance.deviation_percent, 6),
                *(cells.number(runs.seconds, 3) for runs in pair),
            ]
        )
    figure = "total loss" if series else "profit"
    headings = ("file", f"GA {figure}", f"PS {figure}", "deviation %", "GA seconds", "PS seconds")
    note = "Deviation is 100 x |GA - PS| / PS on the best runs. Seconds are per run."
    yield Table(f"The two searches by {figure}", [Column(heading) for heading in headings], rows, note)


def _gaps(group: Numbered, series: bool) -> Table:
    rows: list[list[Cell]] = []
    marks = set()
    for number, instance in group:
        for name, runs in instance.solvers.items():
            best, worst = runs.best, runs.worst
            limit = "<=" if not series and not instance.proven else ""
            marks |= {"*" * runs.timed_out, limit}
            amounts = (_figure(best), runs.mean(_figure), _figure(worst))
            gaps = (instance.gap_percent(best), instance.gap_percent(worst))
            rows.append(
                [
                    str(number),
                    name + "*" * runs.timed_out,
                    *(_amount(instance, amount) for amount in amounts),
                    *(limit * bool(gap) + _gap(gap) for gap in gaps),
                    cells.number(runs.seconds, 3),
                ]
            )
    notes = [
        "A gap is the extra total loss, as a share of the exact solver's. It can be negative, because no "
        "plan knows of the next stop."
        if series
        else "A gap is the profit missed, as a share of the optimum's loss.",
        "<= marks a gap measured from a bound, because no optimum was proven." * ("<=" in marks),
        "* Stopped by the time limit." * ("*" in marks),
    ]
    headings = ("best", "mean", "worst", "best gap %", "worst gap %", "seconds")
    columns = [Column("file"), Column("solver", "label"), *map(Column, headings)]
    title = f"Every solver's runs by {'total loss' if series else 'profit'}"
    return Table(title, columns, rows, "\n".join(filter(None, notes)), key_columns=2)
