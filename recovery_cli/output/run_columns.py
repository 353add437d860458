"""A plan's runs in running order, with their names and clock times, as the outputs list them."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from math import isnan
from typing import Any, NamedTuple

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Problem, Shift
from recovery_cli.model.evaluation import Evaluation

FIELDS = (
    "line",
    "product",
    "cycle",
    "quantity",
    "units_to_start",
    "start",
    "end",
    "delay",
    "starts_at",
    "ends_at",
    "setup_start",
    "setup_starts_at",
    "position",
    "order",
)
"""JSON keys and CSV headings, in their order."""
STEP_FIELDS = ("step", "priority", "not_before", "waits_for")
DATE_FIELDS = ("setup_starts_at", "starts_at", "ends_at")
SHIFT_FIELDS = ("line", "at", "length", "cost", "starts_at", "ends_at")

_LARGEST_EXACT_INTEGER = 2**53


class RunMoments(NamedTuple):
    """Clock times. None without `stopped_at`, or past the year 9999."""

    setup_starts_at: datetime | None
    starts_at: datetime | None
    ends_at: datetime | None


def run_columns(problem: Problem, evaluation: Evaluation) -> dict[str, list[Any]]:
    """For each of `FIELDS`, its value in every run. Columns are far quicker to build than rows."""
    runs, jobs = evaluation.runs, evaluation.jobs
    nothing = [None] * len(runs)
    columns: dict[str, list[Any]] = {
        "line": _names(evaluation.lines, runs.line),
        "position": runs.position.tolist(),
        "product": _names(problem.products, jobs.product[runs.job]),
        "cycle": [cycle or None for cycle in jobs.cycle[runs.job].tolist()],
        "order": np.where(jobs.order < 0, np.array(None), jobs.name)[runs.job].tolist(),
        "quantity": counts(runs.quantity),
        "units_to_start": counts(runs.units_to_start),
        **{key: getattr(runs, key).tolist() for key in ("setup_start", "start", "end", "delay")},
        **dict.fromkeys(DATE_FIELDS, nothing),
    }
    if problem.clock.stopped_at and len(runs):
        dates = zip(*run_moments(problem, evaluation), strict=True)
        columns.update(zip(DATE_FIELDS, map(list, dates), strict=True))
    return {key: columns[key] for key in FIELDS}


def step_columns(evaluation: Evaluation) -> dict[str, list[Any]]:
    """The same for `STEP_FIELDS`, which are None unless lines are tied together. Dates are ISO 8601 text."""
    if evaluation.shop is None:
        return {key: [None] * len(evaluation.runs) for key in STEP_FIELDS}
    columns = {key: [getattr(run, key) for run in evaluation.shop.runs] for key in STEP_FIELDS}
    # With its fraction of a second, or it would be read back as another hold.
    holds = [each.isoformat() if isinstance(each, datetime) else each for each in columns["not_before"]]
    return columns | {"not_before": holds}


def shift_columns(shifts: Sequence[Shift]) -> dict[str, list[Any]]:
    """For each of `SHIFT_FIELDS`, its value in every shift."""
    return {key: [getattr(shift, key) for shift in shifts] for key in SHIFT_FIELDS}


def as_text(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """With ISO 8601 text for the clock times, whose fields end in `_at`."""
    return {
        key: list(map(iso, values)) if key.endswith("_at") and any(values) else values
        for key, values in columns.items()
    }


def iso(moment: date | None) -> str | None:
    if isinstance(moment, datetime):
        return moment.isoformat("T", "seconds")
    return moment.isoformat() if moment else None


def _names(named: Sequence[Any], places: Indices) -> list[str]:
    names = [each.name for each in named]
    return [names[place] for place in places.tolist()]


def run_moments(
    problem: Problem, evaluation: Evaluation, which: Sequence[int] | Indices | None = None
) -> list[RunMoments]:
    """The clock times of every run, or of those at these places in `Evaluation.runs`."""
    runs = evaluation.runs
    chosen = np.arange(len(runs)) if which is None else np.asarray(which, int)
    times = np.column_stack([runs.setup_start, runs.start, runs.end])[chosen].tolist()
    found = [_moments(problem, *each) for each in times]
    if not (problem.clock.stopped_at and evaluation.overtime):
        return found
    shifts = shifts_that_add_time(evaluation)
    for index in np.flatnonzero(~np.isnan(runs.in_shifts[chosen]).all(axis=1)).tolist():
        run = chosen[index]
        own, depths = shifts.get(evaluation.lines[runs.line[run]].name, []), runs.in_shifts[run].tolist()
        # A run that starts in a shift and ends as it closes has one working time, but is not empty.
        ending = (False, False, runs.quantity[run] > 0)
        found[index] = RunMoments._make(
            problem.clock.moment(time, ending=ends and time > times[index][1])
            if isnan(depth)
            else _in_shifts(problem, own, time, depth, ending=ends)
            for time, depth, ends in zip(times[index], depths, ending, strict=True)
        )
    return found


def shifts_that_add_time(evaluation: Evaluation) -> dict[str, list[Shift]]:
    """By line and in order of time: those worked, less any that start before the repair ends."""
    on_offer = set(evaluation.shifts_on_offer)
    shifts: dict[str, list[Shift]] = {}
    for shift in sorted(
        evaluation.overtime, key=lambda each: (each.at, each.starts_at is None, each.starts_at)
    ):
        if shift in on_offer:
            shifts.setdefault(shift.line, []).append(shift)
    return shifts


def _in_shifts(
    problem: Problem, shifts: Sequence[Shift], at: float, depth: float, *, ending: bool
) -> datetime | None:
    """The clock time after `depth` of work in the extra shifts at the working time `at`."""
    clock = problem.clock
    second = clock.convert(1, "second")
    together = [shift for shift in shifts if abs(shift.at - at) < second / 2]
    left = round(depth / second)
    dated = [shift for shift in together if shift.starts_at]
    for shift in dated:
        length = round(shift.length / second)
        if shift.starts_at and (left < length or (left == length and (ending or shift is together[-1]))):
            return _after(shift.starts_at, left)
        left -= length
    # A shift without a date is taken to follow straight on, and to end by the time that work resumes.
    opens = (dated[-1].ends_at if dated else None) or clock.moment(at, ending=at > 0)
    resumes = clock.moment(at)
    return min(_after(opens, left), resumes) if opens and resumes else None


def _after(moment: datetime, seconds: int) -> datetime:
    """Counts real seconds, also on the night that the clocks change."""
    if moment.tzinfo is None:
        return moment + timedelta(seconds=seconds)
    return (moment.astimezone(UTC) + timedelta(seconds=seconds)).astimezone(moment.tzinfo)


def _moments(problem: Problem, setup: float, start: float, end: float) -> RunMoments:
    """Work that fills a shift ends with it, not when the next one opens. An empty lot ends as it starts."""
    moment = problem.clock.moment
    start_at = moment(start)
    end_at = moment(end, ending=True) if end > start else start_at
    # Moments are rounded to the second, so a run of a blink at a change of shift could end before it starts.
    if start_at and end_at and end_at < start_at and end_at.timestamp() < start_at.timestamp():
        end_at = start_at
    return RunMoments(moment(setup) if setup < start else start_at, start_at, end_at)


def counts(values: Floats) -> list[Any]:
    """The array as lists, with `1200` for `1200.0`."""
    whole = (values % 1 == 0) & (np.abs(values) < _LARGEST_EXACT_INTEGER)
    mixed = values.astype(object)
    mixed[whole] = values[whole].astype(np.int64)
    listed: list[Any] = mixed.tolist()
    return listed
