"""The examples read cleanly, and so does the plan of any small plant."""

from dataclasses import replace

import pytest

from recovery_cli import load, plan
from recovery_cli.output.formats.plan_data import plan_document
from recovery_cli.planning.planner import plan_with
from recovery_cli.solvers.options import SolveOptions
from tests.cli.planner import CONFIGS
from tests.output.shown import printed
from tests.run_plants import KEYS, random_run_plant


@pytest.mark.parametrize(
    ("name", "lever"), [("two-presses", "move"), ("shared-machine", "reorder"), ("orders", "move")]
)
def test_an_example_pulls_its_main_lever_with_no_warning(name, lever):
    """Each saves thousands, so any good plan pulls it."""
    result = plan_with(load(CONFIGS / f"{name}.yaml"), SolveOptions(effort=0.1), explain=False)

    assert result.warnings == ()
    assert lever in result.levers_used
    assert "What to do" in printed(result)


@pytest.mark.parametrize("at", [3, 12, 30, 500])
@pytest.mark.parametrize("seed", range(4))
def test_whenever_a_later_stop_comes_every_order_is_told_of_within_80_columns(seed, at):
    keys = KEYS - {"budget", "space", "min_fill_rate", "one_tool"}
    problem = random_run_plant(seed, (2, 1), orders=4, keys=keys, later=1)
    result = plan(replace(problem, later_stops=(replace(problem.later_stops[0], at=at),)), time_limit=0)
    orders = plan_document(result)["orders"]

    assert [order["name"] for order in orders] == ["O0", "O1", "O2", "O3"]
    assert sum(not order["closed"] for order in orders) == len(result.evaluation.jobs)
    assert max(map(len, printed(result).splitlines())) <= 80
