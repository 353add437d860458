"""Whether a line's weekly closures leave it the time that it needs."""

from collections.abc import Iterator

from recovery_cli.core.cycle import line_load
from recovery_cli.core.problem import Problem
from recovery_cli.core.weekly_hours import open_share
from recovery_cli.reading.problem.checks.names import PlantNames
from recovery_cli.reading.problem.checks.remarks import Remark


def remarks(problem: Problem, plant: PlantNames) -> Iterator[Remark]:
    for line in problem.lines:
        share = open_share(line, problem.clock.calendar)
        products = [] if problem.orders else [p for p in plant.by_line.get(line.name, ()) if p.good_rate > 0]
        if share == 0:
            yield Remark(line, "closed", "leaves the line no working time in any week")
        elif share < (load := line_load(products)) < 1:
            cause = (
                f"is open for {share:.0%} of the plant's hours, but its demand needs {load:.0%}, "
                "so it loses sales even without a stop"
            )
            yield Remark(line, "", cause, "lines are open too few hours")
