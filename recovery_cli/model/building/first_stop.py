"""The instance of a problem's first stop."""

from recovery_cli.core.problem import Problem
from recovery_cli.model.building.order_jobs import order_instance
from recovery_cli.model.building.plant import operational_plant, published_plant, stopped_state
from recovery_cli.model.building.rotation_jobs import rotation_instance
from recovery_cli.model.building.window import Window
from recovery_cli.model.instance import Instance


def first_instance(problem: Problem) -> Instance:
    """What there is to plan after the first stop, from the orders or else from the rotation."""
    return order_instance(problem) if problem.orders else rotation_instance(first_window(problem))


def first_window(problem: Problem) -> Window:
    """For a rotation."""
    published = problem.formulation == "published"
    plant = published_plant(problem) if published else operational_plant(problem)
    return Window(plant, stopped_state(plant, ship_full_lots=not published))
