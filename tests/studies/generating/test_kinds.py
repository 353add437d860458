"""The kinds of problem beside the paper's."""

from collections import Counter
from dataclasses import replace

import pytest

from recovery_cli.core.cycle import line_cycles
from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import LEVERS
from recovery_cli.core.run_keys import run_keys
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.planner import plan
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.studies.generating.request import Request
from recovery_cli.studies.generating.supplies import SUPPLIES

LAYOUTS = [
    {},
    {"lines": 1},
    {"lines": 3, "per_line": 1},
    {"products": 7, "per_line": 3},
    {"products": 40, "lines": 1},
]


def generated(kind, index=1, **options):
    return load_text(Request(kind=kind, **options).writer()(index))


@pytest.mark.parametrize("index", range(1, 5))
def test_the_whole_loss_of_a_stop_problem_is_the_stops_and_it_costs_sales(index):
    result = plan(generated("stop", index, products=4, per_line=1 + index % 2))

    assert result.loss_without_stop == pytest.approx(0, abs=0.01)
    assert result.evaluation.costs.lost_sales > 0


def test_a_shop_has_something_for_every_lever():
    problem = generated("levers", lines=5)
    products = problem.products

    assert (problem.allow, len(products), len(problem.changeovers)) == (LEVERS, 20, 5 * 4 * 3)
    assert all(product.lot_multiple and product.min_lot for product in products)
    for key in ("also_on", "one_tool", "stock"):
        assert 0 < sum(bool(getattr(product, key)) for product in products) < 20
    assert [len(line.overtime) for line in problem.lines] == [5] * 5


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_a_shops_lines_keep_up_with_little_time_to_spare(layout):
    for index in range(1, 4):
        problem = generated("levers", index, **layout)

        assert not problem.warnings
        assert all(0 < cycle.idle < 48 for cycle in line_cycles(problem).values())


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_every_order_would_be_on_time_without_the_stop(layout):
    problem = generated("orders", orders=50, **layout)
    products = {product.name: product for product in problem.products}
    setups = {(each.from_product, each.to_product): each.time for each in problem.changeovers}
    state = {line.name: (0, line.set_up_for) for line in problem.lines}

    assert len(problem.orders) == 50 and problem.stops and not problem.warnings
    for order in problem.orders:
        product = products[order.product]
        now, before = state[product.line]
        start = max(order.release, now + setups.get((before, product.name), 0))
        state[product.line] = start + order.quantity / product.good_rate, product.name
        assert state[product.line][0] <= order.due


def test_a_large_book_is_spread_over_its_lines():
    problem = generated("orders", orders=2000, lines=40)

    assert (len(problem.orders), len(problem.lines), len(problem.stops)) == (2000, 40, 10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "levers", "orders": 5}, "--orders: does not go with --kind levers"),
        ({"kind": "orders", "cycles": 5}, "--cycles: does not go with"),
        ({"kind": "levers", "formulation": "published"}, "--formulation published"),
        ({"kind": "orders", "orders": 10_001}, "to 10,000"),
        ({"kind": "orders", "orders": 2, "lines": 3}, "from 3, one for each line"),
        ({"kind": "stop", "products": 7, "lines": 2}, "7 products do not fill 2 lines"),
        ({"kind": "levers", "lines": 1, "per_line": 400}, "100,000 changeovers"),
        ({"kind": "orders", "lines": 10**400}, "at most 10,000 products"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        generated(**options)


def test_a_shop_with_steps_has_the_sizes_asked_for_and_evenly_loaded_groups():
    problem = generated("steps", orders=60, steps=3, lines=6, per_group=3, products=5)
    products = {product.name: product for product in problem.products}
    load = Counter()
    for order in problem.orders:
        for step in products[order.product].steps:
            load[step.group] += order.quantity / products[order.product].reliability / step.production_rate

    assert (len(problem.orders), [len(each.steps) for each in problem.products]) == (60, [3] * 5)
    assert [line.group for line in problem.lines] == ["G1"] * 3 + ["G2"] * 3
    assert load["G1"] == pytest.approx(load["G2"], rel=0.02)


@pytest.mark.parametrize("layout", [{}, {"lines": 1, "orders": 1, "steps": 1}, {"lines": 3}], ids=str)
@pytest.mark.parametrize("supplies", [(), ("tools",), tuple(SUPPLIES)], ids=str)
def test_the_listed_plan_of_a_shop_with_steps_breaks_nothing(layout, supplies):
    problem = generated("steps", supplies=supplies, **layout)
    instance = first_instance(problem)

    assert not problem.warnings and not score(instance, listed_lineup(instance)).broken
    assert [name for name in SUPPLIES if {name, name[:-1]} & set(run_keys(problem))] == list(supplies)


@pytest.mark.parametrize("kind", ["tool", "crew", "material"])
def test_supplies_change_no_order_and_hold_runs_up(kind):
    bare, supplied = generated("steps"), generated("steps", supplies=(f"{kind}s", "trucks"))
    instance = first_instance(supplied)
    runs = score(instance, listed_lineup(instance)).evaluation.shop.runs

    assert tuple(replace(order, truck=None) for order in supplied.orders) == bare.orders
    assert kind in {run.waits_for.kind for run in runs if run.waits_for}


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("orders", {"steps": 2}, "--steps: does not go with --kind orders"),
        ("steps", {"per_line": 2}, "--per-line: does not go with --kind steps"),
        ("steps", {"steps": 51}, "--steps: must be at most 50"),
        ("steps", {"orders": 10_000, "steps": 6}, "--orders: more than the limit of 50,000 steps"),
    ],
)
def test_options_for_steps_are_refused_by_name(kind, options, message):
    with pytest.raises(InputError, match=message):
        generated(kind, **options)
