"""Large plants whose lines only a limit ties together. Lateness is free, and a unit costs 4."""

from unittest.mock import Mock

import numpy as np
import pytest

from recovery_cli import risk
from recovery_cli.studies.risk.solving import runner
from recovery_cli.studies.risk.solving.scenario import solve_scenario
from tests.cli.planner import product
from tests.studies.risk.plants import gears, triangle

LINES = 100


def works(downtime, *, short=300, first=None, others=None):
    """The budget is `short` units of the ideal plan's. The first line, which stops, earns 26 a unit.

    Of the others, the last earns 1, the one before it 2, and so on.
    """
    rest = [product(f"gear {n}", price=4 + LINES - n, **(others or {})) for n in range(1, LINES)]
    products = [product("gear 0", price=30, **(first or {})), *rest]
    return gears(
        0,
        products=[each | {"backorder_cost": 0} for each in products],
        disruptions=[{"product": "gear 0", "downtime": downtime}],
        limits={"budget": 4 * (LINES * 240 - short)},
    )


def least_loss(downtime, short=300):
    """The stop cuts 10 units an hour past 6. The rest comes off the least earning lines, 240 from each."""
    cut = 10 * max(downtime - 6, 0)
    return 26 * cut + np.clip(short - cut - 240 * np.arange(5), 0, 240) @ np.arange(1, 6)


@pytest.fixture
def solves(monkeypatch):
    """The products and the values of each solve."""
    monkeypatch.setattr(runner, "solve_scenario", spy := Mock(wraps=solve_scenario))
    return lambda: [(len(call.args[0].products), call.args[2].values) for call in spy.call_args_list]


def test_the_draws_plan_few_lines_and_lose_what_the_whole_plant_would(solves):
    study = risk(works(triangle(2, 10, 24)), draws=30)

    sizes, drawn = zip(*solves()[-30:], strict=True)
    times = sorted(time for values in drawn for time in values.values())
    assert max(sizes) < LINES / 2
    assert study.loss.losses == pytest.approx([least_loss(time) for time in times], rel=1e-4)
    # The second cheapest line is cut until the stop has freed 60 units.
    chances = [0] * (LINES - 3) + [np.mean(np.array(times) < 12), 1]
    assert [each.chance_of_lost_sale for each in study.products[1:]] == pytest.approx(chances)


def test_every_plan_of_the_playbook_is_tried_as_a_start():
    """Up to 6 h the stop cuts nothing, so every start loses what the budget does."""
    study = risk(works(triangle(1, 3, 6)), draws=1)

    assert [each.expected_loss for each in study.start.candidates] == pytest.approx([360] * 12, rel=1e-4)


def test_the_lines_that_another_range_pushes_on_are_free_as_well(solves):
    """Each further unit of demand an hour needs 30 units of the budget, which the cheapest lines give up."""
    study = risk(works(0, first={"demand": triangle(2, 3, 10), "lot_size": 30}, short=540), draws=12)

    demands = sorted({demand for _, values in solves()[3:] for demand in values.values()})
    assert solves()[-1][0] < LINES / 2
    expected = [least_loss(0, 540 - 30 * (8 - demand)) for demand in demands]
    assert study.loss.losses == pytest.approx(expected, rel=1e-4)


def test_a_plant_whose_lines_must_all_give_a_little_is_planned_whole(solves):
    """Each other line may lose 2.4 units. The budget takes 230, and a long stop gives back 180."""
    terms = {"first": {"lost_sale_cost": 200}, "others": {"min_fill_rate": 0.99}}

    study = risk(works(triangle(2, 10, 24), short=230, **terms), draws=4)

    assert [size for size, _ in solves()[-4:]] == [LINES] * 4
    assert study.no_plan == 0


def test_a_draw_with_no_plan_is_counted_as_such():
    """Past 30 h the line cannot catch up, and a quarter of the triangle lies there."""
    assert risk(works(triangle(20, 20, 40)), draws=8).no_plan == 0.25


def test_two_processes_find_what_one_does():
    problem = works({"samples": [4, 9]}, first={"lost_sale_cost": triangle(0, 1, 4)})

    assert risk(problem, draws=6, jobs=2) == risk(problem, draws=6)
