"""A line's own clock, which counts only the time in which the line can work."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import FLOAT_ERROR
from recovery_cli.model.groups import Groups

Span = tuple[float, float]
"""A start in the plant's working time, and a length."""
_Keys = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class LineClock:
    """Corners of the line from plant time to line time. It is flat while the line is down or closed,
    upright in an extra shift, and after the last corner runs at the plant's pace."""

    plant: Floats
    line: Floats

    @staticmethod
    def of(downtime: float, closures: Iterable[Span], shifts: Iterable[Span]) -> "LineClock":
        """`shifts` are those that are worked, and start once the line is repaired."""
        return _laid_out(downtime, tuple(closures), tuple(shifts))

    def line_time(self, moment: Floats, *, with_shifts: bool = False) -> Floats:
        """At these plant times: before a shift that starts just then, or `with_shifts` after it."""
        return self._alone.line_time(moment, 0, with_shifts=with_shifts)

    def plant_time(self, worked: Floats, *, resuming: bool = False) -> Floats:
        """When so much line time has passed: before a closure that starts just then, or after it."""
        return self._alone.plant_time(worked, 0, resuming=resuming)

    @cached_property
    def _alone(self) -> "LineClocks":
        return LineClocks([self])


class LineClocks:
    """Reads several clocks at once, as `LineClock` reads one. `which` gives the clock for each time."""

    def __init__(self, clocks: Sequence[LineClock]) -> None:
        self._by_clock = Groups(np.array([len(each.plant) for each in clocks]))
        self._plant = _keys(self._by_clock.group, np.concatenate([each.plant for each in clocks]))
        self._line = _keys(self._by_clock.group, np.concatenate([each.line for each in clocks]))

    def line_time(self, moment: Floats, which: Indices | int, *, with_shifts: bool = False) -> Floats:
        moment = np.maximum(moment, self._plant.imag[self._by_clock.first[which]])
        return self._follow(self._plant, self._line.imag, moment, which, latest=with_shifts)

    def plant_time(self, worked: Floats, which: Indices | int, *, resuming: bool = False) -> Floats:
        # Work that fills the time before a closure must not be put after it by float error.
        noise = FLOAT_ERROR * (np.abs(worked) + self._plant.imag[self._by_clock.first[which]])
        corner = np.searchsorted(self._line, _keys(which, worked - noise))
        nearest = self._line.imag[np.minimum(corner, self._by_clock.last[which])]
        worked = np.where(np.abs(worked - nearest) <= noise, nearest, worked)
        return self._follow(self._line, self._plant.imag, worked, which, latest=resuming)

    def _follow(
        self, given: _Keys, wanted: Floats, values: Floats, which: Indices | int, *, latest: bool
    ) -> Floats:
        first, last = self._by_clock.first[which], self._by_clock.last[which]
        corner = np.clip(
            np.searchsorted(given, _keys(which, values), "right" if latest else "left") - 1, first, last
        )
        rises = (corner == last) | (wanted[np.minimum(corner + 1, last)] > wanted[corner])
        rises |= values < given.imag[first]
        followed: Floats = wanted[corner] + rises * (values - given.imag[corner])
        return followed


def _keys(clock: Indices | int, time: Floats) -> _Keys:
    """Complex numbers sort by one part and then by the other, so one search serves every clock."""
    keys = np.empty(np.shape(time), complex)
    keys.real, keys.imag = clock, time
    return keys


@lru_cache(maxsize=64)
def _laid_out(downtime: float, closures: tuple[Span, ...], shifts: tuple[Span, ...]) -> LineClock:
    """Many lines keep the same hours."""
    (closes, closed_for), (opens, open_for) = (
        np.fromiter(chain.from_iterable(spans), float).reshape(-1, 2).T for spans in (closures, shifts)
    )
    at = np.concatenate([closes + closed_for, opens, closes])
    closing = np.repeat([-1, 0, 1], [len(closes), len(opens), len(closes)])
    length = np.zeros(len(at))
    length[closing == 0] = open_for
    order = np.lexsort((length, closing, at))
    at, closing, length = np.maximum(at[order], downtime), closing[order], length[order]
    gap = np.diff(at, prepend=downtime)
    # Each event may make two corners: one where the time before it ends, and one after its shift.
    is_corner = np.column_stack([gap > 0, length > 0])
    gained = np.column_stack([np.where(np.cumsum(closing) > closing, 0.0, gap), length])[is_corner]
    return LineClock(np.append(downtime, at[is_corner.nonzero()[0]]), np.append(0.0, np.cumsum(gained)))
