"""One stop after another. A `gear` runs from hour 0 to 8 of every 10, and a unit earns 6."""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import plan
from recovery_cli.core.problem import LaterStop, Stop
from tests.plants import gear, random_plant, tiny
from tests.simulation import lines_of, rotation, simulate_series


def then(problem, *stops):
    later = tuple(LaterStop(at=at, line=line, downtime=downtime) for at, line, downtime in stops)
    return plan(replace(problem, later_stops=later), explain=False)


@pytest.mark.parametrize(
    ("first", "at", "hours_cut", "produced"),
    [
        pytest.param(0, 3, 4, 30, id="in a run"),
        # The hour left of the idle time absorbs one more.
        pytest.param(0, 9, 3, 0, id="in idle time"),
        # The line is down from 0 to 12, not for 15 hours.
        pytest.param(5, 2, 6, 0, id="in an earlier stop"),
        pytest.param(3, 103, 4, 30, id="after recovery"),
        # Three hours behind at hour 5, so thirteen in all.
        pytest.param(3, 5, 7, 20, id="during recovery"),
    ],
)
def test_a_ten_hour_stop_costs_what_six_idle_hours_cannot_win_back(first, at, hours_cut, produced):
    result = then(tiny(downtime=first), (at, "A", 10))

    assert result.total_loss == pytest.approx(60 * hours_cut)
    assert result.evaluation.produced.tolist() == [produced]
    assert [stage.added_loss for stage in result.history] == pytest.approx([0, 60 * hours_cut])


def test_a_stop_in_a_setup_leaves_the_rest_of_it_to_do():
    """The setup runs from hour 9 to 10 and each cycle idles one hour, so 7 of the 10 hours are cut."""
    result = then(tiny(gear(setup_time=1)), (9.25, "A", 10))

    assert result.evaluation.schedule.start[0, 0] == pytest.approx(20)
    assert result.total_loss == pytest.approx(60 * 7)


def test_a_shorter_stop_inside_an_earlier_one_adds_nothing():
    assert then(tiny(downtime=10), (2, "A", 3)).total_loss == pytest.approx(240)


def test_entries_at_one_moment_are_one_stop():
    result = then(tiny(gear(), gear("B")), (3, "B", 10), (3, "A", 7))

    assert [stage.stopped_lines for stage in result.history] == [("A",), ("B", "A")]
    assert result.total_loss == pytest.approx(240 + 60)


def test_changes_list_only_what_the_later_stop_moved():
    """One hour's stop makes the running lot of B an hour late, and idle time wins it back."""
    (change,) = then(tiny(gear(), gear("B")), (3, "B", 1)).changes

    assert (change.product, change.cycle, change.lot_before, change.lot) == ("B", 1, 80, 80)
    assert (change.end_before, change.end) == pytest.approx((8, 9))


def test_the_stop_with_no_plan_is_named():
    result = then(tiny(gear(), gear("B")), (3, "A", 1), (20, "B", 65), (30, "A", 1))

    assert result.status == "infeasible"
    assert "stop 3, on B" in result.message
    assert "line B needs at least 7 cycles" in result.message


def test_a_budget_that_binds_anew_is_pointed_out():
    assert "the budget applies anew" in "".join(then(tiny(budget=800), (3, "A", 1)).warnings)


KINDS = {
    "single": {"line_sizes": (1, 1)},
    "shared": {"line_sizes": (3, 1)},
    "small whole lots": {"line_sizes": (2, 1), "lot": 8, "whole": True},
}
every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


@every_kind
@pytest.mark.parametrize("seed", range(5))
def test_the_total_loss_is_the_clocks(kind, seed):
    problem = random_plant(seed, cycles=3, later=3, limits=False, extras=False, **kind)
    result = plan(problem, explain=False)

    plans = []
    for stage in result.history:
        lots = stage.evaluation.plan.lots.copy()
        lots[:, 0] += stage.evaluation.produced
        plans.append((stage.at, dict(zip(stage.evaluation.plan.products, lots.tolist(), strict=True))))
    assert len(plans) == 4
    assert result.total_loss == pytest.approx(simulate_series(problem, plans))


@every_kind
@pytest.mark.parametrize("seed", range(4))
def test_a_stop_long_after_recovery_adds_what_it_would_have_lost_alone(kind, seed):
    """Both runs strike at one point of the ideal schedule, which the first stop only sets the clock of."""
    problem = random_plant(seed, cycles=3, limits=False, extras=False, **kind)
    undisturbed = replace(problem, stops=tuple(replace(stop, downtime=0.0) for stop in problem.stops))
    later = (500.3, "L0", 0.6 * rotation(problem, "L0")[1])

    alone = then(undisturbed, later).total_loss

    assert alone > 0
    assert then(problem, later).total_loss == pytest.approx(
        plan(problem, explain=False).loss + alone, rel=1e-6
    )


@every_kind
@pytest.mark.parametrize("seed", range(4))
def test_a_stop_of_no_length_in_a_plant_on_schedule_costs_nothing(kind, seed):
    problem = random_plant(seed, cycles=3, limits=False, extras=False, **kind)
    on_schedule = replace(problem, stops=(Stop(product="P0", downtime=0.0),))
    moments = np.random.default_rng(seed).uniform(0, 60, 12).tolist()
    # The very end of a cycle is where float error could count a job twice or not at all.
    moments += [rotation(problem, line)[1] * turns for line in lines_of(problem) for turns in (1, 7)]

    assert then(on_schedule, *((at, "L0", 0.0) for at in moments)).total_loss == pytest.approx(0, abs=1e-6)
