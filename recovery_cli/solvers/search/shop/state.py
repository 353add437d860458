"""The kernel's whole state for one shop, before any plan is loaded."""

import math
from typing import NamedTuple

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.model.in_force.leeway import may_work
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.placing.placement import place_runs
from recovery_cli.model.placing.timetable import Timetable
from recovery_cli.solvers.search.compiling.records import Table, new_table
from recovery_cli.solvers.search.shop import plant_tables
from recovery_cli.solvers.search.shop.kernel import records
from recovery_cli.solvers.search.shop.kernel.records import NONE, State
from recovery_cli.solvers.search.shop.packing import OrderTables, order_tables

_MOST_TIMED_IN_FULL = 400
"""Operations. With more, an estimate may turn a move down although it could be wrong."""


class Packed(NamedTuple):
    state: State
    shop_numbers: Indices
    """Per operation, its number in the shop, or NONE for a gate."""
    offers: Indices
    """Per shift, its number in the instance."""


def packed(instance: Instance) -> Packed:
    assert instance.shop is not None
    timetable, shifts, shop = _long_timetable(instance), instance.shifts, instance.shop
    offers = np.flatnonzero(may_work(instance))
    orders = order_tables(instance, timetable)
    lines, periods = plant_tables.lines_and_periods(instance, timetable, orders, offers)
    changeover_at, changeovers = plant_tables.changeover_tables(instance, lines, orders.modes)
    count, most_needs = (
        len(orders.operations),
        (orders.modes["end_setup_need"] - orders.modes["first_need"]).max(),
    )
    # A line's work is cut only where a run, a setup or a stretch ends.
    stretches = len(periods) + len(lines) * sum(len(each.since) for each in timetable.people)
    bookings = int(most_needs) * (4 * count + stretches)
    crews, materials, levels = plant_tables.crews_and_materials(timetable, bookings)
    trucks, departures = plant_tables.trucks_and_departures(instance, timetable, orders.links)
    size = 2 * count + len(lines)
    state = State(
        search=new_table(records.Search, 1),
        runs=new_table(records.Run, size, tool=NONE, job=NONE, frozen_after=NONE),
        times=new_table(records.Times, size, before=size - 1, held_by=size - 1),
        details=new_table(records.Details, size, spoils=math.inf, top_rank=NONE),
        order=np.arange(2 * count),
        position=np.full(size, NONE),
        lines=lines,
        jobs=orders.jobs,
        operations=orders.operations,
        modes=orders.modes,
        links=np.array(orders.links, np.int64),
        amounts=orders.amounts,
        lots=orders.lots,
        outside=orders.outside,
        changeover_at=changeover_at,
        changeovers=changeovers,
        periods=periods,
        shifts=new_table(records.Shift, len(offers), line=shifts.line[offers], cost=shifts.cost[offers]),
        tools=new_table(records.Tool, len(shop.tools), line=shop.tool_on),
        crews=crews,
        materials=materials,
        levels=levels,
        bookings=new_table(records.Booking, bookings),
        trucks=trucks,
        departures=departures,
        critical=np.zeros(2 * count + 1, np.int64),
        inflow=np.zeros(size),
        keys=np.zeros(size),
        scratch=np.zeros(4 * count + 1, np.int64),
        queue=np.zeros(len(orders.jobs) + 1, np.int64),
        pieces=new_table(records.Piece, 2 * count),
        ranked=new_table(records.Ranked, 4 * count),
        spans=new_table(records.Span, 2 * count),
        kept_order=np.zeros(2 * count, np.int64),
        kept_times=new_table(records.Times, 2 * count),
        kept_details=new_table(records.Details, 2 * count),
        kept_runs=new_table(records.Run, 8 * count + 32),
        kept_bookings=new_table(records.Booking, bookings),
        best=new_table(records.Choice, 2 * count),
    )
    _describe_runs(instance, state, orders)
    _describe_line_starts(instance, state, timetable)
    _describe_search(instance, state.search, state)
    return Packed(state, orders.shop_numbers, offers)


def _long_timetable(instance: Instance) -> Timetable:
    """The kernel cannot lengthen it, so it reaches well beyond the listed plan."""
    placement = place_runs(instance, listed_lineup(instance))
    timetable = placement.floor.timetable
    end = max([*placement.floor.free, *(each.at for each in placement.shipments)])
    while not timetable.reaches(2 * end - timetable.now):
        timetable = timetable.longer()
    return timetable


