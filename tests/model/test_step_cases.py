import pytest

from recovery_cli.planning.planner import score
from tests.step_case_files import NAMES, case, scored_plans


@pytest.mark.parametrize("name", NAMES)
def test_every_plan_of_a_case_is_scored_as_given(name):
    for plan, profit, broken in scored_plans(name):
        evaluation = score(case(name), plan)
        assert evaluation.profit == pytest.approx(profit, abs=1e-3)
        assert {"lot" if each.kind == "fill_rate" else each.kind for each in evaluation.broken} == broken
