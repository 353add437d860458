"""A quick solve from the plan for nearly the same figures: convex steps only, and no branching."""

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.rounding import tidy
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.incumbent import Incumbent
from recovery_cli.solvers.exact.relaxation import relax

_LEAST_GAIN = 1e-5


def descend_from(incumbent: Incumbent, lots: Floats, deadline: Deadline) -> None:
    """Shared lines have many local optima. This tries the relaxation's, and the one near `lots`."""
    model = incumbent.model
    incumbent.offer(tidy(model, lots))
    if incumbent.loss <= incumbent.floor:
        return
    relaxation = relax(incumbent, deadline)
    if relaxation.program.concave.any() and not incumbent.within(incumbent.target):
        relaxation.descend(relaxation.program.point(lots, model.delays(lots)), deadline, _LEAST_GAIN)
