"""The colours, shapes, legend and time axis that the charts of a plan share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from recovery_cli.output.formats.gantt.time_axis import TimeAxis

Span = tuple[float, float]
Point = tuple[float, float]


class Box(NamedTuple):
    across: Span
    down: Span


WIDTH = 11.0  # In inches.
INK, QUIET, RED, AMBER = "#1f2933", "#66717e", "#b3261e", "#d97706"
GREEN, PURPLE = "#1b7a3d", "#7b2cbf"
FILLS = (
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
STYLES: dict[str, dict[str, Any]] = {
    "stop": {"facecolor": RED, "edgecolor": RED, "zorder": 3},
    "setup": {"facecolor": "#4a5561", "edgecolor": "none"},
    "made already": {"facecolor": "white", "edgecolor": QUIET, "linestyle": ":"},
    "extra shift": {"facecolor": "#cdeed6", "edgecolor": GREEN, "zorder": 1},
    "closed": {"facecolor": "#eceff2", "edgecolor": "#b6bec7", "hatch": "xxx", "linewidth": 0, "zorder": 1},
    "moved here": {"facecolor": "none", "edgecolor": "#1348b8", "linewidth": 2, "zorder": 3},
    "cut short": {"facecolor": "none", "edgecolor": RED, "hatch": "////", "zorder": 3},
    "late": {"facecolor": AMBER, "edgecolor": "none"},
}
MARKS: dict[str, dict[str, Any]] = {
    "cut short": {"marker": "v", "color": RED, "markersize": 5},
    "skipped": {"marker": "X", "color": RED, "markersize": 6},
    "out of stock": {"marker": "D", "color": PURPLE, "markersize": 4},
    "due": {"marker": "|", "color": PURPLE, "markersize": 9, "markeredgewidth": 1.6},
    "back on schedule": {"marker": "^", "color": GREEN},
}
LAST_STOP: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 0.8}


def boxes_of(boxes: Iterable[Box], style: dict[str, Any]) -> PolyCollection:
    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for (x0, x1), (y0, y1) in boxes]
    return PolyCollection(corners, **{"linewidth": 0.6, "zorder": 2, **style})


def pieces(span: Span, pauses: Iterable[Span]) -> Iterator[Span]:
    """What is left of the span without the pauses, which are in order."""
    start, end = span
    for pause_start, pause_end in pauses:
        if pause_start < end and pause_end > start:
            if pause_start > start:
                yield start, pause_start
            start = pause_end
    if end > start:
        yield start, end


def draw_time_axis(axes: Axes, axis: TimeAxis, times: Span, origin: str) -> None:
    """`times` are the first and the last working time."""
    ticks, title = axis.ticks(*times, origin)
    axes.set_xticks(list(ticks), list(ticks.values()), fontsize=8)
    axes.set_xlabel(title, color=QUIET, fontsize=8)
    axes.grid(axis="x", color="#e8ebef", linewidth=0.6)
    axes.set_axisbelow(True)


def draw_legend(
    figure: Figure,
    entries: Sequence[tuple[Artist, str]],
    place: Literal["lower center", "outside lower center"],
) -> None:
    handles, names = zip(*entries, strict=True)
    columns = len(entries) if sum(len(name) + 8 for name in names) < 175 else 6
    legend = figure.legend(
        handles, [" "] * len(names), loc=place, ncols=columns, fontsize=8, columnspacing=1.4
    )
    # Given the names at once, Matplotlib may drop one that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
