"""The state in which a later stop finds the press, whose A runs from hour 0 to 4 and B from 4 to 8 of 10."""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli.core.plan import WorkedShift
from recovery_cli.core.problem import LEVERS, Line, Shift
from recovery_cli.core.routing import OtherLine
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup, score
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.levers import levers_overstepped
from tests.plants import gear, press, random_plant
from tests.small_plants import LATE, book, one_cycle, order, runs


def stop(problem, plan, at, downtime=1.0, line=0, **how):
    instance = first_instance(problem)
    downtimes = downtime * (np.arange(len(instance.lines)) == line)
    return hand_over(instance, lineup_of(instance, plan), at, downtimes, **how)


def test_ended_runs_have_shipped_and_the_run_in_progress_is_made():
    """O1 ships 10 at hour 1, an hour late, and is 15 into its second run at hour 6.5."""
    problem = book(order("O1", "A", due=0), order("O2", "B"), a=LATE)
    handover = stop(problem, runs("O1 10", "O2 40", "O1 30"), 6.5)
    jobs = handover.instance.jobs

    assert (jobs.order.tolist(), jobs.shipped.tolist(), jobs.made.tolist()) == ([0], [10], [15])
    assert (jobs.due.tolist(), handover.carried_on.quantity.tolist()) == ([-6.5], [15])
    assert handover.loss_incurred == pytest.approx(10)


@pytest.mark.parametrize(
    ("at", "set_up_for", "left", "cost"), [(4, 0, 0, 30), (4.5, 1, 1.5, 0), (7, 1, 0, 0)]
)
def test_a_line_keeps_its_setup_or_what_is_left_of_one(at, set_up_for, left, cost):
    problem = book(order("O1", "A"), order("O2", "B"), b={"setup_time": 2, "setup_cost": 30})
    handover = stop(problem, runs("O1 40", "O2 40"), at)
    lines = handover.instance.lines

    assert (lines.set_up_for[0], lines.setup_left[0]) == (set_up_for, left)
    assert evaluate_lineup(handover.instance, handover.carried_on).costs.setup == cost
    assert handover.loss_incurred == 0


@pytest.mark.parametrize(("at", "open_orders", "incurred"), [(2, [0, 1], 0), (3, [1], 240)])
def test_a_job_with_no_run_may_still_be_made_until_it_is_due(at, open_orders, incurred):
    handover = stop(book(order("O1", "A", due=3), order("O2", "B")), runs("O2 40"), at)

    assert (handover.instance.jobs.order.tolist(), handover.loss_incurred) == (open_orders, incurred)


def test_the_window_starts_at_the_first_open_job_and_closed_ones_keep_their_place():
    """B is done and A is not, so the window stays: A, a gap, A, B."""
    handover = stop(press(recovery_cycles=2), runs("B 40", "A 20", "A2 40", "B2 40"), 9)
    instance = handover.instance

    assert (instance.jobs.product.tolist(), instance.jobs.release.tolist()) == ([0, 0, 1], [-9, 1, 5])
    assert (instance.lines.next_start.tolist(), instance.as_listed) == ([11], False)


def test_a_store_keeps_its_level():
    """By hour 11 the store has had 6 + 40 and given 44, so the next lot's last unit is due in 42 / 4 h."""
    handover = stop(press({"stock": 6}, recovery_cycles=2), runs("A 40", "B 40", "A2 40", "B2 40"), 11)

    assert handover.instance.jobs.due[[0, 2]].tolist() == pytest.approx([10.5, 20.5])


def test_units_that_reached_the_store_in_time_are_not_late_for_a_later_stop():
    """By hour 3 the store has had 6 + 30 and given 12, which outlasts a stop of an hour."""
    problem = one_cycle({"stock": 6, **LATE})
    handover = stop(problem, runs("A 40", "B 40"), 3)
    after = evaluate_lineup(handover.instance, handover.carried_on)

    assert (after.stores[0].runs_out, after.stores[0].short_units, after.jobs.late[0]) == (None, 0, False)
    assert (handover.loss_incurred, after.costs.backorder) == (0, 0)


@pytest.mark.parametrize(("at", "incurred", "still_offered"), [(2, 0, [True]), (2.5, 50, [])])
def test_an_extra_shift_before_the_stop_stays_worked_and_paid(at, incurred, still_offered):
    line = Line(name="press", overtime=(Shift(line="press", at=2, length=1, cost=50),))
    handover = stop(
        book(order("O1", "A"), lines=(line,)), runs("O1 40", overtime=[WorkedShift("press", 2)]), at
    )

    assert (handover.loss_incurred, handover.carried_on.worked.tolist()) == (incurred, still_offered)
    assert handover.instance.jobs.made.tolist() == [20 if at == 2 else 35]


