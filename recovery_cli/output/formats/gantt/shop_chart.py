"""Draws the Gantt chart of tied lines. In SVG, pointing at an order picks it out, without any script."""

import re
from collections.abc import Iterator
from html import escape
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from recovery_cli.core.wording import listed
from recovery_cli.output.charts import chart_bytes, chart_style
from recovery_cli.output.figures import printable
from recovery_cli.output.formats.gantt.drawing import (
    FILLS,
    INK,
    LAST_STOP,
    MARKS,
    PURPLE,
    QUIET,
    STYLES,
    WIDTH,
    boxes_of,
    draw_legend,
    draw_time_axis,
)
from recovery_cli.output.formats.gantt.labels import TEXT_SIZE, inches, short, text_of
from recovery_cli.output.formats.gantt.shop_scene import Shapes, ShopScene
from recovery_cli.output.sections.view import View

_TOP, _BOTTOM, _RIGHT = 0.65, 1.4, 0.25  # In inches.
_FILLS = (
    *FILLS[:-1],
    "#f2a9a0",
    "#7fb3e0",
    "#e8c25c",
    "#8fcf88",
    "#c09be0",
    "#62c7c0",
    "#e69ac4",
    "#b8c45a",
    "#c9a27c",
)
_GROUND = {"facecolor": "white", "edgecolor": "none", "pad": 1}
_NOT_FOLLOWED = "#e4e7eb"
_STYLES: dict[str, dict[str, Any]] = STYLES | {
    "run": {"edgecolor": QUIET, "linewidth": 0.4},
    "moved here": {"facecolor": "#1348b8", "edgecolor": "none"},
    "stands still": {"edgecolor": QUIET, "linewidth": 0.4},
    "rests": {"facecolor": "white", "edgecolor": QUIET, "hatch": "||||||", "linewidth": 0.4, "zorder": 1.8},
    "outside": {"facecolor": "white", "edgecolor": INK, "linestyle": "--"},
    "waits": {"facecolor": QUIET, "edgecolor": "none", "zorder": 1.5},
}
_WAITED = {"color": PURPLE, "markersize": 4, "markeredgecolor": "white", "markeredgewidth": 0.3}
_MARKS: dict[str, dict[str, Any]] = {
    "waited for people": {"marker": "o", **_WAITED},
    "waited for material": {"marker": "D", **_WAITED},
    "waited for its tool": {"marker": "s", **_WAITED},
    "held back": {"marker": "v", **_WAITED},
    "due": {
        "marker": "|",
        "color": STYLES["stop"]["facecolor"],
        "markersize": 11,
        "markeredgewidth": 1.6,
        "zorder": 3.5,
    },
    "ships": {"marker": 9, "color": INK, "markersize": 5},
    "skipped": MARKS["skipped"],
}
_STROKES: dict[str, dict[str, Any]] = {
    "stands still": {"color": _FILLS[0], "linewidth": 2.5},
    "waits": {"color": QUIET, "linewidth": 0.6},
    "moved here": {"color": _STYLES["moved here"]["facecolor"], "linewidth": 2},
    "late": {"color": STYLES["late"]["facecolor"], "linewidth": 2},
}
_POINTING = (
    "<style>.more{display:none;pointer-events:none}.order:hover .more{display:inline}"
    "svg:has(.order:hover) .order:not(:hover){opacity:.15}</style>"
)


class _Group(Artist):
    """One element of an SVG file."""

    def __init__(self, name: str, members: list[Artist]) -> None:
        super().__init__()
        self._name, self._members = name, sorted(members, key=Artist.get_zorder)
        self.set_zorder(3)

    def draw(self, renderer: RendererBase) -> None:
        renderer.open_group("group", self._name)
        for member in self._members:
            member.draw(renderer)
        renderer.close_group("group")


