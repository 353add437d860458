"""The kinds of problem beside the paper's."""

import pytest

from recovery_cli.core.cycle import line_cycles
from recovery_cli.core.errors import InputError
from recovery_cli.core.problem import LEVERS
from recovery_cli.planning.planner import plan
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.studies.generating.request import Request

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
