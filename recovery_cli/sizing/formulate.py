"""The one place that turns the name of a formulation into its object."""

from recovery_cli.core.problem import Problem
from recovery_cli.model.first_stop import first_window
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.operational import Operational
from recovery_cli.sizing.published import Published


def formulate(problem: Problem) -> Formulation:
    """The model of the problem's first stop."""
    return (Published if problem.formulation == "published" else Operational)(first_window(problem))
