"""How near the optimum each search is after so many evaluations."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from recovery_cli.output.studies.panels import Chart, leave_blank, panels
from recovery_cli.planning.result import Result
from recovery_cli.solvers.registry import SOLVERS
from recovery_cli.studies.comparison import Comparison
from recovery_cli.studies.measures import negligible, percent_of

_MOST_PANELS = 24
_FLOOR_PERCENT = 1e-4
"""A logarithmic axis has no 0, so smaller gaps are drawn here."""
_SEARCHES: dict[str, tuple[str, Any, str]] = {
    "ga": ("Genetic algorithm, with its finish", "-", "o"),
    "ps": ("Pattern search", "--", "s"),
    "search": ("Search over runs", ":", "^"),
}
_AGAINST = {
    "optimum": "the optimum",
    "bound": "the proven bound",
    "best_found": "the best plan found",
    "series": "the run's final plan",
}


def convergence_chart(instances: Sequence[Comparison]) -> Chart:
    """A chart, still to be drawn, with a panel for each of the first problems."""
    return Chart(partial(_draw, instances), [instance.problem.name for instance in instances[:_MOST_PANELS]])


def _draw(instances: Sequence[Comparison]) -> Figure:
    shown = instances[:_MOST_PANELS]
    part = f": the first {len(shown)} of {len(instances):,} problems" if len(shown) < len(instances) else ""
    titles = [each.problem.name + " (last stop)" * bool(each.problem.later_times) for each in shown]
    figure, axes = panels(f"Convergence of the searches{part}", titles)
    for panel, instance in zip(axes, shown, strict=True):
        _draw_instance(panel, instance)
    handles = [
        Line2D([], [], color="black", linestyle=style, marker=marker, markerfacecolor="white", label=label)
        for name, (label, style, marker) in _searches().items()
        if any(name in instance.solvers for instance in shown)
    ]
    if any(len(runs.planned) > 1 for instance in shown for runs in instance.solvers.values()):
        handles.append(Line2D([], [], color="0.65", linewidth=0.8, label="Other seeds"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, fontsize=8, handlelength=3)
    return figure


def _searches() -> dict[str, tuple[str, Any, str]]:
    """The label, line style and marker of each solver that has progress to draw."""
    return {
        name: _SEARCHES.get(name, (solver.label, "-.", "D"))
        for name, solver in SOLVERS.items()
        if not solver.proves
    }


def _draw_instance(panel: Axes, instance: Comparison) -> None:
    searches = _searches()
    for name, runs in instance.solvers.items():
        best = runs.best
        for run in runs.planned if name in searches else ():
            if not (curve := _curve(instance, run)):
                continue
            _, style, marker = searches[name]
            look: dict[str, Any] = {"color": "0.65", "linewidth": 0.8}
            if run is best:
                look = {"color": "black", "zorder": 3, "marker": marker, "markevery": [-1], "mfc": "white"}
            panel.step(*zip(*curve, strict=True), where="post", linestyle=style, **look)
    if not panel.lines:
        leave_blank(panel, "No progress was recorded")
        return
    whole = "its loss" if instance.scale == instance.least_loss else "the gain on the listed plan"
    against = _AGAINST[instance.basis or "best_found"]
    panel.set(
        xscale="log", yscale="log", xlabel="Plans evaluated", ylabel=f"Gap to {against}\n(% of {whole})"
    )
    low, high = panel.get_xlim()
    panel.set_xlim(min(low, high / 12), 1.1 * high)
    panel.set_ylim(_FLOOR_PERCENT / 2, max(1.0, 2 * panel.get_ylim()[1]))
    panel.xaxis.set_major_locator(LogLocator(numticks=6))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    panel.yaxis.set_major_formatter(FuncFormatter(_gap_label))
    panel.xaxis.set_minor_formatter(NullFormatter())
    panel.yaxis.set_minor_locator(NullLocator())


def _gap_label(value: float, _position: int) -> str:
    return f"≤ {_FLOOR_PERCENT:g}" if value < 1.01 * _FLOOR_PERCENT else f"{value:,.10g}"


def _curve(instance: Comparison, run: Result) -> list[tuple[int, float]]:
    evaluation = run.evaluation
    # In a series each run reaches the last stop in a state of its own, with an optimum of its own.
    least = run.loss if instance.problem.later_times else instance.least_loss
    if evaluation is None or least is None or not run.solver.convergence:
        return []
    end = run.solver.convergence[-1][0] if instance.problem.later_times else run.solver.evaluations
    curve, whole = [], least if instance.problem.later_times else instance.scale or least
    for evaluations, profit in (*run.solver.convergence, (end, evaluation.profit)):
        gap = percent_of(evaluation.ideal_profit - profit - least, whole, negligible(run))
        if gap is not None:
            curve.append((max(1, evaluations), max(_FLOOR_PERCENT, gap)))
    return curve
