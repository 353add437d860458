"""Runs that are split off, go to another line, or take another place on their own."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.planning.actions.layout import Layout, Told, operation_name, units
from recovery_cli.planning.actions.shifts import moment_name
from recovery_cli.planning.result import Action

_MOST_RUNS_IN_A_REORDER = 5


def counterparts(old: Layout, new: Layout) -> Indices:
    """For each new run, the old one that is the same part of its operation on the same line, or -1."""
    run = old.run_for(new.operation, new.part)
    known = np.flatnonzero(run >= 0)
    run[known[old.line[run[known]] != new.line[known]]] = -1
    return run


def splits_and_moves(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    instance, was = new.instance, counterparts(old, new)
    resized = np.zeros(len(was), bool)
    resized[was >= 0] = (
        np.abs(new.quantity[was >= 0] - old.quantity[was[was >= 0]]) > new.noise[new.job[was >= 0]]
    )
    recast = (new.count != old.count) & (new.count > 0)
    recast[new.operation[resized & (new.count[new.operation] > 1)]] = True
    for operation in sorted({*np.flatnonzero(recast).tolist(), *new.operation[was < 0].tolist()}):
        runs, name = new.runs_of(operation), operation_name(instance, operation)
        job, home = new.job.item(runs[0]), instance.operations.home.item(operation)
        line, where = instance.lines.names[home], f"{new.place(runs[0])} on {new.line_name(runs[0])}"
        lines_before = old.line[old.runs_of(operation)].tolist() or [home]
        hosts = set(new.line[runs].tolist()) - set(lines_before)
        if len(runs) > 1 and (recast[operation] or not hosts):
            anyway = (
                unstopped is not None
                and bool(unstopped.count[operation] > 1)
                and hosts <= set(unstopped.line[unstopped.runs_of(operation)].tolist())
            )
            text = _split(new, runs, was[runs[0]] >= 0)
            yield operation, Action("split", line, text, job, anyway, bool(hosts))
            continue
        if old.count[operation] == 0:
            is_again = instance.operations.done[operation] >= instance.jobs.quantity[job]
            amount = units(new.quantity[runs[0]])
            text = f"Make {amount} of {name} {'again' if is_again else 'after all'}, {where}"
            yield operation, Action("write_off" if is_again else "skip", line, text, job)
        elif recast[operation]:
            yield operation, Action("split", line, f"Make {name} in one run, {where}", job)
        for run in runs:
            if was[run] < 0 and (
                new.line[run] not in lines_before or (len(runs) == 1 and not recast[operation])
            ):
                anyway = (
                    unstopped is not None and new.line[run] in unstopped.line[unstopped.runs_of(operation)]
                )
                yield operation, Action("move", line, _move(new, run, lines_before[0]), job, anyway)


def _split(new: Layout, runs: list[int], keeps_turn: bool) -> str:
    """`keeps_turn`: its first run stands where it did, or a reorder says where."""
    operation, operations = new.operation.item(runs[0]), new.instance.operations
    away = (new.line[runs] != operations.home[operation]).tolist()
    amounts = [units(new.quantity[run]) for run in runs]
    amounts[0] += " more" * bool(
        (operations.done if new.instance.shop else new.instance.jobs.made)[operation]
    )
    amounts[-1] = f"and the other {amounts[-1]}"
    places = [new.place(run) for run in runs]
    if keeps_turn and new.position[runs[0]]:
        places[0] = "in its turn"
    if any(away):
        places = [f"{place} on {new.line_name(run)}" for run, place in zip(runs, places, strict=True)]
    for index, (earlier, run) in enumerate(pairwise(runs), 1):
        if run == earlier + 1 and new.position[run]:
            places[index] = _following(new, run)
    parts = [f"{amount} {place}" for amount, place in zip(amounts, places, strict=True)]
    return f"Split {operation_name(new.instance, operation)}: make {', '.join(parts)}"


def _following(new: Layout, run: int) -> str:
    """When a run starts that is next on its line."""
    if new.instance.shop is None or (placed := new.placement.runs[run]).held_by is None:
        return "straight after"
    return f"next, from {moment_name(new.instance, placed.start)}"


def _move(new: Layout, run: int, source: int) -> str:
    operation = new.operation.item(run)
    what = operation_name(new.instance, operation)
    if new.count[operation] > 1:
        what = f"{units(new.quantity[run])} of {what}"
    way = f"from {new.instance.lines.names[source]} to {new.line_name(run)}"
    return f"Move {what} {way}, to run {new.place(run)}"


def reorders(old: Layout, new: Layout, unstopped: Layout | None) -> Iterator[Told]:
    """As few runs as can be are said to change places. Neighbours that do are told together."""
    was = counterparts(old, new)
    runs = np.flatnonzero(was >= 0)
    for line in sorted(set(new.line[runs[1:][np.diff(was[runs]) < 0]].tolist())):
        here = runs[new.line[runs] == line]
        stays = longest_rise(was[here].tolist())
        # Each run that changes places has jumped over one of the two nearest that stay.
        anchors, moved = here[stays], here[~stays]
        following = np.searchsorted(anchors, moved)
        ahead = anchors[np.minimum(following, len(anchors) - 1)]
        sooner = (following < len(anchors)) & (was[moved] > was[ahead])
        jumped = np.where(sooner, ahead, anchors[following - 1])
        anyway = _same_order(new, unstopped, moved, jumped)
        apart = np.flatnonzero((np.diff(moved) != 1) | (np.diff(anyway) != 0)) + 1
        for stretch in np.split(np.arange(len(moved)), apart):
            for start in range(0, len(stretch), _MOST_RUNS_IN_A_REORDER):
                block = stretch[start : start + _MOST_RUNS_IN_A_REORDER]
                before = bool(sooner[block].any()) and ahead[block[-1]] == moved[block[-1]] + 1
                text, job = _reorder(new, moved[block].tolist(), before), new.job.item(moved[block[0]])
                action = Action("reorder", new.instance.lines.names[line], text, job, bool(anyway[block[0]]))
                yield new.operation.item(moved[block[0]]), action


def _reorder(new: Layout, runs: Sequence[int], before: bool) -> str:
    what = ", then ".join(map(new.name, runs)) + "," * (len(runs) > 1)
    where = f"before {new.name(runs[-1] + 1)}" if before else new.place(runs[0])
    return f"Run {what} {where} on {new.line_name(runs[0])}"


def _same_order(new: Layout, other: Layout | None, runs: Indices, against: Indices) -> Flags:
    """Whether the other plan has each pair of runs on the same line, and the same way round."""
    if other is None:
        return np.zeros(len(runs), bool)
    same = counterparts(other, new)
    alike: Flags = (same[runs] < same[against]) == (runs < against)
    return alike & (same[runs] >= 0) & (same[against] >= 0)


def longest_rise(values: Sequence[int]) -> Flags:
    """Marks a longest increasing subsequence."""
    ends: list[int] = []
    end_places: list[int] = []
    previous = []
    for place, value in enumerate(values):
        length = bisect_left(ends, value)
        previous.append(end_places[length - 1] if length else -1)
        ends[length : length + 1], end_places[length : length + 1] = [value], [place]
    marked, place = np.zeros(len(values), bool), end_places[-1] if values else -1
    while place >= 0:
        marked[place], place = True, previous[place]
    return marked
