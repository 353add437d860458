"""What held each late order up."""

from collections.abc import Iterator

from recovery_cli.core.wording import listed
from recovery_cli.output.blocks import Block, Bullets
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Holdup, HoldupKind

_WAITED_FOR: dict[HoldupKind, str] = {
    "down": "for {}, which was down",
    "closed": "for {}, which was closed",
    "queue": "for {}",
    "tool": "for the tool {}",
    "crew": "for {}",
    "material": "for {}",
    "part": "while its part {} was made",
    "hold": "on a hold",
    "release": "for its release",
    "wait": "after {}, as that step requires",
    "outside": "for {}, done outside",
    "truck": "for the truck {}",
    "room": "for room on the truck {}",
}
_DISRUPTED = {
    "crew": ", as people were absent",
    "material": ", which came late",
    "truck": ", which had not come",
}
_MOST_CAUSES = 3
_LEAST_SHARE = 0.1
"""Of the longest wait. A shorter one explains nothing."""


def why_late(view: View) -> Iterator[Block]:
    """The most costly orders first."""
    loss = view.evaluation.jobs.delivery_loss
    shown, omitted = view.shortened(sorted(view.result.holdups, key=lambda job: -loss[job]), "late orders")
    if shown:
        note = sentences(
            omitted, "These are the longest waits of each order's latest units, in working time."
        )
        yield Bullets("Why orders are late", [holdup_story(view, job) for job in shown], note)


def holdup_story(view: View, job: int) -> str:
    """Such as `O1 waited 9 h for mill, which was down; then 2 h for the truck north.`"""
    holdups, name = view.result.holdups[job], view.evaluation.jobs.name[job]
    time = {each.kind: view.span(each.time) for each in holdups}
    waits = sorted((each for each in holdups if each.kind in _WAITED_FOR), key=lambda each: -each.time)
    told = [each for each in waits[:_MOST_CAUSES] if each.time >= _LEAST_SHARE * waits[0].time]
    text, waiter = f"{name}: " + f"it was already {time.get('overdue')} late" * ("overdue" in time), None
    for each in (each for each in holdups if each in told):
        subject = f"its part {each.part}" if each.part else "it"
        text += "; then " * (not text.endswith(": ")) + f"{subject} waited " * (subject != waiter)
        text, waiter = text + _wait(view, each), subject
    work = next((each.time for each in holdups if each.kind == "work"), 0.0)
    if work > sum(each.time for each in told):
        own = f"{'its' if text.endswith(': ') else 'Its'} own setups and runs took {time['work']}"
        text += ". " * (not text.endswith(": ")) + own + ", with no wait" * (not waits)
    return f"{text}."


def _wait(view: View, holdup: Holdup) -> str:
    behind = f", behind {listed(holdup.behind, most=3)}" * bool(holdup.behind)
    why = _DISRUPTED.get(holdup.kind, "") * holdup.is_disruption
    return f"{view.span(holdup.time)} {_WAITED_FOR[holdup.kind].format(holdup.name)}{why}{behind}"
