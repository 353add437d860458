"""The examples with levers read cleanly, and show what their comments promise."""

import pytest

from recovery_cli import load
from recovery_cli.planning.planner import plan_with
from recovery_cli.solvers.options import SolveOptions
from tests.cli.planner import CONFIGS
from tests.output.shown import printed


@pytest.mark.parametrize(
    ("name", "levers", "shown"),
    [
        ("two-presses", {"move", "overtime"}, "Work Saturday 6 Mar 06:00-14:00"),
        ("shared-machine", {"reorder"}, "What to do on press"),
        ("orders", {"reorder", "move"}, "moved from filler 1"),
    ],
)
def test_an_example_pulls_its_levers_with_no_warning(name, levers, shown):
    result = plan_with(load(CONFIGS / f"{name}.yaml"), SolveOptions(effort=0.1), explain=False)
    text = printed(result)

    assert result.warnings == ()
    assert set(result.levers_used) == levers
    assert shown in text
    assert "little or nothing" not in text
