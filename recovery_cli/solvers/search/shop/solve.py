"""Plans a shop."""

from recovery_cli.model.constraints import largest_lots
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.solvers.base import Deadline, Solution
from recovery_cli.solvers.options import SolveOptions


def solve_shop(
    instance: Instance, options: SolveOptions, deadline: Deadline, start: Lineup | None
) -> Solution:
    return Solution(listed_lineup(instance, largest_lots(instance)) if start is None else start, 1)