def shop_chart(view: View, suffix: str) -> bytes:
    scene = ShopScene(view)
    with chart_style(shop_chart_names(view)):
        figure = Figure(figsize=(WIDTH, _TOP + scene.bottom + _BOTTOM))
        _Chart(view, scene, figure, can_point=suffix == ".svg").draw()
        content = chart_bytes(figure, suffix)
    return _for_pointing(view, content.decode()).encode() if suffix == ".svg" else content


def shop_chart_names(view: View) -> Iterator[str]:
    assert view.evaluation.shop is not None
    yield from (view.problem.name, *view.evaluation.jobs.name, *(line.name for line in view.evaluation.lines))
    yield from map(view.product_of, range(len(view.evaluation.jobs)))
    shop = view.evaluation.shop
    yield from filter(None, {*(run.step for run in shop.runs), *(each.step for each in shop.outside)})


def _for_pointing(view: View, svg: str) -> str:
    def order(found: re.Match[str]) -> str:
        job, jobs = int(found[1]), view.evaluation.jobs
        late = f", {view.span(jobs.delay.item(job))} late" if jobs.late[job] else ""
        short_by = f", {view.units(jobs.lost_units.item(job))} short" if jobs.cut[job] else ""
        name = escape(printable(", ".join(view.job_key(job))))
        return f'<g class="order"><title>{name}{late}{short_by}</title>'

    # Matplotlib escapes "<" in every text, so no name can match.
    svg = re.sub('<g id="order-([0-9]+)">', order, svg).replace('<g id="more">', '<g class="more">')
    return svg.replace("</svg>", f"{_POINTING}</svg>")


