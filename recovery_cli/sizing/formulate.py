"""The one place that turns the name of a formulation into its object."""

from recovery_cli.core.problem import Problem
from recovery_cli.model.plant import operational_plant, published_plant, stopped_state
from recovery_cli.model.window import Window
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.operational import Operational
from recovery_cli.sizing.published import Published


def formulate(problem: Problem) -> Formulation:
    """The model of the problem's first stop."""
    if problem.formulation == "published":
        plant = published_plant(problem)
        return Published(Window(plant, stopped_state(plant, ship_full_lots=False)))
    plant = operational_plant(problem)
    return Operational(Window(plant, stopped_state(plant, ship_full_lots=True)))
