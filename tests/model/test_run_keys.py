"""Each key of levers, orders and stock, on a plant small enough to work out by hand.

On the press, A runs from hour 0 to 4 and B from 4 to 8 of a cycle of 10. A lot is 40 units, and each earns 6.
"""

from dataclasses import replace

import pytest

from recovery_cli.core.plan import Plan, Run, WorkedShift
from recovery_cli.core.problem import Changeover, Closure, Depreciation, Line, Shift
from recovery_cli.core.routing import OtherLine
from recovery_cli.planning.planner import score
from tests.small_plants import LATE, book, one_cycle, order, runs

SPARE = (OtherLine(line="spare"),)


def broken(evaluation):
    return {constraint.name: constraint.slack for constraint in evaluation.broken}


def with_line(problem, **keys):
    return replace(problem, lines=(replace(problem.lines[0], **keys),))


def test_a_skipped_job_saves_its_setup_and_an_empty_run_does_not():
    problem = one_cycle(b={"setup_cost": 30, "setup_time": 1})

    assert score(problem, runs("A 40")).loss == pytest.approx(240 - 30)
    assert score(problem, runs("A 40", "B 0")).loss == pytest.approx(240)


def test_a_reordered_job_waits_for_its_release():
    """B may not start before hour 4, so A ends at 12: eight hours late, and two past the next cycle."""
    found = score(one_cycle(a=LATE), runs("B 40", "A 40"))

    assert found.costs.backorder == pytest.approx(40 * 8)
    assert broken(found) == pytest.approx({"schedule:press": -2})


def test_each_part_of_a_split_job_ships_as_it_ends():
    """Ten units end at hour 4, on time, and the other ten at hour 9."""
    found = score(one_cycle(a=LATE, downtime=3), runs("A 10", "B 40", "A 10"))

    assert (found.costs.backorder, found.lost_units.tolist()) == (pytest.approx(10 * 5), [20, 0])


def test_a_moved_run_has_the_other_lines_rate_setup_and_extra_cost():
    spare = OtherLine(line="spare", production_rate=5, setup_time=1, setup_cost=7, extra_cost=0.5)
    found = score(one_cycle(a=LATE | {"also_on": (spare,)}, downtime=4), runs("B 40", "A 40 spare"))

    assert found.runs.end.tolist() == [8, 9]
    assert found.loss == pytest.approx(7 + 0.5 * 40 + 40 * 5)


def test_a_moved_run_must_end_within_its_home_lines_window():
    slow = (OtherLine(line="spare", production_rate=2),)

    assert broken(score(one_cycle(a={"also_on": slow}), runs("B 40", "A 40 spare"))) == {
        "schedule:press": -10
    }


@pytest.mark.parametrize(("at", "ends"), [(5, [5, 8]), (2, [7, 11])], ids=["on offer", "before the repair"])
def test_an_extra_shift_adds_its_length_at_one_instant_and_is_always_paid(at, ends):
    problem = with_line(one_cycle(downtime=3), overtime=(Shift(line="press", at=at, length=3, cost=50),))
    found = score(problem, runs("A 40", "B 40", overtime=[WorkedShift("press", at)]))

    assert (found.runs.end.tolist(), found.loss) == (ends, 50)
    assert len(found.shifts_on_offer) == (at == 5)


def test_a_closure_interrupts_a_run():
    problem = with_line(one_cycle(a=LATE, b=LATE), closed=(Closure(at=1, length=2),))

    assert score(problem, runs("A 40", "B 40")).costs.backorder == pytest.approx(2 * 40 * 2)


def test_a_changeover_for_the_line_beats_a_general_one_and_the_products_own_fills_its_gaps():
    pair = {"from_product": "A", "to_product": "B"}
    changeovers = Changeover(**pair, time=5, cost=99), Changeover(**pair, time=1, line="press")
    problem = book(order("O1", "A"), order("O2", "B"), b={"setup_cost": 20}, changeovers=changeovers)
    found = score(problem, runs("O1 40", "O2 40"))

    assert (found.runs.start.tolist(), found.costs.setup) == ([0, 5], 20)


