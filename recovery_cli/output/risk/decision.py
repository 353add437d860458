"""What a shift leader needs first: what to start on, when to think again, and what may be lost."""

from collections.abc import Iterator, Sequence

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Bullets, Paragraph
from recovery_cli.output.risk.words import Words
from recovery_cli.planning.result import Action
from recovery_cli.studies.risk.result import Start

KEEP_THE_PLAN = "Keep to the listed plan"
SEE_THE_REST = "Add --all to see the rest."


def action_texts(actions: Sequence[Action], most: int) -> list[str]:
    shown = actions if len(actions) <= most + 1 else actions[:most]
    more = [f"and {counted(len(actions) - len(shown), 'more action')}"] * (len(shown) < len(actions))
    return [action.text for action in shown] + more or [KEEP_THE_PLAN]


def headline(words: Words) -> Iterator[Paragraph]:
    study, start = words.study, words.study.start
    if start is not None:
        yield Paragraph(_what_to_do(words, start), "strong")
        if not start.can_wait:
            yield Paragraph(_why(words, start))
    elif study.likely_loss is not None:
        yield Paragraph(
            f"With every figure at its likely value, the loss is {words.money(study.likely_loss)}.", "strong"
        )
    if study.likely_loss is None:
        yield Paragraph(f"With every figure at its likely value there is no plan: {study.message}.", "bad")


def _what_to_do(words: Words, start: Start) -> str:
    if start.can_wait:
        return (
            f"Wait for the repair of {start.line}: nothing needs deciding before it ends. Then follow the "
            f"playbook. Expect to lose {words.money(start.expected_loss)}{_unless(words, start)}."
        )
    moves = [action for action in start.actions if action.kind == "move" and action.line == start.line]
    plan = f"as if it will run again {words.moment(start.downtime)}"
    if moves:
        return f"Do not wait for {start.line}: plan {plan}, and move work off it."
    if not start.actions:
        return f"Wait for {start.line}, and keep to the listed plan for now."
    return f"Keep the work of {start.line} where it is for now, and plan {plan}."


def _unless(words: Words, start: Start) -> str:
    return f", with a {words.chance(start.no_plan)} chance that no plan is left" if start.no_plan else ""


def _why(words: Words, start: Start) -> str:
    likely = next(words.ranges[book.key] for book in words.study.playbook or ()).likely_value
    usual = min(start.candidates, key=lambda candidate: abs(candidate.downtime - likely))
    text = f"Over all repair times, expect to lose {words.money(start.expected_loss)}{_unless(words, start)}."
    instead = (
        f"Starting on the plan for {words.duration(usual.downtime)}, the nearest to the likely repair time,"
    )
    if usual.downtime == likely:
        instead = f"Starting on the plan for the likely {words.duration(likely)}"
    if usual.no_plan > start.no_plan:
        return f"{text} {instead} would leave no plan {words.chance(usual.no_plan)} of the time."
    if words.money(usual.expected_loss) != words.money(start.expected_loss):
        return f"{text} {instead} would lose {words.money(usual.expected_loss)}."
    return text


def things_to_do(words: Words, most: int) -> Iterator[Block]:
    if (start := words.study.start) is None or start.can_wait:
        return
    book = next(iter(words.study.playbook or ()))
    again = f"Plan again as soon as {start.line} is repaired"
    if start.downtime < words.ranges[book.key].high:
        again += f", or if it is still down {words.moment(start.downtime)}"
    yield Bullets("Start on this", action_texts(start.actions, most), f"{again}.")


def outlook(words: Words) -> Iterator[Paragraph]:
    study, sentences = words.study, []
    for book in (study.playbook or ())[:3]:
        if book.no_loss_until is None:
            sentences.append(
                f"Sales are lost however soon {book.line} is repaired." * any(r.lost_units for r in book.rows)
            )
        elif book.no_loss_until == book.rows[-1].downtime:
            sentences.append(f"No sale need be lost, even if the repair of {book.line} takes its longest.")
        else:
            sentences.append(
                f"No sale need be lost if {book.line} runs again {words.deadline(book.no_loss_until)}."
            )
    if study.loss:
        sentences.append(f"With hindsight, 9 draws in 10 lose at most {words.money(study.loss.p90)}.")
    if study.no_plan:
        sentences.append(f"There is no plan for {words.chance(study.no_plan)} of the draws.")
    if study.swings and len(study.swings) > 1 and study.swings[0].low != study.swings[0].high:
        sentences.append(
            f"The guess that matters most is the {words.subject(words.ranges[study.swings[0].key])}."
        )
    if text := " ".join(filter(None, sentences)):
        yield Paragraph(text)
