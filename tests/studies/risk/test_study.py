"""A study as a whole: its workers, its time limit, and what it refuses."""

from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from recovery_cli import InputError, SearchSettings, load, plan, risk
from recovery_cli.core.progress import listening
from recovery_cli.solvers import base
from recovery_cli.studies.risk.solving import runner
from recovery_cli.studies.risk.solving.scenario import solve_scenario
from tests.cli.planner import product
from tests.studies.risk.plants import gears, one_order, triangle

TESTS = Path(__file__).parents[2]
STOP_OF_THE_LAST = {"product": "gear 69", "downtime": {"samples": [4, 10]}}


@pytest.mark.parametrize(
    "problem",
    [
        gears(triangle(2, 10, 33), gear={"price": triangle(9, 10, 12, fuzzy=True)}),
        one_order({"samples": [10, 12, 30]}, part={"backorder_cost": triangle(0.5, 1, 4)}),
    ],
    ids=["lots", "runs"],
)
def test_two_processes_find_what_one_does(problem):
    alone = risk(problem, draws=6)

    assert (alone.draws, alone.warnings) == (6, ())
    assert risk(problem, draws=6, jobs=2) == alone


def test_the_seed_chooses_the_draws():
    problem = gears(10, gear={"price": triangle(9, 10, 12)})

    first, again, other = (risk(problem, draws=3, seed=seed).loss for seed in (1, 1, 2))

    assert first == again != other


@pytest.fixture
def clock(monkeypatch):
    """On this clock each solve takes a second, and nothing else any time."""
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)

    def solve_in_a_second(*arguments):
        outcome = solve_scenario(*arguments)
        clock.now += 1
        return outcome

    monkeypatch.setattr(base, "time", clock)
    monkeypatch.setattr(runner, "solve_scenario", solve_in_a_second)
    return clock


def test_the_draws_for_which_there_was_time_are_evenly_spread(clock):
    """The loss is 40 times the margin, whose chance of being below 6 + x is 1 − (1 − x/4)²."""
    study = risk(gears(10, gear={"price": triangle(10, 10, 14)}), time_limit=34.5)

    assert (study.draws, study.draws_wanted, clock.now) == (32, 200, 34)
    assert study.warnings == ("the time limit allowed 32 of 200 draws",)
    shares = 1 - (1 - (np.array(study.loss.losses) / 40 - 6) / 4) ** 2
    assert np.abs(shares - (np.arange(32) + 0.5) / 32).max() < 1.2 / 32


def test_the_decision_comes_before_the_draws_when_time_is_short(clock):
    study = risk(one_order({"samples": [10, 10, 30]}, part={"price": triangle(90, 100, 110)}), time_limit=8)

    assert study.start.expected_loss == pytest.approx(300)
    assert 1 <= study.draws < 8


def test_time_that_the_draws_leave_goes_to_the_swings(clock):
    """The likely plan, ten ends and two draws are 13 solves. The swings' own turn is under half the time."""
    keys = {"price": 10, "demand": 8, "backorder_cost": 1, "lost_sale_cost": 1, "reliability": 0.95}
    gear = {key: triangle("-1%", likely, "+1%") for key, likely in keys.items()}

    study = risk(gears(10, gear=gear), draws=2, time_limit=15)

    assert (len(study.swings), study.draws, study.warnings) == (5, 2, ())


def test_a_late_swing_has_its_regret_though_the_fuzzy_loss_planned_its_ends(clock):
    """Waiting is 2 h late on 100 units. At 6 a unit and hour that is 1,200, and moving costs 300."""
    part = {
        key: triangle("-1%", likely, "+1%") for key, likely in {"reliability": 0.99, "price": 100}.items()
    }
    part |= {"production_rate": 10 / 0.99, "backorder_cost": triangle(0.5, 1, 6, fuzzy=True)}

    study = risk(one_order(12, part=part), draws=1, time_limit=17)

    regrets = {swing.key: swing.regret for swing in study.swings}
    assert regrets["products.part.backorder_cost"] == pytest.approx(900)


def test_with_no_time_at_all_it_says_what_is_missing():
    study = risk(one_order(triangle(5, 10, 40)), time_limit=0)

    assert study.start is None
    assert "the time limit left no time for the plan to start with; raise --time-limit" in study.warnings
    assert study.no_plan in (0, None)


