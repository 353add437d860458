"""Where a shop is planned anew, a line's many actions of one kind are told as one. The schedule has each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from recovery_cli.core.wording import listed
from recovery_cli.planning.actions.layout import Layout, job_name
from recovery_cli.planning.result import Action

_MOST_TOLD_APART = 3
_MOST_NAMED = 4
_TOGETHER = {
    "move": "Move runs of {} to other lines",
    "split": "Split runs of {}",
    "hold": "Set the holds of {}",
    "priority": "Let {} go ahead of other lines' runs",
}


def gathered(actions: Sequence[Action], plan: Layout) -> Iterator[Action]:
    """Each in the place of the first that it stands for."""
    alike: dict[tuple[str, str], list[Action]] = {}
    for action in actions:
        if plan.instance.shop is not None and action.kind in ("reorder", *_TOGETHER):
            alike.setdefault((action.line, action.kind), []).append(action)
    for action in actions:
        together = alike.get((action.line, action.kind), [])
        if len(together) <= _MOST_TOLD_APART:
            yield action
        elif action is together[0]:
            anyway = all(each.even_without_stop for each in together)
            moves = any(each.also_moves for each in together)
            yield replace(action, text=_text(together, plan), even_without_stop=anyway, also_moves=moves)


def _text(actions: Sequence[Action], plan: Layout) -> str:
    line = actions[0].line
    if actions[0].kind == "reorder":
        runs = np.flatnonzero(plan.line == plan.instance.lines.names.index(line))[:_MOST_TOLD_APART]
        return f"Run {line} in the schedule's new order, starting with {', then '.join(map(plan.name, runs))}"
    names = dict.fromkeys(job_name(plan.instance, each.job or 0) for each in actions)
    return (
        f"{_TOGETHER[actions[0].kind].format(listed(list(names), most=_MOST_NAMED))}, as the schedule shows"
    )
