"""What a shift leader needs first: what to start on, when to think again, and what may be lost."""

from collections.abc import Iterator, Sequence

from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Bullets, Paragraph
from recovery_cli.output.risk.words import Words, moves_off, trouble_of
from recovery_cli.planning.result import Action
from recovery_cli.studies.risk.result import Playbook, Start

SEE_THE_REST = "Add --all to see the rest."
_FULL_SCHEDULE = "`recovery plan` gives the full schedule."


def plan_to_keep(problem: Problem) -> str:
    return "the issued plan" if problem.issued else "the listed plan"


def action_texts(problem: Problem, actions: Sequence[Action], most: int) -> list[str]:
    shown = actions if len(actions) <= most + 1 else actions[:most]
    more = [f"and {counted(len(actions) - len(shown), 'more action')}"] * (len(shown) < len(actions))
    return [action.text for action in shown] + more or [f"Keep to {plan_to_keep(problem)}"]


def headline(words: Words) -> Iterator[Paragraph]:
    study, start = words.study, words.study.start
    if study.likely_loss is None:
        found = "there is no plan" if study.status == "infeasible" else "no plan was found"
        yield Paragraph(f"With every figure at its likely value {found}: {study.message}.", "bad")
    if start is not None:
        yield Paragraph(_what_to_do(words, start), "strong")
        yield Paragraph(" ".join([_expected(words, start), *_otherwise(words, start)]))
    elif study.likely_loss is not None:
        yield Paragraph(_without_a_start(words), "strong")


def _what_to_do(words: Words, start: Start) -> str:
    name = words.trouble.name
    if start.can_wait:
        return (
            f"Wait for {name}: no decision before its repair depends on how long that takes. "
            "Then plan for the time that it took."
        )
    if moves_off(words.first_playbook, start.actions):
        return f"Do not wait for {name}: move work off it now."
    if not start.actions:
        return f"Wait for {name}, and keep to {plan_to_keep(words.problem)} for now."
    if not any(map(words.moves_work, start.candidates)):
        return f"Wait for {name}, and start on the plan below."
    return f"Wait for {name}, and move no work off it for now."


def _without_a_start(words: Words) -> str:
    study, loss = words.study, words.study.likely_loss
    if not study.playbook:
        outcome = words.outcome(loss, "loses", "gains")
        return f"Follow the plan for the likely values, which {outcome} if they hold."
    spread, trouble = words.ranges[study.playbook[0].key], words.trouble
    likely = f"{words.duration(spread.likely_value)} of {trouble.whole}"
    outcome = words.outcome(loss, "loss is", "gain is")
    text = f"Follow the playbook for {trouble.name}. At the likely {likely}, the {outcome}."
    if spread.fuzzy:
        text += f" A fuzzy {trouble.time} has no chances, so it cannot say whether waiting pays."
    return text


def _expected(words: Words, start: Start) -> str:
    risky = f", with a {words.chance(start.no_plan)} chance that no plan is left" * bool(start.no_plan)
    others = " if the other guesses hold" * (len(words.ranges) > 1)
    against = ", against the listed plan with no stop" * words.is_gain(start.expected_loss)
    return f"Expect to {words.outcome(start.expected_loss)} on average{others}{against}{risky}."


def _otherwise(words: Words, start: Start) -> Iterator[str]:
    """What the other answer to "move or wait?" would cost, or else the plan for the likely repair time."""
    if start.can_wait:
        return
    moving = moves_off(words.first_playbook, start.actions)
    if others := [each for each in start.candidates if words.moves_work(each) != moving]:
        other = min(others, key=lambda each: (each.no_plan, each.expected_loss))
        instead = "Waiting" if moving else "Moving work now"
    else:
        likely = words.ranges[words.first_playbook.key].likely_value
        other = min(start.candidates, key=lambda each: abs(each.downtime - likely))
        instead = f"Starting on the plan for {words.span(words.trouble, other.downtime)}"
    if other.no_plan > start.no_plan:
        yield f"{instead} would leave no plan {words.chance(other.no_plan)} of the time."
    elif words.money(other.expected_loss) != words.money(start.expected_loss):
        yield f"{instead} would {words.outcome(other.expected_loss)}."
    elif others:
        yield f"{instead} would {'gain' if words.is_gain(other.expected_loss) else 'lose'} as much."


def things_to_do(words: Words, most: int) -> Iterator[Bullets]:
    study, start = words.study, words.study.start
    if not study.playbook and study.likely_loss is not None:
        yield Bullets("What to do", action_texts(words.problem, study.likely_actions, most), _FULL_SCHEDULE)
    if study.playbook and not study.lines_interact:
        uncertain = {line for book in study.playbook for line in book.lines}
        if certain := [action for action in study.likely_actions if action.line not in uncertain]:
            yield Bullets(
                "On the other lines, however long the repair takes",
                action_texts(words.problem, certain, most),
            )
    if start is None or start.can_wait:
        return
    again = f"Plan again as soon as {words.trouble.is_over}"
    if start.downtime < words.ranges[words.first_playbook.key].high:
        again += f", or if {words.trouble.goes_on} {words.moment(start.downtime)}"
    title = f"Start on the plan for {words.span(words.trouble, start.downtime)}"
    yield Bullets(title, action_texts(words.problem, start.actions, most), f"{again}.")


def outlook(words: Words) -> Iterator[Paragraph]:
    study = words.study
    sentences = [*_orders(words)]
    sentences += [text for book in (study.playbook or ())[:3] for text in _sales(words, book)]
    if study.loss and words.percentiles_hold:
        planned = " that have a plan" * bool(study.no_plan)
        sentences.append(
            f"In 9 of 10 cases{planned}, the best plan with hindsight "
            f"{words.outcome(study.loss.p90, 'loses at most', 'gains at least')}."
        )
    if study.no_plan:
        sentences.append(f"In {words.chance(study.no_plan)} of cases there is no plan.")
    if study.swings and len(study.swings) > 1 and study.swings[0].width > study.swings[1].width:
        sentences.append(
            f"The guess that matters most is the {words.subject(words.ranges[study.swings[0].key])}."
        )
    if sentences:
        yield Paragraph(" ".join(sentences))


def _orders(words: Words) -> Iterator[str]:
    orders = words.study.orders or ()
    if count := sum(bool(each.chance_late or each.chance_short) for each in orders):
        yield f"{count:,} of {counted(len(orders), 'order')} may be late or short."


def _sales(words: Words, book: Playbook) -> Iterator[str]:
    lead = "If the other guesses hold, " if len(words.ranges) > 1 else ""
    trouble = trouble_of(book)
    if book.no_loss_until is None:
        if not any(row.lost_units for row in book.rows):
            return
        text = f"the best plan loses sales however soon {trouble.is_over}."
    elif book.no_loss_until == book.rows[-1].downtime:
        text = f"no sale need be lost, even if the {trouble.whole} {trouble.of} takes its longest."
    else:
        text = f"no sale need be lost if {trouble.ends} {words.deadline(book.no_loss_until)}."
    yield lead + text if lead else text[0].upper() + text[1:]
