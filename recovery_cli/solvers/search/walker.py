"""One plan that the kernel keeps changing, and the best that it has been."""

import math
from dataclasses import dataclass

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.core.tolerances import TINY
from recovery_cli.model.groups import Groups
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.timing.runs import time_runs
from recovery_cli.solvers.search.kernel import records as kinds
from recovery_cli.solvers.search.kernel.entry import ANNEAL, ENUMERATE, LOAD, run_kernel
from recovery_cli.solvers.search.kernel.enumerating import NO_TREE, Tree
from recovery_cli.solvers.search.packing import pack, usable_shifts

WORK_OF_A_CALL = 2_000
"""What the Python around each call of the kernel takes, so that work stays a measure of time."""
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


def in_play(instance: Instance) -> Floats:
    """Per job, how much it adds to the search. One on a line that is not open is only sized."""
    return np.where(instance.lines.is_open[instance.jobs.line], 1, 0.1)


class Walker:
    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self.state = instance, pack(instance)
        self.search = self.state.search[0]
        self.search["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        self._usual_fines = self._guess_fines()
        self._fines = self._usual_fines.copy()
        self._least_fines, self._most_fines = (self._usual_fines * edge for edge in _FINE_RANGE)
        self._set_fines()
        self._usual_focus = self.state.focus.copy()
        self.focus_on(None)
        self.jobs_in_play = math.ceil(in_play(instance).sum())
        """How large the plant is to the search."""
        jobs = self.state.jobs
        self.job_worth = float(np.mean(self.state.products["worth"][jobs["product"]] * jobs["quantity"]))
        """The money that an average job stands for."""

    @property
    def moves_tried(self) -> int:
        return int(self.search["tried"].sum())

    @property
    def work(self) -> int:
        return int(self.search["work"])

    @property
    def cost(self) -> float:
        """Of the present plan, with its fines."""
        return float(self.search["cost"] + self.search["fines"][kinds.TOOL :] @ self._breaches())

    @property
    def best_cost(self) -> float:
        """Infinite until a plan has met every constraint."""
        return float(self.search["best_cost"])

    def forget_best(self) -> None:
        self.search["best_cost"] = np.inf

    def use_odds(self, odds: Floats) -> None:
        running = np.cumsum(odds)
        self.search["odds"] = running / max(running[-1], TINY)

    def focus_on(self, jobs: Indices | None) -> None:
        """Draws moves for these jobs alone or, given None, for all again."""
        focus = self._usual_focus if jobs is None else jobs[: len(self._usual_focus)]
        self.state.focus[: len(focus)], self.search["focus_count"] = focus, len(focus)

    def some_job(self, chance: np.random.Generator) -> int:
        return int(chance.choice(self._usual_focus))

    def anneal(self, temperature: float, work: int) -> None:
        run_kernel(self.state, NO_TREE, ANNEAL, float(temperature), int(work))
        self.search["work"] += WORK_OF_A_CALL

    def enumerate(self, tree: Tree, work: int) -> None:
        run_kernel(self.state, tree, ENUMERATE, 0.0, int(work))

    def adjust_fines(self, *, strict: bool = False) -> None:
        """Raises those of the constraints that are broken now, and eases the rest. `strict` only raises."""
        lines = self.state.lines
        overdue = self.state.runs["overdue_sum"][lines["head"] + lines["count"]].any()
        broken = np.concatenate(
            [[overdue, lines["forbidden"].any()], self._breaches() > 0, lines["overrun"] > 0]
        )
        self._fines *= np.where(broken, 2.0, 1.0) if strict else np.where(broken, _FINE_RISE, _FINE_FALL)
        self._fines = np.minimum(np.maximum(self._fines, self._least_fines), self._most_fines)
        self._set_fines()

    def _set_fines(self) -> None:
        limits = len(kinds.LIMITS)
        self.search["fines"], self.state.lines["fine"] = self._fines[:limits], self._fines[limits:]

    def _breaches(self) -> Floats:
        """Of the limits from TOOL on."""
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
        # One forbidden changeover can let every job be on time, so it starts at the worth of them all.
        fines[kinds.FORBIDDEN] = worth @ jobs["quantity"]
        largest = (jobs["unit_space"] * jobs["quantity"]).max()
        is_limited = largest > 0 and np.isfinite(self.search["space_limit"])
        fines[kinds.SPACE] = worth @ jobs["quantity"] / largest / len(own.count) if is_limited else 0.0
        return np.append(fines, own.reduce(np.maximum, per_time, per_time.mean()))

    def load(self, plan: Snapshot) -> bool:
        """False if the levers do not allow the plan. Another must then be loaded."""
        state = self.state
        state.lines["count"], state.events["worked"] = plan.counts, plan.worked
        slots = self.slots(plan.counts)
        state.runs["part"][slots], state.runs["quantity"][slots] = plan.parts, plan.quantities
        return run_kernel(state, NO_TREE, LOAD, 0.0, 0)

    def present(self) -> Snapshot:
        lines, runs = self.state.lines, self.state.runs
        slots = self.slots(lines["count"])
        worked = self.state.events["worked"].copy()
        return Snapshot(
            self.cost, lines["count"].copy(), runs["part"][slots], runs["quantity"][slots], worked
        )

    def best(self) -> Snapshot | None:
        if self.best_cost == np.inf:
            return None
        counts = self.state.lines["best_count"].copy()
        runs = self.state.best_runs[self.slots(counts)]
        return Snapshot(
            self.best_cost, counts, runs["part"], runs["quantity"], self.state.events["best_worked"].copy()
        )

    def slots(self, counts: Indices) -> Indices:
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
