"""What a shop's plan tells people to do, and what it warns of."""

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.actions.layout import Layout
from recovery_cli.planning.actions.ties import holds
from tests.small_shops import DAYS, SHAFT, by_hand, judged, shop

TWO = "{name: A, product: shaft, quantity: 20, due: 5}, {name: B, product: shaft, quantity: 10, due: 9}"
WITH_SPARE = SHAFT.replace("line: mill,", "line: mill, also_on: [spare],")


def told(result):
    return [(action.kind, action.line, action.text) for action in result.actions]


@pytest.mark.parametrize(
    ("lines", "actions"),
    [
        ({"lathe": "A.turn B.turn", "mill": "A.mill B.mill"}, []),
        (
            {"lathe": "A.turn B.turn", "mill": "B.mill A.mill"},
            [("reorder", "mill", "Run B (mill) before A (mill) on mill")],
        ),
        ({"lathe": "A.turn", "mill": "A.mill"}, [("skip", "lathe", "Skip B")]),
        (
            {"lathe": "A.turn:15 B.turn", "mill": "A.mill:15 B.mill"},
            [("cut", "lathe", "Cut A from 20 to 15")],
        ),
        (
            {"lathe": "A.turn B.turn", "mill": "A.mill", "spare": "B.mill"},
            [("move", "mill", "Move B (mill) from mill to spare, to run first")],
        ),
        (
            {"lathe": "A.turn:5 A.turn:15 B.turn", "mill": "A.mill B.mill"},
            [("split", "lathe", "Split A (turn): make 5 first, and the other 15 straight after")],
        ),
        (
            {"lathe": "A.turn:5 A.turn:15 B.turn", "mill": "A.mill:5 A.mill:15 B.mill"},
            [
                ("split", "lathe", "Split A (turn): make 5 first, and the other 15 straight after"),
                (
                    "split",
                    "mill",
                    "Split A (mill): make 5 first, and the other 15 next, from Monday 1 Mar 08:00",
                ),
            ],
        ),
        (
            {"lathe": "A.turn B.turn", "mill": "B.mill", "spare": "A.mill:5 A.mill:15"},
            [("split", "mill", "Split A (mill): make 5 first on spare, and the other 15 straight after")],
        ),
        (
            {"lathe": "A.turn B.turn@10", "mill": "A.mill B.mill"},
            [("hold", "lathe", "Hold B (turn): do not start making it before Tuesday 2 Mar 08:00")],
        ),
    ],
)
def test_an_action_names_order_and_step_but_a_cut_or_skip_only_the_order(lines, actions):
    assert told(judged(shop(DAYS, products=WITH_SPARE, orders=TWO), **lines)) == actions


@pytest.mark.parametrize(
    ("key", "what"),
    [("tool: jig", "the tool jig"), ("crew: 1", "its hands"), ("uses: {resin: 1}", "its resin")],
)
def test_a_plan_that_changes_only_who_goes_first_between_lines_says_so(key, what):
    problem = shop(
        products=", ".join(
            f"{{name: {line}, line: {line}, production_rate: 10, {key}}}" for line in ("one", "two")
        ),
        orders="{name: A, product: one, quantity: 10}, {name: B, product: two, quantity: 10}",
        crews="{name: hands, people: 1}",
        materials="{name: resin, stock: 10, deliveries: [{at: 5, quantity: 10}]}",
    )

    assert told(judged(problem, one="A#1", two="B#2")) == []
    assert told(judged(problem, one="A#2", two="B#1")) == [
        ("priority", "two", f"Give B {what} before A on one")
    ]


def test_a_line_that_is_planned_anew_gets_one_action_of_each_kind():
    orders = ", ".join(f"{{name: O{n}, product: shaft, quantity: 10, due: {n}}}" for n in range(8))
    shuffled = " ".join(f"O{n}.turn" for n in (1, 0, 3, 2, 5, 4, 7, 6))
    moved = " ".join(f"O{n}.mill" for n in range(8))

    assert [
        text
        for *_, text in told(judged(shop(products=WITH_SPARE, orders=orders), lathe=shuffled, spare=moved))
    ] == [
        "Run lathe in the schedule's new order, starting with O1 (turn), then O0 (turn), then O3 (turn)",
        "Move runs of O0, O1, O2, O3 and 4 more to other lines, as the schedule shows",
    ]


def soap(bottles, downtime):
    return shop(
        DAYS,
        products="{name: soap, steps: [{name: mix, line: mixer, time: 1, max_wait: 3},"
        " {name: fill, line: filler, production_rate: 10, uses: {bottle: 1}}]}",
        orders="{name: A, product: soap, quantity: 20, due: 9,"
        " done: {mix: {quantity: 20, at: 2027-03-01 05:00}}}",
        materials=f"{{name: bottle, stock: {bottles}}}",
        disruptions=f"{{line: filler, downtime: {downtime}}}",
    )


def test_a_batch_that_is_written_off_and_made_again():
    result = judged(soap(20, 4), mixer="A.mix", filler="A.fill")

    assert {text for *_, text in told(result)} == {
        "Write off 20 of A that have been through mix",
        "Make 20 of A (mix) again, first on mixer",
    }
    assert result.warnings == ("units that were begun are written off: 20 of A after mix",)


def test_a_shortage_is_warned_of_with_who_goes_without():
    warnings = judged(soap(12, 1), filler="A.fill:12").warnings

    assert "the orders need 8 more of bottle than will ever come, so A is cut or left out" in warnings


def test_a_split_that_only_ships_units_sooner_says_so():
    problem = shop(
        products="{name: pin, line: one, production_rate: 10, uses: {bar: 1}}",
        orders="{name: A, product: pin, quantity: 20, due: 1}",
        materials="{name: bar, stock: 10, deliveries: [{at: 5, quantity: 10}]}",
    )
    (action,) = judged(problem, one="A:10 A:10").actions

    assert action.text.endswith("the other 10 next, from 5 h after the stop, only so that 10 ship sooner")


def test_a_split_of_the_last_of_several_steps_may_be_only_to_ship_sooner():
    problem = shop(products=SHAFT, orders="{name: A, product: shaft, quantity: 20, due: 3}")

    (action,) = judged(problem, lathe="A.turn", mill="A.mill:10 A.mill:10").actions

    assert action.text.endswith("the other 10 straight after, only so that 10 ship sooner")


@pytest.mark.parametrize(("hold", "is_anyway"), [("", False), ("@3", False), ("@4", True), ("@5", False)])
def test_a_hold_is_the_stops_doing_unless_the_plan_with_no_stop_has_the_same(hold, is_anyway):
    problem = shop(products=SHAFT, orders="{name: A, product: shaft, quantity: 20, due: 9}")
    instance = first_instance(problem)
    old, new, unstopped = (
        Layout(instance, lineup_of(instance, by_hand(problem, lathe=f"A.turn{each}", mill="A.mill")))
        for each in ("", "@4", hold)
    )

    assert [action.even_without_stop for _, action in holds(old, new, unstopped)] == [is_anyway]
