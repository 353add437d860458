"""The evaluator against plans that were scored independently."""

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup
from recovery_cli.model.naming import lineup_of
from tests.run_case_files import best_known, case, scored_plans

CASES = best_known("tiny") | best_known("large")


@pytest.mark.parametrize("name", CASES)
def test_every_plan_has_its_profit_and_its_broken_constraints(name):
    instance = first_instance(case(name))
    for plan, profit, breaks in scored_plans(name):
        evaluation = evaluate_lineup(instance, lineup_of(instance, plan))
        kinds = {constraint.name.partition(":")[0] for constraint in evaluation.broken}
        if instance.problem.orders and "fill_rate" in kinds:
            # The cases count an order's fill rate among its lot's bounds.
            kinds = kinds - {"fill_rate"} | {"lot"}

        assert evaluation.ideal_profit == pytest.approx(CASES[name]["ideal_profit"], abs=1e-3)
        assert evaluation.profit == pytest.approx(profit, abs=1e-3)
        assert kinds == breaks
        assert evaluation.jobs.loss.sum() + evaluation.costs.overtime == pytest.approx(evaluation.loss)
