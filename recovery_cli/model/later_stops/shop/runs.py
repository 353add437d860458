"""How far each placed run has come at one real moment, and what that leaves on the lines."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from recovery_cli.core.real_time import Period
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.placing.floor import PlacedRun
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.shop import SAME_UNITS, Mode, UnderWay


@dataclass(frozen=True, slots=True, kw_only=True)
class RunSoFar:
    number: int
    """Its place in the lineup."""
    operation: int
    line: int
    quantity: float
    placed: PlacedRun
    begun: bool
    """It, or its setup."""
    ended: bool
    setup_left: float
    making_time: float
    """The open time for which it has been making, under this plan."""
    units: float
    """Those that it has finished. They are whole if the problem's are, and the rest is `under_way`."""
    units_supplied: float
    """Those whose material it has taken under this plan."""
    under_way: UnderWay | None

    @property
    def has_made(self) -> bool:
        """It has begun making."""
        return self.ended or self.making_time > 0


def runs_so_far(instance: Instance, lineup: Lineup, placement: Placement, now: float) -> list[RunSoFar]:
    """In the order in which they were placed."""
    return [_so_far(instance, lineup, number, placement.runs[number], now) for number in placement.order]


def _so_far(instance: Instance, lineup: Lineup, number: int, placed: PlacedRun, now: float) -> RunSoFar:
    shop = instance.shop
    assert shop is not None
    operation, line = lineup.operation.item(number), lineup.line.item(number)
    quantity, instant = lineup.quantity.item(number), shop.time.instant
    mode, ended = shop.operations[operation].modes[line], placed.end <= now + instant
    under_way = shop.under_way[line] if placed.resumes else None
    before = under_way or UnderWay(operation, 0.0, 0.0, placed.start)
    making_time = _passed(placed.making, now) * (placed.start < now - instant)
    units = started = 0.0
    if ended:
        units, started, under_way = quantity, quantity, None
    elif making_time:
        work = before.work + making_time
        units, started = _units_after(mode, quantity, work, whole=instance.problem.whole_units)
        under_way = UnderWay(
            operation,
            work=work - (mode.duration(quantity) - mode.duration(quantity - units)),
            units=max(started, min(before.units, quantity)) - units,
            since=None if before.since is None else before.since + making_time,
        )
    setup_left = placed.setup.time - _passed(placed.setting_up, now)
    return RunSoFar(
        number=number,
        operation=operation,
        line=line,
        quantity=quantity,
        placed=placed,
        begun=ended or placed.begin < now - instant,
        ended=ended,
        setup_left=setup_left if setup_left > instant else 0.0,
        making_time=making_time,
        units=units,
        units_supplied=max(started - before.units, 0.0),
        under_way=under_way,
    )


def _passed(periods: Iterable[Period], now: float) -> float:
    return sum(min(end, now) - start for start, end in periods if start < now)


def _units_after(mode: Mode, quantity: float, work: float, *, whole: bool) -> tuple[float, float]:
    """Of a run that has not ended: the units finished after so much work, and those with the open batch."""
    if not mode.time:
        units = max(work, 0.0) * mode.rate
        units = min(math.floor(units + SAME_UNITS * quantity), math.ceil(quantity) - 1) if whole else units
        return units, units
    batches, size = max(work / mode.time, 0.0), min(mode.batch, quantity)
    closed = min(math.floor(batches + SAME_UNITS), math.ceil(quantity / size - SAME_UNITS) - 1)
    units = closed * size
    if whole:
        # Rounding down would leave a sliver that takes a batch of its own.
        units = min(math.ceil(units - SAME_UNITS * quantity), math.ceil(quantity) - 1)
    return units, max(min((closed + (batches > closed + SAME_UNITS)) * size, quantity), units)
