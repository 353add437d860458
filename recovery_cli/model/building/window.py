"""The recovery window as one flat list of jobs: line after line, each in running order."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Flags, Floats, Indices
from recovery_cli.model.building.plant import Plant, State
from recovery_cli.model.groups import Groups


class Window:
    """Arrays have one entry per job, except `first`, `last` and `count`, which have one per line."""

    def __init__(self, plant: Plant, state: State) -> None:
        self.plant, self.state = plant, state
        self.cycles = plant.problem.recovery_cycles
        self._by_line = lines = Groups(plant.line_size * self.cycles)
        self.count, self.first, self.last = lines.count, lines.first, lines.last
        self.line, self.position = lines.group, lines.position
        self.line_size: Indices = plant.line_size[self.line]
        self.cycle: Indices = self.position // self.line_size
        place = (self.position + state.interrupted[self.line]) % self.line_size
        self.product: Indices = plant.rotation[plant.line_start[self.line] + place]

        self.lot: Floats = plant.lot[self.product]
        self.rate = self.column("good_rate")
        self.produced = self.on_first_jobs(state.produced)
        self.idle_before: Floats = np.where((place == 0) & (self.position > 0), plant.idle[self.line], 0.0)
        self.idle: Floats = self.cycles * plant.idle
        """Per line: all of `idle_before`, and the wait for the job after the window."""

        self.table: Indices = np.empty((len(plant.lot), self.cycles), int)
        """The job that makes each product in each cycle."""
        self.table[self.product, self.cycle] = np.arange(len(self.line))

    def __len__(self) -> int:
        return len(self.line)

    @property
    def is_open(self) -> Flags:
        """False for a job that ended under an earlier plan for this window, and so has no lot."""
        return self.lot > 0

    def column(self, key: str) -> Floats:
        """One figure of each job's product."""
        return self.plant.column(key)[self.product]

    def on_first_jobs(self, per_line: Floats) -> Floats:
        values = np.zeros(len(self))
        values[self.first] = per_line
        return values

    def per_line(self, operation: np.ufunc, values: Floats) -> Floats:
        """Reduces the last axis from jobs to lines."""
        return self._by_line.reduce(operation, values)

    def reserves(self, space: Floats) -> Floats:
        """The room that each line needs, if its jobs take this much."""
        largest = self.per_line(np.maximum, space)
        return largest if self.state.reserved is None else np.maximum(largest, self.state.reserved)

    def along_lines(self, operation: np.ufunc, values: Floats) -> Floats:
        """Accumulates the last axis, starting afresh on every line."""
        return self._by_line.accumulate(operation, values)

    @cached_property
    def ideal_end(self) -> Floats:
        """Counted from the stop."""
        pause = self.plant.setup_time[self.product] + self.idle_before
        pause[self.first] = -self.state.produced / self.rate[self.first] - self.state.behind
        return self.along_lines(np.add, pause + self.lot / self.rate)
