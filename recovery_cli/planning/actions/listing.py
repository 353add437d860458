"""Gathers a plan's actions, in the order in which they fall due."""

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.actions.early_shipping import with_early_shipping
from recovery_cli.planning.actions.gathering import gathered
from recovery_cli.planning.actions.layout import Layout
from recovery_cli.planning.actions.places import reorders, splits_and_moves
from recovery_cli.planning.actions.shifts import overtime
from recovery_cli.planning.actions.sizes import cuts, skips
from recovery_cli.planning.actions.ties import holds, priorities, write_offs
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.result import Action


def actions_of(answer: Answer, without_stop: Answer | None = None) -> tuple[Action, ...]:
    """What turns the plan in force, or the listed one, into the answer's. Stopped lines come first."""
    assert answer.lineup is not None and answer.evaluation is not None
    instance, unstopped = answer.instance, None
    before = listed_lineup(instance, largest_lots(instance)) if answer.before is None else answer.before
    old, new = Layout(instance, before), Layout(instance, answer.lineup)
    if without_stop is not None and without_stop.lineup is not None:
        unstopped = Layout(without_stop.instance, without_stop.lineup)
    time = _times(old, new, answer.evaluation)
    kinds = write_offs, skips, cuts, reorders, splits_and_moves, priorities, holds
    told = with_early_shipping((each for kind in kinds for each in kind(old, new, unstopped)), new)
    timed = [(time.item(operation), action) for operation, action in told]
    timed += overtime(old, new, unstopped)
    lines = instance.lines
    rank = {
        lines.names[line]: at
        for at, line in enumerate(np.argsort(lines.downtime <= 0, kind="stable").tolist())
    }
    actions = [action for _, action in sorted(timed, key=lambda each: (rank[each[1].line], each[0]))]
    return tuple(gathered(actions, new))


def _times(old: Layout, new: Layout, evaluation: Evaluation) -> Floats:
    """Per operation, when its first run is set up. One without a run falls due with that which came next."""
    time = np.full(len(new.count), np.inf)
    np.minimum.at(time, new.operation, evaluation.runs.setup_start)
    has_run = np.flatnonzero(new.count[old.operation] > 0)
    dropped = np.flatnonzero(new.count[old.operation] == 0)
    after = np.searchsorted(has_run, dropped)
    dropped, after = dropped[after < len(has_run)], has_run[after[after < len(has_run)]]
    time[old.operation[dropped]] = np.where(
        old.line[after] == old.line[dropped], time[old.operation[after]], np.inf
    )
    return time
