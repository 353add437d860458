"""Matches an issued plan to today's book. The book says what is true, and the plan only what was meant."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np

from recovery_cli.core.arrays import Flags
from recovery_cli.core.issued import IssuedPlan, SavedOrder, Stage
from recovery_cli.core.plan import Run, WorkedShift
from recovery_cli.core.problem import Shift
from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, Steps
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.naming import as_placed
from recovery_cli.model.placing.placement import CircleError, place_runs

Difference = Literal[
    "advanced", "gone", "resized", "new", "behind", "left_out", "homeless", "shift_past", "shift_gone"
]
_SECONDS_OFF = 30


class Matched(NamedTuple):
    lineup: Lineup
    differences: dict[Difference, list[str]]
    """The orders of each kind or, for shifts, their lines."""


def stage_at(issued: IssuedPlan, instance: Instance) -> Stage | None:
    """The plan that was issued for this stop. For the first, that is the last one before any later stop's."""
    noise, later = instance.problem.clock.convert(_SECONDS_OFF, "second"), instance.problem.later_times
    if instance.at > 0:
        return next(
            (stage for stage in issued.stages if stage.at > 0 and abs(stage.at - instance.at) <= noise), None
        )
    found = None
    for stage in issued.stages:
        if stage.at > 0 and any(abs(stage.at - at) <= noise for at in later):
            break
        found = stage
    return found


def match(instance: Instance, issued: IssuedPlan, stage: Stage) -> Matched:
    return _Matcher(instance, issued, stage).matched()


@dataclass(slots=True)
class _Run:
    operation: int
    line: int
    """NOTHING for one that joins the end of its home line."""
    quantity: float
    position: int = 0
    priority: float = math.nan
    hold: float = math.nan


