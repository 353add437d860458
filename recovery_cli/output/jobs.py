"""A plan's lots in the order in which they run, as the data exports list them."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from recovery_cli.model.types import Evaluation, Floats, LineRecovery
from recovery_cli.problem.types import Problem


class Job(NamedTuple):
    """The field names are JSON keys and CSV headings."""

    line: str
    product: str
    cycle: int
    quantity: float
    units_to_start: float
    start: float
    end: float
    delay: float
    starts_at: datetime | None
    ends_at: datetime | None
    setup_start: float
    setup_starts_at: datetime | None


def running_order(line: LineRecovery, cycles: int) -> Iterator[tuple[int, int]]:
    """The row and column, in the plan's tables, of each job of a line."""
    return ((row, cycle) for cycle in range(cycles) for row in line.products)


def jobs(problem: Problem, evaluation: Evaluation) -> Iterator[Job]:
    schedule, clock = evaluation.schedule, problem.clock
    quantities, to_start = counts(evaluation.plan.lots), counts(schedule.units_to_start)
    setups, starts, ends, delays = (
        table.tolist() for table in (schedule.setup_start, schedule.start, schedule.end, schedule.delay)
    )
    for line in evaluation.lines:
        for row, cycle in running_order(line, problem.recovery_cycles):
            setup, start, end = setups[row][cycle], starts[row][cycle], ends[row][cycle]
            setup_at, start_at, end_at = moments(problem, setup, start, end) if clock.stopped_at else _UNDATED
            yield Job(
                line.name,
                problem.products[row].name,
                cycle + 1,
                quantities[row][cycle],
                to_start[row][cycle],
                start,
                end,
                delays[row][cycle],
                start_at,
                end_at,
                setup,
                setup_at,
            )


_UNDATED = (None, None, None)


def moments(
    problem: Problem, setup: float, start: float, end: float
) -> tuple[datetime | None, datetime | None, datetime | None]:
    """Work that fills a shift ends with it, not when the next one opens. An empty lot ends as it starts."""
    moment = problem.clock.moment
    start_at = moment(start)
    end_at = moment(end, ending=True) if end > start else start_at
    # Moments are rounded to the second, so a run of a blink at a change of shift could end before it starts.
    if start_at and end_at and end_at < start_at and end_at.timestamp() < start_at.timestamp():
        end_at = start_at
    return moment(setup) if setup < start else start_at, start_at, end_at


def with_iso_dates(listed: Iterable[Job]) -> Iterator[tuple[object, ...]]:
    for job in listed:
        if job.setup_starts_at is None and job.starts_at is None:
            yield job
        else:
            yield (*job[:8], iso(job.starts_at), iso(job.ends_at), job.setup_start, iso(job.setup_starts_at))


def iso(moment: datetime | None) -> str | None:
    return moment.isoformat("T", "seconds") if moment else None


def counts(table: Floats) -> list[list[float]]:
    """The table as lists, with `1200` for `1200.0`."""
    return [[count(value) for value in row] for row in table.tolist()]


def count(value: float) -> float:
    return int(value) if value % 1 == 0 and abs(value) < 2**53 else float(value)
