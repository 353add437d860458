"""`evaluate` on plans of runs, and the warnings about a plan."""

import pytest

from recovery_cli import InputError, Plan, Run, WorkedShift, evaluate, plan
from recovery_cli.core.problem import Line, Shift
from tests.planning.shops import book, by_hand, order, texts
from tests.plants import gear, press, tiny

RUSH = order("O1", "A", 40), order("O2", "B", 20, due=6)


def test_a_plan_that_keeps_to_allow_and_meets_the_bound_is_optimal():
    problem = book(*RUSH, downtime=2, allow=("reorder",))
    good, poor = (evaluate(problem, by_hand(problem, press=runs)) for runs in ("O2 O1", "O1 O2"))

    assert (good.status, good.levers_used, texts(good)) == (
        "optimal",
        ("reorder",),
        ["Run O2 before O1 on press"],
    )
    assert (poor.status, poor.levers_used, poor.gap, poor.best.loss) == ("feasible", (), pytest.approx(40), 0)


def test_a_plan_beyond_allow_is_scored_but_no_proof_is_claimed_for_it():
    problem = book(*RUSH, downtime=2)
    result = evaluate(problem, by_hand(problem, press="O2 O1"))

    assert (result.status, result.loss, result.bound, result.best.loss) == (
        "feasible",
        0,
        None,
        pytest.approx(40),
    )
    assert any("uses reorder where the solver may not" in text for text in result.warnings)


def test_a_plan_is_scored_where_the_solver_proves_that_it_has_none():
    """Every unit of A is promised, and there is time for them only if B's setup is skipped."""
    problem = press({"min_fill_rate": 1}, {"setup_time": 2}, downtime=5, recovery_cycles=1)
    result = evaluate(problem, Plan.of_runs([Run("press", 1, "A", 40, cycle=1)]))

    assert plan(problem).status == "infeasible"
    assert (result.status, result.loss, result.best, result.bound) == ("feasible", 240, None, None)
    assert any("no best plan to compare with" in text for text in result.warnings)


def test_a_shift_before_the_repair_ends_is_paid_in_vain():
    lines = (Line(name="press", overtime=(Shift(line="press", at=1, length=2, cost=30),)),)
    problem = book(order("O1", "A", 40, due=4), downtime=2, lines=lines, allow=("overtime",))
    result = evaluate(problem, by_hand(problem, [WorkedShift("press", 1)], press="O1"))

    assert result.loss == pytest.approx(80 + 30)
    assert any("starts before the repair ends" in text for text in result.warnings)


def test_a_run_of_an_unknown_order_is_an_input_error():
    with pytest.raises(InputError, match='order "O9" is not among the jobs'):
        evaluate(book(*RUSH), Plan.of_runs([Run("press", 1, "A", 40, order="O9")]))


@pytest.mark.parametrize(
    ("backorder_cost", "downtime", "warned"), [(0, 2, True), (0.01, 2, False), (0, 0, False)]
)
def test_lateness_that_costs_nothing_is_pointed_out(backorder_cost, downtime, warned):
    result = plan(tiny(gear(backorder_cost=backorder_cost), downtime=downtime))

    assert any("backorder_cost" in text and "each hour" in text for text in result.warnings) == warned
