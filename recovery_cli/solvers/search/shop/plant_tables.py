"""Writes a shop's hours, changeovers, people, material and trucks into the kernel's tables."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.core.real_time import Hours
from recovery_cli.model.instance import Instance
from recovery_cli.model.placing.timetable import Timetable
from recovery_cli.solvers.search.compiling.records import Table, new_table
from recovery_cli.solvers.search.shop.kernel import records
from recovery_cli.solvers.search.shop.kernel.records import NONE
from recovery_cli.solvers.search.shop.packing import OrderTables, Rows


def lines_and_periods(
    instance: Instance, timetable: Timetable, orders: OrderTables, offers: Indices
) -> tuple[Table[records.Line], Table[records.Period]]:
    """`offers` are the extra shifts that may be worked. The gates' line and the plant's hours come last."""
    assert instance.shop is not None
    time, lines, periods = instance.shop.time, Rows(), Rows()
    usual, modes = timetable.line_hours(np.zeros(len(instance.shifts), bool)), orders.modes
    own = np.bincount(modes["line"][orders.operations["home_mode"]], minlength=len(usual) + 1)
    crewed = set(modes["line"][modes["end_setup_need"] > modes["first_need"]].tolist())
    numbers = {number: index for index, number in enumerate(orders.shop_numbers.tolist())}

    def rows(hours: Hours, extra: list[tuple[float, float, int]]) -> Iterator[dict[str, Any]]:
        spans = [(start, end, NONE) for start, end in zip(hours.starts, hours.ends, strict=True)]
        last = next(index for index, (_, end, _) in enumerate(spans) if end > timetable.until)
        spans[last:] = [(spans[last][0], math.inf, NONE)]
        for start, end, shift in sorted(spans + [each for each in extra if each[0] < spans[-1][0]]):
            passed = time.working(start)
            yield {"opens": start, "closes": end, "start": start, "end": end, "shift": shift} | {
                "working": passed,
                "passed": passed,
            }

    for line, hours in enumerate(usual):
        here = np.flatnonzero(instance.shifts.line[offers] == line).tolist()
        under_way = instance.shop.under_way[line]
        lines.add(
            **periods.extend(
                "period", rows(hours, [(*timetable.shifts[offers.item(each)], each) for each in here])
            ),
            keeps_order=not instance.lines.may("reorder")[line] and own[line] > 1,
            has_crew=line in crewed,
            has_shifts=bool(here),
            resumed=NONE if under_way is None else numbers.get(under_way.operation, NONE),
            work_done=under_way.work if under_way else 0.0,
            units_done=under_way.units if under_way else 0.0,
            since=math.nan if under_way is None or under_way.since is None else under_way.since,
            reserved=instance.lines.reserved[line],
        )
    for hours in (Hours([(0.0, math.inf)], time.instant), time.hours):
        lines.add(**periods.extend("period", rows(hours, [])), resumed=NONE)
    return lines.table(records.Line), periods.table(records.Period)


def changeover_tables(
    instance: Instance, lines: Table[records.Line], modes: Table[records.Mode]
) -> tuple[Indices, Table[records.Changeover]]:
    """Fills in the lines' and the modes' places in the first, which holds rows of the second."""
    changeovers, tables, size = instance.modes.changeovers, [np.zeros(0, int)], 0
    for line in range(len(instance.lines) if len(changeovers) else 0):
        if len(here := np.flatnonzero((modes["line"] == line) & (modes["product"] != NONE))):
            modes["column"][here], table = changeovers.table(modes["product"][here], line)
            lines["first_changeover"][line], lines["columns"][line] = size, len(table)
            tables.append(table.ravel())
            size += table.size
    time, cost, forbidden = changeovers.listed
    return np.concatenate(tables), new_table(
        records.Changeover, len(time), time=time, cost=cost, is_forbidden=forbidden
    )


def crews_and_materials(
    timetable: Timetable, most_bookings: int
) -> tuple[Table[records.Crew], Table[records.Material], Table[records.Level]]:
    crews, materials, levels = Rows(), Rows(), Rows()
    for at_work in timetable.people:
        crews.add(
            **levels.extend(
                "level", ({"since": since, "level": level} for since, level in zip(*at_work, strict=True))
            )
        )
    for supply in timetable.supplies:
        rows = (
            {"since": since, "level": total} for since, total in zip(supply.comes, supply.total, strict=True)
        )
        materials.add(**levels.extend("level", rows), supply=supply.total[-1])
    room, table = 2 * most_bookings + 2, crews.table(records.Crew)
    table["first_busy"] = len(levels) + room * np.arange(len(crews))
    every: Any = np.concatenate([levels.table(records.Level), new_table(records.Level, room * len(crews))])
    return table, materials.table(records.Material), every


def trucks_and_departures(
    instance: Instance, timetable: Timetable, links: list[int]
) -> tuple[Table[records.Truck], Table[records.Departure]]:
    """Adds each truck's jobs to the links."""
    assert instance.shop is not None
    trucks, departures, shop = Rows(), Rows(), instance.shop
    boarding = np.lexsort((instance.jobs.order, instance.jobs.due)).tolist()
    for number, (truck, leaves) in enumerate(zip(instance.problem.trucks, timetable.departures, strict=True)):
        first, capacity = len(links), truck.capacity or math.inf
        links += [job for job in boarding if shop.truck[job] == number]
        rows = ({"at": at, "working": shop.time.working(at), "room": capacity} for at in leaves)
        trucks.add(
            **departures.extend("departure", rows), first_job=first, end_job=len(links), capacity=capacity
        )
    table = trucks.table(records.Truck)
    table["end_used"] = table["first_departure"]
    return table, departures.table(records.Departure)
