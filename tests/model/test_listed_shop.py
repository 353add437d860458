"""The listed plan of a shop, the order in which runs are placed, and the lines that a stop opens."""

import pytest

from recovery_cli import InputError
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.planning.planner import score
from tests.small_shops import SHAFT, as_listed, by_hand, shop, timetable

TWO = "{name: A, product: shaft, quantity: 20, due: 9}, {name: B, product: shaft, quantity: 10, due: 5}"
LATHES = "{name: one, group: lathes}, {name: two, group: lathes}"
PIN = "{name: pin, line: lathes, production_rate: 10}"


def pins(*quantities):
    return ", ".join(
        f"{{name: {name}, product: pin, quantity: {n}, due: 9}}"
        for name, n in zip("ABCD", quantities, strict=False)
    )


def test_of_steps_that_can_begin_together_the_one_due_first_is_dispatched():
    found = as_listed(shop(products=SHAFT, orders=TWO))

    assert timetable(found) == {"lathe": "B.turn 0-1, A.turn 1-3", "mill": "B.mill 1-2, A.mill 3-5"}
    assert [run.priority for run in found.shop.runs] == [1, 3, 2, 4]


def test_the_listed_plan_takes_no_notice_of_the_stop():
    found = as_listed(
        shop(products=PIN, orders=pins(20, 10), lines=LATHES, disruptions="{line: one, downtime: 5}")
    )

    assert timetable(found) == {"one": "A 5-7", "two": "B 0-1"}


def test_a_step_on_a_group_goes_to_the_line_that_is_free_first():
    found = as_listed(shop(products=PIN, orders=pins(30, 10, 10, 20), lines=LATHES))

    assert timetable(found) == {"one": "A 0-3", "two": "B 0-1, C 1-2, D 2-4"}


def test_another_line_of_the_group_costs_no_more_but_counts_as_a_change():
    problem = shop("change_cost: 7", products=PIN, orders=pins(20, 10), lines=LATHES)
    found = score(problem, by_hand(problem, one="A B"))

    assert (found.costs.moving, found.costs.changes) == (0, 7)


@pytest.mark.parametrize("stopped", ["lathes", "all"])
def test_a_stop_on_a_group_takes_each_of_its_lines(stopped):
    problem = shop(
        products=PIN, orders=pins(20, 10), lines=LATHES, disruptions=f"{{line: {stopped}, downtime: 5}}"
    )

    assert timetable(as_listed(problem)) == {"one": "A 5-7", "two": "B 5-6"}


def test_a_planned_start_orders_the_steps_but_holds_none_back():
    own = "steps: [{name: turn, line: lathe, production_rate: 10, planned_start: 40}]"
    found = as_listed(shop(products=SHAFT, orders=TWO.replace("due: 9", f"due: 9, {own}")))

    assert timetable(found) == {"lathe": "A.turn 0-2, B.turn 2-3", "mill": "B.mill 3-4"}


def test_a_step_part_way_through_goes_first_and_needs_no_setup():
    product = SHAFT.replace("shaft,", "shaft, setup_time: 1,")
    found = as_listed(shop(products=product, orders=TWO.replace("due: 9", "due: 9, done: {turn: 10}")))

    assert timetable(found)["lathe"] == "A.turn 0-1, B.turn 1-2"


def test_a_batch_under_way_takes_only_the_time_that_is_left():
    product = "{name: soap, steps: [{name: mix, line: mixer, time: 3, batch: 10}]}"
    order = "{name: A, product: soap, quantity: 20, due: 9, done: {mix: {quantity: 0, time_left: 1}}}"

    assert timetable(as_listed(shop(products=product, orders=order))) == {"mixer": "A.mix 0-4"}


def test_an_order_with_no_due_time_is_due_when_the_listed_plan_ships_it():
    order = "{name: A, product: shaft, quantity: 20}"
    found = as_listed(shop(products=SHAFT, orders=order, disruptions="{line: lathe, downtime: 3}"))

    assert (found.jobs.due.tolist(), found.costs.backorder) == ([4], 3 * 20)

    "{name: a, line: one, production_rate: 10, tool: mould},"


MOULDED = (
    "{name: a, line: one, production_rate: 10, tool: mould},"
    " {name: b, line: two, production_rate: 10, tool: mould}"
)