class _Matcher:
    def __init__(self, instance: Instance, issued: IssuedPlan, stage: Stage) -> None:
        self._instance, self._stage, self._largest = instance, stage, largest_lots(instance).tolist()
        self._done, self._line = instance.operations.done, {n: k for k, n in enumerate(instance.lines.names)}
        # Only the last stage's totals are saved.
        is_last = stage is issued.stages[-1]
        self._orders = {name: saved if is_last else SavedOrder() for name, saved in issued.orders.items()}
        self._differences: dict[Difference, list[str]] = defaultdict(list)

    def matched(self) -> Matched:
        instance, by_order = self._instance, defaultdict[str, list[Run]](list)
        for _, run in sorted(
            zip(self._stage.starts, self._stage.runs, strict=True), key=lambda pair: pair[0]
        ):
            by_order[str(run.order)].append(run)
        by_due = np.lexsort((instance.jobs.order, instance.jobs.due)).tolist()
        runs = [
            run for job in by_due for run in self._runs_of(job, by_order.pop(instance.job_names[job], []))
        ]
        lineup, self._differences["gone"] = self._lineup(runs), list(by_order)
        return Matched(lineup, {kind: names for kind, names in self._differences.items() if names})

    def _note(self, kind: Difference, job: int) -> None:
        if (name := self._instance.job_names[job]) not in self._differences[kind][-1:]:
            self._differences[kind].append(name)

    def _runs_of(self, job: int, issued: list[Run]) -> list[_Run]:
        shop, whole = self._instance.shop, self._largest[job]
        own = shop.on_lines[job] if shop else (job,)
        saved = self._orders.get(self._instance.job_names[job])
        if not issued:
            to_do = [
                _Run(each, NOTHING, whole - self._done[each]) for each in own if self._done[each] < whole
            ]
            is_behind = saved is not None and saved.closed and saved.made == saved.quantity
            if saved is None or to_do:
                self._note("new" if saved is None else "behind" if is_behind else "left_out", job)
            return to_do if saved is None or is_behind else []
        by_step = {shop.operations[each].name if shop else None: each for each in own}
        runs: dict[int, list[_Run]] = {each: [] for each in own}
        for run in issued:
            if (
                each := by_step.get(run.step, own[0] if len(own) == 1 and not run.step else None)
            ) is not None:
                runs[each].append(self._run(job, each, run))
        return self._resized(job, runs, saved or SavedOrder())

    def _run(self, job: int, operation: int, run: Run) -> _Run:
        instance, line, hold = self._instance, self._line.get(run.line, NOTHING), -math.inf
        if not run.line:
            line = instance.operations.home.item(operation)
        if (shop := instance.shop) is None:
            modes = instance.modes
            can = line != NOTHING and modes.mode(instance.jobs.product[[job]], np.array([line]))[0] != NOTHING
            return _Run(operation, line if can else NOTHING, run.quantity, run.position)
        if isinstance(run.not_before, datetime):
            hold = shop.time.of_date(run.not_before)
        elif run.not_before is not None and run.not_before > 0:
            hold = shop.time.at(run.not_before)
        return _Run(
            operation,
            line if line in shop.operations[operation].modes else NOTHING,
            run.quantity,
            run.position,
            math.nan if run.priority is None else run.priority,
            hold if hold > shop.time.at(instance.at) else math.nan,
        )

    def _resized(self, job: int, runs: dict[int, list[_Run]], saved: SavedOrder) -> list[_Run]:
        """What was done since comes off each step's first runs. Its last takes up any other difference."""
        whole, done = self._largest[job], self._done
        noise, ordered = NEGLIGIBLE * whole, whole if saved.quantity is None else saved.quantity
        planned = {each: sum(run.quantity for run in own) for each, own in runs.items() if own}
        # Where the file gives no total, only what no longer fits into the order counts as done since.
        made = whole if saved.made is None else saved.made
        done_then = {each: min(max(made - units, 0.0), done[each]) for each, units in planned.items()}
        total = min((done_then[each] + units for each, units in planned.items()), default=whole)
        was_cut = total < (ordered // 1 if self._instance.problem.whole_units else ordered) - noise
        target = max(min(total, whole) if was_cut else whole, *(done[each] for each in runs), 0.0)
        if abs(ordered - self._instance.jobs.quantity[job]) > noise and saved.quantity is not None:
            self._note("resized", job)
        kept = []
        for each, issued in runs.items():
            if (progress := done[each] - done_then.get(each, done[each])) > noise:
                self._note("advanced", job)
            own = issued or [_Run(each, NOTHING, whole)]
            were_empty = [run.quantity == 0 for run in own]
            _take_off(own, progress)
            _take_off(own[::-1], sum(run.quantity for run in own) - (target - done[each]))
            kept += [run for run, empty in zip(own, were_empty, strict=True) if empty or run.quantity > noise]
        if any(run.line == NOTHING for run in kept):
            self._note("homeless", job)
        return kept

    def _lineup(self, runs: list[_Run]) -> Lineup:
        instance = self._instance
        rows = [(r.operation, r.line, r.quantity, r.position, r.priority, r.hold) for r in runs]
        numbers, lines, quantity, position, priority, hold = np.array(rows, float).reshape(-1, 6).T
        operation, joins = numbers.astype(int), lines == NOTHING
        line = np.where(joins, instance.operations.home[operation], lines).astype(int)
        steps = None if instance.shop is None else Steps(operation, priority, hold)
        lineup = Lineup(instance.operations.job[operation], line, quantity, self._worked(), steps)
        lineup = lineup.take(np.lexsort((np.where(joins, np.inf, position), line)))
        return lineup.joined() if instance.shop is None else untangled(instance, as_placed(instance, lineup))

    def _worked(self) -> Flags:
        instance = self._instance
        worked, noise = (
            np.zeros(len(instance.shifts), bool),
            instance.problem.clock.convert(_SECONDS_OFF, "second"),
        )
        for shift in self._stage.overtime:
            offers = (
                index
                for index, offer in enumerate(instance.shifts.described)
                if instance.on_offer[index] and not worked[index] and _is_same(shift, offer, noise)
            )
            if (index := next(offers, None)) is not None:
                worked[index] = True
            else:
                kind: Difference = "shift_past" if shift.at <= instance.at + noise else "shift_gone"
                self._differences[kind].append(shift.line)
        return worked


def _take_off(runs: list[_Run], units: float) -> None:
    """From the first on. Units below 0 are added to the first."""
    for run in runs:
        taken = min(units, run.quantity)
        run.quantity, units = run.quantity - taken, units - taken


def _is_same(shift: WorkedShift, offer: Shift, noise: float) -> bool:
    if shift.line != offer.line:
        return False
    if shift.starts_at and offer.starts_at:
        return shift.starts_at.replace(tzinfo=None) == offer.starts_at.replace(tzinfo=None)
    return abs(shift.at - offer.at) <= noise


def untangled(instance: Instance, lineup: Lineup) -> Lineup:
    """A run that is put last may leave runs waiting for each other. Then steps go in one order."""
    assert instance.shop is not None and lineup.steps is not None
    try:
        place_runs(instance, lineup)
    except CircleError:
        position = np.arange(len(lineup)) - np.searchsorted(lineup.line, lineup.line)
        wanted = lineup.operation[np.lexsort((position, lineup.steps.priority))].tolist()
        turns = {number: turn for turn, number in enumerate(instance.shop.after_their_suppliers(wanted))}
        turn = np.array([turns[number] for number in lineup.operation.tolist()], float)
        lineup = replace(lineup, steps=lineup.steps._replace(priority=turn + 1))
        return lineup.take(np.lexsort((turn, lineup.line)))
    return lineup
