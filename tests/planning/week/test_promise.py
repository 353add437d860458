"""When a new order could ship."""

import pytest

from recovery_cli import InputError, promise
from tests.planning.week.books import QUICK, book
from tests.small_shops import DAYS, SHAFT
from tests.step_plants import random_shop

BOOK = ["A b 40 due: 4, min_fill_rate: 1", "B b 40 due: 11, min_fill_rate: 1"]


@pytest.mark.parametrize(("quantity", "end", "place"), [(30, 7, "after A"), (40, 12, "after B")])
def test_the_earliest_date_uses_only_the_slack_of_others(quantity, end, place):
    found = promise(book(BOOK, "allow: [reorder]"), "b", quantity, settings=QUICK)

    assert (found.earliest.end, found.earliest.slipped, found.wanted) == (end, (), None)
    assert [action.text for action in found.earliest.actions] == [f"Make {quantity} of NEW {place} on press"]


@pytest.mark.parametrize(("due", "met"), [(3, True), (2, False)])
def test_a_wanted_date_has_a_cost(due, met):
    wanted = promise(book(BOOK, "allow: [reorder]"), "b", 30, due, settings=QUICK).wanted

    assert (wanted.met, wanted.end, wanted.slipped) == (met, 3, ("A",))
    assert wanted.cost == pytest.approx(40 * 3 + 30 * (3 - due))


def test_dates_are_read_and_told_as_dates():
    found = promise(book(BOOK, f"{DAYS}allow: [reorder]"), "b", "50", "2027-03-02", settings=QUICK)

    assert (f"{found.earliest.ends_at:%a %H:%M}", found.wanted.met, found.wanted.cost) == (
        "Tue 11:00",
        True,
        0,
    )


def test_after_a_later_stop_it_starts_from_the_past_as_it_was():
    head = "allow: [reorder]\ndisruptions: [{line: press, at: 5, downtime: 1}]"

    # A is over, and B has 3 h left from hour 6.
    assert promise(book(BOOK, head), "b", 20, settings=QUICK).earliest.end == 8


def test_an_order_with_steps():
    problem = book(["A shaft 40 due: 8, min_fill_rate: 1"], "allow: [reorder]", SHAFT)
    found = promise(problem, "shaft", 10, 2, settings=QUICK)

    assert (found.earliest.end, found.wanted.end, found.wanted.cost) == (9, 2, 40)


@pytest.mark.parametrize("seed", range(6))
def test_the_earliest_date_harms_no_order_of_any_shop(seed):
    problem = random_shop(seed)
    found = promise(problem, problem.orders[0].product, 10, settings=QUICK)
    if found.earliest:
        old, new = found.base.evaluation.jobs, found.earliest.evaluation.jobs
        now = dict(zip(new.name, zip(new.delay, new.lost_units, strict=True), strict=True))
        assert now["NEW"][1] == 0
        for name, delay, lost in zip(old.name, old.delay, old.lost_units, strict=True):
            assert now[name][0] <= max(delay, 0) + 1e-4
            assert now[name][1] <= lost + 1e-4


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (("d", 1), "product: unknown product"),
        (("b", 0), "quantity: "),
        (("b", 1.5), "quantity: .*whole"),
        (("b", 1, "2027-03-02"), "due: .*stopped_at"),
        (("b", 1, "soon"), "due: "),
    ],
)
def test_a_bad_question_is_refused(asked, cause):
    with pytest.raises(InputError, match=cause):
        promise(book(BOOK), *asked)
