"""An order book: what each line runs now, and which orders are late or short."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from recovery_cli.core.wording import counted, listed
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.figures import fixed
from recovery_cli.output.order_columns import Blame, closed_orders, due_order, ship_times, stop_blame
from recovery_cli.output.sections.schedule import run_times, with_notes
from recovery_cli.output.sections.view import View, sentences

_BLAME: dict[Blame | None, str] = {
    "yes": "Because of the {}:",
    "partly": "Made worse by the {}:",
    "no": "Even without the {}:",
    None: "Worse than in the solver's plan:",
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
        if len(jobs):
            yield Paragraph(f"Every {view.order_name} is made in full and on time.", "good")
        return
    most_costly = hit[np.argsort(-jobs.delivery_loss[hit], kind="stable")].tolist()
    shown = most_costly if len(hit) <= 2 * view.detail.rows else most_costly[: view.detail.rows]
    blame = stop_blame(view.result, view.evaluation) if view.has_stop else [None] * len(jobs)
    blamed = Counter(blame[job] for job in hit.tolist())
    shown.sort(key=lambda job: (list(_BLAME).index(blame[job]), due_order(view.problem, jobs, job)))
    first_rows = {blame[job]: row for row, job in reversed(list(enumerate(shown)))}
    headings = {row: _BLAME[kind].format(view.stop_name) for kind, row in first_rows.items()}
    asides = {row: [Toned(text, "strong")] for row, text in headings.items() if len(blamed) > 1}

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
            _due(view, job),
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
    yield Table(_count(view, blamed), columns, rows, note, key_columns=2, asides=asides)


def _count(view: View, blamed: Counter[Blame | None]) -> str:
    jobs, hit = view.evaluation.jobs, blamed.total()
    what = " or ".join(["late"] * bool(jobs.late.any()) + ["short"] * bool(jobs.cut.any()))
    text = f"{hit:,} of {counted(len(jobs), view.order_name)} {'is' if hit == 1 else 'are'} {what}"
    if None in blamed:
        return text
    if blamed["partly"]:
        share = f"{hit - blamed['no']:,}" if blamed["no"] else "each"
        return f"{text}; the {view.stop_name} {f'causes or worsens {share}' if hit > 1 else 'worsens it'}"
    how_many = {hit: "all " * (hit > 1), 0: "none " if hit > 1 else "not "}.get(
        blamed["yes"], f"{blamed['yes']:,} "
    )
    return f"{text}, {how_many}because of the {view.stop_name}"


def _refills_a_store(view: View, job: int) -> bool:
    jobs, problem = view.evaluation.jobs, view.problem
    return (
        problem.orders[jobs.order[job]].due is None and problem.products[jobs.product[job]].stock is not None
    )


def _due(view: View, job: int) -> str:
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
