"""The costs and limits that belong to no one run."""

import math

from recovery_cli.solvers.search.compiling.functions import compiled, inlined
from recovery_cli.solvers.search.shop.kernel.hours import working_time
from recovery_cli.solvers.search.shop.kernel.records import LEAST_BREACH, Job, State, Truck
from recovery_cli.solvers.search.shop.kernel.supply import SAME_UNITS, written_off


@compiled
def total_of(state: State, job: Job) -> float:
    """What it ships."""
    last = job.end_operation - 1
    if last < job.first_operation or state.operations[last].is_gate:
        return job.base
    return job.base + state.runs[last].quantity + state.runs[last + state.search[0].operations].quantity


@compiled
def job_cost(state: State, job: Job) -> float:
    """Of the units that it loses or writes off."""
    search, total = state.search[0], total_of(state, job)
    cost = (job.quantity - total) * (job.margin - job.holding * (job.quantity + total))
    if total == job.base:
        cost += job.no_run_cost
    if total < job.required and not (job.skips_freely and total == job.base):
        cost += search.last_resort * (job.required - total) / job.quantity
    for number in range(job.first_operation, job.end_operation):
        units = written_off(state, number)
        if units > 0:
            cost += job.unit_cost * units + search.last_resort * units / job.quantity
    return cost


@compiled
def price_plant(state: State) -> None:
    """Needs the whole list placed."""
    search = state.search[0]
    search.new_plant_cost, search.new_plant_breach = 0.0, _breach(search.new_spend, search.budget)
    for number in range(search.materials):
        search.new_plant_breach += _breach(state.materials[number].used, state.materials[number].supply)
    if search.space < math.inf:
        search.new_plant_breach += _breach(_space_taken(state), search.space)
    for number in range(search.trucks):
        load_truck(state, state.trucks[number], False)


@inlined
def _breach(used: float, limit: float) -> float:
    return LEAST_BREACH + 10 * (used - limit) / used if used > max(limit, 0.0) * (1 + 1e-11) + 1e-9 else 0.0


@compiled
def _space_taken(state: State) -> float:
    search, total = state.search[0], 0.0
    for number in range(search.lines):
        state.lines[number].space = state.lines[number].reserved
    for number in range(search.jobs):
        job = state.jobs[number]
        if total_of(state, job) == job.base:
            state.lines[job.home].space = max(state.lines[job.home].space, job.unit_space * job.made)
            continue
        for part in range(job.end_operation - 1, 2 * search.operations, search.operations):
            run = state.runs[part]
            units = run.quantity + (job.made if part < search.operations else 0.0)
            state.lines[run.line].space = max(state.lines[run.line].space, job.unit_space * units)
    for number in range(search.lines):
        total += state.lines[number].space
    search.work += 8 * search.jobs
    return total


@compiled
def load_truck(state: State, truck: Truck, only_slopes: bool) -> None:
    """Adds the cost of lateness to the plant's, or `only_slopes` marks the runs that are late."""
    search = state.search[0]
    for index in range(truck.first_departure, truck.end_used):
        state.departures[index].room = truck.capacity
    truck.end_used = truck.first_departure
    for link in range(truck.first_job, truck.end_job):
        job, cost = state.jobs[state.links[link]], 0.0
        last, lots = job.end_operation - 1, job.end_lot - job.first_lot
        runs = 0 if last < job.first_operation else 2
        units, ready = 0.0, 0.0
        for each in range(2 * (lots + 1 + runs)):
            # The first round only adds the lots up.
            lot = each % (lots + 1 + runs)
            if lot < lots:
                comes, quantity = (
                    state.lots[job.first_lot + lot].comes,
                    state.lots[job.first_lot + lot].quantity,
                )
            elif lot == lots:
                has_run = runs > 0 and state.runs[last].quantity > 0
                comes, quantity = state.times[last].comes if has_run else job.ships_alone, job.carried
            else:
                number = last + (lot - lots - 1) * search.operations
                comes, quantity = state.times[number].comes, state.runs[number].quantity
            if quantity > 0 and each == lot:
                units, ready = units + quantity, max(ready, comes)
            elif quantity > 0 and not job.partial and units * (job.unit_space or 1.0) <= truck.capacity:
                cost = _board(state, truck, job, ready, units, True, only_slopes)
                break
            elif quantity > 0:
                cost += _board(state, truck, job, comes, quantity, False, only_slopes)
        if only_slopes and runs:
            for number in range(last, 2 * search.operations, search.operations):
                state.times[number].slope = job.backorder_cost * state.runs[number].quantity if cost else 0.0
        elif not only_slopes:
            search.new_plant_cost += cost
    search.work += 40 * (truck.end_job - truck.first_job)


@inlined
def _board(
    state: State, truck: Truck, job: Job, ready: float, units: float, whole: bool, quietly: bool
) -> float:
    """What their lateness costs."""
    search, cost, space, noise = state.search[0], 0.0, job.unit_space or 1.0, SAME_UNITS * job.quantity
    first, end = truck.first_departure, truck.end_departure
    while first < end:
        middle = (first + end) // 2
        first, end = (
            (middle + 1, end) if state.departures[middle].at < ready - search.instant else (first, middle)
        )
    for index in range(first, truck.end_departure):
        departure = state.departures[index]
        fits = departure.room / space
        if search.whole_units and fits < 1e15:
            fits = math.floor(fits + noise)
        fits = units if units <= fits + noise else 0.0 if whole else fits
        if fits > noise:
            departure.room, truck.end_used = departure.room - fits * space, max(truck.end_used, index + 1)
            cost += fits * job.backorder_cost * max(departure.working - job.due, 0.0)
            units = units - fits
            if units <= 0:
                return cost
    if not quietly:
        search.new_plant_breach += LEAST_BREACH + units / job.quantity
    if truck.end_departure > truck.first_departure:
        ready = max(ready, state.departures[truck.end_departure - 1].at)
    return cost + units * job.backorder_cost * max(working_time(state, ready) - job.due, 0.0)
