"""A comparison for the terminal: each solver's best plan, the paper's Table 7, and the true gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table
from recovery_cli.output.figures import decimals_for
from recovery_cli.output.sections.actions import things_to_do
from recovery_cli.output.sections.lots import lots_table
from recovery_cli.output.sections.view import BRIEF, EVERYTHING, Detail, View
from recovery_cli.output.studies import cells
from recovery_cli.output.studies.compare_gaps import gaps_table, summary_table
from recovery_cli.planning.result import Result
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.comparison import Comparison, SolverRuns, Unreadable, average_deviation_percent
from recovery_cli.studies.measures import whole_loss

Named = Sequence[tuple[str, Comparison]]


def compare_blocks(instances: Sequence[Comparison | Unreadable], *, everything: bool) -> Iterator[Block]:
    """One file leads with its plans. Several lead with a summary, and show plans only with `everything`."""
    solved = [each for each in instances if isinstance(each, Comparison)]
    if len(solved) > 1:
        yield summary_table(solved, unreadable=len(instances) - len(solved))
        yield from _average_deviation(solved)
        yield from _figures(solved)
        yield from (
            _plans(solved, EVERYTHING) if everything else [Paragraph("Add --all to see the plans.", "quiet")]
        )
    else:
        yield from _plans(solved, EVERYTHING if everything else BRIEF)
        yield from _figures(solved)
        yield from _average_deviation(solved)


def _plans(instances: Sequence[Comparison], detail: Detail) -> Iterator[Block]:
    for instance in instances:
        yield Paragraph(f"== {instance.problem.file}", "strong")
        for name, runs in instance.solvers.items():
            yield from _best_plan(name, runs, detail)


def _figures(instances: Sequence[Comparison]) -> Iterator[Block]:
    named = zip(_short_names([each.problem.file for each in instances]), instances, strict=True)
    planned = [pair for pair in named if any(runs.planned for runs in pair[1].solvers.values())]
    for series in (False, True):
        if group := [pair for pair in planned if bool(pair[1].problem.later_times) == series]:
            figure = "total loss" if series else "profit"
            yield gaps_table(group, series)
            yield _runs(group, figure)
            yield from _deviations(group, figure)


def _short_names(files: Sequence[str]) -> list[str]:
    """Without their folder, if they all lie in the same one."""
    paths = [PurePath(file) for file in files]
    if len({path.parent for path in paths}) > 1:
        return list(files)
    return [path.name for path in paths]


def _average_deviation(instances: Sequence[Comparison]) -> Iterator[Paragraph]:
    if (average := average_deviation_percent(instances)) is not None:
        problems = counted(sum(each.deviation_percent is not None for each in instances), "problem")
        yield Paragraph(
            f"Average deviation of GA from PS over {problems}: {cells.number(average, 7)}%", "strong"
        )


def _best_plan(name: str, runs: SolverRuns, detail: Detail) -> Iterator[Block]:
    best, title = runs.best, SOLVERS[name].label.removeprefix("the ").capitalize()
    if best is None or best.evaluation is None:
        yield Paragraph(f"{title}: no plan.", "bad")
        return
    if not SOLVERS[name].proves:
        title += f", best of {counted(len(runs.outcomes), 'run')} (seed {best.solver.seed})"
    view = View(best, best.evaluation, detail)
    if best.problem.later_times:
        title += f", plan after the last stop: total loss {view.money(whole_loss(best))}"
    else:
        title += f": profit {view.money(best.evaluation.profit)}"
    # Lots alone would not tell a plan that moves or reorders its runs.
    for block in things_to_do(view) if SOLVERS[name].pulls_levers else lots_table(view):
        if isinstance(block, Table):
            yield replace(block, title=title)
        else:
            yield from (Paragraph(title, "strong"), block)


def _figure(run: Result | None) -> float | None:
    if run is None:
        return None
    return whole_loss(run) if run.problem.later_times else run.profit


def _amount(instance: Comparison, value: float | None) -> str:
    return cells.number(value, decimals_for(instance.least_loss or 0, least=2))


def _deviations(group: Named, figure: str) -> Iterator[Table]:
    rows = [
        [
            file,
            *(_amount(instance, _figure(instance.solvers[name].best)) for name in ("ga", "ps")),
            cells.number(instance.deviation_percent, 6),
        ]
        for file, instance in group
        if {"ga", "ps"} <= set(instance.solvers)
    ]
    if rows:
        columns = [Column("file", "prose"), *map(Column, (f"GA {figure}", f"PS {figure}", "deviation %"))]
        note = "Deviation is 100 x |GA - PS| / PS on the best runs."
        yield Table(f"The paper's two searches by {figure}", columns, rows, note)


def _runs(group: Named, figure: str) -> Table:
    rows: list[list[Cell]] = []
    for file, instance in group:
        for name, runs in instance.solvers.items():
            amounts = (_figure(runs.best), runs.mean(_figure), _figure(runs.worst))
            figures = (_amount(instance, amount) for amount in amounts)
            rows.append([file, name, *figures, cells.number(runs.seconds, 3)])
    columns = [
        Column("file", "prose"),
        Column("solver", "label"),
        *map(Column, ("best", "mean", "worst", "seconds")),
    ]
    return Table(f"Every solver's runs by {figure}", columns, rows, "Seconds are per run.", key_columns=2)
