"""Each cause that is given for a late order is a claim. These check it by hand, or by planning again."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

from recovery_cli import evaluate, plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.formats.plan_data import plan_document
from recovery_cli.planning.answer import Answer
from recovery_cli.planning.planner import plan_with, score
from recovery_cli.planning.reasons.blame import blame_of
from recovery_cli.solvers.options import SolveOptions
from tests.output.shown import loaded, scored, words
from tests.small_shops import SHAFT, by_hand, shop
from tests.step_plants import random_shop

BRIEF = SolveOptions(effort=0.02)
FIGURES = {"production_rate": 100, "setup_time": 1, "setup_cost": 100, "unit_cost": 3, "price": 9}


def plant(products, orders, stops, **keys):
    """A product is a name, a line and a backorder cost; an order a product, a quantity and a due time."""
    return loaded(
        defaults=FIGURES | keys.pop("figures", {}),
        products=[
            {"name": name, "line": line, "backorder_cost": cost, **dict(more)}
            for name, line, cost, *more in products
        ],
        orders=[
            {"name": f"A{number}", "product": product, "quantity": units, "due": due, "partial": False}
            for number, (product, units, due) in enumerate(orders, 1)
        ],
        disruptions=stops,
        **{"allow": ["reorder"], **keys},
    )


def causes(result):
    return {each["name"]: (each["cause"], each["caused_by_stop"]) for each in plan_document(result)["orders"]}


def test_an_order_put_last_to_save_a_setup_is_late_by_choice():
    """Last, A2 is 3.5 h late for 525, and saves a setup of 400 and A3's half hour, which is 150."""
    problem = plant(
        [("bracket", "press", 0.6), ("hinge", "press", 0.3)],
        [("bracket", 500, 8), ("hinge", 500, 14), ("bracket", 500, 18)],
        [{"line": "press", "downtime": 0.5}],
        figures={"setup_cost": 400},
    )
    result = plan(problem)

    assert causes(result)["A2"] == ("choice", "no")
    assert "1 of 3 orders is late, by the plan's choice" in words(result)
    assert "A2 is late to save on setups. Having it on time would cost $25.00 more." in words(result)


def test_an_order_that_an_open_line_would_save_is_not_said_to_be_late_anyway():
    """With no stop every line is open, and A3 moves to press 1."""
    products = [("bracket", "press 1", 0.01), ("hinge", "press 2", 0.3, ("also_on", ["press 1"]))]
    orders = [("bracket", 500, 6), ("hinge", 500, 7), ("hinge", 500, 7)]
    result = plan(plant(products, orders, [{"line": "press 1", "downtime": 0.5}], allow=["reorder", "move"]))

    assert causes(result) == {"A1": ("stop", "yes"), "A2": (None, None), "A3": ("closed_line", "no")}
    assert "Even without" not in words(result)


LABELS = [("bracket", "press", 0.2), ("hinge", "press", 0.2), ("label", "labeller", 0.2)]
LABEL_ORDERS = [("bracket", 2000, 60), ("hinge", 1000, 16), ("label", 2000, 80)]


def test_what_is_said_of_no_stop_names_the_lines_that_it_means():
    text = words(plan(plant(LABELS, LABEL_ORDERS, [{"line": "labeller", "downtime": "5 min"}])))

    assert "With no stop, and levers still only on labeller, a plan would still lose $3,200.00" in text


def test_a_gain_at_a_later_stop_is_put_down_to_the_line_that_it_opens():
    stops = [{"line": "labeller", "downtime": 2}, {"at": 2, "line": "press", "downtime": 1}]
    result = plan(plant(LABELS, LABEL_ORDERS, stops))

    assert result.history[1].added_loss < 0
    assert "Without the last stop, but with press still open to the levers" in words(result)
    assert "The gain at stop 2 is not the stop's doing: it opens press" in words(result)


def random_book(seed, count, downtime):
    dice = random.Random(seed)
    products = [(name, "press", dice.choice([0.02, 0.1, 0.4])) for name in "pqr"]
    orders = [
        (dice.choice("pqr"), dice.randrange(100, 600, 50), dice.randint(3, 4 * count) + 0.25)
        for _ in range(count)
    ]
    return plant(products, orders, [{"line": "press", "downtime": downtime}] if downtime else [])


