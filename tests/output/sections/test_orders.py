"""What the terminal tells of an order book. The line makes 10 units an hour, which each earn 6."""

from dataclasses import replace

import pytest

from recovery_cli import plan
from recovery_cli.core.problem import LaterStop
from recovery_cli.output.formats.exports import export
from recovery_cli.output.formats.plan_data import plan_document
from recovery_cli.planning.result import Alternative, Explanation, Replan
from tests.output.shown import WEEKDAYS, book, judged, printed, result_of, scored, words

ORDERS = [("A", 40, 2), ("B", 40, 10), ("C", 40, 30)]
WHOLE = [(name, units) for name, units, _ in ORDERS]


def test_late_and_short_orders_have_their_new_times_their_cost_and_their_cause():
    """With no stop, only A is late. With it, A ends at hour 9 and B at 13, and C is 10 units short."""
    problem, unstopped = book(*ORDERS), book(*ORDERS, downtime=0)
    evaluation = scored(problem, press=[*WHOLE[:2], ("C", 30)])
    text = words(judged(result_of(problem, evaluation, without_stop=scored(unstopped, press=WHOLE))))

    assert "Run first line order product good units setup start end press A bolt 40 - 5:00 9:00" in text
    assert "or short: 1 because of the stop, 1 by the plan's choice, 1 even without the stop" in text
    assert (
        "Because of the stop: B bolt 10:00 13:00 3 h - 1.20 "
        "By the plan's choice: C bolt 30:00 16:00 - 10 60.00 "
        "Even without the stop, but made worse by it: A bolt 2:00 9:00 7 h - 2.80"
    ) in text


def test_an_orders_cost_is_that_of_its_lateness_whatever_setup_or_change_goes_with_it():
    """B goes first, which costs 50 for each. A ends at hour 13, and 40 units are 11 hours late."""
    problem = book(*ORDERS[:2], change_cost=50)

    assert "A bolt 2:00 13:00 11 h 4.40 " in words(result_of(problem, scored(problem, press=WHOLE[1::-1])))


def test_orders_due_over_a_weekend_stand_in_the_order_of_their_dates():
    problem = book(("A", 80, "2027-03-07"), ("B", 80, "2027-03-06"), **WEEKDAYS)
    text = words(result_of(problem, scored(problem, press=[("A", 80), ("B", 80)])))

    assert text.index("B bolt Sat") < text.index("A bolt Sun")


def test_after_a_later_stop_only_that_stop_is_taken_away_and_the_words_say_so():
    problem, unstopped = book(*ORDERS), scored(book(*ORDERS, downtime=0), press=WHOLE)
    evaluation = scored(problem, press=WHOLE)

    def told(last_line):
        history = (Replan(0, ("press",), evaluation, 1), Replan(1, (last_line,), evaluation, 1))
        fields = {"without_stop": unstopped, "loss_without_stop": unstopped.loss, "total_loss": 2}
        return words(judged(result_of(problem, evaluation, history=history, **fields)))

    assert "Without the last stop, a plan would still lose $0.80, so the last stop costs" in told("press")
    assert "Because of the last stop: B" in told("press")
    assert "Because of the remaining downtime: B" in told("lathe")
    assert "the loss over the 2 stops is $2.00 in total" in told("press")


def test_a_due_date_is_shown_as_the_file_gave_it():
    """Saturday is no working day. The run takes Friday's last 5 hours and Monday's first 3."""
    problem = book(("A", 80, "2027-03-06"), **WEEKDAYS)

    assert "A bolt Sat 06 Mar Mon 08 Mar 09:00 3 h" in words(
        result_of(problem, scored(problem, press=[("A", 80)]))
    )


def test_the_plan_stands_beside_the_unaided_ones():
    problem = book(*ORDERS)
    unaided = (Alternative("listed_order", 0, 5, (), 3), Alternative("earliest_due", 0, 1, (), 2))
    text = words(result_of(problem, scored(problem, press=WHOLE), explanation=Explanation((), unaided, None)))

    assert "This plan 2 $4.00 - Making everything in the listed order 3 $9.00 $5.00" in text
    assert "by earliest due date 2 $5.00 $1.00" in text


def test_with_no_stop_nothing_speaks_of_one():
    problem = book(*ORDERS, downtime=0, **WEEKDAYS)
    evaluation = scored(problem, press=WHOLE)
    text = words(result_of(problem, evaluation, without_stop=evaluation, loss_without_stop=evaluation.loss))

    assert text.startswith(
        "Shop: 1 of 3 orders is late: A, 2 h late. This plan earns $719.20, which is $0.80 less"
    )
    assert "1 of 3 orders is late order" in text
    assert not any(word in text for word in ("stop", "recover", "down"))


def test_a_large_book_stays_brief_and_shows_the_most_costly_orders():
    """The later an order runs, the later it is."""
    orders = [(f"O{number}", 10, 0) for number in range(300)]
    problem = book(*orders)
    text = printed(result_of(problem, scored(problem, press=[order[:2] for order in orders])))

    assert "300 of 300 orders are late" in text
    assert "O299" in text
    assert "O200" not in text
    assert len(text.splitlines()) < 80


def test_orders_that_a_later_stop_finds_closed_are_still_accounted_for():
    """A ends at hour 9, which is 7 hours late. The second stop, at hour 10, finds B running."""
    problem = replace(book(*ORDERS), later_stops=(LaterStop(at=10, line="press", downtime=1),))
    result = plan(problem)
    orders = plan_document(result)["orders"]

    assert "1 order was closed before the last stop. A was late. 1 of 2 open orders is late" in words(result)
    assert [(each["name"], each["closed"], each["delay"]) for each in orders] == [
        ("A", True, 7),
        ("B", False, 4),
        ("C", False, 0),
    ]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".html"])
def test_a_stop_after_the_last_order_leaves_nothing_to_plan(suffix):
    result = plan(replace(book(*ORDERS), later_stops=(LaterStop(at=50, line="press", downtime=1),)))

    assert words(result).startswith("Shop: nothing is left to plan after the last stop.")
    assert "3 orders were closed before the last stop. A and B were late." in words(result)
    assert export(result, suffix)


def test_the_stop_is_not_blamed_for_what_a_planners_own_plan_makes_worse():
    """The solver runs B before C. The planner does not, so B ends 4 hours later than it need."""
    problem = book(*ORDERS)
    own, best = scored(problem, press=[WHOLE[0], WHOLE[2], WHOLE[1]]), scored(problem, press=WHOLE)
    text = words(
        judged(
            result_of(problem, own, best=best, without_stop=scored(book(*ORDERS, downtime=0), press=WHOLE))
        )
    )

    assert "2 of 3 orders are late order" in text
    assert "but made worse by it: A" in text
    assert "Worse than in the solver's plan: B" in text


def test_an_order_of_which_nothing_is_made_is_short_but_not_late():
    problem = book(("A", 40, 2))

    assert "1 of 1 order is short order" in words(result_of(problem, scored(problem, press=[("A", 0)])))


def test_an_order_for_stock_can_be_late_though_it_is_ready_before_its_last_unit_is_due():
    """4 bolts last 2 hours, and the press restarts at hour 5. It ends at 9; the last unit is due at 22."""
    problem = book(("A", 40, 0))
    bolt = replace(problem.products[0], stock=4, demand=2)
    problem = replace(problem, products=(bolt,), orders=(replace(problem.orders[0], due=None),))
    text = words(result_of(problem, scored(problem, press=[("A", 40)])))

    assert "A bolt 22:00 9:00 3 h" in text
    assert "is late if the store runs out before" in text
