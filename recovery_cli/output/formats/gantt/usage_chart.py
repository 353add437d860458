"""Draws the people at work against those available, and the material in store, over time."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from recovery_cli.model.placing.usage import Movement, Staffed
from recovery_cli.output.charts import chart_bytes, chart_style
from recovery_cli.output.figures import quantity
from recovery_cli.output.formats.gantt.drawing import (
    FILLS,
    GREEN,
    INK,
    QUIET,
    RED,
    STYLES,
    WIDTH,
    draw_legend,
    draw_time_axis,
)
from recovery_cli.output.formats.gantt.labels import TEXT_SIZE, inches, short
from recovery_cli.output.formats.gantt.time_axis import TimeAxis
from recovery_cli.output.sections.view import View
from recovery_cli.output.sections.waits import runs_held_up

_MOST_PANELS = 8
_PANEL = 1.15  # In inches.
_BUSY, _STORE = FILLS[0], FILLS[3]


def usage_chart(view: View, suffix: str) -> bytes | None:
    """None where the plan takes no people and no material."""
    evaluation, shop = view.evaluation, view.evaluation.shop
    if shop is None or not len(evaluation.runs):
        return None
    used = [("crew", name) for name, own in shop.people.items() if any(each.busy for each in own)]
    used += [
        ("material", name)
        for name, own in shop.materials.items()
        if any(each.run is not None for each in own)
    ]
    if not used:
        return None
    held_up = runs_held_up(view)
    shown = sorted(sorted(used, key=lambda each: -held_up[each])[:_MOST_PANELS], key=used.index)
    axis = TimeAxis(view.problem.clock, dict(shop.extra_time))
    times = evaluation.at, float(evaluation.runs.end.max())
    first, last = axis.before(times[0]), max(axis.after(times[1]), axis.before(times[0]) + view.hour)
    deliveries = (each.delivery or "" for own in shop.materials.values() for each in own)
    with chart_style([*(name for _, name in shown), *deliveries]):
        layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.07)
        figure = Figure(figsize=(WIDTH, 1.2 + _PANEL * len(shown)), layout=layout)
        panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
        for axes, (kind, name) in zip(panels, shown, strict=True):
            what = "people" if kind == "crew" else "in store"
            axes.set_title(f"{short(name, 60)}: {what}", loc="left", fontsize=9, fontweight="bold", color=INK)
            for at in axis.gaps:
                axes.axvspan(
                    axis.before(at), axis.after(at), color=STYLES["extra shift"]["facecolor"], linewidth=0
                )
            if kind == "crew":
                _draw_people(axes, shop.people[name])
            else:
                _draw_store(axes, shop.materials[name], first, last)
            draw_time_axis(axes, axis, times, view.origin)
            axes.set_xlim(first, last)
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: quantity(value)))
            axes.tick_params(labelsize=8)
            axes.label_outer()
        if len(shown) < len(used):
            note = f"Showing the {len(shown)} of {len(used):,} that hold up the most runs."
            panels[0].set_title(note, loc="right", fontsize=8, color=QUIET)
        _draw_legend(figure, {kind for kind, _ in shown}, has_shifts=bool(axis.gaps))
        return chart_bytes(figure, suffix)


def _draw_people(axes: Axes, stretches: Sequence[Staffed]) -> None:
    edges = [stretches[0].start.open_time, *(each.end.open_time for each in stretches)]
    available = [math.nan if each.available is None else each.available for each in stretches]
    axes.stairs([each.busy for each in stretches], edges, fill=True, color=_BUSY, zorder=2)
    axes.stairs(available, edges, baseline=None, zorder=3, color=INK, linewidth=1.1)
    axes.set_ylim(0, 1.15 * max(max(each.busy, each.available or 0.0) for each in stretches))


def _draw_store(axes: Axes, movements: Sequence[Movement], first: float, last: float) -> None:
    within = [each for each in movements if each.when.open_time <= last]
    edges, levels = [*(each.when.open_time for each in within), last], [each.in_store for each in within]
    axes.stairs(levels, edges, fill=True, color=_STORE, zorder=2)
    axes.stairs([min(level, 0.0) for level in levels], edges, fill=True, color=RED, zorder=2)
    axes.stairs(levels, edges, baseline=None, color=QUIET, linewidth=0.7, zorder=3)
    axes.set_ylim(1.1 * min(0.0, *levels), 1.3 * max(levels) if max(levels) > 0 else 1.0)
    free = first
    for each in (each for each in within[1:] if each.run is None):
        at, name = each.when.open_time, short(each.delivery or "", 16)
        axes.plot(at, each.in_store, marker="^", color=GREEN, markersize=4, zorder=4)
        ends = at + (inches(name) + 0.15) * (last - first) / (WIDTH - 1)
        if name and free <= at and ends <= last:
            axes.annotate(
                name, (at, each.in_store), (3, 3), textcoords="offset points", size=TEXT_SIZE, color=GREEN
            )
            free = ends


def _draw_legend(figure: Figure, kinds: set[str], *, has_shifts: bool) -> None:
    people = [(Patch(color=_BUSY), "busy"), (Line2D([], [], color=INK), "available")]
    store = [
        (Patch(color=_STORE), "in store"),
        (Line2D([], [], marker="^", color=GREEN, linestyle="none"), "delivery"),
    ]
    shifts = [
        (
            Patch(color=STYLES["extra shift"]["facecolor"]),
            "extra shift" + ", which brings its own people" * ("crew" in kinds),
        )
    ]
    entries = people * ("crew" in kinds) + store * ("material" in kinds) + shifts * has_shifts
    draw_legend(figure, entries, "outside lower center")
