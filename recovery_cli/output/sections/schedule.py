"""When each line sets up, starts and ends each job."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice

from recovery_cli.model.evaluation import LineRecovery
from recovery_cli.output.blocks import Block, Cell, Column, Paragraph, Table, Toned
from recovery_cli.output.run_columns import moments, running_order
from recovery_cli.output.sections.view import View, sentences

Place = tuple[int, int]

_COLUMNS = (
    Column("product", "prose"),
    Column("cycle"),
    Column("good units"),
    Column("units to start"),
    Column("setup"),
    Column("start"),
    Column("end"),
    Column("late by"),
)


def schedule_tables(view: View) -> Iterator[Block]:
    """A table for each named line. Lines that are known only by their one product share a table."""
    chosen = _selection(view)
    if not chosen:
        return
    if view.has_named_lines:
        groups = [(f"Schedule of {line.name}", places) for line, places in chosen]
    else:
        groups = [("Schedule", [place for _, places in chosen for place in places])]
    for title, places in groups:
        yield Table(title, _COLUMNS, [_row(view, *place) for place in places], key_columns=2)
    shown = sum(len(places) for _, places in chosen)
    omitted = view.omission(shown, view.changed.size, "jobs: the first that are cut or late")
    yield Paragraph(sentences(_time_note(view), omitted), "quiet")


def _selection(view: View) -> list[tuple[LineRecovery, Sequence[Place]]]:
    cycles, most = view.problem.recovery_cycles, view.detail.jobs
    if view.changed.size <= most:
        return [(line, list(running_order(line, cycles))) for line in view.evaluation.lines]
    lines = [line for line in view.worst_lines(most // 6) if view.changed[list(line.products)].any()]
    return [
        (line, list(islice(filter(view.changed.item, running_order(line, cycles)), most // len(lines))))
        for line in lines
    ]


def _row(view: View, row: int, cycle: int) -> list[Cell]:
    evaluation, schedule, place = view.evaluation, view.evaluation.schedule, (row, cycle)
    units = view.units(evaluation.plan.lots.item(place))
    return [
        view.problem.products[row].name,
        str(cycle + 1),
        Toned(units, "bad") if evaluation.cut.item(place) else units,
        view.units(schedule.units_to_start.item(place)),
        *_times(view, schedule.setup_start.item(place), schedule.start.item(place), schedule.end.item(place)),
        Toned(view.duration(schedule.delay.item(place)), "caution") if evaluation.late.item(place) else "-",
    ]


def _times(view: View, setup: float, start: float, end: float) -> tuple[str, str, str]:
    setup_at, start_at, end_at = moments(view.problem, setup, start, end)
    if setup_at and start_at and end_at:
        setup_time = _shortly_before(view, setup_at, start_at) if setup < start else "-"
        return setup_time, view.date(start_at), view.date(end_at)
    return _elapsed(view, setup) if setup < start else "-", _elapsed(view, start), _elapsed(view, end)


def _elapsed(view: View, time: float) -> str:
    hours, minutes = divmod(round(60 * time / view.hour), 60)
    return f"{hours:,}:{minutes:02}" if hours >= 0 else view.duration(time)


def _shortly_before(view: View, moment: datetime, later: datetime) -> str:
    """Leaves out what the next column says anyway, so that the table fits 80 columns."""
    days = (later.date() - moment.date()).days
    if days == 0:
        return f"{moment:%H:%M}"
    return f"{moment:%a %H:%M}" if days < 7 else view.date(moment)


def _time_note(view: View) -> str:
    stopped_at, stop = view.problem.clock.stopped_at, view.first_stop
    if stopped_at:
        zone = f" ({stopped_at.tzinfo})" if stopped_at.tzinfo else ""
        return f"The {stop} was on {stopped_at:%a %d %b %Y at %H:%M}{zone}. Lateness is in working time."
    return f"Times are working hours:minutes since the {stop}. Set stopped_at for dates."
