"""What every solver is given and returns."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.options import SearchSettings

OPTIMAL_GAP = 1e-4
ONE_CENT = 0.01


class Deadline:
    def __init__(self, seconds: float, parent: "Deadline | None" = None) -> None:
        self._end, self._parent = time.perf_counter() + seconds, parent
        self.was_reached = False
        """Whether this deadline, or a share of it, was seen to pass: then a run may not repeat."""

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.perf_counter())

    @property
    def passed(self) -> bool:
        if self.remaining > 0:
            return False
        self.mark_reached()
        return True

    def mark_reached(self) -> None:
        self.was_reached = True
        if self._parent is not None:
            self._parent.mark_reached()

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, so that one step cannot use up the time of those after it."""
        return Deadline(fraction * self.remaining, self)


@dataclass(frozen=True, eq=False)
class Solution:
    lots: Floats | None
    evaluations: int
    least_loss: float | None = None
    """Proven: no plan loses less. Infinite if there is proven to be no plan."""
    loss_before_finish: float | None = None
    convergence: tuple[tuple[int, float], ...] = ()
    """The least loss so far, after so many evaluations."""


Solve = Callable[[Formulation, int, Deadline, SearchSettings], Solution]
"""Takes the model, a seed, the deadline and the searches' settings."""


def is_optimal(loss: float, least_loss: float) -> bool:
    return loss - least_loss <= max(OPTIMAL_GAP * abs(loss), ONE_CENT)
