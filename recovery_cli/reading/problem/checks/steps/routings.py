"""Whether the figures of each step fit together, and can be laid on real time."""

from collections.abc import Iterator
from datetime import timedelta

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import Problem, Shift
from recovery_cli.core.routing import Step
from recovery_cli.core.size_limits import MAX_OPERATIONS, TOO_MANY_OPERATIONS
from recovery_cli.core.weekly_hours import WEEK
from recovery_cli.core.wording import quoted
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT, SAME, Remark
from recovery_cli.reading.schema.moments import NEEDS_STOPPED_AT

_BATCH_WITHOUT_TIME = "needs time, which is how long each batch takes; for a pallet or tank, see lot_multiple"


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    if sum(len(plant.steps_of(order)) or 1 for order in problem.orders) > MAX_OPERATIONS:
        yield Remark(None, "orders", TOO_MANY_OPERATIONS)
    for step in plant.steps:
        yield from _figures(step, problem.clock)
    for steps in plant.routings:
        if steps[-1].max_wait is not None:
            yield Remark(steps[-1], "max_wait", "has no effect, because no step follows", NO_EFFECT)
    waiting = next((step for step in plant.steps if step.wait or step.max_wait is not None), None)
    if waiting and problem.clock.stopped_at is None and _has_breaks(problem.clock):
        cause = f"passes at night too, so with a calendar it {NEEDS_STOPPED_AT}"
        yield Remark(waiting, "wait" if waiting.wait else "max_wait", cause)
    # A book with no more than `one_tool` may have shifts that lie nowhere on a calendar.
    if plant.steps or problem.crews or any(order.after or order.truck for order in problem.orders):
        for shift in (shift for line in problem.lines for shift in line.overtime if not shift.starts_at):
            if fault := _not_between_hours(shift, problem.clock):
                yield Remark(shift, "at", fault)


def _figures(step: Step, clock: Clock) -> Iterator[Remark]:
    if step.production_rate == 0:
        yield Remark(step, "production_rate", "is 0, so the line makes no good units")
    if step.batch is not None and step.time is None and step.production_rate is not None:
        yield Remark(step, "batch", _BATCH_WITHOUT_TIME)
    if step.max_wait is not None and step.max_wait < step.wait * (1 - SAME):
        cause = f"{clock.duration(step.max_wait)} is less than its wait of {clock.duration(step.wait)}"
        yield Remark(step, "max_wait", cause)
    for other in step.also_on:
        timed = other.time is not None or (step.time is not None and other.production_rate is None)
        if other.batch is not None and not timed:
            yield Remark(other, "batch", _BATCH_WITHOUT_TIME)
        if other.line == step.line and not step.group:
            own = quoted(step.name) if step.name else "the product"
            yield Remark(other, "line", f"is the own line of {own}, where its own figures hold")


def _has_breaks(clock: Clock) -> bool:
    calendar = clock.calendar
    return calendar.seconds_a_week < WEEK or bool(calendar.holidays or calendar.dated_hours)


def _not_between_hours(shift: Shift, clock: Clock) -> str | None:
    if clock.stopped_at is None or not _has_breaks(clock):
        return (
            "where runs wait for each other, an extra shift needs real hours: "
            "give stopped_at and a calendar, and say when the shift is"
        )
    start, end = clock.moment(shift.at, ending=True), clock.moment(shift.at)
    if start and end and end - start < timedelta(seconds=round(shift.length / clock.hour * 3600)):
        return f"is {start:%a %Y-%m-%d %H:%M}, where no break has room for it; give its hours with when"
    return None
