"""An instance's jobs as lots in the listed order, which is how a formulation reads them."""

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.rotation import Rotation
from recovery_cli.model.timing.runs import time_runs


class Lots(Rotation):
    """In a window that has begun, a job that has ended keeps its place, as a lot of nothing."""

    def __init__(self, instance: Instance) -> None:
        rotation, jobs, place = instance.rotation, instance.jobs, instance.places
        assert rotation is not None
        super().__init__(rotation.plant, rotation.phase, rotation.cycles)
        self.instance, phase, count = instance, self.phase, len(self.first)
        self.lot, self.produced = np.zeros((2, len(self)))
        self.lot[place], self.produced[place] = jobs.quantity, jobs.made
        self.downtime: Floats = instance.lines.downtime[:count]
        """Per line, like the next two."""
        self.first_delay: Floats = phase.behind + self.downtime + phase.setup_left
        """That of its next job, made whole."""
        self.idle: Floats = self.cycles * self.plant.idle
        """All of `idle_before`, and the wait for the job after the window."""
        if instance.as_listed:
            return
        is_next = np.diff(jobs.line, prepend=-1) != 0
        delay = time_runs(instance, listed_lineup(instance)).end - jobs.due
        self.first_delay = np.bincount(jobs.line[is_next], delay[is_next], count).astype(float)
        # Any wait before a line's next job is in that job's delay already.
        self.idle_before = np.zeros(len(self))
        self.idle_before[place] = rotation.idle_before[place] * ~is_next
        self.idle = self.per_line(np.add, self.idle_before) + self.plant.idle * (phase.interrupted == 0)

    @property
    def is_open(self) -> Flags:
        """False for a job that ended under an earlier plan for this window, and so has no lot."""
        return self.lot > 0

    def column(self, key: str) -> Floats:
        """One figure of each lot's product."""
        return self.instance.column(key)[self.product]

    def reserves(self, space: Floats) -> Floats:
        """The room that each line needs, if its lots take this much."""
        return np.maximum(self.per_line(np.maximum, space), self.instance.lines.reserved[: len(self.first)])
