"""Each constraint on a plant small enough to solve by reasoning, with every solver.

A `gear` makes lots of 80 at 10 an hour every 10 hours, so it idles 2 hours a cycle. A unit earns 6.
"""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import plan
from tests.plants import gear, press, tiny


def binding(result):
    return {constraint.name for constraint in result.evaluation.constraints if constraint.binding}


def test_idle_time_absorbs_a_short_stop(solver):
    """Two idle hours a cycle win back three hours in two cycles; 80 units wait 3 h, then 1 h, at 0.01."""
    result = plan(tiny(gear(backorder_cost=0.01), downtime=3), solver=solver)

    assert result.plan.lots.tolist() == [[80, 80, 80]]
    assert result.evaluation.schedule.delay[0] == pytest.approx([3, 1, 0])
    assert result.loss == pytest.approx(0.01 * 80 * 4)


def test_a_lot_is_never_larger_than_the_ideal_one(solver):
    """Every unit earns and there is time to spare, but 30 of the first 80 are made already."""
    assert plan(tiny(produced=30), solver=solver).plan.lots.tolist() == [[50, 80, 80]]


def test_units_already_made_ship_even_at_a_loss(solver):
    """Each unit loses 1, so nothing more is made: the ideal plan loses 240 and this one 30."""
    result = plan(tiny(gear(price=3), produced=30), solver=solver)

    assert result.plan.lots.tolist() == [[0, 0, 0]]
    assert result.loss == pytest.approx(-210)


def test_the_schedule_takes_what_idle_time_cannot_win_back(solver):
    """Six idle hours leave four of ten to cut: 40 units at 6, and 1 more each as a lost sale."""
    result = plan(tiny(gear(lost_sale_cost=1), downtime=10), solver=solver)

    assert (result.plan.lots.sum(), result.loss) == (200, pytest.approx(280))
    assert binding(result) == {"schedule:A"}


@pytest.mark.parametrize(("whole", "cut"), [(True, 41), (False, 40.5)])
def test_part_of_a_unit_of_time_costs_a_whole_unit(solver, whole, cut):
    """4.05 hours to cut are 40.5 units."""
    assert plan(tiny(downtime=10.05, whole_units=whole), solver=solver).loss == pytest.approx(6 * cut)


@pytest.mark.parametrize(("behind", "loss"), [(3, 240), (-1, 0)])
def test_time_behind_adds_to_the_stop(solver, behind, loss):
    """Seven hours and three behind are ten; with one in hand they are the six that idle time covers."""
    assert plan(tiny(downtime=7, behind=behind), solver=solver).loss == pytest.approx(loss)


def test_dear_lateness_cuts_the_first_lot(solver):
    """One cycle, 2 h late. With c cut the loss is 6c + (80 - c)(2 - c/10), which falls until c = 20."""
    result = plan(tiny(gear(backorder_cost=1), downtime=2, recovery_cycles=1), solver=solver)

    assert (result.plan.lots.tolist(), result.loss) == ([[60]], pytest.approx(120))


def test_lateness_and_lost_sales_balance(solver):
    """As above with a margin of 8: the slope 8 - 10 + c/5 is zero at c = 10, for 80 + 70."""
    result = plan(tiny(gear(backorder_cost=1, price=12), downtime=2, recovery_cycles=1), solver=solver)

    assert (result.plan.lots.tolist(), result.loss) == ([[70]], pytest.approx(150))


def test_the_budget_goes_to_the_better_margin_and_pays_for_scrap(solver):
    """B starts two units for each good one, so 8 earns 2 there and 12 on A. A takes 960, and 400 buys 50."""
    scrappy = gear("B", reliability=0.5, production_rate=20)
    result = plan(tiny(gear(), scrappy, budget=1360), solver=solver)

    assert result.plan.lots.sum(axis=1).tolist() == [240, 50]
    assert result.loss == result.loss_without_stop == pytest.approx(2 * 190)
    assert binding(result) == {"budget"}


def test_space_holds_the_largest_lot_of_each_line(solver):
    """The margins are equal and B takes twice the room, so A keeps its 80 and 100 more hold 50 of B."""
    result = plan(tiny(gear(unit_space=1), gear("B", unit_space=2), space=180), solver=solver)

    assert result.plan.lots.tolist() == [[80, 80, 80], [50, 50, 50]]
    assert binding(result) == {"space"}