def test_changes_count_from_the_plan_in_force():
    problem = book(order("O1", "A"), order("O2", "B"), order("O3", "A"), change_cost=7)
    handover = stop(problem, runs("O1 40", "O3 40", "O2 40"), 1)

    assert handover.loss_incurred == 14
    assert score(handover.instance, handover.carried_on).loss == 0
    assert score(handover.instance, listed_lineup(handover.instance)).loss == 14


def test_a_stop_elsewhere_lets_a_closed_line_keep_the_plan_in_force():
    orders = order("O1", "A"), order("O2", "B"), order("O3", "C")
    problem = book(*orders, allow=LEVERS, downtime=1)
    problem = replace(problem, products=(*problem.products, gear("C")))

    handover = stop(problem, runs("O2 40", "O1 40", "O3 40 C"), 2, line=1)

    assert handover.instance.lines.is_open.tolist() == [False, True]
    assert not levers_overstepped(handover.instance, handover.carried_on)
    assert levers_overstepped(handover.instance, listed_lineup(handover.instance)) == ("reorder",)


def test_what_a_moved_run_has_made_has_cost_its_extra():
    spare = (OtherLine(line="spare", extra_cost=0.5),)
    handover = stop(book(order("O1", "A"), a={"also_on": spare}), runs("O1 40 spare"), 3)

    assert handover.loss_incurred == pytest.approx(15)


def test_after_the_last_order_there_is_nothing_to_plan():
    handover = stop(book(order("O1", "A")), runs("O1 30"), 50)

    assert (len(handover.instance.jobs), handover.loss_incurred) == (0, 60)
    assert evaluate_lineup(handover.instance, handover.carried_on).loss == 0


def test_within_the_same_window_the_budget_and_the_fill_rates_are_what_is_left():
    """A's first lot cost 4 * 30, and leaves 30 of the 60 that were promised."""
    problem = press({"min_fill_rate": 0.75}, recovery_cycles=2, budget=1000)
    left = stop(problem, runs("A 30", "B 40", "A2 40", "B2 40"), 5, same_window=True).instance

    assert (len(left.jobs), left.problem.budget, left.problem.products[0].min_fill_rate) == (3, 880, 0.75)


def test_within_the_same_window_a_line_keeps_the_space_of_its_ended_runs():
    problem = press({"unit_space": 2}, {"unit_space": 1}, recovery_cycles=2, space=100)
    plan = runs("A 30", "B 40", "A2 20", "B2 40")

    left, anew = (stop(problem, plan, 5, same_window=same) for same in (True, False))

    assert (left.instance.lines.reserved.tolist(), anew.instance.lines.reserved.tolist()) == ([60], [0])
    slack = {each.name: each.slack for each in score(left.instance, left.carried_on).constraints}
    assert slack["space"] == 40


def test_a_line_that_is_still_down_has_not_ended_a_run_of_nothing():
    """The repair was expected at hour 4, when A would have been passed over."""
    left = stop(one_cycle(downtime=4), runs("A 0", "B 40"), 4, same_window=True)

    assert left.earlier_job.tolist() == [0, 1]


def test_a_skipped_job_with_a_large_store_does_not_hold_the_window_back_for_ever():
    handover = stop(one_cycle({"stock": 1000}), runs("B 40"), 31)

    assert (handover.instance.lines.next_start.tolist(), handover.loss_incurred) == ([9], 240)


@pytest.mark.parametrize("seed", range(10))
def test_without_levers_every_state_is_one_of_lots_in_the_listed_order(seed):
    instance = first_instance(replace(random_plant(seed, (3, 1), whole=seed % 2 == 0), stops=()))
    ideal = evaluate_lineup(instance, listed_lineup(instance))
    edges = np.concatenate([ideal.runs.setup_start, ideal.runs.start, ideal.runs.end])

    for at in np.random.default_rng(seed).choice(edges[edges > 0], 8) * [1, 1, 1, 1, 1, 1.01, 7.3, 1e4]:
        handover = hand_over(instance, listed_lineup(instance), at, np.zeros(2))
        assert handover.instance.as_listed
        assert handover.loss_incurred + score(handover.instance, handover.carried_on).loss == pytest.approx(
            0, abs=1e-3
        )
