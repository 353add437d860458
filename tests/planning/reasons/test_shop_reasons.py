"""The alternatives, the causes of lost sales and the remedies of a shop, worked out by hand."""

from dataclasses import replace

import pytest

from recovery_cli import plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import evaluate_lineup, score
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.sections.reasons import reasons
from recovery_cli.output.sections.view import BRIEF, View
from recovery_cli.planning.reasons.remedies import Situation, remedies
from recovery_cli.planning.reasons.shortfalls import shortfalls
from recovery_cli.planning.reasons.unaided import unaided_plans
from recovery_cli.solvers.base import Deadline
from tests.small_shops import DAYS, SHAFT, by_hand, shop, timetable

BOTH = "{name: A, product: a, quantity: 40, due: 4}, {name: B, product: b, quantity: 40, due: 4}"
"""Side by side they are on time. One after the other, the second is 4 hours late, which costs 160."""


def side_by_side(key):
    return ", ".join(
        f"{{name: {p}, line: {line}, production_rate: 10, {key}}}" for p, line in (("a", "one"), ("b", "two"))
    )


def scored(problem, **lines):
    instance = first_instance(problem)
    return score(instance, lineup_of(instance, by_hand(problem, **lines)))


RESIN = "{name: resin, stock: 40, deliveries: [{name: PO, at: 0.5, quantity: 40}]}"
HELPS = [
    ("tool: jig", {}, {"A second copy of the tool jig, kept on two,": 160}),
    ("crew: 1", {"crews": "{name: hands, people: 1}"}, {"One more person in the crew hands": 160}),
    (
        "crew: 1",
        {"crews": "{name: hands, people: 2, except: [{when: Mon-Fri 06:00-10:00, people: 1}]}"},
        {"One more person in the crew hands on Mon-Fri 06:00-10:00": 160},
    ),
    (
        "crew: 1",
        {"crews": "{name: hands, people: 2}", "disruptions": "{crew: hands, people: 1, downtime: 3}"},
        {"One more person in the crew hands until Monday 1 Mar 09:00": 120},
    ),
    (
        "uses: {resin: 1}",
        {"materials": RESIN, "disruptions": "{delivery: PO, until: 2027-03-02 08:00}"},
        {"The delivery PO of resin a working day sooner": 8 * 40},
    ),
    ("uses: {resin: 1}", {"materials": RESIN}, {"The delivery PO of resin 30 min sooner": 20}),
    ("wait: 0.001", {"disruptions": "{line: all, downtime: 3}"}, {"1 h less downtime on every line": 80}),
    ("crew: 1", {"crews": "{name: hands, people: 2}"}, {}),
]


@pytest.mark.parametrize(("key", "lists", "savings"), HELPS)
def test_a_remedy_is_more_of_what_runs_wait_for(key, lists, savings):
    before = scored(shop(DAYS, products=side_by_side(key), orders=BOTH, **lists), one="A#1", two="B#2")
    instance, lineup = before.instance, before.timing.lineup
    changes = remedies(Situation(instance, before.evaluation, plan=before))

    assert {
        remedy.label: before.loss - score(other, lineup).loss for remedy, other in changes
    } == pytest.approx(savings)


def helps(problem):
    found = plan(problem).explanation.remedies
    return {each.remedy.label: round(each.saving, 6) for each in found}


def test_one_more_truck_leaves_when_the_units_are_ready_and_cancels_none():
    orders = BOTH.replace("due:", "truck: van, due:").replace("quantity: 40", "quantity: 35", 1)
    van = "{name: van, leaves: [Tue 10:00], capacity: 50}"
    problem = shop(
        DAYS,
        products=side_by_side("unit_space: 1"),
        orders=orders.replace("due: 4", "min_fill_rate: 1, due: 4"),
        trucks=van,
    )

    # Of 75 units, 50 went 8 hours late and 25 a week after that. Now 50 are on time, and 25 are 8 hours late.
    assert helps(problem) == {
        "One more departure of the truck van on Monday 1 Mar 10:00": 50 * 8 + 25 * 48 - 25 * 8
    }


def test_more_of_a_short_material_is_priced_by_planning_again():
    problem = shop(
        products=side_by_side("uses: {resin: 1}"), orders=BOTH, materials="{name: resin, stock: 70}"
    )

    assert helps(problem) == {"10 more of resin now": 10 * 6}


def test_a_remedy_that_an_unproven_search_tried_in_vain_is_told_as_that():
    result = plan(shop(products=side_by_side("tool: jig"), orders=BOTH.replace("due: 4", "due: 9")))
    (tried,) = result.explanation.remedies
    unproven = replace(result.explanation, remedies=(replace(tried, certainty="about"),))
    *_, helping = reasons(View(replace(result, explanation=unproven), result.evaluation, BRIEF))

    assert helping.items == ["With a second copy of the tool jig, kept on two, no saving was found."]


def test_by_earliest_due_a_foreman_goes_round_the_stopped_line_of_a_group():
    problem = shop(
        "allow: [reorder, move]",
        products="{name: pin, line: lathes, production_rate: 10}",
        orders=", ".join(
            f"{{name: {name}, product: pin, quantity: 10, due: {due}}}"
            for name, due in zip("ABC", (3, 2, 1), strict=True)
        ),
        lines="{name: one, group: lathes}, {name: two, group: lathes}",
        disruptions="{line: one, downtime: 9}",
    )
    instance = first_instance(problem)
    plans = {
        name: timetable(evaluate_lineup(instance, each)) for name, each in unaided_plans(instance).items()
    }

    assert plans == {
        "listed_order": {"one": "C 9-10, A 10-11", "two": "B 0-1"},
        "earliest_due": {"two": "C 0-1, B 1-2, A 2-3"},
    }


def causes(problem, **lines):
    found = scored(problem, **lines)
    return {
        each.product: each.causes for each in shortfalls(found.instance, found.timing.lineup, Deadline(60))
    }


@pytest.mark.parametrize(
    ("change", "due", "lines", "cause"),
    [
        ("shaft,", 9, {}, "unexplained"),
        ("shaft,", -9, {}, "lateness"),
        ("shaft, setup_cost: 70,", 9, {}, "setup"),
        ("shaft, price: 3,", 9, {"lathe": "A.turn:5", "mill": "A.mill:5"}, "unprofitable"),
        ("shaft, uses: {bar: 1},", 9, {"lathe": "A.turn:12", "mill": "A.mill:12"}, "material:bar"),
    ],
)
def test_why_an_order_of_several_steps_is_not_made_in_full(change, due, lines, cause):
    problem = shop(
        "allow: all",
        products=SHAFT.replace("shaft,", change),
        orders=f"{{name: A, product: shaft, quantity: 20, due: {due}}}",
        materials="{name: bar, stock: 12}",
    )

    assert causes(problem, **lines) == {"shaft": (cause,)}


def test_a_part_goes_with_its_assembly_and_is_not_blamed_for_its_setup():
    problem = shop(
        "allow: all",
        products="{name: a, line: one, time: 1}, {name: b, line: two, time: 1, price: 0, setup_cost: 90}",
        orders="{name: A, product: a, quantity: 40, due: 9, after: [B]}, {name: B, product: b, quantity: 40}",
    )

    assert causes(problem) == {"a": ("setup",), "b": ("assembly",)}
    assert not any("setup costs more" in warning for warning in plan(problem).warnings)
