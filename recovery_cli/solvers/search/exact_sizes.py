"""The best quantities for a given sequence of runs, by a mixed-integer program on SCIP.

A run's lateness costs its units times its delay, and both depend on the quantities, so the program is not
convex. It only proposes: the caller checks the plan.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, quicksum

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import TINY
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.timing.line_clock import LineClock
from recovery_cli.model.timing.runs import time_runs
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.exact.quiet import silenced
from recovery_cli.solvers.search.kernel.state import State
from recovery_cli.solvers.search.kernel.tolerances import SAME_COUNT

_MOST_NODES, _MOST_STRETCHES = 100, 300
_TIME_SIZE, _MONEY_SIZE = 100.0, 1e4
"""SCIP's tolerances are absolute. So all work takes this long, and all jobs earn this much, in any unit."""
_CLOSE_ENOUGH = 1e-3


class Sizes(NamedTuple):
    quantities: Floats
    """Per run. An empty run stays so, and no other becomes so."""
    are_best: bool
    """SCIP ruled out all others within reach, and did not just run out of nodes."""


def exact_sizes(
    instance: Instance, state: State, lineup: Lineup, reach: float, deadline: Deadline
) -> Sizes | None:
    """No run changes by more than `reach`, a share of its job. None where the program finds nothing."""
    if instance.jobs.draw_rate.any() or not lineup.quantity.any() or deadline.passed:
        return None
    program = _Program(instance, state, lineup, reach)
    return program.solve(deadline) if program.stretches <= _MOST_STRETCHES else None


