"""Later stops in a shop. Unless a test says otherwise, 40 shafts are turned from hour 0 to 4, milled from
4 to 8 and due at 0, and each costs 1 for every hour that it is late."""

import json
import random
import re
from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import Plan, Run
from recovery_cli.core.problem import Closure, Line
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.reading.problem.loader import load_text
from tests.step_plants import KEYS, random_plan, random_shop, random_shop_text

TURN = {"name": "turn", "line": "lathe", "production_rate": 10}
MILL = {"name": "mill", "line": "mill", "production_rate": 10}
OVEN = {"name": "mill", "line": "mill", "time": 2, "batch": 20}
SHAFTS = {"name": "A", "product": "shaft", "quantity": 40, "due": 0}


def shop(*steps, orders=(SHAFTS,), **top):
    shaft = {
        "name": "shaft",
        "unit_cost": 2,
        "price": 100,
        "backorder_cost": 1,
        "steps": steps or (TURN, MILL),
    }
    document = {"time_unit": "hour", "products": [shaft], "orders": orders, **top}
    return load_text(json.dumps(document), "shop.yaml")


def runs(*texts):
    """Each is a line, a step and a quantity of order A, and perhaps another order."""
    return Plan.of_runs(
        Run(line, position, "", float(quantity), order=(order or ["A"])[0], step=step)
        for position, (line, step, quantity, *order) in enumerate(map(str.split, texts))
    )


def stop(problem, at, plan=None, **down):
    instance = first_instance(problem)
    lineup = listed_lineup(instance) if plan is None else lineup_of(instance, plan)
    return hand_over(instance, lineup, at, np.array([down.get(name, 0.0) for name in instance.lines.names]))


def after(handover, plan=None):
    instance = handover.instance
    return score(instance, handover.carried_on if plan is None else lineup_of(instance, plan))


def total(handover, plan=None):
    return handover.loss_incurred + after(handover, plan).loss


def test_a_part_made_unit_keeps_its_work_and_stays_whole():
    """At 2.25 the lathe is half way through the 23rd shaft. Down for 3 h, it ends at 7 and the mill at 11."""
    handover = stop(shop(), 2.25, lathe=3)

    assert handover.carried_on.quantity.tolist() == [18, 40]
    assert after(handover).evaluation.runs.end.tolist() == pytest.approx([7, 11])
    assert total(handover) == pytest.approx(40 * 11)


def test_the_next_step_can_start_on_what_a_stopped_line_has_made():
    """The 20 turned by hour 2 are milled by 4. The rest are turned from 12 to 14, and milled by 16."""
    handover = stop(shop(), 2, lathe=10)

    assert total(handover, runs("lathe turn 20", "mill mill 20", "mill mill 20")) == pytest.approx(
        20 * 4 + 20 * 16
    )


def test_finished_units_keep_the_time_at_which_they_will_come():
    handover = stop(shop(TURN | {"wait": 5}, MILL), 6, lathe=50)

    assert after(handover).evaluation.runs.start.tolist() == pytest.approx([9])


def test_units_that_are_outside_come_back_as_they_would_have():
    handover = stop(shop(TURN, {"name": "harden", "time": 10}, MILL), 6, lathe=50)

    assert after(handover).evaluation.runs.start.tolist() == pytest.approx([14])


def test_an_outside_step_at_the_start_has_taken_only_what_the_plan_makes():
    """30 were sent at 0 and are milled from 10 to 13. The other 10 leave at 6, and are back at 16."""
    handover = stop(shop({"name": "cast", "time": 10}, MILL), 6, runs("mill mill 30"))
    whole = after(handover, runs("mill mill 30", "mill mill 10"))

    assert after(handover).feasible
    assert whole.evaluation.runs.end.tolist() == pytest.approx([13, 17])


