"""The peers for shops must solve the same problem as we do."""

from itertools import permutations, product

import pytest

from benchmark.shops.plain_shop import plain_shop
from recovery_cli import Plan, Run
from recovery_cli.model.evaluator import score
from recovery_cli.planning import planner
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.studies.generating.request import Request
from tests.step_case_files import case

SHOP = """
time_unit: hour
allow: [reorder, move]
defaults: {unit_cost: 1, price: 100}
crews: [{name: operators, people: 1}]
products:
  - name: a
    backorder_cost: 2
    steps:
      - {name: cut, line: saw, time: 3, setup_time: 1, wait: 0.5, crew: 1}
      - {name: drill, line: drill, time: 2.5, setup_time: 2, also_on: [{line: saw, time: 1}]}
  - name: b
    backorder_cost: 3
    steps: [{name: drill, line: drill, time: 4, crew: 1}, {name: cut, line: saw, time: 2, wait: 1}]
  - {name: c, backorder_cost: 1, steps: [{name: join, line: bench, time: 1}]}
orders:
  - {name: A, product: a, quantity: 1, due: 6}
  - {name: B, product: b, quantity: 1, due: 5, release: 1}
  - {name: C, product: c, quantity: 1, due: 0, after: [A, B]}
disruptions: [{line: saw, downtime: 2}]
"""


def test_pyjobshop_finds_the_least_of_every_plan():
    peer = pytest.importorskip("benchmark.shops.peer", reason="needs the extra `peers`")
    problem, costs = load_text(SHOP), []
    for orders, line in product(set(permutations("AABB")), ["drill", "saw"]):
        steps = {"A": [("cut", "saw"), ("drill", line)], "B": [("drill", "drill"), ("cut", "saw")]}
        steps["C"] = [("join", "bench")]
        runs = [
            Run(where, place, "", 1, order=order, step=step, priority=place)
            for place, order in enumerate([*orders, "C"])
            for step, where in [steps[order].pop(0)]
        ]
        costs.append(planner.score(problem, Plan.of_runs(runs)).costs.backorder)

    assert peer.least_backorders(plain_shop(problem), 60)[0] == pytest.approx(min(costs))


def test_annealing_prices_its_plan_as_the_evaluator_does_and_gains_on_the_list(monkeypatch):
    from benchmark.shops import annealing

    for name in ("_seed", "_cost", "_shift", "_walk"):
        monkeypatch.setattr(annealing, name, getattr(annealing, name).py_func)
    plain = plain_shop(load_text(Request(kind="steps", orders=6, lines=4, products=3).writer()(1)))
    lineup, cost, _ = annealing.anneal(plain, 0.01)
    scored = score(plain.instance, lineup)

    assert cost == pytest.approx(scored.evaluation.costs.backorder + scored.evaluation.costs.setup)
    assert scored.feasible and scored.loss < score(plain.instance, plain.listed).loss


def test_a_shop_that_the_peers_do_not_model_is_refused():
    with pytest.raises(ValueError, match=r"do not model .*trucks"):
        plain_shop(case("tiny-truck"))
