"""Holds the times of a list of steps against each other, and against its planned starts and ends."""

import re
from contextlib import suppress
from dataclasses import replace

from recovery_cli.core.clock import Clock
from recovery_cli.core.wording import quoted
from recovery_cli.reading.tables.columns.header import Column, Header
from recovery_cli.reading.values.dates import parse_moment
from recovery_cli.reading.values.numbers import TableText
from recovery_cli.reading.values.quantities import DURATION, Reading
from recovery_cli.reading.values.units import parse_unit

_END = re.compile(r"(?i)(?!.*actual).*(?:\b|_)(?:end|finish)")
_SLACK = 1.5
"""By which factor a run may be longer than the time from its start to its end."""
_HOURS = {"min": 1 / 60, "s": 1 / 3600}


def question_step_times(header: Header) -> None:
    """Before the rows are read, and so by the first of them."""
    columns = header.columns
    if "run_time" in columns and not columns.keys() & {"run_time.unit", "time_unit"}:
        _compare_with_spans(header, columns["run_time"])
    setup, run = columns.get("setup_time"), columns.get("run_time") or columns.get("time")
    if setup and run and _is_bare(header, setup) and parse_unit(run.unit).time in ("minute", "second"):
        cause = (
            f"column {quoted(setup.title)} names no unit, and is read in the file's time_unit; if it is in "
            f"minutes, {header.reading_as(setup.index, 'setup_time (min)')}"
        )
        header.findings.warn(header.place(setup.index), "", cause)


def _is_bare(header: Header, column: Column) -> bool:
    has_unit = column.unit or header.columns.keys() & {f"{column.key}.unit", "time_unit"}
    cells = header.heading.first_cells(column.index)
    return not has_unit and not any(re.search(r"[^0-9., ]", getattr(cell, "exact", cell)) for cell in cells)


def _compare_with_spans(header: Header, run: Column) -> None:
    end = next((index for index, title in header.extra.items() if _END.match(title)), None)
    pairs, reading = [], Reading(clock=Clock("hour"))
    for _, cells in header.heading.first_entries if end is not None else ():
        start, cell = header.cell(cells, "planned_start"), header.cell(cells, run.key)
        with suppress(ValueError, IndexError, TypeError):
            span = (parse_moment(cells[end or 0]) - parse_moment(start)).total_seconds() / 3600
            hours = reading.amount(TableText.of(getattr(cell, "exact", cell), "unknown", run.unit), DURATION)
            pairs += [(hours, span)] * (":" in start and span > 0)

    def fits(size: float) -> bool:
        return 2 * sum(hours * size > _SLACK * span for hours, span in pairs) <= len(pairs)

    if fits(1):
        return
    unit = next((unit for unit, size in _HOURS.items() if fits(size) and _is_bare(header, run)), "")
    ends = (
        f"the time from {quoted(header.columns['planned_start'].title)} to {quoted(header.extra[end or 0])}"
    )
    if unit:
        header.columns[run.key] = replace(run, meaning=replace(run.meaning, unit=f"({unit})"))
        cause = (
            f"is read in {parse_unit(unit).time}s, since so many hours do not fit into {ends}; to settle it"
        )
    else:
        cause = f"is mostly far longer than {ends}, and counts as it stands; if it is in minutes"
    remedy = header.reading_as(run.index, f"{run.key} ({unit or 'min'})")
    header.findings.warn(header.place(run.index), "", f"column {quoted(run.title)} {cause}, {remedy}")
