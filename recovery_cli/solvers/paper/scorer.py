"""Counts a search's evaluations, and records its progress."""

import math

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.formulation import Formulation


class Scorer:
    def __init__(self, model: Formulation) -> None:
        self.model = model
        self.evaluations = 0
        self.convergence: list[tuple[int, float]] = []

    def losses(self, population: Floats) -> Floats:
        """Infinite for a plan that breaks a constraint."""
        self.evaluations += len(population)
        return np.where(self.model.meets_constraints(population), self.model.loss(population), np.inf)

    def record(self, loss: float) -> None:
        if loss < (self.convergence[-1][1] if self.convergence else math.inf):
            self.convergence.append((self.evaluations, loss))

    def curve(self, final_loss: float) -> tuple[tuple[int, float], ...]:
        """Ends at the plan returned. Fractional lots that did better than it are not plans, so they go."""
        earlier = (point for point in self.convergence if point[1] > final_loss)
        return (*earlier, (self.evaluations, final_loss))
