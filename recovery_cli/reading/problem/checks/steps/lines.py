"""Whether each step names a line that can be meant: a slip of the pen would make a new one."""

from collections.abc import Iterable, Iterator

from recovery_cli.core.problem import Line, Problem
from recovery_cli.core.routing import OtherLine, Step
from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import NO_EFFECT, Remark, Subject
from recovery_cli.reading.problem.checks.spelling import MOST_COMPARISONS, is_slip, plain


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    yield from _unlisted(problem, plant)
    used = {line for step in plant.steps for line in plant.lines_for(step)} | plant.by_line.keys()
    used.update(other.line for product in problem.products for other in product.also_on)
    for line in problem.lines:
        if line.name not in used and line != Line(name=line.name, group=line.group, crew=line.crew):
            cause = f"has no effect, because no step runs on {quoted(line.name)}"
            yield Remark(line, "name", cause, NO_EFFECT)
    yield from _spelled_alike("tool", ((step, step.tool) for step in plant.steps))
    yield from _spelled_alike("group", ((line, line.group) for line in problem.lines))


def _unlisted(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    listed = dict.fromkeys([*(line.name for line in problem.lines), *plant.groups])
    unlisted: dict[str, Step | OtherLine] = {}
    for step in plant.steps:
        namers: list[Step | OtherLine] = [step, *step.also_on]
        for namer in namers:
            # A product that is its own step may well have the line of its own name.
            if namer.line and namer.line not in listed and (step.name or namer.line not in plant.products):
                unlisted.setdefault(namer.line, namer)
    homes = {step.line for step in plant.steps}
    # There is no other reason to list a step's line with nothing but its name.
    lists_all = any(line == Line(name=line.name) and line.name in homes for line in problem.lines)
    others = list(plant.by_line)
    comparable = len(unlisted) * len(plant.lines) <= MOST_COMPARISONS
    for name, namer in unlisted.items():
        near = [line for line in (*listed, *others) if is_slip(name, line)] if comparable else []
        if name in plant.by_line:
            continue
        if lists_all or (near and near[0] in listed):
            hint = f"; did you mean {quoted(near[0])}?" if near else suggestion(name, listed)
            cause = f"unknown line {quoted(name)}{hint}{'' if hint.endswith('?') else '.'}"
            yield Remark(namer, "line", f"{cause} If it is a further line, name it under lines")
        elif near:
            cause = f"{quoted(name)} and {quoted(near[0])} are planned as two lines"
            yield Remark(namer, "line", cause, "lines are spelled nearly alike")
        elif len(problem.lines) > 2 * len(unlisted):
            cause = f"{quoted(name)} is not under lines, and is planned as a further line"
            yield Remark(namer, "line", cause, "lines are not listed")
        others.append(name)


def _spelled_alike(key: str, named: Iterable[tuple[Subject, str | None]]) -> Iterator[Remark]:
    spellings: dict[str, list[str]] = {}
    for subject, name in named:
        if name and name not in (alike := spellings.setdefault(plain(name), [])):
            alike.append(name)
            if alike[1:]:
                cause = f"{quoted(name)} and {quoted(alike[0])} are planned as two {key}s"
                yield Remark(subject, key, cause, f"{key}s are spelled nearly alike")
