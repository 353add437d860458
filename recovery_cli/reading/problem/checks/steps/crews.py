"""Whether there is a time in every week at which each step has the people that it needs."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise

from recovery_cli.core.problem import Line, Problem
from recovery_cli.core.resources import Absence, Crew
from recovery_cli.core.routing import Needs, Step
from recovery_cli.core.weekly_hours import WEEK, around, in_week, working_week
from recovery_cli.core.wording import figure, listed, quoted
from recovery_cli.core.work_calendar import Span, without
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT, SAME, Remark

_Week = list[tuple[Span, float]]
"""A usual week in stretches, each with the people of one crew."""


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    crews = {crew.name: crew for crew in problem.crews}
    if not crews or any(math.isnan(sum(_strengths(crew))) for crew in crews.values()):
        return
    lines = {line.name: line for line in problem.lines}
    weeks = {name: _week(crew) for name, crew in crews.items()}
    working = working_week(problem.clock.calendar)

    @cache
    def fault(needs: Needs, name: str) -> str | None:
        closed = around(map(in_week, lines[name].weekly_closed)) if name in lines else []
        return _lack(needs, name, list(without(working, closed)), crews, weeks)

    for step in {id(step): step for order in problem.orders for step, _ in plant.open_steps(order)}.values():
        for name in plant.lines_for(step):
            for key in ("crew", "setup_crew"):
                asker: Step | Line | None = step if getattr(step, key) is not None else lines.get(name)
                if (needs := getattr(asker, key, None)) and (cause := fault(needs, name)):
                    yield Remark(asker, key, cause)
    askers: list[Step | Line] = [*plant.steps, *problem.lines]
    needed = {name for asker in askers for name, _ in (*(asker.crew or ()), *(asker.setup_crew or ()))}
    for name in (name for name in crews if name not in needed):
        yield Remark(crews[name], "name", "has no effect, because no step or line has it as crew", NO_EFFECT)
    for stop in problem.resource_stops:
        if isinstance(stop, Absence) and stop.people >= (most := max(_strengths(crews[stop.crew]))):
            cause = (
                f"leaves the crew's {figure(most)} as they are, except in extra shifts; "
                "give the number who are at work, not those who are away"
            )
            yield Remark(stop, "people", cause, NO_EFFECT)


def _strengths(crew: Crew) -> list[float]:
    return [crew.people, *(exception.people for exception in crew.exceptions)]


def _week(crew: Crew) -> _Week:
    rules = [(span, each.people) for each in crew.exceptions for span in around(map(in_week, each.weekly))]
    edges = sorted({-WEEK, 2 * WEEK, *(edge for span, _ in rules for edge in span)})
    return [
        ((start, end), next((n for (a, b), n in reversed(rules) if a <= start < b), crew.people))
        for start, end in pairwise(edges)
    ]


def _lack(
    needs: Needs, line: str, hours: list[Span], crews: Mapping[str, Crew], weeks: Mapping[str, _Week]
) -> str | None:
    """Why the work could never go on. People who come only on certain dates may be gone before it ends."""
    left = hours
    for name, people in needs if hours else ():
        short = [span for span, at_work in weeks[name] if at_work < people * (1 - SAME)]
        needed = f"needs {figure(people)} of {quoted(name)}"
        if people * (1 - SAME) > (most := max(_strengths(crews[name]))):
            return f"{needed}, but that crew never has more than {figure(most)}"
        if not without(hours, short):
            return f"{needed}, but in a usual week so many are never at work while {quoted(line)} is open"
        left = list(without(left, short))
    if hours and not left:
        names = listed([quoted(name) for name, _ in needs])
        return f"needs {names} together, but enough of each are never at work at the same time"
    return None
