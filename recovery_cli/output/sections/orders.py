"""An order book: what each line runs now, and which orders are late or short."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from recovery_cli.core.wording import counted, listed
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.figures import fixed
from recovery_cli.output.order_columns import causes_of, closed_orders, due_order, ship_times
from recovery_cli.output.sections.customers import with_customers
from recovery_cli.output.sections.schedule import run_times, with_notes
from recovery_cli.output.sections.view import View, sentences
from recovery_cli.planning.result import Blame, Cause

_HEADINGS = {
    "stop": "Because of the {}:",
    "choice": "By the plan's choice:",
    "closed_line": "On a line that the plan may not change:",
    "worse": "Even without the {0}, but made worse by it:",
    "anyway": "Even without the {}:",
    "unknown": "Cause not known, as time ran out:",
    None: "Worse than in the solver's plan:",
}
_SO_MANY = {
    "stop": "because of the {}",
    "choice": "by the plan's choice",
    "closed_line": "on a line that is not open",
    "anyway": "even without the {}",
    "unknown": "for a cause that is not known",
}


def run_now(view: View) -> Iterator[Block]:
    """Each line's first run that makes something."""
    runs, lines = view.evaluation.runs, view.evaluation.lines
    chosen = view.worst_lines(view.detail.rows) or range(view.detail.rows)
    first = [next((run for run in view.runs_on(line) if runs.quantity[run] > 0), None) for line in chosen]
    found = [run for run in first if run is not None]
    times = dict(zip(found, run_times(view, found), strict=True))
    rows: list[list[Cell]] = [
        [lines[line].name, "nothing", *[""] * (5 + view.has_steps)]
        if run is None
        else [
            lines[line].name,
            *view.run_key(run),
            view.units(runs.quantity.item(run)),
            *times[run],
        ]
        for line, run in zip(chosen, first, strict=True)
    ]
    columns = [
        Column("line", "prose"),
        *view.run_columns,
        Column("good units"),
        *map(Column, ("setup", "start", "end")),
    ]
    table = Table("Run first", columns, rows, view.omission(len(chosen), len(lines), "lines"))
    table = with_customers(view, table, [None if run is None else runs.job.item(run) for run in first])
    yield with_notes(view, table, first)


def orders_before_the_last_stop(view: View) -> Iterator[Block]:
    """The plan in force leaves them out, and so does every table of it."""
    closed = [(plan.jobs, job) for plan, jobs in closed_orders(view.result) for job in jobs.tolist()]
    if not closed:
        return
    kinds: dict[str, list[str]] = {"late": [], "short": []}
    for jobs, job in closed:
        if jobs.cut[job] or jobs.late[job]:
            kinds["short" if jobs.cut[job] else "late"].append(jobs.name[job])
    missed = [
        f"{listed(names, most=view.detail.rows)} {'were' if names[1:] else 'was'} {kind}."
        for kind, names in kinds.items()
        if names
    ]
    text = f"{counted(len(closed), 'order')} {'were' if closed[1:] else 'was'} closed before the last stop"
    yield Paragraph(sentences(f"{text}.", *missed) if missed else f"{text}, in full and on time.")


def late_orders(view: View) -> Iterator[Block]:
    jobs = view.evaluation.jobs
    hit = np.flatnonzero(jobs.cut | jobs.late)
    if not len(hit):
        return
    most_costly = hit[np.argsort(-jobs.delivery_loss[hit], kind="stable")].tolist()
    shown = most_costly if len(hit) <= 2 * view.detail.rows else most_costly[: view.detail.rows]
    causes = causes_of(view.result, view.evaluation)
    group = {job: _group(causes.get(job)) for job in hit.tolist()}
    shown.sort(key=lambda job: (list(_HEADINGS).index(group[job]), due_order(view.problem, jobs, job)))
    first_rows = {group[job]: row for row, job in reversed(list(enumerate(shown)))}
    headings = {row: _HEADINGS[kind].format(view.stop_name) for kind, row in first_rows.items()}
    asides = {row: [Toned(text, "strong")] for row, text in headings.items() if len({*group.values()}) > 1}

    has_short = bool(jobs.cut[shown].any())
    columns = [
        *view.job_columns,
        Column("due"),
        Column("now ships" if view.evaluation.shop else "now ready"),
        Column("late by"),
    ]
    columns += [*[Column("units short")] * has_short, Column(f"cost ({view.problem.currency})")]
    rows: list[list[Cell]] = [
        [
            *view.job_key(job),
            due_date(view, job),
            ready,
            Toned(view.span(jobs.delay.item(job)), "caution") if jobs.late[job] else "-",
            *[Toned(view.units(jobs.lost_units.item(job)), "bad") if jobs.cut[job] else "-"] * has_short,
            fixed(jobs.delivery_loss.item(job), view.decimals),
        ]
        for job, ready in zip(shown, _ready(view, shown), strict=True)
    ]
    note = sentences(
        view.omission(len(shown), len(hit), "such orders: the most costly"),
        "Lateness is in working time.",
        "An order for stock is due with its last unit, but is late if the store runs out before."
        * any(_refills_a_store(view, job) for job in shown),
        "The cost is that of lateness" + ", and of the margin and penalty on what is short" * has_short + ".",
    )
    title = _title(view, [causes[job].cause if job in causes else None for job in hit.tolist()])
    yield with_customers(view, Table(title, columns, rows, note, key_columns=2, asides=asides), shown)


def _group(blame: Blame | None) -> str | None:
    if blame is None:
        return None
    return "worse" if (blame.cause, blame.by_stop) == ("anyway", "partly") else blame.cause


def how_many_are_hit(view: View) -> str:
    """Such as `3 of 40 orders are late or short`."""
    jobs = view.evaluation.jobs
    hit = int((jobs.late | jobs.cut).sum())
    what = " or ".join(["late"] * bool(jobs.late.any()) + ["short"] * bool(jobs.cut.any()))
    return f"{hit:,} of {counted(len(jobs), view.order_name)} {'is' if hit == 1 else 'are'} {what}"


def _title(view: View, causes: list[Cause | None]) -> str:
    text, counts = how_many_are_hit(view), Counter[str | None](causes)
    if None in counts:
        return text
    told = {why.format(view.stop_name): counts[cause] for cause, why in _SO_MANY.items() if counts[cause]}
    if len(told) > 1:
        return f"{text}: {', '.join(f'{count:,} {why}' for why, count in told.items())}"
    worse = sum(_group(each) == "worse" for each in view.result.blame.values())
    worsens = f", which worsens {'it' if len(causes) == 1 else f'{worse:,}'}" * bool(worse)
    return f"{text}, {'all ' * (len(causes) > 1)}{next(iter(told))}{worsens}"


def _refills_a_store(view: View, job: int) -> bool:
    jobs, problem = view.evaluation.jobs, view.problem
    return (
        problem.orders[jobs.order[job]].due is None and problem.products[jobs.product[job]].stock is not None
    )


def due_date(view: View, job: int) -> str:
    """As the file gave it, which may be between working hours."""
    jobs = view.evaluation.jobs
    given = view.problem.orders[jobs.order.item(job)].due_at
    if jobs.due[job] == np.inf:
        return "as a part"
    return view.date(given) if given else view.stamp(jobs.due.item(job), ending=True)


def _ready(view: View, jobs: list[int]) -> Iterator[str]:
    ready = ship_times(view.problem, view.evaluation, jobs)
    for job in jobs:
        end, moment = ready.get(job, (None, None))
        if end is None:
            yield "no more" if view.evaluation.jobs.produced[job] else "never"
        else:
            yield view.moment(end, moment)