def test_an_open_batch_goes_on_where_it_stopped_and_has_had_its_material():
    """The second batch runs from 6 to 8, and is stopped from 6.5 to 9.5."""
    problem = shop(TURN, OVEN | {"uses": {"salt": 1}}, materials=[{"name": "salt", "stock": 40}])
    handover = stop(problem, 6.5, mill=3)

    assert (handover.carried_on.quantity.tolist(), handover.instance.shop.used) == ([20], (40,))
    assert after(handover).feasible
    assert total(handover) == pytest.approx(40 * 11)


def test_material_that_was_used_is_gone():
    steel = [{"name": "steel", "stock": 50}]
    orders = [SHAFTS, SHAFTS | {"name": "B"}]
    plan = runs("lathe turn 40", "mill mill 40")
    handover = stop(shop(TURN | {"uses": {"steel": 1}}, MILL, orders=orders, materials=steel), 5, plan)

    assert handover.instance.shop.used == (40,)
    assert [each.slack for each in after(handover).constraints] == [10]


@pytest.mark.parametrize(("line", "setup_cost"), [("lathe", 30), ("spare", 0)])
def test_a_tool_stays_where_it_is(line, setup_cost):
    """Both lines were last set up for turning, but the jig is on the spare, which has 5 to go."""
    turn = TURN | {"tool": "jig", "also_on": ["spare"], "setup_cost": 30}
    plan = runs("lathe turn 20", "spare turn 20", "mill mill 40")
    handover = stop(shop(turn, MILL), 3.5, plan)

    assert after(handover, runs(f"{line} turn 5", "mill mill 40")).evaluation.costs.setup == setup_cost


@pytest.mark.parametrize(("at", "is_open"), [(9, True), (12, True), (12.5, False)])
def test_an_order_is_closed_only_once_its_truck_has_left(at, is_open):
    trucks = [{"name": "north", "leaves": ["2027-03-01 12:00", "2027-03-01 20:00"]}]
    problem = shop(orders=[SHAFTS | {"truck": "north"}], trucks=trucks, stopped_at="2027-03-01 00:00")
    handover = stop(problem, at)

    assert len(handover.instance.jobs) == is_open
    assert (handover.loss_incurred, total(handover)) == pytest.approx((0 if is_open else 480, 480))


def test_an_order_that_was_cut_needs_no_further_run_while_it_waits_to_leave():
    handover = stop(shop(TURN, MILL | {"wait": 10}), 7, runs("lathe turn 30", "mill mill 30"), lathe=1)

    assert not levers_overstepped(handover.instance, handover.carried_on)
    assert total(handover) == pytest.approx(10 * 98 + 30 * 16)


@pytest.mark.parametrize(("downtime", "broken"), [(1, []), (1.5, ["max_wait:A"])])
@pytest.mark.parametrize(("at", "line"), [(2, "lathe"), (7, "mill")])
@pytest.mark.parametrize("mill", [MILL, OVEN])
def test_standing_still_counts_against_max_wait_and_making_does_not(mill, at, line, downtime, broken):
    handover = stop(shop(TURN | {"max_wait": 1}, mill), at, **{line: downtime})

    assert [each.name for each in after(handover).broken] == broken


def test_units_that_spoil_in_a_later_stop_are_written_off_and_made_again():
    """The mill is down from 4 to 24, so 40 more are turned from 20 to 24. A second stop comes at 22."""
    handover = stop(shop(TURN | {"max_wait": 1}, MILL), 4, mill=20)
    again = Plan.of_runs(
        [Run("lathe", 1, "", 40, order="A", step="turn", not_before=20), *runs("mill mill 40").runs]
    )
    lineup = lineup_of(handover.instance, again)
    second = hand_over(handover.instance, lineup, 22, np.array([0, 2.0]))

    assert after(handover, again).feasible and after(second).feasible
    assert total(handover, again) == pytest.approx(40 * 2 + 40 * 28)
    assert (second.loss_incurred, after(second).loss) == pytest.approx((40 * 2, 40 * 28))


