"""The Gantt chart: each line's ideal schedule over its recovered one."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from rich.cells import cell_len

from recovery_cli.model.evaluation import LineRecovery
from recovery_cli.output.charts import chart_bytes, chart_style
from recovery_cli.output.figures import printable, quantity
from recovery_cli.output.run_columns import running_order
from recovery_cli.output.sections.view import View

_MOST_LINES = 8
_FEWEST_CYCLES = 4
_MOST_JOBS_A_LINE = 600
_MOST_PRODUCTS_IN_LEGEND = 12
_LONGEST_NAME = 28

# Sizes in inches. Within a line's band, heights run downwards from 0 to 1.
_WIDTH, _BAND = 10.0, 0.82
_CHARACTER = 0.066
_IDEAL, _RECOVERED = (0.06, 0.32), (0.46, 0.82)

_INK, _QUIET, _RED, _AMBER = "#1f2933", "#66717e", "#b3261e", "#d97706"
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
    "stop": {"facecolor": _RED, "edgecolor": _RED},
    "setup": {"facecolor": "#4a5561", "edgecolor": "none"},
    "made before the stop": {"facecolor": "white", "edgecolor": _QUIET, "linestyle": ":"},
    "cut lot": {"facecolor": "none", "edgecolor": _RED, "hatch": "////"},
    "late lot": {"facecolor": _AMBER, "edgecolor": "none"},
}
_MARKS: dict[str, dict[str, Any]] = {
    "cut lot": {"marker": "v", "color": _RED, "markersize": 5},
    "back on schedule": {"marker": "^", "color": "#1b7a3d"},
}
_LAST_STOP: dict[str, Any] = {"color": _INK, "linestyle": "--", "linewidth": 0.8}
_ON_RED: dict[str, Any] = {"color": "white", "fontweight": "bold"}
_ON_HATCHING: dict[str, Any] = {"bbox": {"facecolor": "white", "edgecolor": "none", "pad": 1}}


class _Label(NamedTuple):
    start: float
    end: float
    height: float
    texts: list[str]
    """The first that fits is drawn."""
    style: dict[str, Any]


def gantt(view: View, suffix: str) -> bytes:
    lines = _lines_to_show(view)
    with chart_style(chart_names(view)):
        layout = ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.07)
        figure = Figure(figsize=(_WIDTH, 2.0 + _BAND * len(lines)), layout=layout)
        _Chart(view, lines, figure).draw()
        return chart_bytes(figure, suffix)


def chart_names(view: View) -> Iterator[str]:
    yield from (view.problem.name, view.problem.currency)
    for line in _lines_to_show(view):
        yield from (line.name, *(view.problem.products[row].name for row in line.products))


def _lines_to_show(view: View) -> list[LineRecovery]:
    return view.worst_lines(_MOST_LINES) or list(view.evaluation.lines[:_MOST_LINES])


def _short(name: str, most: int = _LONGEST_NAME) -> str:
    name = printable(name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-(most // 2 - 1) :]}"


class _Chart:
    def __init__(self, view: View, lines: list[LineRecovery], figure: Figure) -> None:
        self._view, self._lines, self._figure = view, lines, figure
        self._axes: Axes = figure.add_subplot()
        rows = [row for line in lines for row in line.products]
        # Cycles long after the recovery would squeeze out the part that matters.
        wanted = max(_FEWEST_CYCLES, view.changed_cycles(rows) + 1)
        self._cycles = wanted if wanted + 1 < view.problem.recovery_cycles else view.problem.recovery_cycles
        self._shared = any(len(line.products) > 1 for line in lines)
        self._named_in_legend = self._shared and len(rows) <= _MOST_PRODUCTS_IN_LEGEND
        self._fills = {
            row: _FILLS[place % len(_FILLS)]
            for group in ([rows] if self._named_in_legend else [line.products for line in lines])
            for place, row in enumerate(sorted(group))
        }
        self._boxes: dict[str, list[list[tuple[float, float]]]] = defaultdict(list)
        self._slips: list[list[tuple[float, float]]] = []
        self._labels: list[_Label] = []
        self._marks: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def draw(self) -> None:
        for band, line in enumerate(self._lines):
            self._add_line(band, line)
        times = [x for boxes in self._boxes.values() for box in boxes for x, _ in box]
        first, last = min(times), max(times)
        margin = (last - first) / 100 or self._view.problem.clock.hour
        self._axes.set(xlim=(first - margin, last + margin), ylim=(len(self._lines), 0))
        self._draw_shapes()
        self._draw_line_names()
        self._draw_time_axis()
        self._draw_title()
        self._draw_legend()
        self._draw_labels()

    def _box(self, kind: str, start: float, end: float, band: int, heights: tuple[float, float]) -> None:
        top, bottom = band + heights[0], band + heights[1]
        if end > start or kind not in _STYLES:
            self._boxes[kind].append([(start, top), (end, top), (end, bottom), (start, bottom)])

    def _add_line(self, band: int, line: LineRecovery) -> None:
        evaluation, middle = self._view.evaluation, band + sum(_RECOVERED) / 2
        at, restart = evaluation.at, evaluation.at + line.downtime
        self._box("stop", at, restart, band, _RECOVERED)
        self._labels.append(_Label(at, restart, middle, [self._view.duration(line.downtime)], _ON_RED))
        for row, cycle in islice(running_order(line, self._cycles), _MOST_JOBS_A_LINE):
            self._add_job(band, row, cycle)
        first = line.products[0]
        if made := evaluation.produced.item(first):
            schedule = evaluation.schedule
            run = schedule.ideal_end.item(first, 0) - schedule.ideal_start.item(first, 0)
            began = at - run * made / evaluation.ideal_lots.item(first)
            self._box("made before the stop", began, at, band, _RECOVERED)
            self._labels.append(_Label(began, at, middle, [quantity(made)], {}))
        if line.back_on_schedule is not None:
            self._marks["back on schedule"].append((line.back_on_schedule, band + _RECOVERED[1] + 0.09))

    def _add_job(self, band: int, row: int, cycle: int) -> None:
        evaluation, product = self._view.evaluation, self._view.problem.products[row]
        schedule, fill = evaluation.schedule, self._fills[row]
        due_start, due_end = schedule.ideal_start.item(row, cycle), schedule.ideal_end.item(row, cycle)
        start, end = schedule.start.item(row, cycle), schedule.end.item(row, cycle)
        self._box("setup", due_start - product.setup_time, due_start, band, _IDEAL)
        self._box(fill, due_start, due_end, band, _IDEAL)
        self._box("setup", schedule.setup_start.item(row, cycle), start, band, _RECOVERED)
        self._box(fill, start, end, band, _RECOVERED)
        cut = evaluation.cut.item(row, cycle)
        if cut:
            self._box("cut lot", start, end, band, _RECOVERED)
            # A lot cut to almost nothing has no bar to hatch.
            self._marks["cut lot"].append(((start + end) / 2, band + _RECOVERED[0] - 0.05))
        if evaluation.late.item(row, cycle):
            self._box("late lot", start, end, band, (_RECOVERED[1] + 0.01, _RECOVERED[1] + 0.07))
            self._slips.append([(due_end, band + _IDEAL[1]), (end, band + _RECOVERED[0])])
        name = _short(product.name)
        ideal, units = (
            quantity(evaluation.ideal_lots.item(row)),
            quantity(evaluation.plan.lots.item(row, cycle)),
        )
        ideal_texts = [f"{name} {ideal}"] * (product.name != product.line)
        ideal_texts.append(name if self._shared and not self._named_in_legend else ideal)
        self._labels.append(_Label(due_start, due_end, band + sum(_IDEAL) / 2, ideal_texts, {}))
        self._labels.append(
            _Label(start, end, band + sum(_RECOVERED) / 2, [units], _ON_HATCHING if cut else {})
        )

    def _draw_shapes(self) -> None:
        axes = self._axes
        for kind, boxes in self._boxes.items():
            style = _STYLES.get(kind) or {"facecolor": kind, "edgecolor": _QUIET}
            layer = 3 if kind in ("cut lot", "stop") else 2
            axes.add_collection(PolyCollection(boxes, linewidths=0.6, zorder=layer, **style), autolim=False)
        axes.add_collection(LineCollection(self._slips, colors=_AMBER, linewidths=0.9), autolim=False)
        for kind, points in self._marks.items():
            axes.plot(*zip(*points, strict=True), linestyle="none", zorder=5, **_MARKS[kind])
        if at := self._view.evaluation.at:
            axes.axvline(at, zorder=4, **_LAST_STOP)
        for band in range(1, len(self._lines)):
            axes.axhline(band, color="#d9dee4", linewidth=0.6)

    def _draw_line_names(self) -> None:
        axes, bands = self._axes, range(len(self._lines))
        names = [textwrap.fill(_short(line.name), 16) for line in self._lines]
        axes.set_yticks([band + 0.45 for band in bands], names, fontweight="bold", color=_INK)
        rows = [band + sum(heights) / 2 for band in bands for heights in (_IDEAL, _RECOVERED)]
        axes.set_yticks(rows, ["ideal", "recovered"] * len(bands), minor=True, color=_QUIET, fontsize=8)
        axes.tick_params(axis="y", which="both", length=0)
        axes.tick_params(axis="y", which="major", pad=52)
        axes.spines["left"].set_visible(False)

    def _draw_time_axis(self) -> None:
        axes, clock = self._axes, self._view.problem.clock
        first, last = axes.get_xlim()
        units = (("days", clock.day), ("hours", clock.hour), ("minutes", clock.hour / 60))
        unit, size = next((each for each in units if last - first >= 3 * each[1]), units[-1])
        steps = MaxNLocator(11, steps=[1, 2, 5, 10], integer=True).tick_values(first / size, last / size)
        ticks = [float(step) for step in steps if first <= step * size <= last]
        labels = []
        for tick in ticks:
            moment = clock.moment(tick * size)
            labels.append(quantity(tick) + (f"\n{moment:%a %d %b}\n{moment:%H:%M}" if moment else ""))
        axes.set_xticks([tick * size for tick in ticks], labels, fontsize=8)
        axes.set_xlabel(f"Working {unit} since the {self._view.first_stop}", color=_QUIET)
        axes.grid(axis="x", color="#e8ebef", linewidth=0.6)
        axes.set_axisbelow(True)

    def _draw_title(self) -> None:
        view, lines = self._view, self._lines
        parts = []
        if len(lines) < len(view.evaluation.lines):
            which = "hit hardest" if view.lines_by_harm else "listed first"
            parts.append(f"the {len(lines):,} of {len(view.evaluation.lines):,} lines {which}")
        if self._cycles < view.problem.recovery_cycles:
            parts.append(f"the first {self._cycles:,} of {view.problem.recovery_cycles:,} cycles")
        if any(len(line.products) * self._cycles > _MOST_JOBS_A_LINE for line in lines):
            parts.append(f"the first {_MOST_JOBS_A_LINE} jobs of a line")
        title = f"{_short(view.problem.name, 60)}: ideal and recovered schedule"
        self._figure.suptitle(title, x=0.01, ha="left", fontsize=12, fontweight="bold", color=_INK)
        note = "Figures in bars are good units; hatched lots are cut." + (
            f" Showing {' and '.join(parts)}." if parts else ""
        )
        self._axes.set_title(note, loc="right", fontsize=8, color=_QUIET)

    def _draw_legend(self) -> None:
        entries: list[tuple[Artist, str]] = []
        if self._named_in_legend:
            for row, fill in self._fills.items():
                name = _short(self._view.problem.products[row].name, 22)
                entries.append((Patch(facecolor=fill, edgecolor=_QUIET, linewidth=0.6), name))
        boxed = [kind for kind in _STYLES if kind in self._boxes and kind not in _MARKS]
        entries += [(Patch(**_STYLES[kind]), kind) for kind in boxed]
        entries += [(Line2D([], [], linestyle="none", **_MARKS[kind]), kind) for kind in self._marks]
        if self._view.evaluation.at:
            entries.append((Line2D([], [], **_LAST_STOP), "last stop"))
        if entries:
            handles, names = zip(*entries, strict=True)
            columns = len(entries) if sum(len(name) + 8 for name in names) < 160 else 6
            blanks = [" "] * len(names)
            legend = self._figure.legend(
                handles, blanks, loc="outside lower center", ncols=columns, fontsize=8, columnspacing=1.4
            )
            # Given the names at once, Matplotlib may drop one that starts with an underscore.
            for text, name in zip(legend.get_texts(), names, strict=True):
                text.set_text(name)

    def _draw_labels(self) -> None:
        """Each bar gets the longest of its texts that fits, which takes the finished layout to know."""
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")
        first, last = self._axes.get_xlim()
        characters = _WIDTH * self._axes.get_position().width / (last - first) / _CHARACTER
        for start, end, height, texts, style in self._labels:
            if fitting := [text for text in texts if cell_len(text) + 0.2 <= (end - start) * characters]:
                self._axes.text(
                    (start + end) / 2, height, fitting[0], ha="center", va="center", size=7, zorder=4, **style
                )
