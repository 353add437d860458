"""What the chart shows and where: a band for each line, with its runs under its ideal schedule.

Across, places are those of the `TimeAxis`. Down, each band is 1 high.
"""

import re
import textwrap
from collections import Counter, defaultdict

import numpy as np

from recovery_cli.output.figures import quantity
from recovery_cli.output.formats.gantt.drawing import Box, Point, Span, pieces
from recovery_cli.output.formats.gantt.labels import Label, short
from recovery_cli.output.formats.gantt.time_axis import TimeAxis, room_for
from recovery_cli.output.sections.view import View

MOST_LINES = 8
_FEWEST_CYCLES = 4
_MOST_RUNS_A_LINE = 600
_MOST_ORDERS_A_LINE = 30
_MOST_WORDS = 10
_SAYS_SOMETHING = re.compile(r"[^\W\d]{3}|[^\W\d]\S*\d")


def lines_to_show(view: View) -> list[int]:
    lines = view.worst_lines(MOST_LINES) or list(range(MOST_LINES))
    return [line for line in lines if view.runs_on(line) or view.evaluation.lines[line].products] or lines


class Scene:
    def __init__(self, view: View) -> None:
        self._view, self.lines = view, lines_to_show(view)
        self.has_ideal = not view.is_book
        self.ideal, self.actual = (0.05, 0.25), ((0.39, 0.78) if self.has_ideal else (0.2, 0.74))
        self.bars: dict[int, list[Box]] = defaultdict(list)
        """By product."""
        self.boxes: dict[str, list[Box]] = defaultdict(list)
        self.marks: dict[str, list[Point]] = defaultdict(list)
        self.notes: list[tuple[Point, str]] = []
        self.slips: list[list[Point]] = []
        self.labels: list[Label] = []

        self.cycles = self._cycles_to_show()
        shown = {line: self._runs_to_show(line) for line in self.lines}
        self.leaves_runs_out = any(len(runs) < len(self._within_cycles(line)) for line, runs in shown.items())
        self._names = _names_on_bars(view, self.lines)
        ends = [view.evaluation.runs.end.item(runs[-1]) for runs in shown.values() if runs]
        restarts = [view.evaluation.at + view.evaluation.lines[line].downtime for line in self.lines]
        self.first, self.last = view.evaluation.at, max([*ends, *restarts])
        shifts = (shift for line in self.lines for shift in view.shifts_on(line))
        self.axis = TimeAxis(view.problem.clock, room_for(shift for shift in shifts if shift.at <= self.last))
        for band, (line, runs) in enumerate(shown.items()):
            pauses = self._add_hours(band, line)
            for run in runs:
                self._add_run(band, run, pauses)
            self._add_own_jobs(band, line)
            if view.is_book:
                self._add_due_marks(band, runs)

    def _cycles_to_show(self) -> int:
        """Cycles long after the recovery would squeeze out the part that matters."""
        view, runs, jobs = self._view, self._view.evaluation.runs, self._view.evaluation.jobs
        unusual = jobs.cut | jobs.late | (view.run_counts != 1)
        unusual[runs.job[view.moved]] = True
        last = jobs.cycle[unusual & np.isin(jobs.line, self.lines)].max(initial=0)
        if shifts := view.evaluation.overtime:
            last = jobs.cycle[runs.job[runs.start <= max(shift.at for shift in shifts)]].max(initial=last)
        wanted, cycles = max(_FEWEST_CYCLES, int(last) + 1), view.problem.recovery_cycles
        return wanted if wanted + 1 < cycles else cycles

    def _within_cycles(self, line: int) -> list[int]:
        evaluation, own = self._view.evaluation, np.array(self._view.runs_on(line), int)
        runs: list[int] = own[evaluation.jobs.cycle[evaluation.runs.job[own]] <= self.cycles].tolist()
        return runs

    def _runs_to_show(self, line: int) -> list[int]:
        return self._within_cycles(line)[: _MOST_RUNS_A_LINE if self.has_ideal else _MOST_ORDERS_A_LINE]

    def _add_hours(self, band: int, line: int) -> list[Span]:
        """Adds the stop, the closures and the extra shifts. Gives the spans in which the line stands."""
        view, axis, described = self._view, self.axis, self._view.evaluation.lines[line]
        row, restart = _down(band, self.actual), view.evaluation.at + described.downtime
        if described.downtime:
            box = Box((axis.after(view.evaluation.at), axis.before(restart)), row)
            self.boxes["stop"].append(box)
            self.labels.append(
                Label(box, [view.duration(described.downtime), view.span(described.downtime)], "stop")
            )
        pauses = [
            (axis.after(max(each.at, restart)), axis.before(min(each.at + each.length, self.last)))
            for each in described.closures
            if each.at < self.last and each.at + each.length > restart
        ]
        worked: list[Span] = []
        for at, room in axis.gaps.items():
            closes = axis.before(at)
            pauses.append((closes, closes + room))
            for shift in (shift for shift in view.shifts_on(line) if shift.at == at):
                worked.append(span := (closes, closes + shift.length))
                closes, top = span[1], row[0] - 0.14
                self.boxes["extra shift"].append(Box(span, (top, band + 0.97)))
                texts = [f"{shift.starts_at:%a %H:%M}", f"{shift.starts_at:%a}"] if shift.starts_at else []
                self.labels.append(
                    Label(Box(span, (top, row[0])), [*texts, f"+{view.span(shift.length)}"], "shift")
                )
        standing = sorted(piece for pause in pauses for piece in pieces(pause, worked))
        self.boxes["closed"] += [Box(span, row) for span in standing]
        return standing

    def _add_run(self, band: int, run: int, pauses: list[Span]) -> None:
        view, runs, jobs = self._view, self._view.evaluation.runs, self._view.evaluation.jobs
        job, row, depths = runs.job.item(run), _down(band, self.actual), runs.in_shifts[run].tolist()
        setup = self.axis.place(runs.setup_start.item(run), depths[0], ending=False)
        start = self.axis.place(runs.start.item(run), depths[1], ending=False)
        end = max(start, self.axis.place(runs.end.item(run), depths[2], ending=True))
        self.boxes["setup"] += [Box(span, row) for span in pieces((setup, start), pauses)]
        boxes = [Box(span, row) for span in pieces((start, end), pauses)] or [Box((start, start), row)]
        widest = max(boxes, key=lambda box: box.across[1] - box.across[0])
        self.bars[jobs.product.item(job)] += boxes
        if cut := jobs.cut.item(job):
            self.boxes["cut short"] += boxes
            # A lot cut to almost nothing has no bar to hatch.
            self.marks["cut short"].append((sum(widest.across) / 2, row[0] - 0.05))
        if view.moved[run]:
            self.boxes["moved here"] += boxes
        if runs.late[run]:
            self.boxes["late"] += [Box(box.across, (row[1] + 0.015, row[1] + 0.075)) for box in boxes]
            if (
                self.has_ideal
                and not view.moved[run]
                and view.problem.products[jobs.product[job]].stock is None
            ):
                due = view.evaluation.schedule.ideal_end.item(jobs.product[job], jobs.cycle[job] - 1)
                self.slips.append([(self.axis.before(due), band + self.ideal[1]), (end, row[0])])
        names, units = self._names[jobs.product.item(job)], quantity(runs.quantity.item(run))
        wrapped = textwrap.fill(names[0], len(names[0]) * 2 // 3 + 1, break_long_words=False)
        texts = [f"{each}\n{units}" for each in (names[0], wrapped, *names[1:])]
        if not self.has_ideal:
            order = short(view.job_key(job)[0])
            texts = [f"{order}\n{each}{end}" for each in names for end in (f"\n{units}", "")]
        self.labels += [
            Label(box, texts if box is widest else [], "hatching" if cut else "fill", names) for box in boxes
        ]

    def _add_due_marks(self, band: int, runs: list[int]) -> None:
        """Under the line that finishes each order, if its due time is on the chart."""
        view, jobs = self._view, self._view.evaluation.jobs
        for run in runs:
            job = view.evaluation.runs.job.item(run)
            if run == view.runs_of[job][-1] and self.first <= (due := jobs.due.item(job)) <= self.last:
                self.marks["due"].append(point := (self.axis.before(due), band + self.actual[1] + 0.16))
                self.notes.append((point, short(jobs.name[job])))

    def _add_own_jobs(self, band: int, line: int) -> None:
        view, evaluation, axis = self._view, self._view.evaluation, self.axis
        described, jobs, below = evaluation.lines[line], evaluation.jobs, band + self.actual[1] + 0.13
        own = np.flatnonzero((jobs.line == line) & (jobs.cycle <= self.cycles))
        for job in own[:_MOST_RUNS_A_LINE].tolist() if self.has_ideal else ():
            self._add_ideal(band, job, is_first=job == own[0])
        if self.has_ideal and described.back_on_schedule is not None:
            self.last = max(self.last, described.back_on_schedule)
            self.marks["back on schedule"].append((axis.after(described.back_on_schedule), below))
        names = {view.problem.products[row].name for row in described.products}
        for store in evaluation.stores:
            if store.product in names and store.runs_out is not None and store.runs_out <= self.last:
                self.marks["out of stock"].append(point := (axis.before(store.runs_out), below))
                self.notes.append((point, short(store.product)))

    def _add_ideal(self, band: int, job: int, *, is_first: bool) -> None:
        view, jobs, schedule = self._view, self._view.evaluation.jobs, self._view.evaluation.schedule
        place = jobs.product.item(job), jobs.cycle.item(job) - 1
        start, end = schedule.ideal_start.item(place), schedule.ideal_end.item(place)
        self.first, self.last = min(self.first, start), max(self.last, end)
        box = Box((self.axis.after(start), self.axis.before(end)), _down(band, self.ideal))
        self.bars[place[0]].append(box)
        names, skipped = self._names[place[0]], jobs.cut[job] and not view.run_counts[job]
        texts = [f"{names[0]} {quantity(jobs.quantity.item(job))}", *names]
        self.labels.append(Label(box, texts, "hatching" if skipped else "fill"))
        if skipped:
            self.boxes["cut short"].append(box)
            self.marks["skipped"].append((sum(box.across) / 2, box.down[1] + 0.07))
        if is_first and (made := jobs.produced.item(job)):
            at = view.evaluation.at
            began = at - (end - start) * made / jobs.quantity.item(job)
            self.first = min(self.first, began)
            self.boxes["made already"].append(box := Box((began, at), _down(band, self.actual)))
            self.labels.append(Label(box, [quantity(made)]))


def _names_on_bars(view: View, lines: list[int]) -> dict[int, list[str]]:
    """By product, its name, and then the fewest of its words that tell it from the others."""
    runs, jobs = view.evaluation.runs, view.evaluation.jobs
    rows = np.union1d(
        jobs.product[np.isin(jobs.line, lines)], jobs.product[runs.job[np.isin(runs.line, lines)]]
    )
    names = {row: view.problem.products[row].name for row in rows.tolist()}
    phrases = {row: _phrases(name) for row, name in names.items()}
    uses = Counter(phrase for own in phrases.values() for phrase in own)
    cores = {row: [each for each in own if uses[each] == 1][:1] for row, own in phrases.items()}
    return {
        row: list(dict.fromkeys([short(name, 40), *map(short, cores[row])])) for row, name in names.items()
    }


def _phrases(name: str) -> list[str]:
    """Its runs of words, the shortest first. A bare number would read as a quantity."""
    words = name.split()[:_MOST_WORDS]
    runs = (" ".join(words[first:end]) for end in range(len(words), 0, -1) for first in range(end))
    return sorted(dict.fromkeys(run for run in runs if _SAYS_SOMETHING.search(run)), key=len)


def _down(band: int, heights: Span) -> Span:
    return band + heights[0], band + heights[1]
