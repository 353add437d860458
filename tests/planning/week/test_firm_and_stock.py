"""Firm orders, orders served from stock, and an order that is added for a trial."""

from itertools import permutations
from pathlib import Path
from random import Random

import pytest

from recovery_cli import InputError, load
from tests.planning.week.books import book, lines_of, quickly
from tests.small_shops import SHAFT

ORDERS = Path(__file__).parents[3] / "configs/orders.yaml"
STOCKED = "{name: a, line: press, production_rate: 10, stock: 50}"


def test_a_firm_order_comes_before_money_and_the_result_says_what_that_costs():
    orders = ["A a 40 due: 4, backorder_cost: 5, min_fill_rate: 1", "B b 40 due: 4, firm: true"]
    result = quickly(book(orders, "allow: [reorder]"))

    assert lines_of(result.evaluation) == {"press": "B:40 A:40"}
    assert result.loss == result.evaluation.costs.backorder == 40 * 4 * 5
    # With no order firm, B would be 4 h late at 1 a unit and hour; cut to 30, it is 3 h late and loses 60.
    assert result.explanation.firm.cost == pytest.approx(800 - 150)
    assert [(each.lever, each.saving) for each in result.explanation.levers] == [("reorder", None)]


def test_so_it_does_with_steps():
    orders = ["A shaft 40 due: 8, backorder_cost: 5, min_fill_rate: 1", "B shaft 40 due: 8, firm: true"]
    result = quickly(book(orders, "allow: [reorder]", SHAFT))

    assert lines_of(result.evaluation) == {"lathe": "B.turn:40 A.turn:40", "mill": "B.mill:40 A.mill:40"}


@pytest.mark.parametrize("seed", range(8))
def test_the_plan_is_the_best_by_firm_delay_and_then_by_money(seed):
    dice = Random(seed)
    rows = [
        (dice.randint(1, 6), dice.randint(0, 12), dice.randint(1, 9), dice.random() < 0.5) for _ in range(5)
    ]
    orders = [
        f"O{n} b {10 * hours} due: {due}, backorder_cost: {cost}, firm: {firm}, min_fill_rate: 1"
        for n, (hours, due, cost, firm) in enumerate(rows)
    ]

    def merit(turns):
        now = delay = money = 0
        for hours, due, cost, firm in turns:
            now += hours
            delay, money = delay + firm * max(now - due, 0), money + 10 * hours * cost * max(now - due, 0)
        return delay, money

    found = merit(rows[int(run.order[1:])] for run in quickly(book(orders, "allow: [reorder]")).plan.runs)
    assert found == min(map(merit, permutations(rows)))


@pytest.mark.parametrize(
    ("head", "other", "due", "cause"),
    [
        ("allow: [reorder]", "", 3, "too_soon"),
        ("", "", 4, "no_reorder"),
        ("allow: [reorder]\nfreeze: 1", "", 4, "frozen"),
        ("allow: [reorder]\ndisruptions: [{line: saw, downtime: 1}]", "", 4, "closed_line"),
        ("allow: [reorder]", ", firm: true", 5, "other_firm"),
    ],
)
def test_why_a_firm_order_is_still_late(head, other, due, cause):
    result = quickly(
        book([f"A b 40 due: 4, min_fill_rate: 1{other}", f"B b 40 due: {due}, firm: true"], head)
    )

    assert [(late.job, late.cause) for late in result.explanation.firm.late] == [(1, cause)]
    assert result.status == "feasible"


def test_stock_serves_the_earliest_due_first():
    orders = ["A a 40 due: 9", "B a 60 due: 2, partial: false", "C a 35 due: 5, produced: 5"]
    problem = book(orders, "use_stock: true", STOCKED)

    assert [(order.name, order.quantity) for order in problem.orders] == [("A", 20), ("B", 60)]
    assert "orders[C]: is served from stock (30)" in problem.warnings[0]


def test_stock_that_is_not_used_is_warned_of():
    assert "use_stock" in book(["A a 40 due: 9"], "", STOCKED).warnings[0]


def test_an_unknown_line_cannot_be_opened():
    with pytest.raises(InputError, match=r'open_lines: unknown line "pres".*"press"'):
        book(["A a 40"], "open_lines: [pres]")


def test_set_adds_an_order_that_is_given_a_product():
    added = load(
        ORDERS, ["orders.RUSH.quantity=5", "orders.RUSH.product=red", "orders.RUSH.customer=Oy"]
    ).orders[-1]

    assert (added.name, added.product, added.quantity, added.customer) == ("RUSH", "red", 5, "Oy")
    with pytest.raises(InputError, match=r"unknown order .*set orders\.RUSH\.product"):
        load(ORDERS, ["orders.RUSH.quantity=5"])
