"""A plant with rework earns what the equivalent plant without it earns.

Of 100 units started, 40 are defective and half of those are mended, so 80 are good. Starting them takes 100/P
hours and mending 20/Pw. The equivalent plant is 80% reliable at the slower rate, and pays for the mending
with its inspection.
"""

import pytest

from recovery_cli import SearchSettings, plan, risk
from tests.cli.planner import flat, run
from tests.studies.risk.plants import gears, gears_text, one_order, triangle

COSTS = {"unit_cost": 2, "rejection_cost": 1.5, "holding_cost": 0.02, "backorder_cost": 0.01}
REWORK = COSTS | {"reliability": 0.6, "rework_share": 0.5, "rework_rate": 10, "rework_cost": 3}
EQUIVALENT = COSTS | {"reliability": 0.8, "inspection_cost": 0.6}
WITH, WITHOUT = REWORK | {"production_rate": 20}, EQUIVALENT | {"production_rate": 100 / 7}


def assert_same(mending, equivalent, rel=1e-9):
    assert (mending.profit, mending.loss) == pytest.approx((equivalent.profit, equivalent.loss), rel=rel)
    assert mending.loss > 0
    assert mending.evaluation.costs.rework == pytest.approx(equivalent.evaluation.costs.inspection, rel=rel)
    started = [each.evaluation.runs.units_to_start.sum() for each in (mending, equivalent)]
    assert started[0] == pytest.approx(started[1], rel=rel)


@pytest.mark.parametrize("solver", ["exact", "search", "ga", "ps"])
@pytest.mark.parametrize("limits", [{}, {"budget": 400}], ids=["no limit", "a budget"])
def test_a_rotation(solver, limits):
    options = {"solver": solver, "settings": SearchSettings(population=20, generations=10), "explain": False}

    mending, equivalent = (plan(gears(12, gear=each, limits=limits), **options) for each in (WITH, WITHOUT))

    assert_same(mending, equivalent, rel=1e-4)
    # Each cycle has 3 idle hours, so 3 hours go; a unit started costs 2, and 80% of them end up good.
    made = 400 / 2 * 0.8 if limits else 240 - 3 * 80 / 7
    assert mending.evaluation.runs.quantity.sum() == pytest.approx(made, rel=1e-3)


def test_a_rotation_with_levers_and_a_later_stop():
    stops = [{"product": "gear", "downtime": 12}, {"at": 15, "line": "gear", "downtime": 8}]
    plant = {"allow": ["skip"], "whole_units": True, "disruptions": stops}

    mending, equivalent = (plan(gears(0, gear=each, **plant), explain=False) for each in (WITH, WITHOUT))

    assert mending.total_loss == pytest.approx(equivalent.total_loss)


def test_an_order_is_mended_on_the_line_that_it_moves_to():
    """There, 100 units take 10 hours to start and 2 to mend."""
    spare = {"line": "spare", "setup_time": 10, "setup_cost": 300}
    parts = (
        each | {"also_on": [spare | {"production_rate": rate}], "backorder_cost": 1}
        for each, rate in ((WITH, 10), (WITHOUT, 100 / 12))
    )

    mending, equivalent = (plan(one_order(60, part=part), explain=False) for part in parts)

    assert_same(mending, equivalent)
    assert mending.evaluation.runs.end.tolist() == pytest.approx([10 + 12 * 100 / 80])


def test_a_drawn_reliability_is_mended_too():
    uncertain = WITH | {"reliability": triangle(0.6, 0.9, 0.9)}

    (swing,) = risk(gears(12, gear=uncertain), draws=1).swings

    assert swing.low == pytest.approx(plan(gears(12, gear=WITHOUT)).loss)


def test_the_cost_of_rework_is_shown_where_there_is_some():
    """The ideal plan starts 300 units and mends 60 of them."""
    mending, equivalent = (run("plan", "-", input=gears_text(12, gear=each)) for each in (WITH, WITHOUT))

    assert "rework 180.00" in flat(mending.stdout)
    assert "rework" not in equivalent.stdout
