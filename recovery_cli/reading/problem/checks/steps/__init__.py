"""The checks of steps, and of what they wait for."""

from collections.abc import Iterator

from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import ties_lines
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import Remark
from recovery_cli.reading.problem.checks.steps import crews, lines, progress, routings, supplies


def remarks(problem: Problem, plant: PlantNames, *, all_named: bool) -> Iterator[Remark]:
    if not (ties_lines(problem) or problem.materials or problem.trucks):
        return
    yield from routings.remarks(problem, plant)
    yield from progress.remarks(problem, plant)
    if all_named:
        yield from lines.remarks(problem, plant)
        yield from crews.remarks(problem, plant)
        yield from supplies.remarks(problem, plant)
