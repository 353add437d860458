"""Draws the Gantt chart."""

import textwrap
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.textpath import text_to_path
from rich.cells import cell_len

from recovery_cli.core.wording import listed
from recovery_cli.output.charts import chart_bytes, chart_style
from recovery_cli.output.formats.gantt.scene import MOST_LINES, Box, Label, Point, Scene, lines_to_show, short
from recovery_cli.output.sections.view import View

_MOST_PRODUCTS_IN_LEGEND = 12
_TEXT_SIZE = 7

# Sizes in inches.
_WIDTH, _BAND = 11.0, 1.05
_TEXT_LINE, _PADDING = 0.11, 0.02

_INK, _QUIET, _RED, _AMBER = "#1f2933", "#66717e", "#b3261e", "#d97706"
_GREEN, _PURPLE = "#1b7a3d", "#7b2cbf"
_FILLS = (
    "#a9cbe8",
    "#b9dfb0",
    "#d5c3ea",
    "#f5e3a1",
    "#a6ded9",
    "#f3c4dc",
    "#dcc7ae",
    "#c3c9f5",
    "#dbe79c",
    "#fbcfa8",
    "#9fbfb0",
    "#d4d4d4",
)
_STYLES: dict[str, dict[str, Any]] = {
    "stop": {"facecolor": _RED, "edgecolor": _RED, "zorder": 3},
    "setup": {"facecolor": "#4a5561", "edgecolor": "none"},
    "made already": {"facecolor": "white", "edgecolor": _QUIET, "linestyle": ":"},
    "extra shift": {"facecolor": "#cdeed6", "edgecolor": _GREEN, "zorder": 1},
    "closed": {"facecolor": "#eceff2", "edgecolor": "#b6bec7", "hatch": "xxx", "linewidth": 0, "zorder": 1},
    "moved here": {"facecolor": "none", "edgecolor": "#1348b8", "linewidth": 2, "zorder": 3},
    "cut short": {"facecolor": "none", "edgecolor": _RED, "hatch": "////", "zorder": 3},
    "late": {"facecolor": _AMBER, "edgecolor": "none"},
}
_MARKS: dict[str, dict[str, Any]] = {
    "cut short": {"marker": "v", "color": _RED, "markersize": 5},
    "skipped": {"marker": "X", "color": _RED, "markersize": 6},
    "out of stock": {"marker": "D", "color": _PURPLE, "markersize": 4},
    "back on schedule": {"marker": "^", "color": _GREEN},
}
_GROUNDS: dict[str, dict[str, Any]] = {
    "fill": {},
    "stop": {"color": "white", "fontweight": "bold"},
    "hatching": {"bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.6}},
    "shift": {"color": _GREEN},
}
_LAST_STOP: dict[str, Any] = {"color": _INK, "linestyle": "--", "linewidth": 0.8}


def gantt(view: View, suffix: str) -> bytes:
    scene = Scene(view)
    with chart_style(chart_names(view)):
        layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.07)
        figure = Figure(figsize=(_WIDTH, 1.8 + _BAND * len(scene.lines)), layout=layout)
        _Chart(view, scene, figure).draw()
        return chart_bytes(figure, suffix)


