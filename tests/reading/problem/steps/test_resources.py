from datetime import datetime

import pytest

from recovery_cli.core.clock import Moment
from recovery_cli.core.resources import Absence, Delivery, LateDelivery, MissedTruck
from recovery_cli.model.building.first_stop import first_instance
from tests.reading import samples
from tests.reading.problem.steps.plants import fault, plant, warning

FILL = "products.soap.steps.fill"
HOUR = 3600


def test_crews_materials_and_trucks_are_laid_on_the_calendar():
    problem = plant("trucks.north.leaves=Tue 14:00, Sat 9 am; 2027-03-03 23:00; 5 h")
    (late,) = problem.crews[0].exceptions
    assert [(hours.weekday, hours.start) for hours in late.weekly] == [(day, 14 * HOUR) for day in range(5)]
    tuesday = Moment(18, datetime(2027, 3, 2, 8))
    assert problem.materials[0].deliveries == (Delivery(at=tuesday, quantity=5000, name="PO-7"),)
    assert problem.trucks[0].weekly == ((24 + 14) * HOUR, (5 * 24 + 9) * HOUR)
    assert problem.trucks[0].dated == (Moment(5), Moment(48, datetime(2027, 3, 3, 23)))


def test_a_material_has_a_unit_of_its_own():
    problem = plant(
        "materials.bottle.stock=2 t", f"{FILL}.uses={{bottle: 250 g}}", "deliveries.PO-7.quantity=500 kg"
    )
    assert problem.products[0].steps[2].uses == (("bottle", pytest.approx(0.00025)),)
    assert problem.materials[0].deliveries[0].quantity == pytest.approx(0.5)


def test_each_disruption_may_come_first_or_later():
    rest = """disruptions:
    - {delivery: PO-7, quantity: 4500}
    - {crew: operators, people: 0, downtime: 8 h, at: 4 h}
    - {truck: north, until: 2027-03-02 23:00, leaves: true}"""
    assert plant(rest=rest).resource_stops == (
        LateDelivery(delivery="PO-7", quantity=4500),
        Absence(crew="operators", people=0, until=Moment(12), at=4),
        MissedTruck(truck="north", until=Moment(32, datetime(2027, 3, 2, 23)), leaves=True),
    )


def test_set_tells_what_is_disrupted_by_its_name():
    names = ("PO-7", "operators", "north", "mixers")
    problem = plant(*(f"disruptions.{name}.downtime=30" for name in names), "disruptions.operators.people=1")
    assert [type(stop) for stop in problem.resource_stops] == [LateDelivery, Absence, MissedTruck]
    assert [stop.line for stop in problem.stops] == ["mixer 1", "mixer 2"]


def test_where_stops_cover_one_line_the_longest_counts():
    rest = """disruptions:
    - {line: all, downtime: 2}
    - {line: mixer 1, downtime: 9}
    - {line: mixers, downtime: 4}
    - {line: all, at: 20, downtime: 1}
    - {line: filler, at: 20, downtime: 3}"""
    problem = plant(rest=rest)
    assert {stop.line: stop.downtime for stop in problem.stops} == {"mixer 1": 9, "mixer 2": 4, "filler": 2}
    assert {stop.line: stop.downtime for stop in problem.later_stops} == {
        "mixer 1": 1,
        "mixer 2": 1,
        "filler": 3,
    }
    assert problem.warnings == ()


def test_a_power_cut_stops_a_rotation_and_its_spares():
    rest = (
        samples.entry(name="worm")
        + "allow: all\ndisruptions: [{line: all, downtime: 2}, {product: worm, downtime: 1, produced: 5}]"
    )
    problem = samples.problem(rest, also_on="spare")
    assert {stop.product: stop.produced for stop in problem.stops if stop.product} == {"gear": 0, "worm": 5}
    assert first_instance(problem).lines.downtime.tolist() == [2, 2, 2]