@pytest.mark.parametrize("time_limit", [60, 0.05])
def test_a_stop_of_one_second_is_blamed_for_nothing(time_limit):
    result = plan_with(random_book(2, 40, "1 s"), replace(BRIEF, time_limit=time_limit))

    assert result.actions
    assert all(action.even_without_stop for action in result.actions)
    assert result.blame
    assert {each.by_stop for each in result.blame.values()} == {"no"}


def test_where_time_runs_out_the_cause_is_not_known():
    result = plan(random_book(2, 40, 8), time_limit=0)

    assert "anyway" not in {each.cause for each in result.blame.values()}
    assert "Just what the stop costs is not known" in words(result)
    assert "Time ran out before it was known which of these the stop calls for" in words(result)


def late(evaluation):
    return {*evaluation.jobs.name[evaluation.jobs.late | evaluation.jobs.cut]}


def test_every_cause_holds_when_the_book_is_planned_again():
    """All the orders of four runs are scored, from files with the stop and without."""
    seen = set()
    for seed in range(12):
        problem, unstopped = random_book(seed, 4, 1 + seed % 3), random_book(seed, 4, 0)
        result, runs = plan_with(problem, BRIEF), [(each.name, each.quantity) for each in problem.orders]
        stopped, free = (
            [scored(each, press=order) for order in permutations(runs)] for each in (problem, unstopped)
        )
        best = [each for each in free if each.profit > max(other.profit for other in free) - 0.01]
        same = score(unstopped, result.plan)
        assert {result.evaluation.jobs.name[job] for job in result.blame} == late(result.evaluation)
        for job, blame in result.blame.items():
            name = result.evaluation.jobs.name[job]
            costs = [result.profit - each.profit for each in stopped if name not in late(each)]
            seen.add(blame.cause)
            assert blame.stop_delay == pytest.approx(result.evaluation.jobs.delay[job] - same.jobs.delay[job])
            if blame.cause == "stop":
                assert name not in late(same) or (not costs and any(name not in late(each) for each in best))
            elif blame.cause == "choice":
                assert any(cost == pytest.approx(blame.choice.cost) for cost in costs)
            else:
                assert name in late(same) and any(name in late(each) for each in best) and not costs
    assert seen == {"stop", "choice", "anyway"}


def test_every_cause_holds_in_a_shop():
    seen = set()
    for seed in range(6):
        problem = random_shop(seed, always=("line_stop", "allow"))
        stops = tuple(replace(stop, downtime=40.0) for stop in problem.stops)
        result = plan_with(replace(problem, stops=stops), replace(BRIEF, effort=0.005))
        if result.problem.later_times or not result.blame:
            continue
        stops = tuple(replace(stop, downtime=0.0) for stop in result.problem.stops)
        unstopped = replace(result.problem, stops=stops, resource_stops=())
        same, best = (late(score(unstopped, each)) for each in (result.plan, result.without_stop.plan))
        for job, blame in result.blame.items():
            seen.add(blame.cause)
            assert (result.evaluation.jobs.name[job] in same & best) == (
                blame.cause != "stop"
            ) or blame.choice
    assert {"stop", "anyway"} <= seen


def test_a_planners_own_order_is_not_put_down_to_the_stop():
    problem = plant(LABELS[:2], [("hinge", 100, 5), ("bracket", 900, 60)], [{"line": "press", "downtime": 1}])
    result = evaluate(problem, scored(problem, press=[("A2", 900), ("A1", 100)]).plan)

    assert causes(result)["A1"] == (None, None)
    assert "before order A1. The solver's plan runs it after order A1." in words(result)


def test_an_order_that_the_plan_for_no_stop_only_trims_is_not_late_anyway():
    """Its hold keeps it late with the stop gone. With no stop, 19 of its 20 units ship on time."""
    problem = shop(
        products=SHAFT,
        orders="{name: A, product: shaft, quantity: 20, due: 3.8}",
        disruptions="{line: lathe, downtime: 5}",
    )
    instance = first_instance(problem)
    held, trimmed = (
        Answer(each).with_plan(lineup_of(each, by_hand(problem, lathe=turn, mill=mill)))
        for each, turn, mill in (
            (instance, "A.turn@5", "A.mill"),
            (instance.undisrupted(), "A.turn:19", "A.mill:19"),
        )
    )
    assert blame_of(held, trimmed)[0].cause != "anyway"
    assert not trimmed.evaluation.jobs.late[0]
