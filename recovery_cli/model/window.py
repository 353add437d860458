"""The recovery window as one flat list of jobs: line after line, each in running order."""

from functools import cached_property

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.model.plant import Plant, State


class Window:
    """Arrays have one entry per job, except `first`, `last` and `count`, which have one per line."""

    def __init__(self, plant: Plant, state: State) -> None:
        self.plant, self.state = plant, state
        self.cycles = plant.problem.recovery_cycles
        self.count = plant.line_size * self.cycles
        self.first: Indices = np.cumsum(self.count) - self.count
        self.last: Indices = self.first + self.count - 1
        self.line: Indices = np.repeat(np.arange(len(self.count)), self.count)
        self.position: Indices = np.arange(len(self.line)) - self.first[self.line]
        self.line_size: Indices = plant.line_size[self.line]
        self.cycle: Indices = self.position // self.line_size
        place = (self.position + state.interrupted[self.line]) % self.line_size
        self.product: Indices = plant.rotation[plant.line_start[self.line] + place]

        self.lot: Floats = plant.lot[self.product]
        self.rate = self.column("good_rate")
        self.produced = self.on_first_jobs(state.produced)
        self.idle_before: Floats = np.where((place == 0) & (self.position > 0), plant.idle[self.line], 0.0)

        self.table: Indices = np.empty((len(plant.lot), self.cycles), int)
        """The job that makes each product in each cycle."""
        self.table[self.product, self.cycle] = np.arange(len(self.line))

    def __len__(self) -> int:
        return len(self.line)

    def column(self, key: str) -> Floats:
        """One figure of each job's product."""
        return self.plant.column(key)[self.product]

    def on_first_jobs(self, per_line: Floats) -> Floats:
        values = np.zeros(len(self))
        values[self.first] = per_line
        return values

    def per_line(self, operation: np.ufunc, values: Floats) -> Floats:
        """Reduces the last axis from jobs to lines."""
        reduced: Floats = operation.reduceat(values, self.first, axis=-1)
        return reduced

    def along_lines(self, operation: np.ufunc, values: Floats) -> Floats:
        """Accumulates the last axis, starting afresh on every line."""
        if len(self._lines_by_length) == 1:
            by_line = values.reshape(*values.shape[:-1], *self._lines_by_length[0].shape)
            return operation.accumulate(by_line, axis=-1).reshape(values.shape)
        result = np.empty_like(values)
        for block in self._lines_by_length:
            result[..., block] = operation.accumulate(values[..., block], axis=-1)
        return result

    @cached_property
    def _lines_by_length(self) -> list[Indices]:
        # One running sum over the whole plant would let a slow line swamp the digits of a quick one.
        return [self.first[self.count == n, None] + np.arange(n) for n in sorted(set(self.count.tolist()))]
