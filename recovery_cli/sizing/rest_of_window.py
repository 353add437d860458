"""A window that has begun, in a form whose lots can be sized like those of any other."""

from dataclasses import replace

import numpy as np

from recovery_cli.model.building.window import Window
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.timing.runs import time_runs


def rest_of_window(instance: Instance) -> Window:
    """For lots in the listed order. A job that has ended keeps its place, as a lot of nothing."""
    assert instance.rotation is not None
    whole, place, jobs = instance.rotation.window, instance.rotation.place, instance.jobs
    count = len(whole.first)
    is_next = np.diff(jobs.line, prepend=-1) != 0
    delay = np.zeros(count)
    delay[jobs.line[is_next]] = (time_runs(instance, listed_lineup(instance)).end - jobs.due)[is_next]
    state = replace(
        whole.state,
        behind=delay - whole.state.downtime,
        setup_left=np.zeros(count),
        reserved=instance.lines.reserved[:count],
    )

    rest = Window(replace(whole.plant, problem=instance.problem), state)
    rest.lot, rest.produced, rest.idle_before = np.zeros((3, len(whole)))
    rest.lot[place], rest.produced[place] = jobs.quantity, jobs.made
    # Any wait before a line's next job is in that job's delay already.
    rest.idle_before[place] = whole.idle_before[place] * ~is_next
    rest.idle = rest.per_line(np.add, rest.idle_before) + whole.plant.idle * (state.interrupted == 0)
    return rest