TWO_CREWS = (
    "crews=[{name: operators, people: 2, except: [{when: Mon, people: 0}]}, "
    "{name: setters, people: 0, except: [{when: Mon, people: 1}]}]"
)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([f"{FILL}.crew={{operator: 1}}"], 'unknown crew "operator"; did you mean "operators"?'),
        ([f"{FILL}.uses={{botle: 1}}"], 'unknown material "botle"; did you mean "bottle"?'),
        ([f"{FILL}.uses={{bottle: }}"], '"bottle" has no amount'),
        ([f"{FILL}.crew=-1"], "must not be negative"),
        (
            [f"{FILL}.crew=3.5"],
            'steps[fill].crew: needs 3.5 of "operators", but that crew never has more than 3',
        ),
        (["lines.filler.setup_crew=4"], "lines[filler].setup_crew: needs 4"),
        (["lines.mixer 2.crew=4"], "lines[mixer 2].crew: needs 4"),
        ([f"{FILL}.crew=3", "lines.filler.shifts=[14:00-22:00]"], 'never at work while "filler" is open'),
        ([TWO_CREWS, "lines.filler.crew=none"], 'must say which crew: "operators" or "setters"'),
        (
            [TWO_CREWS, "lines.filler.crew=none", f"{FILL}.crew={{operators: 1, setters: 1}}"],
            "never at work at the same time",
        ),
        (["orders.A.truck=nord"], 'unknown truck "nord"; did you mean "north"?'),
        (["trucks.north.leaves=14:00"], "needs both a day and a time"),
        (["trucks.north.leaves=2027-03-05"], "needs both a day and a time"),
        (["trucks.north.leaves=2027-02-05 10:00"], "has no departure after the stop"),
        (["trucks.north.capacity=0.5"], "less than the unit_space of one unit"),
        (["materials.bottle.stock=2 kg", f"{FILL}.uses=bottle: 1 l"], "use one unit"),
        (["crews.operator.people=2"], 'unknown crew "operator"'),
        (["disruptions=[{delivery: PO-8, downtime: 30}]"], 'unknown delivery "PO-8"; expected PO-7'),
        (["disruptions=[{delivery: bottle, downtime: 30}]"], "give the delivery a name"),
        (["disruptions=[{delivery: PO-7}]"], "give downtime or until"),
        (["disruptions=[{delivery: PO-7, at: 19, downtime: 1}]"], 'is after "PO-7" has come'),
        (["disruptions=[{delivery: PO-7, downtime: 30}, {delivery: PO-7, quantity: 4999}]"], "twice at once"),
        (["disruptions=[{crew: operators, downtime: 3}]"], "say how many are at work"),
        (["disruptions=[{crew: operators, people: 1, line: filler, downtime: 3}]"], "does not go with crew"),
        (["disruptions=[{line: filler, people: 1, downtime: 3}]"], "only to the disruption of a crew"),
        (
            ["disruptions=[{truck: north, at: 1, downtime: {likely: 30, high: 40}}]"],
            "only a first stop may be a range",
        ),
        (["disruptions.mixerz.downtime=1"], 'unknown line "mixerz"; did you mean "mixers"?'),
    ],
)
def test_a_fault_is_told_once_with_its_place(overrides, message):
    assert message in fault(*overrides)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        # 4,000 good units start 5,000.
        (
            ["disruptions.PO-7.quantity=3000"],
            "is short by 1,100: stock and deliveries come to 3,900, and A needs 5,000",
        ),
        (["deliveries.PO-7.quantity=0", "orders.A.produced=3200"], "is short by 100"),
        (["deliveries.PO-7.at=2027-02-26 08:00"], "counts as in store"),
        (["disruptions.PO-7.downtime=2"], "sooner than agreed"),
        (["disruptions.operators.downtime=2", "disruptions.operators.people=3"], "not those who are away"),
        (["disruptions.north.until=2027-03-02 14:00"], "has no departure in that time"),
        (["trucks.north.leaves=2027-03-05 10:00", "trucks.north.capacity=3000"], "has room for 3,000 left"),
        (["orders.A.truck="], "no order has it as its truck"),
    ],
)
def test_a_shortage_or_an_idle_key_gets_a_warning(overrides, message):
    assert message in warning(*overrides)
