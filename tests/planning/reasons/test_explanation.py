"""Why sales are lost, and what a change would be worth. A unit of a `gear` earns 6 and takes 0.1 h."""

from dataclasses import replace

import pytest

from recovery_cli import plan
from tests.plants import gear, random_plant, random_published_plant, tiny


def causes(problem):
    return {each.product: each.causes for each in plan(problem).explanation.shortfalls}


def prices(result):
    return {constraint.name: constraint.shadow_price for constraint in result.evaluation.constraints}


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (tiny(downtime=10), {"A": ("schedule:A",)}),
        (tiny(gear(), gear("B", price=5), budget=1500), {"B": ("budget",)}),
        (tiny(gear(unit_space=1), gear("B", unit_space=2), space=180), {"B": ("space",)}),
        (tiny(gear(backorder_cost=1), downtime=2), {"A": ("lateness",)}),
        (tiny(gear(price=3)), {"A": ("unprofitable",)}),
        (tiny(downtime=3), {}),
    ],
)
def test_each_shortfall_has_its_cause(problem, expected):
    assert causes(problem) == expected


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("lot", [30, 1e6, 1e9])
def test_rounding_leaves_no_shortfall_of_a_best_plan_unexplained(seed, lot):
    found = causes(random_plant(seed, (1,) * 7, lot=lot, whole=True))

    assert found
    assert ("unexplained",) not in found.values()


def test_an_hour_of_schedule_is_worth_ten_units():
    assert prices(plan(tiny(downtime=10)))["schedule:A"] == pytest.approx(60)


def test_a_unit_of_budget_is_worth_the_poorest_margin_it_buys():
    """A quarter of a unit of B, which earns 1."""
    result = plan(tiny(gear(), gear("B", price=5), budget=1500))

    assert prices(result) == pytest.approx({"schedule:A": 0, "schedule:B": 0, "budget": 0.25})


@pytest.mark.parametrize("limit", ["budget", "space"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "make",
    [random_plant, lambda seed: random_plant(seed, (2, 2), 3), random_published_plant],
    ids=["single", "shared", "published"],
)
def test_a_shadow_price_is_what_solving_again_with_more_saves(make, seed, limit):
    problem = replace(make(seed), constraints="all")
    result, more = plan(problem), 2e-4 * getattr(problem, limit)

    looser = plan(replace(problem, **{limit: getattr(problem, limit) + more}), explain=False)

    saved = pytest.approx(result.loss - looser.loss, rel=0.03, abs=1e-6 * abs(result.loss))
    assert prices(result)[limit] * more == saved


def test_what_if():
    """An hour less saves ten units, and a fourth cycle brings two more idle hours."""
    what_if = plan(tiny(gear(), gear("B"), downtime=10)).explanation.what_if

    assert [(each.line, each.time, each.saving) for each in what_if.less_downtime] == [("A", 1, 60)]
    assert (what_if.one_more_cycle, what_if.estimated) == (pytest.approx(120), False)


@pytest.mark.parametrize("limits", [False, True])
def test_a_large_plants_estimates_are_near_what_solving_again_gives(limits):
    problem = random_plant(0, (1,) * 30, limits=limits, extras=False)
    result = plan(problem)
    what_if = result.explanation.what_if

    assert what_if.estimated
    longer = plan(replace(problem, recovery_cycles=5), explain=False)
    assert what_if.one_more_cycle == pytest.approx(result.loss - longer.loss, abs=2e-3 * result.loss)
    for stop, estimate in list(zip(problem.stops, what_if.less_downtime, strict=True))[:8]:
        stops = [replace(s, downtime=s.downtime - estimate.time) if s is stop else s for s in problem.stops]
        sooner = plan(replace(problem, stops=tuple(stops)), explain=False)
        assert estimate.saving == pytest.approx(result.loss - sooner.loss, rel=0.1, abs=1e-6 * result.loss)


def test_the_plan_beside_what_a_planner_would_do_unaided():
    """The plan cuts 40 units. Ending each lot on time cuts 80, and running late breaks the schedule."""
    cut_first, run_late = plan(tiny(downtime=10)).explanation.alternatives

    assert (cut_first.name, cut_first.saving, cut_first.broken) == ("cut_first_lots", pytest.approx(240), ())
    assert (run_late.name, run_late.saving) == ("run_late", pytest.approx(-240))
    assert [(each.name, each.slack) for each in run_late.broken] == [("schedule:A", pytest.approx(-4))]
    # Each cycle wins back 2 of the 10 hours, so all three lots are late.
    assert run_late.late_jobs == 3


def test_the_loss_that_the_limits_would_cause_anyway_is_set_apart():
    """The budget buys 220 of 240 units, and the stop leaves time for 200."""
    result = plan(tiny(downtime=10, budget=880))

    assert (result.loss, result.loss_without_stop) == pytest.approx((240, 120))
    assert "needs the budget to be at least 960," in result.warnings[0]
