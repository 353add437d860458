"""Which instances can be sized as lots in the listed order, and the formulation of each."""

from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import BEYOND_LOT_SIZING, run_keys
from recovery_cli.model.building.first_stop import first_window
from recovery_cli.model.building.window import Window
from recovery_cli.model.instance import Instance
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.operational import Operational
from recovery_cli.sizing.rest_of_window import rest_of_window


def can_size(instance: Instance) -> bool:
    """Whether a formulation models the instance in full, once no lever is pulled."""
    return instance.window is not None and BEYOND_LOT_SIZING.isdisjoint(run_keys(instance.problem))


def is_plain_rotation(problem: Problem) -> bool:
    """Whether lots in the listed order are all there is to choose, so that a begun window can be sized."""
    return (BEYOND_LOT_SIZING | {"allow"}).isdisjoint(run_keys(problem))


def formulation_of(instance: Instance) -> Formulation:
    """For an instance that `can_size`, or the rest of a plain rotation's window. It is built only once."""
    if "formulation" not in vars(instance):
        _of_window(rest_of_window(instance) if instance.window is None else instance.window).attach(instance)
    model: Formulation = vars(instance)["formulation"]
    return model


def formulate(problem: Problem) -> Formulation:
    """The model of the problem's first stop."""
    return _of_window(first_window(problem))


def _of_window(window: Window) -> Formulation:
    if window.plant.problem.formulation != "published":
        return Operational(window)
    from recovery_cli.sizing.published import Published

    return Published(window)
