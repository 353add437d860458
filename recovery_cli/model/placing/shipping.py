"""When finished units leave: as they come, or on a truck."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.floor import Floor, PlacedRun
from recovery_cli.model.shop import SAME_UNITS, Lot, Shop


class Shipment(NamedTuple):
    ready: float
    """The real moment from which the units could leave."""
    job: int
    run: int
    """NOTHING for units that no run of this plan made."""
    quantity: float
    at: float
    truck: int = NOTHING
    is_stranded: bool = False
    """No departure of its truck has room for it."""


def shipments(instance: Instance, floor: Floor, runs: Sequence[PlacedRun]) -> list[Shipment]:
    """Job after job, each job's in order of time."""
    assert instance.shop is not None
    by_truck: dict[int, list[Shipment]] = {}
    for job, truck in enumerate(instance.shop.truck):
        by_truck.setdefault(truck, []).extend(
            Shipment(lot.comes, job, lot.run, lot.quantity, lot.comes)
            for lot in finished_lots(instance, floor, runs, job)
        )
    found = by_truck.pop(NOTHING, [])
    for truck, waiting in by_truck.items():
        found += _loaded(instance, truck, floor.timetable.departures[truck], waiting)
    return sorted(found, key=lambda each: (each.job, each.at))


def finished_lots(instance: Instance, floor: Floor, runs: Sequence[PlacedRun], job: int) -> list[Lot]:
    """Each `comes` when it could leave."""
    shop, jobs = instance.shop, instance.jobs
    assert shop is not None
    last = shop.routings[job][-1]
    lots = floor.lots[last]
    if any(lot.is_held for lot in lots):
        new = [lot for lot in lots if not lot.is_held]
        if instance.problem.ship_made_units and jobs.partial[job]:
            company = floor.timetable.now
        elif shop.operations[last].modes and (made := [lot for lot in new if lot.run != NOTHING]):
            company = min(made, key=lambda lot: runs[lot.run].start).comes
        elif new:
            company = new[0].comes
        else:
            company = shop.time.at(instance.at + instance.lines.downtime[jobs.line[job]])
        lots = [lot._replace(comes=max(lot.comes, company)) if lot.is_held else lot for lot in lots]
    return lots


def _gone(shop: Shop, job: int) -> float:
    """The units that have left under an earlier plan."""
    last = shop.operations[shop.routings[job][-1]]
    return last.done - sum(lot.quantity for lot in last.waiting)


def _loaded(
    instance: Instance, truck: int, departures: list[float], lots: list[Shipment]
) -> Iterator[Shipment]:
    assert instance.shop is not None
    jobs, problem, instant = instance.jobs, instance.problem, instance.shop.time.instant
    capacity = problem.trucks[truck].capacity or math.inf
    waiting: dict[int, list[Shipment]] = {}
    for lot in sorted(lots, key=lambda lot: (jobs.due[lot.job], jobs.order[lot.job], lot.ready)):
        waiting.setdefault(lot.job, []).append(lot._replace(truck=truck))
    space = {job: problem.products[jobs.product[job]].unit_space or 1.0 for job in waiting}
    goes_whole = {
        job: not jobs.partial[job]
        and space[job] * (_gone(instance.shop, job) + sum(lot.quantity for lot in own))
        <= capacity * (1 + SAME_UNITS)
        for job, own in waiting.items()
    }
    for departure in departures:
        room = capacity
        for job, own in list(waiting.items()):
            fits, noise = room / space[job], SAME_UNITS * jobs.quantity.item(job)
            if problem.whole_units and fits < math.inf:
                fits = math.floor(fits + noise)
            if goes_whole[job] and (
                own[-1].ready > departure + instant or sum(lot.quantity for lot in own) > fits + noise
            ):
                continue
            while own and own[0].ready <= departure + instant and fits > noise:
                lot = own.pop(0)
                if lot.quantity > fits + noise:
                    own.insert(0, lot._replace(quantity=lot.quantity - fits))
                    lot = lot._replace(quantity=fits)
                fits, room = fits - lot.quantity, room - lot.quantity * space[job]
                yield lot._replace(at=max(departure, lot.ready))
            if not own:
                del waiting[job]
        if not waiting:
            return
    last = departures[-1] if departures else 0.0
    for own in waiting.values():
        yield from (lot._replace(at=max(lot.ready, last), is_stranded=True) for lot in own)
