"""How long a product with one tool would need it on two lines at once."""

from collections.abc import Iterator

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.core.tolerances import FLOAT_ERROR, SAME
from recovery_cli.model.instance import Instance
from recovery_cli.model.timing.runs import Timing


def tool_overlaps(instance: Instance, timing: Timing) -> Iterator[tuple[int, float]]:
    """Each product whose runs and setups overlap, with the longest overlap."""
    product = instance.jobs.product[timing.lineup.job]
    runs = np.flatnonzero(instance.column("one_tool")[product])
    held = _on_one_axis(instance, timing, runs)
    longest: dict[int, float] = {}
    free_at: dict[int, float] = {}
    # Runs on one line never overlap, so their lines need no looking at.
    for index in np.argsort(held[:, 0], kind="stable").tolist():
        tool, (start, end) = product.item(runs[index]), held[index].tolist()
        busy_until = free_at.get(tool, start)
        if (overlap := min(end, busy_until) - start) > SAME * end:
            longest[tool] = max(overlap, longest.get(tool, 0.0))
        free_at[tool] = max(busy_until, end)
    yield from sorted(longest.items())


def _on_one_axis(instance: Instance, timing: Timing, runs: Indices) -> Floats:
    """From each run's setup to its end, in plant time with room made for the extra shifts. Those with
    the same `at` start together."""
    shifts, line = instance.shifts, timing.lineup.line[runs]
    moment = np.column_stack([timing.setup_start[runs], timing.end[runs]])
    worked = np.column_stack([(timing.line_start - timing.setups.time)[runs], timing.line_end[runs]])
    axis, length = moment.copy(), shifts.length * (timing.lineup.worked & instance.on_offer)
    for at in np.unique(shifts.at[length > 0]).tolist():
        lengths = np.bincount(shifts.line, length * (shifts.at == at), len(instance.lines))
        into_shift = worked - timing.line_time.of(np.full(len(runs), at), line)[:, None]
        during = np.abs(moment - at) <= FLOAT_ERROR * at
        axis += np.where(during, np.clip(into_shift, 0.0, lengths[line, None]), (moment > at) * lengths.max())
    return axis
