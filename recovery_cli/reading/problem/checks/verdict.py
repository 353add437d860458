"""Runs every check."""

from dataclasses import replace
from itertools import islice

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.reading.files.findings import MOST_ERRORS
from recovery_cli.reading.problem.checks import bounds, idle_keys, money, names, open_hours, order_book, steps
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import Remark
from recovery_cli.reading.problem.checks.rotation import RotationReview


def check(problem: Problem) -> None:
    """Raises InputError with every value that is out of range or does not fit the others."""
    remarks = list(bounds.out_of_range(problem)) or [r for r in review(problem)[1] if not r.warning]
    if remarks:
        raise InputError(
            Diagnostic(remark.cause, problem.file, key=remark.label) for remark in remarks[:MOST_ERRORS]
        )


def review(problem: Problem, *, all_named: bool = True) -> tuple[Problem, list[Remark]]:
    """The errors and warnings, and the problem with each `produced` that finishes its lot set to the lot.

    Without `all_named` some products are missing, and the names that refer to them go unchecked.
    """
    plant = PlantNames(problem.products, problem.orders, problem.lines)
    rotation = RotationReview(problem, plant.by_line)
    remarks = [
        *bounds.sizes(problem),
        *bounds.whole_counts(problem),
        *islice(names.references(problem, plant) if all_named else (), MOST_ERRORS + 1),
        *(order_book.remarks(problem) if problem.orders else rotation.remarks()),
        *steps.remarks(problem, plant, all_named=all_named),
        *open_hours.remarks(problem, plant),
        *money.remarks(problem),
        *(idle_keys.remarks(problem, plant) if all_named else ()),
    ]
    return replace(problem, stops=tuple(rotation.stops)), remarks
