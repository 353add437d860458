"""Planning from an issued plan."""

from dataclasses import replace

import pytest

from recovery_cli import evaluate
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.in_force.leeway import keeps_frozen
from recovery_cli.model.naming import lineup_of
from recovery_cli.reading.plans.issued_plan import read_issued
from tests.planning.week.books import QUICK, book, issue, lines_of, quickly, saved
from tests.run_plants import random_run_plant
from tests.small_shops import DAYS, SHAFT
from tests.step_plants import random_shop

FORMATS = (".json", ".xlsx", ".csv")
URGENT = ["A a 40 due: 20", "B b 40 due: 20", "C b 40 due: 4"]


def test_changes_count_from_the_issued_plan_and_the_ideal_profit_does_not(tmp_path):
    since = issue(tmp_path, press="B:40 A:40 C:40")
    result = quickly(book(URGENT, f"allow: [reorder]\n{since}"))

    # Only C goes elsewhere, so C and B follow another run. A change costs 400 / 1,000.
    assert lines_of(result.evaluation) == {"press": "C:40 B:40 A:40"}
    assert [action.text for action in result.actions] == ["Run C before B on press"]
    assert result.evaluation.costs.changes == pytest.approx(2 * 0.4)
    assert result.since.new_runs == (True, False, False)
    assert result.evaluation.ideal_profit == quickly(book(URGENT)).evaluation.ideal_profit == 720
    carrying_on = result.explanation.alternatives[0]
    assert (carrying_on.name, carrying_on.profit) == ("issued_plan", 720 - 40 * 8)


def test_a_run_on_another_line_is_a_change_even_behind_the_same_run(tmp_path):
    since = issue(tmp_path, press="A:40 B:40")
    problem = book(["A a 40 due: 4", "B a 40 due: 8"], f"allow: [move]\nchange_cost: 1\n{since}")
    stopped = book(
        ["A a 40 due: 4", "B a 40 due: 8"],
        f"allow: [move]\nchange_cost: 1\n{since}disruptions: [{{line: press, downtime: 50}}]",
    )

    assert quickly(problem).actions == ()
    assert lines_of((result := quickly(stopped)).evaluation) == {"spare": "A:40 B:40"}
    assert result.evaluation.costs.changes == 2


def test_what_the_plan_in_force_does_may_stay_whatever_allow_says(tmp_path):
    lines = {"press": "B:20 C:40 B:20", "spare": "A:40"}
    totals = {"A": (40, 40), "B": (40, 40), "C": (40, 40), "D": (40, 0)}
    orders = ["A a 40 due: 4", "B b 40 due: 8", "C a 40 due: 6", "D b 40 due: 0, price: 4"]
    result = quickly(book(orders, issue(tmp_path, totals, **lines)))

    assert lines_of(result.evaluation) == lines
    assert (result.actions, result.levers_used) == ((), ())


def test_a_line_that_is_not_open_keeps_the_plan_until_it_is_named(tmp_path):
    head = "allow: all\ndisruptions: [{line: saw, downtime: 1}]\n" + issue(tmp_path, press="B:40 A:40 C:40")
    orders = [*URGENT[:2], "C b 40 due: 4, partial: false, lost_sale_cost: 99"]
    closed, opened = (quickly(book(orders, head + more)) for more in ("", "open_lines: [press]"))

    assert lines_of(closed.evaluation) == {"press": "B:40 A:40 C:40"}
    assert (closed.late_on_closed_lines, opened.late_on_closed_lines) == (("press",), ())
    assert not opened.evaluation.jobs.late.any()


@pytest.mark.parametrize(("freeze", "runs"), [("1 h", "B:40 C:40 A:40"), ("5", "B:40 A:40 C:40")])
def test_frozen_runs_stay(tmp_path, freeze, runs):
    head = f"allow: [reorder]\nfreeze: {freeze}\n" + issue(tmp_path, press="B:40 A:40 C:40")
    orders = [*URGENT[:2], "C b 40 due: 4, min_fill_rate: 1"]

    assert lines_of(quickly(book(orders, head)).evaluation) == {"press": runs}


def test_a_shop_is_planned_behind_its_frozen_runs(tmp_path):
    """Only B's first step is set up within the hour. C is urgent, and D was left out."""
    lines = {"lathe": "B.turn:40 A.turn:40 C.turn:40", "mill": "B.mill:40 A.mill:40 C.mill:40"}
    totals = {name: (40, 40 * (name != "D")) for name in "ABCD"}
    orders = ["A shaft 40 due: 30", "B shaft 40 due: 30", "C shaft 40 due: 8, min_fill_rate: 1"]
    head = "allow: [reorder]\nfreeze: 1\n" + issue(tmp_path, totals, **lines)
    result = quickly(book([*orders, "D shaft 40 due: 0, price: 4"], head, SHAFT))

    assert lines_of(result.evaluation)["lathe"] == "B.turn:40 C.turn:40 A.turn:40"


def test_a_run_that_breaks_a_rule_is_not_frozen(tmp_path):
    since = issue(tmp_path, {"A": (40, 25)}, press="A:25")

    assert lines_of(quickly(book(["A a 40 firm: true"], f"freeze: 8\n{since}")).evaluation) == {
        "press": "A:40"
    }


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_issued_dates_are_moved_to_todays_clock(tmp_path, suffix):
    path = saved(quickly(book(["A a 60", "B b 40"], DAYS)), tmp_path / f"monday{suffix}")
    tuesday = DAYS.replace("03-01", "03-02") + f"since: '{path}'"
    result = quickly(book(["A a 60 produced: 60", "B b 40 produced: 20", "C b 5"], tuesday))

    then, new = result.since.orders
    assert (then.end, f"{then.ends_at:%a %H:%M}", then.made, new) == (2, "Tue 08:00", 40, None)
    assert str(path) in result.problem.inputs


def books(seed):
    return random_shop(seed) if seed % 2 else random_run_plant(seed, orders=8)


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_since_itself_earns_no_less_and_changes_little(tmp_path, seed):
    problem = replace(books(seed), change_cost=0.0, later_stops=())
    problem = replace(problem, resource_stops=tuple(each for each in problem.resource_stops if each.at <= 0))
    if (first := quickly(problem)).plan is None:
        return
    issued = read_issued(saved(first, tmp_path / f"plan{FORMATS[seed // 2 % 2]}"), problem)[0]
    again = replace(problem, issued=issued, change_cost=0.01, freeze=seed % 3 * problem.clock.hour)
    second, instance = quickly(again, seed=5), first_instance(again)

    assert second.since.carried_on.profit == pytest.approx(first.profit)
    assert second.profit >= first.profit - 1e-6
    assert len(second.actions) <= 3 or second.profit > first.profit
    assert keeps_frozen(instance, lineup_of(instance, second.plan))
    assert evaluate(again, second.plan, settings=QUICK).profit == pytest.approx(second.profit)
