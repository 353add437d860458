"""Each lever and key through `plan`, on a plant whose best plan can be reasoned out."""

import pytest

from recovery_cli import plan
from recovery_cli.core.problem import Changeover, Closure, Line, Shift
from recovery_cli.core.routing import OtherLine
from tests.planning.shops import book, order, savings, texts
from tests.plants import gear, press, tiny

RUSH = order("O1", "A", 40), order("O2", "B", 20, due=6)
"""After a stop of 2 hours, O2 ends 2 hours late in the listed order, which costs 40."""


def best(problem):
    result = plan(problem)
    assert (result.status, result.solver.name) == ("optimal", "search")
    return result


def test_reorder_puts_the_urgent_order_first():
    result = best(book(*RUSH, downtime=2, allow=("reorder",)))

    assert texts(result) == ["Run O2 before O1 on press"]
    assert (result.loss, result.scale, savings(result)) == (0, pytest.approx(40), {"reorder": 40})
    assert result.levers == result.levers_used == ("reorder",)


def test_without_a_lever_the_order_stays():
    result = best(book(*RUSH, downtime=2))

    assert (texts(result), result.loss, result.levers, result.scale) == ([], pytest.approx(40), (), None)


def test_a_lines_own_allow_overrules_the_files():
    result = best(book(*RUSH, downtime=2, allow=("reorder",), lines=(Line(name="press", allow=()),)))

    assert (texts(result), result.loss) == ([], pytest.approx(40))


def test_a_line_that_did_not_stop_keeps_its_order():
    """On the lathe O3 ends at 6, 4 hours late, though it could go first."""
    orders = order("O1", "A", 10), order("O2", "B", 40), order("O3", "B", 20, due=2)
    result = best(book(*orders, b={"line": "lathe"}, downtime=1, allow=("reorder",)))

    assert (texts(result), result.loss) == ([], pytest.approx(80))


@pytest.mark.parametrize(("change_cost", "loss", "actions"), [(15, 30, 1), (25, 40, 0)])
def test_change_cost_is_paid_for_both_runs_of_a_swap(change_cost, loss, actions):
    result = best(book(*RUSH, downtime=2, allow=("reorder",), change_cost=change_cost))

    assert (result.loss, len(result.actions)) == (pytest.approx(loss), actions)


def test_skip_drops_an_order_that_earns_60_and_needs_a_setup_of_100():
    orders = order("O1", "A", 40), order("O2", "B", 10, min_fill_rate=0)
    result = best(book(*orders, b={"setup_cost": 100}, downtime=1, allow=("skip",)))

    assert [(each.text, each.even_without_stop) for each in result.actions] == [("Skip O2", True)]
    assert (result.loss, result.stop_cost, savings(result)) == (pytest.approx(-40), 0, {"skip": 40})
    assert [(each.product, each.causes) for each in result.explanation.shortfalls] == [("B", ("setup",))]
    assert any("the setup costs more than the run earns for O2," in text for text in result.warnings)


def test_skip_in_a_rotation_saves_the_setup_of_a_lot_that_there_is_no_time_for():
    """The cycle of 10 hours is full, and B earns 40 a lot. Dropping it and both setups wins back the 6 hours
    of the stop and 20 of setups. With its empty run, A would have to give up 2 hours as well: 120."""
    setup = {"setup_time": 1, "setup_cost": 10}
    result = best(press(setup, {**setup, "price": 5}, downtime=6, recovery_cycles=1, allow=("skip",)))

    assert (texts(result), result.loss, savings(result)) == (
        ["Skip B's lot"],
        pytest.approx(20),
        {"skip": 140},
    )


def test_split_ships_half_on_time_and_lets_the_urgent_order_through():
    """The other 40 are 6 hours late. In one run, 80 and O2's 20 at five times the cost are 4 hours late."""
    orders = order("O1", "A", 80, due=4), order("O2", "B", 20, release=4, due=6, backorder_cost=5)
    result = best(book(*orders, a={"lot_multiple": 10}, b={"lot_multiple": 10}, allow=("split",)))

    assert texts(result) == [
        "Split O1: make 40 first, and the other 40 after O2, only so that 40 ship sooner"
    ]
    assert (result.loss, savings(result)) == (pytest.approx(240), {"split": 720 - 240})


def test_move_pays_half_a_unit_on_the_spare_rather_than_ten_hours_of_lateness():
    spare = {"also_on": (OtherLine(line="spare", extra_cost=0.5),)}
    result = best(book(order("O1", "A", 40, due=4), a=spare, downtime=10, allow=("move",)))

    assert texts(result) == ["Move O1 from press to spare, to run first"]
    assert (result.loss, result.loss_without_stop, savings(result)) == (pytest.approx(20), 0, {"move": 380})