def _describe_runs(instance: Instance, state: State, orders: OrderTables) -> None:
    assert instance.shop is not None
    operations, count = state.operations, len(state.operations)
    job, home = state.jobs[operations["job"]], state.modes[operations["home_mode"]]
    units = job["quantity"] - operations["done"]
    length = units / home["rate"] + home["time"] * np.maximum(np.ceil(units / home["batch"]), 1)
    outside = np.append(0.0, np.cumsum(state.outside["time"] + state.outside["wait"]))
    lag = operations["wait"] + outside[operations["end_outside"]] - outside[operations["first_outside"]]
    to_come = np.append(np.cumsum((length + lag)[::-1])[::-1], 0.0)
    operations["latest"] = job["due"] - (to_come[:count] - to_come[job["end_operation"]])
    has_lots = operations["end_lot"] > operations["first_lot"]
    columns = {
        "operation": np.arange(count),
        "job": operations["job"],
        "kind": [
            instance.shop.operations[each].kind if each != NONE else NONE for each in orders.shop_numbers
        ],
        "supplier": np.where(operations["supplier"] == NONE, len(state.runs) - 1, operations["supplier"]),
        "release": np.maximum(
            operations["release"], np.append(state.lots["comes"], 0.0)[operations["end_lot"] - 1] * has_lots
        ),
        "wait": operations["wait"],
        "due": job["due"],
        "lag": lag,
        "is_gate": operations["is_gate"],
        "mode": operations["home_mode"],
    }
    columns["earliest"] = list(map(instance.shop.time.working, columns["release"]))
    for name, values in columns.items():
        state.runs[name][: 2 * count] = np.tile(values, 2)


def _describe_line_starts(instance: Instance, state: State, timetable: Timetable) -> None:
    assert instance.shop is not None
    count = len(instance.lines) + 1
    here, lines = slice(len(state.runs) - count - 1, -1), np.arange(count)
    state.runs["operation"][here], state.runs["line"][here] = -1 - lines, lines
    state.runs["mode"][here] = len(state.modes) - count + lines
    state.runs["kind"][here] = [*instance.shop.set_up_for, NONE]
    state.runs["setup_time"][here] = [*instance.lines.setup_left, 0.0]
    state.details["end"][here], state.details["period"][here] = (
        timetable.now,
        state.lines["first_period"][:count],
    )
    state.times["end"][here] = state.periods["opens"][state.lines["first_period"][:count]]


def _describe_search(instance: Instance, search: Table[records.Search], state: State) -> None:
    assert instance.shop is not None
    problem, jobs, modes, operations = instance.problem, state.jobs, state.modes, state.operations
    has_max_wait = any(
        np.isfinite(each).any() for each in (operations["max_wait"], state.outside["max_wait"])
    )
    has_crews = bool(state.lines["has_crew"].any())
    is_tied_by_more = has_max_wait or has_crews or len(state.trucks) or len(state.materials)
    intricacies = (
        has_max_wait or has_crews or len(state.materials) or len(state.outside) or len(state.tools),
        len(state.periods) > len(state.lines),
        state.lines["keeps_order"].any() or (state.lines["resumed"] != NONE).any(),
        operations["may_split"].any() or jobs["draw_rate"].any(),
        np.isfinite(state.lots["spoils"]).any() or state.changeovers["is_forbidden"].any(),
    )
    worth = np.abs(jobs["margin"]) + jobs["unit_cost"] + jobs["backorder_cost"] * instance.shop.time.week
    fields = {
        **{
            name: len(getattr(state, name))
            for name in ("operations", "jobs", "shifts", "materials", "trucks", "tools")
        },
        "lines": len(instance.lines),
        "crews": len(state.crews) * has_crews,
        "most_bookings": len(state.bookings),
        "nobody": len(state.runs) - 1,
        "instant": instance.shop.time.instant,
        "second": problem.clock.convert(1, "second"),
        "whole_units": problem.whole_units,
        "change_cost": problem.change_cost,
        "budget": math.inf if problem.budget is None else problem.budget,
        "space": math.inf if problem.space is None else problem.space,
        "last_resort": 10 * float(worth @ jobs["quantity"]) + 1e3 * float(modes["setup_cost"].max()),
        "is_plain": not any(intricacies),
        "has_changeovers": len(state.changeover_at) > 0,
        "has_setups": bool(len(state.changeover_at) or problem.change_cost or instance.lines.setup_left.any())
        or any(modes[name].any() for name in ("setup_time", "setup_cost", "wear")),
        "has_max_wait": has_max_wait,
        "window": max(400, 20 * len(instance.lines)),
        "prunes": not has_max_wait and (not is_tied_by_more or len(operations) > _MOST_TIMED_IN_FULL),
    }
    for name, value in fields.items():
        search[name] = value