class _Chart:
    def __init__(self, view: View, scene: ShopScene, figure: Figure, *, can_point: bool) -> None:
        self._view, self._scene, self._figure, self._can_point = view, scene, figure, can_point
        self._names = {
            **{row: short(view.evaluation.lines[line].name, 24) for line, row in scene.lines.items()},
            **{
                row: "  ".join(short(name, 18) for name in view.job_key(job))
                for job, row in scene.orders.items()
            },
        }
        left, height = 0.3 + 1.3 * max(map(inches, self._names.values())), figure.get_figheight()
        frame = left / WIDTH, _BOTTOM / height, 1 - (left + _RIGHT) / WIDTH, scene.bottom / height
        self._axes: Axes = figure.add_axes(frame)
        first, last = scene.across
        margin = (last - first) / 100 or view.hour
        self._axes.set(xlim=(first - margin, last + margin), ylim=(scene.bottom, 0))
        self._across = WIDTH * frame[2] / (last - first + 2 * margin)

    def draw(self) -> None:
        scene, axes = self._scene, self._axes
        for artist in self._artists(scene.ground, ""):
            axes.add_artist(artist)
        fills = {job: _FILLS[row % len(_FILLS)] for row, job in enumerate(scene.orders)}
        # Those that are followed come last, so that no other bar covers their links.
        for job in sorted(scene.of_order, key=lambda job: (job in scene.linked, job in fills)):
            shapes, fill = scene.of_order[job], fills.get(job, _NOT_FOLLOWED)
            members = list(self._artists(shapes, fill))
            if shapes.links and (job in scene.linked or self._can_point):
                darker = [0.55 * part for part in to_rgb(fill)]
                links = self._placed(
                    LineCollection(
                        shapes.links, colors=[(darker[0], darker[1], darker[2])], linewidths=0.9, zorder=3
                    )
                )
                members.append(links if job in scene.linked else _Group("more", [links]))
            axes.add_artist(_Group(f"order-{job}", members))
        if self._view.evaluation.at:
            axes.axvline(scene.across[0], zorder=4, **LAST_STOP)
        self._draw_rows()
        self._draw_titles()
        self._draw_legend()

    def _placed(self, artist: Artist) -> Artist:
        artist.set(figure=self._figure, transform=self._axes.transData, clip_box=self._axes.bbox)
        return artist

    def _artists(self, shapes: Shapes, fill: str) -> Iterator[Artist]:
        for kind, boxes in shapes.boxes.items():
            if boxes:
                yield self._placed(boxes_of(boxes, {"facecolor": fill, **_STYLES[kind]}))
        for kind, points in shapes.marks.items():
            if points:
                across, down = zip(*points, strict=True)
                yield self._placed(Line2D(across, down, linestyle="none", **{"zorder": 5, **_MARKS[kind]}))
        yield from map(
            self._placed, filter(None, (text_of(label, self._across, 1.0) for label in shapes.labels))
        )

    def _draw_rows(self) -> None:
        scene, axes = self._scene, self._axes
        axes.set_yticks(
            [sum(row) / 2 for row in self._names], list(self._names.values()), color=INK, size=TEXT_SIZE + 1
        )
        for label in axes.get_yticklabels()[: len(scene.lines)]:
            label.set_fontweight("bold")
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
        edges = sorted({edge for row in self._names for edge in row})
        axes.hlines(edges, *axes.get_xlim(), color="#e8ebef", linewidth=0.5, zorder=0.5)
        draw_time_axis(axes, scene.axis, scene.times, self._view.origin)
        if scene.orders:
            # The chart is tall, so the lines have their own dates.
            for at, label in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True):
                axes.text(
                    at, scene.lines_end + 0.05, label.get_text(), ha="center", va="top", size=8, bbox=_GROUND
                )

    def _draw_titles(self) -> None:
        view, scene, figure = self._view, self._scene, self._figure
        height, lines, jobs = figure.get_figheight(), view.evaluation.lines, view.evaluation.jobs
        title = f"{short(view.problem.name, 60)}: {view.title}"
        figure.text(0.01, 1 - 0.1 / height, title, va="top", size=12, weight="bold", color=INK)
        used = sum(bool(view.runs_on(line)) for line in range(len(lines)))
        linked = listed([short(jobs.name[job]) for job in sorted(scene.linked) if scene.of_order[job].links])
        notes = [
            "Each order has one colour."
            if len(scene.orders) == len(jobs)
            else "The orders listed below have colours.",
            f"Thin lines join the steps of {linked}." * bool(linked and len(scene.linked) < len(jobs)),
            "Point at an order to follow it." * self._can_point,
            f"Showing {len(scene.lines):,} of {len(lines):,} lines." * (len(scene.lines) < used),
            "Showing the first runs." * scene.leaves_runs_out,
        ]
        self._axes.set_title(" ".join(filter(None, notes)), loc="right", fontsize=8, color=QUIET)
        if scene.orders:
            which = (
                ", the most costly or else the first due"
                if (jobs.late | jobs.cut).any()
                else ", the first due"
            )
            some = f": {len(scene.orders):,} of {len(jobs):,}{which}" * (len(scene.orders) < len(jobs))
            top = 1 - (_TOP + next(iter(scene.orders.values()))[0] - 0.05) / height
            figure.text(
                0.01,
                top,
                f"Orders by due date{some}",
                va="bottom",
                size=9,
                weight="bold",
                color=INK,
                bbox=_GROUND,
            )

    def _draw_legend(self) -> None:
        every = [self._scene.ground, *self._scene.of_order.values()]
        boxes = {kind for shapes in every for kind, own in shapes.boxes.items() if own} - {"run"}
        marks = {kind for shapes in every for kind, own in shapes.marks.items() if own}
        entries: list[tuple[Artist, str]] = [
            (Line2D([], [], **_STROKES[kind]) if kind in _STROKES else Patch(**style), kind)
            for kind, style in _STYLES.items()
            if kind in boxes
        ]
        entries += [
            (Line2D([], [], linestyle="none", **_MARKS[kind]), kind) for kind in _MARKS if kind in marks
        ]
        if self._view.evaluation.at:
            entries.append((Line2D([], [], **LAST_STOP), "last stop"))
        if entries:
            draw_legend(self._figure, entries, "lower center")
