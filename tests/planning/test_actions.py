"""Actions say all that differs from the listed plan, and no more."""

import random
import re
from dataclasses import replace
from datetime import datetime
from itertools import combinations

import pytest

from recovery_cli import Plan, Run, WorkedShift, plan
from recovery_cli.core.problem import LaterStop, Line, Shift
from recovery_cli.core.routing import OtherLine
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.naming import lineup_of
from recovery_cli.planning.actions.layout import ordinal
from recovery_cli.planning.actions.listing import actions_of
from recovery_cli.planning.answer import Answer
from tests.planning.shops import book, by_hand, order, texts
from tests.plants import gear, press, tiny

SPARE = {"also_on": (OtherLine(line="spare"),)}
FIVE = book(*(order(f"O{n}", "AB"[n % 2], 1000 * n) for n in range(1, 6)), a=SPARE, b=SPARE)


def actions(problem, given, in_force=None):
    instance = first_instance(problem)
    before = in_force and lineup_of(instance, in_force)
    answer = Answer(instance, in_force=before)
    return actions_of(answer.with_plan(lineup_of(instance, given)))


def told(problem, given, in_force=None):
    return [action.text for action in actions(problem, given, in_force)]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ({"press": "O1 O2 O3 O4 O5"}, []),
        ({"press": "O1 O3 O4 O5"}, ["Skip O2"]),
        ({"press": "O1 O2:1500 O3 O4 O5"}, ["Cut O2 from 2,000 to 1,500"]),
        ({"press": "O1 O2:0 O3 O4 O5"}, ["Cut O2 from 2,000 to 0, but keep its turn on the line"]),
        ({"press": "O1 O5 O2 O3 O4"}, ["Run O5 before O2 on press"]),
        ({"press": "O2 O3 O4 O5 O1"}, ["Run O1 after O5 on press"]),
        ({"press": "O4 O5 O1 O2 O3"}, ["Run O4, then O5, before O1 on press"]),
        ({"press": "O1:466 O2 O1:534 O3 O4 O5"}, ["Split O1: make 466 first, and the other 534 after O2"]),
        (
            {"press": "O1 O2:5 O3 O2:1995 O4 O5"},
            ["Split O2: make 5 in its turn, and the other 1,995 after O3, only so that 5 ship sooner"],
        ),
        ({"press": "O1 O2 O4 O5", "spare": "O3"}, ["Move O3 from press to spare, to run first"]),
        (
            {"press": "O1 O2:500 O3 O4 O5", "spare": "O2:1500"},
            [
                "Split O2: make 1,500 first on spare, and the other 500 after O1 on press",
            ],
        ),
    ],
)
def test_each_difference_is_told_in_plain_words(lines, expected):
    assert told(FIVE, by_hand(FIVE, **lines)) == expected


@pytest.mark.parametrize(
    ("in_force", "expected"),
    [
        ({"press": "O1 O2 O4 O5"}, ["Make 3,000 of O3 after all, after O2 on press"]),
        ({"press": "O1 O2 O3:10 O4 O5"}, ["Raise O3 from 10 to 3,000"]),
        ({"press": "O1 O2 O4 O5", "spare": "O3"}, ["Move O3 from spare to press, to run after O2"]),
        ({"press": "O1 O2 O3:10 O4 O3:2990 O5"}, ["Make O3 in one run, after O2 on press"]),
        ({"press": "O2 O3 O4 O5 O1"}, ["Run O1 before O2 on press"]),
    ],
)
def test_going_back_to_the_listed_plan_is_told_against_the_plan_in_force(in_force, expected):
    assert told(FIVE, by_hand(FIVE, press="O1 O2 O3 O4 O5"), by_hand(FIVE, **in_force)) == expected


def test_the_plan_in_force_needs_no_action_to_go_on():
    tangled = by_hand(FIVE, press="O5:1 O2:500 O5:4999 O1:7", spare="O3 O2:1500")

    assert told(FIVE, tangled, tangled) == []


def test_units_already_made_are_named():
    problem = book(order("4711", "A", 100, produced=30), order("O2", "B", 10))

    assert told(problem, by_hand(problem, press="4711:20 O2")) == [
        "Cut order 4711 from 100 to 50: make 20 more"
    ]
    assert told(problem, by_hand(problem, press="4711:0 O2")) == [
        "End order 4711 at the 30 already made, 70 short"
    ]
    assert told(problem, by_hand(problem, press="O2")) == [
        "Skip the rest of order 4711: it ends at the 30 already made"
    ]


def test_a_rotations_lots_are_named_by_their_cycle():
    jobs = [("A", 1), ("A", 2), ("B", 2), ("B", 3), ("A", 3)]
    runs = [Run("press", place, product, 40, cycle) for place, (product, cycle) in enumerate(jobs, 1)]

    assert told(press(), Plan.of_runs(runs)) == [
        "Skip B's first lot",
        "Run B's third lot before A's third lot on press",
    ]
    assert [ordinal(n) for n in (10, 11, 21, 22, 113)] == ["tenth", "11th", "21st", "22nd", "113th"]


