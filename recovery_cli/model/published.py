"""Where the formulation of Malik & Sarkar (2020) scores a plan differently. Numbers in brackets are its
equations. Every product has a line to itself, and its lots run in the listed order."""

from dataclasses import replace

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.model.constraints import Constraint, lot_bounds, next_units, plant_wide
from recovery_cli.model.costs import Ledger, units_shipped
from recovery_cli.model.instance import Instance
from recovery_cli.model.timing.lateness import Lateness
from recovery_cli.model.timing.runs import Timing


def published_delays(instance: Instance, units: Floats, downtime: Floats) -> Floats:
    """(8), per job. They may be negative. `downtime` is per line."""
    jobs = instance.jobs
    demand, setup_time = (instance.column(key)[jobs.product] for key in ("demand", "setup_time"))
    idle = jobs.quantity / demand - jobs.quantity / jobs.rate - setup_time
    time_cut = instance.jobs_by_line.accumulate(np.add, (jobs.quantity - units) / jobs.rate)
    delays: Floats = downtime[jobs.line] - jobs.cycle * idle - time_cut
    return delays


def published_timing(instance: Instance, timing: Timing) -> Timing:
    """(8) has the lots run back to back, however early that makes them."""
    jobs = instance.jobs
    end = jobs.due + published_delays(instance, units_shipped(instance, timing), instance.lines.downtime)
    start = end - timing.lineup.quantity / jobs.rate
    return replace(timing, setup_start=start - timing.setups.time, start=start, end=end)


def published_lateness(instance: Instance, timing: Timing, lateness: Lateness) -> Lateness:
    """From the operational lateness of the same lots."""
    units = units_shipped(instance, timing)
    delays = published_delays(instance, units, instance.lines.downtime)
    return replace(lateness, run_delay=delays, made_delay=delays, late_units=units * (delays > 0))


def published_ledger(instance: Instance, units: Floats, ledger: Ledger, *, stopped: bool) -> Ledger:
    """From the operational ledger of the same lots."""
    jobs, downtime = instance.jobs, instance.lines.downtime * stopped
    demand, setup_time, holding_cost = (
        instance.column(key)[jobs.product] for key in ("demand", "setup_time", "holding_cost")
    )
    costs = {
        "holding": ledger.costs["holding"] + stopped * holding_cost * jobs.made * setup_time,  # (4)
        "backorder": jobs.backorder_cost * units * published_delays(instance, units, downtime),  # (8)
    }
    return Ledger(jobs.price * demand * (units / jobs.rate + setup_time), ledger.costs | costs)  # (11)


def published_constraints(instance: Instance, timing: Timing) -> list[Constraint]:
    jobs, problem, units = instance.jobs, instance.problem, units_shipped(instance, timing)
    rise = next_units(instance, units)
    demand, setup_time = (instance.column(key)[jobs.product] for key in ("demand", "setup_time"))
    limits: list[tuple[str, Floats, float | None]] = []
    if problem.constraints != "bounds":
        limits.append(("budget", instance.column("unit_cost")[jobs.product], problem.budget))  # (14)
        limits.append(("space", instance.column("unit_space")[jobs.product], problem.space))  # (15)
    if problem.constraints == "all":
        time = jobs.quantity / demand - setup_time - (jobs.cycle == 0) * instance.lines.downtime[jobs.line]
        limits.append(("capacity", np.ones(len(jobs)), float(jobs.rate @ time)))  # (19)
    found = []
    for kind, use, limit in limits:
        if limit is not None:
            found += plant_wide(kind, limit - float(use @ units), float(use @ jobs.quantity), use * rise)
    if problem.constraints == "all":
        found += _idle_times(instance, units, rise)
    return [*found, *lot_bounds(instance, timing, units)]


def _idle_times(instance: Instance, units: Floats, rise: Floats) -> list[Constraint]:
    """(23) and (24): what each cycle makes must last while the next is set up and made."""
    shape = len(instance.lines), -1
    lots, ideal, rises = (each.reshape(shape).T for each in (units, instance.jobs.quantity, rise))
    demand, rate, setup_time = map(instance.column, ("demand", "good_rate", "setup_time"))
    found, whole = [], instance.problem.whole_units
    for cycle in range(len(lots)):
        last = cycle == len(lots) - 1
        following, grows = (ideal[0], 0 * rate) if last else (lots[cycle + 1], rises[cycle + 1])
        slack = (lots[cycle] / demand - following / rate - setup_time).sum()
        size = (ideal[0] / demand + (not last) * ideal[0] / rate).sum()
        found += plant_wide("idle", slack, size, np.append(whole / demand, grows / rate), str(cycle + 1))
    return found
