"""Why the plan is as it is, and what else could be done."""

from collections.abc import Iterator, Sequence

from recovery_cli.core.wording import counted, listed
from recovery_cli.output.blocks import Block, Bullets, Cell, Column, Table, Toned
from recovery_cli.output.sections.limits import breach, meaning
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Alternative, Explanation, RemedySaving, Shortfall

_TRADE_OFFS = {
    "lateness": "making more would cost more in late lots than it earns",
    "setup": "making more would not pay for the setup or change that it needs",
    "assembly": "it is a part of an order that is not made",
    "joint_limits": "several limits together",
    "unprofitable": "a unit costs more than it brings in",
    "unexplained": "no limit requires it; a closer solve may make more",
}
_UNAIDED = {
    "cut_first_lots": "Dropping the lost output from the first lots",
    "run_late": "Making everything and running late",
    "listed_order": "Making everything in the listed order",
    "earliest_due": "Making everything by earliest due date",
    "issued_plan": "Carrying on with the issued plan",
}
_MOST_BROKEN_NAMED = 2
_SOLVER_NOISE = 1e-4


def reasons(view: View) -> Iterator[Block]:
    if explanation := view.result.explanation:
        yield from _shortfalls(view, explanation)
        if explanation.alternatives and view.is_book:
            yield _beside_unaided(view, explanation.alternatives)
        elif explanation.alternatives:
            items = [_alternative(view, alternative) for alternative in explanation.alternatives]
            yield Bullets("Against planning by hand", items)
        yield from _what_if(view, explanation)


def causes(shortfall: Shortfall) -> str:
    """Its causes, and its joint limits, in words."""
    words = _TRADE_OFFS | {limit.name: meaning(limit) for limit in shortfall.limits}
    clauses, joint = ([words[name] for name in names] for names in (shortfall.causes, shortfall.joint))
    if shortfall.causes == ("joint_limits",) and joint:
        return f"several limits together: {'; '.join(joint)}"
    if joint:
        clauses.append(f"the next unit is also kept out by {listed(joint)}")
    return "; ".join(clauses)


def _shortfalls(view: View, explanation: Explanation) -> Iterator[Block]:
    found = {shortfall.product: shortfall for shortfall in explanation.shortfalls}
    products = view.problem.products
    ranked = dict.fromkeys([*view.products_by_harm, *range(len(products))])
    shown, note = view.shortened([row for row in ranked if products[row].name in found], "products")
    if shown:
        lost = view.evaluation.lost_units
        rows = [
            [products[row].name, view.units(lost.item(row)), causes(found[products[row].name])]
            for row in shown
        ]
        columns = [Column("product", "prose"), Column("units"), Column("cause", "prose")]
        yield Table("Why sales are lost", columns, rows, note)


def _alternative(view: View, alternative: Alternative) -> str:
    saving = round(alternative.saving, view.decimals)
    if saving > 0:
        outcome, link = f"would lose {view.money(saving)} more", "and"
    elif saving < 0:
        outcome, link = f"would lose {view.money(-saving)} less", "but"
    else:
        outcome, link = "would earn the same", "but"
    text = f"{_UNAIDED[alternative.name]} {outcome}"
    return f"{text}, {link} {_breaks(view, alternative)}." if alternative.broken else f"{text}."


def _breaks(view: View, alternative: Alternative) -> str:
    # The plant's own limits first.
    broken = sorted(alternative.broken, key=lambda row: bool(row.subject))
    clauses = [breach(view, row) for row in broken[:_MOST_BROKEN_NAMED]]
    if len(broken) > len(clauses):
        clauses.append(f"and {len(broken) - len(clauses):,} more")
    return f"breaks {counted(len(broken), 'constraint')}: {'; '.join(clauses)}"


def _beside_unaided(view: View, alternatives: Sequence[Alternative]) -> Table:
    evaluation = view.evaluation
    # The unaided plans make everything, so a count of late orders alone would flatter one that cuts some.
    short = int(evaluation.jobs.cut.sum())
    counts = [f"{evaluation.jobs.late.sum():,}", *[f"{short:,}"] * bool(short)]
    own = ["This plan", *counts, view.money(evaluation.loss), "-"]
    rows: list[Sequence[Cell]] = [[Toned(text, "strong") for text in own]]
    rows += [
        [
            _UNAIDED[each.name],
            f"{each.late_jobs:,}",
            *["0"] * bool(short),
            *map(view.money, (evaluation.loss + each.saving, each.saving)),
        ]
        for each in alternatives
    ]
    columns = [Column("plan", "prose"), Column("late orders"), *[Column("short orders")] * bool(short)]
    columns += [Column("loss"), Column("this plan saves")]
    note = sentences(
        *(f"{_UNAIDED[each.name]} {_breaks(view, each)}." for each in alternatives if each.broken)
    )
    return Table("Against planning by hand", columns, rows, note)


def _what_if(view: View, explanation: Explanation) -> Iterator[Block]:
    repairs = [each for each in explanation.remedies if each.remedy.kind == "downtime"]
    shown, omitted = view.shortened(sorted(repairs, key=lambda each: -(each.saving or 0.0)), "stopped lines")
    others = [each for each in explanation.remedies if each.remedy.kind != "downtime"]
    estimated = bool(explanation.what_if and explanation.what_if.estimated)
    if items := [_remedy(view, each, estimated) for each in (*shown, *others)]:
        is_found = not estimated and any(
            each.certainty == "about" and each.saving for each in explanation.remedies
        )
        found = '"About" marks what a brief search found with that one change. It is not proven.' * is_found
        yield Bullets("What would help" + " (estimates)" * estimated, items, sentences(omitted, found))


def _remedy(view: View, each: RemedySaving, estimated: bool) -> str:
    """Where all are `estimated`, the heading says so."""
    label, saving = each.remedy.label, each.saving
    if saving is None:
        return f"With {label[0].lower()}{label[1:].rstrip(',')}, no plan was found."
    if each.certainty != "proven" and not estimated and saving == 0:
        return f"With {label[0].lower()}{label[1:].rstrip(',')}, no saving was found."
    if each.certainty == "at_least":
        return f"{label} would save at least {view.money(saving)}."
    if _is_noise(view, saving):
        return f"{label} would save nothing."
    if saving > 0:
        about = "about " * (each.certainty == "about" and not estimated)
        return f"{label} would save {about}{view.money(saving)}."
    limited = any(row.kind in ("budget", "space") for row in view.evaluation.constraints)
    why = ", as the same limits would have to cover more lots" * (limited and each.remedy.kind == "cycles")
    return f"{label} would lose {view.money(-saving)} more{why}."


def _is_noise(view: View, saving: float) -> bool:
    """Two solves of the same optimum may differ by their gaps."""
    return view.is_nothing(saving) or -_SOLVER_NOISE * abs(view.evaluation.loss) < saving < 0