def test_an_assembly_cannot_be_made_once_its_part_has_lapsed():
    orders = [SHAFTS, SHAFTS | {"name": "B", "after": ["A"], "due": 50}]
    handover = stop(shop(orders=orders), 1, Plan.of_runs([]))
    alone = after(handover, runs("lathe turn 40 B", "mill mill 40 B"))

    assert [each.name for each in alone.broken] == ["after:B"]


def test_a_run_whose_units_another_has_taken_waits_for_the_next():
    """20 are turned already, and the mill takes them. The spare must wait for the lathe, until hour 2."""
    problem = shop(TURN, MILL | {"also_on": ["spare"]}, orders=[SHAFTS | {"done": {"turn": 20}}])
    given = runs("mill mill 20", "spare mill 20", "lathe turn 20").runs
    instance = first_instance(problem)
    lineup = lineup_of(instance, Plan.of_runs(run._replace(priority=run.position) for run in given))

    assert score(instance, lineup).evaluation.runs.start.tolist() == pytest.approx([0, 0, 2])


def hand_over_idly(instance, lineup, at):
    """With a stop of no length."""
    return hand_over(instance, lineup, at, np.maximum(instance.lines.downtime - (at - instance.at), 0))


@pytest.mark.parametrize("seed", range(24))
def test_a_stop_of_no_length_changes_no_time_and_no_money(seed):
    # Both let units go before their run has ended, so a stop does change what they cost.
    problem = random_shop(seed, keys=KEYS - {"ship_made_units", "stock"}, always=["steps"])
    instance, dice = first_instance(problem), random.Random(seed)
    lineup = lineup_of(instance, random_plan(problem, seed))
    first = score(instance, lineup).evaluation
    left, incurred = np.ones(len(lineup), bool), 0.0
    for at in sorted(dice.randint(1, int(2 * first.runs.end.max(initial=0)) + 9) / 2 for _ in range(3)):
        handover = hand_over_idly(instance, lineup, at)
        instance, lineup, incurred = handover.instance, handover.carried_on, incurred + handover.loss_incurred
        now = score(instance, lineup).evaluation
        ends_in_a_shift = np.isclose(first.runs.end, at) & ~np.isnan(first.runs.in_shifts[:, 2])
        left = (first.runs.end > at + 1e-7) | ends_in_a_shift

        assert now.runs.end == pytest.approx(first.runs.end[left])
        assert incurred + now.loss == pytest.approx(first.loss, abs=1e-6)
        assert {each.name for each in now.broken} <= {each.name for each in first.broken}


@pytest.mark.parametrize("seed", range(16))
def test_the_total_is_that_of_the_plan_as_it_was_really_run(seed):
    """That is the same runs in a plant whose line is closed for the stop, if nothing looks ahead to it."""
    keys = KEYS - {"ship_made_units", "stock", "crew", "overtime", "changeovers"}
    text = random_shop_text(seed, keys=keys, always=["steps"])
    problem = load_text(re.sub(r'"(setup_time|holding_cost)": [^,\n]+', r'"\1": 0', text), "shop.yaml")
    instance, dice = first_instance(problem), random.Random(seed)
    lineup = lineup_of(instance, random_plan(problem, seed, wildness=0))
    before = score(instance, lineup)
    lineup.steps.priority[before.timing.placement.order] = np.arange(len(lineup))
    run = dice.randrange(len(lineup))
    line, length = lineup.line[run], dice.uniform(1, 12)
    at = dice.uniform(0, before.timing.end[run])
    downtime = np.maximum(instance.lines.downtime - at, 0)
    downtime[line] = max(downtime[line], length)
    name, lines = instance.lines.names[line], {each.name: each for each in problem.lines}
    own = lines.get(name, Line(name=name))
    lines[name] = replace(own, closed=(*own.closed, Closure(at=at, length=length)))
    as_run = score(replace(instance, problem=replace(problem, lines=tuple(lines.values()))), lineup)

    lost = before.evaluation.ideal_profit - as_run.evaluation.profit
    assert total(hand_over(instance, lineup, at, downtime)) == pytest.approx(lost, abs=1e-6)