@pytest.mark.parametrize(
    ("one", "two", "release", "first"),
    [
        ("A", "B", 0, "A"),
        ("A", "B", 0.5, "B"),
        ("A#9", "B", 0.5, "A"),
        ("A", "B#9", 0, "B"),
        ("A#2", "B#1", 0, "B"),
    ],
)
def test_runs_go_by_priority_and_those_without_by_which_can_begin_first_and_then_by_line(
    one, two, release, first
):
    orders = (
        f"{{name: A, product: a, quantity: 10, release: {release}}}, {{name: B, product: b, quantity: 10}}"
    )
    problem = shop(products=MOULDED, orders=orders)
    found = score(problem, by_hand(problem, one=one, two=two))

    assert found.jobs.name[found.runs.job[found.runs.start.argmin()]] == first


def test_positions_hold_against_priorities():
    problem = shop(products=SHAFT, orders=TWO)
    found = score(problem, by_hand(problem, lathe="A.turn#4 B.turn#3", mill="A.mill#2 B.mill#1"))

    assert timetable(found) == {"lathe": "A.turn 0-2, B.turn 2-3", "mill": "A.mill 2-4, B.mill 4-5"}


def test_the_next_step_starts_on_the_first_part_of_a_split():
    problem = shop(products=SHAFT, orders="{name: A, product: shaft, quantity: 20, due: 9}")
    found = score(problem, by_hand(problem, lathe="A.turn:10 A.turn:10", mill="A.mill:10 A.mill:10"))

    assert timetable(found)["mill"] == "A.mill 1-2, A.mill 2-3"


def test_runs_that_wait_for_each_other_are_refused_with_their_circle():
    back = "steps: [{name: face, line: mill, time: 1}, {name: bore, line: lathe, time: 1}]"
    problem = shop(products=SHAFT, orders=TWO.replace("due: 5", back))

    with pytest.raises(InputError, match="runs wait for each other") as refusal:
        score(problem, by_hand(problem, lathe="B.bore A.turn", mill="A.mill B.face"))
    assert all(f'"{step}"' in str(refusal.value) for step in ("bore", "face", "mill", "turn"))


def test_an_assembly_ahead_of_its_part_is_a_circle_but_the_listed_plan_has_none():
    product = "{name: pin, line: lathe, production_rate: 10}"
    problem = shop(products=product, orders=pins(20, 10).replace("name: A,", "name: A, after: [B],"))

    assert timetable(as_listed(problem)) == {"lathe": "B 0-1, A 1-3"}
    with pytest.raises(InputError, match='"A" on "lathe" waits for "B"'):
        score(problem, by_hand(problem, lathe="A B"))


CREW = {"crews": "{name: hands, people: 2}"}
RESIN = {"materials": "{name: resin, stock: 99, deliveries: [{name: PO, at: 1, quantity: 9}]}"}
VAN = {"trucks": "{name: van, leaves: [2027-03-02 10:00]}"}


@pytest.mark.parametrize(
    ("products", "orders", "lists", "stop", "opened"),
    [
        ("wait: 1", "", {}, "line: one, downtime: 1", {"one"}),
        ("tool: mould", "", {}, "line: one, downtime: 1", {"one", "two"}),
        ("crew: 1", "", CREW, "line: one, downtime: 1", {"one", "two"}),
        ("crew: 1", "", CREW, "crew: hands, people: 1, downtime: 1", {"one", "two"}),
        ("uses: {resin: 1}", "", RESIN, "delivery: PO, until: 2027-03-02 10:00", {"one", "two"}),
        ("wait: 1", ", truck: van", VAN, "line: two, downtime: 1", {"one", "two"}),
        ("wait: 1", "", {}, "", {"one", "two", "three"}),
    ],
)
def test_a_stop_opens_the_lines_that_are_tied_to_it(products, orders, lists, stop, opened):
    made = MOULDED.replace("tool: mould", products) + ", {name: c, line: three, production_rate: 10}"
    wanted = ", ".join(f"{{name: O{p}, product: {p}, quantity: 10{orders * (p != 'c')}}}" for p in "abc")
    stops = f"{{{stop}}}" if stop else ""
    lines = first_instance(
        shop("stopped_at: 2027-03-01 06:00", products=made, orders=wanted, disruptions=stops, **lists)
    ).lines

    assert {name for name, is_open in zip(lines.names, lines.is_open, strict=True) if is_open} == opened
