"""The clock times of a plan's runs, which may lie in extra shifts."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from math import isnan
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.problem import Problem, Shift
from recovery_cli.model.evaluation import Evaluation


class RunMoments(NamedTuple):
    """Clock times. None without `stopped_at`, or past the year 9999."""

    setup_starts_at: datetime | None
    starts_at: datetime | None
    ends_at: datetime | None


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