class _Program:
    def __init__(self, instance: Instance, state: State, lineup: Lineup, reach: float) -> None:
        self._instance, self._state, self._lineup = instance, state, lineup
        self._timing, self._model, jobs = time_runs(instance, lineup), Model(), state.jobs
        self._model.hideOutput()
        self._model.setParams({"misc/catchctrlc": False, "propagating/obbt/dualfeastol": 1e-7})
        own = jobs[lineup.job]
        leeway = np.maximum(reach * own["quantity"], own["step"])
        leeway[self._timing.by_line.position < state.lines["frozen"][lineup.line]] = 0.0
        self._fewest = lineup.quantity - leeway
        self._most = np.minimum(lineup.quantity + leeway, own["quantity"] - own["base"])
        self._longest = self._most / self._timing.rate
        self._hour = float(self._longest.sum()) / _TIME_SIZE
        self._sizes: list[Any] = [0.0] * len(lineup)
        self._steps: list[tuple[int, Any, Any]] = []
        self._costs: list[Any] = []
        self.stretches = 0
        totals = [self._add_job(number) for number in range(len(jobs))]
        for line in np.unique(lineup.line).tolist():
            self._add_line(line)
        self._add_limits(totals)
        self._dollar = max(float(np.abs(jobs["margin"]) @ jobs["quantity"]), TINY**0.5) / _MONEY_SIZE
        cost = self._model.addVar(lb=None)
        self._model.addCons(quicksum(self._costs) / self._dollar <= cost)
        self._model.setObjective(cost)

    def solve(self, deadline: Deadline) -> Sizes | None:
        model, jobs, timing = self._model, self._state.jobs, self._timing
        model.setParams({"limits/totalnodes": _MOST_NODES, "limits/absgap": _CLOSE_ENOUGH})
        model.setParam("limits/time", min(deadline.remaining, model.infinity()))
        with silenced():
            try:
                # It keeps the interpreter's lock, as the library behind its heuristics is not for threads.
                model.optimize()
            except Exception:  # PySCIPOpt has no narrower type for a numerical failure.
                return None
        if deadline.passed or not model.getNSols():
            return None
        reached = np.full(len(self._lineup), np.nan)
        for run, steps, whole in self._steps:
            job, count = jobs[self._lineup.job[run]], model.getVal(steps)
            reached[run] = job["step"] * round(count) if job["step"] else count
            if model.getVal(whole) > 0.5 or reached[run] > job["quantity"] * (1 - 1e-7):
                reached[run] = job["quantity"]
        sizes, total = self._lineup.quantity.copy(), jobs["base"].copy()
        for run in timing.job_order[~np.isnan(reached[timing.job_order])].tolist():
            number = self._lineup.job[run]
            sizes[run], total[number] = reached[run] - total[number], reached[run]
        return Sizes(sizes, model.getStatus() != "totalnodelimit")

    def _add_job(self, number: int) -> Any:
        """Returns what it ships. The variables are its running totals, as those must come in steps."""
        model, job, order = self._model, self._state.jobs[number], self._timing.job_order
        quantity, step, total = float(job["quantity"]), float(job["step"]), float(job["base"])
        runs = order[(self._lineup.job[order] == number) & (self._lineup.quantity[order] > 0)].tolist()
        if not runs:
            return total
        most = math.floor(quantity / step + SAME_COUNT) if step else quantity
        for run in runs:
            steps, whole = model.addVar(ub=most, vtype="I" if step else "C"), model.addVar(vtype="B")
            model.addCons(steps >= most * whole)
            reached = (step or 1.0) * steps + (quantity - (step or 1.0) * most) * whole
            size = self._sizes[run] = model.addVar(ub=self._most[run])
            model.addCons(size == reached - total)
            least = max(
                job["least_run"], job["min_lot"] - job["made"] * (run == runs[0]), step or quantity / 1e4
            )
            model.chgVarLb(size, max(min(least, self._lineup.quantity[run]), self._fewest[run]))
            self._steps.append((run, steps, whole))
            total = reached
        model.addCons(total >= (job["least"] if job["partial"] else quantity))
        self._costs.append(float(job["holding"]) * total * total - float(job["margin"]) * total)
        return total

    def _add_line(self, line: int) -> None:
        model, timing, lineup, lines = self._model, self._timing, self._lineup, self._instance.lines
        clock = timing.line_time.clocks.get(line) or LineClock.of(lines.downtime.item(line), (), ())
        end, latest = 0.0, 0.0
        for run in np.flatnonzero(lineup.line == line).tolist():
            job, size = self._state.jobs[lineup.job[run]], self._sizes[run]
            release, setup = clock.line_time(np.array([job["release"]])).item(), timing.setups.time.item(run)
            latest = max(latest + setup, release) + self._longest.item(run)
            before, end = end, model.addVar(ub=latest / self._hour)
            for start in (before + setup / self._hour, release / self._hour):
                model.addCons(end >= start + size / timing.rate.item(run) / self._hour)
            delay = model.addVar(
                ub=max(clock.plant_time(np.array([latest])).item() - job["due"], 0.0) / self._hour
            )
            moment = self._moment(clock, end, latest)
            model.addCons(delay >= moment - job["due"] / self._hour)
            units = size + float(job["carried"] * timing.is_first[run])
            self._costs.append(float(job["backorder_cost"] * self._hour) * units * delay)
            if line != job["home"]:
                self._costs.append(timing.extra_cost.item(run) * size)
                if math.isfinite(window := lines.next_start[job["home"]]):
                    model.addCons(moment <= window / self._hour)
        if math.isfinite(lines.next_start[line]):
            in_hand = (
                clock.line_time(lines.next_start[[line]], with_shifts=True)[0] - timing.closing.time[line]
            )
            model.addCons(end <= in_hand / self._hour)

    def _moment(self, clock: LineClock, end: Any, latest: float) -> Any:
        """The plant's time at that line time: it lies in one of the stretches in which the line works."""
        starts, ends = clock.line, np.minimum(np.append(clock.line[1:], np.inf), latest)
        paces, model, moments, parts, choices = (
            np.append(np.diff(clock.plant) > 0, True),
            self._model,
            [],
            [],
            [],
        )
        for corner in np.flatnonzero(ends > starts).tolist() or [0]:
            chosen, into = model.addVar(vtype="B"), model.addVar()
            model.addCons(into <= (ends[corner] - starts[corner]) / self._hour * chosen)
            parts.append(starts.item(corner) / self._hour * chosen + into)
            moments.append(clock.plant.item(corner) / self._hour * chosen + float(paces[corner]) * into)
            choices.append(chosen)
        model.addCons(quicksum(choices) == 1)
        model.addCons(quicksum(parts) == end)
        self.stretches += len(choices)
        return quicksum(moments)

    def _add_limits(self, totals: list[Any]) -> None:
        model, jobs, search, timing = self._model, self._state.jobs, self._state.search[0], self._timing
        if math.isfinite(search["budget"]):
            spent = quicksum(
                each * total for each, total in zip(jobs["unit_spend"].tolist(), totals, strict=True)
            )
            model.addCons(spent <= search["budget"])
        for product, needed in enumerate(self._state.products["needed"].tolist()):
            if needed > 0:
                model.addCons(
                    quicksum(totals[job] for job in np.flatnonzero(jobs["product"] == product)) >= needed
                )
        if math.isfinite(search["space_limit"]):
            rooms = [model.addVar(lb=reserved) for reserved in self._instance.lines.reserved.tolist()]
            for job in jobs[timing.by_job.count == 0]:
                model.addCons(rooms[job["home"]] >= job["unit_space"] * job["made"])
            for run, job in enumerate(jobs[self._lineup.job]):
                held = self._sizes[run] + float(job["made"] * timing.is_first[run])
                model.addCons(rooms[self._lineup.line[run]] >= float(job["unit_space"]) * held)
            model.addCons(quicksum(rooms) <= search["space_limit"])