def test_a_shared_line_holds_one_lot_at_a_time(solver):
    """Room for 60 takes all 40 of A, and 30 of B at 2 each."""
    result = plan(press({"unit_space": 1}, {"unit_space": 2}, space=60), solver=solver)

    assert result.plan.lots.tolist() == [[40, 40, 40], [30, 30, 30]]


def test_a_fill_rate_keeps_a_poor_product_in_the_plan(solver):
    """The budget buys 300 units. B earns less, but half of its 240 are promised."""
    result = plan(tiny(gear(), gear("B", price=5, min_fill_rate=0.5), budget=1200), solver=solver)

    assert result.plan.lots.sum(axis=1).tolist() == [180, 120]
    assert binding(result) == {"budget", "fill_rate:B"}


def test_a_shared_line_cuts_the_product_that_earns_least_an_hour(solver):
    """Four hours must go, and 40 units of B lose 1 each where those of A would lose 6."""
    result = plan(press(b={"price": 5}, downtime=10), solver=solver)

    assert result.plan.lots.sum(axis=1).tolist() == [120, 80]
    assert binding(result) == {"schedule:press"}


def test_a_finished_lot_has_shipped(solver):
    """A's lot is complete, so B is next. It is 10 h late like any other, and nothing is held."""
    result = plan(press({"holding_cost": 1e-9}, downtime=10, produced=40), solver=solver)

    assert result.evaluation.lines[0].products == (1, 0)
    assert result.plan.lots.sum() == 200


def published(constraints, **changes):
    """Lots of sqrt(2·3.2·10/0.01) = 80. Equation 11 pays 8 a unit, which leaves about 4."""
    product = gear(lot_size=None, setup_cost=3.2, holding_cost=0.01, unit_space=1)
    return replace(tiny(product, **changes), formulation="published", constraints=constraints)


def test_published_bounds_ignore_the_limits(solver):
    result = plan(published("bounds", downtime=20, budget=1, space=1), solver=solver)

    assert result.plan.lots.tolist() == [[80, 80, 80]]


@pytest.mark.parametrize("limit", [{"budget": 720}, {"space": 180}])
def test_published_limits_add_up_the_window(solver, limit):
    """Either allows 180 units, and holding costs least when the lots are equal."""
    result = plan(published("resources", **limit), solver=solver)

    assert result.plan.lots.sum() == 180
    assert result.loss == pytest.approx(60 * 4 - 3 * 0.01 * (80**2 - 60**2) / 20, rel=1e-3)


def test_published_capacity_is_the_window_less_the_stop(solver):
    """(19): 10 an hour for 30 - 9 hours."""
    result = plan(published("all", downtime=9), solver=solver)

    assert result.plan.lots.sum() == 210
    assert "capacity" in binding(result)


def test_published_idle_rows_keep_each_lot_large_enough_to_last(solver):
    """(24): a lot must last while the next is made, so it is at least 0.8 of it, and the last of 80."""
    problem = published("all", whole_units=False)
    unprofitable = replace(problem, products=(replace(problem.products[0], price=1),))

    result = plan(unprofitable, solver=solver)

    assert result.plan.lots == pytest.approx(np.array([[80 * 0.8**3, 80 * 0.8**2, 80 * 0.8]]), rel=1e-4)
    assert binding(result) == {"idle:1", "idle:2", "idle:3"}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        # Making nothing wins back a whole cycle of 10 hours.
        (tiny(downtime=65), "line A needs at least 7 cycles"),
        # At half the lots a cycle wins back 2 + 4 hours.
        (tiny(gear(min_fill_rate=0.5), downtime=25), "fill_rate:A: line A needs at least 5 cycles"),
        (tiny(gear(min_fill_rate=0.5), budget=400), "fill_rate:A: the budget must be at least 480"),
        (tiny(gear(unit_space=2), produced=30, space=50), "already made: the space must be at least 60"),
        # The idle rows need 40.96 + 51.2 + 64 units, at 4 each.
        (published("all", budget=100, whole_units=False), "the budget must be at least 624.6"),
    ],
)
def test_no_plan_says_what_clashes_and_what_would_do(solver, problem, words):
    result = plan(problem, solver=solver)

    assert (result.status, result.plan) == ("infeasible", None)
    assert words in result.message
