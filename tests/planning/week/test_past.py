"""The plans that ran before the last stop."""

from dataclasses import replace

import pytest

from recovery_cli import evaluate
from recovery_cli.planning import series
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import SolveOptions
from tests.planning.week.books import QUICK, book, issue, lines_of, quickly, saved

ORDERS = [f"O{n} {'abc'[n * 7 % 3]} {20 + n * 13 % 40} due: {n * 11 % 50}" for n in range(24)]


def stopped(*later, head="allow: all\n"):
    stops = "".join(f", {{line: press, at: {at}, downtime: 3}}" for at in later)
    return book(ORDERS, f"{head}disruptions: [{{line: press, downtime: 9}}{stops}]")


def test_a_later_stop_finds_the_plan_that_was_printed_without_it():
    printed = [list(quickly(stopped(*later), seed=3).plan.runs) for later in ((), (15,))]
    history = quickly(stopped(15, 30), seed=3).history

    assert [list(stage.evaluation.plan.runs) for stage in history[:2]] == printed


def test_the_past_is_the_same_with_no_time_left():
    options = SolveOptions("search", settings=QUICK)
    hurried, calm = (series.solve_series(stopped(15), options, Deadline(time))[0] for time in (0, 60))

    assert list(hurried.evaluation.plan.runs) == list(calm.evaluation.plan.runs)


def test_a_time_limit_too_short_for_the_past_is_warned_of():
    assert any("--since" in text for text in quickly(stopped(15, 30), time_limit=0.05).warnings)


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_a_saved_plan_carries_its_past(tmp_path, suffix, monkeypatch):
    result = quickly(problem := stopped(15, 30))
    path = saved(result, tmp_path / f"plan{suffix}")
    monkeypatch.delattr(series, "as_it_ran")
    scored = evaluate(problem, path, seed=9, settings=replace(QUICK, effort=0.001))

    assert (scored.profit, scored.total_loss) == pytest.approx((result.profit, result.total_loss))


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv"])
def test_a_plan_that_was_issued_at_a_later_stop_has_its_own_past(tmp_path, suffix):
    """With no order left out, which a CSV file could not tell from a new one."""
    head = "allow: [reorder, move]\n"
    second = quickly(stopped(15, head=head))
    path = saved(second, tmp_path / f"plan{suffix}")
    third = quickly(stopped(15, 30, head=f"{head}since: '{path}'\n"))

    assert [lines_of(each.evaluation) for each in third.history[:2]] == [
        lines_of(each.evaluation) for each in second.history
    ]


def test_the_issued_plan_is_the_one_that_ran_until_the_last_stop(tmp_path):
    stops = "disruptions: [{line: press, at: 1, downtime: 1}, {line: press, at: 6, downtime: 1}]\n"
    head = "allow: [reorder]\n" + stops + issue(tmp_path, press="B:40 C:40 A:40")
    result = quickly(book(["A a 40 due: 4, firm: true", "B b 40 due: 30", "C b 40 due: 30"], head))

    # B ends at 5, and C has made 10 by the last stop.
    assert lines_of(result.history[1].evaluation) == {"press": "B:30 C:40 A:40"}
    assert lines_of(result.evaluation) == {"press": "A:40 C:30"}
