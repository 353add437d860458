"""An order book: what each line runs now, and which orders are late or short."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.figures import fixed
from recovery_cli.output.run_columns import run_moments
from recovery_cli.output.sections.schedule import run_times
from recovery_cli.output.sections.view import View, sentences

_BLAME = {"stop": "Because of the stop", "partly": "Made worse by the stop", "anyway": "Even with no stop"}


def run_now(view: View) -> Iterator[Block]:
    """Each line's first run that makes something."""
    runs, lines = view.evaluation.runs, view.evaluation.lines
    chosen = view.worst_lines(view.detail.rows) or range(view.detail.rows)
    first = [next((run for run in view.runs_on(line) if runs.quantity[run] > 0), None) for line in chosen]
    found = [run for run in first if run is not None]
    times = dict(zip(found, run_times(view, found), strict=True))
    rows: list[list[Cell]] = [
        [lines[line].name, "nothing", "", "", "", "", ""]
        if run is None
        else [
            lines[line].name,
            *view.job_key(runs.job[run]),
            view.units(runs.quantity.item(run)),
            *times[run],
        ]
        for line, run in zip(chosen, first, strict=True)
    ]
    columns = [
        Column("line", "prose"),
        *view.job_columns,
        Column("good units"),
        *map(Column, ("setup", "start", "end")),
    ]
    yield Table("Run first", columns, rows, view.omission(len(chosen), len(lines), "lines"))


def late_orders(view: View) -> Iterator[Block]:
    jobs = view.evaluation.jobs
    hit = np.flatnonzero(jobs.cut | jobs.late)
    if not len(hit):
        yield Paragraph("Every order is made in full and on time.", "good")
        return
    most_costly = hit[np.argsort(-jobs.loss[hit], kind="stable")].tolist()
    shown = most_costly if len(hit) <= 2 * view.detail.rows else most_costly[: view.detail.rows]
    blame = _blame(view)
    kinds = list(_BLAME)
    shown.sort(key=lambda job: (kinds.index(blame[job]) if blame else 0, jobs.due[job]))
    asides: dict[int, list[Toned]] = {}
    for row, job in enumerate(shown if blame and len({blame[job] for job in hit}) > 1 else ()):
        if not row or blame[job] != blame[shown[row - 1]]:
            asides[row] = [Toned(f"{_BLAME[blame[job]]}:", "strong")]

    has_short = bool(jobs.cut[shown].any())
    columns = [*view.job_columns, Column("due"), Column("now ready"), Column("late by")]
    columns += [*[Column("units short")] * has_short, Column(f"cost ({view.problem.currency})")]
    rows: list[list[Cell]] = [
        [
            *view.job_key(job),
            _due(view, job),
            ready,
            Toned(view.span(jobs.delay.item(job)), "caution") if jobs.late[job] else "-",
            *[Toned(view.units(jobs.lost_units.item(job)), "bad") if jobs.cut[job] else "-"] * has_short,
            fixed(jobs.loss.item(job), view.decimals),
        ]
        for job, ready in zip(shown, _ready(view, shown), strict=True)
    ]
    note = sentences(
        view.omission(len(shown), len(hit), "such orders: the most costly"),
        "Lateness is in working time. The cost is what the order earns less than in the ideal plan.",
    )
    yield Table(_count(view, [blame[job] for job in hit] if blame else None), columns, rows, note, 2, asides)


def _count(view: View, blame: list[str] | None) -> str:
    jobs = view.evaluation.jobs
    what = " or ".join(["late"] * bool(jobs.late.any()) + ["short"] * bool(jobs.cut.any()))
    hit = int((jobs.cut | jobs.late).sum())
    text = f"{hit:,} of {counted(len(jobs), 'order')} {'is' if hit == 1 else 'are'} {what}"
    if blame is None:
        return text
    if "partly" in blame:
        return f"{text}; the stop causes or worsens {hit - blame.count('anyway'):,}"
    caused = blame.count("stop")
    return f"{text}, {f'{caused:,}' if 0 < caused < hit else 'all' if caused else 'none'} because of the stop"


def _blame(view: View) -> list[str]:
    """By job, a key of `_BLAME`. Empty if there is no stop, or no plan without it to compare with."""
    caused, other = view.result.caused_by_stop, view.result.without_stop
    if caused is None or other is None or not view.has_stop:
        return []
    blame: list[str] = np.select(
        [~caused, other.jobs.late | other.jobs.cut], ["anyway", "partly"], "stop"
    ).tolist()
    return blame


def _due(view: View, job: int) -> str:
    """As the file gave it, which may be between working hours."""
    jobs = view.evaluation.jobs
    given = view.problem.orders[jobs.order.item(job)].due_at
    return view.date(given) if given else view.stamp(jobs.due.item(job), ending=True)


def _ready(view: View, jobs: list[int]) -> list[str]:
    """When the last run of each job that makes something ends."""
    runs = view.evaluation.runs
    own = np.flatnonzero(np.isin(runs.job, jobs) & (runs.quantity > 0))
    last: dict[int, tuple[float, datetime | None]] = {}
    for run, moments in zip(own.tolist(), run_moments(view.problem, view.evaluation, own), strict=True):
        end = (runs.end.item(run), moments.ends_at)
        last[runs.job.item(run)] = max(last.get(runs.job.item(run), end), end)
    texts = {job: view.date(moment) if moment else view.elapsed(end) for job, (end, moment) in last.items()}
    return [texts.get(job, "no run") for job in jobs]
