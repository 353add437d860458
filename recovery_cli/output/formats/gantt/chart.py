"""Draws the Gantt chart of lines that each run alone."""

import textwrap
from collections.abc import Iterator
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from recovery_cli.core.wording import listed
from recovery_cli.output.charts import chart_bytes, chart_style
from recovery_cli.output.formats.gantt.drawing import (
    AMBER,
    FILLS,
    INK,
    LAST_STOP,
    MARKS,
    PURPLE,
    QUIET,
    STYLES,
    WIDTH,
    Point,
    boxes_of,
    draw_legend,
    draw_time_axis,
)
from recovery_cli.output.formats.gantt.labels import TEXT_SIZE, inches, short, text_of
from recovery_cli.output.formats.gantt.scene import MOST_LINES, Scene, lines_to_show
from recovery_cli.output.sections.view import View

_MOST_PRODUCTS_IN_LEGEND = 12

_BAND = 1.05  # In inches.


def lot_chart(view: View, suffix: str) -> bytes:
    scene = Scene(view)
    with chart_style(lot_chart_names(view)):
        layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.07)
        figure = Figure(figsize=(WIDTH, 1.8 + _BAND * len(scene.lines)), layout=layout)
        _Chart(view, scene, figure).draw()
        return chart_bytes(figure, suffix)


def lot_chart_names(view: View) -> Iterator[str]:
    yield view.problem.name
    for line in lines_to_show(view):
        described, own = view.evaluation.lines[line], view.runs_on(line)
        yield from (described.name, *(view.problem.products[row].name for row in described.products))
        for job in set(view.evaluation.runs.job[own.start : own.stop].tolist()):
            yield from view.job_key(job)


class _Chart:
    def __init__(self, view: View, scene: Scene, figure: Figure) -> None:
        self._view, self._scene, self._figure = view, scene, figure
        self._axes: Axes = figure.add_subplot()
        self._fills = {row: FILLS[place % len(FILLS)] for place, row in enumerate(scene.bars)}

    def draw(self) -> None:
        scene = self._scene
        first, last = scene.axis.before(scene.first), scene.axis.after(scene.last)
        margin = (last - first) / 100 or self._view.hour
        self._axes.set(xlim=(first - margin, last + margin), ylim=(len(scene.lines), 0))
        self._draw_shapes()
        self._draw_line_names()
        draw_time_axis(self._axes, scene.axis, (scene.first, scene.last), self._view.origin)
        self._draw_title()
        self._draw_legend()
        # What fits into a bar takes the finished layout to know.
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")
        self._draw_labels()

    def _draw_shapes(self) -> None:
        axes, scene = self._axes, self._scene
        for fill in dict.fromkeys(self._fills.values()):
            bars = (box for row, own in scene.bars.items() if self._fills[row] == fill for box in own)
            axes.add_collection(boxes_of(bars, {"facecolor": fill, "edgecolor": QUIET}), autolim=False)
        for kind, boxes in scene.boxes.items():
            axes.add_collection(boxes_of(boxes, STYLES[kind]), autolim=False)
        axes.add_collection(LineCollection(scene.slips, colors=AMBER, linewidths=0.9), autolim=False)
        for kind, points in scene.marks.items():
            axes.plot(*zip(*points, strict=True), linestyle="none", zorder=5, **MARKS[kind])
        if at := self._view.evaluation.at:
            axes.axvline(at, zorder=4, **LAST_STOP)
        for band in range(1, len(scene.lines)):
            axes.axhline(band, color="#d9dee4", linewidth=0.6)

    def _draw_line_names(self) -> None:
        axes, scene, view = self._axes, self._scene, self._view
        bands = range(len(scene.lines))
        names = [textwrap.fill(short(view.evaluation.lines[line].name, 60), 16) for line in scene.lines]
        axes.set_yticks([band + 0.47 for band in bands], names, fontweight="bold", color=INK)
        if scene.has_ideal:
            rows = [band + sum(heights) / 2 for band in bands for heights in (scene.ideal, scene.actual)]
            plans = ("plan, times\nassumed" if view.is_assumed(line) else "plan" for line in scene.lines)
            ideals = ("ideal" * bool(view.evaluation.lines[line].products) for line in scene.lines)
            labels = [label for pair in zip(ideals, plans, strict=True) for label in pair]
            axes.set_yticks(rows, labels, minor=True, color=QUIET, fontsize=8)
            axes.tick_params(
                axis="y", which="major", pad=56 if any(map(view.is_assumed, scene.lines)) else 32
            )
        axes.tick_params(axis="y", which="both", length=0)
        axes.spines["left"].set_visible(False)

    def _draw_title(self) -> None:
        view, scene = self._view, self._scene
        parts = []
        if len(view.evaluation.lines) > MOST_LINES:
            which = "hit hardest" if view.lines_by_harm else "listed first"
            parts.append(f"the {len(scene.lines):,} of {len(view.evaluation.lines):,} lines {which}")
        if scene.cycles < view.problem.recovery_cycles:
            parts.append(f"the first {scene.cycles:,} of {view.problem.recovery_cycles:,} cycles")
        if scene.leaves_runs_out:
            parts.append("the first runs of each line")
        title = f"{short(view.problem.name, 60)}: {view.title}"
        self._figure.suptitle(title, x=0.01, ha="left", fontsize=12, fontweight="bold", color=INK)
        note = "Figures in bars are good units." + (f" Showing {' and '.join(parts)}." if parts else "")
        self._axes.set_title(note, loc="right", fontsize=8, color=QUIET)

    def _draw_legend(self) -> None:
        scene, products = self._scene, self._view.problem.products
        entries: list[tuple[Artist, str]] = []
        if len(scene.lines) < len(self._fills) <= _MOST_PRODUCTS_IN_LEGEND:
            for row, fill in self._fills.items():
                entries.append(
                    (Patch(facecolor=fill, edgecolor=QUIET, linewidth=0.6), short(products[row].name, 22))
                )
        entries += [
            (Patch(**STYLES[kind]), kind) for kind in STYLES if scene.boxes.get(kind) and kind not in MARKS
        ]
        entries += [
            (Line2D([], [], linestyle="none", **MARKS[kind]), kind) for kind in MARKS if kind in scene.marks
        ]
        if self._view.evaluation.at:
            entries.append((Line2D([], [], **LAST_STOP), "last stop"))
        if entries:
            draw_legend(self._figure, entries, "outside lower center")

    def _draw_labels(self) -> None:
        axes, scene = self._axes, self._scene
        (first, last), frame = axes.get_xlim(), axes.get_position()
        across = WIDTH * frame.width / (last - first)
        down = self._figure.get_figheight() * frame.height / len(scene.lines)
        for label in filter(None, (text_of(each, across, down) for each in scene.labels)):
            axes.add_artist(label)
        for (x, y), text in _clusters(scene.notes, across):
            axes.text(x + 0.06 / across, y, text, va="center", size=TEXT_SIZE, color=PURPLE, clip_on=True)


def _clusters(notes: list[tuple[Point, str]], across: float) -> Iterator[tuple[Point, str]]:
    """Names that would run into the next mark stand together after it. `across` is in inches a unit."""
    ordered, names = sorted(notes, key=lambda note: note[0][::-1]), []
    for ((x, y), name), ((next_x, next_y), _) in pairwise([*ordered, ((0.0, -1.0), "")]):
        names.append(name)
        text = listed(names, most=2)
        if next_y != y or x + (inches(text) + 0.12) / across <= next_x:
            yield (x, y), text
            names = []
