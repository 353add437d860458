"""The best plan that the exact solver has so far, and the best bound."""

import math

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.accounts import lineup_for
from recovery_cli.sizing.formulation import Formulation
from recovery_cli.solvers.base import OPTIMAL_GAP, Solution

# A little inside each promise, so that rounding cannot carry a result over it.
_INSIDE = 0.9
WHOLE_UNIT_GAP = _INSIDE * 1e-3


class Incumbent:
    def __init__(self, model: Formulation, gap: float = OPTIMAL_GAP) -> None:
        self.model = model
        self.aim_at(gap)
        self.lots: Floats | None = None
        self.loss = math.inf
        self.floor = self.least_loss = model.loss_underestimate()[0]
        self.line_bounds: Floats | None = None
        """The least loss of each line, where nothing ties the lines together."""
        self.shadow_prices: Floats | None = None
        self.evaluations = 0

    def aim_at(self, gap: float) -> None:
        self.target = _INSIDE * gap
        """The gap to close, as a share of the loss."""

    def offer(self, lots: Floats) -> None:
        self.evaluations += 1
        if self.model.allows(lots) and (loss := float(self.model.loss(lots))) < self.loss:
            self.lots, self.loss = lots, loss

    def prove(self, least_loss: float) -> None:
        """Programs leave out plans worse than this one, so their bounds hold only up to its loss."""
        if not np.isnan(least_loss):
            self.least_loss = max(self.least_loss, min(float(least_loss), self.loss))

    def allowed_gap(self, share: float) -> float:
        """In money. Gains and losses can cancel, so the loss alone may be too small a yardstick."""
        return max(share * abs(self.loss), 1e-8 * (self.loss - self.floor)) if self.lots is not None else 0.0

    def within(self, share: float) -> bool:
        return self.least_loss == math.inf or self.loss - self.least_loss <= 1.05 * self.allowed_gap(share)

    def solution(self) -> Solution:
        lineup = None if self.lots is None else lineup_for(self.model, self.lots)
        return Solution(
            lineup, self.evaluations, min(self.least_loss, self.loss), shadow_prices=self.shadow_prices
        )
