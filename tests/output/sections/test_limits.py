"""What is said of the limits that bind or are broken."""

from recovery_cli.model.constraints import Constraint
from recovery_cli.planning.result import Explanation, shortfall
from tests.output.shown import book, result_of, scored, wheel, words

RUNS = [("bolt", 1, 30), ("nut", 1, 40), ("bolt", 2, 40), ("nut", 2, 40)]


def test_no_limit_is_said_to_bind_only_if_none_is_blamed():
    problem = wheel(limits={"budget": 630}, allow=["skip"])
    evaluation = scored(problem, press=[("bolt", 1, 20), *RUNS[1:3], ("nut", 2, 5)])

    def said(cause):
        explanation = Explanation((shortfall("bolt", [cause]),), (), None)
        return words(result_of(problem, evaluation, explanation=explanation))

    assert "No limit binds." in said("lateness")
    assert "No limit binds." not in said(Constraint("budget", "", 30.0, False))


def test_limits_with_no_price_are_a_plain_list():
    problem = wheel(limits={"budget": 600})

    assert "Limits that bind - the budget" in words(result_of(problem, scored(problem, press=RUNS)))


def test_too_much_for_an_order_is_put_in_its_terms():
    problem = book(("A", 30, 20))

    said = words(result_of(problem, scored(problem, press=[("A", 40)])))

    assert "an order of bolt gets 10 units more than was ordered" in said
