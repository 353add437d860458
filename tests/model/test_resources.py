"""Tools, crews, materials, trucks and waits, on shops small enough to work out by hand."""

from pathlib import Path

import pytest

from recovery_cli import WorkedShift, load
from recovery_cli.planning.planner import plan, score
from tests.small_shops import DAYS, as_listed, broken, by_hand, shop, timetable

FAULTS = Path(__file__).parents[1] / "faults"
BOTH = "{name: A, product: a, quantity: 20, due: 9}, {name: B, product: b, quantity: 20, due: 9}"


def side_by_side(a, b):
    return (
        f"{{name: a, line: one, production_rate: 10, {a}}}, {{name: b, line: two, production_rate: 10, {b}}}"
    )


def test_a_second_order_waits_for_the_one_mould_and_is_not_dropped():
    result = plan(load(FAULTS / "one-tool-drops.yaml"), explain=False)

    assert (result.profit, result.evaluation.runs.end.max()) == pytest.approx((5600, 22))


def test_a_mould_that_comes_back_is_set_up_again():
    found = as_listed(load(FAULTS / "one-tool-no-setup.yaml"))

    assert timetable(found) == {"press 1": "A-101 2-12, A-103 26-36", "press 2": "A-102 14-24"}
    assert (found.costs.setup, found.costs.backorder, found.profit) == pytest.approx((900, 100, 8000))


TWO_CREWS = "{name: hands, people: 2}, {name: setters, people: 1}"


@pytest.mark.parametrize(
    ("a", "b", "second"),
    [
        ("crew: {hands: 1}", "crew: {hands: 1, setters: 1}", "B 0-2"),
        ("crew: {hands: 1, setters: 1}", "crew: {hands: 1, setters: 0.5}", "B 2-4"),
        ("crew: {setters: 0.5}", "crew: {hands: 2, setters: 0.5}", "B 0-2"),
    ],
)
def test_a_run_needs_enough_people_of_every_crew(a, b, second):
    assert (
        timetable(as_listed(shop(products=side_by_side(a, b), orders=BOTH, crews=TWO_CREWS)))["two"] == second
    )


def test_a_setter_is_free_again_once_the_setup_is_done():
    keys = "setup_time: 1, crew: {hands: 1}, setup_crew: {setters: 1}"
    found = as_listed(shop(products=side_by_side(keys, keys), orders=BOTH, crews=TWO_CREWS))

    assert timetable(found) == {"one": "A 1-3", "two": "B 2-4"}
    assert found.shop.runs[1].waits_for == ("crew", "setters")


def test_a_line_is_set_up_while_its_people_are_still_elsewhere():
    keys = "setup_time: 1, crew: {hands: 2}, setup_crew: {setters: 0.5}"
    found = as_listed(shop(products=side_by_side(keys, keys), orders=BOTH, crews=TWO_CREWS))

    assert (timetable(found)["two"], found.runs.setup_start.tolist()) == ("B 3-5", [0, 0])


@pytest.mark.parametrize(("strike", "end"), [("2027-03-01 14:00", 8), ("2027-03-02 06:00", 10)])
def test_an_extra_shift_brings_its_own_people_unless_they_are_on_strike(strike, end):
    problem = shop(
        DAYS,
        products="{name: a, line: one, production_rate: 10, crew: 1}",
        orders="{name: A, product: a, quantity: 20, due: 9}",
        lines="{name: one, overtime: [{when: 2027-03-01 16:00-20:00, cost: 1}]}",
        crews="{name: hands, people: 1, except: [{when: Mon 14:00-22:00, people: 0}]}",
        disruptions=f"{{crew: hands, people: 0, until: {strike}}}",
    )

    assert score(problem, by_hand(problem, [WorkedShift("one", 8)], one="A")).runs.end.tolist() == [end]


def shipped(van, stops="", orders=BOTH):
    """Each order is ready at hour 2."""
    problem = shop(
        DAYS,
        products=side_by_side("wait: 0", "wait: 0"),
        orders=orders.replace("due:", "truck: van, due:"),
        trucks=f"{{name: van, {van}}}",
        disruptions=stops,
    )
    found = as_listed(problem)
    return [(found.jobs.name[each.job], each.quantity, each.at) for each in found.shop.shipments], broken(
        found
    )


DAILY = "leaves: [Mon 10:00, Tue 10:00, Wed 10:00]"


@pytest.mark.parametrize(
    ("stop", "leaves"),
    [
        ("", 4),
        ("{truck: van, until: 2027-03-01 12:00}", 12),
        ("{truck: van, until: 2027-03-02 10:00}", 12),
        ("{truck: van, until: 2027-03-02 10:30}", 20),
        ("{truck: van, until: 2027-03-01 12:00, leaves: true}", 6),
    ],
)
def test_units_go_with_the_first_truck_that_does_come(stop, leaves):
    assert shipped(DAILY, stop) == ([("A", 20, leaves), ("B", 20, leaves)], {})


