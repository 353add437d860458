"""Of plans that earn the same, finds one with less to do."""

from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.cooling import Cooling
from recovery_cli.solvers.search.walker import Snapshot, Walker

_FUSS = 1e-9
"""The cost of one action, as a share of what a job is worth: far above float error, and far below a cent."""
SAME_MONEY = 100 * _FUSS
"""What tidying may cost, as the same share."""


def tidied(walker: Walker, best: Snapshot, work: int, deadline: Deadline) -> Snapshot:
    """Anneals at so low a temperature that nothing changes but what is free to. The walker is left with
    costs that are no longer the plant's."""
    state, fuss = walker.state, _FUSS * walker.job_worth
    walker.search["change_cost"] += fuss
    walker.search["away_cost"] = fuss
    state.events["cost"] += fuss * state.events["is_shift"]
    walker.forget_best()
    walker.load(best)
    # A plan that has no action at all is as tidy as can be.
    cooling = Cooling(walker, work, deadline, best.cost + fuss / 2)
    return cooling.descend(fuss / 2, fuss / 10, work) or best
