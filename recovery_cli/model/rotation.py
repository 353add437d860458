"""A rotation's ideal schedule, against which its jobs are timed and its window moves on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.groups import Groups


@dataclass(frozen=True, eq=False)
class Plant:
    """One ideal cycle of every line that has products of its own."""

    line_names: tuple[str, ...]
    listed: Indices
    """Every product, line after line, in the order listed."""
    line_size: Indices
    idle: Floats
    """Per line and cycle."""
    lot: Floats
    """Per product, like the next three."""
    rate: Floats
    setup_time: Floats
    """In the listed order, with the changeovers."""
    setup_cost: Floats
    cycle_length: Floats
    """Per line."""

    @cached_property
    def line_start(self) -> Indices:
        """Where each line begins in `listed`."""
        return np.cumsum(self.line_size) - self.line_size


@dataclass(frozen=True, eq=False)
class Phase:
    """Where each line stands in its cycle as the window opens."""

    interrupted: Indices
    """The place in the line's rotation of the job that is next to end."""
    produced: Floats
    behind: Floats
    setup_left: Floats
    """Of that job's setup, begun or not."""
    lot_shipped: Flags
    """The line stopped after a finished lot, so it is set up for that, and the next setup has not begun."""
    stock: Floats
    """Per product, what its store holds without the window's jobs. NaN for one without a store."""

    @classmethod
    def on_time(cls, interrupted: Indices, stock: Floats) -> "Phase":
        """Every line is set up for that job, and about to start it."""
        produced, behind, setup_left = np.zeros((3, len(interrupted)))
        return cls(interrupted, produced, behind, setup_left, np.zeros(len(interrupted), bool), stock)


class Rotation:
    """The ideal lots of a recovery window: line after line, each in running order.

    Arrays have one entry per lot, except `first`, `last` and `count`, which have one per line.
    """

    def __init__(self, plant: Plant, phase: Phase, cycles: int) -> None:
        self.plant, self.phase, self.cycles = plant, phase, cycles
        self._by_line = lines = Groups(plant.line_size * cycles)
        self.count, self.first, self.last = lines.count, lines.first, lines.last
        self.line, self.position = lines.group, lines.position
        self.line_size: Indices = plant.line_size[self.line]
        self.cycle: Indices = self.position // self.line_size
        place = (self.position + phase.interrupted[self.line]) % self.line_size
        self.product: Indices = plant.listed[plant.line_start[self.line] + place]

        self.lot: Floats = plant.lot[self.product]
        self.rate: Floats = plant.rate[self.product]
        self.idle_before: Floats = np.where((place == 0) & (self.position > 0), plant.idle[self.line], 0.0)

        self.table: Indices = np.empty((len(plant.lot), cycles), int)
        """The lot of each product in each cycle."""
        self.table[self.product, self.cycle] = np.arange(len(self.line))

    def __len__(self) -> int:
        return len(self.line)

    def on_first_jobs(self, per_line: Floats) -> Floats:
        values = np.zeros(len(self))
        values[self.first] = per_line
        return values

    def per_line(self, operation: np.ufunc, values: Floats) -> Floats:
        """Reduces the last axis from lots to lines."""
        return self._by_line.reduce(operation, values)

    def along_lines(self, operation: np.ufunc, values: Floats) -> Floats:
        """Accumulates the last axis, starting afresh on every line."""
        return self._by_line.accumulate(operation, values)

    @cached_property
    def ideal_end(self) -> Floats:
        """Counted from the stop."""
        pause = self.plant.setup_time[self.product] + self.idle_before
        pause[self.first] = -self.phase.produced / self.rate[self.first] - self.phase.behind
        return self.along_lines(np.add, pause + self.lot / self.rate)
