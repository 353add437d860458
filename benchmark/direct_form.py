"""The operational model as it is written down: lots, delays, and lot times delay in the objective."""

import numpy as np
from scipy import sparse

from recovery_cli.core.arrays import Floats
from recovery_cli.sizing.formulation import Formulation


class DirectForm:
    """The variables are every lot, then every delay, then each line's space. `rows @ x <= limit`."""

    def __init__(self, model: Formulation) -> None:
        jobs, constraints = model.jobs, model.constraints
        self.count = count = len(jobs)
        self._ideal, run = jobs.lot, jobs.lot / jobs.rate
        reserves = model.with_reserves(jobs.lot)[count:]
        self.lowest = np.concatenate([model.lower / jobs.lot, np.zeros(count + len(reserves))])
        self.highest = np.concatenate([np.ones(count), model.delays(jobs.lot) / run, np.ones(len(reserves))])

        money = abs(float(model.loss(model.repair(model.upper)))) or 1.0
        sales, holding = model.margin * jobs.lot, model.holding_per_square * jobs.lot**2
        terms = (sales - holding + model.fixed_loss, -sales, holding, model.backorder_cost * jobs.lot * run)
        self.terms = [term / money for term in terms]
        """Of a job's loss: a constant, and the weights of its lot, its square, and lot times delay."""

        later = np.flatnonzero(jobs.position > 0)
        previous = sparse.coo_array((run[later - 1] / run[later], (later, later - 1)), shape=(count, count))
        one, named = sparse.eye_array(count), sparse.diags_array(1 / constraints.size) @ constraints.matrix
        blocks = [[one, previous - one], [named[:, :count] @ sparse.diags_array(jobs.lot), None]]
        first_delay = jobs.on_first_jobs(model.uncut_delay[jobs.first])
        limits = [1 + (jobs.idle_before - first_delay) / run, constraints.limit / constraints.size]
        if model.space_per_unit is not None:
            blocks[0].append(None)
            blocks[1].append(named[:, count:] @ sparse.diags_array(reserves))
            own_line = sparse.coo_array((-np.ones(count), (np.arange(count), jobs.line)))
            height = model.space_per_unit * jobs.lot / np.maximum(reserves[jobs.line], 1e-300)
            blocks.append([sparse.diags_array(height), None, own_line])
            limits.append(np.zeros(count))
        self.rows, self.limit = sparse.block_array(blocks, format="csr"), np.concatenate(limits)

    def lots(self, x: Floats) -> Floats:
        return x[: self.count] * self._ideal

    def value_and_gradient(self, x: Floats) -> tuple[float, Floats]:
        lot, delay, space = np.split(x, [self.count, 2 * self.count])
        constant, linear, square, late = self.terms
        value = (constant + lot * (linear + square * lot + late * delay)).sum()
        return float(value), np.concatenate([linear + 2 * square * lot + late * delay, late * lot, 0 * space])
