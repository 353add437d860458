"""When each line is back on schedule."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from recovery_cli.core.arrays import Flags, Floats
from recovery_cli.core.problem import Closure
from recovery_cli.model.constraints import Constraint
from recovery_cli.model.evaluation import LineRecovery
from recovery_cli.model.instance import Instance
from recovery_cli.model.timing.line_clock import Span
from recovery_cli.model.timing.runs import Timing


def line_recoveries(
    instance: Instance, timing: Timing, late: Flags, constraints: Sequence[Constraint], moment: Floats
) -> tuple[LineRecovery, ...]:
    """`late` is per run, and `moment`, a delay too short to count, per job."""
    jobs, lines, lineup, by_line = instance.jobs, instance.lines, timing.lineup, timing.by_line
    behind, after_last = late, by_line.reduce(np.maximum, timing.end)
    if not instance.problem.orders:
        made_before = (jobs.made + jobs.shipped)[lineup.job] + timing.made_so_far - lineup.quantity
        on_time = jobs.release[lineup.job] + made_before / jobs.rate[lineup.job]
        behind = timing.start - on_time > moment[lineup.job]
        if instance.problem.formulation != "published":
            # A closure, or a slower line, can make a run end late that starts on time.
            behind |= late & (jobs.draw_rate[lineup.job] == 0)
        # A spare has no schedule to fall behind.
        behind &= np.isfinite(lines.cycle_length)[lineup.line]
        after_last = np.where(np.isfinite(lines.next_start), lines.next_start, after_last)
    last_behind = by_line.reduce(np.maximum, np.where(behind, by_line.position, -1.0), -1.0).astype(int)
    following = np.append(timing.start, np.nan)[by_line.first + last_behind + 1]
    back = instance.at + np.where(last_behind + 1 < by_line.count, following, after_last)
    stays_behind = {each.subject for each in constraints if each.broken and each.kind == "schedule"}
    if instance.problem.formulation == "published":
        overdue = timing.end[by_line.last] + timing.closing.time - lines.next_start > moment[by_line.last]
        stays_behind = {lines.names[line] for line in np.flatnonzero(overdue)}

    # Many lines keep the same hours.
    @cache
    def closures(spans: tuple[Span, ...]) -> tuple[Closure, ...]:
        return tuple(Closure(at=instance.at + at, length=length) for at, length in spans)

    products, own = jobs.product.tolist(), instance.jobs_by_line
    one_turn = own.count // instance.problem.recovery_cycles if instance.as_listed else own.count
    figures = own.first, own.first + one_turn, lines.downtime, back, last_behind >= 0, lines.cycle_length
    return tuple(
        LineRecovery(
            name,
            tuple(dict.fromkeys(products[first:end])),
            downtime,
            time if fell_behind and name not in stays_behind else None,
            name not in stays_behind,
            None if math.isnan(cycle) else cycle,
            closures(tuple(lines.closures.get(line, ()))),
        )
        for line, (name, first, end, downtime, time, fell_behind, cycle) in enumerate(
            zip(lines.names, *(each.tolist() for each in figures), strict=True)
        )
    )