def chart_names(view: View) -> Iterator[str]:
    """The user's texts that the chart may show."""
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
        self._fills = {row: _FILLS[place % len(_FILLS)] for place, row in enumerate(scene.bars)}

    def draw(self) -> None:
        scene = self._scene
        first, last = scene.axis.before(scene.first), scene.axis.after(scene.last)
        margin = (last - first) / 100 or self._view.hour
        self._axes.set(xlim=(first - margin, last + margin), ylim=(len(scene.lines), 0))
        self._draw_shapes()
        self._draw_line_names()
        self._draw_time_axis()
        self._draw_title()
        self._draw_legend()
        # What fits into a bar takes the finished layout to know.
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")
        self._draw_labels()

    def _draw_boxes(self, boxes: Iterable[Box], style: dict[str, Any]) -> None:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for (x0, x1), (y0, y1) in boxes]
        self._axes.add_collection(
            PolyCollection(corners, **{"linewidth": 0.6, "zorder": 2, **style}), autolim=False
        )

    def _draw_shapes(self) -> None:
        axes, scene = self._axes, self._scene
        for fill in dict.fromkeys(self._fills.values()):
            bars = (box for row, own in scene.bars.items() if self._fills[row] == fill for box in own)
            self._draw_boxes(bars, {"facecolor": fill, "edgecolor": _QUIET})
        for kind, boxes in scene.boxes.items():
            self._draw_boxes(boxes, _STYLES[kind])
        axes.add_collection(LineCollection(scene.slips, colors=_AMBER, linewidths=0.9), autolim=False)
        for kind, points in scene.marks.items():
            axes.plot(*zip(*points, strict=True), linestyle="none", zorder=5, **_MARKS[kind])
        if at := self._view.evaluation.at:
            axes.axvline(at, zorder=4, **_LAST_STOP)
        for band in range(1, len(scene.lines)):
            axes.axhline(band, color="#d9dee4", linewidth=0.6)

    def _draw_line_names(self) -> None:
        axes, scene, view = self._axes, self._scene, self._view
        bands = range(len(scene.lines))
        names = [textwrap.fill(short(view.evaluation.lines[line].name, 60), 16) for line in scene.lines]
        axes.set_yticks([band + 0.47 for band in bands], names, fontweight="bold", color=_INK)
        if scene.has_ideal:
            rows = [band + sum(heights) / 2 for band in bands for heights in (scene.ideal, scene.actual)]
            plans = ("plan, times\nassumed" if view.is_assumed(line) else "plan" for line in scene.lines)
            ideals = ("ideal" * bool(view.evaluation.lines[line].products) for line in scene.lines)
            labels = [label for pair in zip(ideals, plans, strict=True) for label in pair]
            axes.set_yticks(rows, labels, minor=True, color=_QUIET, fontsize=8)
            axes.tick_params(
                axis="y", which="major", pad=56 if any(map(view.is_assumed, scene.lines)) else 32
            )
        axes.tick_params(axis="y", which="both", length=0)
        axes.spines["left"].set_visible(False)

    def _draw_time_axis(self) -> None:
        axes, scene = self._axes, self._scene
        ticks, title = scene.axis.ticks(scene.first, scene.last, self._view.origin)
        axes.set_xticks(list(ticks), list(ticks.values()), fontsize=8)
        axes.set_xlabel(title, color=_QUIET, fontsize=8)
        axes.grid(axis="x", color="#e8ebef", linewidth=0.6)
        axes.set_axisbelow(True)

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
        self._figure.suptitle(title, x=0.01, ha="left", fontsize=12, fontweight="bold", color=_INK)
        note = "Figures in bars are good units." + (f" Showing {' and '.join(parts)}." if parts else "")
        self._axes.set_title(note, loc="right", fontsize=8, color=_QUIET)

    def _draw_legend(self) -> None:
        scene, products = self._scene, self._view.problem.products
        entries: list[tuple[Artist, str]] = []
        if len(scene.lines) < len(self._fills) <= _MOST_PRODUCTS_IN_LEGEND:
            for row, fill in self._fills.items():
                entries.append(
                    (Patch(facecolor=fill, edgecolor=_QUIET, linewidth=0.6), short(products[row].name, 22))
                )
        entries += [
            (Patch(**_STYLES[kind]), kind) for kind in _STYLES if scene.boxes.get(kind) and kind not in _MARKS
        ]
        entries += [
            (Line2D([], [], linestyle="none", **_MARKS[kind]), kind) for kind in _MARKS if kind in scene.marks
        ]
        if self._view.evaluation.at:
            entries.append((Line2D([], [], **_LAST_STOP), "last stop"))
        if entries:
            handles, names = zip(*entries, strict=True)
            columns = len(entries) if sum(len(name) + 8 for name in names) < 175 else 6
            blanks = [" "] * len(names)
            legend = self._figure.legend(
                handles, blanks, loc="outside lower center", ncols=columns, fontsize=8, columnspacing=1.4
            )
            # Given the names at once, Matplotlib may drop one that starts with an underscore.
            for text, name in zip(legend.get_texts(), names, strict=True):
                text.set_text(name)

    def _draw_labels(self) -> None:
        axes, scene = self._axes, self._scene
        (first, last), frame = axes.get_xlim(), axes.get_position()
        across = _WIDTH * frame.width / (last - first)
        down = self._figure.get_figheight() * frame.height / len(scene.lines)
        for label in scene.labels:
            (left, right), (top, bottom) = label.box
            text, turned = _fitting(label, (right - left) * across, (bottom - top) * down)
            style = {
                "ha": "center",
                "va": "center",
                "size": _TEXT_SIZE,
                "zorder": 4,
                **_GROUNDS[label.ground],
            }
            if text:
                axes.text((left + right) / 2, (top + bottom) / 2, text, rotation=90 * turned, **style)
        for (x, y), text in _clusters(scene.notes, across):
            axes.text(x + 0.06 / across, y, text, va="center", size=_TEXT_SIZE, color=_PURPLE, clip_on=True)


def _clusters(notes: list[tuple[Point, str]], across: float) -> Iterator[tuple[Point, str]]:
    """Names that would run into the next mark stand together after it. `across` is in inches a unit."""
    ordered, names = sorted(notes, key=lambda note: note[0][::-1]), []
    for ((x, y), name), ((next_x, next_y), _) in pairwise([*ordered, ((0.0, -1.0), "")]):
        names.append(name)
        text = listed(names, most=2)
        if next_y != y or x + (_inches(text) + 0.12) / across <= next_x:
            yield (x, y), text
            names = []


def _fitting(label: Label, width: float, height: float) -> tuple[str, bool]:
    """The text for a box of these inches, and whether it stands on its side."""
    if width < _TEXT_LINE:
        return "", False
    for text, turned in _wordings(label):
        along, beside = (height, width) if turned else (width, height)
        lines = text.split("\n")
        if len(lines) * _TEXT_LINE <= beside and all(_inches(line) + _PADDING <= along for line in lines):
            return text, turned
    return "", False


def _wordings(label: Label) -> Iterator[tuple[str, bool]]:
    """From the best to the least."""
    yield from ((text, False) for text in label.texts)
    for name in label.names:
        for text in (name, textwrap.fill(name, len(name) * 2 // 3 + 1, break_long_words=False)):
            yield from ((text, False), (text, True))


def _inches(text: str) -> float:
    return sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    """In inches. A viewer may bring its own font for a wide character."""
    if cell_len(character) != 1:
        return cell_len(character) * _TEXT_SIZE / 144
    glyph = "t" if character.isspace() else character
    width: float = text_to_path.get_text_width_height_descent(
        glyph * 20, FontProperties(size=_TEXT_SIZE), False
    )[0]
    return width / 20 / 72
