"""What `recovery check` prints, in order."""

from collections.abc import Iterator

from recovery_cli.core.problem import Problem
from recovery_cli.core.wording import counted, figure, listed
from recovery_cli.output.blocks import Block, Bullets, Paragraph
from recovery_cli.output.check.figures import Figures
from recovery_cli.output.check.sources import default_blocks, table_blocks
from recovery_cli.reading.problem.calendar import working_hours
from recovery_cli.reading.problem.understanding import Understanding


def check_blocks(understood: Understanding, everything: bool) -> Iterator[Block]:
    """Of a file in error, only the tables that could be read."""
    problem = understood.problem
    if problem is None:
        yield from table_blocks(understood, everything)
        return
    if understood.warnings:
        yield Paragraph(
            f"{problem.name}: read, with {counted(len(understood.warnings), 'warning')}.", "caution"
        )
    else:
        yield Paragraph(f"{problem.name}: read, with no warning.", "good")
    yield Paragraph(" ".join(_summary(problem)))
    yield from table_blocks(understood, everything)
    yield from default_blocks(understood, everything)
    yield Bullets("Working hours", list(_hours(problem)))
    yield from Figures(problem, everything).blocks()


def _summary(problem: Problem) -> Iterator[str]:
    products = counted(len(problem.products), "product")
    if problem.orders:
        yield f"An order book of {counted(len(problem.orders), 'order')} and {products}."
    else:
        yield f"A rotation of {products}, with {counted(problem.recovery_cycles, 'cycle')} to recover in."
    if problem.formulation == "published":
        yield "It is planned by the published formulation."
    else:
        yield f"Levers: {listed(problem.allow) or 'none'}."
    unit = problem.time_unit
    yield f"A number without a unit is in {unit}s, or per {unit}. Money is in {problem.currency}."
    for name, limit in (("budget", problem.budget), ("space", problem.space)):
        if limit is not None:
            yield f"The {name} is limited to {figure(limit)}."
    if problem.change_cost:
        yield f"A change of order costs {figure(problem.change_cost)}."
    if problem.ship_made_units:
        yield "Units made before the stop ship at once."
    if problem.overrides:
        yield f"Changed by --set: {'; '.join(problem.overrides)}."


def _hours(problem: Problem) -> Iterator[str]:
    clock = problem.clock
    yield from working_hours(clock.calendar)
    lengths = (f"a {unit} has {clock.duration(clock.convert(1, unit))}" for unit in ("day", "week", "year"))
    yield f"Of working time, {listed(list(lengths))}."
    if clock.stopped_at:
        zone = f" ({clock.stopped_at.tzinfo})" if clock.stopped_at.tzinfo else ""
        yield f"Time 0 is {clock.stopped_at:%a %Y-%m-%d %H:%M}{zone}."
