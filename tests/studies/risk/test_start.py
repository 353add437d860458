"""Move the job now, or wait? See `one_order_text` for the figures."""

from dataclasses import replace

import pytest

from recovery_cli import risk
from recovery_cli.core.ranges import Range
from recovery_cli.studies.risk.solving.ties import lines_interact
from tests.cli.planner import product
from tests.plants import random_plant
from tests.studies.risk.plants import gears, one_order, triangle


def expected_losses(study):
    return {each.downtime: each.expected_loss for each in study.start.candidates}


def test_it_pays_to_move_now_when_one_repair_in_three_is_long():
    """Waiting until 10 h and then moving pays the setup and ends 10 h late: 1,300, one time in three."""
    study = risk(one_order({"samples": [10, 10, 30]}))

    assert (study.draws, study.no_plan, study.loss.error) == (3, 0, 0)
    assert study.loss.losses == pytest.approx((0, 0, 300))
    assert study.loss.mean == pytest.approx(100)
    assert expected_losses(study) == pytest.approx({10: 1300 / 3, 30: 300})
    assert (study.start.downtime, study.start.expected_loss) == pytest.approx((30, 300))
    assert [action.kind for action in study.start.actions] == ["move"]


def test_it_pays_to_wait_when_one_repair_in_five_is_long():
    study = risk(one_order({"samples": [10, 10, 10, 10, 30]}))

    assert expected_losses(study) == pytest.approx({10: 260, 30: 300})
    assert (study.start.downtime, study.start.actions) == (10, ())


def test_the_time_that_has_elapsed_is_gone_and_so_are_the_shorter_repairs():
    """Moving at 4 h loses 700. After a repair of 10 h it goes back, and only the setup is lost."""
    study = risk(one_order({"samples": [2, 10, 10, 30, 30], "elapsed": 4}))

    assert study.loss.losses == pytest.approx((0, 0, 700, 700))
    assert expected_losses(study) == pytest.approx({10: 1300 / 2, 30: (300 + 700) / 2})


def test_a_plan_that_has_run_out_is_followed_by_one_for_the_median_of_what_remains():
    """Still down at 10 h, the median is 12 h, so it waits on: 200. At 12 h it moves, and ends 12 h late."""
    study = risk(one_order({"samples": [10, 12, 12, 40]}))

    assert expected_losses(study) == pytest.approx({10: (400 + 1500) / 4, 12: (400 + 1500) / 4, 40: 300})


def test_of_equal_starts_the_one_nearest_the_likely_downtime_wins():
    study = risk(one_order({"samples": [30, 40, 50]}))

    assert expected_losses(study) == pytest.approx({30: 300, 40: 300, 50: 300})
    assert study.start.downtime == 40


def test_the_start_that_always_has_a_plan_wins_whatever_it_costs():
    """Both lots must be made in a cycle of 20 h. The spare line has 16 h to give, but not from 10 h on."""
    spare = {"line": "spare", "setup_time": 6, "setup_cost": 300}
    common = {"min_fill_rate": 1, "backorder_cost": 0}
    products = [
        product(line="main", demand=5, lot_size=100, also_on=[spare], **common),
        product("pin", line="spare", demand=2, lot_size=40, **common),
    ]
    plant = {"products": products, "allow": ["move"], "recovery_cycles": 1, "whole_units": True}
    study = risk(gears({"samples": [10] * 9 + [20]}, **plant))

    wait, move = study.start.candidates
    assert (wait.expected_loss, wait.no_plan) == pytest.approx((0, 0.1))
    assert (move.expected_loss, move.no_plan) == pytest.approx((300, 0))
    assert study.start.downtime == 20


def test_where_nothing_can_be_done_meanwhile_the_start_costs_what_hindsight_does():
    study = risk(gears({"samples": [4, 10, 10, 16]}))

    assert study.start.can_wait
    assert study.start.expected_loss == pytest.approx((0 + 240 + 240 + 600) / 4, abs=0.01)


