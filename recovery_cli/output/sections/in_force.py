"""What a plan starts from, and what it was not free to do: the issued plan, firm orders and closed lines."""

from collections.abc import Iterator

from recovery_cli.core.wording import counted, listed
from recovery_cli.output.blocks import Block, Bullets, Paragraph
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import LateFirmOrder

_MOST_NAMED = 5


def since_the_issued_plan(view: View) -> Iterator[Block]:
    problem, since = view.problem, view.result.since
    cost = view.money(problem.change_cost)
    note = sentences(
        f"Frozen: {counted(view.result.frozen_runs, 'run')}, set up within {view.duration(problem.freeze)}."
        * bool(problem.freeze),
        f"Each change counts as {cost}, a thousandth of the mean order's value; change_cost sets another sum."
        * bool(problem.issued and problem.issued.sets_change_cost),
    )
    if since is not None:
        yield Bullets(f"Since {since.path}", since.notes or ["The book is as that plan left it."], note)
    elif note:
        yield Paragraph(note)


def firm_orders(view: View) -> Iterator[Block]:
    explanation = view.result.explanation
    if explanation is None or (firm := explanation.firm) is None:
        return
    count = sum(view.problem.orders[order].firm for order in view.evaluation.jobs.order.tolist())
    if firm.cost is None:
        cost = "What that costs is not known, as no plan without firm orders was found in time."
    elif view.is_nothing(firm.cost):
        cost = "That costs nothing, against the best plan found with no order firm."
    else:
        cost = f"That costs {view.money(firm.cost)}, against the best plan found with no order firm."
    opening = f"{counted(count, 'firm order')} {'comes' if count == 1 else 'come'} before money. {cost}"
    shown, note = view.shortened(list(firm.late), "late firm orders")
    yield Bullets("Firm orders", [opening, *(_why_late(view, each) for each in shown)], note)


def _why_late(view: View, late: LateFirmOrder) -> str:
    jobs = view.evaluation.jobs
    opening = f"{jobs.name[late.job]} is still {view.duration(jobs.delay.item(late.job))} late"
    if late.cause == "too_soon":
        return (
            f"{opening}: even with the plant to itself it is at least {view.duration(late.least_delay)} late."
        )
    causes = {
        "frozen": "frozen runs stand before it; a shorter freeze may help",
        "closed_line": "it is on a line that is not open; name that under open_lines",
        "no_reorder": "its line may not change its order; add reorder to allow",
        "other_firm": "no plan was found that makes it sooner without delaying other firm orders more",
        "not_found": "no plan was found that makes it sooner with the levers allowed",
    }
    return f"{opening}: {causes[late.cause]}."


def closed_lines(view: View) -> Iterator[Block]:
    if lines := view.result.late_on_closed_lines:
        names, them = listed(lines, most=_MOST_NAMED), "them" if lines[1:] else "it"
        yield Paragraph(
            f"Late orders lie on {names}, which the stop does not open, so no lever acts on "
            f'{them}. Write "open_lines: all", or name {them} there, '
            "to let the plan change that too."
        )
