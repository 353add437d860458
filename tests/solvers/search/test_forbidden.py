"""Changeovers by family, and those that must not occur."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from recovery_cli import evaluate, plan
from recovery_cli.core.problem import Changeover
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.search import packing
from tests.planning.shops import by_hand
from tests.run_plants import random_run_plant
from tests.solvers.search.test_proof import all_or_nothing, every_plan
from tests.solvers.search.walks import KINDS, each_kind, solved, walker_on

PAINTS = """
time_unit: hour
defaults: {line: mixer, production_rate: 10, unit_cost: 1, price: 11, setup_time: 1, setup_cost: 10,
           backorder_cost: 0.1, min_fill_rate: 1}
products:
  - {name: black, family: dark}
  - {name: navy, family: dark}
  - {name: white, family: light}
changeovers:
  - {from: dark, to: light, forbidden: true}
  - {from: dark, to: dark, time: 0, cost: 2}
  - {from: "*", to: dark, cost: 5}
orders:
  - {name: B, product: black, quantity: 10, due: 2}
  - {name: W, product: white, quantity: 10, due: 9}
  - {name: N, product: navy, quantity: 10, due: 9}
"""
WHEEL = """
time_unit: hour
recovery_cycles: 1
defaults: {line: mixer, demand: 1, production_rate: 10, unit_cost: 1, price: 11, setup_time: 1,
           setup_cost: 10, holding_cost: 0.01, backorder_cost: 0.01}
products: [{name: white}, {name: grey}, {name: black}, {name: rinse, price: 1.5}]
lines: [{name: mixer, cycle_time: 10}]
changeovers: [{from: black, to: white, forbidden: true}]
disruptions: [{product: white, downtime: 1}]
"""


def test_light_goes_first_though_dark_is_due_sooner():
    """White's own setup, 5 into black and 2 into navy. Black ends at 4, two hours late, for 2."""
    result = plan(load_text(PAINTS + "allow: [reorder]"))
    assert [run.order for run in result.plan.runs] == ["W", "B", "N"]
    assert (result.status, result.profit) == ("optimal", pytest.approx(300 - 17 - 2))


def test_a_planners_own_plan_is_told_of_it():
    problem = load_text(PAINTS)
    [broken] = evaluate(problem, by_hand(problem, mixer="N B W")).evaluation.broken
    assert (broken.name, broken.slack) == ("changeover:mixer", -1)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (PAINTS, "the listed order goes from black to white, and it may not reorder"),
        (PAINTS + "allow: [split]", "every way from black to white has one"),
        (
            PAINTS + "allow: all\nlines: [{name: mixer, set_up_for: navy}]",
            "every way from navy, which it is set up for, to white has one",
        ),
        (
            PAINTS.replace("cost: 5", "cost: 5}\n  - {from: white, to: dark, forbidden: true") + "allow: all",
            "every way from black to white has one, and so has every way back",
        ),
        (
            WHEEL.replace(", {name: rinse, price: 1.5}", ""),
            "the listed order goes from black to white after the window, and it may not reorder",
        ),
    ],
)
def test_where_no_plan_avoids_one_the_result_says_why(text, reason):
    result = plan(load_text(text))
    assert (result.status, result.message) == (
        "infeasible",
        f"line mixer cannot avoid a forbidden changeover: {reason}",
    )


def test_a_rotation_keeps_the_run_that_lets_it_begin_again():
    """The rinse does not earn its setup, but white follows the window."""
    free, bound = (
        [run.product for run in plan(load_text(text + "allow: [skip]")).plan.runs]
        for text in (WHEEL.replace("forbidden: true", "cost: 10"), WHEEL)
    )
    assert (free, bound) == (["white", "grey", "black"], ["white", "grey", "black", "rinse"])


def test_a_rotation_that_has_none_in_its_order_is_still_proven():
    wheel = WHEEL.replace("recovery_cycles: 1", "recovery_cycles: 5")
    assert plan(load_text(wheel)).status == "optimal"


def with_families(problem, seed):
    draw = random.Random(seed)
    products = tuple(replace(each, family=draw.choice(["dark", "light", None])) for each in problem.products)
    names = ["*", "dark", "light", *(each.name for each in products)]
    entries = [
        Changeover(
            from_product=draw.choice(names),
            to_product=draw.choice(names),
            line=draw.choice([None, None, "L0"]),
            time=draw.choice([None, 0.5]),
            cost=draw.choice([None, 9.0]),
            forbidden=draw.random() < 0.5,
        )
        for _ in range(6)
    ]
    return first_instance(
        replace(problem, products=products, changeovers=(*problem.changeovers[:2], *entries))
    )


@each_kind
@pytest.mark.parametrize("largest_table", [0, packing._LARGEST_FULL_TABLE])
def test_the_kernel_agrees_with_the_evaluator_with_a_full_table_or_without(kind, largest_table, monkeypatch):
    monkeypatch.setattr(packing, "_LARGEST_FULL_TABLE", largest_table)
    counts = set()
    for seed in range(15):
        if (walker := walker_on(with_families(random_run_plant(seed, **KINDS[kind]), seed))) is None:
            continue
        offsets = []
        for _ in range(4):
            walker.anneal(walker.job_worth, 2_000)
            scored = score(walker.instance, walker.lineup_of(present := walker.present()))
            count = -sum(each.slack for each in scored.broken if each.kind == "changeover")
            assert walker.state.lines["forbidden"].sum() == count, seed
            counts.add(count)
            walker.search["fines"], walker.state.lines["fine"] = 0.0, 0.0
            walker.load(present)
            offsets.append(scored.loss - walker.cost)
        assert offsets == pytest.approx([offsets[0]] * 4, abs=1e-6), seed
    assert counts > {0, 1}


def test_a_proof_of_the_best_plan_or_of_none_agrees_with_trying_every_plan():
    barred = 0
    for seed in range(20):
        instance = with_families(all_or_nothing(seed).problem, seed)
        scores = [score(instance, lineup) for lineup in every_plan(instance)]
        least = min((each.loss for each in scores if each.feasible), default=math.inf)
        assert solved(instance).least_loss == pytest.approx(least, abs=1e-6), seed
        barred += any(row.kind == "changeover" for each in scores for row in each.broken)
    assert barred >= 5


def test_a_book_of_forty_orders_runs_from_light_to_dark():
    draw, shades = random.Random(0), range(8)
    products = [{"name": f"P{number}", "family": f"shade {number % 8}"} for number in range(16)]
    lighter = [
        {"from": f"shade {dark}", "to": f"shade {light}", "forbidden": "true"}
        for dark in shades
        for light in range(dark)
    ]
    orders = [
        {"name": f"O{number}", "product": f"P{draw.randrange(16)}", "quantity": 10, "due": draw.randrange(60)}
        for number in range(40)
    ]
    head = PAINTS[: PAINTS.index("products:")]
    instance = first_instance(
        load_text(f"{head}allow: [reorder]\nproducts: {products}\nchangeovers: {lighter}\norders: {orders}")
    )
    made = instance.jobs.product[solved(instance, effort=0.02).lineup.job] % 8
    assert all(before <= after for before, after in pairwise(made))
