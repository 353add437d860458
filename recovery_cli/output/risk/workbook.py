"""A risk study as a workbook: the decision first, and a sheet for each part that applies."""

from collections.abc import Iterator, Sequence

from recovery_cli.output.formats.workbook.worksheet import DATE, MONEY, Book, SheetColumn
from recovery_cli.output.risk.decision import headline, outlook, plan_to_keep, things_to_do
from recovery_cli.output.risk.tables import ALL
from recovery_cli.output.risk.words import NO_PLAN, Words, trouble_of
from recovery_cli.studies.risk.result import Risk

_AMOUNT, _CHANCE, _FIGURE = "#,##0.00", "0.0%", "General"
Sheet = tuple[str, list[SheetColumn], Sequence[Sequence[object]]]


def risk_workbook(study: Risk) -> bytes:
    """The .xlsx file."""
    words, book = Words(study), Book()
    book.add_sheet(
        "Decision", [SheetColumn(study.problem.name, 110)], [[t] for t in _decision(words)], wrap=True
    )
    for title, columns, rows in _sheets(words):
        if rows:
            book.add_sheet(title, columns, rows)
    return book.content()


def _decision(words: Words) -> Iterator[str]:
    yield from (paragraph.text for paragraph in headline(words))
    for block in things_to_do(words, ALL):
        yield from (f"{block.title}:", *(f"{n}. {item}" for n, item in enumerate(block.items, 1)), block.note)
    yield from (paragraph.text for paragraph in outlook(words))
    yield from (f"Warning: {text}" for text in words.study.warnings)


def _sheets(words: Words) -> Iterator[Sheet]:
    study, problem, hour = words.study, words.problem, words.problem.clock.hour

    def money(heading: str) -> SheetColumn:
        return SheetColumn(f"{heading} ({problem.currency})", 20, MONEY)

    yield _playbook(study, money("Loss"))
    start = study.start
    yield (
        "Start",
        [
            SheetColumn("Plan for (h)", 14, _AMOUNT),
            money("Expected loss"),
            SheetColumn("No plan", 12, _CHANCE),
            SheetColumn("Start on this"),
        ],
        [
            [
                each.downtime / hour,
                each.expected_loss,
                each.no_plan,
                "yes" if each.downtime == start.downtime else None,
            ]
            for each in start.candidates
        ]
        if start
        else [],
    )
    if loss := study.loss:
        names = "Mean", "Standard error of the mean", "10th percentile", "Median", "90th percentile"
        figures = loss.mean, loss.error, loss.p10, loss.p50, loss.p90
        yield (
            "Loss",
            [SheetColumn(f"Of {len(loss.losses):,} draws", 30), money("Loss")],
            list(zip(names, figures, strict=True)),
        )
    yield (
        "Orders",
        [
            SheetColumn("Order", 20),
            SheetColumn("Customer", 26),
            *(SheetColumn(heading, 12, _CHANCE) for heading in ("Late", "Short")),
            SheetColumn("9 times in 10, ships by", 26, DATE)
            if problem.clock.stopped_at
            else SheetColumn("9 times in 10, ships within (h)", 32, _AMOUNT),
        ],
        [
            [
                each.name,
                each.customer,
                each.chance_late,
                each.chance_short,
                each.p90_at or (each.p90 and each.p90 / hour),
            ]
            for each in study.orders or ()
        ],
    )
    yield (
        "Products",
        [
            SheetColumn("Product", 28),
            SheetColumn("Loses a sale", 14, _CHANCE),
            SheetColumn("Store runs out", 16, _CHANCE),
        ],
        [[each.name, each.chance_of_lost_sale, each.chance_of_running_out] for each in study.products or ()],
    )
    yield (
        "Guesses",
        [
            SheetColumn("Guess", 40),
            SheetColumn("Key", 40),
            *map(money, ("Loss if low", "Loss if high", "Regret")),
        ],
        [
            [words.subject(words.ranges[each.key]), each.key, each.low, each.high, each.regret]
            for each in study.swings or ()
        ],
    )
    yield (
        "Fuzzy loss",
        [SheetColumn("Alpha", 10, _FIGURE), money("Least"), money("Most")],
        [[cut.alpha, cut.least, cut.most] for cut in (study.fuzzy.cuts if study.fuzzy else ())],
    )
    losses = study.loss.losses if study.loss else ()
    yield (
        "Draws",
        [money("Loss"), SheetColumn("Share of draws so far", 22, _CHANCE)],
        [[each, number / len(losses)] for number, each in enumerate(losses, 1)],
    )


def _playbook(study: Risk, loss: SheetColumn) -> Sheet:
    """A row for each action, so that a filter on the repair time gives one plan."""
    clock = study.problem.clock
    dated = clock.stopped_at is not None
    of_lines = all(book.lines for book in study.playbook or ())
    what, time, end = ("Line", "Repair time", "Runs again") if of_lines else ("Disruption", "Lasts", "Ends")
    columns = [SheetColumn(what, 18), SheetColumn(f"{time} (h)", 16, _AMOUNT)]
    columns += [SheetColumn(end, 22, DATE)] * dated
    columns += [
        SheetColumn("Status", 12),
        loss,
        SheetColumn("Units lost", 12, _AMOUNT),
        SheetColumn("What to do", 90),
    ]
    rows = [
        [
            book.line if of_lines else trouble_of(book).name,
            row.downtime / clock.hour,
            *[row.restarts_at] * dated,
            row.status,
            row.loss,
            row.lost_units,
            text,
        ]
        for book in study.playbook or ()
        for row in book.rows
        for text in [action.text for action in row.actions]
        or [NO_PLAN if row.loss is None else f"Keep to {plan_to_keep(study.problem)}"]
    ]
    return "Playbook", columns, rows
