"""Makes the lines of a draft, with their extra shifts and closures."""

from collections.abc import Iterator

from recovery_cli.core.problem import Closure, Line, Shift
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.schema.keys import CLOSURE, EXTRA_SHIFT, LINE
from recovery_cli.reading.schema.sections import Values


def build_lines(draft: Draft, idle_lines: set[str]) -> Iterator[Line]:
    """Without those that say nothing but their name."""
    if draft.published and draft.top.get("lines"):
        draft.findings.error(*draft.top.at("lines"), NOT_PUBLISHED)
        return
    seen: dict[str, Values] = {}
    for values in draft.entries("lines", LINE, "name"):
        LINE.report_missing(values, draft.findings)
        if "name" not in values or draft.is_repeat(values, seen) or values["name"] in idle_lines:
            continue
        line = Line(
            name=values["name"],
            cycle_time=values.with_nan().get("cycle_time"),
            overtime=tuple(_extra_shifts(draft, values)),
            closed=tuple(_closures(draft, values)),
            allow=values.get("allow"),
            set_up_for=values.get("set_up_for"),
        )
        if line != Line(name=line.name):
            yield draft.traced(line, values)


def _extra_shifts(draft: Draft, line: Values) -> Iterator[Shift]:
    for values in draft.entries("overtime", EXTRA_SHIFT, within=line):
        EXTRA_SHIFT.report_missing(values, draft.findings, required=("at", "length", "cost"))
        yield draft.traced(Shift(line=line["name"], **values.with_nan()), values)


def _closures(draft: Draft, line: Values) -> Iterator[Closure]:
    for values in draft.entries("closed", CLOSURE, within=line):
        CLOSURE.report_missing(values, draft.findings, required=("at", "length"))
        yield draft.traced(Closure(**values.with_nan()), values)
