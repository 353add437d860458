"""With levers, no run is under a tenth of its job."""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import evaluate, plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.least_run import has_short_run, least_runs
from recovery_cli.model.lineup import Lineup
from recovery_cli.reading.problem.loader import load_text
from tests.planning.shops import book, by_hand, order, texts
from tests.solvers.search.walks import each_kind, plant, solved

POWER_CUT = """
time_unit: hour
allow: all
defaults: {line: press, setup_time: 1, setup_cost: 150, production_rate: 100, backorder_cost: 0.02}
products:
  - {name: crate, unit_cost: 4, price: 7}
  - {name: lid, unit_cost: 2, price: 5}
orders:
  - {name: A-101, product: crate, quantity: 3000, produced: 1800, due: 6}
  - {name: A-102, product: lid, quantity: 1000, due: 18, backorder_cost: 0.2}
disruptions: [{line: press, downtime: 7}]
"""
TWO_COLOURS = """
time_unit: hour
allow: all
defaults:
  {line: press, production_rate: 100, setup_time: 15 min, setup_cost: 50, unit_cost: 4, price: 9,
   backorder_cost: 0.1}
products: [{name: red crate}, {name: blue crate}]
orders:
  - {name: A-101, product: red crate, quantity: 2000, due: 21}
  - {name: A-102, product: blue crate, quantity: 1000, due: 70}
disruptions: [{line: press, downtime: 20}]
"""
RUSH_ORDER = """
time_unit: hour
allow: [skip, reorder]
defaults: {line: press, production_rate: 96, setup_time: 1, setup_cost: 200}
products: [{name: bracket, unit_cost: 3, price: 5, backorder_cost: 0.01}]
orders:
  - {name: A-101, product: bracket, quantity: 1000, due: 40}
  - {name: A-102, product: bracket, quantity: 800, due: 12, backorder_cost: 15}
disruptions: [{line: press, downtime: 10 h 50 min}]
"""


def quantities(result):
    return [(run.order, run.quantity) for run in result.plan.runs]


@pytest.mark.parametrize(
    ("product", "produced", "allow", "least"),
    [
        ({}, 0, ("skip",), 20),
        ({"min_lot": 5}, 0, ("skip",), 5),
        ({"min_lot": 50}, 0, ("skip",), 20),
        ({}, 197, ("skip",), 3),
        ({"lot_multiple": 4}, 0, ("skip",), 0),
        ({}, 0, (), 0),
    ],
)
def test_the_least_run_of_an_order_for_200(product, produced, allow, least):
    problem = book(order("O1", "A", 200, produced=produced), a=product, allow=allow)
    assert least_runs(first_instance(problem)).tolist() == [least]


@pytest.mark.parametrize(("sizes", "is_short"), [([0.75], False), ([0.75, 50], True), ([1.75], True)])
def test_a_part_made_unit_may_be_finished_where_the_job_ends_with_it(sizes, is_short):
    instance = first_instance(book(order("O1", "A", 200), allow=("skip",)))
    instance = replace(instance, jobs=replace(instance.jobs, made=np.array([30.25])))
    runs = np.zeros(len(sizes), int)
    assert has_short_run(instance, Lineup(runs, runs, np.array(sizes), np.zeros(0, bool))) == is_short


def test_made_units_are_not_shipped_by_a_run_of_one_and_the_key_for_that_is_named():
    """The 1,800 crates that are made ship with the first run of their order, however small."""
    problem = load_text(POWER_CUT)
    assert solved(first_instance(problem), effort=0.1).lineup.quantity.min() >= 300

    small_lots = plan(
        load_text(POWER_CUT.replace("line: press, s", "min_lot: 10, line: press, s")), explain=False
    )
    assert quantities(small_lots) == [("A-101", 10), ("A-102", 1000), ("A-101", 1190)]
    assert texts(small_lots) == [
        "Split A-101: make 10 more first, and the other 1,190 after A-102, only so that 1,810 ship sooner; "
        "with ship_made_units, the 1,800 already made would ship with no split"
    ]
    assert len(plan(replace(problem, ship_made_units=True), explain=False).plan.runs) == 2


def test_a_run_between_two_of_another_order_is_worth_its_setup():
    result = plan(load_text(TWO_COLOURS), explain=False)
    assert min(quantity for _, quantity in quantities(result)) == 100
    assert result.profit >= 11_803.32
    assert any("only so that" in text for text in texts(result))
    assert not any("ship_made_units" in text for text in texts(result))


def test_a_split_that_fills_the_wait_for_a_release_is_not_put_down_to_shipping():
    orders = order("O1", "A", 100), order("O2", "B", 10, due=8, release=6), order("O3", "B", 10, due=18)
    problem = book(*orders, allow=("split",))
    assert not any(
        "sooner" in text for text in texts(evaluate(problem, by_hand(problem, press="O1:50 O2 O1:50 O3")))
    )


def test_a_rush_order_is_left_out_rather_than_cut_to_a_few_units():
    """A-101 earns 2 on each of 1,000, less its setup. A tenth of A-102 would be 40 minutes late, for 800."""
    result = plan(load_text(RUSH_ORDER))
    assert (result.status, result.profit, quantities(result)) == ("optimal", 1800, [("A-101", 1000)])
    assert "unexplained" not in result.explanation.shortfalls[0].causes


@each_kind
def test_no_plan_of_the_search_has_a_short_run(kind):
    partial_runs = 0
    for seed in range(25, 45):
        instance = plant(kind, seed)
        if (lineup := solved(instance, effort=0.02).lineup) is not None:
            assert not has_short_run(instance, lineup), seed
            partial_runs += (lineup.quantity < least_runs(instance)[lineup.job] * 5).sum()
    assert partial_runs