@pytest.mark.parametrize(("one_tool", "loss"), [(False, 0), (True, 160)])
def test_one_tool_keeps_two_orders_of_a_product_from_running_side_by_side(one_tool, loss):
    orders = order("O1", "A", 40, due=4), order("O2", "A", 40, due=4)
    product = {"also_on": (OtherLine(line="spare"),), "one_tool": one_tool}

    assert plan(book(*orders, a=product, allow=("move",))).loss == pytest.approx(loss)


@pytest.mark.parametrize(("cost", "loss", "saved"), [(30, 30, {"overtime": 50}), (90, 80, {})])
def test_overtime_is_worked_if_it_costs_less_than_two_hours_of_lateness(cost, loss, saved):
    lines = (Line(name="press", overtime=(Shift(line="press", at=3, length=2, cost=cost),)),)
    result = best(book(order("O1", "A", 40, due=4), downtime=2, lines=lines, allow=("overtime",)))

    assert (result.loss, savings(result)) == (pytest.approx(loss), saved)


def test_a_lever_without_which_there_is_no_plan_has_no_saving():
    """The stop takes 4 hours, the cycle has 2 to spare, and every unit is promised."""
    lines = (Line(name="A", overtime=(Shift(line="A", at=5, length=2, cost=30),)),)
    result = best(
        tiny(gear(min_fill_rate=1), downtime=4, recovery_cycles=1, lines=lines, allow=("overtime",))
    )

    assert [(each.lever, each.saving) for each in result.explanation.levers] == [("overtime", None)]


def test_a_closure_delays_the_order_and_is_not_the_stops_doing():
    lines = (Line(name="press", closed=(Closure(at=2, length=3),)),)
    result = best(book(order("O1", "A", 40, due=4), downtime=1, lines=lines))

    assert (result.loss, result.loss_without_stop, result.stop_cost) == pytest.approx((160, 120, 40))


def test_changeovers_make_the_other_order_cheaper():
    dear = (Changeover(from_product="A", to_product="B", cost=50),)
    result = best(book(order("O1", "A", 10), order("O2", "B", 10), changeovers=dear, allow=("reorder",)))

    assert (texts(result), result.loss) == (["Run O2 before O1 on press"], pytest.approx(-50))


def test_set_up_for_saves_a_setup_for_the_product_that_goes_first():
    setup, lines = {"setup_cost": 7}, (Line(name="press", set_up_for="B"),)
    orders = order("O1", "A", 10), order("O2", "B", 10)

    assert best(book(*orders, a=setup, b=setup, lines=lines, allow=("reorder",))).loss == pytest.approx(-7)


@pytest.mark.parametrize(("at_once", "loss"), [(False, 80), (True, 20)])
def test_ship_made_units_spares_them_the_two_hours_of_lateness(at_once, loss):
    problem = book(order("O1", "A", 40, due=1, produced=30), downtime=2, ship_made_units=at_once)

    assert best(problem).loss == pytest.approx(loss)


@pytest.mark.parametrize(("partial", "made"), [(True, 30), (False, 0)])
def test_an_order_that_is_not_partial_is_dropped_if_the_budget_cannot_buy_all_of_it(partial, made):
    result = best(book(order("O1", "A", 40, min_fill_rate=0, partial=partial), budget=120))

    assert result.plan.lots.sum() == made
    assert [each.causes for each in result.explanation.shortfalls] == [("budget",)]


@pytest.mark.parametrize(
    ("rule", "lot"), [({"lot_multiple": 20}, 40), ({"min_lot": 55}, 0), ({"min_lot": 5}, 50)]
)
def test_lot_rules_round_down_the_50_units_that_there_is_time_for(rule, lot):
    result = best(tiny(gear(**rule), downtime=5, recovery_cycles=1))

    assert result.plan.lots.tolist() == [[lot]]
    assert [each.causes for each in result.explanation.shortfalls] == [("schedule:A",)]


@pytest.mark.parametrize(("stock", "loss"), [(16, 0), (0, 80)])
def test_stock_covers_the_stop(stock, loss):
    """The stop takes 16. With none, unit n comes at 2 + n/10 and is due at n/8: on average 1 h late."""
    result = best(tiny(gear(stock=stock, backorder_cost=1, min_fill_rate=1), downtime=2, recovery_cycles=1))

    assert (result.loss, texts(result)) == (pytest.approx(loss), [])