@pytest.mark.parametrize(
    ("lots", "expected"),
    [
        ([70, 71] * 3, "Cut all 6 lots of A from 80 to 70 or 71 each"),
        ([70] * 6, "Cut all 6 lots of A from 80 to 70 each"),
        ([80, 60, 70, 70, 75, 80], "Cut A's second to fifth lots from 80 to between 60 and 75 each"),
        ([70, 80, 70, 70, 70, 80], "Cut 4 of A's first to fifth lots from 80 to 70 each"),
    ],
)
def test_many_cuts_of_one_product_are_one_action(lots, expected):
    assert told(tiny(recovery_cycles=6), Plan(("A",), [lots])) == [expected]


def test_shifts_are_named_by_date_where_they_have_one():
    saturday = {"starts_at": datetime(2027, 1, 9, 6), "ends_at": datetime(2027, 1, 9, 14)}
    shifts = (
        Shift(line="press", at=40, length=8, cost=1, **saturday),
        Shift(line="press", at=80, length=4.5, cost=1),
    )
    problem = book(order("O1", "A", 10), lines=(Line(name="press", overtime=shifts),))
    first, second = (by_hand(problem, [WorkedShift("press", at)], press="O1") for at in (40, 80))

    assert told(problem, first) == ["Work Saturday 9 Jan 06:00-14:00 on press"]
    assert told(problem, second, in_force=first) == [
        "Call off Saturday 9 Jan 06:00-14:00 on press",
        "Work the extra shift of 4 h 30 min on press that comes 80 h after the stop",
    ]


def test_stopped_lines_come_first():
    problem = tiny(gear("A"), gear("B"))
    problem = replace(problem, stops=(replace(problem.stops[0], product="B", downtime=1),))

    assert [each.line for each in actions(problem, Plan(("A", "B"), [[1, 80, 80], [80, 80, 1]]))] == [
        "B",
        "A",
    ]


def test_a_plain_file_has_actions_and_a_cut_that_the_budget_forces_anyway_is_marked():
    """One lot. The stop of 3 hours leaves time for 70 units, and the budget buys 60 or 75."""
    by_stop, by_budget = (plan(tiny(downtime=3, recovery_cycles=1, budget=4 * units)) for units in (75, 60))

    assert [(each.text, each.even_without_stop) for each in (*by_stop.actions, *by_budget.actions)] == [
        ("Cut A's lot from 80 to 70", False),
        ("Cut A's lot from 80 to 60", True),
    ]


def test_a_later_stop_that_changes_no_lot_asks_for_nothing():
    later = (LaterStop(at=1, line="A", downtime=0),)
    first = plan(tiny(gear(backorder_cost=1), downtime=8))

    assert texts(first) and not texts(plan(tiny(gear(backorder_cost=1), downtime=8, later_stops=later)))


def follow(listed, said):
    """Carries the actions out, and counts the orders that were told to change places."""
    placings, reordered = [], 0
    for text in said:
        if found := re.fullmatch(r"Skip (\w+)", text):
            names = [found[1]]
        elif found := re.fullmatch(r"Move (\w+) from \w+ to (\w+), to run (\w+) ?(\w*)", text):
            names = [found[1]]
            placings.append((names, *found.groups()[1:]))
        else:
            found = re.fullmatch(r"Run (.+) (before|after|first) ?(\w*) on (\w+)", text)
            names = re.findall(r"O\d+", found[1])
            placings.append((names, found[4], found[2], found[3]))
            reordered += len(names)
        listed = {line: [name for name in orders if name not in names] for line, orders in listed.items()}
    while placings:
        ready = next(each for each in placings if each[2] == "first" or each[3] in listed[each[1]])
        placings.remove(ready)
        names, line, how, other = ready
        place = 0 if how == "first" else listed[line].index(other) + (how == "after")
        listed[line][place:place] = names
    return listed, reordered


@pytest.mark.parametrize("seed", range(60))
def test_following_the_actions_gives_the_plan_with_the_fewest_changes_of_place(seed):
    draw, names = random.Random(seed), [f"O{n}" for n in range(9)]
    problem = book(*(order(name, "A", 10) for name in names), a=SPARE)
    lines = {"press": [], "spare": [], "skipped": []}
    for name in draw.sample(names, len(names)):
        lines[draw.choices(list(lines), [7, 2, 1])[0]].append(name)
    del lines["skipped"]
    kept = lines["press"]
    in_order = max(
        size for size in range(len(kept) + 1) if any(list(c) == sorted(c) for c in combinations(kept, size))
    )

    said = told(problem, by_hand(problem, **{line: " ".join(orders) for line, orders in lines.items()}))

    assert follow({"press": names, "spare": []}, said) == (lines, len(kept) - in_order)
