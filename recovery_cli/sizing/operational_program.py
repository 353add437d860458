"""The cost of lateness in the operational program.

Where a job is late its lot is Y = Q + R·(idle + d - d_before), so B·Y·d is a quadratic in the delays
alone. Given only d >= 0 and d >= its recursion, that quadratic is never below the true cost, and equals
it at the true delays. With w = B·R it splits into

    w·(Q/R + idle)·d  +  w/2·(d - d_before)²  +  (w - w_next)/2·d²

which is convex except for the last term, and for that too where a line makes one product. For SCIP a shared
line keeps the product (Q - cut)·d instead, whose envelope is exact wherever a lot is full or empty.
"""

import numpy as np

from recovery_cli.core.arrays import Floats, Indices
from recovery_cli.sizing.program import ABSENT
from recovery_cli.sizing.program_builder import ProgramBuilder


def add_backorders(builder: ProgramBuilder, backorder_cost: Floats, uncut_delay: Floats) -> None:
    jobs = builder.jobs
    charged = jobs.per_line(np.maximum, backorder_cost) > 0
    late = np.flatnonzero((uncut_delay > 0) & charged[jobs.line])
    line, rate, idle, longest = jobs.line[late], jobs.rate[late], jobs.idle_before[late], uncut_delay[late]
    first = jobs.position[late] == 0
    start_delay = np.where(first, longest, 0.0)

    delay = builder.add_delays(late, longest, uncut_delay[jobs.first[line]])
    before = np.where(first, ABSENT, delay - 1)
    builder.add_rows(np.zeros(len(late)), line, (delay, -1.0))
    builder.add_rows(idle - start_delay, line, (before, 1.0), (delay, -1.0), *builder.cut(late, -1 / rate))

    shared = jobs.line_size[late] > 1
    direct = shared & builder.bilinear
    builder.add_linear(delay[direct], (backorder_cost * jobs.lot)[late[direct]])
    builder.set_bilinear_terms(late[direct], delay[direct], -backorder_cost[late[direct]])

    weight = np.where(direct, 0.0, backorder_cost[late] * rate)
    next_weight = np.roll(np.where(first, 0.0, weight), -1)
    builder.add_linear(delay, weight * (jobs.lot[late] / rate + idle - start_delay))
    builder.add_squared_differences(delay, before, weight / 2)
    builder.add_squares(delay, (weight - next_weight) / 2)

    if shared.any():
        # A delay never grows. The relaxation of the concave terms is much tighter for knowing it.
        shrink = longest / np.where(first, longest, np.roll(longest, 1))
        builder.add_rows(
            start_delay[shared], line[shared], (delay[shared], 1.0), (before[shared], -shrink[shared])
        )
    if builder.whole:
        _round_last_unit(builder, late[~shared], delay[~shared], (longest * rate)[~shared])


def _round_last_unit(builder: ProgramBuilder, late: Indices, delay: Indices, units_behind: Floats) -> None:
    """The last fraction of a delay takes a whole unit to win back: a mixed-integer rounding row."""
    fraction = units_behind % 1
    builder.add_rows(
        -fraction * (units_behind // 1 + 1),
        builder.jobs.line[late],
        (delay, -builder.jobs.rate[late]),
        (builder.cut_so_far[late], -fraction),
    )
