"""What to do differently, and what each lever saves."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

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
_MOST_HEADINGS = 4
_ACTIONS_A_TURN = 3
_TINY_SHARE = 0.05


def things_to_do(view: View) -> Iterator[Block]:
    actions = view.result.actions
    if view.given:
        yield Paragraph(_levers_used(view))
    if not actions:
        if not view.given:
            kept = (
                "the order and quantities of the plan before"
                if view.result.history[1:] or view.result.since
                else "the listed order and quantities"
            )
            why = "Nothing better was found in time" if view.result.solver.timed_out else "Nothing to change"
            yield Paragraph(f"{why}: keep {kept}.")
        return
    shown = actions if len(actions) <= 2 * view.detail.rows else _most_pressing(view)
    title = "What this plan does" if view.given else "What to do"
    by_line = {line: list(own) for line, own in groupby(shown, attrgetter("line"))}
    named = view.has_named_lines and len(view.evaluation.lines) > 1
    if not named or len(by_line) > _MOST_HEADINGS:
        yield Bullets(title, [f"{each.line}: " * named + _item(view, each) for each in shown])
    else:
        yield from (
            Bullets(f"{title} on {line}", [_item(view, x) for x in own]) for line, own in by_line.items()
        )
    unknown = f"Time ran out before it was known which of these the {view.stop_name} calls for."
    unknown *= view.result.stop_cost_rough and not view.result.actions_judged
    if note := sentences(
        view.omission(len(shown), len(actions), "actions"), unknown, _hint_at_tiny_runs(view)
    ):
        yield Paragraph(note)


def _most_pressing(view: View) -> tuple[Action, ...]:
    """The first actions of the lines hit hardest, so that one busy line does not crowd out the others."""
    rank = {view.evaluation.lines[line].name: place for place, line in enumerate(view.lines_by_harm)}
    ranked = sorted(view.result.actions, key=lambda action: rank.get(action.line, len(rank)))
    turns = [turn for _, own in groupby(ranked, attrgetter("line")) for turn, _ in enumerate(own)]
    first = sorted(range(len(ranked)), key=lambda place: turns[place] // _ACTIONS_A_TURN)[: view.detail.rows]
    return tuple(ranked[place] for place in sorted(first))


def _item(view: View, action: Action) -> str:
    anyway = action.even_without_stop and view.has_stop
    # The heading, or the start of the item, names the line.
    text = action.text.removesuffix(f" on {action.line}" * (action.kind == "reorder"))
    return text + (f" (not the {view.stop_name}'s doing)." if anyway else ".")


def _levers_used(view: View) -> str:
    used = view.result.levers_used
    if not used:
        return "It uses no lever."
    barred = [lever for lever in used if lever not in view.result.levers]
    text = f"It uses the {'levers' if used[1:] else 'lever'} {listed(used)}."
    return sentences(text, f"The solver was not allowed to use {listed(barred, 'or')}." * bool(barred))


def _hint_at_tiny_runs(view: View) -> str:
    """The sums may favour a run that nobody would set up for."""
    problem, runs, jobs = view.problem, view.evaluation.runs, view.evaluation.jobs
    is_part = jobs.cut[runs.job] | view.is_part
    tiny = is_part & (runs.quantity < _TINY_SHARE * jobs.quantity[runs.job])
    if view.given or problem.formulation == "published" or not (count := int(tiny.sum())):
        return ""
    rows = sorted(set(jobs.product[runs.job[tiny & (runs.quantity > 0)]].tolist()))
    unruled = [problem.products[row].name for row in rows if not problem.products[row].min_lot]
    if not (problem.allow or any(line.allow for line in problem.lines)):
        advice = (
            'Add "allow: [skip, reorder]" to the file to let the plan leave runs out or change their order.'
        )
    elif unruled:
        advice = f"Give {listed(unruled, most=3)} a min_lot to say what is the least run worth making."
    elif "skip" not in view.result.levers and not runs.quantity[tiny].all():
        advice = 'Add "skip" to allow to let the plan leave runs out.'
    else:
        return ""
    return f"{counted(count, 'run')} {'makes' if count == 1 else 'make'} little or nothing. {advice}"


def lever_savings(view: View) -> Iterator[Block]:
    if view.result.explanation is None:
        return
    if savings := view.result.explanation.levers:
        ranked = sorted(savings, key=lambda each: -np.inf if each.saving is None else -each.saving)
        note = sentences(
            "Each is set against a plan with all the other levers." * (len(savings) > 1),
            '"Up to" means that a better plan without the lever may exist.'
            * any(each.saving and not (each.proven or view.is_nothing(each.saving)) for each in savings),
        )
        yield Bullets("What each lever saves", [_saving(view, each) for each in ranked], note)
    priced = {each.lever for each in savings}
    if unpriced := [_PULLING[lever].lower() for lever in view.result.levers_used if lever not in priced]:
        verb = "save" if unpriced[1:] else "saves"
        yield Paragraph(
            f"The time limit ran out before it was known what {listed(unpriced)} {verb}.", "quiet"
        )


def _saving(view: View, each: LeverSaving) -> str:
    subject = _PULLING[each.lever]
    if each.saving is None and not each.proven and any(order.firm for order in view.problem.orders):
        return f"{subject} is needed: no plan was found without it that does as well for the firm orders."
    if each.saving is None:
        outcome = "meets the constraints" if each.proven else "was found"
        return f"{subject} is needed: no plan {outcome} without it."
    if round(each.saving, view.decimals) <= 0:
        return f"{subject} saves nothing{' that the other levers could not' * bool(view.result.levers[1:])}."
    return f"{subject} saves {'' if each.proven else 'up to '}{view.money(each.saving)}."
