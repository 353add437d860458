"""What the chart of tied lines shows and where: a row for each line, and below them a row for each order.

Across, places are in open time, which is that of the `TimeAxis`. Down, they are in inches.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from os.path import commonprefix
from string import digits

import numpy as np

from recovery_cli.model.placing.outcome import OutsideWork, Shipped
from recovery_cli.output.formats.gantt.drawing import Box, Point, Span, pieces
from recovery_cli.output.formats.gantt.labels import Label, short
from recovery_cli.output.formats.gantt.time_axis import TimeAxis
from recovery_cli.output.order_columns import due_order
from recovery_cli.output.sections.view import View

_MOST_LINES, _MOST_RUNS = 40, 6000
_MOST_ORDERS, _ORDERS_OF_MANY = 40, 20
_MOST_LINKED, _LINKED_OF_MANY = 8, 3
_ALL_LINES, _LINE_ROW = 8.0, (0.3, 0.56)
_ALL_ORDERS, _ORDER_ROW = 3.0, (0.19, 0.32)
_BETWEEN = 0.75
_WAIT_MARKS = {
    "crew": "waited for people",
    "material": "waited for material",
    "tool": "waited for its tool",
    "hold": "held back",
}


@dataclass
class Shapes:
    """Each by its kind."""

    boxes: dict[str, list[Box]] = field(default_factory=lambda: defaultdict(list))
    marks: dict[str, list[Point]] = field(default_factory=lambda: defaultdict(list))
    labels: list[Label] = field(default_factory=list)
    links: list[tuple[Point, Point]] = field(default_factory=list)
    """From each run to those that take its units."""


class ShopScene:
    def __init__(self, view: View) -> None:
        evaluation, runs = view.evaluation, view.evaluation.runs
        assert evaluation.shop is not None
        self._view, self._shop = view, evaluation.shop
        self.axis = TimeAxis(view.problem.clock, dict(self._shop.extra_time))
        lines = _lines_to_show(view)
        on_lines = np.flatnonzero(np.isin(runs.line, lines))
        shown = on_lines[np.argsort(runs.start[on_lines], kind="stable")][:_MOST_RUNS]
        self.leaves_runs_out = len(shown) < len(on_lines)
        followed, self.linked = _orders_to_follow(view)

        self.lines = _rows(lines, 0.0, _ALL_LINES, _LINE_ROW)
        """Each with its top and bottom; so are `orders`."""
        self.lines_end = max((bottom for _, bottom in self.lines.values()), default=0.0)
        self.orders = _rows(followed, self.lines_end + _BETWEEN, _ALL_ORDERS, _ORDER_ROW)
        self.bottom = max((bottom for _, bottom in self.orders.values()), default=self.lines_end)
        shipped = [each for each in self._shop.shipments if each.job in self.orders]
        restarts = (evaluation.at + evaluation.lines[line].downtime for line in lines)
        ships = (each.at for each in shipped if not self.leaves_runs_out)
        self.times = evaluation.at, max([evaluation.at, *runs.end[shown].tolist(), *restarts, *ships])
        """The first and the last working time."""
        self.across = self.axis.before(self.times[0]), self.axis.after(self.times[1])

        prefix = commonprefix(evaluation.jobs.name.tolist()).rstrip(digits)  # noqa: RUF071
        self._prefix = prefix * (len(prefix) > 1)
        """Such as `WO-`, which a narrow bar can do without."""
        self.ground = Shapes()
        self.of_order: dict[int, Shapes] = defaultdict(Shapes)
        for line in lines:
            self._add_hours(line)
        drawn = set(shown.tolist())
        for run in sorted(drawn):
            self._add_to_line(run, drawn)
        for job in followed:
            outside = [each for each in self._shop.outside if each.job == job]
            self._add_order(job, outside, [each for each in shipped if each.job == job])

    def _add_hours(self, line: int) -> None:
        view, axis, boxes, row = self._view, self.axis, self.ground.boxes, self.lines[line]
        downtime, hours = view.evaluation.lines[line].downtime, self._shop.line_hours[line]
        restart = axis.before(view.evaluation.at + downtime)
        if downtime:
            boxes["stop"].append(box := Box((self.across[0], restart), _part(row, 0.2, 0.85)))
            self.ground.labels.append(Label(box, [view.duration(downtime), view.span(downtime)], "stop"))
        known = max((own[-1][1] for own in self._shop.line_hours if own), default=restart)
        closed = list(pieces((restart, min(self.across[1], known)), hours))
        boxes["closed"] += [
            Box(span, _part(row, 0.2, 0.85)) for span in closed if span[1] - span[0] > view.hour / 3600
        ]
        for at in axis.gaps:
            worked = pieces((max(axis.before(at), restart), min(axis.after(at), known)), closed)
            boxes["extra shift"] += [Box(span, _part(row, 0.04, 0.96)) for span in worked]

    def _add_to_line(self, run: int, drawn: set[int]) -> None:
        view, runs, own = self._view, self._view.evaluation.runs, self._shop.runs[run]
        job, whole = runs.job.item(run), self.lines[runs.line.item(run)]
        shapes, row, name = self.of_order[job], _part(whole, 0.2, 0.85), short(view.job_key(job)[0])
        names = [name, name.removeprefix(self._prefix) or name]
        texts = [f"{each}\n{step}" for each in names for step in _wordings(own.step)]
        bars = self._add_bars(run, row, [*texts, *names], names)
        shapes.boxes["setup"] += [Box(span, row) for span in own.setting_up]
        if runs.late[run]:
            shapes.boxes["late"] += [Box(bar.across, _part(whole, 0.87, 0.96)) for bar in bars]
        if view.moved[run]:
            shapes.boxes["moved here"] += [Box(bar.across, _part(whole, 0.13, 0.19)) for bar in bars]
        if job in self.orders and own.waits_for and own.waits_for.kind in _WAIT_MARKS:
            shapes.marks[_WAIT_MARKS[own.waits_for.kind]].append(
                (own.making[-1 if own.standing else 0][0], row[0])
            )
        for before in (each for each in own.follows if each in drawn):
            ends = self._shop.runs[before].making[-1][1], sum(self.lines[runs.line.item(before)]) / 2
            shapes.links.append((ends, (own.making[0][0], sum(whole) / 2)))

    def _add_bars(self, run: int, row: Span, texts: list[str], names: Sequence[str] = ()) -> list[Box]:
        job, own = self._view.evaluation.runs.job.item(run), self._shop.runs[run]
        shapes, bars = self.of_order[job], [Box(span, row) for span in own.making]
        shapes.boxes["run"] += bars
        pauses = pairwise([*own.setting_up, *own.making])
        shapes.boxes["stands still"] += [
            Box((end, start), _part(row, 0.38, 0.62))
            for (_, end), (start, _) in pauses
            if start - end > self._view.hour / 3600
        ]
        if is_cut := self._view.evaluation.jobs.cut.item(job):
            shapes.boxes["cut short"] += bars
        widest = max(bars, key=lambda bar: bar.across[1] - bar.across[0])
        if widest.across[1] <= self.across[1] + self._view.hour / 60:
            shapes.labels.append(Label(widest, texts, "hatching" if is_cut else "fill", names))
        return bars

    def _add_order(self, job: int, outside: list[OutsideWork], shipped: list[Shipped]) -> None:
        view, jobs, whole = self._view, self._view.evaluation.jobs, self.orders[job]
        shapes, own, row = self.of_order[job], view.runs_of[job], _part(whole, 0.1, 0.9)
        spans = [(self._shop.runs[run].making[0][0], self._shop.runs[run].making[-1][1]) for run in own]
        spans += [(each.leaves.open_time, each.back.open_time) for each in outside]
        rows = _lanes(spans, row, view.hour / 3600)
        for run, lane in zip(own, rows, strict=False):
            step, line = self._shop.runs[run].step, view.evaluation.lines[view.evaluation.runs.line[run]].name
            texts = [f"{short(step)} on {short(line)}", *_wordings(step)] if step else [short(line)]
            self._add_bars(run, lane, texts)
            if (rest := self._shop.runs[run].resting)[1] > rest[0]:
                shapes.boxes["rests"].append(Box(rest, _part(lane, 0.25, 0.75)))
        for each, span, lane in zip(outside, spans[len(own) :], rows[len(own) :], strict=True):
            shapes.boxes["outside"].append(box := Box(span, lane))
            if span[1] <= self.across[1] + view.hour / 60:
                shapes.labels.append(Label(box, [short(each.step or "outside")]))
        middle, ships = sum(row) / 2, [each.open_time for each in shipped]
        if edges := [*(edge for span in spans for edge in span), *ships]:
            shapes.boxes["waits"].append(Box((min(edges), max(edges)), (middle - 0.004, middle + 0.004)))
        elif jobs.cut[job]:
            shapes.marks["skipped"].append((self.across[0], middle))
        shapes.marks["ships"] += [(at, middle) for at in ships]
        if (due := jobs.due.item(job)) <= self.times[1]:
            shapes.marks["due"] += [(self.axis.after(due), middle)] * (due >= self.times[0])
            due = max(self.axis.after(due), self.across[0])
            if jobs.late[job] and max(ships, default=due) > due:
                shapes.boxes["late"].append(Box((due, max(ships)), (row[1], row[1] + 0.025)))


def _lines_to_show(view: View) -> list[int]:
    """As the file lists them, which tends to be the way that the work flows."""
    every = view.evaluation.lines
    used = [line for line, described in enumerate(every) if view.runs_on(line) or described.downtime]
    return sorted(list(dict.fromkeys([*view.lines_by_harm, *used]))[:_MOST_LINES]) or [0]


def _orders_to_follow(view: View) -> tuple[list[int], set[int]]:
    """Those that get a row, by due time, and those of them whose links are always drawn."""
    jobs = view.evaluation.jobs
    by_due = sorted(range(len(jobs)), key=lambda job: due_order(view.problem, jobs, job))
    hit = [
        job
        for job in np.argsort(-jobs.delivery_loss, kind="stable").tolist()
        if jobs.late[job] or jobs.cut[job]
    ]
    ranked = list(dict.fromkeys([*hit, *by_due]))
    chosen = set(ranked if len(jobs) <= _MOST_ORDERS else ranked[:_ORDERS_OF_MANY])
    return [job for job in by_due if job in chosen], set(
        ranked if len(jobs) <= _MOST_LINKED else hit[:_LINKED_OF_MANY]
    )


def _wordings(step: str | None) -> list[str]:
    return [short(step), short(step).partition(" ")[0]] if step else []


def _rows(keys: list[int], top: float, room: float, heights: Span) -> dict[int, Span]:
    height = min(max(room / max(len(keys), 1), heights[0]), heights[1])
    return {key: (top + row * height, top + (row + 1) * height) for row, key in enumerate(keys)}


def _part(row: Span, top: float, bottom: float) -> Span:
    return row[0] + top * (row[1] - row[0]), row[0] + bottom * (row[1] - row[0])


def _lanes(spans: list[Span], row: Span, instant: float) -> list[Span]:
    """For each span its part of the row. Those that overlap share it out, and the others have all of it."""
    found, together, ends = [row] * len(spans), dict[int, int](), list[float]()
    for index in sorted(range(len(spans)), key=spans.__getitem__):
        free = [lane for lane, end in enumerate(ends) if end <= spans[index][0] + instant]
        if len(free) == len(ends):
            together, ends, free = {}, [], []
        together[index] = lane = free[0] if free else len(ends)
        ends[lane : lane + 1] = [spans[index][1]]
        for each, own in together.items():
            found[each] = _part(row, own / len(ends), (own + 1) / len(ends))
    return found
