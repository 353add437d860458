"""The five parts of a risk study, for the terminal and the report."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Bullets, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.figures import quantity
from recovery_cli.output.risk.decision import SEE_THE_REST, action_texts, headline, outlook, things_to_do
from recovery_cli.output.risk.words import Words, alike_rows, trouble_of
from recovery_cli.solvers.base import ONE_CENT
from recovery_cli.studies.risk.result import OrderRisk, Playbook, PlaybookRow, Risk

Item = TypeVar("Item")

_MOST_ROWS, _MOST_ACTIONS, _MOST_PLAYBOOKS = 12, 3, 2
ALL = 10**9


def risk_blocks(study: Risk, everything: bool = False) -> Iterator[Block]:
    """The paragraphs and tables that `risk` prints."""
    words = Words(study)
    yield from headline(words)
    yield from things_to_do(words, ALL if everything else _MOST_ROWS)
    yield from outlook(words)
    yield from parts(words, everything)


def parts(words: Words, everything: bool) -> Iterator[Block]:
    most = ALL if everything else _MOST_ROWS
    books, note = _first(words.study.playbook or (), ALL if everything else _MOST_PLAYBOOKS, "playbooks")
    for book in books:
        yield from _playbook(words, book, ALL if everything else _MOST_ACTIONS)
        if everything and any(row.like_next and row.loss is not None for row in book.rows):
            yield _row_by_row(words, book)
    if note:
        yield Paragraph(note, "quiet")
    if any(row.loss is not None and row.loss < -ONE_CENT for book in books for row in book.rows):
        yield Paragraph("A loss below 0 is a gain on the listed plan with no stop.", "quiet")
    yield from _orders(words, most)
    yield from _candidates(words)
    yield from _spread(words)
    yield from _products(words, most)
    yield from _swings(words, most)
    yield from _fuzzy(words)


def _first(items: Sequence[Item], most: int, plural: str) -> tuple[Sequence[Item], str]:
    return items[:most], f"Showing {most} of {len(items):,} {plural}. {SEE_THE_REST}" * (len(items) > most)


def _playbook(words: Words, book: Playbook, most: int) -> Iterator[Block]:
    others = ", and the other guesses hold" * (len(words.ranges) > 1)
    trouble, subject = trouble_of(book), words.subject(words.ranges[book.key])
    yield Paragraph(f"Playbook: the best plan if the {subject} is known{others}", "strong")
    entries = list(alike_rows(book))
    for rows in entries:
        last = rows[-1]
        if last.loss is None:
            yield _no_plan(words, book, rows)
            continue
        later, actions = "later, but " * (rows is not entries[0]), words.actions_for(book, last)
        title = f"If {trouble.ends} {later}{words.deadline(last.downtime)}: {_cost(words, rows)}"
        resized = any(words.actions_for(book, row) != actions for row in rows)
        note = f"The sizes are for {words.span(trouble, last.downtime)}." * resized
        yield Bullets(title, action_texts(words.problem, actions, most), note)
    if any(row.loss is not None for row in book.rows):
        key = f"{book.key.rpartition('.')[0]}.downtime"
        longest = max(len(words.actions_for(book, rows[-1])) for rows in entries)
        rest = "Add --all to see every action. " * (longest > most + 1)
        hint = f'For a full schedule, give `recovery plan` the {trouble.time}: --set "{key}=..."'
        if words.study.lines_interact and words.ranges[book.key].elapsed:
            hint += ". That plans from the stop, as if no time had passed."
        yield Paragraph(rest + hint, "quiet")


def _row_by_row(words: Words, book: Playbook) -> Table:
    dated = words.problem.clock.stopped_at is not None
    rows = [
        [
            words.duration(row.downtime),
            *([f"{row.restarts_at:%a %d %b %H:%M}"] if dated else []),
            words.money(row.loss),
            "" if row.lost_units is None else quantity(row.lost_units),
        ]
        for row in book.rows
    ]
    trouble = trouble_of(book)
    columns = [Column(trouble.time), *[Column(trouble.ends_heading, "label")] * dated]
    return Table(
        f"The loss by {trouble.time} {trouble.of}", [*columns, Column("loss"), Column("units lost")], rows
    )


def _no_plan(words: Words, book: Playbook, rows: list[PlaybookRow]) -> Paragraph:
    first, last = rows[0], rows[-1]
    when = words.duration(first.downtime)
    if len(rows) > 1:
        when += f" to {words.duration(last.downtime)}"
    found = "there is no plan" if first.status == "infeasible" else "no plan was found"
    at = f"At {words.duration(first.downtime)}: " * (len(rows) > 1)
    why = f"{'. ' + at if at else ': '}{first.message}" * bool(first.message)
    trouble = trouble_of(book)
    return Paragraph(f"If the {trouble.whole} {trouble.of} takes {when}, {found}{why}.", "bad")


def _cost(words: Words, rows: list[PlaybookRow]) -> str:
    """Rows shown as one have the sizes of the last."""
    least, most = words.money(rows[0].loss), words.money(rows[-1].loss)
    first, last = (words.outcome(row.loss, "loss") for row in (rows[0], rows[-1]))
    # The word is said once, unless a gain turns into a loss.
    loss = last if least == most else f"{first} to {last.removeprefix(first.partition(' ')[0] + ' ')}"
    if not (units := rows[-1].lost_units or 0.0):
        return loss
    return f"{loss}, {'up to ' * (len(rows) > 1)}{quantity(units)} unit{'s' * (units != 1)} lost"


def _candidates(words: Words) -> Iterator[Block]:
    if (start := words.study.start) is None or start.can_wait or len(start.candidates) < 2:
        return
    risky = any(candidate.no_plan for candidate in start.candidates)
    moves = any(map(words.moves_work, start.candidates))
    rows: list[list[Cell]] = [
        [
            words.duration(each.downtime),
            *["move" if words.moves_work(each) else "wait"] * moves,
            words.money(each.expected_loss),
            *[words.chance(each.no_plan)] * risky,
            Toned("start on this", "good") if each.downtime == start.downtime else "",
        ]
        for each in start.candidates
    ]
    columns = [Column("plan for"), *[Column("move or wait", "label")] * moves, Column("expected loss")]
    columns += [Column("ends with no plan")] * risky
    note = (
        f"Each plan is followed until {words.trouble.is_over} or its time has passed, and then made afresh."
    )
    yield Table("Which plan to start on", [*columns, Column("", "label")], rows, note)


def _spread(words: Words) -> Iterator[Block]:
    if (loss := words.study.loss) is None:
        return
    study = words.study
    made = f"{study.draws:,} of " * (study.draws < study.draws_wanted) + counted(study.draws_wanted, "draw")
    note = f"From {made}, each planned with its figures known."
    if loss.error:
        note += f" The standard error of the mean is {words.money(loss.error)}."
    if not words.percentiles_hold:
        note += " That is too few to rely on."
    if study.no_plan:
        note += f" The {words.chance(study.no_plan)} that have no plan are left out."
    headings = "mean", "1 in 10 at most", "half at most", "9 in 10 at most"
    row = [words.money(figure) for figure in (loss.mean, loss.p10, loss.p50, loss.p90)]
    yield Table("The loss with hindsight", [Column(each) for each in headings], [row], note)


def _orders(words: Words, most: int) -> Iterator[Block]:
    """Those most at risk first. The others are shown only where there is room for all."""
    study = words.study
    orders = sorted(study.orders or (), key=lambda each: -max(each.chance_late, each.chance_short))
    if len(orders) > most:
        orders = [each for each in orders if each.chance_late or each.chance_short]
    shown, omitted = _first(orders, most, "orders at risk")
    if not shown:
        return
    named, short = any(each.customer for each in shown), any(each.chance_short for each in shown)
    rows = [
        [
            each.name,
            *[each.customer or ""] * named,
            words.chance(each.chance_late),
            *[words.chance(each.chance_short)] * short,
            _safe_date(words, each),
        ]
        for each in shown
    ]
    columns = [Column("order", "prose"), *[Column("customer", "prose")] * named, Column("late")]
    columns += [*[Column("short")] * short, Column("9 times in 10, ships", "label")]
    few = "That is too few draws to rely on. " * (not words.percentiles_hold)
    note = f"From {counted(study.draws, 'draw')}, each planned with its figures known. {few}{omitted}"
    yield Table("Each order's chance of being late", columns, rows, note.strip())


def _safe_date(words: Words, order: OrderRisk) -> str:
    if order.p90 is None:
        return "no date for all of it"
    return f"by {order.p90_at:%a %d %b %H:%M}" if order.p90_at else f"within {words.duration(order.p90)}"


def _products(words: Words, most: int) -> Iterator[Block]:
    at_risk = sorted(
        (
            each
            for each in words.study.products or ()
            if each.chance_of_lost_sale or each.chance_of_running_out
        ),
        key=lambda each: (-each.chance_of_lost_sale, -(each.chance_of_running_out or 0.0)),
    )
    if not at_risk:
        return
    shown, note = _first(at_risk, most, "products")
    stores = any(each.chance_of_running_out is not None for each in shown)
    rows = [
        [each.name, words.chance(each.chance_of_lost_sale)]
        + ["no store" if each.chance_of_running_out is None else words.chance(each.chance_of_running_out)]
        * stores
        for each in shown
    ]
    columns = [Column("product", "prose"), Column("loses a sale"), *[Column("store runs out")] * stores]
    yield Table("Products at risk", columns, rows, note)


def _swings(words: Words, most: int) -> Iterator[Block]:
    shown, note = _first(words.study.swings or (), most, "guesses")
    if not shown:
        return
    regrets = any(swing.regret is not None for swing in shown)
    rows = [
        [words.subject(spread), f"{words.value(spread, spread.least)} to {words.value(spread, spread.high)}"]
        + [words.money(swing.low), words.money(swing.high)]
        + ["" if swing.regret is None else words.money(swing.regret)] * regrets
        for swing in shown
        for spread in [words.ranges[swing.key]]
    ]
    columns = [
        Column("guess", "prose"),
        Column("range", "prose"),
        Column("loss if low"),
        Column("loss if high"),
    ]
    regret = "Regret is the most that the likely plan then earns less than the best one. " * regrets
    note = f"The other figures are at their likely values. {regret}{note}".strip()
    yield Table("Which guess matters", columns + [Column("regret")] * regrets, rows, note)


def _fuzzy(words: Words) -> Iterator[Block]:
    if (fuzzy := words.study.fuzzy) is None:
        return
    rows = [
        [f"{cut.alpha:.2f}", words.money(cut.least), words.money(cut.most)]
        + ["or no plan" * (cut.has_no_plan and cut.most is not None)] * fuzzy.cuts[0].has_no_plan
        for cut in fuzzy.cuts
    ]
    columns = [Column("alpha"), Column("least loss"), Column("most loss")]
    note = "At alpha 0 each fuzzy figure may lie anywhere in its range; at 1 it is at its likely value."
    if fuzzy.signed_distance is not None:
        note += f" As one figure, its signed distance, the loss is {words.money(fuzzy.signed_distance)}."
    yield Table("The fuzzy loss", columns + [Column("", "label")] * fuzzy.cuts[0].has_no_plan, rows, note)