def test_progress_runs_through_the_draws():
    with listening(listener := Mock()):
        risk(gears(10, gear={"price": triangle(9, 10, 12)}), draws=4)

    shares = [share for (label, share), _ in listener.report.call_args_list if label == "Draws"]
    assert shares == [0, 0.25, 0.5, 0.75, 1]


def test_a_draw_on_a_shared_line_is_near_the_proven_plan():
    """With more samples than a short list has, each is planned from a nearby plan and not proven."""
    file, key = TESTS / "cases" / "shared-stamping.yaml", "disruptions.{}.downtime"
    stop = load(file).stops[0]
    times = [round(stop.downtime * (0.5 + n / 40), 4) for n in range(31)]

    losses = risk(load(file, [f"{key.format(stop.product)}={{samples: {times}}}"])).loss.losses

    for time, loss in list(zip(times, losses, strict=True))[2::7]:
        proven = plan(load(file, [f"{key.format(stop.product)}={time}"]), explain=False)
        assert loss == pytest.approx(proven.loss, rel=1e-3)


@pytest.mark.parametrize("allow", [[], ["skip"]])
def test_lines_that_no_range_affects_are_planned_once_and_still_count(allow, monkeypatch):
    """Of 70 lines, the first is down for 8 h and loses 120, and the last has the uncertain repair."""
    products = [product(f"gear {n}", backorder_cost=0) for n in range(70)]
    stops = [{"product": "gear 0", "downtime": 8}, STOP_OF_THE_LAST]
    stops.append({"product": "gear 1", "downtime": 1})
    monkeypatch.setattr(runner, "solve_scenario", solves := Mock(wraps=solve_scenario))

    problem = gears(0, products=products, disruptions=stops, allow=allow, whole_units=True)
    study = risk(problem, settings=SearchSettings(effort=0.05))

    assert study.loss.losses == pytest.approx((120, 360))
    assert [each.chance_of_lost_sale for each in study.products] == [1, *[0] * 68, 0.5]
    assert {action.line for action in study.likely_actions} == {"gear 0", "gear 69"}
    assert study.playbook[0].no_loss_until is None
    sizes = [len(call.args[0].products) for call in solves.call_args_list]
    assert (sizes[0], set(sizes[1:])) == (69, {1})


def test_a_large_plant_with_an_ample_budget_whose_certain_lines_did_not_stop():
    products = [product(f"gear {n}", backorder_cost=0) for n in range(70)]

    study = risk(gears(0, products=products, disruptions=[STOP_OF_THE_LAST], limits={"budget": 70_000}))

    assert study.loss.losses == pytest.approx((0, 240), abs=0.01)


def test_a_budget_keeps_the_lines_of_a_large_plant_together():
    """It pays for 50 units fewer than the ideal plan's, and a stop that costs 40 of them adds no loss."""
    products = [product(f"gear {n}", backorder_cost=0) for n in range(70)]
    stops = [STOP_OF_THE_LAST]

    study = risk(gears(0, products=products, disruptions=stops, limits={"budget": 4 * (70 * 240 - 50)}))

    assert study.loss.losses == pytest.approx((300, 300), rel=1e-3)


def test_a_certain_line_without_a_plan_leaves_none_for_any_draw():
    products = [product(f"gear {n}") for n in range(70)]
    stops = [{"product": "gear 0", "downtime": 40}, STOP_OF_THE_LAST]

    study = risk(gears(0, products=products, disruptions=stops))

    assert (study.status, study.no_plan) == ("infeasible", 1)
    assert "schedule:gear 0" in study.message


@pytest.mark.parametrize("solver", ["search", "ga", "ps"])
def test_any_solver_may_plan_the_draws(solver):
    settings = SearchSettings(population=20, generations=10)

    study = risk(gears({"samples": [4, 10]}), solver=solver, settings=settings)

    assert study.loss.losses == pytest.approx((0, 240), abs=0.5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"draws": 0}, "from 1 to 10,000, not 0"),
        ({"draws": 10_001}, "from 1 to 10,000, not 10001"),
        ({"draws": 2.5}, "a whole number"),
        ({"jobs": 0}, "at least 1"),
        ({"seed": -1}, "the seed must be"),
        ({"time_limit": float("nan")}, "the time limit must be"),
        ({"solver": "exact"}, "does not model"),
    ],
)
def test_a_bad_argument_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        risk(one_order({"samples": [10, 30]}), **arguments)