def test_the_order_due_first_boards_first_and_a_whole_one_waits_for_room():
    sooner = BOTH.replace("b, quantity: 20, due: 9", "b, quantity: 20, due: 8")
    whole = sooner.replace("product: a,", "product: a, partial: false,")

    assert shipped(f"{DAILY}, capacity: 30", orders=sooner)[0] == [("A", 10, 4), ("A", 10, 12), ("B", 20, 4)]
    assert shipped(f"{DAILY}, capacity: 30", orders=whole)[0] == [("A", 20, 12), ("B", 20, 4)]


def test_units_with_no_departure_left_break_the_trucks_constraint():
    assert shipped("leaves: [2027-03-01 10:00], capacity: 30")[1] == {"truck:van": -10}


SOAP = (
    "{name: soap, steps: [{name: mix, line: mixer, time: 2, %s},"
    " {name: fill, line: filler, production_rate: 10, uses: {bottle: 1}}]}"
)


def soap(mix, done, bottles=99, downtime=0, more=""):
    return shop(
        "stopped_at: 2027-03-01 06:00",
        products=SOAP % mix,
        orders=f"{{name: A, product: soap, quantity: 20, due: 99, done: {{mix: {done}}}{more}}}",
        materials=f"{{name: bottle, stock: {bottles}}}",
        disruptions=f"{{line: filler, downtime: {downtime}}}",
    )


def test_a_batch_that_would_spoil_is_written_off_and_made_again():
    problem = soap("max_wait: 4", "{quantity: 20, at: -1 h}", downtime=8)
    again = score(problem, by_hand(problem, mixer="A.mix@2", filler="A.fill"))
    dropped = score(problem, by_hand(problem))

    assert broken(as_listed(problem)) == {"max_wait:A": -5}
    assert broken(score(problem, by_hand(problem, mixer="A.mix", filler="A.fill"))) == {"max_wait:A": -2}
    assert (broken(again), again.shop.written_off, again.loss) == ({}, ((0, "mix", 20),), 4 * 20)
    assert (broken(dropped), dropped.profit) == ({}, -4 * 20)


def test_units_that_keep_must_be_finished():
    problem = soap("wait: 0", 20, downtime=8)

    assert broken(score(problem, by_hand(problem, filler="A.fill:15"))) == {"flow:A": -5}


def test_done_units_with_no_time_do_not_excuse_the_wait_of_those_made_after_them():
    problem = soap("max_wait: 4", 5, downtime=8)

    assert broken(score(problem, by_hand(problem, mixer="A.mix:15", filler="A.fill"))) == {"max_wait:A": -2}


def test_a_shortage_frees_an_order_only_as_far_as_it_must_and_writes_off_the_rest():
    problem = soap("wait: 0", 20, bottles=12, more=", partial: false, min_fill_rate: 1")
    found = score(problem, by_hand(problem, filler="A.fill:12"))

    assert broken(as_listed(problem)) == {"material:bottle": -8}
    assert (broken(found), found.shop.written_off, found.shop.going_without) == ({}, ((0, "mix", 8),), (0,))
    assert found.profit == 12 * 10 - 20 * 4


def test_a_shortage_does_not_free_an_order_for_which_enough_is_left():
    problem = shop(
        products=side_by_side("uses: {resin: 1}", "uses: {resin: 1}"),
        orders=BOTH.replace("due:", "min_fill_rate: 1, due:"),
        materials="{name: resin, stock: 30}",
    )

    assert broken(score(problem, by_hand(problem, one="A"))) == {}
    assert broken(score(problem, by_hand(problem))) == {"fill_rate:A": -20, "fill_rate:B": -20}


@pytest.mark.parametrize(
    ("sequence", "breaks", "setups"),
    [("W N D", {}, 3), ("D W N", {"changeover:one": -1}, None), ("D N W", {}, 10)],
)
def test_a_changeover_is_forbidden_by_family_unless_a_more_specific_entry_allows_it(sequence, breaks, setups):
    kinds = {"W": "light", "N": "dark", "D": "dark"}
    problem = shop(
        products=", ".join(f"{{name: {p}, family: {f}, line: one, time: 1}}" for p, f in kinds.items()),
        orders=", ".join(f"{{name: {p}, product: {p}, quantity: 1, due: 9}}" for p in kinds),
        changeovers="{from: '*', to: dark, cost: 1}, {from: dark, to: light, forbidden: true},"
        " {from: N, to: light, cost: 9}, {from: light, to: dark, cost: 2}",
    )
    found = score(problem, by_hand(problem, one=sequence))

    assert broken(found) == breaks
    assert setups is None or found.costs.setup == setups


@pytest.mark.parametrize(("friday", "start"), [("2027-03-19", 10), ("2027-03-26", 11), ("2027-10-29", 9)])
def test_a_wait_passes_in_real_hours_when_the_clocks_change(friday, start):
    """From Friday 08:00, 72 hours end on Monday at 08:00; in spring an hour later, in autumn sooner."""
    problem = shop(
        DAYS.replace("2027-03-01", friday).replace("{days", "{timezone: Europe/Berlin, days"),
        products=SOAP % "wait: 72 h",
        orders="{name: A, product: soap, quantity: 10, due: 99}",
        materials="{name: bottle, stock: 10}",
    )

    assert timetable(as_listed(problem))["filler"] == f"A.fill {start}-{start + 1}"