def test_the_setup_after_the_window_is_charged_beyond_its_listed_cost():
    """Without B the press stays set up for A, and saves both setups of the cycle."""
    found = score(one_cycle(a={"setup_cost": 11}, b={"setup_cost": 30}), runs("A 40"))

    assert (found.ideal_costs.setup, found.costs.setup) == (41, 0)


def test_depreciation_goes_with_each_setup():
    """A setup of 4 wears 10 / sqrt(4). Splitting A adds one, and leaves the press set up for A."""
    costs = {"setup_cost": 4}
    problem = one_cycle(costs, costs, depreciation=Depreciation(a=10, b=0.5, c=1))

    assert score(problem, runs("A 20", "B 20", "A 20", "B 20")).costs.depreciation == pytest.approx(4 * 5)
    assert score(problem, runs("A 20", "B 40", "A 20")).costs.depreciation == pytest.approx(2 * 5)


def test_a_change_is_a_run_that_follows_another_job_than_listed():
    problem = book(order("O1", "A"), order("O2", "B"), order("O3", "A"), change_cost=7)

    assert score(problem, runs("O1 40", "O3 40")).costs.changes == 7
    assert score(problem, runs("O2 40", "O3 40", "O1 40")).costs.changes == 14


@pytest.mark.parametrize(("at_once", "late_units"), [(False, 40), (True, 10)])
def test_made_units_wait_for_their_lot_unless_they_ship_at_once(at_once, late_units):
    """The lot was due at hour 1, and ends at 3."""
    problem = one_cycle(a=LATE, downtime=2, produced=30, ship_made_units=at_once)

    assert score(problem, runs("A 10", "B 40")).costs.backorder == pytest.approx(2 * late_units)


@pytest.mark.parametrize(
    ("stock", "made", "backorder", "runs_out", "short_units"),
    [
        pytest.param(12, 40, 0, None, 0, id="lasts the stop"),
        # Unit n is due at n/4 and comes at 3 + n/10, so the first 20 are late, by up to 3 hours.
        pytest.param(0, 40, 20 * 1.5, 0, 20, id="empty"),
        # Due an hour later: 13 1/3 are late, by up to 2 hours.
        pytest.param(4, 40, 40 / 3, 1, 40 / 3, id="an hour's worth"),
        # The ten that are lost are those that would have been latest.
        pytest.param(4, 30, 0, 1, 10, id="a cut"),
    ],
)
def test_a_store_is_drawn_at_its_demand_and_refilled_as_units_are_made(
    stock, made, backorder, runs_out, short_units
):
    found = score(one_cycle(a=LATE | {"stock": stock}, downtime=3), runs(f"A {made}", "B 20"))

    assert found.costs.backorder == pytest.approx(backorder)
    assert (found.stores[0].runs_out, found.stores[0].short_units) == pytest.approx((runs_out, short_units))


def test_made_units_count_towards_the_least_lot_and_an_empty_run_is_exempt():
    problem = one_cycle({"min_lot": 25}, {"min_lot": 25}, produced=20)

    assert broken(score(problem, runs("A 5", "B 0"))) == {}
    assert broken(score(problem, runs("A 4", "B 20"))) == {"min_lot:A": -1, "min_lot:B": -5}


def test_a_lot_is_rounded_to_pallets_and_every_run_ends_on_one():
    problem = one_cycle({"lot_multiple": 15}, produced=10)

    assert score(problem, runs("A 20")).ideal_lots.tolist() == [45, 40]
    assert broken(score(problem, runs("A 20"))) == {}
    assert broken(score(problem, runs("A 18"))) == {"lot_multiple:A": -2}


def test_one_tool_is_held_from_the_setup_to_the_end_of_a_run():
    spare = (OtherLine(line="spare", setup_time=1),)
    plan = runs("A 30", "B 40", "A 10 spare")

    assert broken(score(one_cycle({"also_on": spare, "one_tool": True}), plan)) == {"tool:A": -2}
    assert broken(score(one_cycle({"also_on": spare, "one_tool": True}, downtime=2), plan)) == {}


