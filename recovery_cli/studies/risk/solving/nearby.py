"""Carries a plan over to the same plant with other figures, for a solve to start from."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.problem import Shift
from recovery_cli.core.tolerances import NEGLIGIBLE, TINY
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.planning.levers import levers_overstepped


@dataclass(frozen=True, eq=False)
class NearbyPlan:
    lineup: Lineup
    shifts: frozenset[Shift]
    """Those worked. A longer stop has more weekly ones on offer, so their numbers do not carry over."""
    owner: Indices
    """Per operation, like `needed`: its product or, in a shop, its order."""
    needed: Floats

    @classmethod
    def of(cls, instance: Instance, lineup: Lineup) -> Self:
        shifts = frozenset(instance.shifts.described[shift] for shift in np.flatnonzero(lineup.worked))
        return cls(lineup, shifts, _owners(instance), _needed(instance))

    @property
    def pattern(self) -> object:
        """Equal for two plans that differ only in how much they cut, split off or move."""
        lineup = self.lineup
        made = np.bincount(lineup.operation, lineup.quantity, len(self.needed))
        is_cut = made < self.needed * (1 - NEGLIGIBLE)
        return lineup.operation.tobytes(), lineup.line.tobytes(), is_cut.tobytes(), self.shifts

    def fitted_to(self, instance: Instance) -> Lineup | None:
        """None if the instance has other jobs. The plan may break a constraint there."""
        if not np.array_equal(self.owner, _owners(instance)):
            return None
        worked = np.array([shift in self.shifts for shift in instance.shifts.described], bool)
        same = np.array_equal(self.needed, _needed(instance))
        if instance.shop is not None:
            # Other times give another listed plan, by which the jobs are numbered and the levers judged.
            job = instance.operations.job[self.lineup.operation]
            lineup = replace(self.lineup, job=job, worked=worked & instance.on_offer)
            return lineup if same and not levers_overstepped(instance, lineup) else None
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


def _owners(instance: Instance) -> Indices:
    return instance.jobs.product if instance.shop is None else instance.jobs.order[instance.operations.job]


def _needed(instance: Instance) -> Floats:
    return instance.jobs.quantity[instance.operations.job] - instance.operations.done
