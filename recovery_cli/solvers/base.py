"""What every solver is given and returns."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from recovery_cli.core.arrays import Floats
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.solvers.options import OPTIMAL_GAP as OPTIMAL_GAP
from recovery_cli.solvers.options import SolveOptions

ONE_CENT = 0.01
_MOST_REASONS = 20


class Deadline:
    def __init__(self, seconds: float, parent: "Deadline | None" = None) -> None:
        self._end, self._parent = time.perf_counter() + seconds, parent
        self.was_reached = False
        """Whether this deadline, or a share of it, was seen to pass: then a run may not repeat."""

    @property
    def remaining(self) -> float:
        own = max(0.0, self._end - time.perf_counter())
        return own if self._parent is None else min(own, self._parent.remaining)

    @property
    def passed(self) -> bool:
        if self.remaining > 0:
            return False
        self.mark_reached()
        return True

    def allows(self, seconds: float) -> bool:
        """Whether there is time for a step that cannot be interrupted. If not, it counts as reached."""
        if self.remaining > seconds:
            return True
        self.mark_reached()
        return False

    def cancel(self) -> None:
        """Ends it now, with all its shares, in whatever thread they are."""
        self._end = -math.inf

    def mark_reached(self) -> None:
        self.was_reached = True
        if self._parent is not None:
            self._parent.mark_reached()

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, so that one step cannot use up the time of those after it."""
        return Deadline(fraction * self.remaining, self)


@dataclass(frozen=True, eq=False)
class Solution:
    lineup: Lineup | None
    evaluations: int
    least_loss: float | None = None
    """Proven: no plan loses less. Infinite if there is proven to be no plan."""
    loss_before_finish: float | None = None
    convergence: tuple[tuple[int, float], ...] = ()
    """The least loss so far, after so many evaluations."""
    message: str | None = None
    """A proven reason why there is no plan."""
    shadow_prices: Floats | None = None
    """Of the formulation's constraints, where the solve found them on its way."""

    @classmethod
    def impossible(cls, reasons: Sequence[str]) -> "Solution":
        more = [f"and {len(reasons) - _MOST_REASONS:,} more"] if len(reasons) > _MOST_REASONS else []
        return cls(None, 0, math.inf, message="; ".join([*reasons[:_MOST_REASONS], *more]))


class Solve(Protocol):
    """`start` is a plan to improve on. It may break a constraint, and a solver may ignore it."""

    def __call__(
        self, instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None = None
    ) -> Solution: ...


def is_optimal(loss: float, least_loss: float, scale: float | None = None) -> bool:
    """`scale` is what the gap is a share of, if not the loss."""
    return loss - least_loss <= max(OPTIMAL_GAP * abs(loss if scale is None else scale), ONE_CENT)
