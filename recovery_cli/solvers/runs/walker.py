"""One plan that the kernel keeps changing, and the best that it has been."""

from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.timing import time_runs
from recovery_cli.solvers.runs.kernel import state as kinds
from recovery_cli.solvers.runs.kernel.entry import ANNEAL, ENUMERATE, LOAD, run_kernel
from recovery_cli.solvers.runs.kernel.enumerating import NO_TREE, Tree
from recovery_cli.solvers.runs.packing import pack, usable_shifts

# A fine settles where its constraint is broken about a third of the time.
_FINE_RISE, _FINE_FALL = 1.12, 0.945
_FINE_RANGE = 1e-3, 1e7


@dataclass(frozen=True, eq=False)
class Snapshot:
    cost: float
    """With the fines of its time, if it broke anything."""
    counts: Indices
    """Of runs, per line."""
    parts: Indices
    quantities: Floats
    worked: Flags
    """Per event."""


class Walker:
    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self.state = instance, pack(instance)
        self.search = self.state.search[0]
        self.search["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        self._usual_fines = self._guess_fines()
        self._fines = self._usual_fines.copy()
        self._set_fines()

    @property
    def work(self) -> int:
        return int(self.search["work"])

    @property
    def cost(self) -> float:
        """Of the present plan, with its fines."""
        return float(self.search["cost"] + self.search["fines"][1:] @ self._breaches())

    @property
    def best_cost(self) -> float:
        """Infinite until a plan has met every constraint."""
        return float(self.search["best_cost"])

    def forget_best(self) -> None:
        self.search["best_cost"] = np.inf

    def anneal(self, temperature: float, work: int) -> None:
        run_kernel(self.state, NO_TREE, ANNEAL, float(temperature), int(work))

    def enumerate(self, tree: Tree, work: int) -> None:
        run_kernel(self.state, tree, ENUMERATE, 0.0, int(work))

    def adjust_fines(self, *, strict: bool = False) -> None:
        """Raises those of the constraints that are broken now, and eases the rest. `strict` only raises."""
        lines = self.state.lines
        overdue = self.state.runs["overdue_sum"][lines["head"] + lines["count"]].any()
        broken = np.concatenate([[overdue], self._breaches() > 0, lines["overrun"] > 0])
        self._fines *= np.where(broken, 2.0, 1.0) if strict else np.where(broken, _FINE_RISE, _FINE_FALL)
        np.clip(self._fines, *(self._usual_fines * edge for edge in _FINE_RANGE), out=self._fines)
        self._set_fines()

    def _set_fines(self) -> None:
        self.search["fines"], self.state.lines["fine"] = np.split(self._fines, [len(kinds.LIMITS)])

    def _breaches(self) -> Floats:
        """Of the limits after MOVED, whose fines are part of the lines' costs."""
        search = self.search
        over = (
            search["overlap"],
            search["spend"] - search["budget"],
            search["space"] - search["space_limit"],
            search["shortfall"],
        )
        return np.maximum(over, 0.0)

    def _guess_fines(self) -> Floats:
        """About what each limit is worth at the margin, and then an hour of each line."""
        jobs, products, own = self.state.jobs, self.state.products, self.instance.jobs_by_line
        worth = products["worth"][jobs["product"]]
        per_time = worth * self.instance.jobs.rate
        fines = np.ones(len(kinds.LIMITS))
        fines[[kinds.MOVED, kinds.TOOL]] = per_time.mean()
        fines[kinds.SPACE] = (
            (worth * jobs["quantity"]).sum()
            / max((jobs["unit_space"] * jobs["quantity"]).max(), 1e-300)
            / len(own.count)
        )
        fines[kinds.SPACE] *= np.isfinite(self.search["space_limit"])
        return np.append(fines, own.reduce(np.maximum, per_time, per_time.mean()))

    def load(self, plan: Snapshot) -> bool:
        """False if the levers do not allow the plan. Another must then be loaded."""
        state = self.state
        state.lines["count"], state.events["worked"] = plan.counts, plan.worked
        slots = self._slots(plan.counts)
        state.runs["part"][slots], state.runs["quantity"][slots] = plan.parts, plan.quantities
        return run_kernel(state, NO_TREE, LOAD, 0.0, 0)

    def present(self) -> Snapshot:
        lines, runs = self.state.lines, self.state.runs
        slots = self._slots(lines["count"])
        worked = self.state.events["worked"].copy()
        return Snapshot(
            self.cost, lines["count"].copy(), runs["part"][slots], runs["quantity"][slots], worked
        )

    def best(self) -> Snapshot | None:
        if self.best_cost == np.inf:
            return None
        counts = self.state.lines["best_count"].copy()
        runs = self.state.best_runs[self._slots(counts)]
        return Snapshot(
            self.best_cost, counts, runs["part"], runs["quantity"], self.state.events["best_worked"].copy()
        )

    def _slots(self, counts: Indices) -> Indices:
        by_line = Groups(counts)
        slots: Indices = self.state.lines["head"][by_line.group] + 1 + by_line.position
        return slots

    def snapshot_of(self, lineup: Lineup) -> Snapshot | None:
        """None if it has more runs than there is room for. Its quantities must be allowed."""
        timing, most_parts = time_runs(self.instance, lineup), self.search["most_parts"]
        if (
            timing.by_job.count.max() > most_parts
            or (timing.by_line.count > self.state.lines["capacity"]).any()
        ):
            return None
        parts = lineup.job * most_parts
        parts[timing.job_order] += timing.by_job.position
        worked = np.zeros(len(self.state.events), bool)
        worked[self.state.offers] = lineup.worked[usable_shifts(self.instance)]
        return Snapshot(np.inf, timing.by_line.count, parts, lineup.quantity, worked)

    def lineup_of(self, plan: Snapshot) -> Lineup:
        worked = np.zeros(len(self.instance.shifts), bool)
        worked[usable_shifts(self.instance)] = plan.worked[self.state.offers]
        line = np.repeat(np.arange(len(plan.counts)), plan.counts)
        return Lineup(plan.parts // self.search["most_parts"], line, plan.quantities.copy(), worked)
