"""What a line with orders is set up for at time 0."""

import pytest

from recovery_cli import plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.reading.problem.loader import load_text

PLANT = """
time_unit: hour
allow: [reorder]
defaults: {line: press, production_rate: 100, setup_time: 3, setup_cost: 400, backorder_cost: 0.05}
products:
  - {name: bracket, unit_cost: 3, price: 5}
  - {name: hinge, unit_cost: 2, price: 4}
  - {name: clip, unit_cost: 1, price: 2}
disruptions: [{line: press, downtime: 4}]
"""


def test_a_begun_order_that_is_not_listed_first_needs_no_setup():
    """Its last 400 take from hour 4 to 8. Both orders earn 2,000, less one setup."""
    orders = """orders:
  - {name: A-101, product: bracket, quantity: 1000, due: 40}
  - {name: A-102, product: hinge, quantity: 1000, produced: 600, due: 8}
"""
    assert plan(load_text(PLANT + orders), explain=False).profit == pytest.approx(3600)


@pytest.mark.parametrize(
    ("produced", "stated", "expected", "warns"),
    [
        ((0, 0, 0), None, None, False),
        ((0, 0, 5), None, "clip", False),
        ((0, 5, 5), None, "hinge", True),
        ((0, 5, 5), "clip", "clip", False),
        ((5, 5, 5), "clip", "bracket", False),
    ],
)
def test_a_begun_first_order_counts_then_the_file_then_any_begun_order(produced, stated, expected, warns):
    names = ["bracket", "hinge", "clip"]
    orders = [
        {"name": f"for {name}", "product": name, "quantity": 10, "produced": made}
        for name, made in zip(names, produced, strict=True)
    ]
    line = f"lines: [{{name: press, set_up_for: {stated}}}]\n" if stated else ""
    problem = load_text(f"{PLANT}{line}orders: {orders}")
    assert [*names, None][first_instance(problem).lines.set_up_for[0]] == expected
    assert any("several orders" in str(each) for each in problem.warnings) == warns
