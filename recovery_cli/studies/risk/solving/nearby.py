"""Carries a plan over to the same plant with other figures, for a solve to start from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Shift
from recovery_cli.core.tolerances import NEGLIGIBLE, TINY
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup


@dataclass(frozen=True, eq=False)
class NearbyPlan:
    lineup: Lineup
    shifts: frozenset[Shift]
    """Those worked. A longer stop has more weekly ones on offer, so their numbers do not carry over."""
    product: Indices
    """Per job, like `needed`."""
    needed: Floats

    @classmethod
    def of(cls, instance: Instance, lineup: Lineup) -> Self:
        shifts = frozenset(instance.shifts.described[shift] for shift in np.flatnonzero(lineup.worked))
        return cls(lineup, shifts, instance.jobs.product, _needed(instance))

    @property
    def pattern(self) -> object:
        """Equal for two plans that differ only in how much they cut, split off or move."""
        lineup = self.lineup
        is_cut = np.bincount(lineup.job, lineup.quantity, len(self.needed)) < self.needed * (1 - NEGLIGIBLE)
        return lineup.job.tobytes(), lineup.line.tobytes(), is_cut.tobytes(), self.shifts

    def fitted_to(self, instance: Instance) -> Lineup | None:
        """None if the instance has other jobs. The plan may break a constraint there."""
        if not np.array_equal(self.product, instance.jobs.product):
            return None
        worked = np.array([shift in self.shifts for shift in instance.shifts.described], bool)
        same = np.array_equal(self.needed, _needed(instance))
        quantity = self.lineup.quantity if same else self._resized(instance)
        return Lineup(self.lineup.job, self.lineup.line, quantity, worked & instance.on_offer)

    def _resized(self, instance: Instance) -> Floats:
        """Each run keeps its share of its job."""
        jobs, order = instance.jobs, np.argsort(self.lineup.job, kind="stable")
        job, by_job = self.lineup.job[order], Groups(np.bincount(self.lineup.job, minlength=len(jobs)))
        share = by_job.accumulate(np.add, self.lineup.quantity[order]) / np.maximum(self.needed[job], TINY)
        done, whole = (jobs.made + jobs.shipped)[job], jobs.quantity[job]
        total = done + share * (whole - done)
        step = np.maximum(instance.lot_multiple[jobs.product[job]], instance.problem.whole_units)
        total = np.where(step > 0, (total + NEGLIGIBLE * step) // np.maximum(step, TINY) * step, total)
        total = np.where(share > 1 - NEGLIGIBLE, whole, np.maximum(total, done))
        quantity = np.empty(len(job))
        quantity[order] = total - np.where(by_job.position == 0, done, np.roll(total, 1))
        return quantity


def _needed(instance: Instance) -> Floats:
    return instance.jobs.quantity - instance.jobs.made - instance.jobs.shipped
