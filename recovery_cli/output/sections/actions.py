"""What to do differently, and what each lever saves."""

from collections.abc import Iterator

import numpy as np

from recovery_cli.core.problem import Lever
from recovery_cli.core.wording import counted, listed
from recovery_cli.output.blocks import Block, Bullets, Paragraph
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Action, LeverSaving

_PULLING: dict[Lever, str] = {
    "skip": "Skipping",
    "reorder": "Reordering",
    "split": "Splitting",
    "move": "Moving",
    "overtime": "Overtime",
}
_TINY_SHARE = 0.05


def things_to_do(view: View) -> Iterator[Block]:
    actions = view.result.actions
    if view.given:
        yield Paragraph(_levers_used(view))
    if not actions:
        if not view.given:
            plan = "the plan before" if view.result.history[1:] else "the listed plan"
            yield Paragraph(f"Nothing to change: keep to {plan}.")
        return
    shown, omitted = view.shortened(actions, "actions")
    title = "What this plan does" if view.given else "What to do"
    lines = {action.line for action in actions}
    several = len(lines) > 1
    if not several and view.evaluation.lines[1:] and not all(actions[0].line in each.text for each in shown):
        title += f" on {actions[0].line}"
    items = [_item(view, action, name_line=several) for action in shown]
    yield Bullets(title, items, sentences(omitted, _hint_at_levers(view)))


def _item(view: View, action: Action, *, name_line: bool) -> str:
    text = action.text.removesuffix(".")
    if action.even_without_stop and view.has_stop:
        text += " (not the stop's doing)"
    return f"{action.line}: {text}." if name_line and view.has_named_lines else f"{text}."


def _levers_used(view: View) -> str:
    used = view.result.levers_used
    if not used:
        return "It uses no lever."
    barred = [lever for lever in used if lever not in view.result.levers]
    text = f"It uses the {'levers' if used[1:] else 'lever'} {listed(used)}."
    return sentences(text, f"The solver was not allowed to use {listed(barred, 'or')}." * bool(barred))


def _hint_at_levers(view: View) -> str:
    problem, runs, jobs = view.problem, view.evaluation.runs, view.evaluation.jobs
    if view.given or problem.formulation == "published":
        return ""
    if problem.allow or any(line.allow for line in problem.lines):
        return ""
    tiny = np.count_nonzero(jobs.cut[runs.job] & (runs.quantity < _TINY_SHARE * jobs.quantity[runs.job]))
    if not tiny:
        return ""
    return (
        f"{counted(int(tiny), 'run')} {'makes' if tiny == 1 else 'make'} little or nothing. "
        'Add "allow: [skip, reorder]" to the file to let the plan leave runs out or change their order.'
    )


def lever_savings(view: View) -> Iterator[Block]:
    savings = view.result.explanation.levers if view.result.explanation else ()
    if savings:
        ranked = sorted(savings, key=lambda each: -np.inf if each.saving is None else -each.saving)
        note = "Each is set against a plan with all the other levers." * (len(savings) > 1)
        yield Bullets("What each lever saves", [_saving(view, each) for each in ranked], note)


def _saving(view: View, each: LeverSaving) -> str:
    subject = _PULLING[each.lever]
    if each.saving is None:
        outcome = "meets the constraints" if each.proven else "was found"
        return f"{subject} is needed: no plan {outcome} without it."
    if round(each.saving, view.decimals) <= 0:
        return f"{subject} saves nothing that the other levers could not."
    return f"{subject} saves {'' if each.proven else 'up to '}{view.money(each.saving)}."