@pytest.mark.parametrize(("release", "tool_waits"), [(0, 0), (2, 1)])
def test_a_run_waits_for_its_tool_in_extra_shifts_with_one_start(release, tool_waits):
    """The press makes O1 in the first hour of its shift. The spare makes O2 before its own, or in it."""
    shifts = [
        Line(name=name, overtime=(Shift(line=name, at=2, length=4, cost=0),)) for name in ("press", "spare")
    ]
    orders = order("O1", "A", 10), order("O2", "A", 20, release=release)
    problem = book(*orders, a={"also_on": SPARE, "one_tool": True}, downtime=2, lines=tuple(shifts))
    worked = [WorkedShift("press", 2), WorkedShift("spare", 2)]
    found = score(problem, runs("O1 10", "O2 20 spare", overtime=worked))

    assert broken(found) == {}
    assert [run.waits_for for run in found.shop.runs].count(("tool", "A")) == tool_waits
    assert found.runs.in_shifts[:, 2] == pytest.approx([1, 3 if tool_waits else float("nan")], nan_ok=True)


def test_space_is_each_lines_largest_run_with_its_made_units():
    problem = one_cycle({"unit_space": 2, "also_on": SPARE}, {"unit_space": 1}, produced=10, space=70)

    assert broken(score(problem, runs("A 15", "B 40", "A 15 spare"))) == {"space": 70 - 2 * 25 - 2 * 15}


def test_an_order_has_its_own_money_and_without_a_date_is_due_as_listed():
    first = order("O1", "A", price=20, lost_sale_cost=3, backorder_cost=2)
    found = score(book(first, order("O2", "B"), b=LATE, downtime=3), runs("O1 30", "O2 40"))

    assert found.jobs.due.tolist() == [4, 8]
    assert found.jobs.loss.tolist() == pytest.approx([10 * (16 + 3) + 2 * 30 * 2, 40 * 2])


@pytest.mark.parametrize(
    ("keys", "plan", "breach"),
    [
        ({"partial": False}, ["O1 39"], {"partial:O1"}),
        ({"partial": False}, ["O1 20", "O2 40", "O1 20"], {"partial:O1"}),
        ({"partial": False}, ["O2 40"], set()),
        ({"partial": False, "produced": 1}, ["O2 40"], {"partial:O1"}),
        ({"min_fill_rate": 0.5}, ["O1 19"], {"fill_rate:O1"}),
        ({"min_fill_rate": 0.5, "produced": 1}, ["O1 19"], set()),
    ],
)
def test_an_orders_own_rules(keys, plan, breach):
    assert set(broken(score(book(order("O1", "A", **keys), order("O2", "B")), runs(*plan)))) == breach


@pytest.mark.parametrize(
    ("set_up_for", "produced", "start"), [(None, 0, 2), ("A", 0, 0), ("B", 0, 2), ("B", 5, 0)]
)
def test_a_line_with_orders_is_set_up_for_its_begun_order_or_as_the_file_says(set_up_for, produced, start):
    lines = (Line(name="press", set_up_for=set_up_for),)
    problem = book(order("O1", "A", produced=produced), a={"setup_time": 2}, lines=lines)

    assert score(problem, runs("O1 10")).runs.start.tolist() == [start]


def test_rework_mends_defects_on_the_line():
    """Of 50 started, 20 are defective. Half of those are mended, at 10 an hour, so 40 good take 6 hours."""
    rework = {"reliability": 0.6, "rework_share": 0.5, "rework_rate": 10, "rework_cost": 3}
    problem = book(order("O1", "A"), a=rework | {"rejection_cost": 2, "inspection_cost": 1}, budget=150)
    found = score(problem, runs("O1 40"))

    assert (found.runs.units_to_start[0], found.runs.end[0]) == pytest.approx((50, 6))
    costs = found.costs
    assert (costs.production, costs.inspection, costs.rejection, costs.rework) == pytest.approx(
        (200, 50, 20, 30)
    )
    assert broken(found) == pytest.approx({"budget": -50})


def test_a_line_that_drops_its_late_lot_is_never_behind_and_one_that_overruns_does_not_recover():
    problem = one_cycle(downtime=3)
    (on_time,), (late,) = (score(problem, plan).lines for plan in (runs("B 40"), runs("A 40", "B 40")))

    assert (on_time.back_on_schedule, on_time.recovers) == (None, True)
    assert (late.back_on_schedule, late.recovers) == (None, False)


def test_a_plan_with_no_run_at_all_loses_every_margin():
    assert score(one_cycle(), Plan.of_runs(list[Run]())).loss == pytest.approx(2 * 240)
