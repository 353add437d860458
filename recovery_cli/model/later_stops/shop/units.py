"""Where each order's units are at one real moment: done, waiting for a step, written off or gone."""

import math
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, replace

from recovery_cli.core.arrays import Floats
from recovery_cli.model.instance import Instance
from recovery_cli.model.later_stops.shop.runs import RunSoFar
from recovery_cli.model.modes import NOTHING
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.placing.shipping import Shipment, finished_lots
from recovery_cli.model.shop import SAME_UNITS, Lot, Operation


@dataclass(frozen=True, slots=True)
class JobSoFar:
    operations: list[Operation]
    """Its own, with what is now `done` and `waiting`."""
    written_off: float
    left: list[Shipment]
    has_ended: bool
    """Its runs have ended, and all that they were to ship has left."""
    made_have_gone_on: bool
    """The units that the plan found made no longer wait for a run."""


def job_so_far(
    instance: Instance,
    placement: Placement,
    job: int,
    runs: Sequence[RunSoFar],
    shipments: Sequence[Shipment],
    *,
    now: float,
    downtime: Floats,
) -> JobSoFar:
    """`runs` and `shipments` are the job's own, the runs as they were placed."""
    stock = _Stock(instance, placement, job, now)
    made_have_gone_on = stock.release_held(runs)
    stock.send_first(runs)
    for run in runs:
        stock.add(run, is_stopped=downtime.item(run.line) > 0)
    written_off = stock.take(runs)
    left = [each for each in shipments if stock.has_left(each)]
    stock.ship(sum(each.quantity for each in left))
    has_ended = len(left) == len(shipments) and all(run.ended for run in runs)
    return JobSoFar(stock.operations(), written_off, left, has_ended, made_have_gone_on)


class _Stock:
    """One job's lots, by the operation that they have finished."""

    def __init__(self, instance: Instance, placement: Placement, job: int, now: float) -> None:
        assert instance.shop is not None
        self._instance, self._shop, self._placement = instance, instance.shop, placement
        self._job, self._routing, self._now = job, instance.shop.routings[job], now
        self._instant, self._noise = self._shop.time.instant, SAME_UNITS * instance.jobs.quantity.item(job)
        self._lots = {number: list(self._shop.operations[number].waiting) for number in self._routing}
        self._done = {number: self._shop.operations[number].done for number in self._routing}

    def operations(self) -> list[Operation]:
        return [
            replace(self._shop.operations[number], done=self._done[number], waiting=tuple(lots))
            for number, lots in self._lots.items()
        ]

    def release_held(self, runs: Sequence[RunSoFar]) -> bool:
        """Made units wait for the job's first run, or without one for their line. Says if that is over."""
        last, own = self._routing[-1], self._shop.on_lines[self._job]
        finishing = [run for run in runs if run.operation == own[-1]]
        first_has_ended = bool(finishing) and min(finishing, key=lambda run: run.placed.start).ended
        lots = finished_lots(self._instance, self._placement.floor, self._placement.runs, self._job)
        held = [lot for lot in lots if lot.is_held]
        is_over = all(lot.comes <= self._now + self._instant for lot in held)
        if first_has_ended or is_over:
            others = [lot for lot in self._lots[last] if not lot.is_held]
            self._lots[last] = sorted([*others, *(lot._replace(is_held=False) for lot in held)])
        return first_has_ended or (is_over and not finishing)

    def send_first(self, runs: Sequence[RunSoFar]) -> None:
        """An outside step at the start has taken as many units as the plan goes on with."""
        shop, first, own = self._shop, self._routing[0], self._shop.on_lines[self._job]
        if shop.operations[first].modes:
            return
        floor, units = self._placement.floor, self._instance.jobs.quantity.item(self._job)
        if own:
            units = self._done[own[0]] + self._placement.written_off.get(own[0], 0.0)
            units += sum(run.quantity for run in runs if run.operation == own[0])
        parts = (lot.comes for part in shop.parts[self._job] for lot in floor.lots[shop.routings[part][-1]])
        leaves = max(floor.timetable.now, shop.release[self._job], *parts)
        if leaves <= self._now + self._instant and (more := units - self._done[first]) > self._noise:
            self._give(first, shop.sent_outside(Lot(leaves, more), shop.operations[first]))

    def add(self, run: RunSoFar, *, is_stopped: bool) -> None:
        """The units of a run in progress go on when it was to end, or at once if its line stops."""
        if not run.units:
            return
        (lot,) = (lot for lot in self._placement.floor.lots[run.operation] if lot.run == run.number)
        lot = lot._replace(quantity=run.units, run=NOTHING)
        is_last = run.operation == self._routing[-1]
        if not run.ended and (is_stopped or is_last):
            lot = lot._replace(comes=self._now + self._shop.operations[run.operation].wait, is_held=is_last)
        self._give(run.operation, lot)

    def _give(self, operation: int, lot: Lot) -> None:
        self._done[operation] += lot.quantity
        if (following := operation + 1) in self._routing and not self._shop.operations[following].modes:
            self._give(following, self._shop.sent_outside(lot, self._shop.operations[following]))
        else:
            insort(self._lots[operation], lot, key=lambda each: each.comes)

    def take(self, runs: Sequence[RunSoFar]) -> float:
        """Takes away the units that have been through their next step. Gives those written off for good."""
        written_off, has_made = 0.0, any(run.has_made for run in runs)
        for number in self._shop.on_lines[self._job]:
            if number == self._routing[0]:
                continue
            given_up = self._placement.written_off.get(number, 0.0)
            kept, lots = self._parted(self._lots[number - 1], given_up)
            # Until they spoil, or the order goes on without them, another plan may still save them.
            if has_made or not all(self._now < lot.spoils < math.inf for lot in kept):
                kept, written_off = [], written_off + given_up
                for earlier in range(self._routing[0], number):
                    self._done[earlier] -= given_up
            for run in (run for run in runs if run.operation == number):
                own, lots = self._parted(lots, run.quantity)
                rest = self._parted(own, run.units)[1]
                if run.has_made and rest:
                    # The time spent making is not time spent waiting.
                    spoils = next((lot.spoils for lot in own if lot.spoils < math.inf), math.inf)
                    rest = [lot._replace(spoils=spoils + run.making_time) for lot in rest]
                kept += rest
            self._lots[number - 1] = kept + lots
        return written_off

    def has_left(self, shipment: Shipment) -> bool:
        """A truck that leaves at this very moment may still be cancelled."""
        if shipment.truck == NOTHING:
            return shipment.at <= self._now + self._instant
        return shipment.at < self._now - self._instant and not shipment.is_stranded

    def ship(self, units: float) -> None:
        lots = self._lots[self._routing[-1]]
        free = self._parted([lot for lot in lots if not lot.is_held], units)[1]
        self._lots[self._routing[-1]] = sorted([*free, *(lot for lot in lots if lot.is_held)])

    def _parted(self, lots: list[Lot], units: float) -> tuple[list[Lot], list[Lot]]:
        """The first so many units of the lots, and the rest."""
        for index, lot in enumerate(lots):
            if units <= self._noise:
                return lots[:index], lots[index:]
            if lot.quantity > units + self._noise:
                first, rest = lot._replace(quantity=units), lot._replace(quantity=lot.quantity - units)
                return [*lots[:index], first], [rest, *lots[index + 1 :]]
            units -= lot.quantity
        return lots, []
