"""What is said of a plan of runs, held to solving or scoring again."""

from dataclasses import replace

import numpy as np
import pytest

from recovery_cli import evaluate, plan
from recovery_cli.core.problem import LaterStop
from recovery_cli.core.routing import OtherLine
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.planning.planner import plan_with
from recovery_cli.solvers.base import Solution
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.solvers.search import solve as search
from tests.planning.shops import book, order, savings, texts
from tests.plants import gear, tiny
from tests.run_case_files import best_known, case

RUSH = order("O1", "A", 40), order("O2", "B", 20, due=6)


@pytest.mark.parametrize("name", best_known("tiny"))
def test_a_levers_saving_is_what_the_file_loses_without_it(name):
    problem = case(name)
    result = plan(problem)

    assert tuple(each.lever for each in result.explanation.levers) == result.levers_used
    moves = {"move" for each in result.actions if each.also_moves}
    assert {each.kind for each in result.actions} - {"cut"} | moves == set(result.levers_used)
    assert result.scale in (None, pytest.approx(best_known("tiny")[name]["scale"], abs=0.01))
    for each in result.explanation.levers:
        allow = tuple(lever for lever in problem.allow if lever != each.lever)
        without = plan(replace(problem, allow=allow), explain=False)

        assert (each.saving, each.proven) == (pytest.approx(result.profit - without.profit), True)


def test_an_order_book_stands_beside_the_listed_order_and_earliest_due_first():
    result = plan(book(*RUSH, downtime=2, allow=("reorder",)))

    assert [
        (each.name, round(each.saving, 6), each.late_jobs) for each in result.explanation.alternatives
    ] == [
        ("listed_order", 40, 1),
        ("earliest_due", 0, 0),
    ]


def test_earliest_due_first_is_shown_but_not_taken_where_reordering_is_not_allowed():
    result = plan(book(*RUSH, downtime=2))

    assert (texts(result), result.explanation.alternatives[1].saving) == ([], pytest.approx(-40))


@pytest.mark.parametrize(("due", "anyway"), [(6, False), (4, True)])
def test_an_action_is_marked_if_the_listed_order_would_be_late_with_no_stop_too(due, anyway):
    result = plan(book(order("O1", "A", 40), order("O2", "B", 20, due=due), downtime=2, allow=("reorder",)))

    assert [each.even_without_stop for each in result.actions] == [anyway]


def test_the_stop_is_blamed_only_for_the_orders_that_it_made_later():
    """O1 is an hour late by the stop. O2 waits for its release, and is an hour late either way."""
    orders = order("O1", "A", 40, due=4), order("O2", "B", 20, release=10, due=11), order("O3", "A", 10)
    result = plan(book(*orders, downtime=1))

    assert result.evaluation.jobs.late.tolist() == [True, True, False]
    assert result.caused_by_stop.tolist() == [True, False, False]
    assert (result.loss_without_stop, result.stop_cost) == pytest.approx((20, 40))


def test_with_no_downtime_the_stop_costs_nothing():
    result = plan(book(order("O1", "A", 40, due=3)))

    assert (result.loss, result.stop_cost) == (pytest.approx(40), 0)
    assert not result.caused_by_stop.any()


@pytest.mark.parametrize(
    ("product", "due", "causes"), [({}, -10, ("lateness",)), ({"price": 3}, 100, ("unprofitable",))]
)
def test_the_cause_of_a_dropped_order(product, due, causes):
    result = plan(book(order("O1", "A", 40, due=due, min_fill_rate=0), a=product))

    assert [each.causes for each in result.explanation.shortfalls] == [causes]


def weak_first_search(monkeypatch):
    """The first solve only finds the listed plan. Those that start from a plan do their work."""
    solve = search.solve

    def weak(instance, options, deadline, start=None):
        if start is None:
            return Solution(listed_lineup(instance), 1)
        return solve(instance, options, deadline, start)

    monkeypatch.setattr(search, "solve", weak)


def test_the_plan_is_never_worse_than_an_unaided_one(monkeypatch):
    weak_first_search(monkeypatch)
    result = plan(book(*RUSH, downtime=2, allow=("reorder",)), explain=False)

    assert (result.status, result.loss) == ("feasible", 0)


