"""A line's own clock, which counts only the time in which the line can work."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from recovery_cli.core.arrays import Floats
from recovery_cli.core.tolerances import FLOAT_ERROR

Span = tuple[float, float]
"""A start in the plant's working time, and a length."""


@dataclass(frozen=True, eq=False)
class LineClock:
    """Corners of the line from plant time to line time. It is flat while the line is down or closed,
    upright in an extra shift, and after the last corner runs at the plant's pace."""

    plant: Floats
    line: Floats

    @classmethod
    def of(cls, downtime: float, closures: Iterable[Span], shifts: Iterable[Span]) -> Self:
        """`shifts` are those that are worked, and start once the line is repaired."""
        events = [(at, 0, length) for at, length in shifts]
        for at, length in closures:
            events += [(at, 1, 0.0), (at + length, -1, 0.0)]
        plant, line, closed = [downtime], [0.0], 0
        for at, closing, length in sorted(events):
            if at > plant[-1]:
                line.append(line[-1] + (0.0 if closed > 0 else at - plant[-1]))
                plant.append(at)
            if length:
                line.append(line[-1] + length)
                plant.append(plant[-1])
            closed += closing
        return cls(np.array(plant), np.array(line))

    def line_time(self, moment: Floats, *, with_shifts: bool = False) -> Floats:
        """At these plant times: before a shift that starts just then, or `with_shifts` after it."""
        return _follow(self.plant, self.line, np.maximum(moment, self.plant[0]), latest=with_shifts)

    def plant_time(self, worked: Floats, *, resuming: bool = False) -> Floats:
        """When so much line time has passed: before a closure that starts just then, or after it."""
        # Work that fills the time before a closure must not be put after it by float error.
        noise = FLOAT_ERROR * (np.abs(worked) + self.plant[0])
        nearest = self.line[np.searchsorted(self.line[:-1], worked - noise)]
        worked = np.where(np.abs(worked - nearest) <= noise, nearest, worked)
        return _follow(self.line, self.plant, worked, latest=resuming)


def _follow(given: Floats, wanted: Floats, values: Floats, *, latest: bool) -> Floats:
    corner = np.maximum(np.searchsorted(given, values, "right" if latest else "left") - 1, 0)
    rises = np.append(np.diff(wanted) > 0, True)[corner] | (values < given[0])
    followed: Floats = wanted[corner] + rises * (values - given[corner])
    return followed
