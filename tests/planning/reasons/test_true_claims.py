"""With whole lots, every claim of an explanation is checked by solving a changed file."""

from dataclasses import replace
from pathlib import Path

import pytest

from recovery_cli import load, plan
from recovery_cli.planning.reasons.explain import explained
from recovery_cli.planning.series import solve_series
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from tests.plants import gear, random_plant, tiny

FAULTS = Path(__file__).parents[2] / "faults"


def prices(result):
    return {row.name: row.shadow_price for row in result.evaluation.constraints}


def causes(result):
    return {each.product: each.causes for each in result.explanation.shortfalls}


def test_space_that_keeps_out_a_whole_unit_has_its_price():
    result = plan(load(FAULTS / "space-priced-at-nothing.yaml"))

    assert prices(result)["space"] == pytest.approx(10_355, abs=1)
    assert "space" in causes(result)["P2"]


@pytest.mark.parametrize("solver", ["exact", "ps"])
def test_a_budget_whose_lifting_saves_nothing_is_not_blamed(solver):
    result = plan(load(FAULTS / "budget-blamed-in-vain.yaml"), solver=solver)

    assert not prices(result)["budget"]
    assert all("budget" not in found for found in causes(result).values())


def test_units_that_would_be_lost_without_lateness_are_put_down_to_the_schedule():
    assert "schedule:L1" in causes(plan(load(FAULTS / "lateness-blamed.yaml")))["P1"]


def test_a_fill_rate_with_room_to_spare_is_priced_if_it_keeps_out_another_plan():
    problem = load(FAULTS / "fill-rate-with-room.yaml")
    first, second = problem.products
    result, lifted = plan(problem), plan(replace(problem, products=(first, replace(second, min_fill_rate=0))))

    assert next(row.slack for row in result.evaluation.constraints if row.name == "fill_rate:P2") > 4
    assert lifted.loss < result.loss - 7000
    assert prices(result)["fill_rate:P2"] > 0
    assert "fill_rate:P2" in causes(result)["P1"]


def test_a_schedule_with_a_day_to_spare_is_priced_if_it_keeps_out_another_plan():
    result = plan(load(FAULTS / "schedule-with-room.yaml"))

    assert next(row.slack for row in result.evaluation.constraints if row.name == "schedule:L2") > 1
    assert prices(result)["schedule:L2"] > 0
    assert "schedule:L2" in causes(result)["P2"]


def test_limits_that_only_hold_together_are_named_but_not_priced():
    """The schedule leaves time for 200 units, and the budget buys as many."""
    result = plan(tiny(gear(), downtime=10, budget=800, whole_units=True))

    (shortfall,) = result.explanation.shortfalls
    assert (shortfall.causes, shortfall.joint) == (("joint_limits",), ("schedule:A", "budget"))
    assert prices(result) == {"schedule:A": 0, "budget": 0}


def test_with_no_time_for_prices_a_limit_is_blamed_only_if_it_alone_keeps_out_a_unit():
    """The schedule leaves time for 20,000 units, and a budget of 80,000 buys as many."""
    large = gear(demand=800, production_rate=1000, lot_size=8000)

    def shortfall(budget):
        problem = tiny(large, downtime=10, budget=budget, whole_units=True)
        (answer,) = solve_series(problem, SolveOptions("exact"), Deadline(300))
        (found,) = explained(answer, answer, SolveOptions("exact"), Deadline(0))[2].shortfalls
        return found.causes, found.joint

    assert shortfall(80_000) == (("joint_limits",), ("schedule:A", "budget"))
    assert shortfall(70_000) == (("budget",), ())


@pytest.mark.parametrize("seconds", [0, 300])
def test_a_what_if_is_right_or_marked_or_left_out(seconds):
    (answer,) = solve_series(load(FAULTS / "what-if-out-of-time.yaml"), SolveOptions("exact"), Deadline(300))

    priced, _, explanation = explained(answer, answer, SolveOptions("exact"), Deadline(seconds))
    evaluation = priced.evaluation

    (hour,) = (each for each in explanation.what_if.less_downtime if each.line == "L2")
    assert hour.proven == explanation.what_if.one_more_cycle_proven == bool(seconds)
    assert hour.saving == pytest.approx(6483.83, abs=0.01) if seconds else 0 < hour.saving < 6483.83
    assert (next(row for row in evaluation.constraints if row.name == "space").shadow_price is None) == (
        not seconds
    )


def test_a_plan_that_is_not_proven_does_not_pass_off_its_own_gap_as_a_saving():
    problem = random_plant(3, (3, 2), extras=False)
    (answer,) = solve_series(problem, SolveOptions("exact"), Deadline(0))
    true = {each.line: each.saving for each in plan(problem).explanation.what_if.less_downtime}

    what_if = explained(answer, answer, SolveOptions("exact"), Deadline(300))[2].what_if

    assert not what_if.one_more_cycle_proven
    assert all(not each.proven and each.saving <= true[each.line] for each in what_if.less_downtime)


@pytest.mark.parametrize("seed", range(16))
def test_prices_and_causes_stand_when_the_file_is_solved_again(seed):
    problem = random_plant(
        seed, [(1, 1), (2,), (1, 1, 1), (2, 1)][seed % 4], 3, lot=9, whole=True, extras=False
    )
    result = plan(problem, time_limit=300)
    noise, easings = 2e-4 * result.loss + 0.01, {each.limit: each for each in result.explanation.easings}

    def again(**changes):
        return plan(replace(problem, **changes), explain=False, time_limit=300)

    for limit in ("budget", "space"):
        lifted = again(**{limit: None})
        blamed = [product for product, found in causes(result).items() if limit in found]
        if result.loss - lifted.loss > noise:
            easing = easings[limit]
            eased = again(**{limit: getattr(problem, limit) + easing.amount})
            assert result.loss - eased.loss == pytest.approx(easing.saving, abs=noise)
            assert prices(result)[limit] == pytest.approx(easing.saving / easing.amount)
            regained = result.evaluation.lost_units > lifted.evaluation.lost_units
            assert {p.name for p, more in zip(problem.products, regained, strict=True) if more} <= set(blamed)
        elif lifted.loss >= result.loss - 0.005:
            assert (prices(result)[limit], blamed) == (0, [])

    free = again(products=tuple(replace(p, backorder_cost=0) for p in problem.products))
    for row, product in enumerate(problem.products):
        found = [each for each in result.explanation.shortfalls if each.product == product.name]
        assert bool(found) == (result.evaluation.lost_units[row] > 0)
        assert all(each.causes != ("unexplained",) for each in found)
        if found and (found[0].causes, found[0].joint) == (("lateness",), ()):
            assert free.evaluation.lost_units[row] < result.evaluation.lost_units[row]
