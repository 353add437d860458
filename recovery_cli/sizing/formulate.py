"""Which instances can be sized as lots in the listed order, and the formulation of each."""

from recovery_cli.core.problem import Problem
from recovery_cli.core.run_keys import BEYOND_LOT_SIZING, run_keys
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.instance import Instance
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.sizing.lots import Lots
from recovery_cli.sizing.operational import Operational


def can_size(instance: Instance) -> bool:
    """Whether a formulation models the instance in full, once no lever is pulled."""
    return instance.as_listed and BEYOND_LOT_SIZING.isdisjoint(run_keys(instance.problem))


def is_plain_rotation(problem: Problem) -> bool:
    """Whether lots in the listed order are all there is to choose, so that a begun window can be sized."""
    return (BEYOND_LOT_SIZING | {"allow"}).isdisjoint(run_keys(problem))


def formulation_of(instance: Instance) -> Formulation:
    """For an instance that `can_size`, or the rest of a plain rotation's window."""
    if instance.problem.formulation != "published":
        return Operational(Lots(instance))
    from recovery_cli.sizing.published import Published

    return Published(Lots(instance))


def formulate(problem: Problem) -> Formulation:
    """The model of the problem's first stop."""
    return formulation_of(first_instance(problem))
