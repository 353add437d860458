"""The loss that no plan can avoid is a claim of proof. No plan within the levers may beat it."""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import plan
from recovery_cli.core.problem import LEVERS
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.in_force.relisting import relisted
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.bounds.least_loss import LeastLoss
from tests import run_case_files, step_case_files
from tests.planning.shops import book, order
from tests.small_shops import SHAFT, shop
from tests.solvers.search.walks import each_kind, plant, solved
from tests.step_plants import random_plan, random_shop

SEEDS = range(12)


def bound(instance):
    """With a plan in force, the search is given a view in which that plan is the listed one."""
    if instance.in_force is None:
        return LeastLoss(instance).with_queues(Deadline(600))
    view = relisted(instance)
    offset = (
        score(instance, instance.in_force).loss - score(view.instance, view.from_true(instance.in_force)).loss
    )
    return LeastLoss(view.instance).with_queues(Deadline(600)) + offset if view.costs_agree else -np.inf


def assert_none_beats_it(instance, lineups, label):
    """Returns how many of the plans a solver might have made."""
    scores = [score(instance, each) for each in lineups if each and not levers_overstepped(instance, each)]
    losses = [each.loss for each in scores if each.feasible]
    if losses and len(instance.jobs):
        assert bound(instance) <= min(losses) + 1e-6, label
    return len(losses)


def at_a_later_stop(instance, lineup, seed):
    dice, end = np.random.default_rng(seed), score(instance, lineup).timing.end.max(initial=1.0)
    downtime = dice.uniform(0, end / 4, len(instance.lines)) * (dice.random(len(instance.lines)) < 0.5)
    at = dice.uniform(0, end)
    return hand_over(instance, lineup, at, np.maximum(downtime, instance.lines.downtime - at))


@pytest.mark.parametrize(
    ("cases", "size"),
    [
        (run_case_files, "tiny"),
        (run_case_files, "large"),
        (step_case_files, "small"),
        (step_case_files, "large"),
    ],
    ids=["tiny books", "large books", "small shops", "large shops"],
)
def test_no_best_known_plan_beats_it(cases, size):
    for name, known in cases.best_known(size).items():
        instance = first_instance(cases.case(name))
        ideal = score(instance, listed_lineup(instance)).evaluation.ideal_profit
        assert ideal - bound(instance) >= known["profit"] - 1e-3, name


@each_kind
def test_no_searched_plan_beats_it_at_the_first_stop_or_a_later_one(kind):
    judged = 0
    for seed in SEEDS:
        instance = plant(kind, seed)
        if (lineup := solved(instance, effort=0.01).lineup) is not None:
            judged += assert_none_beats_it(instance, [lineup], seed)
            later = at_a_later_stop(instance, lineup, seed).instance
            judged += assert_none_beats_it(later, [solved(later, effort=0.01).lineup], seed)
    assert judged >= len(SEEDS)


@pytest.mark.parametrize("orders", [1, 2, 5])
def test_no_random_plan_for_a_shop_beats_it(orders):
    """With one order, the best of these plans is about as good as the bound."""
    judged = 0
    for seed in SEEDS:
        problem = random_shop(seed, orders=orders)
        instance = first_instance(replace(problem, allow=LEVERS) if seed % 2 else problem)
        plans = (random_plan(problem, number, wildness=number / 20) for number in range(10))
        lineups = [listed_lineup(instance), *(lineup_of(instance, each) for each in plans)]
        judged += assert_none_beats_it(instance, lineups, seed)
        for lineup in lineups[::5]:
            later = at_a_later_stop(instance, lineup, seed)
            judged += assert_none_beats_it(
                later.instance, [later.carried_on, listed_lineup(later.instance)], seed
            )
    assert judged >= len(SEEDS)


NO_SETUP = {"setup_time": 0, "setup_cost": 0, "holding_cost": 0}


def test_a_plan_that_meets_it_is_optimal():
    """Of thirty orders only the first is due soon. It is ready 4 h late at best, which costs 4 a unit."""
    orders = [order(f"O{number}", "AB"[number % 2], 10, due=900) for number in range(29)]
    problem = book(
        *orders, order("soon", "A", 10, due=2), a=NO_SETUP, b=NO_SETUP, downtime=5, allow=("reorder",)
    )
    result = plan(problem, explain=False)
    assert (result.status, result.loss) == ("optimal", pytest.approx(40))
    assert result.bound == pytest.approx(result.profit, abs=1e-3)


def test_orders_that_queue_for_a_line_cannot_all_be_first():
    """Twenty orders of an hour are due now. Alone each is an hour late; in turn, 10.5 h on average."""
    orders = [order(f"O{number}", "A", 10, due=0) for number in range(20)]
    least = LeastLoss(first_instance(book(*orders, a=NO_SETUP, allow=("reorder",))))
    assert least.alone == pytest.approx(200, abs=1e-3)
    assert 0.9 * 2100 <= least.with_queues(Deadline(600)) <= 2100


def test_each_product_needs_a_setup():
    """The listed plan has four setups of 50, and grouping the products saves two."""
    setup = NO_SETUP | {"setup_cost": 50}
    orders = [order(f"O{number}", "AB"[number % 2], 10) for number in range(4)]
    assert bound(first_instance(book(*orders, a=setup, b=setup, allow=LEVERS))) == pytest.approx(-100)
    assert bound(first_instance(book(*orders, a=setup, b=setup))) == pytest.approx(0)


def test_an_order_of_a_shop_waits_for_the_repair_and_for_each_step():
    """The lathe is back at 3, and each step takes an hour: ten units are 3 h late."""
    orders = "{name: A, product: shaft, quantity: 10, due: 2, min_fill_rate: 1}"
    problem = shop(products=SHAFT, orders=orders, disruptions="{line: lathe, downtime: 3}")
    assert bound(first_instance(problem)) == pytest.approx(30, abs=1e-3)