def test_a_triangle_is_weighed_over_its_whole_range():
    """Every repair ends before the spare line is ready, so a wait costs 100 an hour past 10 h."""
    study = risk(one_order(triangle(10, 11, 12.5)), draws=1)

    assert study.start.actions == ()
    assert study.start.expected_loss == pytest.approx(100 * (33.5 / 3 - 10), rel=1e-3)


@pytest.mark.parametrize(("budget", "can_wait"), [(1920, True), (1900, False)])
def test_a_budget_ties_the_lines_only_if_it_can_bind(budget, can_wait):
    """Making everything costs 2 × 240 × 4."""
    products = [product(name, backorder_cost=0) for name in ("gear", "shaft")]

    study = risk(gears({"samples": [4, 10]}, products=products, limits={"budget": budget}))

    assert study.start.can_wait == can_wait
    # With a short repair the budget cuts 5 units. With a long one the stop cuts 40, and the budget is ample.
    assert study.loss.losses == pytest.approx((0 if can_wait else 30, 240), abs=0.05)
    assert study.start.expected_loss == pytest.approx(study.loss.mean, abs=0.05)


def test_a_higher_demand_can_make_a_budget_bind():
    products = [product(demand=triangle(8, 8, 9)), product("shaft")]

    assert lines_interact(gears(10, products=products, limits={"budget": 2000}))
    assert not lines_interact(gears(10, products=products, limits={"budget": 2040}))


def beside_a_quick_line(downtime, **changes):
    """The shaft earns 16 a unit, and its three lots of 80 are done by hour 3. The store holds 120."""
    shaft = product("shaft", demand=80, production_rate=100, price=20, unit_space=1)
    plant = {
        "products": [product(backorder_cost=0, unit_space=1), shaft],
        "disruptions": [{"product": "gear", "downtime": downtime}],
        "limits": {"space": 120},
    }
    return gears(0, **plant | changes)


@pytest.mark.parametrize("allow", [[], ["skip"]])
def test_a_line_that_has_ended_its_window_keeps_its_space(allow):
    """The gear's three lots are cut to 40, however the repair goes."""
    study = risk(beside_a_quick_line({"samples": [4, 5]}, allow=allow, whole_units=True))

    assert expected_losses(study) == pytest.approx({4: 720, 5: 720})


def test_lots_that_ended_in_the_time_that_has_elapsed_take_no_space():
    """The listed plan has made the shafts by then, in lots that alone would not have fitted."""
    study = risk(beside_a_quick_line({"samples": [4, 5], "elapsed": 3.5}, limits={"space": 70}))

    assert study.loss.losses == pytest.approx((180, 180), abs=0.01)


def test_a_later_stop_has_the_whole_budget_though_time_had_elapsed():
    """It pays for all but 10 units of a window, so the second window too loses 60, and the first nothing."""
    stops = [
        {"product": "gear", "downtime": {"samples": [2], "elapsed": 1}},
        {"line": "gear", "at": 1.5, "downtime": 0.1},
    ]
    products = [product(backorder_cost=0), product("shaft", demand=80, production_rate=100, price=20)]

    study = risk(gears(0, products=products, disruptions=stops, limits={"budget": 4 * 470}, whole_units=True))

    assert study.likely_loss == pytest.approx(60)


@pytest.mark.parametrize("seed", range(8))
def test_without_levers_no_start_beats_hindsight(seed):
    problem = random_plant(seed, (1, 1 + seed % 2, 1), 3, extras=False)
    stop = problem.stops[0]
    low, likely, high = times = tuple(stop.downtime * share for share in (0.4, 1, 1.5))
    repair = Range(
        key="repair",
        field="downtime",
        targets=(stop.product,),
        low=low,
        likely=likely,
        high=high,
        samples=times,
    )

    study = risk(replace(problem, ranges=(repair,)))

    safe = [each.expected_loss for each in study.start.candidates if not each.no_plan]
    assert min(safe) >= study.loss.mean * (1 - 1e-4)