def test_an_empty_run_that_costs_nothing_is_skipped_where_that_is_allowed(monkeypatch):
    """O2 is too late to be worth making. Behind O1, an empty run of it would need no setup."""

    def with_an_empty_run(instance, *_):
        return Solution(listed_lineup(instance, np.array([40.0, 0.0])), 1)

    monkeypatch.setattr(search, "solve", with_an_empty_run)
    orders = order("O1", "A", 40), order("O2", "A", 40, due=-100, min_fill_rate=0)

    assert texts(plan(book(*orders, allow=("skip",)))) == ["Skip O2"]
    assert "keep its turn" in texts(plan(book(*orders, allow=("reorder",))))[0]


def test_a_better_plan_from_a_further_solve_is_taken_and_explained(monkeypatch):
    """With no stop as well, two orders due at 4 need both lines. After the stop, O1 is then an hour late."""
    weak_first_search(monkeypatch)
    spare = {"also_on": (OtherLine(line="spare"),)}
    orders = order("O1", "A", 40, due=4), order("O2", "B", 40, due=4)
    result = plan(book(*orders, b=spare, downtime=1, allow=("move",)))

    assert (result.loss, savings(result)) == (pytest.approx(40), {"move": 200})
    assert texts(result) == ["Move O2 from press to spare, to run first"]


def test_without_explaining_there_is_one_solve_and_pricing_the_stop_adds_one(monkeypatch):
    solves, solve = [], search.solve
    monkeypatch.setattr(search, "solve", lambda *given: solves.append(1) or solve(*given))
    problem = book(*RUSH, downtime=2, allow=("reorder",))

    assert (plan(problem, explain=False).loss_without_stop, len(solves)) == (None, 1)
    priced = plan_with(problem, SolveOptions(), explain=False, price_stop=True)
    assert (priced.loss_without_stop, priced.explanation, len(solves)) == (0, None, 3)


def test_out_of_time_the_levers_go_unpriced_and_the_stop_is_priced_roughly():
    result = plan(case("large-book-45"), time_limit=0)

    assert (result.status, result.solver.timed_out) == ("feasible", True)
    assert (result.explanation.levers, result.stop_cost_proven) == ((), False)
    assert result.loss_without_stop == result.without_stop.loss < result.loss
    assert any("what is put down to the stop is rough" in text for text in result.warnings)
    assert not any(action.even_without_stop for action in result.actions)


def test_a_file_whose_keys_leave_only_lots_to_size_is_explained_as_lots_are():
    result = plan(tiny(gear(backorder_cost=1), downtime=8, change_cost=5))

    assert (result.solver.name, result.status) == ("search", "optimal")
    assert result.explanation.what_if is not None


def test_after_a_later_stop_actions_count_from_the_plan_in_force():
    """O2 and O3 went first already, as O1 could wait until 9. The second stop would make it an hour late."""
    orders = (
        order("O1", "A", 40, due=9),
        order("O2", "B", 20, due=4),
        order("O3", "B", 10, due=8, backorder_cost=0.5),
    )
    first = book(*orders, downtime=2, allow=("reorder",))
    result = plan(replace(first, later_stops=(LaterStop(at=3, line="press", downtime=1),)))

    assert texts(plan(first)) == ["Run O1 after O3 on press"]
    assert texts(result) == ["Run O1 before O3 on press"]
    assert evaluate(result.problem, result.plan).total_loss == pytest.approx(result.total_loss)


def test_a_later_stop_keeps_the_plan_in_force_against_another_that_earns_the_same(monkeypatch):
    def reversing_later(instance, *_):
        listed = listed_lineup(instance)
        order = slice(None, None, -1 if instance.at else 1)
        return Solution(replace(listed, job=listed.job[order], quantity=listed.quantity[order]), 1)

    monkeypatch.setattr(search, "solve", reversing_later)
    problem = book(order("O1", "A", 40), order("O2", "A", 40), downtime=2, allow=("reorder",))
    result = plan(replace(problem, later_stops=(LaterStop(at=3, line="press", downtime=1),)))

    assert texts(result) == []


def test_scoring_warns_where_an_earlier_stops_plan_may_not_be_the_one_that_was_followed():
    problem = case("large-book-20")
    problem = replace(problem, later_stops=(LaterStop(at=1, line=problem.stops[0].line, downtime=1),))
    result = evaluate(problem, plan(problem, time_limit=0).plan, time_limit=0)

    assert any("may not be those that were printed" in text for text in result.warnings)
